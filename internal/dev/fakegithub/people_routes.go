package fakegithub

import (
	"encoding/json"
)

func getOrg(o *Org, _ request) reply {
	known := o.identity()
	if !o.options.HidesRepositoryCount {
		known = join(known, field("total_private_repos", len(o.repos)+o.options.UnseenRepositories))
	}
	if !o.options.HidesPlan {
		known = join(known, field("plan", object(field("name", o.options.Plan), each("space private_repos", 0))))
	}
	return ok(object(known, field("default_repository_permission", orNull(o.options.BasePermission)), fullOrgFiller))
}

func listTeams(o *Org, r request) reply {
	onlyEnterprise := r.URL.Query().Get("team_type") == "enterprise"
	teams := filter(o.teams, func(t *team) bool { return t.isEnterprise() || !onlyEnterprise })
	return paged(r, teams, func(t *team) json.RawMessage { return object(t.full("pull")) })
}

func getTeam(o *Org, t *team, _ request) reply { return ok(o.teamJSON(t)) }

func (o *Org) teamJSON(t *team) json.RawMessage {
	return object(
		t.full("pull"),
		dates,
		each("members_count repos_count", 0),
		field("organization", object(o.identity(), fullOrgFiller)),
	)
}

// membersIn returns the members who are in the set, in the order in which they joined.
func (o *Org) membersIn(set map[*user]bool) []*user {
	return filter(o.members, func(u *user) bool { return set[u] })
}

func listTeamMembers(o *Org, t *team, r request) reply {
	if t.isEnterprise() {
		return paged(r, t.members, (*user).json)
	}
	return paged(r, o.membersIn(o.people(t)), (*user).json)
}

func listMembers(o *Org, r request) reply {
	if r.URL.Query().Get("role") == "admin" {
		return paged(r, o.membersIn(o.owners), (*user).json)
	}
	return paged(r, o.members, (*user).json)
}

func getMembership(o *Org, r request) reply {
	u, _ := o.s.userNamed(r.PathValue("username"))
	var role string
	state := "active"
	switch {
	case o.owners[u]:
		role = "admin"
	case o.isMember[u]:
		role = "member"
	case o.invited[u] == billingManager:
		role = billingManager
	case o.invited[u] != "":
		role = o.invited[u]
		state = "pending"
	default:
		return notFound
	}
	who := u.json()
	if o.options.OmitsOptionalFields {
		who = null
	}
	return ok(object(urls("organization"), field("state", state), field("role", role), field("user", who),
		field("enterprise_teams_providing_indirect_membership", o.enterpriseTeamsOf(u)),
		field("organization", object(o.identity(), shortOrgFiller))))
}

func getUser(_ *Org, r request) reply {
	u, found := r.s.userNamed(r.PathValue("username"))
	if !found {
		return notFound
	}
	return ok(object(u.members(), profileFiller))
}

const billingManager = "billing_manager"

// AddBillingManager adds a user who has a membership and is no member.
func (o *Org) AddBillingManager(login string) {
	defer o.s.lock()()
	o.invited[o.s.user(login)] = billingManager
}

// Invite sends a user an invitation to the organization. AddMembers accepts it.
func (o *Org) Invite(login string) {
	defer o.s.lock()()
	o.invited[o.s.user(login)] = "member"
}
