// Package rate turns a forecast and its difference into findings.
//
// It is the fourth step of a review, and keeps one rule: whoever has more after the apply than before is named by a
// finding of at least that risk. Other findings are about what gives nobody more today, such as a role for an empty
// team. Findings are only ever added, so none can cancel another.
package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// Findings returns all that a reviewer should look at, highest risk first.
func Findings(f forecast.Forecast, d compare.Difference) []Finding {
	r := rater{forecast: f, difference: d, teamGrants: teamGrantsOf(f.After)}
	set := &findingSet{index: map[findingKey]int{}}
	for _, finding := range slices.Concat(r.ofGrants(), r.ofRoles(), r.ofMade(), r.ofGovernance(), r.ofBypasses()) {
		set.add(finding)
	}
	for _, doubt := range f.Doubts {
		for _, finding := range r.ofDoubt(doubt) {
			set.add(finding)
		}
	}
	for _, gain := range d.Gains {
		for _, finding := range r.ofGain(gain) {
			set.add(finding)
		}
	}
	for _, finding := range r.ofRepositories() {
		set.add(finding)
	}
	for _, finding := range ofUnnamed(d.People, set.all) {
		set.add(finding)
	}
	findings := set.sorted()
	addMaintainers(findings, f.After)
	r.doubtEmptyGrants(findings)
	return findings
}

// rater holds what every rating needs. None of its methods changes it.
type rater struct {
	forecast   forecast.Forecast
	difference compare.Difference
	// teamGrants holds the grants that each team has afterwards.
	teamGrants map[int64][]org.Grant
}

func teamGrantsOf(o *org.Organization) map[int64][]org.Grant {
	grants := map[int64][]org.Grant{}
	for _, g := range o.Grants() {
		if g.Kind == org.Team {
			grants[g.HolderID] = append(grants[g.HolderID], g)
		}
	}
	return grants
}

// grantsBehind returns the grants that a team has or inherits afterwards.
func (r rater) grantsBehind(team int64) (grants []org.Grant) {
	for _, id := range r.forecast.After.Lineage(team) {
		grants = append(grants, r.teamGrants[id]...)
	}
	return grants
}

// hadOwnersPowers reports whether a holder is an owner who stays one, or who steps down in exchange. An owner can give
// anybody any repository and change any protection, so a place in a team adds nothing to that.
func (r rater) hadOwnersPowers(holder org.Account) bool {
	staysOwner := holder.Kind == org.User && r.forecast.Before.IsOwner(holder.ID) && r.forecast.After.IsOwner(holder.ID)
	return staysOwner || r.difference.Trades.IsFormerOwner(holder.Key())
}

// about starts a finding about an effect.
func (r rater) about(kind Kind, e forecast.Effect) Finding {
	f := Finding{Kind: kind, Event: e.Event, Address: e.Address, Holder: e.Holder, Team: e.Team, PeopleAreKnown: true}
	if e.Ownership {
		f.Extra = []rbac.Item{ownership}
	}
	return r.through(f, e.Role)
}

// through returns a finding whose access comes through a role. A role that cannot be read could allow anything.
func (r rater) through(f Finding, role rbac.Role) Finding {
	f.Role = role
	if !forecast.IsOpaque(role) {
		return f
	}
	reason := unreadRole
	if r.forecast.Live {
		reason = missingRole
	}
	f.Extra = append(slices.Clone(f.Extra), reason)
	f.PeopleAreKnown = false
	return f
}

func addMaintainers(findings []Finding, after *org.Organization) {
	byTeam := map[int64][]org.Account{}
	for i, f := range findings {
		if f.Holder.Kind != org.Team || f.Holder.ID == 0 || f.Kind == Conflict {
			continue
		}
		if _, seen := byTeam[f.Holder.ID]; !seen {
			byTeam[f.Holder.ID], _ = after.Maintainers(f.Holder.ID)
		}
		findings[i].Maintainers = byTeam[f.Holder.ID]
	}
}
