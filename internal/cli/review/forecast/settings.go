package forecast

import (
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/rbac"
)

// assumeHiddenBase takes the base permission from the plan, if the credentials cannot see it. Those of the plan's
// refresh may have.
func assumeHiddenBase(d *draft, changes []input.Change[input.Settings]) {
	for _, c := range changes {
		if d.Before.Base() == "" && c.Before != nil {
			d.Before = d.Before.Copy()
			d.Before.SetBase(c.Before.Base)
		}
	}
}

// applySettings leaves the base permission alone when the resource is destroyed, as integrations/github does.
func applySettings(d *draft, changes []input.Change[input.Settings]) {
	for _, c := range changes {
		if !c.Active() {
			continue
		}
		was := d.Before.Base()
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

func setBase(d *draft, c input.Change[input.Settings], was rbac.BaseRole) {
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
