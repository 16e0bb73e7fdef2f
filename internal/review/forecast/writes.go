package forecast

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
)

// write fills the places of one kind that the resources write, after all their removals.
func (l *ledger) write(kind org.TargetKind) {
	var sent, misspelt, doubted []want
	for _, c := range l.active {
		for _, w := range c.wants {
			if !c.Writes || w.Target.Kind != kind {
				continue
			}
			l.invite(w)
			l.doubtWhatWasThere(w)
			switch {
			case w.doubt != nil:
				doubted = append(doubted, w)
			case l.removesMisspelt(w):
				misspelt = append(misspelt, w)
			case l.takesEffect(w):
				sent = append(sent, w)
			}
		}
	}
	for _, w := range misspelt {
		l.vacate(w.by, w.Place)
	}
	// Of the resources that write one place, any can come last.
	isWritten := map[org.Place]bool{}
	for _, w := range sent {
		if !isWritten[w.Place] || l.isRiskier(w, l.After.RoleAt(w.Place)) {
			isWritten[w.Place] = true
			l.leaveParent(w)
			l.set(w.by, w.Place, w.role)
		}
	}
	for _, w := range doubted {
		l.doubt(w)
	}
}

// removesMisspelt reports whether a list of collaborators takes a holder whom it has for a stranger. It then adds them,
// and removes them afterwards. An invitation that it does not recognize is withdrawn first, and so is sent again.
func (l *ledger) removesMisspelt(w want) bool {
	holder, _ := l.Before.Account(w.Holder)
	isRecognized := func(other want) bool { return other.by == w.by && !isMisspelt(other.spelling, holder) }
	isListed := l.After.RoleAt(w.Place) != "" && (l.Offline || l.Live.RoleAt(w.Place) != "")
	return w.isInListOfCollaborators() && isListed && !slices.ContainsFunc(l.wanted[w.Place], isRecognized)
}

func (w want) isInListOfCollaborators() bool {
	return w.Target.Kind == org.OnOneRepository && len(w.by.owns) > 0
}

// takesEffect reports whether the apply of a written resource sends one of its grants to GitHub, and GitHub takes it.
func (l *ledger) takesEffect(w want) bool {
	isUpdate := actionOf(w.by) == Update
	if w.Target.Kind != org.OnRole {
		return !isUpdate || !w.isInListOfCollaborators() || !l.hasExpired(w)
	}
	_, isDeleted := l.deletedRoles[w.Target.ID]
	hasLeft := w.Holder.Kind == org.User && l.Before.IsMember(w.Holder.ID) && !l.After.IsMember(w.Holder.ID)
	// An update of this provider writes only the grants that are new to it.
	isSkipped := isUpdate && !w.by.Official() && w.by.has(w.Place)
	return !isDeleted && !hasLeft && !isSkipped
}

// hasExpired reports whether a user has only an expired invitation with the wanted role. An update of
// github_repository_collaborators takes any listed invitation for the grant, and sends no other.
func (l *ledger) hasExpired(w want) bool {
	// GitHub deletes the invitations with their repository, so a replaced one has none.
	invitation, _ := l.After.InvitationOn(w.Target.ID, w.spelling)
	isSame := invitation.Login == w.spelling && string(rbac.BaseRoleFromAPI(invitation.Role)) == w.role
	return w.Holder.Kind == org.User && invitation.Expired && isSame
}

// isRiskier reports whether a wanted role is of more risk than another in its place, or else allows more.
func (l *ledger) isRiskier(w want, other string) bool {
	x, y := l.After.Extent(w.Place, w.role), l.After.Extent(w.Place, other)
	risk := func(access rbac.Access) rbac.Risk { return rbac.HighestRisk(rbac.Itemize(rbac.Repository, access)) }
	return cmp.Or(cmp.Compare(risk(x), risk(y)), cmp.Compare(len(x.Permissions), len(y.Permissions))) > 0
}

// leaveParent takes a team that moves out from below the parent that it has, whether or not its state knows that one.
func (l *ledger) leaveParent(w want) {
	left := org.Place{Target: org.Target{Kind: org.OnTeam, ID: l.After.Parent(w.Holder.ID)}, Holder: w.Holder}
	moves := w.Target.Kind == org.OnTeam && w.Holder.Kind == org.Team && left.Target != w.Target
	if moves && left.Target.ID != 0 {
		l.vacate(w.by, left)
	}
}

// invite makes an outsider who is added to a team a member, as GitHub does once they accept.
func (l *ledger) invite(w want) {
	membership := membershipOf(w.Holder)
	isSeat := w.Target.Kind == org.OnTeam && w.Holder.Kind == org.User
	if !isSeat || l.After.RoleAt(membership) != "" || (w.doubt != nil && slices.Contains(w.doubt.Unknown, Creator)) {
		return
	}
	invitation := want{by: w.by, Place: membership, role: string(org.Member)}
	switch {
	case w.Holder.ID == 0 || (w.doubt != nil && w.doubt.Worst == AFailure):
		invitation.doubt = doubtOf(w.by, NoMore, w.doubt.Unknown...).because(w.doubt.Obstacle)
		l.doubt(invitation)
	case l.Offline:
		invitation.doubt = l.Unseen(w.by.Instance, "membership", withoutGitHub, NoMore)
		l.doubt(invitation)
		user, _ := l.After.Account(w.Holder)
		l.Before.AddToOrganization(user)
		l.After.AddToOrganization(user)
	default:
		if remover := l.changedBy[membership]; remover != nil {
			l.contest(remover.Instance, membership)
		}
		l.set(w.by, membership, string(org.Member))
	}
}

// doubtWhatWasThere records what a write may do to a place whose role the review cannot see.
func (l *ledger) doubtWhatWasThere(w want) {
	if w.Holder.Kind == org.Everyone && l.Before.Base() == "" && w.role != string(rbac.Admin) {
		l.Doubts = append(l.Doubts, *l.Unseen(w.by.Instance, "losses", HiddenBase, AnyLoss))
	}
	if w.doubt != nil || !l.restsOnState(w.Place) {
		return
	}
	// A state may be out of date, and the write then gives the whole role. One that rises has an edit for that.
	if l.After.Extent(w.Place, w.role).Beyond(l.Before.Extent(w.Place, l.Before.RoleAt(w.Place))).Empty() {
		w.doubt = l.Unseen(w.by.Instance, "grant", HiddenRepositories, NoMore)
		l.doubt(w)
	}
}

// restsOnState reports whether a review that reads GitHub has only a state's word for what is in a place.
func (l *ledger) restsOnState(place org.Place) bool {
	return !l.Offline && l.hidesGrantsOn(record.ListOf(place))
}

// worstRoles holds the most that an unknown role can be, where that has a name.
var worstRoles = map[org.TargetKind]string{
	org.OnWhole:         org.Owner,
	org.OnTeam:          string(org.Maintainer),
	org.OnOneRepository: string(rbac.Admin),
	org.OnProtection:    "exempt",
}

// doubt records a grant of which some part is unknown.
func (l *ledger) doubt(w want) {
	if l.isOpenWay(w.Target, w.by.Before) {
		return
	}
	edit := Edit{Outcome: Possible, Instance: w.by.Instance, Target: w.Target, Doubt: w.doubt}
	edit.After = cmp.Or(w.role, worstRoles[w.Target.Kind])
	holder, isNamed := l.After.Account(w.Holder)
	edit.Holder = cmp.Or(holder, org.Account{Kind: w.Holder.Kind})
	hasTarget := w.Target.ID != 0 || w.Target.Kind == org.OnWhole
	if isNamed && hasTarget && !l.restsOnState(w.Place) {
		// Whatever their role turns out to be, they get the least one.
		if w.role == "" && w.Target.Kind <= org.OnTeam && l.After.RoleAt(w.Place) == "" {
			l.set(w.by, w.Place, string(org.Member))
		}
		edit.Before = l.After.RoleAt(w.Place)
	}
	if (!hasTarget && w.Target.Kind == org.OnRole) || (w.role == "" && w.Target.Kind == org.OnOneRepository) {
		w.doubt.Worst = AnyAccess
	}
	l.Edits = append(l.Edits, edit)
}
