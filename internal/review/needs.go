package review

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// question is the review of one organization while that is being read.
type question struct {
	target  terraform.Target
	options Options
	live    *org.Organization
	// forecast and difference are set once they rest on all that they need.
	forecast   *forecast.Forecast
	difference compare.Difference
}

// needs returns the facts that can change what the review says. Which requests tell them is for the reader to choose.
// It asks in stages, because a forecast made from too little would ask for too much.
func (q *question) needs() org.Needs {
	q.forecast = nil
	if n := q.foundations(); q.live.Lacks(n) {
		return n
	}
	f := forecast.Of(q.live, q.target)
	var d compare.Difference
	withoutLookups := func(kinds ...org.HolderKind) org.Needs {
		return org.Needs{Required: group.Where(f.Needs.Required, func(part org.Part) bool {
			isLookup := part.Topic == org.TopicAccount && slices.Contains(kinds, part.Kind)
			return !isLookup && part.Topic != org.TopicMembership
		})}
	}
	stages := []func() org.Needs{
		// A list of holders also names accounts, which then need no lookup, and the tree of teams names users.
		func() org.Needs { return withoutLookups(org.Team, org.User) },
		func() org.Needs { return withoutLookups(org.User) },
		func() org.Needs { return org.Needs{Required: f.Needs.Required} },
		func() org.Needs { return whoIsReached(f) },
		func() org.Needs { return f.Needs },
		func() org.Needs { return q.whatIsGiven(f) },
		func() org.Needs { return whatAMoveLeaves(f) },
		func() org.Needs { return owners(f) },
		func() org.Needs { d = compare.Of(f); return whoTheyAre(f, d) },
		// Each answer from here on can only cancel gains and losses, so the comparison shows what is still worth reading.
		func() org.Needs { return otherRoles(f, d, true, org.Team, org.User) },
		func() org.Needs { return q.otherTeams(f, d) },
		func() org.Needs { return otherGrants(f, d) },
		func() org.Needs { return otherRoles(f, d, false, org.Team) },
		func() org.Needs { return otherRoles(f, d, false, org.User) },
		q.whatIsPublic,
	}
	for _, stage := range stages {
		if n := stage(); q.live.Lacks(n) {
			return n
		}
	}
	q.forecast, q.difference = &f, d
	return org.Needs{}
}

// foundations are the parts without which nothing in the plan can be placed, such as what its roles mean.
func (q *question) foundations() (n org.Needs) {
	// A few people who join or leave are read by themselves, with the teams above theirs. Anything else takes the tree.
	changesTeams, onlySeats, mayNameCustomRole := false, true, false
	scopes := map[rbac.Scope]bool{}
	for _, c := range group.Where(q.target.Changes, terraform.Change.Active) {
		for _, d := range c.Sides() {
			if d.Role != nil {
				scopes[d.Role.Kind] = true
			} else if len(d.Grants)+len(d.Lists) > 0 || d.Team != nil {
				scopes[rbac.Organization] = true
			}
			onlySeats = onlySeats && len(d.Grants) == 1 && len(d.Lists) == 0 && isSeat(d.Grants[0])
			changesTeams = changesTeams || concernsTeams(d)
			mayNameCustomRole = mayNameCustomRole || slices.ContainsFunc(d.Grants, func(g resource.Grant) bool {
				return g.Target.Kind == org.OnOneRepository || g.Holder.Kind == resource.RepositoryRole
			})
		}
	}
	for scope := range scopes {
		n.Required = append(n.Required, org.BasePermission, org.RolesOf(scope))
	}
	if changesTeams && !onlySeats {
		n.Required = append(n.Required, org.TeamTree)
	}
	if mayNameCustomRole {
		n.Optional = []org.Part{org.RolesOf(rbac.Repository)}
	}
	return n
}

func isSeat(g resource.Grant) bool {
	return g.Target.Kind == org.OnTeam && g.Holder.Kind == org.User && !g.Target.Unknown && g.Target.Planned == ""
}

func concernsTeams(d *resource.Declaration) bool {
	isOfTeam := func(g resource.Grant) bool {
		return g.Target.Kind == org.OnTeam || (g.Target.Kind == org.OnOneRepository && g.Holder.Kind == org.Team)
	}
	mayHaveTeams := func(list resource.List) bool { return list.Target.Kind != org.OnRole }
	return d.Team != nil || slices.ContainsFunc(d.Grants, isOfTeam) || slices.ContainsFunc(d.Lists, mayHaveTeams)
}

// whoIsReached asks for the people behind each edit, and for the teams that those are in.
func whoIsReached(f forecast.Forecast) (n org.Needs) {
	revoked := map[int64]bool{}
	for _, e := range f.Edits {
		holder, isKnown := f.Live.Account(e.Holder.Key())
		switch {
		case e.Holder.Kind == org.Everyone && e.Outcome == forecast.Changed:
			n.Required = append(n.Required, org.Members)
		case isKnown && holder.Kind == org.User && e.Target.Kind == org.OnWhole && e.After == "" && f.Live.IsMember(holder.ID):
			n.Required = append(n.Required, org.TeamsOf(holder.ID))
		case isKnown && holder.IsEnterpriseTeam():
			// GitHub does not document whether it lists an enterprise team's members.
			n.Optional = append(n.Optional, org.MembersOf(holder.ID))
		case isKnown && holder.Kind == org.Team && e.After != "" && (e.Outcome == forecast.Changed || e.Doubt != nil):
			// Only the tree has its maintainers.
			n.Required = append(n.Required, org.TeamTree)
		}
		if e.Target.Kind == org.OnRole && e.Holder.Kind == org.Team && e.Outcome == forecast.Changed && e.After == "" {
			revoked[e.Target.ID] = true
		}
	}
	// The other teams that hold a role say who keeps it.
	for _, g := range f.Live.Grants() {
		if g.Kind == org.Team && revoked[g.RoleID] {
			n.Optional = append(n.Optional, org.MembersOf(g.HolderID))
		}
	}
	// A team's own list also has the people below it, so it must not be read beside the tree.
	if f.Live.Lacks(org.Needs{Required: n.Required}) {
		n.Optional = nil
	}
	return n
}

// whatIsGiven asks what comes and goes with each team at stake, and who holds a repository role that changes.
func (q *question) whatIsGiven(f forecast.Forecast) (n org.Needs) {
	teams := teamsAtStake(f)
	if len(teams) > 0 {
		// Only every role's list of teams tells what a team has.
		for _, role := range q.live.Roles(rbac.Organization) {
			n.Required = append(n.Required, org.HoldersOf(role.ID, org.Team))
		}
		// The single grants of a lineage matter only to a block that names teams, and to a ruleset that names a role.
		isCustomRole := func(actor org.Account) bool {
			return actor.Kind == resource.RepositoryRole && !rbac.BaseRole(actor.Name).Known()
		}
		own := q.options.Accepted.NamesTeams() || hasActor(f, isCustomRole)
		n.TeamGrants = []org.TeamGrants{{Teams: teams, Own: own}}
		n.Optional = nodeIDsFor(f, teams)
	}
	var changed []int64
	for _, e := range f.Edits {
		if e.Target.Kind == org.OnProtection && e.Holder.ID > 0 && e.Outcome == forecast.Changed && hasNodes(f) {
			n.Optional = append(n.Optional, org.NodeIDOf(e.Holder.Key()))
		}
		if e.Target.Kind == org.OnOneRepository && e.Holder.Kind == org.Team {
			changed = append(changed, e.Target.ID)
		}
	}
	n.Required = append(n.Required, rolesBehindEntries(f, changed)...)
	if len(f.Leavers) > 0 {
		n.Optional = append(n.Optional, org.AllCollaborators, org.RolesOf(rbac.Repository))
	}
	reachesRepositories := func(e forecast.RoleEdit) bool { return e.Before.Kind == rbac.Repository && e.ReachesHolders() }
	if q.options.RepositoryRoles && slices.ContainsFunc(f.Roles, reachesRepositories) {
		n = n.Plus(q.live.EveryGrant())
	}
	return n
}

// owners asks who is one if a place in a team may be a finding for what an owner can do anyway.
func owners(f forecast.Forecast) org.Needs {
	for _, e := range f.Edits {
		isSeat := e.Target.Kind == org.OnTeam && e.Holder.Kind == org.User
		isPlainJoin := e.After != string(org.Maintainer) && e.Outcome == forecast.Changed
		if isSeat && (!isPlainJoin || !f.Live.SeesRepositoriesOf(e.Target.ID)) {
			return org.Needs{Required: []org.Part{org.Owners}}
		}
	}
	return org.Needs{}
}

// teamsAtStake returns the existing teams that somebody or something comes into or leaves.
func teamsAtStake(f forecast.Forecast) []int64 {
	teams := map[int64]bool{}
	add := func(ids ...int64) {
		for _, team := range ids {
			// A new team has only the grants in the plan, and what it inherits.
			lineage := f.After.Lineage(team)
			if i := slices.IndexFunc(lineage, func(id int64) bool { return id > 0 }); i >= 0 {
				teams[lineage[i]] = true
			}
		}
	}
	isAny := false
	for _, e := range f.Edits {
		stopsMaintaining := e.Outcome == forecast.Changed && e.After != "" && !f.Raises(e)
		if e.Target.Kind != org.OnTeam || e.Outcome == forecast.Contested || stopsMaintaining {
			continue
		}
		add(e.Target.ID)
		if e.Target.ID == 0 {
			add(e.Doubt.Candidates...)
			isAny = isAny || len(e.Doubt.Candidates) == 0
		}
	}
	add(f.Before.Subtree(f.DeletedTeams()...)...)
	if len(f.Leavers) > 0 {
		index := f.Before.AccessIndex()
		for _, leaver := range f.Leavers {
			add(index.TeamsOfUser(leaver.ID)...)
		}
	}
	for _, team := range f.Live.Teams() {
		if isAny {
			add(team.ID)
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(teams)), func(id int64) bool { return !f.Live.HasTeam(id) })
}

// hasNodes reports whether a protection has an actor that is known only by its GraphQL id.
func hasNodes(f forecast.Forecast) bool {
	return hasActor(f, func(actor org.Account) bool { return actor.Kind == resource.Node })
}

func hasActor(f forecast.Forecast, matches func(org.Account) bool) bool {
	for _, o := range []*org.Organization{f.Before, f.After} {
		for place := range o.Unlisted() {
			if actor, _ := o.Account(place.Holder); matches(actor) {
				return true
			}
		}
	}
	return false
}

// nodeIDsFor asks whether any of some teams, or one above them, is such an actor.
func nodeIDsFor(f forecast.Forecast, teams []int64) (parts []org.Part) {
	if !hasNodes(f) {
		return nil
	}
	for _, team := range teams {
		for _, id := range slices.Concat(f.Live.Lineage(team), f.After.Lineage(team)) {
			parts = append(parts, org.NodeIDOf(org.TeamKey(id)))
		}
	}
	return parts
}

// rolesBehindEntries asks for the teams' organization roles if Enterprise Server may list a team on one of some
// repositories only for such a role.
func rolesBehindEntries(f forecast.Forecast, repositories []int64) (parts []org.Part) {
	isUnstated := func(g org.RepositoryGrant) bool { return g.Kind == org.Team && g.Origin == org.Unstated }
	hasUnstated := func(id int64) bool { return slices.ContainsFunc(f.Live.RepositoryGrants(id), isUnstated) }
	if slices.ContainsFunc(repositories, hasUnstated) {
		for _, role := range f.Live.Roles(rbac.Organization) {
			parts = append(parts, org.HoldersOf(role.ID, org.Team))
		}
	}
	return parts
}

// whatAMoveLeaves asks what the teams that move have themselves, where they stop inheriting something.
func whatAMoveLeaves(f forecast.Forecast) (n org.Needs) {
	var repositories []org.Repository
	for _, e := range f.Edits {
		if e.Outcome != forecast.Changed || e.Target.Kind != org.OnTeam || e.Holder.Kind != org.Team || e.After != "" {
			continue
		}
		if repositories == nil {
			repositories = f.Live.Repositories()
		}
		from, to := f.Live.Lineage(e.Target.ID), f.After.Lineage(f.After.Parent(e.Holder.ID))
		ask := org.TeamGrants{Teams: f.Live.Subtree(e.Holder.ID), Own: true}
		for _, repository := range repositories {
			if inherited := nearestRole(f.Live, repository.ID, from); inherited != "" &&
				inherited != nearestRole(f.Live, repository.ID, to) {
				ask.Repositories = append(ask.Repositories, repository.ID)
			}
		}
		if ask.Repositories != nil {
			n.TeamGrants = append(n.TeamGrants, ask)
		}
	}
	return n
}

// nearestRole returns the role on a repository of the first team of a lineage that is known to have one.
func nearestRole(o *org.Organization, repository int64, lineage []int64) string {
	for _, team := range lineage {
		if g, has := o.RepositoryGrant(repository, org.TeamKey(team)); has {
			return g.Role
		}
	}
	return ""
}

// whatIsPublic asks which teams are secret, unless the review has read nothing that could name one.
func (q *question) whatIsPublic() (n org.Needs) {
	if q.options.Secrets.Public && q.live.Knows(org.RolesOf(rbac.Organization)) {
		n.Optional = []org.Part{org.TeamPrivacy}
	}
	return n
}
