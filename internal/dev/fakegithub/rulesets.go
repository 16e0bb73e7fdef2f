package fakegithub

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"
)

// Ruleset is a ruleset of a repository or of the organization, in the form of GitHub's API.
type Ruleset struct {
	ID           int64         `json:"id"`
	Name         string        `json:"name"`
	Target       string        `json:"target,omitempty"`
	Enforcement  string        `json:"enforcement"`
	BypassActors []BypassActor `json:"bypass_actors,omitzero"`
	Conditions   struct {
		RefName        *Patterns `json:"ref_name,omitempty"`
		RepositoryName *Patterns `json:"repository_name,omitempty"`
	} `json:"conditions"`
	Rules []Rule `json:"rules,omitzero"`
}

// BypassActor may bypass a ruleset. For the Type RepositoryRole, the ids 2, 4 and 5 are maintain, write and admin.
type BypassActor struct {
	ID   int64  `json:"actor_id,omitempty"`
	Type string `json:"actor_type"`
	Mode string `json:"bypass_mode"`
}

// Patterns select branches or repositories.
type Patterns struct {
	Include []string `json:"include"`
	Exclude []string `json:"exclude"`
}

// Rule is one rule of a ruleset, such as "deletion" or "pull_request".
type Rule struct {
	Type       string          `json:"type"`
	Parameters json.RawMessage `json:"parameters,omitempty"`
}

// RequiredReviews returns how many approvals a ruleset asks for, and whether it asks for a pull request at all.
func (set Ruleset) RequiredReviews() (approvals int, needsPullRequest bool) {
	rule, found := find(set.Rules, func(rule Rule) bool { return rule.Type == "pull_request" })
	var parameters struct {
		Approvals int `json:"required_approving_review_count"`
	}
	_ = json.Unmarshal(rule.Parameters, &parameters)
	return parameters.Approvals, found
}

// rulesetsOf returns the list of a repository, or for "" that of the organization.
func (o *Org) rulesetsOf(repository string) *[]Ruleset {
	if repository == "" {
		return &o.rulesets
	}
	return &o.repos[repository].rulesets
}

// Rulesets returns the rulesets of a repository, or for "" those of the organization.
func (o *Org) Rulesets(repository string) []Ruleset {
	defer o.s.peek()()
	return slices.Clone(*o.rulesetsOf(repository))
}

// AddBypassActor lets one more actor bypass a ruleset of a repository, or for "" of the organization.
func (o *Org) AddBypassActor(repository, ruleset string, actor BypassActor) {
	defer o.s.lock()()
	all := *o.rulesetsOf(repository)
	set := &all[slices.IndexFunc(all, func(set Ruleset) bool { return set.Name == ruleset })]
	set.BypassActors = append(slices.Clip(set.BypassActors), actor)
}

// organizationRuleset refuses a reader, because even a GET takes the Administration permission (write).
func organizationRuleset(o *Org, r request) reply {
	if r.isFromReader() {
		return notAccessible
	}
	return serveRuleset(o, "", r)
}

// serveRuleset answers every method on the rulesets of a repository, or for "" of the organization.
func serveRuleset(o *Org, repository string, r request) reply {
	all := o.rulesetsOf(repository)
	i := slices.IndexFunc(*all, func(set Ruleset) bool { return set.ID == r.number("ruleset_id") })
	switch {
	case r.Method == http.MethodPost:
		set := bodyOf[Ruleset](r)
		set.ID = o.s.nextID()
		*all = append(*all, set)
		return reply{status: http.StatusCreated, body: set.json(cmp.Or(repository, o.name))}
	case i < 0:
		return notFound
	case r.Method == http.MethodDelete:
		*all = slices.Delete(*all, i, i+1)
		return noContent
	case r.Method == http.MethodPut:
		(*all)[i] = bodyOf[Ruleset](r)
		(*all)[i].ID = r.number("ruleset_id")
	}
	set := (*all)[i]
	if r.isFromReader() {
		set.BypassActors = nil
	}
	return ok(set.json(cmp.Or(repository, o.name)))
}

func (set Ruleset) json(source string) json.RawMessage {
	return object(membersOf(set), field("source", source))
}
