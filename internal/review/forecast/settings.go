package forecast

import (
	"cmp"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

const assumedBaseReason = "the credentials cannot see the base permission, so its change is rated from the value in " +
	"the plan, which may be out of date. Use an owner's token, or give them read access to the organization's " +
	"Administration"

// assumeHiddenBase takes the plan's word for a base permission that the credentials cannot see. That word may be
// stale, and a base permission cancels gains. So it counts as everybody's access only if the plan changes it, and
// otherwise only for what an invitee gets.
func assumeHiddenBase(d *draft, changes []terraform.Change[terraform.Settings]) {
	if d.Before.Base() != "" {
		return
	}
	d.baseIsHidden = true
	for _, c := range changes {
		if c.After == nil {
			continue
		}
		d.declaredBase = c.After.Base
		if was := baseBefore(c); c.Writes && was != "" && was != c.After.Base {
			d.Before = d.Before.Copy()
			d.Before.SetBase(was)
			d.skip(c.Instance, assumedBaseReason)
		}
	}
}

// baseBefore returns the base permission that a plan starts from. A refresh that cannot see it leaves it empty.
func baseBefore(c terraform.Change[terraform.Settings]) (base rbac.BaseRole) {
	for _, settings := range []*terraform.Settings{c.Before, c.Recorded} {
		if settings != nil {
			base = cmp.Or(base, settings.Base)
		}
	}
	return base
}

// applySettings leaves the base permission alone when the resource is destroyed, as integrations/github does.
func applySettings(d *draft, changes []terraform.Change[terraform.Settings]) {
	for _, c := range changes {
		if !c.Active() {
			continue
		}
		// The credentials may be unable to see the base permission, and the plan's refresh may have.
		was := d.Before.Base()
		if was == "" && c.Before != nil {
			was = c.Before.Base
		}
		switch {
		case c.After == nil:
			d.Released = append(d.Released, Effect{Event: BaseChanges, Address: c.Address, Access: accessOf(was)})
		case c.After.BaseIsUnknown:
			d.Doubts = append(d.Doubts, Doubt{
				Effect:   Effect{Event: Undecided, Address: c.Address},
				Unknown:  []string{"default_repository_permission"},
				Obstacle: c.Obstacle,
			})
		default:
			setBase(d, c, was)
		}
	}
}

func accessOf(base rbac.BaseRole) rbac.Access { return rbac.Builtin().BaseAccess(base) }

func setBase(d *draft, c terraform.Change[terraform.Settings], was rbac.BaseRole) {
	planned := accessOf(c.After.Base)
	adopted := accessOf(was).Common(planned)
	if c.Recorded != nil {
		adopted = adopted.Beyond(accessOf(c.Recorded.Base))
	}
	// A base permission that rises has a finding for that, which is of no lower risk.
	rises := c.Writes && !planned.Beyond(accessOf(was)).Empty()
	if !adopted.Empty() && !rises {
		d.Adopted = append(d.Adopted, Effect{Event: BaseChanges, Address: c.Address, Access: adopted})
	}
	if c.Writes && was != c.After.Base {
		d.After.SetBase(c.After.Base)
		d.Made = append(d.Made, Effect{
			Event:    BaseChanges,
			Address:  c.Address,
			Access:   planned.Beyond(accessOf(was)),
			Recorded: c.Recorded != nil && c.Recorded.Base.Covers(was),
		})
	}
}
