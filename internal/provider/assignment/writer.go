package assignment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/guard"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

const (
	grantFailed  = "Cannot give the role"
	revokeFailed = "Cannot revoke the role"
)

// change is the create, update or destroy of one resource. A destroy has no plan.
type change struct {
	creating bool
	// prior is the state. A create has one only if it replaces a resource, whose destroy handed it over.
	prior   contents
	private private.State
	plan    contents
	// stopsGoverning holds the grants in state that the resource stops governing and does not revoke.
	stopsGoverning []org.Grant
}

// outcome is what a writer made of a change.
type outcome struct {
	change
	// organization, role and holders are the plan's, with what it left unknown filled in. An id is zero if none was found.
	organization connection.OrgRef
	role         rbac.Role
	holders      []org.Account
	// granted holds the holders that have the role now, and added those of them that this change gave it to, or may have.
	granted, added []org.Account
	// invited holds the users whose grants wait for their invitations, which is no failure.
	invited []org.Account
	// absent holds the other holders that are not in the organization.
	absent []absentHolder
	// stopped is set when the grants did not reach the end of the list.
	stopped bool
	// notRevoked holds the grants of the prior state that still exist and are still the resource's.
	notRevoked []org.Grant
}

// wanted returns the grants that the change asks for, as far as their ids are known.
func (o outcome) wanted() []org.Grant { return org.GrantsTo(o.role.ID, o.holders) }

// writer applies one change: first its grants, then the revocations that need not wait.
type writer struct {
	*baseResource
	outcome
	diags *diag.Diagnostics
	// had holds the grants in the prior state.
	had map[org.Grant]bool

	// roleErr, grantErr and revokeErr are reported at the end, when it is known who keeps the role.
	roleErr, grantErr, revokeErr error
	// revoked and heldBack divide the grants that the plan gives up. A failed request leaves one in neither.
	revoked, heldBack []org.Grant
}

// write applies a change, and reports in diags all that it could not do.
func (r *baseResource) write(ctx context.Context, c change, diags *diag.Diagnostics) outcome {
	w := &writer{baseResource: r, outcome: outcome{change: c}, diags: diags, had: org.GrantSet(c.prior.grants())}
	w.stopped = true
	w.notRevoked = c.prior.grants()
	w.role.ID = c.plan.RoleID.ValueInt64()
	w.holders = c.plan.holders.withRole()
	if !w.checkOrganization(ctx) {
		return w.outcome
	}
	w.findRole(ctx)
	recipients := w.findRecipients(ctx)

	// One resource writes at a time, so that each sees what the others did to a grant that they share.
	done, err := w.Live.BeginChange(ctx)
	if diagnostic.Failed(diags, "Interrupted", err, "This resource changed nothing.") {
		return w.outcome
	}
	defer done()
	if w.roleErr == nil && !diags.HasError() {
		w.grantAll(ctx, recipients)
	}
	w.revokeDropped(ctx)
	w.tellOthers()
	w.report(ctx)
	return w.outcome
}

// checkOrganization keeps the organization's name as planned, because under -refresh=false it may have been renamed.
func (w *writer) checkOrganization(ctx context.Context) (ok bool) {
	current, ok := w.CheckOrganization(ctx, rbac.Organization, w.plan.OrgRef, w.diags)
	w.organization = w.plan.OrgRef
	if !tfvalue.Known(w.plan.OrganizationID) {
		w.organization = current
	}
	if !ok || w.diags.HasError() {
		w.Shared.Protect(w.wanted())
		return false
	}
	return true
}

// findRole finds the role that the plan pinned, or else the one that has its name now.
func (w *writer) findRole(ctx context.Context) {
	role, err := w.roleToWrite(ctx, w.plan.assignmentFields)
	if err != nil {
		w.roleErr = err
		w.role.Name = w.plan.Role.ValueString()
		return
	}
	w.role = role
}

func (d *Deps) roleToWrite(ctx context.Context, fields assignmentFields) (rbac.Role, error) {
	if !tfvalue.Known(fields.RoleID) {
		return d.Live.RoleToAssign(ctx, fields.Role.ValueString())
	}
	role, found, err := d.Live.Role(ctx, rbac.Organization, fields.RoleID.ValueInt64(), time.Time{})
	if err == nil && !found {
		return role, fmt.Errorf("role %s (id %d) no longer exists. Plan again", fields.Role, fields.RoleID.ValueInt64())
	}
	return role, err
}

// findRecipients looks up each holder whose id the plan left unknown, and judges each grant that the plan could not.
func (w *writer) findRecipients(ctx context.Context) (recipients []github.Recipient) {
	// The apply's plan of a replacement skips the guardrails, for the reason that pinsOf gives.
	roleWasJudged := tfvalue.Known(w.plan.RoleID) && w.private.Successor == nil
	for i, holder := range w.holders {
		wasJudged := roleWasJudged && holder.ID != 0
		if holder.ID == 0 {
			account, found, err := w.Live.LookUp(ctx, holder.Kind, holder.Name)
			if err == nil && !found && holder.Kind == org.User {
				account, found, err = w.Live.Invitee(ctx, holder.Name)
			}
			if diagnostic.Failed(w.diags, grantFailed, err) {
				return nil
			}
			if !found {
				w.noteAbsent(ctx, holder)
				continue
			}
			holder.ID = account.ID
			w.holders[i] = holder
		}
		if !wasJudged && w.roleErr == nil {
			w.guard(ctx, holder)
		}
		isNew := w.prior.holders.named(holder).ID != holder.ID
		recipients = append(recipients, github.Recipient{Account: holder, NewName: isNew})
	}
	return recipients
}

func (w *writer) noteAbsent(ctx context.Context, holder org.Account) {
	w.absent = append(w.absent, w.explainAbsence(ctx, holder))
}

// guard holds one grant to the guardrails.
func (w *writer) guard(ctx context.Context, holder org.Account) {
	priorRole := w.prior.RoleID.ValueInt64()
	replacedRole := w.Roles.Deleted(rbac.Organization, w.role.Name).Role.ID
	roleContinues := w.role.ID == priorRole || replacedRole == priorRole
	w.Guard.Grant(ctx, guard.Grant{
		Role:   w.role,
		Holder: holder,
		Held:   roleContinues && w.had[holder.GrantOf(priorRole)],
		At:     w.holderPath(holder.Kind),
	}, w.diags)
}

// grantAll gives the role to each recipient that lacks it.
// It goes past an invitee or an absent holder, and stops at a failed request.
func (w *writer) grantAll(ctx context.Context, recipients []github.Recipient) {
	for _, recipient := range recipients {
		exists, err := w.grantExists(ctx, recipient.GrantOf(w.role.ID))
		if err != nil {
			w.grantErr = err
			return
		}
		if exists {
			w.granted = append(w.granted, recipient.Account)
			continue
		}
		err = w.Live.Grant(ctx, w.role, recipient)
		// A plan that has no new user promises that nobody is pending. Only a repair can meet an invitee then.
		if errors.Is(err, github.ErrInvited) && w.plan.StrayGrants.IsUnknown() {
			w.invited = append(w.invited, recipient.Account)
			continue
		}
		if err == nil || api.Uncertain(err) {
			w.granted = append(w.granted, recipient.Account)
			w.added = append(w.added, recipient.Account)
		} else if github.HolderGone(err) {
			w.noteAbsent(ctx, recipient.Account)
			continue
		}
		if err != nil {
			w.grantErr = err
			return
		}
	}
	w.stopped = false
}

// grantExists reports whether a wanted grant needs no write.
func (w *writer) grantExists(ctx context.Context, grant org.Grant) (bool, error) {
	// An update shows no write for a grant in state. If somebody has removed it by hand since the plan,
	// the next plan shows that. Only another resource's revocation is repaired.
	if !w.creating && w.had[grant] && !w.Live.RevokedHere(grant) {
		return true, nil
	}
	// For one grant, writing it again costs less than reading the role's holders.
	if !w.isExclusive() {
		return false, nil
	}
	_, exists, err := w.Live.Granted(ctx, grant, time.Time{})
	return exists, err
}

// revokeDropped revokes those of the grants that the plan gives up which claims.Revocations does not hold back.
func (w *writer) revokeDropped(ctx context.Context) {
	dropped := org.GrantsWithout(w.notRevoked, slices.Concat(w.wanted(), w.stopsGoverning))
	revocations := claims.Revocations{Dropped: dropped, Granted: w.granted, Failed: w.stopped}
	for _, holder := range w.absent {
		revocations.Absences = append(revocations.Absences, holder.absence)
	}
	if len(w.invited) > 0 {
		revocations.Absences = append(revocations.Absences, claims.Invited)
	}
	// When the role changes, the configuration may now list somebody who got the old role by hand.
	listed := w.plan.holders
	unlisted := slices.DeleteFunc(w.prior.holders.withRole(), func(holder org.Account) bool {
		return listed.named(holder).hasRole
	})
	unlistedGrants := org.GrantsAmong(dropped, org.GrantsTo(w.prior.RoleID.ValueInt64(), unlisted))
	revocations.AddedByHand = org.GrantsAmong(unlistedGrants, w.private.AddedByHand)

	var revoke, failed []org.Grant
	revoke, w.heldBack = revocations.Split()
	failed, w.revokeErr = w.release(ctx, revoke, w.private.Written)
	w.revoked = org.GrantsWithout(revoke, failed)
	w.notRevoked = org.GrantsWithout(w.notRevoked, w.revoked)
}

// complete reports whether every listed holder has the role, or is only waited for.
func (o outcome) complete() bool { return !o.stopped && len(o.absent) == 0 }

// held returns the grants that the new state answers for.
//
// A create that is not complete will be destroyed by its retry or by the user. Its state leaves out the grants
// that it found and did not make, so that they are not revoked then.
func (o outcome) held() []org.Grant {
	if o.creating && !o.complete() {
		return slices.Concat(o.notRevoked, org.GrantsTo(o.role.ID, o.added))
	}
	return slices.Concat(o.notRevoked, org.GrantsTo(o.role.ID, o.granted))
}

// tellOthers notes which of the wanted grants the new state holds, before the next resource may write.
func (w *writer) tellOthers() {
	held := w.held()
	w.Shared.Record(w.private.Key, org.GrantsAmong(w.wanted(), held))
	w.Shared.Protect(org.GrantsWithout(w.wanted(), held))
}

// privateAfter returns the private state that follows a change.
func (d *Deps) privateAfter(o outcome, failed bool) private.State {
	state := o.private.AfterWrite(d.Live.Now())
	stillDropped := org.GrantsWithout(o.notRevoked, o.wanted())
	state.AddedByHand = org.GrantsAmong(o.private.AddedByHand, stillDropped)

	// What the last refresh saw holds until the next one, for each name that state still has with the same id.
	// After a failure that may be any name, because state can keep its earlier arguments.
	sameRole := o.role.ID == o.prior.RoleID.ValueInt64()
	state.ReusedRoleName = o.private.ReusedRoleName && (failed || sameRole)
	if failed && !sameRole && o.prior.tracksRole(o.plan.Role.ValueString()) {
		state.FollowedRole = o.role.ID
	} else if failed {
		state.FollowedRole = o.private.FollowedRole
	}
	written := listOf(o.holders...)
	followedBefore := listOf(o.private.FollowedTeams...)
	for _, prior := range o.prior.holders.ofKind(org.Team).sorted() {
		team := written.named(prior.Account)
		if slices.Contains(o.private.ReusedTeamNames, prior.Name) && (failed || team.ID == prior.ID) {
			state.ReusedTeamNames = append(state.ReusedTeamNames, prior.Name)
		}
		followed := cmp.Or(team, followedBefore.named(prior.Account))
		if failed && followed.ID != 0 && followed.ID != prior.ID {
			state.FollowedTeams = append(state.FollowedTeams, followed.Account)
		}
	}
	return state
}
