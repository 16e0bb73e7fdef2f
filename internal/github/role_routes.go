package github

import (
	"context"
	"fmt"
	"net/http"

	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// wireRole is a role of either kind as GitHub sends it. go-github has a type for each kind; this is the wider.
type wireRole = gogithub.CustomOrgRoles

// wireRoleList is a list of roles of either kind, despite the name of its field CustomRepoRoles.
type wireRoleList = gogithub.OrganizationCustomRoles

func fromRepositoryRole(r *gogithub.CustomRepoRoles) *wireRole {
	if r == nil {
		return nil
	}
	return &wireRole{
		ID:          r.ID,
		Name:        r.Name,
		Description: r.Description,
		BaseRole:    r.BaseRole,
		Permissions: r.Permissions,
		Org:         r.Org,
	}
}

func validRole(w *wireRole) bool { return w.GetID() != 0 && w.GetName() != "" }

// isWholeRoleList reports whether an answer shows every role. The count and the list are each optional,
// but an answer with neither does not prove that a role is gone.
func isWholeRoleList(got *wireRoleList) bool {
	if got == nil {
		return false
	}
	if got.CustomRepoRoles == nil {
		return got.TotalCount != nil && *got.TotalCount == 0
	}
	return api.AllValid(got.CustomRepoRoles, validRole) && len(got.CustomRepoRoles) >= got.GetTotalCount()
}

func roleFrom(w *wireRole, kind rbac.Scope) rbac.Role {
	origin := rbac.Origin(w.GetSource())
	// The source may be null. Only the organization's own roles name an organization.
	if origin == "" {
		origin = rbac.Custom
		_, hasPredefinedName := rbac.PredefinedRole(w.GetName())
		if hasPredefinedName && kind == rbac.Organization && w.Org == nil {
			origin = rbac.Predefined
		}
	}
	return rbac.Role{
		ID: w.GetID(), Kind: kind, Origin: origin, Name: w.GetName(), Description: w.GetDescription(),
		Base: rbac.BaseRoleFromAPI(w.GetBaseRole()), Permissions: rbac.SortedSet(w.Permissions),
	}
}

func (to routes) listRoles(kind rbac.Scope) api.Sender[*wireRoleList] {
	return func(ctx context.Context, gh *gogithub.Client) (*wireRoleList, *gogithub.Response, error) {
		if kind == rbac.Organization {
			return gh.Organizations.ListRoles(ctx, to.org)
		}
		got, resp, err := gh.Organizations.ListCustomRepoRoles(ctx, to.org)
		if err != nil {
			return nil, resp, err
		}
		all := &wireRoleList{TotalCount: got.TotalCount}
		if got.CustomRepoRoles != nil {
			all.CustomRepoRoles = group.Map(got.CustomRepoRoles, fromRepositoryRole)
		}
		return all, resp, nil
	}
}

func (to routes) postRole(want rbac.Role) api.Sender[*wireRole] {
	body := gogithub.CreateOrUpdateOrgRoleOptions{
		Name:        &want.Name,
		Description: &want.Description,
		Permissions: rbac.SortedSet(want.Permissions),
	}
	// "none" is refused on create.
	if want.Base != rbac.None {
		body.BaseRole = new(string(want.Base))
	}
	return func(ctx context.Context, gh *gogithub.Client) (*wireRole, *gogithub.Response, error) {
		if want.Kind == rbac.Organization {
			return gh.Organizations.CreateCustomOrgRole(ctx, to.org, &body)
		}
		options := &gogithub.CreateOrUpdateCustomRepoRoleOptions{
			Name:        body.Name,
			Description: body.Description,
			BaseRole:    body.BaseRole,
			Permissions: body.Permissions,
		}
		got, resp, err := gh.Organizations.CreateCustomRepoRole(ctx, to.org, options)
		return fromRepositoryRole(got), resp, err
	}
}

// rolePatch is sent by hand: go-github cannot leave the permissions out of an update.
type rolePatch struct {
	Name        *string        `json:"name,omitempty"`
	Description *string        `json:"description,omitempty"`
	BaseRole    *rbac.BaseRole `json:"base_role,omitempty"`
	Permissions []string       `json:"permissions,omitzero"`
}

func (to routes) patchRole(role rbac.Role, body *rolePatch) api.Sender[*wireRole] {
	route := "organization-roles"
	if role.Kind == rbac.Repository {
		route = "custom-repository-roles"
	}
	return func(ctx context.Context, gh *gogithub.Client) (got *wireRole, resp *gogithub.Response, err error) {
		req, err := gh.NewRequest(http.MethodPatch, fmt.Sprintf("orgs/%s/%s/%d", to.org, route, role.ID), body)
		if err != nil {
			return nil, nil, err
		}
		resp, err = gh.Do(ctx, req, &got)
		return got, resp, err
	}
}

func (to routes) deleteRole(role rbac.Role) api.Sender[api.NoContent] {
	return api.WithoutAnswer(func(ctx context.Context, gh *gogithub.Client) (*gogithub.Response, error) {
		if role.Kind == rbac.Organization {
			return gh.Organizations.DeleteCustomOrgRole(ctx, to.org, role.ID)
		}
		return gh.Organizations.DeleteCustomRepoRole(ctx, to.org, role.ID)
	})
}

func (r *Reader) loadRoles(ctx context.Context, kind rbac.Scope) ([]rbac.Role, int, error) {
	got, err := api.Do(ctx, r.client, api.Call[*wireRoleList]{
		Op:    fmt.Sprintf("list the %s roles of %s", kind, r.org),
		Send:  r.listRoles(kind),
		Valid: isWholeRoleList,
	})
	if err != nil {
		if kind == rbac.Repository {
			err = r.explainRefusal(ctx, err)
		}
		return nil, 0, err
	}
	roles := make([]rbac.Role, len(got.CustomRepoRoles))
	for i, w := range got.CustomRepoRoles {
		roles[i] = roleFrom(w, kind)
		if roles[i].Origin == rbac.Custom && rbac.SameName(w.GetOrg().GetLogin(), r.org) {
			r.id.Store(w.Org.GetID())
		}
	}
	return roles, 1, nil
}

// wirePermission is read by hand: go-github has neither list.
type wirePermission struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

func (w wirePermission) valid() bool { return w.Name != "" }

func (r *Reader) loadPermissions(ctx context.Context, scope rbac.Scope) ([]rbac.Permission, int, error) {
	got, err := api.Do(ctx, r.client, api.Call[[]wirePermission]{
		Op:    fmt.Sprintf("list the %s permissions of %s", scope, r.org),
		Send:  api.Get[[]wirePermission](fmt.Sprintf("orgs/%s/%s-fine-grained-permissions", r.org, scope)),
		Valid: func(got []wirePermission) bool { return len(got) > 0 && api.AllValid(got, wirePermission.valid) },
	})
	listed := group.Map(got, func(w wirePermission) rbac.Permission {
		return rbac.Permission{Name: w.Name, Scope: scope, Label: w.Description}
	})
	return listed, 1, r.explainRefusal(ctx, err)
}
