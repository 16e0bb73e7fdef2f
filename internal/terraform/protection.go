package terraform

import (
	"cmp"
	"slices"
	"strings"
)

// protectionAttributes covers the rulesets and both types of branch protection.
type protectionAttributes struct {
	Repository   scalar `json:"repository"`
	RepositoryID scalar `json:"repository_id"`
	Pattern      scalar `json:"pattern"`
	Branch       scalar `json:"branch"`
	BypassActors []struct {
		ID   scalar `json:"actor_id"`
		Type scalar `json:"actor_type"`
		Mode scalar `json:"bypass_mode"`
	} `json:"bypass_actors"`
	ForcePushBypassers []scalar `json:"force_push_bypassers"`
	Reviews            []struct {
		Bypassers  []scalar `json:"pull_request_bypassers"`
		Allowances []struct {
			Teams []scalar `json:"teams"`
			Users []scalar `json:"users"`
			Apps  []scalar `json:"apps"`
		} `json:"bypass_pull_request_allowances"`
	} `json:"required_pull_request_reviews"`
}

// bypassAttributes are the attributes that hold the actors, at any depth.
var bypassAttributes = []string{"bypass_actors", "force_push_bypassers", "required_pull_request_reviews"}

// The modes of a branch protection's actors.
const (
	forcePushMode   = "force_push_bypassers"
	pullRequestMode = "pull_request_bypassers"
)

// rulesetActors translates a ruleset's actor_type.
var rulesetActors = map[string]ActorKind{
	"Team":              TeamActor,
	"User":              UserActor,
	"Integration":       AppActor,
	"RepositoryRole":    RepositoryRoleActor,
	"OrganizationAdmin": OwnersActor,
	"DeployKey":         DeployKeysActor,
}

// protectedPlace returns a protection's name and repository, whether or not they are sensitive.
func (a *attributes) protectedPlace() (name, repository string) {
	return cmp.Or(a.Name.text, a.Pattern.text, a.Branch.text), cmp.Or(a.Repository.text, a.RepositoryID.text)
}

func (s snapshot) protection() Protection {
	var p Protection
	p.Name, p.Repository = s.values.protectedPlace()
	if s.sensitive.has("name", "pattern", "branch") {
		p.Name = Hidden
	}
	if s.sensitive.has("repository", "repository_id") {
		p.Repository = Hidden
	}
	p.Bypasses = slices.Concat(s.rulesetBypasses(), s.branchBypasses())
	if s.hasUnlistedActors() && !slices.ContainsFunc(p.Bypasses, func(b Bypass) bool { return b.Actor.Unknown }) {
		p.Bypasses = append(p.Bypasses, Bypass{Kind: OtherActor, Actor: Ref{Unknown: true}})
	}
	return p
}

// hasUnlistedActors reports whether a list of actors is unknown, in whole or in part.
func (s snapshot) hasUnlistedActors() bool { return s.unknown.has(bypassAttributes...) }

func (s snapshot) rulesetBypasses() (bypasses []Bypass) {
	for _, actor := range s.values.BypassActors {
		b := Bypass{Kind: cmp.Or(rulesetActors[actor.Type.text], OtherActor), Mode: actor.Mode.text}
		switch b.Kind {
		case OwnersActor, DeployKeysActor:
			// GitHub ignores their id, and answers with 0, 1 or null.
			b.Actor = Ref{}
		case OtherActor:
			b.Actor = s.orUnknown(Ref{ID: actor.ID.id(), Name: actor.Type.text}, "bypass_actors")
		default:
			b.Actor = s.orUnknown(actor.ID.byIDOrName(), "bypass_actors")
		}
		bypasses = append(bypasses, b)
	}
	return bypasses
}

func (s snapshot) branchBypasses() (bypasses []Bypass) {
	add := func(actors []scalar, kind ActorKind, mode string) {
		for _, actor := range actors {
			b := Bypass{Kind: kind, Actor: actor.byName(), Mode: mode}
			if kind == NodeActor {
				b.Kind, b.Actor = namedActor(actor)
			}
			if !b.Actor.IsZero() {
				bypasses = append(bypasses, b)
			}
		}
	}
	add(s.values.ForcePushBypassers, NodeActor, forcePushMode)
	for _, reviews := range s.values.Reviews {
		add(reviews.Bypassers, NodeActor, pullRequestMode)
		for _, allowed := range reviews.Allowances {
			add(allowed.Teams, TeamActor, pullRequestMode)
			add(allowed.Users, UserActor, pullRequestMode)
			add(allowed.Apps, AppActor, pullRequestMode)
		}
	}
	return bypasses
}

// namedActor reads an actor of github_branch_protection: "/login", "organization/slug" or a GraphQL id.
func namedActor(actor scalar) (ActorKind, Ref) {
	organization, name, hasSlash := strings.Cut(actor.text, "/")
	switch {
	case actor.planned != "":
		return TeamActor, actor.byName()
	case !hasSlash:
		return NodeActor, actor.byName()
	case organization == "":
		return UserActor, Ref{Name: name}
	}
	return TeamActor, Ref{Name: name}
}
