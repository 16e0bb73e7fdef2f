package compare

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// lastingBefore returns what Difference.Lasting describes. Most plans take away only what a state has, and get Before.
func lastingBefore(f forecast.Forecast) *org.Organization {
	o := f.Before
	editable := func() *org.Organization {
		if o == f.Before {
			o = f.Before.Copy()
		}
		return o
	}
	for _, e := range f.Edits {
		if role := lastingRole(f, e); role != e.Before {
			editable().SetRoleAt(e.Place(), role)
		}
	}
	// Those that go with their role or their holder have no edit.
	for _, g := range f.Before.GrantsBeyond(f.After) {
		if !f.Recorded.Has(g) {
			editable().Revoke(g)
		}
	}
	for _, edit := range f.Roles {
		allowed := rbac.RoleAccessWithUnlisted(edit.Recorded).Plus(rbac.RoleAccessWithUnlisted(edit.After))
		wasWidenedByHand := edit.Recorded.ID != 0 && !rbac.RoleAccessWithUnlisted(edit.Before).Beyond(allowed).Empty()
		if edit.Outcome == forecast.Changed && wasWidenedByHand {
			editable().PutRole(limitedTo(edit.Before, allowed))
		}
	}
	return o
}

// lastingRole returns the role in an edit's place before the apply, as far as a state has it or the plan keeps it.
func lastingRole(f forecast.Forecast, e forecast.Edit) string {
	if e.Outcome != forecast.Changed || e.Before == e.Recorded {
		return e.Before
	}
	isWithin := func(a, b rbac.Access) bool { return a.Beyond(b).Empty() }
	switch recorded, before, after := f.Extents(e); {
	case isWithin(before, recorded.Plus(after)):
		return e.Before
	case isWithin(recorded, before) && !isWithin(recorded, after):
		return e.Recorded
	case isWithin(after, before):
		return e.After
	}
	return ""
}

// limitedTo returns a role that allows no more than some access.
func limitedTo(role rbac.Role, access rbac.Access) rbac.Role {
	if !access.HasLevel(role.Base) {
		role.Base = access.Base
	}
	role.Permissions = slices.DeleteFunc(slices.Clone(role.Permissions), func(name string) bool {
		return !access.Has(name)
	})
	return role
}
