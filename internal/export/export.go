// Package export writes a live organization as Terraform configuration with import blocks.
package export

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/typename"
)

// Options say how to write the configuration.
type Options struct {
	// Source is the provider's source address.
	Source string
	// BaseURL is empty for github.com.
	BaseURL string
	// Exclusive writes one ghroles_exclusive_assignments for each role instead of a resource for each grant.
	Exclusive bool
	// Actions, unless it is nil, adds the workflows that use them and the files that go with those.
	Actions *Actions
}

// KeepsConfiguration reports whether the export only adds workflows to a configuration that exists.
func (o Options) KeepsConfiguration() bool { return o.Actions != nil && len(o.Actions.Folders) > 0 }

// Configuration is an exported organization.
type Configuration struct {
	Files         []File
	Roles, Grants int
	// Adjusted counts the roles that the first apply will change.
	Adjusted int
	// leftOut has a line for each thing that could not be read, or that the provider cannot manage.
	leftOut string
	options Options
	site    site
}

// RoleImport returns the resource type and import id of a custom role.
func RoleImport(role rbac.Role) (resourceType, id string) {
	return typename.Role(role.Kind), strconv.FormatInt(role.ID, 10)
}

// GrantImport returns the resource type and import id of a direct grant.
func GrantImport(role rbac.Role, holder org.Account) (resourceType, id string) {
	return typename.Assignment(holder.Kind), fmt.Sprintf("%d/%s", role.ID, holder.Name)
}

// writer builds the files of a Configuration.
type writer struct {
	Configuration
	roles, assignments, imports *file
	labels                      Labeller
	// references holds the resource of each custom organization role.
	references map[int64]Address
}

// Permissions returns the permissions of all custom roles. The catalog that Of takes must cover them.
func Permissions(o *org.Organization) (names []string) {
	for _, role := range o.AllRoles().Custom() {
		names = append(names, role.Permissions...)
	}
	return names
}

// Of writes an organization whose roles and holders are known.
func Of(o *org.Organization, catalog rbac.Catalog, options Options) Configuration {
	w := &writer{
		Configuration: Surroundings(o.Name, options),
		roles:         newFile(),
		assignments:   newFile(),
		imports:       newFile(),
		labels:        Labeller{},
		references:    map[int64]Address{},
	}
	for _, role := range o.AllRoles().Custom() {
		// Nothing says which known level would be no wider, so there is no valid form to write.
		if !role.Base.Known() {
			w.leftOut += report.Line{
				report.Words("Role "), report.Name(role.Name), report.Words(" is left out, because its base role "),
				report.Name(string(role.Base)), report.Words(" is newer than this release."),
			}.Plain() + "\n"
			continue
		}
		w.role(role, catalog)
	}
	for _, role := range o.Roles(rbac.Organization) {
		holders := o.DirectHolders(role)
		w.Grants += len(holders)
		// A pre-defined or enterprise role that nobody holds gets no exclusive resource.
		switch {
		case !options.Exclusive:
			w.additive(role, holders)
		case len(holders) > 0 || role.Origin == rbac.Custom:
			w.exclusive(role, holders)
		}
	}
	if o.Knowledge(org.RolesOf(rbac.Repository)) == org.Hidden {
		w.leftOut += org.HiddenRepositoryRoles + "\n"
	}
	contents := [...][]byte{providers(o.Name, options), w.roles.content(), w.assignments.content(), w.imports.content()}
	for i, name := range FileNames {
		w.Files = slices.Insert(w.Files, i, File{Name: name, Content: contents[i]})
	}
	return w.Configuration
}

const commentedBackend = `
# Without a backend the state is a file in this folder, which CI and other people do not have.
# Any backend that locks will do. If you have applied already, run "terraform init -migrate-state" afterwards.
#
# terraform {
#   backend "s3" {
#     bucket       = "YOUR-BUCKET"
#     key          = "github-roles.tfstate"
#     region       = "YOUR-REGION"
#     use_lockfile = true # Needs version 1.10. Before that, use dynamodb_table.
#   }
# }
`

// providers returns the file that requires and configures the provider.
func providers(organization string, options Options) []byte {
	f := newFile()
	required := f.block(nil, "terraform").AppendNewBlock("required_providers", nil).Body()
	required.SetAttributeValue("ghroles", cty.ObjectVal(map[string]cty.Value{"source": cty.StringVal(options.Source)}))
	body := f.block(nil, "provider", "ghroles")
	body.SetAttributeRaw("organization", text(organization))
	if options.BaseURL != "" {
		body.SetAttributeRaw("base_url", text(options.BaseURL))
	}
	return append(f.content(), commentedBackend...)
}

// acceptable returns the nearest role that the provider accepts, and a line for each change that this takes.
func acceptable(live rbac.Role, catalog rbac.Catalog) (role rbac.Role, changes []string) {
	role, violations := catalog.NearestValid(live)
	role.Name = strings.TrimSpace(live.Name)
	if role.Name != live.Name {
		changes = append(changes, "- trim the white space around its name")
	}
	for _, v := range violations {
		var change string
		switch v.Rule {
		case rbac.InvalidBaseRole:
			change = fmt.Sprintf("- lower its base role from %q to %q", live.Base, role.Base)
		case rbac.AlreadyIncluded:
			change = fmt.Sprintf("- remove %q, which the base role includes, so that holders keep it", v.Permission)
		default:
			change = fmt.Sprintf("- remove %q (%s)", v.Permission, strings.ToLower(string(v.Rule)))
		}
		changes = append(changes, change)
	}
	return role, changes
}

// role writes a custom role and its import block, with a comment if the first apply will change the role.
func (w *writer) role(live rbac.Role, catalog rbac.Catalog) {
	role, changes := acceptable(live, catalog)
	if changes != nil {
		const heading = "The provider does not accept this role as GitHub has it. The first apply will:"
		changes = slices.Insert(changes, 0, heading)
		w.Adjusted++
	}
	resourceType, id := RoleImport(role)
	address := w.labels.Address(resourceType, role.Name)
	body := w.roles.block(changes, "resource", address.Type, address.Label)
	body.SetAttributeRaw("name", text(role.Name))
	if role.Description != "" {
		body.SetAttributeRaw("description", text(role.Description))
	}
	if role.Base != rbac.None {
		body.SetAttributeRaw("base_role", text(string(role.Base)))
	}
	if len(role.Permissions) > 0 {
		body.SetAttributeRaw("permissions", list(role.Permissions))
	}
	w.imports.importBlock(address, id)
	w.Roles++
	if role.Kind == rbac.Organization {
		w.references[role.ID] = address
	}
}

// assignment starts an assignment resource of either style, writes its import block, and returns its body for the
// holders. It refers to a custom role through that role's resource, so that Terraform orders the two.
func (w *writer) assignment(address Address, id string, role rbac.Role) *hclwrite.Body {
	w.imports.importBlock(address, id)
	body := w.assignments.block(nil, "resource", address.Type, address.Label)
	if reference, custom := w.references[role.ID]; custom {
		body.SetAttributeTraversal("role", reference.traversal("name"))
	} else {
		body.SetAttributeRaw("role", text(role.Name))
	}
	return body
}

// labelPrefix is the start of the labels of a role's assignments.
func (w *writer) labelPrefix(role rbac.Role) string {
	if reference, custom := w.references[role.ID]; custom {
		return reference.Label
	}
	return role.Name
}

// additive writes one resource for each holder of a role.
func (w *writer) additive(role rbac.Role, holders []org.Account) {
	for _, holder := range holders {
		resourceType, id := GrantImport(role, holder)
		address := w.labels.Address(resourceType, w.labelPrefix(role), holder.Name)
		body := w.assignment(address, id, role)
		body.SetAttributeRaw(string(holder.Kind), text(holder.Name))
	}
}

// exclusive writes one resource for all the holders of a role.
func (w *writer) exclusive(role rbac.Role, holders []org.Account) {
	_, id := RoleImport(role)
	body := w.assignment(w.labels.Address(typename.ExclusiveAssignments, w.labelPrefix(role)), id, role)
	for _, kind := range org.HolderKinds {
		ofKind := group.Where(holders, func(holder org.Account) bool { return holder.Kind == kind })
		body.SetAttributeRaw(
			kind.Plural(),
			list(group.Map(ofKind, func(holder org.Account) string { return holder.Name })),
		)
	}
}
