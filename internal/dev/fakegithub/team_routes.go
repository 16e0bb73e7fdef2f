package fakegithub

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// These routes are for integrations/github, which changes teams and members in the same plans.

// teamIDRoute matches the form of the team routes that takes ids, which GitHub's OpenAPI description leaves out.
var teamIDRoute = regexp.MustCompile(`^` + apiRoot + `/organizations/(\d+)/team/(\d+)(.*)$`)

// rewriteTeamIDRoute turns a request on such a route into one on the route that takes names.
func (s *Server) rewriteTeamIDRoute(r *http.Request) {
	defer s.peek()()
	match := teamIDRoute.FindStringSubmatch(r.URL.Path)
	if match == nil {
		return
	}
	orgID, teamID, rest := match[1], match[2], match[3]
	o, found := find(s.orgs, func(o *Org) bool { return fmt.Sprint(o.ID) == orgID })
	if !found {
		return
	}
	slug := "no-such-team"
	if t, found := find(o.teams, func(t *team) bool { return fmt.Sprint(t.id) == teamID }); found {
		slug = t.slug
	}
	r.URL.Path = apiRoot + "/orgs/" + o.name + "/teams/" + slug + rest
}

// change is the body of a write to a team, a membership, a grant on a repository or the organization's settings.
type change struct {
	Name string `json:"name"`
	// Parent is null to move a team to the top, and absent to leave it.
	Parent json.RawMessage `json:"parent_team_id"`
	Role   string          `json:"role"`
	Base   string          `json:"default_repository_permission"`
	// Permission is the role that a team or collaborator gets on a repository.
	Permission string `json:"permission"`
}

func (r request) change() change { return bodyOf[change](r) }

func updateOrg(o *Org, r request) reply {
	o.options.BasePermission = cmp.Or(r.change().Base, o.options.BasePermission)
	return getOrg(o, r)
}

func (o *Org) editTeam(t *team, c change) reply {
	slug := strings.ReplaceAll(strings.ToLower(cmp.Or(c.Name, t.slug)), " ", "-")
	if other, taken := o.team(slug); taken && other != t {
		return invalid("Name must be unique for this org")
	}
	if c.Parent != nil {
		parent, _ := find(o.teams, func(p *team) bool { return fmt.Sprint(p.id) == string(c.Parent) })
		if slices.Contains(parent.lineage(), t) {
			return invalid("A team cannot be below itself")
		}
		t.parent = parent
	}
	t.slug = slug
	t.name = c.Name
	return ok(o.teamJSON(t))
}

func createTeam(o *Org, r request) reply {
	t := &team{id: o.s.nextID()}
	answer := o.editTeam(t, r.change())
	if answer.status == http.StatusOK {
		o.teams = append(o.teams, t)
		answer.status = http.StatusCreated
	}
	return answer
}

// onTeam answers 404 unless the route's team exists.
func onTeam(handle func(*Org, *team, request) reply) func(*Org, request) reply {
	return func(o *Org, r request) reply {
		t, found := o.team(r.PathValue("team_slug"))
		if !found {
			return notFound
		}
		if t.isEnterprise() && o.options.RefusesEnterpriseTeams {
			return refusal(http.StatusUnprocessableEntity, "This route does not serve enterprise teams.")
		}
		return handle(o, t, r)
	}
}

func updateTeam(o *Org, t *team, r request) reply { return o.editTeam(t, r.change()) }

func deleteTeam(o *Org, t *team, _ request) reply {
	o.remove(t.id)
	return noContent
}

func teamMembershipReply(role, state string) reply {
	return ok(object(field("url", someURL), field("role", role), field("state", state)))
}

// getTeamMembership counts the members of child teams, as GitHub does.
func getTeamMembership(o *Org, t *team, r request) reply {
	u, _ := o.s.userNamed(r.PathValue("username"))
	if role, pending := t.invited[u]; pending {
		return teamMembershipReply(role, "pending")
	}
	if !o.people(t)[u] {
		return notFound
	}
	return teamMembershipReply(t.roleOf(u), "active")
}

func putTeamMembership(o *Org, t *team, r request) reply {
	u, exists := o.s.userNamed(r.PathValue("username"))
	role := cmp.Or(r.change().Role, "member")
	switch {
	case !exists:
		return invalid("No such user")
	case !o.isMember[u]:
		o.inviteToTeam(t, u, role)
		return teamMembershipReply(role, "pending")
	}
	t.add(u, role == "maintainer")
	return teamMembershipReply(role, "active")
}

func deleteTeamMembership(o *Org, t *team, r request) reply {
	u, _ := o.s.userNamed(r.PathValue("username"))
	t.drop(u)
	delete(t.invited, u)
	return noContent
}

func putMembership(o *Org, r request) reply {
	u, exists := o.s.userNamed(r.PathValue("username"))
	role := cmp.Or(r.change().Role, "member")
	switch {
	case !exists:
		return invalid("No such user")
	case o.isMember[u]:
		o.owners[u] = role == "admin"
	default:
		o.invited[u] = role
	}
	return getMembership(o, r)
}

func deleteMembership(o *Org, r request) reply {
	u, _ := o.s.userNamed(r.PathValue("username"))
	if !o.isMember[u] && o.invited[u] == "" {
		return notFound
	}
	if len(o.enterpriseTeamsOf(u)) > 0 {
		// Only the direct membership ends.
		delete(o.owners, u)
		return noContent
	}
	o.cancelInvitation(u)
	o.remove(u.id)
	return noContent
}
