package forecast

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type teamChange = terraform.Change[terraform.Team]

func accountOf(team *terraform.Team) org.Account {
	return org.Account{Kind: org.Team, ID: team.ID, Name: cmp.Or(team.Slug, UnknownName)}
}

// applyTeams names every team first, since one can be another's parent.
func applyTeams(d *draft, changes []teamChange) {
	for _, c := range changes {
		if c.Deletes {
			d.doomedTeams[c.Before.ID] = true
		}
		if c.Writes {
			nameTeam(d, c)
		}
	}
	for _, c := range changes {
		if c.After == nil || !c.Active() {
			continue
		}
		team := teamWithID(d.After, d.plannedTeams[keyOf(c.Instance)])
		if c.Writes {
			placeTeam(d, c, team)
		} else {
			team = d.ensureAccount(d.After, accountOf(c.After))
			findAdoptedParent(d, c, team)
		}
		applyLDAPGroup(d, c, team)
	}
}

func nameTeam(d *draft, c teamChange) {
	team := accountOf(c.After)
	if team.ID == 0 {
		team.ID = d.invent("planned team", fmt.Sprint(keyOf(c.Instance)))
	}
	d.After.PutTeam(team, d.Before.Parent(team.ID))
	d.plannedTeams[keyOf(c.Instance)] = team.ID
	if c.After.SlugIsUncertain {
		d.uncertainSlugs = append(d.uncertainSlugs, team.ID)
	}
	if c.After.Slug == "" {
		d.unknownNames = append(d.unknownNames, team.ID)
	}
}

func placeTeam(d *draft, c teamChange, team org.Account) {
	isNew := c.After.ID == 0
	parent := d.matchTeam(c.Instance, c.After.Parent)
	effect := Effect{Event: TeamMoves, Address: c.Address, Holder: team, Team: parent.team}
	if isNew {
		effect.Event = TeamCreated
	}
	switch {
	case !parent.certain:
		d.skip(c.Instance, "its parent is unknown until apply")
		d.Doubts = append(d.Doubts, parent.doubt(effect, "parent", c.Obstacle))
	case isNew:
		d.After.PutTeam(team, parent.team.ID)
		d.Made = append(d.Made, effect)
	case parent.team.ID != d.Before.Parent(team.ID):
		effect.Recorded = hasRecordedParent(d, c, team)
		d.After.PutTeam(team, parent.team.ID)
		d.Made = append(d.Made, effect)
	default:
		findAdoptedParent(d, c, team)
	}
	if isNew && c.After.AddsCreator {
		d.skip(c.Instance, "whoever applies it becomes the team's maintainer")
		effect = Effect{Event: BecomesMaintainer, Address: c.Address, Team: team}
		d.Doubts = append(d.Doubts, Doubt{Effect: effect, Unknown: []string{Creator}})
	}
}

// hasRecordedParent reports whether state had the parent that a team has on GitHub.
func hasRecordedParent(d *draft, c teamChange, team org.Account) bool {
	if c.Recorded == nil {
		return false
	}
	recorded, _ := find(d.Before, teamNamedBy(c.Recorded.Parent))
	return recorded.ID == d.Before.Parent(team.ID)
}

func findAdoptedParent(d *draft, c teamChange, team org.Account) {
	parent := d.Before.Parent(team.ID)
	if parent != 0 && !hasRecordedParent(d, c, team) {
		effect := Effect{Event: TeamMoves, Address: c.Address, Holder: team, Team: teamWithID(d.After, parent)}
		d.Adopted = append(d.Adopted, effect)
	}
}

const mappingReason = "an identity provider decides the team's members"

// applyLDAPGroup treats a team's ldap_dn as a mapping, for the directory then decides who is in the team.
func applyLDAPGroup(d *draft, c teamChange, team org.Account) {
	group := c.After.LDAPGroup
	isKept := func(earlier *terraform.Team) bool {
		if earlier == nil || c.Deletes {
			return group.IsZero()
		}
		return earlier.LDAPGroup == group
	}
	if isKept(c.Before) && isKept(c.Recorded) {
		return
	}
	d.skip(c.Instance, mappingReason)
	if !group.IsZero() {
		d.Made = append(d.Made, Effect{Event: Mapped, Address: c.Address, Holder: team})
	}
}

func applyGroupMappings(d *draft, changes []terraform.Change[terraform.GroupMapping]) {
	for _, c := range changes {
		if !c.Active() {
			continue
		}
		d.skip(c.Instance, mappingReason)
		if c.After == nil {
			continue
		}
		match := d.matchTeam(c.Instance, c.After.Team)
		effect := Effect{Event: Mapped, Address: c.Address, Holder: match.team}
		if match.certain {
			d.Made = append(d.Made, effect)
		} else {
			d.Doubts = append(d.Doubts, match.doubt(effect, "team", c.Obstacle))
		}
	}
}

func deleteTeams(d *draft, changes []teamChange) {
	for _, c := range changes {
		if c.Deletes {
			team := d.ensureAccount(d.After, accountOf(c.Before))
			d.Made = append(d.Made, Effect{Event: TeamDeleted, Address: c.Address, Holder: team})
			d.After.DeleteTeam(team.ID)
		}
	}
}

// askForTeamRoles makes sure that the roles of every team in an effect are known, or says that they are not.
// What a team gives is known only from every role's list of teams.
func askForTeamRoles(d *draft) {
	created := map[int64]bool{}
	for _, id := range d.plannedTeams {
		created[id] = id < 0
	}
	// Offline, only a team that is new, below teams that are all new, has all its grants in the plan.
	mayHoldMore := func(team int64) bool {
		return slices.ContainsFunc(d.After.Lineage(team), func(id int64) bool { return !created[id] })
	}
	concernsTeam := false
	for _, effects := range [][]Effect{d.Made, d.Adopted, d.Released} {
		for i, e := range effects {
			movesOrGoes := e.Event == TeamMoves || e.Event == TeamDeleted
			concernsTeam = concernsTeam || e.SourceTeam() != 0 || movesOrGoes
			effects[i].RolesAreUnknown = !d.Live && (mayHoldMore(e.SourceTeam()) || e.Event == TeamDeleted)
		}
	}
	for i, doubt := range d.Doubts {
		teams := append([]int64{doubt.SourceTeam()}, doubt.Candidates...)
		concernsTeam = concernsTeam || doubt.AnyTeam ||
			slices.ContainsFunc(teams, func(id int64) bool { return id != 0 })
		d.Doubts[i].RolesAreUnknown = !d.Live && (doubt.AnyTeam || slices.ContainsFunc(teams, mayHoldMore))
	}
	if !concernsTeam {
		return
	}
	for _, role := range d.Before.Roles(rbac.Organization) {
		d.require(org.HoldersOf(role.ID, org.Team))
	}
}

// skipUnreadTeams lists the resources that change a team whose roles are unknown.
func skipUnreadTeams(d *draft, changes terraform.Changes) {
	unread := map[string]bool{}
	for _, e := range slices.Concat(d.Made, d.Adopted, d.Released) {
		unread[e.Address] = unread[e.Address] || e.RolesAreUnknown
	}
	for _, doubt := range d.Doubts {
		unread[doubt.Address] = unread[doubt.Address] || doubt.RolesAreUnknown
	}
	for _, resource := range changes.Active() {
		if unread[resource.Address] {
			d.skip(resource, "offline, the team's roles are unknown")
		}
	}
}
