package assignment

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/tfvalue"
	"terraform-provider-ghroles/internal/rbac"
)

// roleRef is the role that an assignment names.
type roleRef struct {
	// Role is the definition as far as it is known. Its name is empty while that is unknown.
	rbac.Role
	// pinned is the id to plan. It is zero if only the apply can tell which role the name means.
	pinned int64
	// continues is set when it is the role in state, or that role's replacement.
	continues bool
	// renamed is set when the name as written is no longer the role's.
	renamed bool
}

// role finds the role that the configuration names.
func (p *planner) role(ctx context.Context, written types.String) roleRef {
	if !tfvalue.Known(written) {
		return roleRef{}
	}
	name := written.ValueString()
	priorID := p.prior.RoleID.ValueInt64()
	nameIsInState := p.prior.tracksRole(name)

	// Terraform plans a role's resource before whatever refers to it.
	claim, managed := p.Roles.Named(rbac.Organization, name)
	if claim.Loss != "" {
		p.diags.AddWarning(diagnostic.RoleLost, claim.Loss)
	}
	isRoleInState := priorID != 0 && claim.Role.ID == priorID
	switch {
	case managed && isRoleInState && nameIsInState:
		return roleRef{Role: claim.Role, pinned: priorID, continues: true}
	case managed && claim.NewName:
		replacesPrior := nameIsInState && !p.Roles.Renamed(rbac.Role{Kind: rbac.Organization, ID: priorID})
		return roleRef{Role: claim.Role, continues: isRoleInState || replacesPrior}
	case nameIsInState:
		return p.roleInState(ctx)
	}

	ref := p.roleByName(ctx, name)
	if !managed {
		return ref
	}
	if p.Live != nil && !p.diags.HasError() && ref.ID != claim.Role.ID {
		p.diags.AddAttributeError(path.Root("role"), "Role changed outside Terraform", fmt.Sprintf(
			"State has role %q with id %d, and on GitHub the name no longer means that role. "+
				"Plan again without -refresh=false.", name, claim.Role.ID))
	}
	// The guardrails judge what the role is planned to give, not what it gives today.
	ref.Role = claim.Role
	ref.continues = isRoleInState
	return ref
}

// roleNamed returns what is known of a role without asking GitHub: a pre-defined role's definition, or only the name.
func roleNamed(name string) rbac.Role {
	role, _ := rbac.PredefinedRole(name)
	role.Kind = rbac.Organization
	role.Name = name
	return role
}

// roleInState returns the role whose name the configuration still has as it is in state.
func (p *planner) roleInState(ctx context.Context) roleRef {
	name := p.prior.Role.ValueString()
	id := p.prior.RoleID.ValueInt64()
	ref := roleRef{Role: roleNamed(name), pinned: id, continues: true}
	ref.ID = id
	if p.Roles.Deleted(rbac.Organization, name).Role.ID == id {
		ref.pinned = 0
		return ref
	}
	if p.Live == nil {
		return ref
	}
	roles, err := p.rolesToSearch(ctx, name)
	if diagnostic.Failed(p.diags, diagnostic.ReadFailed, err) {
		return ref
	}
	current, exists := roles.ByID(id)
	owner := current
	if !rbac.SameName(current.Name, name) {
		// A name that several roles have means none of them.
		owner, _ = roles.One(name)
	}

	tracked := trackedName{id: id, exists: exists, owner: owner.ID, seenChangingHands: p.private.ReusedRoleName}
	switch tracked.meaning() {
	case succeeded, recreated:
		return roleRef{Role: owner, pinned: owner.ID}
	case unchanged:
		ref.Role = current
	case renamed:
		ref.Role = current
		ref.renamed = true
		p.diags.AddAttributeWarning(path.Root("role"), "Role renamed", fmt.Sprintf(
			"Role %q is now called %q. The assignment stays with it; write the new name to end this warning.",
			name, current.Name))
	case gone:
		// The plan keeps the id, and a write says that the role no longer exists.
	}
	return ref
}

// roleByName looks up a name that is not the one in state.
func (p *planner) roleByName(ctx context.Context, name string) roleRef {
	if p.Live == nil {
		return roleRef{Role: roleNamed(name)}
	}
	roles, err := p.rolesToSearch(ctx, name)
	if diagnostic.Failed(p.diags, diagnostic.ReadFailed, err) {
		return roleRef{}
	}
	role, err := roles.One(name)
	if len(roles.Named(name)) > 0 {
		diagnostic.FailedAt(p.diags, path.Root("role"), "Ambiguous role name", err)
	} else if former, renamedInThisApply := p.Live.FormerRole(name); renamedInThisApply {
		role = former
	} else {
		p.missingRole = err
		p.reportMissingRole(ctx, name)
		return roleRef{Role: roleNamed(name)}
	}
	return roleRef{Role: role, pinned: role.ID, continues: role.ID == p.prior.RoleID.ValueInt64()}
}

// rolesToSearch reads nothing again for a pre-defined role, whose name cannot change hands.
func (p *planner) rolesToSearch(ctx context.Context, name string) (org.Roles, error) {
	if _, predefined := rbac.PredefinedRole(name); predefined {
		return p.Live.Roles(ctx, rbac.Organization)
	}
	return p.names().Roles(ctx, rbac.Organization)
}

const (
	idForName = "An id where a name belongs"

	createdInThisRun = "Unless something else in this run creates it first, the apply will fail; " +
		"if something does, refer to that resource so that Terraform keeps the order."
)

// reportMissingRole gives an error if the name cannot be right, and a warning if this run may create the role.
func (p *planner) reportMissingRole(ctx context.Context, name string) {
	at := path.Root("role")
	_, isID := org.AsID(name)
	titled, isTitle := rbac.PredefinedTitled(name)
	switch {
	case isID:
		diagnostic.FailedAt(p.diags, at, idForName, p.missingRole)
	// Another provider may be about to create a role with one of the other titles, such as "Security manager".
	case isTitle && strings.HasPrefix(titled, "all_repo_"):
		diagnostic.FailedAt(p.diags, at, "A title where a name belongs", p.missingRole)
	case p.isRepositoryRole(ctx, name):
		p.diags.AddAttributeError(at, "Repository role in an assignment", fmt.Sprintf(
			"%q is a repository role, which is given on single repositories and not across the organization. "+
				"Use it as the permission of a github_team_repository or a github_repository_collaborator, "+
				"of integrations/github.", name))
	case !p.Phase.Applying():
		detail := diagnostic.Sentence(p.missingRole) + " " + createdInThisRun
		p.diags.AddAttributeWarning(at, "Role does not exist yet", detail)
	}
}

// isRepositoryRole is false if the list cannot be read, which leaves the name with only a warning.
func (p *planner) isRepositoryRole(ctx context.Context, name string) bool {
	if _, planned := p.Roles.Named(rbac.Repository, name); planned {
		return true
	}
	roles, _ := p.Live.Roles(ctx, rbac.Repository)
	return len(roles.Named(name)) > 0
}
