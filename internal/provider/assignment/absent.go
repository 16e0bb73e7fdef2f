package assignment

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/typename"
)

// absentHolder is a team or user that the configuration names and that cannot be given a role.
type absentHolder struct {
	org.Account
	absence claims.Absence
	// cause says what is wrong and what to do about it, in sentences.
	cause string
}

// holderArgument returns the argument of a resource type that names holders of a kind.
func holderArgument(typeName string, kind org.HolderKind) string {
	if typeName == typename.ExclusiveAssignments {
		return kind.Plural()
	}
	return string(kind)
}

// explainAbsence finds out why a holder is not in the organization. prior is the resource's holders in state.
// A request that fails here only makes the explanation less exact.
func (d *Deps) explainAbsence(ctx context.Context, typeName string, holder org.Account, prior holderList) absentHolder {
	absent := absentHolder{Account: holder, absence: claims.Nobody}
	where := fmt.Sprintf("%q in %s", holder.Name, holderArgument(typeName, holder.Kind))

	if _, nameIsTaken, _ := d.Live.LookUp(ctx, holder.Kind, holder.Name); nameIsTaken {
		absent.cause = fmt.Sprintf("The %s that the plan showed was deleted, and another has its name now. "+
			"Plan and apply again to give the role to the new one.", holder.Kind)
		return absent
	}
	if inState := prior.named(holder); inState.onceHadRole() {
		if _, exists, err := d.Live.AccountByID(ctx, holder.Kind, inState.ID); err == nil && !exists {
			absent.absence = claims.Left
			absent.cause = fmt.Sprintf("%s Take %s out of the configuration.", d.describeLeaver(holder), where)
			return absent
		}
	}
	absent.cause = fmt.Sprintf("%s The name may be misspelt, or a rename or an invitation may be missing, "+
		"or the holder may have been renamed or removed since the plan. "+
		"Correct %s, or take it out of the configuration.", d.Live.WhyMissing(ctx, holder.Kind, holder.Name), where)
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
		return fmt.Sprintf(
			"Organization %s has no team %q any more, and the grant went with it.",
			d.Live.Name(),
			holder.Name,
		)
	}
	return fmt.Sprintf("User %q is not a member of %s any more. The grant ended when the user left the organization.",
		holder.Name, d.Live.Name())
}

// report adds the error for an absent holder. rest says what became of the remainder of the resource's change.
func (a absentHolder) report(typeName, role, rest string, diags *diag.Diagnostics) {
	detail := fmt.Sprintf("Could not give role %q to %s. %s\n\n%s", role, a.Account, a.cause, rest)
	diags.AddAttributeError(path.Root(holderArgument(typeName, a.Kind)), grantFailed, strings.TrimSpace(detail))
}

// describeKept says who keeps a role that the plan showed them losing, and how to revoke it without waiting.
func (d *Deps) describeKept(ctx context.Context, typeName string, prior contents, kept []org.Grant) string {
	// The same apply may have deleted the role or the team, and the grant with it.
	if existing, err := d.existing(ctx, kept, time.Time{}); err == nil {
		kept = existing
	}
	if len(kept) == 0 {
		return ""
	}
	how := "remove this resource from the configuration and apply"
	if typeName == typename.ExclusiveAssignments {
		how = "apply this resource with only a role and holders that exist, or with an empty list"
	}
	return fmt.Sprintf("A revocation waits for the grant that replaces it, so these keep the role that they had, "+
		"and stay in state: %s. To revoke it now, %s.", diagnostic.NameAll(d.holdersOf(ctx, kept, prior.holders)), how)
}

// holdersOf names the holders of grants, as known lists them or else as GitHub does.
func (d *Deps) holdersOf(ctx context.Context, grants []org.Grant, known holderList) (holders []org.Account) {
	names := byKey(known.withRole())
	seen := map[org.AccountKey]bool{}
	for _, grant := range grants {
		if seen[grant.Holder()] {
			continue
		}
		seen[grant.Holder()] = true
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
