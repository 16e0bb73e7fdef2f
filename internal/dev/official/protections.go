package official

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/int64default"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/dev/fakegithub"
)

type blocks = map[string]schema.Block

func listOfBlocks(a attributes, b blocks) schema.Block {
	return schema.ListNestedBlock{NestedObject: schema.NestedBlockObject{Attributes: a, Blocks: b}}
}

func approvals(byDefault int64) schema.Attribute {
	return schema.Int64Attribute{Optional: true, Computed: true, Default: int64default.StaticInt64(byDefault)}
}

var (
	actors   = schema.SetAttribute{Optional: true, ElementType: types.StringType}
	names    = schema.ListAttribute{Required: true, ElementType: types.StringType}
	patterns = listOfBlocks(attributes{"include": names, "exclude": names}, nil)
)

var protectionTypes = []resourceType{
	rulesetType("github_repository_ruleset", attributes{"repository": required}, blocks{"ref_name": patterns}),
	rulesetType("github_organization_ruleset", attributes{}, blocks{"ref_name": patterns, "repository_name": patterns}),
	{
		name:       "github_branch_protection",
		replacedBy: []string{"repository_id"},
		schema: schema.Schema{
			Attributes: attributes{
				"id":                   computed,
				"repository_id":        required,
				"pattern":              required,
				"enforce_admins":       flag(false),
				"allows_force_pushes":  flag(false),
				"allows_deletions":     flag(false),
				"force_push_bypassers": actors,
			},
			Blocks: blocks{"required_pull_request_reviews": listOfBlocks(
				attributes{"required_approving_review_count": approvals(1), "pull_request_bypassers": actors}, nil,
			)},
		},
		write: writeProtection,
		remove: func(ctx context.Context, c client, r record) error {
			_, err := c.mutate(ctx, "Delete", "clientMutationId", protectionInput{Rule: r.text("id")})
			return err
		},
		check: func(ctx context.Context, c client, r record) error {
			_, err := c.graphQL(ctx, fmt.Sprintf("{it: node(id: %q) {id}}", r.text("id")), nil)
			return err
		},
	},
}

// rulesetType returns one of the two types of ruleset, given the arguments and conditions that only it has.
func rulesetType(name string, own attributes, conditions blocks) resourceType {
	t := resourceType{name: name, write: writeRuleset, check: readRuleset}
	t.remove = func(ctx context.Context, c client, r record) error {
		return c.rulesetsOf(r).send(ctx, http.MethodDelete, "/"+r.text("id"), nil)
	}
	own["id"], own["name"], own["target"], own["enforcement"] = computed, required, required, required
	rule := schema.BoolAttribute{Optional: true}
	t.schema = schema.Schema{Attributes: own, Blocks: blocks{
		"bypass_actors": listOfBlocks(
			attributes{
				"actor_id":    schema.Int64Attribute{Optional: true},
				"actor_type":  required,
				"bypass_mode": required,
			},
			nil,
		),
		"conditions": listOfBlocks(nil, conditions),
		"rules": listOfBlocks(
			attributes{"deletion": rule, "non_fast_forward": rule, "update": rule},
			blocks{"pull_request": listOfBlocks(attributes{"required_approving_review_count": approvals(0)}, nil)},
		),
	}}
	return t
}

// rulesetsOf returns a client for the routes below the rulesets of a resource's repository or organization.
func (c client) rulesetsOf(r record) client {
	if _, ofRepository := r["repository"]; ofRepository {
		c.root = c.repositories().root + "/" + r.text("repository")
	}
	c.root += "/rulesets"
	return c
}

// rulesetDrift is the part of a ruleset that a refresh records.
type rulesetDrift struct {
	Enforcement  string                   `json:"enforcement"`
	BypassActors []fakegithub.BypassActor `json:"bypass_actors"`
}

func writeRuleset(ctx context.Context, c client, r record) error {
	planned := decode[struct {
		rulesetDrift
		Name, Target string
		Conditions   []struct {
			RefName        []*fakegithub.Patterns `json:"ref_name"`
			RepositoryName []*fakegithub.Patterns `json:"repository_name"`
		}
		Rules []struct {
			Deletion, Update bool
			NonFastForward   bool `json:"non_fast_forward"`
			PullRequest      []struct {
				Approvals int `json:"required_approving_review_count"`
			} `json:"pull_request"`
		}
	}](r)
	set := fakegithub.Ruleset{
		Name:         planned.Name,
		Target:       planned.Target,
		Enforcement:  planned.Enforcement,
		BypassActors: planned.BypassActors,
	}
	for _, conditions := range planned.Conditions {
		set.Conditions.RefName = cmp.Or(conditions.RefName...)
		set.Conditions.RepositoryName = cmp.Or(conditions.RepositoryName...)
	}
	for _, rules := range planned.Rules {
		add := func(kind string, isOn bool) {
			if isOn {
				set.Rules = append(set.Rules, fakegithub.Rule{Type: kind})
			}
		}
		add("update", rules.Update)
		add("deletion", rules.Deletion)
		add("non_fast_forward", rules.NonFastForward)
		for _, pullRequest := range rules.PullRequest {
			parameters := fmt.Appendf(nil, `{"required_approving_review_count": %d,
				"dismiss_stale_reviews_on_push": false, "require_code_owner_review": false,
				"require_last_push_approval": false, "required_review_thread_resolution": false}`, pullRequest.Approvals)
			set.Rules = append(set.Rules, fakegithub.Rule{Type: "pull_request", Parameters: parameters})
		}
	}
	method, path := http.MethodPost, ""
	if r["id"].IsKnown() {
		method, path = http.MethodPut, "/"+r.text("id")
	}
	written, err := exchange[payload](ctx, c.rulesetsOf(r), method, path, &set)
	r.compute("id", fmt.Sprint(written.ID))
	return err
}

// readRuleset records no bypass actors when GitHub withholds them from a reader, as integrations/github does.
func readRuleset(ctx context.Context, c client, r record) error {
	live, err := call[rulesetDrift](ctx, c.rulesetsOf(r), http.MethodGet, "/"+r.text("id"), nil)
	if err != nil {
		return err
	}
	live.BypassActors = append([]fakegithub.BypassActor{}, live.BypassActors...)
	return r.record(live)
}

// protectionInput is the input of the three mutations of a branch protection.
type protectionInput struct {
	*fakegithub.BranchProtection
	Repository string `json:"repositoryId,omitempty"`
	Rule       string `json:"branchProtectionRuleId,omitempty"`
}

// graphNode has the fields of every GraphQL object that the imitation asks for.
type graphNode struct {
	ID                         string
	Team, BranchProtectionRule struct{ ID string }
}

// graphQL sends an operation whose one field has the alias "it".
func (c client) graphQL(ctx context.Context, operation string, input *protectionInput) (graphNode, error) {
	body := struct {
		Query     string                      `json:"query"`
		Variables map[string]*protectionInput `json:"variables,omitempty"`
	}{Query: operation}
	if input != nil {
		body.Variables = map[string]*protectionInput{"input": input}
	}
	c.root = strings.TrimSuffix(c.api, "/v3")
	answer, err := exchange[struct {
		Data   struct{ It graphNode }
		Errors json.RawMessage
	}](ctx, c, http.MethodPost, "/graphql", &body)
	switch {
	case strings.Contains(string(answer.Errors), "NOT_FOUND"):
		err = fmt.Errorf("%s: %w", answer.Errors, errNotFound)
	case answer.Errors != nil:
		err = errors.New(string(answer.Errors))
	}
	return answer.Data.It, err
}

func (c client) mutate(ctx context.Context, verb, selection string, input protectionInput) (graphNode, error) {
	const form = "mutation($input: %sBranchProtectionRuleInput!) {it: %sBranchProtectionRule(input: $input) {%s}}"
	return c.graphQL(ctx, fmt.Sprintf(form, verb, strings.ToLower(verb), selection), &input)
}

// actorIDs turns each "/login" and "organization/slug" into a node id.
func (c client) actorIDs(ctx context.Context, actors []string) (ids []string, _ error) {
	for _, actor := range actors {
		var found graphNode
		var err error
		switch owner, name, isName := strings.Cut(actor, "/"); {
		case !isName:
			found.ID = actor
		case owner == "":
			found, err = c.graphQL(ctx, fmt.Sprintf("{it: user(login: %q) {id}}", name), nil)
		default:
			found, err = c.graphQL(
				ctx,
				fmt.Sprintf("{it: organization(login: %q) {team(slug: %q) {id}}}", owner, name),
				nil,
			)
		}
		if err != nil {
			return nil, err
		}
		ids = append(ids, cmp.Or(found.ID, found.Team.ID))
	}
	return ids, nil
}

func writeProtection(ctx context.Context, c client, r record) error {
	planned := decode[struct {
		EnforcesAdmins    bool     `json:"enforce_admins"`
		AllowsForcePushes bool     `json:"allows_force_pushes"`
		AllowsDeletions   bool     `json:"allows_deletions"`
		ForcePushers      []string `json:"force_push_bypassers"`
		Reviews           []struct {
			Approvals int      `json:"required_approving_review_count"`
			Bypassers []string `json:"pull_request_bypassers"`
		} `json:"required_pull_request_reviews"`
	}](r)
	rule := fakegithub.BranchProtection{
		Pattern:           r.text("pattern"),
		EnforcesAdmins:    planned.EnforcesAdmins,
		AllowsForcePushes: planned.AllowsForcePushes,
		AllowsDeletions:   planned.AllowsDeletions,
	}
	var forcePushErr, reviewErr, repositoryErr error
	rule.ForcePushers, forcePushErr = c.actorIDs(ctx, planned.ForcePushers)
	for _, reviews := range planned.Reviews {
		rule.RequiresReviews, rule.Approvals = true, reviews.Approvals
		rule.ReviewBypassers, reviewErr = c.actorIDs(ctx, reviews.Bypassers)
	}
	verb, input := "Create", protectionInput{BranchProtection: &rule}
	switch repository := r.text("repository_id"); {
	case r["id"].IsKnown():
		verb, input.Rule = "Update", r.text("id")
	case strings.HasPrefix(repository, "R_"):
		input.Repository = repository
	default:
		var named payload
		named, repositoryErr = call[payload](ctx, c.repositories(), http.MethodGet, "/"+repository, nil)
		input.Repository = named.NodeID
	}
	if err := cmp.Or(forcePushErr, reviewErr, repositoryErr); err != nil {
		return err
	}
	written, err := c.mutate(ctx, verb, "branchProtectionRule {id}", input)
	r.compute("id", written.BranchProtectionRule.ID)
	return err
}
