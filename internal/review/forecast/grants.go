package forecast

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type grantsChange = terraform.Change[terraform.Grants]

// assignments is what the assignment resources of a plan want.
type assignments struct {
	draft    *draft
	wantedBy map[org.Grant][]*grantsChange
	// undecided holds, for each resource, the kinds of holder whose grants it may keep, for all that can be told.
	undecided map[terraform.Instance][]org.HolderKind
	// unknownRole holds the resources whose role cannot be told.
	unknownRole map[terraform.Instance]bool
	governed    map[governance]bool
}

// governance is a role's holders of one kind, which an exclusive resource owns.
type governance struct {
	role int64
	kind org.HolderKind
}

// applyGrants gives first, because this provider never revokes a grant that another of its resources wants.
func applyGrants(d *draft, changes []grantsChange) {
	a := assignments{
		draft:       d,
		wantedBy:    map[org.Grant][]*grantsChange{},
		undecided:   map[terraform.Instance][]org.HolderKind{},
		unknownRole: map[terraform.Instance]bool{},
		governed:    map[governance]bool{},
	}
	for _, c := range changes {
		for _, g := range heldBy(d.Before, c.Recorded) {
			d.RecordedGrants[g] = true
		}
		// Only the role's holders can say whose grants the names stand for.
		if c.Active() && c.Before != nil && c.Before.ByName && len(c.Before.Holders) > 0 {
			role, _ := findRole(d.Before, c.Before.Role)
			askForHolders(d, role.ID, c.Before.Holders[0].Kind)
		}
	}
	for i, c := range changes {
		if c.After != nil {
			a.want(&changes[i])
		}
	}
	for i, c := range changes {
		if c.Active() && c.Before != nil {
			a.giveUp(&changes[i])
			a.findUngoverned(c)
		}
	}
}

func askForHolders(d *draft, role int64, kind org.HolderKind) {
	if _, exists := d.Before.Role(org.RoleKey{Kind: rbac.Organization, ID: role}); exists {
		d.require(org.HoldersOf(role, kind))
	}
}

// heldBy returns the grants that a resource in state stands for. The resource may be nil.
func heldBy(o *org.Organization, resource *terraform.Grants) (grants []org.Grant) {
	if resource == nil {
		return nil
	}
	if !resource.ByName {
		return resource.ByID()
	}
	role, _ := findRole(o, resource.Role)
	for _, holder := range resource.Holders {
		if account, found := find(o, holder.Account()); found {
			grants = append(grants, account.GrantOf(cmp.Or(role.ID, resource.Role.ID)))
		}
	}
	return grants
}

// sameApply reports whether this provider applies both resources in one process, and so keeps them from undoing
// each other.
func sameApply(a, b terraform.Instance) bool { return a.Run == b.Run && !a.Official() && !b.Official() }

func (a assignments) effect(event Event, address string, g org.Grant) Effect {
	holder, _ := a.draft.After.Account(g.Holder())
	return Effect{Event: event, Address: address, Role: a.draft.Before.RoleOf(g), Holder: holder}
}

func (a assignments) want(c *grantsChange) {
	d := a.draft
	role := c.After.Role.ID
	var grants []org.Grant
	if c.Writes {
		role, grants = a.resolve(c)
	} else {
		grants = heldBy(d.Before, c.After)
	}
	for _, kind := range c.After.Governs {
		a.governed[governance{role: role, kind: kind}] = true
	}
	// An update writes only the grants that are new to it.
	had := map[org.Grant]bool{}
	if c.Active() && !c.Deletes {
		for _, g := range heldBy(d.Before, c.Before) {
			had[g] = true
		}
	}
	for _, g := range grants {
		a.wantedBy[g] = append(a.wantedBy[g], c)
		if edit, deleted := deletionOf(d, g.RoleID); deleted {
			// Across providers, nothing else says that the grant goes with its role.
			if !sameApply(c.Instance, edit.Instance) {
				d.Conflicts = append(d.Conflicts, a.effect(Contested, edit.Address, g))
			}
			continue
		}
		if c.Active() {
			a.give(c, g, had[g])
		}
	}
}

func deletionOf(d *draft, role int64) (RoleEdit, bool) {
	for _, edit := range d.Roles {
		deletes := edit.Action == Delete || edit.Action == Replace
		if deletes && org.KeyOf(edit.Before) == (org.RoleKey{Kind: rbac.Organization, ID: role}) {
			return edit, true
		}
	}
	return RoleEdit{}, false
}

func (a assignments) give(c *grantsChange, g org.Grant, had bool) {
	d := a.draft
	if !had || !d.RecordedGrants[g] {
		askForHolders(d, g.RoleID, g.Kind)
	}
	_, leaves := d.leavers[g.HolderID]
	if leaves && g.Kind == org.User {
		return
	}
	if d.Before.Has(g) && !d.RecordedGrants[g] {
		d.Adopted = append(d.Adopted, a.effect(Granted, c.Address, g))
		return
	}
	if c.Writes && !had && !d.After.Has(g) {
		d.After.Give(g)
		d.GrantAddresses[g] = c.Address
		// So far, only the resource's state may say that the holder exists.
		if holder, _ := d.After.Account(g.Holder()); holder.ID > 0 {
			d.require(org.Lookup(holder))
		}
	}
}

// resolve returns the role and the grants that a written resource has afterwards, as far as they can be told.
func (a assignments) resolve(c *grantsChange) (roleID int64, grants []org.Grant) {
	d := a.draft
	holders, unknownKinds := a.holdersOf(c)
	role, found := roleOf(d, c)
	if !found {
		a.unknownRole[c.Instance] = true
		a.doubtRole(c, holders, len(unknownKinds) > 0)
		d.doubtOrganization(c.Instance, rbac.Role{})
		return 0, nil
	}
	d.doubtOrganization(c.Instance, role)
	a.undecided[c.Instance] = unknownKinds
	for _, kind := range unknownKinds {
		argument := string(kind)
		if c.After.Exclusive {
			argument = kind.Plural()
		}
		effect := Effect{Event: Granted, Address: c.Address, Role: role, Holder: org.Account{Kind: kind}}
		d.Doubts = append(d.Doubts, Doubt{Effect: effect, Unknown: []string{argument}, Obstacle: c.Obstacle})
	}
	for _, holder := range holders {
		grants = append(grants, holder.GrantOf(role.ID))
	}
	return role.ID, grants
}

// doubtRole records that each holder gets a role that cannot be told.
func (a assignments) doubtRole(c *grantsChange, holders []org.Account, hasUnknownHolders bool) {
	if hasUnknownHolders || len(holders) == 0 {
		holders = append(holders, org.Account{})
	}
	for _, holder := range holders {
		effect := Effect{Event: Undecided, Address: c.Address, Holder: holder}
		a.draft.Doubts = append(a.draft.Doubts, Doubt{Effect: effect, Unknown: []string{"role"}, Obstacle: c.Obstacle})
	}
}

func roleOf(d *draft, c *grantsChange) (rbac.Role, bool) {
	ref := c.After.Role
	if ref.Planned != "" {
		id, found := d.plannedRoles[resourceKey{run: c.Run, address: ref.Planned}]
		ref = terraform.Ref{ID: id, Unknown: !found}
	}
	if ref.Unknown {
		return rbac.Role{}, false
	}
	// One that the plan deletes must not come back as a role that is known by id only.
	if edit, deleted := deletionOf(d, ref.ID); deleted {
		return edit.Before, true
	}
	return d.ensureRole(d.After, ref), true
}

// holdersOf returns the holders that a written resource names, and the kinds of those that cannot be told.
func (a assignments) holdersOf(c *grantsChange) (holders []org.Account, unknownKinds []org.HolderKind) {
	d := a.draft
	inState := map[org.AccountKey]bool{}
	for _, g := range heldBy(d.Before, c.Before) {
		inState[g.Holder()] = true
	}
	for _, holder := range c.After.Holders {
		account := holder.Account()
		// One that state has already needs no lookup.
		if _, found := find(d.After, account); !found && inState[account.Key()] {
			d.After.PutAccount(account)
		}
		certain := !holder.Unknown
		if holder.Kind == org.Team {
			match := d.matchTeam(c.Instance, holder.Ref)
			account, certain = match.team, match.certain
		} else if certain {
			account = d.ensureAccount(d.After, account)
		}
		if certain {
			holders = append(holders, account)
		} else if !slices.Contains(unknownKinds, holder.Kind) {
			unknownKinds = append(unknownKinds, holder.Kind)
		}
	}
	return holders, unknownKinds
}

// stopsHolding reports whether a resource that is written or destroyed certainly stops holding a grant.
func (a assignments) stopsHolding(c *grantsChange, g org.Grant) bool {
	mayKeep := c.Writes && (a.unknownRole[c.Instance] || slices.Contains(a.undecided[c.Instance], g.Kind))
	// Under create_before_destroy, integrations/github revokes what it has just granted.
	undoesItself := c.DeletesLast && c.Official()
	stillHeld := slices.Contains(a.wantedBy[g], c) && !undoesItself
	untouched := !c.Writes && !c.Deletes
	return !mayKeep && !stillHeld && !untouched
}

// leavesInPlace reports whether an exclusive resource stops governing a grant's kind, which revokes nothing.
func leavesInPlace(c *grantsChange, g org.Grant) bool {
	if c.Deletes || !c.After.Exclusive {
		return false
	}
	return !slices.Contains(c.After.Governs, g.Kind) && !slices.Contains(c.Before.Strays, g)
}

func (a assignments) giveUp(c *grantsChange) {
	d := a.draft
	for _, g := range heldBy(d.Before, c.Before) {
		keepers := a.wantedBy[g]
		if c.Forgets {
			if len(keepers) == 0 {
				nameHolder(d, c.Before, g)
				d.Released = append(d.Released, a.effect(Forgotten, c.Address, g))
			}
			continue
		}
		isSpared := slices.ContainsFunc(
			keepers,
			func(k *grantsChange) bool { return sameApply(c.Instance, k.Instance) },
		)
		if !a.stopsHolding(c, g) || leavesInPlace(c, g) || isSpared {
			continue
		}
		askForHolders(d, g.RoleID, g.Kind)
		d.After.Revoke(g)
		d.GrantAddresses[g] = c.Address
		if len(keepers) > 0 {
			d.Conflicts = append(d.Conflicts, a.effect(Contested, c.Address, g))
		}
	}
}

// nameHolder takes the name of a grant's holder from its resource, so that it need not be read.
func nameHolder(d *draft, resource *terraform.Grants, g org.Grant) {
	if _, named := d.After.Account(g.Holder()); named {
		return
	}
	for _, holder := range resource.Holders {
		if holder.Account().Key() == g.Holder() {
			d.After.PutAccount(holder.Account())
		}
	}
}

// findUngoverned finds the kinds of holder that an exclusive resource owned, and that none owns afterwards.
func (a assignments) findUngoverned(c grantsChange) {
	d := a.draft
	role, stays := d.After.Role(org.RoleKey{Kind: rbac.Organization, ID: c.Before.Role.ID})
	// An import starts out governing both kinds, which it never did.
	if !stays || c.Recorded == nil || a.unknownRole[c.Instance] {
		return
	}
	for _, kind := range c.Before.Governs {
		if a.governed[governance{role: role.ID, kind: kind}] {
			continue
		}
		event := TeamsUngoverned
		if kind == org.User {
			event = UsersUngoverned
		}
		d.Released = append(d.Released, Effect{Event: event, Address: c.Address, Role: role})
	}
}
