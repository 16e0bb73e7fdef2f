package fakegithub

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
)

// GitHub's schemas require dozens of fields that no client here reads. So an answer is put together from the fields
// that matter and a filler that has the rest.

const someURL = "https://github.invalid/x"

// members is the text of some fields of a JSON object, without the braces. It may be empty.
type members string

func field[T string | int64 | int | bool | *string | []string | json.RawMessage](name string, value T) members {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return members(`"` + name + `":` + string(encoded))
}

// membersOf returns the fields of a struct.
func membersOf[T Ruleset | MergeSettings](value T) members {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return members(encoded[1 : len(encoded)-1])
}

func join(parts ...members) members {
	var present []string
	for _, p := range parts {
		if p != "" {
			present = append(present, string(p))
		}
	}
	return members(strings.Join(present, ","))
}

func object(parts ...members) json.RawMessage { return json.RawMessage("{" + join(parts...) + "}") }

func array[T any](items []T, render func(T) json.RawMessage) json.RawMessage {
	rendered := make([]string, len(items))
	for i, item := range items {
		rendered[i] = string(render(item))
	}
	return json.RawMessage("[" + strings.Join(rendered, ",") + "]")
}

// each gives the same value to each of the fields, whose names are separated by spaces.
func each[T string | int | bool | *string](names string, value T) members {
	var all []members
	for name := range strings.FieldsSeq(names) {
		all = append(all, field(name, value))
	}
	return join(all...)
}

// urls returns the field "url" and a field "<name>_url" for each of the names.
func urls(names string) members {
	return join(field("url", someURL), each(strings.Join(strings.Fields(names), "_url ")+"_url", someURL))
}

func nulls(names string) members { return each[*string](names, nil) }

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

var (
	null  = json.RawMessage("null")
	dates = each("created_at updated_at", "2020-01-01T00:00:00Z")

	userFiller = join(field("gravatar_id", ""), field("site_admin", false), field("type", "User"),
		urls("avatar html followers following gists starred subscriptions organizations repos events received_events"))
	teamFiller = join(
		field("notification_setting", "notifications_enabled"),
		nulls("description"),
		urls("html members repositories"),
	)
	shortOrgFiller = join(
		field("node_id", ""),
		nulls("description"),
		urls("repos events hooks issues members public_members avatar"),
	)
	socialCounts  = each("public_repos public_gists followers following", 0)
	fullOrgFiller = join(
		shortOrgFiller,
		socialCounts,
		dates,
		nulls("archived_at"),
		field("html_url", someURL),
		field("type", "Organization"),
		each("has_organization_projects has_repository_projects", true),
	)
	profileFiller = join(
		socialCounts,
		dates,
		field("user_view_type", "public"),
		nulls("name company blog location email hireable bio"),
	)
	repositoryFiller = join(
		dates,
		field("pushed_at", "2020-01-01T00:00:00Z"),
		field("default_branch", "main"),
		nulls("description mirror_url homepage language license"),
		each("fork has_issues has_projects has_wiki has_downloads has_pages has_discussions disabled", false),
		each("forks_count stargazers_count watchers_count size open_issues_count subscribers_count network_count", 0),
		each("forks open_issues watchers", 0),
		urls(`html archive assignees blobs branches collaborators comments commits compare contents contributors
			deployments downloads events forks git_commits git_refs git_tags git issue_comment issue_events issues keys
			labels languages merges milestones notifications pulls releases ssh stargazers statuses subscribers
			subscription tags teams trees clone hooks svn`),
	)
)

func (u *user) members() members {
	return join(field("id", u.id), field("node_id", fmt.Sprint("U_", u.id)), field("login", u.login), userFiller)
}

func (u *user) json() json.RawMessage { return object(u.members()) }

// simple returns the fields of GitHub's "team-simple" schema.
func (t *team) simple(permission string) members {
	kind := "organization"
	if t.isEnterprise() {
		kind = "enterprise"
	}
	privacy := "closed"
	if t.secret {
		privacy = "secret"
	}
	return join(
		field("id", t.id),
		field("node_id", fmt.Sprint("T_", t.id)),
		field("slug", t.slug),
		field("name", cmp.Or(t.name, t.slug)),
		field("type", kind),
		field("privacy", privacy),
		field("permission", permission),
		teamFiller,
	)
}

// full returns the fields of GitHub's "team" schema, which adds the parent.
func (t *team) full(permission string) members {
	parent := null
	if t.parent != nil {
		parent = object(t.parent.simple("pull"))
	}
	return join(t.simple(permission), field("parent", parent))
}

func (o *Org) identity() members { return join(field("id", o.ID), field("login", o.name)) }

// asAccount renders the organization as GitHub does an owner, in the shape of a user.
func (o *Org) asAccount() json.RawMessage {
	return object(o.identity(), field("node_id", ""), userFiller)
}
