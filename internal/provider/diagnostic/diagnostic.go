// Package diagnostic words the errors and warnings that several resources share.
package diagnostic

import (
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// Summaries that several resources use.
const (
	// ReadFailed is the summary of any failed read.
	ReadFailed = "Cannot read the organization"
	// RoleLost is the summary of the warning that names a deleted role's holders.
	RoleLost = "Role will be taken from its holders"
)

// Failed reports whether err is set, and if so adds it as an error.
// Each piece of advice is a further paragraph, on what has changed or what to do.
func Failed(diags *diag.Diagnostics, summary string, err error, advice ...string) bool {
	if err == nil {
		return false
	}
	diags.AddError(summary, Paragraphs(Sentence(err), Paragraphs(advice...)))
	return true
}

// FailedAt reports whether err is set, and if so adds it as an error on one attribute.
func FailedAt(diags *diag.Diagnostics, at path.Path, summary string, err error) bool {
	if err == nil {
		return false
	}
	diags.AddAttributeError(at, summary, Sentence(err))
	return true
}

// Report adds a warning or an error to an attribute.
func Report(diags *diag.Diagnostics, warning bool, at path.Path, summary, detail string) {
	if warning {
		diags.AddAttributeWarning(at, summary, detail)
	} else {
		diags.AddAttributeError(at, summary, detail)
	}
}

// Sentence gives an error a capital and a full stop.
func Sentence(err error) string {
	text := err.Error()
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	if first := text[0]; 'a' <= first && first <= 'z' {
		return string(first-'a'+'A') + text[1:]
	}
	return text
}

// Paragraphs joins the parts of a diagnostic's detail, and leaves out those that are empty.
func Paragraphs(texts ...string) string { return joinNonEmpty(texts, "\n\n") }

// Sentences joins the parts of one paragraph, and leaves out those that are empty.
func Sentences(texts ...string) string { return joinNonEmpty(texts, " ") }

func joinNonEmpty(texts []string, separator string) string {
	return strings.Join(group.Where(texts, func(text string) bool { return text != "" }), separator)
}

// NameAll lists teams and users for a message.
func NameAll(accounts []org.Account) string {
	return strings.Join(group.Map(accounts, org.Account.String), ", ")
}

// WarnOfFallback says that the embedded catalog stood in for the organization's permission lists, if err is set.
func WarnOfFallback(err error, diags *diag.Diagnostics) {
	if err == nil {
		return
	}
	diags.AddWarning("Checked against the embedded catalog",
		"The organization's permission lists could not be read, so the provider's catalog stands in. "+
			"A name that it lacks is left for GitHub to judge.\n\n"+Sentence(err))
}

// ReportAssignedRole words a conflict between a role's resource and an assignment. Either can be the one to find it.
func ReportAssignedRole(conflict claims.Conflict, role rbac.Role, diags *diag.Diagnostics) {
	if conflict == claims.AssignedAndDestroyed {
		diags.AddError("Role destroyed while still assigned", fmt.Sprintf(
			"This plan deletes role %q (id %d), and an assignment still names it. "+
				"Remove or change the assignment too. To keep the role and only stop managing it:\n\n%s",
			role.Name, role.ID, RemovedBlock(typename.OrganizationRole)))
	}
	if conflict == claims.Unordered {
		diags.AddError("Assignment does not depend on its role", fmt.Sprintf(
			"This plan gives the name %q to another role than has it now, and changes an assignment that spells "+
				"the name out, so Terraform could apply them in either order. Write role = %s.<label>.name there.",
			role.Name, typename.OrganizationRole))
	}
}
