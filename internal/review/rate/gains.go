package rate

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// ofGain names a person in the finding of each change that brings them a gain. Trades play no part in its risk.
func (r rater) ofGain(gain compare.Gain) (findings []Finding) {
	name := func(f Finding, access rbac.Access) {
		f.Access = access
		f.People = []org.Account{gain.Person.Account}
		findings = append(findings, f)
	}
	if gain.Edit != nil {
		name(r.aboutRole(*gain.Edit), gain.Edit.Added().Beyond(gain.Person.Before))
	}
	if gain.Grant != nil {
		// A grant that only replaces a greater one is not why somebody who joins the team gains.
		raises := !r.raisedBy(*gain.Grant).Beyond(gain.Person.Before).Empty()
		if raises || len(gain.Effects) == 0 {
			name(r.aboutGrant(*gain.Grant), gain.Access)
		}
		if r.speaksForItself(*gain.Grant) {
			return findings
		}
	}
	for _, effect := range gain.Effects {
		f := r.through(r.aboutMade(effect), gain.Role)
		switch {
		case effect.Ownership:
			// Ownership says it all, where a list of every permission would hide it.
			name(f, rbac.Access{})
		case effect.Event == forecast.BaseChanges:
			name(f, effect.Access)
		default:
			name(f, gain.Access)
		}
	}
	return findings
}

// ofUnnamed holds the package's rule even if a gain has a cause that the forecast did not record.
// It returns a finding for each person whom the others do not name at the risk of what they gain.
func ofUnnamed(people []org.PersonChange, others []Finding) (findings []Finding) {
	namedAt := map[int64]rbac.Risk{}
	for _, f := range others {
		if f.Kind == Unknown || f.Kind == Protection || f.Scope() != rbac.Organization {
			continue
		}
		risk := f.Risk()
		for _, person := range f.People {
			namedAt[person.ID] = max(namedAt[person.ID], risk)
		}
	}
	for _, person := range people {
		f := Finding{
			Kind:           Unknown,
			Event:          forecast.Undecided,
			Holder:         person.Account,
			Access:         person.Gains(),
			Extra:          []rbac.Item{unexplained},
			People:         []org.Account{person.Account},
			PeopleAreKnown: true,
		}
		if !f.Access.Empty() && namedAt[person.ID] < f.Risk() {
			findings = append(findings, f)
		}
	}
	return findings
}
