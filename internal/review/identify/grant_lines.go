package identify

import (
	"cmp"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
)

// grantLines lets the line of a team's grant cover the places in that team.
//
// A new grant's finding speaks for those who join its team in the same plan. If the apply stops between the grant
// and the joins, the retry shows the joins instead. The grant's line names exactly these people, so it covers them.
type grantLines struct {
	identifier
	list *accept.List
	// A grant's id takes in everybody in its team, and thousands can join one team. So each is looked up once.
	ofRole       map[org.Grant]accept.Status
	ofRepository map[int64]map[levelOnRepository]accept.Status
}

// levelOnRepository is a plain level or a custom role on one repository.
type levelOnRepository struct {
	repository string
	level      string
	role       int64
}

func newGrantLines(i identifier, list *accept.List) grantLines {
	return grantLines{
		identifier:   i,
		list:         list,
		ofRole:       map[org.Grant]accept.Status{},
		ofRepository: map[int64]map[levelOnRepository]accept.Status{},
	}
}

// mayFinishAGrant reports whether somebody joins a team to which Terraform has given a role of high risk.
// The plan may then be a retry, and the id of that grant rests on the team tree, which a few joins do not need.
func mayFinishAGrant(f forecast.Forecast) bool {
	joined := map[org.AccountKey]bool{}
	for _, e := range f.Made {
		if e.Event != forecast.Joins {
			continue
		}
		for _, team := range f.After.Lineage(e.Team.ID) {
			joined[org.AccountKey{Kind: org.Team, ID: team}] = true
		}
	}
	for g := range f.RecordedGrants {
		if !joined[g.Holder()] || !f.After.Has(g) {
			continue
		}
		grant := rate.Finding{Access: rbac.RoleAccessWithUnlisted(f.After.RoleOf(g))}
		if grant.Risk() == rbac.High {
			return true
		}
	}
	return false
}

// cover returns the status of the line that accepts the grants behind a finding, or zero if none does.
func (l grantLines) cover(f rate.Finding) accept.Status {
	isNewPlace := f.Team.ID != 0 && !f.Restores
	if !isNewPlace || !l.forecast.After.Knows(org.TeamTree) {
		return accept.Status{}
	}
	switch {
	case f.Kind == rate.Repository:
		return l.coverOnRepositories(f)
	case f.Kind == rate.Membership && f.Role.ID != 0 && len(f.Repositories) == 0:
		return l.inLineage(f.Team, func(team org.Account) accept.Status { return l.statusOfRole(team, f.Role) })
	}
	return accept.Status{}
}

// coverOnRepositories needs a line for each repository, and returns the one that runs out first.
// Where the team had its access before the first apply, that is the line that the place itself had then.
func (l grantLines) coverOnRepositories(f rate.Finding) accept.Status {
	var lines []accept.Status
	rest := f
	rest.Repositories = nil
	for _, repository := range f.Repositories {
		given := levelOnRepository{repository: repository, level: f.Level, role: f.Role.ID}
		status := l.inLineage(f.Team, func(team org.Account) accept.Status { return l.statusesOfTeam(team)[given] })
		if status.Accepted {
			lines = append(lines, status)
		} else {
			rest.Repositories = append(rest.Repositories, repository)
		}
	}
	if len(rest.Repositories) > 0 {
		lines = append(lines, l.statusOf(rest))
	}
	var first accept.Status
	for _, status := range lines {
		if !status.Accepted {
			return accept.Status{}
		}
		if !first.Accepted || status.LastDay < first.LastDay {
			first = status
		}
	}
	return first
}

// inLineage returns the first status that accepts, from a team up through those above it.
func (l grantLines) inLineage(team org.Account, statusOf func(org.Account) accept.Status) accept.Status {
	for _, id := range l.forecast.After.Lineage(team.ID) {
		holder, _ := l.forecast.After.Account(org.AccountKey{Kind: org.Team, ID: id})
		if status := statusOf(holder); status.Accepted {
			return status
		}
	}
	return accept.Status{}
}

// statusOf keeps a grant's first line from bringing back somebody who was removed by hand, into any team below it.
func (l grantLines) statusOf(f rate.Finding) accept.Status {
	if l.restorations.refills(f.Holder) {
		return l.coverAsRestored(f, l.list)
	}
	return cmp.Or(l.coverAsRestored(f, l.list), l.list.Status(l.subjectOf(f).ID()))
}

func (l grantLines) statusOfRole(team org.Account, role rbac.Role) accept.Status {
	grant := team.GrantOf(role.ID)
	if _, seen := l.ofRole[grant]; !seen && l.forecast.After.Has(grant) {
		l.ofRole[grant] = l.statusOf(rate.Finding{Kind: rate.NewGrant, Holder: team, Role: role})
	}
	return l.ofRole[grant]
}

// statusesOfTeam looks up each of a team's own grants on repositories, as the finding that it would be if it were new.
func (l grantLines) statusesOfTeam(team org.Account) map[levelOnRepository]accept.Status {
	if statuses, seen := l.ofRepository[team.ID]; seen {
		return statuses
	}
	statuses := map[levelOnRepository]accept.Status{}
	for _, g := range l.reach.index().GrantsOf(team.Key()) {
		given := levelOnRepository{repository: g.Gives.Repository.Name, role: g.Gives.Role.ID}
		if given.role == 0 {
			given.level = g.Gives.Name
		}
		access := forecast.AccessOf(g.Gives)
		access.Permissions = rbac.Builtin().Additional(access.Base, access.Permissions)
		statuses[given] = l.statusOf(rate.Finding{
			Kind:         rate.Repository,
			Holder:       team,
			Role:         g.Gives.Role,
			Access:       access,
			Repositories: []string{given.repository},
		})
	}
	l.ofRepository[team.ID] = statuses
	return statuses
}
