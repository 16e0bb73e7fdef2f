package fakegithub

import (
	"encoding/json"
	"fmt"
	"slices"
)

// BranchProtection is a classic protection rule, in the form of GraphQL's input. An actor is a node id: see NodeID.
type BranchProtection struct {
	Pattern           string   `json:"pattern"`
	RequiresReviews   bool     `json:"requiresApprovingReviews"`
	Approvals         int      `json:"requiredApprovingReviewCount"`
	EnforcesAdmins    bool     `json:"isAdminEnforced"`
	AllowsForcePushes bool     `json:"allowsForcePushes"`
	AllowsDeletions   bool     `json:"allowsDeletions"`
	ReviewBypassers   []string `json:"bypassPullRequestActorIds"`
	ForcePushers      []string `json:"bypassForcePushActorIds"`

	id string
}

// BranchProtections returns the classic protection rules of a repository.
func (o *Org) BranchProtections(repository string) []BranchProtection {
	defer o.s.peek()()
	return slices.Clone(o.repos[repository].protections)
}

// NodeID returns GraphQL's id of "team:<slug>" or "user:<login>".
func (o *Org) NodeID(holder string) string {
	if holder[0] == 't' {
		return fmt.Sprint("T_", o.HolderID(holder))
	}
	return fmt.Sprint("U_", o.HolderID(holder))
}

func (repo *repository) nodeID() string { return fmt.Sprint("R_", repo.id) }

// repositoryWith finds the repository that has a node id, or the one with the protection that has it. The index is
// that of the protection, or -1.
func (s *Server) repositoryWith(nodeID string) (_ *repository, index int) {
	for _, o := range s.orgs {
		for _, repo := range o.repos {
			i := slices.IndexFunc(repo.protections, func(p BranchProtection) bool { return p.id == nodeID })
			if i >= 0 || repo.nodeID() == nodeID {
				return repo, i
			}
		}
	}
	return nil, -1
}

func (q *query) noSuchNode(id string) node {
	return q.fail("NOT_FOUND", "Could not resolve to a node with the global id of '"+id+"'")
}

// nodeWithID finds repositories and branch protections.
func (q *query) nodeWithID(a arguments) node {
	repo, i := q.s.repositoryWith(a["id"])
	switch {
	case repo == nil:
		return q.noSuchNode(a["id"])
	case i < 0:
		return node{typeName: "Repository", fields: fields{"id": scalar(a["id"])}}
	}
	return q.protection(repo, repo.protections[i])
}

func (q *query) protection(repo *repository, p BranchProtection) node {
	allowances := func(ids ...string) func(arguments) node {
		return func(a arguments) node {
			return connection(q, a, ids, func(id string) fields {
				return fields{"node": nested(fields{"actor": func(arguments) node { return q.actor(id) }})}
			})
		}
	}
	all := fields{
		"id":                           scalar(p.id),
		"repository":                   nested(fields{"id": scalar(repo.nodeID()), "name": scalar("")}),
		"pattern":                      scalar(p.Pattern),
		"requiresApprovingReviews":     scalar(p.RequiresReviews),
		"requiredApprovingReviewCount": scalar(p.Approvals),
		"isAdminEnforced":              scalar(p.EnforcesAdmins),
		"allowsForcePushes":            scalar(p.AllowsForcePushes),
		"allowsDeletions":              scalar(p.AllowsDeletions),
		"bypassPullRequestAllowances":  allowances(p.ReviewBypassers...),
		"bypassForcePushAllowances":    allowances(p.ForcePushers...),
		"pushAllowances":               allowances(),
		"reviewDismissalAllowances":    allowances(),
		"requiredStatusCheckContexts":  func(arguments) node { return node{} },
	}
	for _, notModelled := range []string{
		"blocksCreations", "dismissesStaleReviews", "requiresCodeOwnerReviews", "requiresCommitSignatures",
		"requiresLinearHistory", "requiresConversationResolution", "requiresStatusChecks", "requiresStrictStatusChecks",
		"restrictsPushes", "restrictsReviewDismissals", "requireLastPushApproval", "lockBranch",
	} {
		all[notModelled] = scalar(false)
	}
	return node{typeName: "BranchProtectionRule", fields: all}
}

// actor returns the team or user with a node id, and takes any other id for an App's.
func (q *query) actor(id string) node {
	actor := node{typeName: "App", fields: fields{"id": scalar(id), "name": scalar(id), "slug": scalar(id)}}
	for _, u := range q.s.byLogin {
		if id == fmt.Sprint("U_", u.id) {
			actor.typeName, actor.fields["login"] = "User", scalar(u.login)
		}
	}
	for _, o := range q.s.orgs {
		if t, found := find(o.teams, func(t *team) bool { return id == fmt.Sprint("T_", t.id) }); found {
			actor.typeName, actor.fields["slug"] = "Team", scalar(t.slug)
		}
	}
	return actor
}

// mutations returns the object at which every mutation starts. Only integrations/github sends any.
func (q *query) mutations() node {
	change := func(apply func(repo *repository, index int, p BranchProtection)) func(arguments) node {
		return func(a arguments) node {
			var input struct {
				BranchProtection
				RepositoryID, BranchProtectionRuleID string
			}
			if err := json.Unmarshal([]byte(a["input"]), &input); err != nil {
				q.s.complain(q.Request, err.Error())
			}
			target := input.RepositoryID + input.BranchProtectionRuleID
			repo, i := q.s.repositoryWith(target)
			switch {
			case q.isFromReader():
				return q.fail("FORBIDDEN", "Resource not accessible by integration")
			case repo == nil:
				return q.noSuchNode(target)
			case slices.Contains(slices.Concat(input.ReviewBypassers, input.ForcePushers), ""):
				return q.noSuchNode("")
			}
			input.id = input.BranchProtectionRuleID
			if i < 0 {
				input.id = fmt.Sprint("BPR_", q.s.nextID())
			}
			apply(repo, i, input.BranchProtection)
			return node{fields: fields{
				"branchProtectionRule": nested(fields{"id": scalar(input.id)}),
				"clientMutationId":     scalar[*string](nil),
			}}
		}
	}
	return node{fields: fields{
		"createBranchProtectionRule": change(func(repo *repository, _ int, p BranchProtection) {
			repo.protections = append(repo.protections, p)
		}),
		"updateBranchProtectionRule": change(func(repo *repository, i int, p BranchProtection) {
			repo.protections[i] = p
		}),
		"deleteBranchProtectionRule": change(func(repo *repository, i int, _ BranchProtection) {
			repo.protections = slices.Delete(repo.protections, i, i+1)
		}),
	}}
}
