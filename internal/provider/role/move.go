package role

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/provider/glue"
)

// roleSources are the types of integrations/github that can become a role of each kind.
var roleSources = map[access.Scope][]string{
	access.Organization: {"github_organization_role"},
	access.Repository:   {"github_organization_repository_role", "github_organization_custom_role"},
}

func (r *roleResource) MoveState(context.Context) []resource.StateMover {
	return glue.MovesFrom(roleSources[r.kind], func(ctx context.Context, _ string, source glue.OfficialState, resp *resource.MoveStateResponse) error {
		id, err := json.Number(source.ID).Int64()
		resp.Diagnostics.Append(resp.TargetState.Set(ctx, newResourceModel(access.Role{
			ID: id, Kind: r.kind, Name: source.Name, Description: source.Description,
			Base: access.BaseRoleFromAPI(source.BaseRole), Permissions: access.SortedSet(source.Permissions),
		}, glue.Ownership{}))...)
		return err
	})
}
