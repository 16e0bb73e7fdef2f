package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type membershipChange = terraform.Change[terraform.Membership]

// applyMemberships ends memberships first: who leaves loses their teams, and a new invitation does not restore those.
func applyMemberships(d *draft, changes []membershipChange) {
	recordedOwners := map[string]bool{}
	successors := map[string]*membershipChange{}
	writtenAsOwner := map[string]bool{}
	ending := 0
	for i, c := range changes {
		if c.Recorded != nil && c.Recorded.Owner {
			recordedOwners[rbac.Fold(c.Recorded.User.Name)] = true
		}
		if c.After != nil {
			successors[rbac.Fold(c.After.User.Name)] = &changes[i]
		}
		if c.Writes && c.After.Owner {
			writtenAsOwner[rbac.Fold(c.After.User.Name)] = true
		}
		if c.Deletes {
			ending++
		}
	}
	mayStay := ending > 0 && mayHaveEnterpriseMembers(d, ending)
	for _, c := range changes {
		if c.Before == nil {
			continue
		}
		login := rbac.Fold(c.Before.User.Name)
		end := membershipEnd{
			change:          c,
			successor:       successors[login],
			recordedAsOwner: recordedOwners[login],
			mayStay:         mayStay,
		}
		if c.Deletes {
			end.destroy(d)
		}
		if c.Forgets && c.Before.Owner && end.successor == nil {
			user := d.ensureAccount(d.After, userNamed(c.Before.User.Name))
			d.Released = append(d.Released, Effect{Event: Forgotten, Address: c.Address, Holder: user, Ownership: true})
		}
	}
	for _, c := range changes {
		if c.After == nil || !c.Active() {
			continue
		}
		// Of two resources that write one membership, either can come last.
		login := rbac.Fold(c.After.User.Name)
		if isOverwritten := login != "" && writtenAsOwner[login] && !c.After.Owner; !isOverwritten {
			setMembership(d, c, recordedOwners[login])
		}
	}
}

// maxLeaversAsked is how many leavers are asked about one by one without first looking for enterprise teams at all.
const maxLeaversAsked = 10

func mayHaveEnterpriseMembers(d *draft, leavers int) bool {
	if leavers <= maxLeaversAsked {
		return true
	}
	d.wish(org.EnterpriseTeams)
	return slices.ContainsFunc(d.Before.Teams(), org.Account.IsEnterpriseTeam)
}

// membershipEnd is a github_membership that leaves the state.
type membershipEnd struct {
	change membershipChange
	// successor is the resource, if any, that has the same person afterwards. It may be the same one, replaced.
	successor       *membershipChange
	recordedAsOwner bool
	// mayStay is set if the person may also be a member through an enterprise team.
	mayStay bool
}

func (e membershipEnd) destroy(d *draft) {
	c := e.change
	user := d.ensureAccount(d.After, userNamed(c.Before.User.Name))
	if !d.After.IsMember(user.ID) {
		return
	}
	if c.Before.Downgrades {
		e.downgrade(d, user)
		return
	}
	if e.successor != nil {
		d.Conflicts = append(d.Conflicts, Effect{Event: Contested, Address: c.Address, Holder: user})
	}
	if e.mayStay {
		d.wish(org.EnterpriseTeamsOf(user.ID))
	}
	// GitHub ends only the direct membership.
	enterpriseTeams := d.Before.EnterpriseTeamsProviding(user.ID)
	if len(enterpriseTeams) == 0 {
		d.After.RemoveMember(user.ID)
		d.Made = append(d.Made, Effect{Event: LeavesOrganization, Address: c.Address, Holder: user})
		if e.successor == nil {
			d.leavers[user.ID] = c.Address
		}
		return
	}
	if d.After.IsOwner(user.ID) {
		stopOwning(d, c.Address, user, e.recordedAsOwner)
	}
	for _, slug := range enterpriseTeams {
		team := org.Account{Kind: org.Team, Name: slug}
		d.Made = append(d.Made, Effect{Event: StaysThroughEnterprise, Address: c.Address, Holder: user, Team: team})
	}
}

// downgrade applies downgrade_on_destroy, which leaves an owner as a member.
func (e membershipEnd) downgrade(d *draft, user org.Account) {
	if !d.After.IsOwner(user.ID) {
		return
	}
	c := e.change
	keptAsOwner := e.successor != nil && e.successor.After.Owner
	if keptAsOwner && e.successor.After == c.After && !c.DeletesLast {
		return
	}
	if keptAsOwner {
		d.Conflicts = append(d.Conflicts, Effect{Event: Contested, Address: c.Address, Holder: user, Ownership: true})
	}
	stopOwning(d, c.Address, user, e.recordedAsOwner)
}

func stopOwning(d *draft, address string, user org.Account, recorded bool) {
	d.After.RemoveOwner(user.ID)
	d.Made = append(d.Made, Effect{Event: StopsOwning, Address: address, Holder: user, Recorded: recorded})
}

func setMembership(d *draft, c membershipChange, recordedAsOwner bool) {
	wanted := c.After
	if wanted.User.Unknown || wanted.RoleIsUnknown {
		doubtMembership(d, c)
		return
	}
	user := d.ensureAccount(d.After, userNamed(wanted.User.Name))
	isOwner := d.After.IsOwner(user.ID)
	effect := Effect{Event: BecomesOwner, Address: c.Address, Holder: user, Ownership: wanted.Owner}
	switch {
	case c.Writes && !d.After.IsMember(user.ID):
		effect.Event = Invited
		invite(d, c.Instance, effect)
	case wanted.Owner && isOwner && !recordedAsOwner:
		d.Adopted = append(d.Adopted, effect)
	case c.Writes && wanted.Owner && !isOwner:
		d.After.AddOwner(user)
		d.Made = append(d.Made, effect)
	case c.Writes && !wanted.Owner && isOwner:
		stopOwning(d, c.Address, user, recordedAsOwner)
	}
}

func doubtMembership(d *draft, c membershipChange) {
	wanted := c.After
	doubt := Doubt{Effect: Effect{Event: Invited, Address: c.Address}, Obstacle: c.Obstacle}
	if wanted.Owner || wanted.RoleIsUnknown {
		doubt.Event = BecomesOwner
		doubt.Ownership = true
	}
	if wanted.User.Unknown {
		doubt.Unknown = append(doubt.Unknown, "user")
	} else {
		doubt.Holder = d.ensureAccount(d.After, userNamed(wanted.User.Name))
	}
	if wanted.RoleIsUnknown {
		doubt.Unknown = append(doubt.Unknown, "role")
	}
	d.skip(c.Instance, "its user or role is unknown until apply")
	d.Doubts = append(d.Doubts, doubt)
}

const hiddenBaseReason = "it invites somebody, and the credentials cannot see the base permission that every member " +
	"gets. Use an owner's token, or give them read access to the organization's Administration"

// invite makes the holder of an effect a member, as they are once they accept.
func invite(d *draft, resource terraform.Instance, invitation Effect) {
	user := invitation.Holder
	if d.baseIsHidden && !invitation.Ownership {
		// Unless assumeHiddenBase has set a base permission, no comparison shows what the invitee gets by it.
		if d.Before.Base() == "" {
			invitation.Access = accessOf(d.declaredBase)
		}
		d.skip(resource, hiddenBaseReason)
	}
	if address, leaves := d.leavers[user.ID]; leaves {
		delete(d.leavers, user.ID)
		d.Conflicts = append(d.Conflicts, Effect{Event: Contested, Address: address, Holder: user})
	}
	if !d.After.IsMember(user.ID) {
		d.Invited = append(d.Invited, user)
		d.After.AddToOrganization(user)
	}
	if invitation.Ownership {
		d.After.AddOwner(user)
	}
	d.Made = append(d.Made, invitation)
}
