package compare

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// Trades is the access that holders give up in a plan. Getting no more than that in exchange raises nobody.
//
// Only what state recorded counts. Otherwise access that was taken by hand, and that the next apply would
// revoke anyway, could pay for access that lasts.
type Trades struct {
	// grants holds what a team or user loses with its own grants, and teams what it loses by leaving or moving.
	grants, teams map[org.AccountKey]rbac.Access
	formerOwners  map[org.AccountKey]bool
}

// BeyondGrants returns what a new grant gives its holder beyond the grants, or the ownership, that it gives up.
// Leaving a team does not pay for a grant, which outlasts the team.
func (t Trades) BeyondGrants(holder org.AccountKey, access rbac.Access) rbac.Access {
	if t.formerOwners[holder] {
		return rbac.Access{Base: rbac.None}
	}
	return access.Beyond(t.grants[holder])
}

// BeyondAll returns what a new place in a team, or below one, gives beyond all that its holder gives up.
func (t Trades) BeyondAll(holder org.AccountKey, access rbac.Access) rbac.Access {
	return t.BeyondGrants(holder, access).Beyond(t.teams[holder])
}

// IsFormerOwner reports whether a user steps down as an owner, and so gives up more than anything can give.
func (t Trades) IsFormerOwner(user org.AccountKey) bool { return t.formerOwners[user] }

func tradesIn(f forecast.Forecast, taken []org.Grant) Trades {
	t := Trades{
		grants:       map[org.AccountKey]rbac.Access{},
		teams:        map[org.AccountKey]rbac.Access{},
		formerOwners: map[org.AccountKey]bool{},
	}
	for _, g := range taken {
		if f.RecordedGrants[g] {
			t.grants[g.Holder()] = t.grants[g.Holder()].Plus(recordedAccess(f, g))
		}
	}
	teams := newRecordedTeams(f)
	for _, e := range f.Made {
		holder := e.Holder.Key()
		if !e.Recorded {
			continue
		}
		switch e.Event {
		case forecast.Leaves:
			t.teams[holder] = t.teams[holder].Plus(teams.accessOf(e.Team.ID))
		case forecast.TeamMoves:
			t.teams[holder] = teams.accessOf(f.Before.Parent(e.Holder.ID))
		case forecast.StopsOwning:
			t.formerOwners[holder] = true
		}
	}
	return t
}

// recordedAccess returns what a grant gives, without what was added to its role by hand.
func recordedAccess(f forecast.Forecast, g org.Grant) rbac.Access {
	role := f.Before.RoleOf(g)
	access := rbac.RoleAccessWithUnlisted(role)
	if recorded, managed := f.RecordedRoles[org.KeyOf(role)]; managed {
		return access.Common(rbac.RoleAccessWithUnlisted(recorded))
	}
	return access
}

// recordedTeams says what teams give before the apply, without the grants and parents made by hand that it undoes.
type recordedTeams struct {
	before      *org.Organization
	own         map[int64]rbac.Access
	movedByHand map[int64]bool
}

func newRecordedTeams(f forecast.Forecast) recordedTeams {
	r := recordedTeams{before: f.Before, own: map[int64]rbac.Access{}, movedByHand: map[int64]bool{}}
	for _, g := range f.Before.Grants() {
		if g.Kind == org.Team && (f.RecordedGrants[g] || f.After.Has(g)) {
			r.own[g.HolderID] = r.own[g.HolderID].Plus(recordedAccess(f, g))
		}
	}
	for _, e := range f.Made {
		if e.Event == forecast.TeamMoves && !e.Recorded {
			r.movedByHand[e.Holder.ID] = true
		}
	}
	return r
}

func (r recordedTeams) accessOf(team int64) (access rbac.Access) {
	for _, id := range r.before.Lineage(team) {
		access = access.Plus(r.own[id])
		if r.movedByHand[id] {
			break
		}
	}
	return access
}
