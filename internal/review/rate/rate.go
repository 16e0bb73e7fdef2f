// Package rate turns a forecast and its difference into findings, and says which of them fail the check.
//
// It is the fourth step of a review, and keeps two rules. Whatever widens access or weakens a protection is a finding,
// which names whoever has more by it; whatever only narrows is none. And what the review could not see or does not
// understand is a finding too, rated by the worst that it could be. Findings are only ever added, so none can cancel
// another.
package rate

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// Check is what makes a review fail.
type Check struct {
	// FailOn is the lowest risk that fails, or zero if none does.
	FailOn rbac.Risk
	// MaxLosses is how many people of an organization may lose access before that is a finding. Nil is any number.
	MaxLosses *int
	Accepted  *accept.List
	// Secrets says which names a proposed block may not have.
	Secrets *terraform.Secrets
}

// rater holds what every rating needs.
type rater struct {
	forecast.Forecast
	Check
	Guardrails rbac.Guardrails
	difference compare.Difference
	// will is the organization after the apply.
	will *compare.Side
	findingSet

	// givenUp holds the powers that each holder loses with its own grants, and left those that it loses with teams.
	givenUp, left map[org.AccountKey][]compare.Power
	// raised holds what each grant gives beyond those, and spoken all that some grant's finding says in full.
	raised map[*forecast.Edit][]compare.Power
	spoken map[spokenKey]compare.Power
	// ages holds the sites of each age, and wideWays those that are rulesets of the organization.
	ages     [mayBeNew + 1]compare.Sites
	wideWays compare.Sites

	// speakers holds the findings behind spoken.
	speakers map[spokenKey][]*Finding
	roleEdit map[org.RoleKey]forecast.RoleEdit
	memory
}

// memory holds answers that thousands of edits can share.
type memory struct {
	anyTeam         []compare.Power
	hidesSomeTeam   *bool
	possiblePlaces  []forecast.Edit
	usersOf         map[org.AccountKey]reach
	teamsWith       map[int64][]org.Account
	repositoryNames map[org.Repository]accept.Name
	// A finding is known by its doubt, so each of these is made once.
	baseDoubts map[*forecast.Edit]*forecast.Doubt
	roleDoubts map[terraform.Instance]*forecast.Doubt
}

// Findings returns all that a reviewer should look at, highest risk first.
func Findings(f forecast.Forecast, d compare.Difference, guardrails rbac.Guardrails, check Check) []*Finding {
	r := newRater(f, d)
	r.Check, r.Guardrails = check, guardrails
	r.findTrades()
	// A grant's finding can speak for those who come into its team, so grants go first.
	for _, isPlace := range []bool{false, true} {
		for i, e := range f.Edits {
			if (e.Target.Kind == org.OnTeam) == isPlace {
				r.ofEdit(&f.Edits[i])
			}
		}
	}
	r.ofRoles()
	for _, gain := range d.Gains {
		r.ofGain(gain)
	}
	r.ofShifts()
	r.ofDoubts()
	r.ofLosses()
	for _, finding := range r.all {
		finding.People = distinct(finding.People)
		r.rateFinding(finding)
	}
	findings := r.judge()
	r.addMaintainers(findings)
	slices.SortStableFunc(findings, func(a, b *Finding) int { return cmp.Compare(b.Risk, a.Risk) })
	return findings
}

func newRater(f forecast.Forecast, d compare.Difference) *rater {
	r := &rater{
		Forecast:   f,
		difference: d,
		will:       d.After,
		findingSet: findingSet{index: map[findingKey]*Finding{}},
		givenUp:    map[org.AccountKey][]compare.Power{},
		left:       map[org.AccountKey][]compare.Power{},
		raised:     map[*forecast.Edit][]compare.Power{},
		spoken:     map[spokenKey]compare.Power{},
		speakers:   map[spokenKey][]*Finding{},
		memory: memory{
			usersOf:         map[org.AccountKey]reach{},
			teamsWith:       map[int64][]org.Account{},
			repositoryNames: map[org.Repository]accept.Name{},
			baseDoubts:      map[*forecast.Edit]*forecast.Doubt{},
			roleDoubts:      map[terraform.Instance]*forecast.Doubt{},
		},
		roleEdit: map[org.RoleKey]forecast.RoleEdit{},
		wideWays: d.Where(func(s compare.Site) bool { return s.Way != 0 && s.Repository == org.Repository{} }),
	}
	for a := range r.ages {
		r.ages[a] = d.Where(func(s compare.Site) bool { return r.ageOf(s.Repository) == age(a) })
	}
	for _, edit := range f.Roles {
		if edit.Outcome == forecast.Changed {
			r.roleEdit[org.KeyOf(edit.After)] = edit
		}
	}
	return r
}

func (r *rater) ageOf(repository org.Repository) age {
	switch {
	case r.IsNew[repository.ID]:
		return brandNew
	case r.MayBeNew[repository.ID]:
		return mayBeNew
	}
	return existing
}

// reach is the people who get what a team or user gets.
type reach struct {
	people []org.Account
	isAll  bool
}

func (r *rater) reachOf(holder org.Account) reach {
	if holder.ID == 0 || !isAccount(holder) {
		return reach{}
	}
	found, seen := r.usersOf[holder.Key()]
	if !seen {
		found.people, found.isAll = r.After.UsersOf(holder.Key())
		isKnown := found.isAll || r.IsPlanned(holder.ID)
		found.isAll = isKnown && !r.Offline && (holder.Kind == org.User || !r.mayGrow(holder.ID))
		r.usersOf[holder.Key()] = found
	}
	return found
}

// mayGrow reports whether people whom the review cannot name may come into a team or below it.
func (r *rater) mayGrow(team int64) bool {
	isBelow := func(id int64) bool { return slices.Contains(r.After.Lineage(id), team) }
	return r.Hides(org.InvitationsTo(team)) || slices.ContainsFunc(r.unknownPlaces(), func(e forecast.Edit) bool {
		isAny := e.Target.ID == 0 && len(e.Doubt.Candidates) == 0
		return isAny || isBelow(e.Target.ID) || slices.ContainsFunc(e.Doubt.Candidates, isBelow)
	})
}

func (r *rater) unknownPlaces() []forecast.Edit {
	if r.possiblePlaces == nil {
		r.possiblePlaces = slices.DeleteFunc(slices.Clone(r.Edits), func(e forecast.Edit) bool {
			return e.Outcome != forecast.Possible || e.Target.Kind != org.OnTeam ||
				(e.Target.ID != 0 && e.Holder.ID != 0)
		})
	}
	return r.possiblePlaces
}

func (r *rater) addMaintainers(findings []*Finding) {
	byTeam := map[int64][]org.Account{}
	for _, f := range findings {
		if f.Holder.Kind != org.Team || f.Holder.ID == 0 || f.Kind == Conflict {
			continue
		}
		if _, seen := byTeam[f.Holder.ID]; !seen {
			byTeam[f.Holder.ID], _ = r.After.Maintainers(f.Holder.ID)
		}
		f.Maintainers = byTeam[f.Holder.ID]
	}
}

// ofDoubts adds the doubts that are part of no edit, once for each resource.
func (r *rater) ofDoubts() {
	seen := map[[2]string]bool{}
	for i, doubt := range r.Doubts {
		if key := [2]string{doubt.Address, doubt.Unknown[0]}; !seen[key] {
			seen[key] = true
			f := Finding{Kind: Unknown, Event: forecast.Undecided, Instance: doubt.Instance, Doubt: &r.Doubts[i]}
			for _, edit := range r.Roles {
				if edit.Instance == doubt.Instance && edit.Outcome == forecast.Changed {
					f.Power.Role = edit.After
				}
			}
			r.add(f)
		}
	}
}

// ofLosses adds a finding if more people than a limit have less of anything afterwards.
func (r *rater) ofLosses() {
	if r.MaxLosses == nil {
		return
	}
	if losers := Losers(r.Forecast, r.difference); len(losers) > *r.MaxLosses {
		r.add(Finding{
			Kind:           Loss,
			Event:          forecast.LosesAccess,
			People:         losers,
			PeopleAreKnown: true,
			extra:          []rbac.Item{manyLosses},
		})
	}
}

// Losers returns everybody who has less of anything afterwards, or may have, by login.
func Losers(f forecast.Forecast, d compare.Difference) (losers []org.Account) {
	for _, change := range d.Changes {
		if !change.Losses.Empty() {
			losers = append(losers, change.People...)
		}
	}
	// A limit must not pass only because the credentials cannot see what a team has.
	addUnlessSeen := func(team int64, holder org.Account) {
		if _, exists := f.Live.Account(
			org.AccountKey{Kind: org.Team, ID: team},
		); exists &&
			!f.Live.SeesRepositoriesOf(team) {
			people, _ := f.Before.UsersOf(holder.Key())
			losers = append(losers, people...)
		}
	}
	for _, e := range f.Edits {
		switch isRemoval := e.Outcome == forecast.Changed && e.After == "" && isAccount(e.Holder); {
		case isRemoval && e.Target.Kind == org.OnWhole:
			// Where the base permission is none, a member may have nothing to lose but the membership.
			losers = append(losers, e.Holder)
		case isRemoval && e.Target.Kind == org.OnTeam:
			addUnlessSeen(e.Target.ID, e.Holder)
		}
	}
	for _, edit := range f.Teams {
		if edit.Action == forecast.Delete {
			addUnlessSeen(edit.Team.ID, edit.Team)
		}
	}
	return distinct(losers)
}
