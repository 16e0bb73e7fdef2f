package provider

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"terraform-provider-ghroles/internal/github"
)

// textRule validates a string once it is known.
type textRule struct {
	summary string
	check   func(string) error
}

func (r textRule) Description(context.Context) string         { return r.summary }
func (r textRule) MarkdownDescription(context.Context) string { return r.summary }

func (r textRule) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	if known(req.ConfigValue) {
		failedAt(&resp.Diagnostics, req.Path, r.summary, r.check(req.ConfigValue.ValueString()))
	}
}

var validDuration = textRule{"Invalid duration", func(text string) error {
	if d, err := time.ParseDuration(text); err != nil || d < 0 {
		return fmt.Errorf("%q is not a duration. Write a number with a unit, such as \"0s\", \"30s\" or \"5m\"", text)
	}
	return nil
}}

var validRoleName = textRule{"Invalid role name", func(name string) error {
	if name == "" || name != strings.TrimSpace(name) {
		return fmt.Errorf("%q is empty, or starts or ends with white space. Write the role's name alone", name)
	}
	return nil
}}

func validHolder(kind github.HolderKind) textRule {
	return textRule{"Invalid " + string(kind), kind.CheckName}
}
