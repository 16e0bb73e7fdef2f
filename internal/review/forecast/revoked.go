package forecast

import "terraform-provider-ghroles/internal/org"

// findRevoked finds the places that a state has, and that somebody has emptied by hand.
func (d *draft) findRevoked() {
	for _, c := range d.changes {
		if c.Recorded == c.Before {
			continue
		}
		for _, h := range d.names.Grants(d.Before, c.side(c.Recorded)) {
			holder, isNamed := d.After.Account(h.Place.Holder)
			if isNamed && holder.Kind != org.Group && !c.has(h.Place) && d.Before.RoleAt(h.Place) == "" {
				e := Edit{Instance: c.Instance, Target: h.Place.Target, Holder: holder, Recorded: h.RoleName()}
				d.Revoked = append(d.Revoked, e)
			}
		}
	}
}
