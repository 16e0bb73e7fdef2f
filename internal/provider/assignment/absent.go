package assignment

import (
	"context"
	"fmt"
	"time"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/diagnostic"
)

// absentHolder is a team or user that the configuration names and that cannot be given a role.
type absentHolder struct {
	org.Account
	absence claims.Absence
	// cause says what is wrong and what to do about it, in sentences.
	cause string
}

// explainAbsence finds out why a holder is not in the organization.
// A request that fails here only makes the explanation less exact.
func (w *writer) explainAbsence(ctx context.Context, holder org.Account) absentHolder {
	absent := absentHolder{Account: holder, absence: claims.Nobody}
	where := fmt.Sprintf("%q in %s", holder.Name, w.holderPath(holder.Kind))

	if _, nameIsTaken, _ := w.Live.LookUp(ctx, holder.Kind, holder.Name); nameIsTaken {
		absent.cause = fmt.Sprintf("The %s that the plan showed was deleted, and another has its name now. "+
			"Plan and apply again to give the role to the new one.", holder.Kind)
		return absent
	}
	if inState := w.prior.holders.named(holder); inState.onceHadRole() {
		if _, exists, err := w.Live.AccountByID(ctx, holder.Kind, inState.ID); err == nil && !exists {
			absent.absence = claims.Left
			absent.cause = fmt.Sprintf("%s Take %s out of the configuration.", w.describeLeaver(holder), where)
			return absent
		}
	}
	absent.cause = fmt.Sprintf("%s The name may be misspelt, or a rename or an invitation may be missing, "+
		"or the holder may have been renamed or removed since the plan. "+
		"Correct %s, or take it out of the configuration.", w.Live.WhyMissing(ctx, holder.Kind, holder.Name), where)
	return absent
}

// describeInvitees says who is waited for.
func (d *Deps) describeInvitees(invitees []org.Account) string {
	return fmt.Sprintf("The invitation to %s is still open for %s. GitHub gives roles only to members, "+
		"so the first apply after an invitation is accepted makes the grant.", d.Live.Name(), diagnostic.NameAll(invitees))
}

// describeLeaver says that a holder in state is gone.
func (d *Deps) describeLeaver(holder org.Account) string {
	if holder.Kind == org.Team {
		return fmt.Sprintf("Organization %s has no team %q any more, and the grant went with it.",
			d.Live.Name(), holder.Name)
	}
	return fmt.Sprintf("User %q is not a member of %s any more. The grant ended when the user left the organization.",
		holder.Name, d.Live.Name())
}

// describeKept says who keeps a role that the plan showed them losing, and how to revoke it without waiting.
func (w *writer) describeKept(ctx context.Context) string {
	kept := w.heldBack
	// The same apply may have deleted the role or the team, and the grant with it.
	if existing, err := w.existing(ctx, kept, time.Time{}); err == nil {
		kept = existing
	}
	if len(kept) == 0 {
		return ""
	}
	how := "remove this resource from the configuration and apply"
	if w.isExclusive() {
		how = "apply this resource with only a role and holders that exist, or with an empty list"
	}
	return fmt.Sprintf("A revocation waits for the grant that replaces it, so these keep the role that they had, "+
		"and stay in state: %s. To revoke it now, %s.", diagnostic.NameAll(w.holdersOf(ctx, kept, w.prior.holders)), how)
}

// holdersOf names the holders of grants, as known lists them or else as GitHub does.
func (d *Deps) holdersOf(ctx context.Context, grants []org.Grant, known holderList) (holders []org.Account) {
	names := byKey(known.withRole())
	for _, ofHolder := range group.By(grants, org.Grant.Holder) {
		grant := ofHolder[0]
		holder, named := names[grant.Holder()]
		if !named && d.Live != nil {
			holder, named, _ = d.Live.Granted(ctx, grant, time.Time{})
		}
		if !named {
			holder = org.Account{Kind: grant.Kind, ID: grant.HolderID, Name: fmt.Sprintf("id %d", grant.HolderID)}
		}
		holders = append(holders, holder)
	}
	return holders
}
