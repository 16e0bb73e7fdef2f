package assignment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/rbac"
)

// holderRef is the team or user that an assignment names, under its present name. Its id is zero if there is none yet.
type holderRef struct {
	org.Account
	// departed is set for one that had the grant, and is no longer in the organization.
	departed bool
	// renamed is set when the name as written is no longer the holder's.
	renamed bool
	// recreated is set for a team that takes the place of a deleted one, which has the role in state.
	recreated bool
}

// holder finds the team or user that the configuration names. written has only a kind and a name.
func (p *planner) holder(ctx context.Context, written org.Account) holderRef {
	prior := p.prior.holders.named(written)
	if p.Live == nil {
		return asInState(written, prior)
	}
	// An open invitation takes one request, where following the id takes the list of members.
	if prior.pending {
		if invitee, _, _ := p.Live.Invitee(ctx, written.Name); invitee.ID == prior.ID {
			return p.invited(invitee)
		}
	}
	if prior.ID != 0 {
		if ref, ok := p.holderInState(ctx, written, prior); ok {
			return ref
		}
	}

	account, found, err := p.names().Account(ctx, written.Kind, written.Name)
	if found {
		return holderRef{Account: account}
	}
	if diagnostic.Failed(p.diags, diagnostic.ReadFailed, err) {
		return holderRef{Account: written}
	}
	return p.absentHolder(ctx, written, prior)
}

// asInState is for a name that cannot be followed on GitHub. It has the id in state if that holder has the role.
func asInState(written org.Account, prior listedHolder) holderRef {
	if prior.hasRole {
		written.ID = prior.ID
	}
	return holderRef{Account: written}
}

// holderInState follows a name that state has an id for. ok is false for a holder that has no grant in state
// and is not in the organization: its name is free to mean somebody new, and the caller looks it up.
func (p *planner) holderInState(ctx context.Context, written org.Account, prior listedHolder) (ref holderRef, ok bool) {
	current, owner, err := p.trace(ctx, prior.Account)
	if diagnostic.Failed(p.diags, diagnostic.ReadFailed, err) {
		return asInState(written, prior), true
	}

	tracked := trackedName{
		id:                prior.ID,
		exists:            current.ID != 0,
		owner:             owner.ID,
		seenChangingHands: slices.Contains(p.private.ReusedTeamNames, prior.Name),
	}
	switch tracked.meaning() {
	case unchanged, succeeded:
		return holderRef{Account: owner}, true
	case recreated:
		return holderRef{Account: owner, recreated: prior.hasRole}, true
	case renamed:
		p.warnOfRename(written, current, owner)
		return holderRef{Account: current, renamed: true}, true
	default:
		return asInState(written, prior), prior.hasRole
	}
}

// trace returns a holder in state under its present name, and whoever has the name that state has for it.
// Either is zero if there is none. No apply renames or replaces a user, so a login has no other owner to follow.
func (p *planner) trace(ctx context.Context, prior org.Account) (current, owner org.Account, err error) {
	// A refresh has read the role's holders already. Outside one, another provider may have just changed a team.
	if prior.Kind == org.User || p.Phase.Planning() {
		current, err = p.findAmongHolders(ctx, prior)
		if err != nil || rbac.SameName(current.Name, prior.Name) {
			return current, current, err
		}
		if prior.Kind == org.User {
			return current, org.Account{}, nil
		}
	}
	owner, _, err = p.names().Account(ctx, prior.Kind, prior.Name)
	if err != nil || owner.ID == prior.ID || current.ID != 0 {
		return cmp.Or(current, owner), owner, err
	}
	current, _, err = p.names().AccountByID(ctx, prior.Kind, prior.ID)
	return current, owner, err
}

// findAmongHolders finds a holder by id among those of the role in state, and else in the whole organization.
func (p *planner) findAmongHolders(ctx context.Context, prior org.Account) (org.Account, error) {
	account, hasRole, err := p.Live.Granted(ctx, prior.GrantOf(p.prior.RoleID.ValueInt64()), time.Time{})
	if err == nil && !hasRole {
		account, _, err = p.Live.AccountByID(ctx, prior.Kind, prior.ID)
	}
	return account, err
}

func (p *planner) warnOfRename(written, current, owner org.Account) {
	detail := fmt.Sprintf("The %s written %q is now called %q, and the grant stays with it (id %d). "+
		"Write the new name to end this warning.", current.Kind, written.Name, current.Name, current.ID)
	if owner.ID != 0 {
		detail += fmt.Sprintf(" If the role is meant for the team that is now called %q, "+
			"apply with -replace for this resource.", written.Name)
	}
	p.diags.AddAttributeWarning(p.holderPath(written.Kind), "Holder renamed", detail)
}

// absentHolder plans a name that stands for no team or member.
func (p *planner) absentHolder(ctx context.Context, written org.Account, prior listedHolder) holderRef {
	if written.Kind == org.User {
		invitee, invited, err := p.Live.Invitee(ctx, written.Name)
		if diagnostic.Failed(p.diags, diagnostic.ReadFailed, err) {
			return holderRef{Account: written}
		}
		if invited {
			return p.invited(invitee)
		}
	}
	ref := holderRef{Account: written, departed: prior.onceHadRole()}
	p.hasAbsentHolder = p.hasAbsentHolder || !ref.departed
	// The user may yet be invited, or may have been a member when the first plan showed this id.
	if written.Kind == org.User && !ref.departed {
		user, _, err := p.Live.AnyUser(ctx, written.Name)
		diagnostic.Failed(p.diags, diagnostic.ReadFailed, err)
		ref.ID = user.ID
	}
	p.reportMissingHolder(ctx, ref)
	return ref
}

// invited plans a user whose invitation is open.
func (p *planner) invited(invitee org.Account) holderRef {
	p.hasAbsentHolder = true
	if !p.Phase.Applying() {
		detail := p.describeInvitees([]org.Account{invitee})
		p.diags.AddAttributeWarning(p.holderPath(org.User), "User is not a member yet", detail)
	}
	return holderRef{Account: invitee}
}

// reportMissingHolder gives an error if the name cannot be right, and a warning if this run may create the holder.
func (p *planner) reportMissingHolder(ctx context.Context, ref holderRef) {
	at := p.holderPath(ref.Kind)
	why := p.Live.WhyMissing(ctx, ref.Kind, ref.Name)
	if _, isID := p.Live.AccountNumbered(ctx, ref.Kind, ref.Name); isID && !ref.departed {
		p.diags.AddAttributeError(at, idForName, why)
		return
	}
	// In an apply the write follows at once, and its error says more.
	if p.Phase.Applying() {
		return
	}
	switch {
	case ref.departed:
		p.diags.AddAttributeWarning(at, "Holder has left", p.describeLeaver(ref.Account)+
			" Take the name out of the configuration; until then, an apply does the rest and then fails.")
	case ref.Kind == org.Team:
		p.diags.AddAttributeWarning(at, "Team does not exist yet", why+" "+createdInThisRun)
	default:
		p.diags.AddAttributeWarning(at, "User is not a member yet", why+
			" The apply will fail unless the user has been invited by then. "+
			"If this run invites the user, refer to that resource so that Terraform keeps the order.")
	}
}
