package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// roleOnRepositories is one role that a team has on some repositories.
type roleOnRepositories struct {
	source       org.Source
	repositories []org.Repository
}

// teamAccess remembers what each team has afterwards: thousands of places can be in a few teams.
type teamAccess struct {
	rater
	index *org.AccessIndex
	own   map[int64][]roleOnRepositories
}

// ofMoves rates a team that moves by what it comes to inherit, unless its people's gains say as much. Its maintainers
// or a directory can add people later, without a review.
func (t teamAccess) ofMoves(ofGains []Finding) (findings []Finding) {
	if !t.forecast.Live {
		return nil
	}
	var was *org.AccessIndex
	for _, e := range t.forecast.Made {
		if e.Event != forecast.TeamMoves {
			continue
		}
		if was == nil {
			was = t.forecast.Before.AccessIndex()
		}
		for _, f := range t.findings(t.about(Repository, e), t.forecast.After.Lineage(e.Team.ID)) {
			f.Repositories = slices.DeleteFunc(f.Repositories, func(name string) bool {
				return t.difference.Trades.BeyondAll(e.Holder.Key(), f.Access).Beyond(t.givenUp(e, was, name)).Empty()
			})
			saysAsMuch := func(other Finding) bool {
				return other.Address == f.Address && other.Event == f.Event && other.Risk() >= f.Risk()
			}
			if len(f.Repositories) > 0 && !slices.ContainsFunc(ofGains, saysAsMuch) {
				f.People = t.gainersAmong(f)
				findings = append(findings, f)
			}
		}
	}
	return findings
}

// gainersAmong returns the people of a team that moves who gain on a finding's repositories. That takes a second change,
// such as a grant to the new parent, whose own finding has the gain.
func (t teamAccess) gainersAmong(move Finding) (people []org.Account) {
	reached, _ := t.reachedThrough(move.Holder)
	isConcerned := func(r org.Repository) bool { return slices.Contains(move.Repositories, r.Name) }
	for _, gain := range t.difference.OnRepositories.Gains {
		if gain.IsNet && slices.Contains(reached, gain.Person) && slices.ContainsFunc(gain.Repositories, isConcerned) {
			people = append(people, gain.Person)
		}
	}
	return people
}

// givenUp returns what a team that moves inherited on a repository, if a state recorded its old parent.
func (t teamAccess) givenUp(move forecast.Effect, was *org.AccessIndex, name string) (access rbac.Access) {
	if !move.Recorded {
		return access
	}
	before := t.forecast.Before
	repository, _ := t.forecast.After.RepositoryNamed(name)
	above := before.Lineage(before.Parent(move.Holder.ID))
	for _, g := range was.GrantsOn(repository.ID) {
		if g.Kind == org.Team && slices.Contains(above, g.ID) {
			access = access.Plus(forecast.AccessOf(g.Gives))
		}
	}
	return access
}

// ofPlacesWithoutGain rates the places in teams whose gain cannot be counted, by what the team has: a maintainer's,
// a directory's, one that is adopted, released or in doubt, and offline any.
func (t teamAccess) ofPlacesWithoutGain() (findings []Finding) {
	r := t.rater
	for _, e := range r.forecast.Made {
		f := r.about(Repository, e)
		f.PeopleAreKnown = r.forecast.Live && e.Event != forecast.Mapped
		handsOn := e.Event == forecast.BecomesMaintainer || e.Event == forecast.Mapped
		enters := e.Event == forecast.Joins || e.Event == forecast.TeamMoves
		if (handsOn || (enters && !r.forecast.Live)) && !r.hadOwnersPowers(e.Holder) {
			findings = append(findings, t.findings(f, r.forecast.After.Lineage(e.SourceTeam()))...)
		}
	}
	for _, e := range r.forecast.Adopted {
		if !r.hadOwnersPowers(e.Holder) {
			findings = append(findings, t.findings(r.about(Adopted, e), r.forecast.After.Lineage(e.SourceTeam()))...)
		}
	}
	for _, e := range r.forecast.Released {
		f := r.about(Control, e)
		f.Extra = []rbac.Item{ungoverned}
		findings = append(findings, t.findings(f, r.forecast.After.Lineage(e.SourceTeam()))...)
	}
	for _, doubt := range r.forecast.Doubts {
		f := r.about(Unknown, doubt.Effect)
		f.Obstacle = doubt.Obstacle
		f.PeopleAreKnown = false
		f.People, _ = r.reachedThrough(doubt.Holder)
		for _, argument := range doubt.Unknown {
			f.Extra = append(f.Extra, unknownPart(argument))
		}
		findings = append(findings, t.findings(f, r.possibleTeams(doubt))...)
	}
	return findings
}

// possibleTeams returns the teams whose grants a doubt could hand on.
func (r rater) possibleTeams(doubt forecast.Doubt) []int64 {
	after := r.forecast.After
	teams := after.Lineage(doubt.SourceTeam())
	for _, team := range doubt.Candidates {
		teams = append(teams, after.Lineage(team)...)
	}
	if doubt.AnyTeam {
		for _, team := range after.Teams() {
			teams = append(teams, team.ID)
		}
	}
	return teams
}

// findings returns a finding for each role of some teams that is of more than low risk.
func (t teamAccess) findings(f Finding, teams []int64) (findings []Finding) {
	// Who is in a team is a member, or is invited to become one.
	holder := f.Holder
	f.Holder = org.Account{}
	for _, team := range teams {
		if _, seen := t.own[team]; !seen {
			t.own[team] = t.riskyRolesOf(team)
		}
		for _, role := range t.own[team] {
			finding := t.on(f, role.source, t.beyondBase(role.source), role.repositories...)
			finding.Holder = holder
			findings = append(findings, finding)
		}
	}
	return findings
}

func (t teamAccess) beyondBase(source org.Source) rbac.Access {
	return forecast.AccessOf(source).Beyond(t.index.Baseline())
}

func (t teamAccess) riskyRolesOf(team int64) (roles []roleOnRepositories) {
	grants := slices.DeleteFunc(t.index.GrantsOf(org.AccountKey{Kind: org.Team, ID: team}), func(g org.HeldGrant) bool {
		return t.forecast.NewRepositories[g.RepositoryID]
	})
	for _, alike := range group.By(grants, func(g org.HeldGrant) string { return g.Gives.Name }) {
		role := roleOnRepositories{source: alike[0].Gives}
		for _, g := range alike {
			role.repositories = append(role.repositories, g.Gives.Repository)
		}
		if t.on(Finding{}, role.source, t.beyondBase(role.source), role.repositories...).Risk() > rbac.Low {
			roles = append(roles, role)
		}
	}
	return roles
}
