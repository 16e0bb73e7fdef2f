package provider

import (
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/github"
)

const readFailed = "Cannot read the organization"

// failed reports err, if there is one, followed by sentences on what has changed and what to do.
func failed(diags *diag.Diagnostics, summary string, err error, then ...string) bool {
	if err != nil {
		diags.AddError(summary, strings.Join(append([]string{sentence(err)}, then...), "\n\n"))
	}
	return err != nil
}

// failedAt is failed for an error that belongs to one attribute.
func failedAt(diags *diag.Diagnostics, at path.Path, summary string, err error) bool {
	if err != nil {
		diags.AddAttributeError(at, summary, sentence(err))
	}
	return err != nil
}

func report(diags *diag.Diagnostics, warning bool, at path.Path, summary, detail string) {
	if warning {
		diags.AddAttributeWarning(at, summary, detail)
	} else {
		diags.AddAttributeError(at, summary, detail)
	}
}

func sentence(err error) string {
	text := err.Error()
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	if first := text[0]; 'a' <= first && first <= 'z' {
		return string(first-'a'+'A') + text[1:]
	}
	return text
}

func nameAll(accounts []github.Account) string {
	names := make([]string, len(accounts))
	for i, a := range accounts {
		names[i] = a.String()
	}
	return strings.Join(names, ", ")
}

// importBlock is indented, which keeps Terraform from wrapping it.
func importBlock(resourceType string, id int64) string {
	return fmt.Sprintf("  import {\n    to = %s.<label>\n    id = \"%d\"\n  }", resourceType, id)
}
