package compare

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// Gain is access that one source gives a person afterwards, and that they had from no source before.
type Gain struct {
	Person org.PersonChange
	Access rbac.Access
	// Role is zero if the source is ownership or the base permission.
	Role rbac.Role

	// The rest is what is new on the way from the source to the person.

	// Grant is the role's grant to the person or to one of their teams, if it is new.
	Grant *org.Grant
	// Edit is the change to the role, if that adds some of the gain.
	Edit *forecast.RoleEdit
	// Effects are the changes to teams, members and the base permission.
	Effects []forecast.Effect
}

// causes finds the plan's changes by what they change.
type causes struct {
	before *org.Organization
	edits  map[int64]*forecast.RoleEdit
	// places holds how a user comes into a team, and how a team comes below another.
	places map[link]forecast.Effect
	// invitations holds each user's first invitation, and ownerships how they become an owner.
	invitations, ownerships map[int64]forecast.Effect
	baseChanges             []forecast.Effect
}

// link is a user or a team, and the team that it is directly in.
type link struct {
	member org.AccountKey
	team   int64
}

func newCauses(f forecast.Forecast) causes {
	c := causes{
		before:      f.Before,
		edits:       map[int64]*forecast.RoleEdit{},
		places:      map[link]forecast.Effect{},
		invitations: map[int64]forecast.Effect{},
		ownerships:  map[int64]forecast.Effect{},
	}
	for i, edit := range f.Roles {
		if edit.Action == forecast.Update && edit.After.Kind == rbac.Organization {
			c.edits[edit.After.ID] = &f.Roles[i]
		}
	}
	for _, e := range f.Made {
		switch e.Event {
		case forecast.Joins, forecast.Invited, forecast.TeamMoves, forecast.TeamCreated:
			c.places[link{member: e.Holder.Key(), team: e.Team.ID}] = e
		case forecast.BaseChanges:
			c.baseChanges = append(c.baseChanges, e)
		}
		if _, seen := c.invitations[e.Holder.ID]; e.Event == forecast.Invited && !seen {
			c.invitations[e.Holder.ID] = e
		}
		if e.Ownership {
			c.ownerships[e.Holder.ID] = e
		}
	}
	return c
}

func (c causes) gainsOf(person org.PersonChange, after org.UserAccess) (gains []Gain) {
	for _, source := range after.Sources {
		gain := Gain{Person: person, Access: source.Beyond(person.Before), Role: source.Role}
		if gain.Access.Empty() {
			continue
		}
		switch source.Kind {
		case rbac.FromOwnership:
			gain.Effects = found(c.ownerships, person.ID)
		case rbac.FromBasePermission:
			gain.Effects = found(c.invitations, person.ID)
			for _, change := range c.baseChanges {
				if !change.Access.Empty() {
					gain.Effects = append(gain.Effects, change)
				}
			}
		default:
			c.traceRole(&gain, source.Path)
		}
		gains = append(gains, gain)
	}
	return gains
}

// traceRole follows a role from the person up through the teams of a path to its grant.
func (c causes) traceRole(gain *Gain, path []org.Account) {
	holder := gain.Person.Account
	for _, team := range path {
		gain.Effects = append(gain.Effects, found(c.places, link{member: holder.Key(), team: team.ID})...)
		holder = team
	}
	// A team without an id is one that GitHub only names as the source of a role that is inherited already.
	if grant := holder.GrantOf(gain.Role.ID); holder.ID != 0 && !c.before.Has(grant) {
		gain.Grant = &grant
	}
	if edit := c.edits[gain.Role.ID]; edit != nil && !edit.Added().Beyond(gain.Person.Before).Empty() {
		gain.Edit = edit
	}
}

// found returns the effect under a key as a list, which is empty if there is none.
func found[K comparable](effects map[K]forecast.Effect, key K) []forecast.Effect {
	if effect, ok := effects[key]; ok {
		return []forecast.Effect{effect}
	}
	return nil
}
