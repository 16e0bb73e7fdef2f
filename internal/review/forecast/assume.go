package forecast

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/terraform"
)

// assumeFromPlan takes the organization to be what the plan's resources were.
// Those that record both ids and names come first, so that the others find them.
func assumeFromPlan(d *draft, changes terraform.Changes) {
	o := org.New(d.Before.Name)
	d.Before = o
	for _, role := range existing(changes.Roles) {
		o.PutRole(role.Role)
	}
	for _, team := range existing(changes.Teams) {
		o.PutTeam(accountOf(team), 0)
	}
	for _, byName := range []bool{false, true} {
		for _, grants := range existing(changes.Grants) {
			if grants.ByName == byName {
				assumeGrants(d, grants)
			}
		}
	}
	for _, team := range existing(changes.Teams) {
		if !team.Parent.IsZero() {
			o.PutTeam(accountOf(team), d.ensureAccount(o, teamNamedBy(team.Parent)).ID)
		}
	}
	for _, list := range existing(changes.TeamMembers) {
		team := d.ensureAccount(o, teamNamedBy(list.Team))
		for _, member := range list.Members {
			o.SetTeamRole(team.ID, d.ensureAccount(o, userNamed(member.Login)), member.Role)
		}
	}
	for _, membership := range existing(changes.Memberships) {
		user := d.ensureAccount(o, userNamed(membership.User.Name))
		o.AddToOrganization(user)
		if membership.Owner {
			o.AddOwner(user)
		}
	}
	for _, settings := range existing(changes.Settings) {
		o.SetBase(settings.Base)
	}
}

// existing returns the resources as they are before the apply.
func existing[T any](changes []terraform.Change[T]) (all []*T) {
	for _, c := range changes {
		if c.Before != nil {
			all = append(all, c.Before)
		}
	}
	return all
}

func assumeGrants(d *draft, grants *terraform.Grants) {
	for _, holder := range grants.Holders {
		d.ensureAccount(d.Before, holder.Account())
	}
	if grants.Role.ID != 0 || grants.ByName {
		d.ensureRole(d.Before, grants.Role)
	}
	for _, g := range heldBy(d.Before, grants) {
		d.ensureRole(d.Before, terraform.Ref{ID: g.RoleID})
		d.Before.Give(g)
	}
}
