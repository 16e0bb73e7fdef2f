package assignment

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/private"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// exclusiveResource is ghroles_exclusive_assignments.
type exclusiveResource struct{ baseResource }

var _ resource.ResourceWithValidateConfig = (*exclusiveResource)(nil)

func (r *exclusiveResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	attributes := map[string]schema.Attribute{}
	for kind, names := range map[org.HolderKind]string{org.Team: "Slugs", org.User: "Logins"} {
		attributes[kind.Plural()] = schema.SetAttribute{
			Optional:    true,
			ElementType: types.StringType,
			Validators: []validator.Set{
				setvalidator.NoNullValues(),
				setvalidator.ValueStringsAre(tfvalue.ValidHolder(kind)),
			},
			MarkdownDescription: fmt.Sprintf("%s of all the %s that hold the role directly, in any letter case. `[]` "+
				"means that none may hold it. If you leave the argument out, the resource does not manage "+
				"this kind of holder. Deleting the argument later revokes nothing.",
				names, kind.Plural()),
		}
		attributes[string(kind)+"_ids"] = schema.MapAttribute{
			Computed:    true,
			ElementType: types.Int64Type,
			MarkdownDescription: fmt.Sprintf("The numeric id of each name in `%s`. The provider follows a renamed "+
				"holder by this id.", kind.Plural()),
		}
		attributes["listed_"+string(kind)+"_ids"] = schema.SetAttribute{
			Computed:    true,
			ElementType: types.Int64Type,
			MarkdownDescription: fmt.Sprintf("The ids of the names in `%s`. A plan shows those that it knows even "+
				"if another name is unknown, and Terraform holds the apply to them.", kind.Plural()),
		}
	}
	attributes["pending_users"] = schema.SetAttribute{
		Computed:            true,
		ElementType:         types.StringType,
		MarkdownDescription: "The names in `users` whose grants wait for an invitation to the organization to be accepted.",
	}
	resp.Schema = schema.Schema{
		Version: 1,
		MarkdownDescription: "Manages the complete list of teams and users that hold one organization role directly. " +
			"If somebody is given the role outside Terraform, the next plan shows that it will be " +
			"revoked.",
		Attributes: withAssignmentFields("`role_id` as a string.", attributes),
	}
}

func (r *exclusiveResource) IdentitySchema(
	_ context.Context,
	_ resource.IdentitySchemaRequest,
	resp *resource.IdentitySchemaResponse,
) {
	resp.IdentitySchema.Attributes = map[string]identityschema.Attribute{"role_id": connection.RoleIdentityAttribute}
}

const listedTwice = "Holder listed twice"

func (r *exclusiveResource) ValidateConfig(
	ctx context.Context,
	req resource.ValidateConfigRequest,
	resp *resource.ValidateConfigResponse,
) {
	var config exclusiveModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	seen := holderList{}
	for _, kind := range org.HolderKinds {
		set, _ := config.attributes(kind)
		names, _ := tfvalue.StringsIn(*set)
		for _, name := range names {
			holder := org.Account{Kind: kind, Name: name}
			if other := seen.named(holder); other.hasRole {
				resp.Diagnostics.AddAttributeError(r.holderPath(kind), listedTwice, fmt.Sprintf(
					"%q and %q are the same %s; letter case does not count. Remove one.", other.Name, name, kind))
			}
			seen.add(holder)
		}
	}
}

// ImportState governs both kinds with nobody listed. The Read that follows finds the holders.
func (r *exclusiveResource) ImportState(
	ctx context.Context,
	req resource.ImportStateRequest,
	resp *resource.ImportStateResponse,
) {
	diags := &resp.Diagnostics
	role, organization, ok := r.ImportRole(ctx, rbac.Organization, connection.ImportedRole(ctx, req, diags), diags)
	if !ok {
		return
	}
	diags.Append(resp.State.Set(ctx, newExclusiveModel(role, organization))...)
	private.State{JustImported: true}.Save(ctx, resp.Private, diags)
}
