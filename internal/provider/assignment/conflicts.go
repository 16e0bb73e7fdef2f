package assignment

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// reportConflicts words the conflicts between two assignment resources. Either can be the one that finds them.
func reportConflicts(role rbac.Role, conflicts []claims.GrantConflict, diags *diag.Diagnostics) {
	for _, conflict := range conflicts {
		holder := conflict.Holder
		switch conflict.Kind {
		case claims.GivenTwice:
			diags.AddAttributeError(path.Root(string(holder.Kind)), "Two resources for one grant", fmt.Sprintf(
				"Another resource in this configuration also gives role %q to %s. Remove one; the grant stays.",
				role.Name, holder))
		case claims.OwnedTwice:
			diags.AddAttributeError(path.Root("role"), "Two exclusive resources for one role", fmt.Sprintf(
				"Another %s in this configuration also owns the holders of role %q. Merge them into one.",
				typename.ExclusiveAssignments, role.Name))
		case claims.NotListed:
			diags.AddError("Exclusive and additive assignments conflict", fmt.Sprintf(
				"A %s gives role %q to %s, whom the role's %s does not list, so each would undo the other. "+
					"Add the holder to its %s, or remove the additive assignment.",
				typename.Assignment(holder.Kind), role.Name, holder,
				typename.ExclusiveAssignments, holder.Kind.Plural()))
		}
	}
}
