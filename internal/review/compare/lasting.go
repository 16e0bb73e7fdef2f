package compare

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// lastingBefore returns the organization before the apply, without the access that no state recorded and that the plan
// takes away. Like any trade, that cannot pay for access that lasts. Most plans have none, and get Before itself.
func lastingBefore(f forecast.Forecast, taken []org.Grant) *org.Organization {
	o := f.Before
	editable := func() *org.Organization {
		if o == f.Before {
			o = f.Before.Copy()
		}
		return o
	}
	for _, edit := range f.RepositoryGrants {
		had := forecast.AccessOf(edit.Before)
		has := forecast.AccessOf(edit.After)
		if edit.Outcome != forecast.Changed || had.Beyond(edit.Recorded.Plus(has)).Empty() {
			continue
		}
		if lowered, stays := f.After.RepositoryGrant(edit.Repository.ID, edit.Holder.Key()); stays && !edit.Raises() {
			editable().PutRepositoryGrant(lowered)
		} else {
			editable().RemoveRepositoryGrant(edit.Repository.ID, edit.Holder.Key())
		}
	}
	for _, g := range taken {
		if !f.RecordedGrants[g] {
			editable().Revoke(g)
		}
	}
	for _, edit := range f.Roles {
		recorded, isManaged := f.RecordedRoles[org.KeyOf(edit.Before)]
		allowed := rbac.RoleAccessWithUnlisted(recorded).Plus(rbac.RoleAccessWithUnlisted(edit.After))
		if isManaged && !rbac.RoleAccessWithUnlisted(edit.Before).Beyond(allowed).Empty() {
			editable().PutRole(limitedTo(edit.Before, allowed))
		}
	}
	for _, e := range f.Made {
		if e.Recorded {
			continue
		}
		switch {
		case e.Event == forecast.Leaves:
			editable().SetTeamRole(e.Team.ID, e.Holder, org.NotInTeam)
		case e.Event == forecast.TeamMoves && f.Before.Parent(e.Holder.ID) != 0:
			editable().PutTeam(e.Holder, 0)
		case e.Event == forecast.StopsOwning:
			editable().RemoveOwner(e.Holder.ID)
		case e.Event == forecast.BaseChanges && e.Access.Empty():
			editable().SetBase(f.After.Base())
		}
	}
	return o
}

// limitedTo returns a role that allows no more than some access.
func limitedTo(role rbac.Role, access rbac.Access) rbac.Role {
	if !access.HasLevel(role.Base) {
		role.Base = access.Base
	}
	role.Permissions = slices.DeleteFunc(slices.Clone(role.Permissions), func(name string) bool {
		return !slices.Contains(access.Permissions, name)
	})
	return role
}
