package terraform

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/org"
)

// Repository is a github_repository.
type Repository struct {
	// Ref has the repository's name.
	Ref
	// IsFork is set if the repository is a fork, or may be one.
	IsFork bool
	// ForkOf is the owner and name of a fork's source, as far as they are known.
	ForkOf string
	// Template is the repository that it is copied from, and TemplateOwner is its owner.
	Template      Ref
	TemplateOwner string
	// Archives is set if destroying the resource leaves the repository, with its grants.
	Archives bool
}

// CopyOf returns the repository from which a fork or a template's copy gets its content, as owner/name.
// A part that is unknown until apply is empty, and so is the whole for any other repository.
func (r Repository) CopyOf() string {
	if r.IsFork || r.Template.IsZero() {
		return r.ForkOf
	}
	return r.TemplateOwner + "/" + r.Template.Name
}

// RepositoryGrants are the grants on one repository that a resource manages.
type RepositoryGrants struct {
	Repository Ref
	// Owner is set if the resource names the repository as owner/name.
	Owner  string
	Grants []RepositoryGrant
	// Exclusive is set for github_repository_collaborators, which removes every holder but the teams that it ignores.
	Exclusive    bool
	IgnoredTeams []Ref
}

// RepositoryGrant is a team's or user's role on a repository.
type RepositoryGrant struct {
	Holder
	// Role has a level as integrations/github spells it, such as "push", or a custom role's name.
	Role Ref
}

// repositoryAttributes are those of the repository types that no other type has.
type repositoryAttributes struct {
	Permission   scalar              `json:"permission"`
	IgnoredTeams []collaboratorBlock `json:"ignore_team"`
	Fork         string              `json:"fork"`
	SourceOwner  string              `json:"source_owner"`
	SourceName   string              `json:"source_repo"`
	Archives     bool                `json:"archive_on_destroy"`
	Template     []struct {
		Owner      string `json:"owner"`
		Repository string `json:"repository"`
	} `json:"template"`
}

type collaboratorBlock struct {
	TeamID     scalar `json:"team_id"`
	Username   scalar `json:"username"`
	Permission scalar `json:"permission"`
}

// scalarOrBlocks is "team" or "user": a name in an assignment, and blocks in github_repository_collaborators.
type scalarOrBlocks struct {
	scalar
	blocks []collaboratorBlock
}

func (s *scalarOrBlocks) UnmarshalJSON(data []byte) error {
	if data[0] == '[' {
		return json.Unmarshal(data, &s.blocks)
	}
	return s.scalar.UnmarshalJSON(data)
}

func (s snapshot) repository() Repository {
	a := s.values
	r := Repository{Ref: s.text(a.Name, "name"), IsFork: a.Fork == "true", Archives: a.Archives}
	if r.IsFork {
		r.ForkOf = a.SourceOwner + "/" + a.SourceName
	}
	if len(a.Template) > 0 {
		r.Template = Ref{Name: a.Template[0].Repository}
		r.TemplateOwner = a.Template[0].Owner
	}
	if s.unknown.has("template") {
		r.Template = Ref{Unknown: true}
	}
	return r
}

// unknownSource returns the arguments that name what a fork or a copy is made from, and that are unknown.
func (s snapshot) unknownSource() []string {
	arguments := []string{"template"}
	if s.repository().IsFork {
		arguments = append(arguments, "source_owner", "source_repo")
	}
	return slices.DeleteFunc(arguments, func(name string) bool { return !s.unknown.has(name) })
}

func (s snapshot) repositoryGrants() RepositoryGrants {
	a := s.values
	list := RepositoryGrants{Repository: s.orUnknown(a.Repository.byName(), "repository")}
	if owner, name, hasOwner := strings.Cut(list.Repository.Name, "/"); hasOwner {
		list.Owner = owner
		list.Repository.Name = name
	}
	if s.resourceType != "github_repository_collaborators" {
		g := RepositoryGrant{Holder: Holder{Kind: org.User, Ref: s.text(a.Username, "username")}}
		defaultRole := Ref{Name: "push"}
		if s.resourceType == "github_team_repository" {
			g.Holder = Holder{Kind: org.Team, Ref: s.orUnknown(a.TeamID.byIDOrName(), "team_id")}
			defaultRole = Ref{Name: "pull"}
		}
		g.Role = cmp.Or(s.orUnknown(a.Permission.byName(), "permission"), defaultRole)
		list.Grants = []RepositoryGrant{g}
		return list
	}
	list.Exclusive = true
	list.Grants = append(s.grantsIn(org.Team, a.Team.blocks), s.grantsIn(org.User, a.User.blocks)...)
	for _, block := range a.IgnoredTeams {
		list.IgnoredTeams = append(list.IgnoredTeams, s.orUnknown(block.TeamID.byIDOrName(), "ignore_team"))
	}
	if len(a.IgnoredTeams) == 0 && s.unknown.has("ignore_team") {
		list.IgnoredTeams = []Ref{{Unknown: true}}
	}
	return list
}

// grantsIn reads the team or user blocks of a github_repository_collaborators.
func (s snapshot) grantsIn(kind org.HolderKind, blocks []collaboratorBlock) (grants []RepositoryGrant) {
	attribute := string(kind)
	for _, block := range blocks {
		holder := s.orUnknown(block.TeamID.byIDOrName(), attribute)
		if kind == org.User {
			holder = s.text(block.Username, attribute)
		}
		role := cmp.Or(s.orUnknown(block.Permission.byName(), attribute), Ref{Name: "push"})
		grants = append(grants, RepositoryGrant{Holder: Holder{Kind: kind, Ref: holder}, Role: role})
	}
	isUnknown := func(g RepositoryGrant) bool { return g.Unknown || g.Role.Unknown }
	// What is unknown and is in no block is the number of blocks.
	if s.unknown.has(attribute) && !slices.ContainsFunc(grants, isUnknown) {
		unknown := Ref{Unknown: true}
		grants = append(grants, RepositoryGrant{Holder: Holder{Kind: kind, Ref: unknown}, Role: unknown})
	}
	return grants
}

// keptOfRepository are the attributes of a github_repository that a review reads.
var keptOfRepository = setOf("id name full_name fork source_owner source_repo template archive_on_destroy")

// maxNewRepositories is how many of a plan's new repositories are kept, so that memory does not grow with the plan.
// GitHub takes hours to create that many. A grant on a later one is rated as on a repository that may have content.
const maxNewRepositories = 2000

// keepRepository keeps a repository that is created, renamed or destroyed, with a few of its values:
// a plan can have thousands.
func (d *document) keepRepository(e entry) {
	if e.change.Actions.NoOp() {
		return
	}
	d.values.addChange(e)
	if e.change.Actions.Create() {
		d.newRepositories++
		if d.newRepositories > maxNewRepositories {
			return
		}
	}
	change := &e.change
	for _, values := range []*json.RawMessage{
		&change.Before, &change.After, &change.AfterUnknown, &change.BeforeSensitive, &change.AfterSensitive,
	} {
		var members map[string]json.RawMessage
		if json.Unmarshal(*values, &members) == nil && members != nil {
			maps.DeleteFunc(members, func(name string, _ json.RawMessage) bool { return !keptOfRepository[name] })
			*values = jsonOf(members)
		}
	}
	isName := func(attribute string) bool { return attribute == "name" }
	if !change.Actions.Update() || !maps.Equal(leavesOf(change.Before, isName), leavesOf(change.After, isName)) {
		d.changes = append(d.changes, e)
		d.values.needed = d.values.needed || hasUnknownArguments(e)
	}
}
