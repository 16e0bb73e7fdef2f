package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// ofRoles has no finding for a new role that is given at once, since each grant says it all.
func (r *rater) ofRoles() {
	for _, edit := range r.Roles {
		f := r.aboutRole(edit)
		access := edit.Added()
		switch edit.Outcome {
		case forecast.Adopted:
			f.Kind, access = Adopted, edit.Adopts()
			f.Power.Role = edit.Before
		case forecast.Released:
			f.Kind, f.Event, access = Control, forecast.Forgotten, rbac.RoleAccessWithUnlisted(edit.Before)
			f.Power.Role, f.extra = edit.Before, []rbac.Item{ungoverned}
		case forecast.Contested:
			f.Kind, f.Event = Conflict, forecast.Disputed
			f.Power.Role, f.extra = edit.Before, []rbac.Item{contested}
		default:
			if edit.Action != forecast.Update && len(r.After.DirectHolders(edit.After)) > 0 {
				continue
			}
		}
		if f.access = access; !access.Empty() || f.extra != nil {
			r.add(f)
		}
	}
}

func (r *rater) aboutRole(edit forecast.RoleEdit) Finding {
	f := Finding{Kind: WiderRole, Event: forecast.RoleWidens, Instance: edit.Instance, PeopleAreKnown: !r.Offline}
	f.Power.Role = edit.After
	f.Restores = edit.Outcome == forecast.Changed && edit.Restores()
	if edit.After.Kind == rbac.Repository && edit.Action == forecast.Update {
		f.PeopleAreKnown = r.KnowsRepositoryHolders()
	}
	f.PeopleAreKnown = f.PeopleAreKnown && !r.mayBeGiven[org.KeyOf(edit.After)] &&
		!r.mayBeGiven[org.RoleKey{Kind: edit.After.Kind}]
	return f
}

// findRolesInDoubt notes the roles that an edit with an unknown part may give to somebody.
func (r *rater) findRolesInDoubt() {
	for i, e := range r.Edits {
		if e.Outcome != forecast.Possible || len(r.Roles) == 0 {
			continue
		}
		if e.Doubt.Worst == forecast.AnyAccess && e.Target.Kind == org.OnRole {
			r.mayBeGiven[org.RoleKey{Kind: rbac.Organization}] = true
		} else if e.Doubt.Worst == forecast.AnyAccess {
			r.mayBeGiven[org.RoleKey{Kind: rbac.Repository}] = true
		}
		for _, power := range r.powersOf(&r.Edits[i], e.After) {
			if power.Role.ID != 0 {
				r.mayBeGiven[org.KeyOf(power.Role)] = true
			}
		}
	}
}

// ofWiderRole names the holders of a role in its finding.
func (r *rater) ofWiderRole(gain compare.Gain) {
	f := r.aboutRole(*gain.Edit)
	f.through = slices.Clone(gain.Way)
	f.name(gain.People, gain.IsNet)
	if gain.Kind == compare.FromBypass {
		f.Kind = Protection
		r.give(f, gain.Power, nil)
		return
	}
	isOutsider := func(user org.Account) bool { return !r.After.IsMember(user.ID) }
	if gain.Access.HasLevel(rbac.Write) && slices.ContainsFunc(gain.People, isOutsider) {
		f.extra = []rbac.Item{accept.OutsiderReason}
	}
	f.access, f.ways = gain.Edit.Added(), []way{{sites: gain.Sites}}
	r.add(f)
}
