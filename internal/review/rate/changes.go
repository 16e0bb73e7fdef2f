package rate

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The findings here rate a change by what it allows, whoever has that today. gains.go adds the people.

// raisedBy returns what a new grant gives its holder beyond what the holder gives up.
func (r rater) raisedBy(g org.Grant) rbac.Access {
	return r.difference.Trades.BeyondGrants(g.Holder(), rbac.RoleAccessWithUnlisted(r.forecast.After.RoleOf(g)))
}

// speaksForItself reports whether a grant's own finding has all that its role allows, so that those who come into
// its team in the same plan need none of their own.
func (r rater) speaksForItself(g org.Grant) bool {
	allows := rbac.RoleAccessWithUnlisted(r.forecast.After.RoleOf(g))
	return !r.forecast.Before.Has(g) && allows.Beyond(r.raisedBy(g)).Empty()
}

// ofGrants counts a grant to a holder who inherits as much, because it outlasts the team.
func (r rater) ofGrants() (findings []Finding) {
	for _, g := range r.difference.Given {
		raised := r.raisedBy(g)
		if raised.Empty() && !forecast.IsOpaque(r.forecast.After.RoleOf(g)) {
			continue
		}
		f := r.aboutGrant(g)
		f.Access = raised
		findings = append(findings, f)
	}
	return findings
}

func (r rater) aboutGrant(g org.Grant) Finding {
	after := r.forecast.After
	holder, _ := after.Account(g.Holder())
	f := Finding{Kind: NewGrant, Event: forecast.Granted, Address: r.forecast.GrantAddresses[g], Holder: holder}
	switch {
	case g.Kind == org.User:
		f.Extra = []rbac.Item{directGrant}
		f.PeopleAreKnown = r.forecast.Live && after.IsMember(g.HolderID)
		if r.forecast.Live && !f.PeopleAreKnown {
			f.Extra = append(f.Extra, unknownMembership)
		}
	case r.forecast.Live && after.Knows(org.MembersOf(g.HolderID)):
		f.PeopleAreKnown = true
	case r.forecast.Live:
		why := "the team does not exist yet, or its slug is mistyped"
		if _, exists := r.forecast.Before.Account(g.Holder()); exists {
			why = "GitHub does not list them"
		}
		f.Extra = []rbac.Item{unknownMembers(why)}
	}
	return r.through(f, after.RoleOf(g))
}

// ofRoles has no finding for a new role that is given at once, since each grant says it all.
func (r rater) ofRoles() (findings []Finding) {
	given := map[org.RoleKey]bool{}
	for _, g := range r.difference.Given {
		given[org.RoleKey{Kind: rbac.Organization, ID: g.RoleID}] = true
	}
	for _, edit := range r.forecast.Roles {
		if edit.Action != forecast.Update && given[org.KeyOf(edit.After)] {
			continue
		}
		f := r.aboutRole(edit)
		f.Access = edit.Added()
		findings = append(findings, f)
	}
	return findings
}

func (r rater) aboutRole(edit forecast.RoleEdit) Finding {
	f := Finding{
		Kind:           WiderRole,
		Event:          forecast.RoleWidens,
		Address:        edit.Address,
		Role:           edit.After,
		PeopleAreKnown: r.forecast.Live,
	}
	if edit.After.Kind == rbac.Repository {
		f.PeopleAreKnown = r.difference.RepositoryHolders != nil
		for _, holder := range r.difference.RepositoryHolders[edit.After.ID] {
			f.People = append(f.People, holder.User)
		}
	}
	return f
}

func (r rater) aboutMade(e forecast.Effect) Finding {
	f := r.about(Membership, e)
	if e.Event == forecast.BaseChanges {
		f.Kind = BasePermission
	}
	f.PeopleAreKnown = r.forecast.Live && e.Event != forecast.Mapped
	return f
}

// ofMade rates the changes to teams, members and the base permission.
func (r rater) ofMade() (findings []Finding) {
	for _, e := range r.forecast.Made {
		f := r.aboutMade(e)
		switch e.Event {
		case forecast.BaseChanges:
			f.Access = e.Access
			findings = append(findings, f)
		case forecast.BecomesOwner:
			findings = append(findings, f)
		case forecast.Invited:
			// With a team, the base permission is found as the invitee's gain.
			if e.Team.ID == 0 && !e.Ownership {
				f.Access = rbac.Builtin().BaseAccess(r.forecast.After.Base())
			}
			findings = append(append(findings, f), r.ofPlace(f, e)...)
			// A base permission that only the plan shows is in no difference.
			if !e.Access.Empty() {
				f.Access = e.Access
				f.Team = org.Account{}
				f.People = []org.Account{e.Holder}
				findings = append(findings, f)
			}
		case forecast.Joins, forecast.BecomesMaintainer, forecast.TeamCreated, forecast.TeamMoves, forecast.Mapped:
			findings = append(findings, r.ofPlace(f, e)...)
		}
	}
	return findings
}

// ofPlace returns a finding for each role that a new place in a team, or below one, hands on.
func (r rater) ofPlace(f Finding, e forecast.Effect) (findings []Finding) {
	trades := r.difference.Trades
	if e.Holder.Kind == org.User && trades.IsFormerOwner(e.Holder.Key()) {
		return nil
	}
	findings = ofUnreadRoles(f, e)
	for _, g := range r.grantsBehind(e.SourceTeam()) {
		// A new grant names the people and the maintainers whom it reaches, but cannot know a directory's.
		if r.speaksForItself(g) && e.Event != forecast.Mapped {
			continue
		}
		withRole := r.through(f, r.forecast.After.RoleOf(g))
		withRole.Access = rbac.RoleAccessWithUnlisted(withRole.Role)
		// Nothing that a user or team had pays for the power to give a role to others.
		if e.Event != forecast.BecomesMaintainer && e.Event != forecast.Mapped {
			withRole.Access = trades.BeyondAll(e.Holder.Key(), withRole.Access)
		}
		findings = append(findings, withRole)
	}
	return findings
}

// ofUnreadRoles returns the finding for a team whose roles are unknown, as they are offline.
func ofUnreadRoles(f Finding, e forecast.Effect) []Finding {
	if !e.RolesAreUnknown {
		return nil
	}
	f.Kind = Unknown
	f.Extra = []rbac.Item{unknownRoles}
	f.PeopleAreKnown = false
	return []Finding{f}
}

// ofGovernance rates what is adopted, released or contested. None of it gives anybody more today.
func (r rater) ofGovernance() (findings []Finding) {
	for _, e := range r.forecast.Adopted {
		findings = append(findings, r.ofExisting(r.about(Adopted, e), e)...)
	}
	for _, e := range r.forecast.Released {
		f := r.about(Control, e)
		f.Extra = append(f.Extra, ungoverned)
		findings = append(findings, r.ofExisting(f, e)...)
	}
	for _, e := range r.forecast.Conflicts {
		f := r.about(Conflict, e)
		f.Extra = []rbac.Item{contested}
		findings = append(findings, f)
	}
	return findings
}

// ofExisting rates access that exists by all that it allows.
func (r rater) ofExisting(f Finding, e forecast.Effect) []Finding {
	if e.SourceTeam() == 0 {
		f.Access = e.Access
		if e.Access.Empty() {
			f.Access = rbac.RoleAccessWithUnlisted(e.Role)
		}
		return []Finding{f}
	}
	findings := ofUnreadRoles(f, e)
	for _, g := range r.grantsBehind(e.SourceTeam()) {
		withRole := r.through(f, r.forecast.After.RoleOf(g))
		withRole.Access = rbac.RoleAccessWithUnlisted(withRole.Role)
		findings = append(findings, withRole)
	}
	return findings
}

// reachedThrough returns who is known to get what a team or user gets, and whether that is all. Offline, a review
// names no people.
func (r rater) reachedThrough(holder org.Account) ([]org.Account, bool) {
	if !r.forecast.Live || holder.ID == 0 {
		return nil, false
	}
	return r.forecast.After.UsersOf(holder.Key())
}
