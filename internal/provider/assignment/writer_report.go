package assignment

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
)

// report adds an error for each thing that the writer could not do. Each says what has changed and what has not.
func (w *writer) report(ctx context.Context) {
	kept := w.describeKept(ctx)
	if w.roleErr != nil {
		detail := diagnostic.Paragraphs(diagnostic.Sentence(w.roleErr), w.describeRevoked(ctx), kept)
		w.diags.AddAttributeError(path.Root("role"), grantFailed, detail)
	}
	if w.grantErr != nil {
		progress := diagnostic.Sentences(w.describeAdded(), w.describeRevoked(ctx), "Apply again to finish.")
		diagnostic.Failed(w.diags, grantFailed, w.grantErr, progress)
	}
	diagnostic.Failed(w.diags, revokeFailed, w.revokeErr, w.describeFailedRevocation())

	if len(w.invited) > 0 {
		at := w.holderPath(org.User)
		waits := fmt.Sprintf("Role %q is pending. %s", w.role.Name, w.describeInvitees(w.invited))
		w.diags.AddAttributeWarning(at, "Waiting for an invitation", diagnostic.Paragraphs(waits, kept))
	}

	// rest says what became of the remainder of the change.
	rest := kept
	// A create may be half of a replacement, and cannot speak for the destroy before or after it.
	if kept == "" && !w.diags.HasError() && !w.creating {
		rest = "Every other change to this resource was made."
	}
	for _, holder := range w.absent {
		cause := fmt.Sprintf("Could not give role %q to %s. %s", w.role.Name, holder.Account, holder.cause)
		w.diags.AddAttributeError(w.holderPath(holder.Kind), grantFailed, diagnostic.Paragraphs(cause, rest))
	}
}

// describeAdded says which grants were made before one failed.
func (w *writer) describeAdded() string {
	added := w.added
	uncertain := ""
	if api.Uncertain(w.grantErr) && len(added) > 0 {
		last := len(added) - 1
		uncertain = fmt.Sprintf("The grant to %s may have been made all the same, so state records it.", added[last])
		added = added[:last]
	}
	if len(added) == 0 {
		return uncertain
	}
	certain := fmt.Sprintf("Before that, the role was given to %s, which state records.", diagnostic.NameAll(added))
	return diagnostic.Sentences(certain, uncertain)
}

// describeRevoked says what was revoked although the grants stopped.
func (w *writer) describeRevoked(ctx context.Context) string {
	// A create may be half of a replacement, whose destroy has revoked something.
	if len(w.revoked) == 0 && w.creating {
		return ""
	}
	if len(w.revoked) == 0 {
		return "Nothing was revoked."
	}
	return fmt.Sprintf("Only grants made by hand were revoked, those to %s.",
		diagnostic.NameAll(w.holdersOf(ctx, w.revoked, w.prior.holders)))
}

func (w *writer) describeFailedRevocation() string {
	switch {
	case !w.complete():
		return "State still holds the grants that were not revoked."
	case w.isExclusive():
		return "All new grants were made. State still holds those that were not revoked; apply again to finish."
	}
	return "The new grant was made and the earlier one still exists. State holds both; apply again to finish."
}
