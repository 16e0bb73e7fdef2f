package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

var guardrailsBlock = schema.SingleNestedBlock{
	MarkdownDescription: "Limits on effective access. A plan that adds access against one fails; a violation that already exists is a warning.",
	Attributes: map[string]schema.Attribute{
		"max_base_role": schema.StringAttribute{
			Optional: true,
			Validators: []validator.String{textRule{string(access.InvalidBaseRole), func(text string) error {
				_, err := access.ParseBaseRole(text)
				return err
			}}},
			MarkdownDescription: "The highest base role that a role may have, or have when it is assigned.",
		},
		"forbidden_permissions": schema.SetAttribute{
			Optional: true, ElementType: types.StringType,
			MarkdownDescription: "Permissions that no role may give, whether it lists them or its base role includes them.",
		},
		"teams_only": schema.BoolAttribute{Optional: true, MarkdownDescription: "Refuses grants made directly to a user."},
		"exempt_roles": schema.SetAttribute{
			Optional: true, ElementType: types.StringType,
			MarkdownDescription: "Names of roles that the guardrails skip.",
		},
	},
}

// readGuardrails leaves out what is unknown. The apply plans every change again, with all values known.
func readGuardrails(ctx context.Context, block types.Object, diags *diag.Diagnostics) access.Guardrails {
	var m struct {
		MaxBaseRole types.String `tfsdk:"max_base_role"`
		Forbidden   types.Set    `tfsdk:"forbidden_permissions"`
		TeamsOnly   types.Bool   `tfsdk:"teams_only"`
		Exempt      types.Set    `tfsdk:"exempt_roles"`
	}
	diags.Append(block.As(ctx, &m, settingsIn)...)
	exempt, whole := stringsIn(m.Exempt)
	if !whole {
		return access.Guardrails{}
	}
	forbidden, _ := stringsIn(m.Forbidden)
	return access.Guardrails{MaxBase: access.BaseRole(m.MaxBaseRole.ValueString()), Forbidden: forbidden, TeamsOnly: m.TeamsOnly.ValueBool(), Exempt: exempt}
}

const misspeltGuardrail = "Unknown permission in a guardrail"

func validateGuardrails(g access.Guardrails, diags *diag.Diagnostics) {
	for _, name := range g.Forbidden {
		if v, broken := access.Builtin().CheckName(access.Organization, name); broken {
			report(diags, v.Warning, path.Root("guardrails").AtName("forbidden_permissions"), misspeltGuardrail, v.Detail)
		}
	}
}

// guardCatalog returns the catalog to judge by. While a forbidden permission
// does not exist, nothing may add access: the guardrail would stop nothing.
func (r *run) guardCatalog(ctx context.Context, adding bool, diags *diag.Diagnostics) access.Catalog {
	unknown := access.Builtin().Lacks(r.guardrails.Forbidden)
	if !adding || len(unknown) == 0 || r.org == nil {
		return access.Builtin()
	}
	live, err := r.org.Catalog(ctx, access.Scopes...)
	warnOfFallback(err, diags)
	catalog := access.Builtin().WithNewer(live)
	for _, name := range unknown {
		if v, broken := live.CheckName(access.Organization, name); broken && !v.Warning {
			diags.AddError(misspeltGuardrail, "Correct forbidden_permissions in the provider's guardrails. "+v.Detail)
		}
	}
	return catalog
}

// guardRole judges a role's definition against the one it had.
func (r *run) guardRole(ctx context.Context, before, after access.Role, diags *diag.Diagnostics) {
	if !r.guardrails.Any() {
		return
	}
	widens := !access.Builtin().Allows(after).Beyond(access.Builtin().Allows(before)).Empty()
	catalog := r.guardCatalog(ctx, widens, diags)
	for _, b := range r.guardrails.JudgeAccess(after.Name, catalog.Allows(before), catalog.Allows(after)) {
		at := "permissions"
		if b.Guardrail == access.MaxBaseRole {
			at = "base_role"
		}
		reportBreach(b, path.Root(at), diags)
	}
}

// guardGrant judges giving a role to a holder, who may not exist yet.
// held says that the resource's state already shows the holder with this access.
func (r *run) guardGrant(ctx context.Context, role roleRef, holder github.Account, held bool, at path.Path, diags *diag.Diagnostics) {
	if !r.guardrails.Any() {
		return
	}
	if !held && role.ID != 0 && holder.ID != 0 && r.org != nil {
		var err error
		if held, err = r.org.GrantedBefore(ctx, holder.GrantOf(role.ID)); failed(diags, readFailed, err) {
			return
		}
	}
	breaches := r.guardrails.JudgeAccess(role.Name, access.Access{}, r.guardCatalog(ctx, !held, diags).Allows(role.Role))
	if holder.Kind == github.User {
		breaches = append(breaches, r.guardrails.JudgeUserGrant(role.Name, holder.Name)...)
	}
	for _, b := range breaches {
		b.Existing = held
		reportBreach(b, at, diags)
	}
}

func reportBreach(b access.Breach, at path.Path, diags *diag.Diagnostics) {
	if b.Existing {
		diags.AddAttributeWarning(at, "Existing guardrail violation",
			fmt.Sprintf("Guardrail %s: %s. This access exists already, so the plan may go ahead.", b.Guardrail, b.Detail))
		return
	}
	diags.AddAttributeError(at, "Guardrail violation",
		fmt.Sprintf("Guardrail %s: %s. Give less access, or add the role to exempt_roles in the provider's guardrails.", b.Guardrail, b.Detail))
}
