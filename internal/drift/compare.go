package drift

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/report"
)

// difference is a place in which the states and GitHub have different roles, or a role that they define differently.
type difference struct {
	org.Place
	// was is the role in the states, and is the one on GitHub. Either is empty for none.
	was, is string
	// isInvitation is set if the role on GitHub is ownership that only waits to be accepted.
	// isPending is set if the role in the states waits for that.
	isInvitation, isPending bool
	// definition is set, in place of a place, for a role's definition. It is the states' one, if they have any.
	definition *rbac.Role
}

// addTo adds all that the comparison finds to a report.
func (c *comparison) addTo(r *Report) error {
	if err := c.resolveIgnored(); err != nil {
		return err
	}
	if c.Live.Knowledge(org.RolesOf(rbac.Repository)) == org.Hidden {
		if slices.ContainsFunc(c.record.Roles(rbac.Repository), c.comparesRole) {
			return errors.New("the state has repository roles, and GitHub withholds their list. " +
				"Give the credentials the Custom repository roles permission")
		}
		c.notes = append(c.notes, org.HiddenRepositoryRoles)
	}
	for _, d := range slices.Concat(c.definitions(), c.differences()) {
		switch item, counts := c.itemOf(d); {
		case counts && d.isPending:
			r.Pending = append(r.Pending, item)
		case counts:
			r.Items = append(r.Items, item)
		}
	}
	c.addLimits(r)
	r.Organizations = append(r.Organizations, c.Org)
	r.Ignored = append(r.Ignored, c.ignoring.shown...)
	r.Notes = append(r.Notes, c.notes...)
	r.comparisons = append(r.comparisons, c)
	return nil
}

// definitions finds the custom roles that were created, edited or deleted.
func (c *comparison) definitions() (all []difference) {
	for _, recorded := range c.record.AllRoles() {
		if live, exists := c.Live.Role(org.KeyOf(recorded)); !exists || !recorded.Matches(live) {
			all = append(all, difference{definition: &recorded, was: recorded.Name, is: live.Name})
		}
	}
	for _, live := range c.Live.AllRoles().Custom() {
		if _, isRecorded := c.record.Role(org.KeyOf(live)); !isRecorded {
			all = append(all, difference{definition: &live, is: live.Name})
		}
	}
	return group.Where(all, func(d difference) bool { return c.comparesRole(*d.definition) })
}

// differences finds the places, of every kind, whose role is not the recorded one.
func (c *comparison) differences() (all []difference) {
	for _, p := range c.places() {
		if p.Target.Kind == org.OnRole && c.ignoresGrant(c.roleAt(p), p) {
			continue
		}
		d := difference{Place: p, was: c.recordedAt(p)}
		d.is = c.liveAt(p, d.was)
		if c.invitedOwners[p] && d.is != org.Owner && d.was != org.Owner {
			d.is, d.isInvitation = org.Owner, true
		}
		// A grant that an apply failed to revoke is recorded, and is not missed.
		isStray := c.isRecorded(p) && c.record.Managers[p].Grant.IsStray
		if !rbac.SameName(d.was, d.is) && !isStray {
			d.isPending, _ = c.invitationFor(d)
			all = append(all, d)
		}
	}
	return all
}

// places returns those that are compared and that either side has, by target and by the holder's name.
func (c *comparison) places() []org.Place {
	found := map[org.Place]bool{}
	add := func(p org.Place) {
		if !found[p] && c.covers(p) && c.sees(p) {
			found[p] = true
		}
	}
	for _, p := range c.record.Places {
		add(p)
	}
	for _, user := range c.Live.People() {
		if c.Live.IsOwner(user.ID) {
			add(org.Place{Target: whole, Holder: user.Key()})
		}
	}
	for p := range c.invitedOwners {
		add(p)
	}
	for _, g := range c.Live.Grants() {
		add(org.Place{Target: org.Target{Kind: org.OnRole, ID: g.RoleID}, Holder: g.Holder()})
	}
	for _, team := range c.Live.Teams() {
		if parent := c.Live.Parent(team.ID); parent != 0 {
			add(org.Place{Target: teamTarget(parent), Holder: team.Key()})
		}
	}
	for target := range c.managed {
		for _, holder := range append(c.Live.HoldersOn(target, org.Team), c.Live.HoldersOn(target, org.User)...) {
			add(org.Place{Target: target, Holder: holder.Key()})
		}
	}
	return slices.SortedFunc(maps.Keys(found), func(a, b org.Place) int {
		if a.Target != b.Target {
			return cmp.Or(cmp.Compare(a.Target.Kind, b.Target.Kind), cmp.Compare(a.Target.ID, b.Target.ID))
		}
		return c.holderOf(a).Compare(c.holderOf(b))
	})
}

func (c *comparison) holderOf(p org.Place) org.Account {
	holder, _ := c.named.Account(p.Holder)
	return holder
}

// roleAt returns the organization role that a place is on: as it is now or, if it is gone, as the states name it.
func (c *comparison) roleAt(p org.Place) rbac.Role {
	role, _ := c.named.Role(org.RoleKey{Kind: rbac.Organization, ID: p.Target.ID})
	if defined, isDefined := c.record.Role(org.KeyOf(role)); isDefined && record.IsOpaque(role) {
		return defined
	}
	return role
}

// recordedAt returns the role that the states have in a place, as GitHub would name it now.
func (c *comparison) recordedAt(p org.Place) string {
	if !c.isRecorded(p) || p == basePlace {
		return c.record.RoleAt(p)
	}
	name := c.record.Managers[p].Grant.Role.Name
	if p.Target.Kind != org.OnOneRepository || rbac.BaseRole(name).Known() {
		return name
	}
	// A grant follows its custom role to a new name, which is an item of its own.
	role, _ := c.record.Roles(rbac.Repository).One(name)
	live, _ := c.Live.Role(org.KeyOf(role))
	return cmp.Or(live.Name, name)
}

// liveAt returns the role that somebody was given in a place. Where what GitHub shows instead may hide the recorded
// role, and gives at least as much, it returns the recorded one.
func (c *comparison) liveAt(p org.Place, recorded string) string {
	shown := c.Live.RoleAt(p)
	isOwner := p.Holder.Kind == org.User && c.Live.IsOwner(p.Holder.ID)
	if p.Target.Kind == org.OnTeam && isOwner && shown != "" {
		// GitHub shows an owner as a maintainer of every team that they are in.
		return cmp.Or(recorded, string(org.Member))
	}
	if p.Target.Kind != org.OnOneRepository || shown == recorded {
		return shown
	}
	masks := []string{}
	if !slices.ContainsFunc(c.index.GrantsOn(p.Target.ID), func(g org.HeldGrant) bool { return g.Key() == p.Holder }) {
		// The entry stands for ownership, or on Enterprise Server for an organization role.
		masks, shown = append(masks, shown), ""
	}
	if p.Holder.Kind == org.Team {
		for _, above := range c.Live.Lineage(c.Live.Parent(p.Holder.ID)) {
			masks = append(masks, string(c.sights[p.Target.ID].Masks[above]))
		}
	}
	level := c.Live.Extent(p, recorded).Base
	hides := func(mask string) bool { return mask != "" && rbac.BaseRole(mask).Covers(level) }
	isMasked := shown == "" && slices.ContainsFunc(masks, hides)
	if isMasked || (c.isLowered(p, recorded, shown) && c.hasInEffect(p, recorded)) {
		return recorded
	}
	// An invitation that was raised by hand gives more than the states record, once it is accepted.
	invitation, _ := c.Live.InvitationOn(p.Target.ID, c.holderOf(p).Name)
	if shown == "" && p.Holder.Kind == org.User && !invitation.Expired && c.exceeds(p, invitation.Role, recorded) {
		return invitation.Role
	}
	return shown
}

// isLowered reports whether a collaborator has a grant that gives nothing beyond the recorded one.
func (c *comparison) isLowered(p org.Place, was, is string) bool {
	return p.Target.Kind == org.OnOneRepository && p.Holder.Kind == org.User && is != "" && !c.exceeds(p, is, was)
}

// hasInEffect reports whether a role is a collaborator's highest from all sources. That is what integrations/github
// records, whatever it gave them.
func (c *comparison) hasInEffect(p org.Place, role string) bool {
	all, recorded := c.index.OnRepository(p.Holder.ID, p.Target.ID).Access(), c.Live.Extent(p, role)
	return all.Base == recorded.Base && recorded.Beyond(all).Empty()
}

func (c *comparison) exceeds(p org.Place, role, other string) bool {
	return !c.Live.Extent(p, role).Beyond(c.Live.Extent(p, other)).Empty()
}

// exists reports whether the team or repository that a grant is on exists. Any other target counts as existing.
func (c *comparison) exists(target org.Target) bool {
	return (target.Kind != org.OnTeam || c.Live.HasTeam(target.ID)) &&
		(target.Kind != org.OnOneRepository || target.ID > 0)
}

// invitationFor reports whether a recorded grant only waits for an invitation, and returns the list that would have it.
func (c *comparison) invitationFor(d difference) (isPending bool, lists []org.Part) {
	if d.is != "" || d.Holder.Kind != org.User {
		return false, nil
	}
	login, id, exists := c.holderOf(d.Place).Name, d.Target.ID, c.exists(d.Target)
	switch d.Target.Kind {
	case org.OnWhole:
		return c.Live.IsInvited(login), []org.Part{org.PendingInvitations}
	case org.OnTeam:
		mayBeInvited := exists && !c.Live.IsMember(d.Holder.ID)
		return c.Live.IsInvitedTo(id, login), report.When(mayBeInvited, org.InvitationsTo(id))
	case org.OnOneRepository:
		invitation, isInvited := c.Live.InvitationOn(id, login)
		return isInvited && !invitation.Expired, report.When(exists, org.InvitationsOn(c.repository(d.Place).Name))
	}
	// An organization role waits for the first apply after the invitation is accepted.
	return c.record.Managers[d.Place].Grant.IsPending, nil
}
