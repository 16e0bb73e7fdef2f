// Package export writes a live organization as Terraform configuration with import blocks.
package export

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// Options say how to write the configuration.
type Options struct {
	// Source is the provider's source address.
	Source string
	// Exclusive writes one ghroles_exclusive_assignments for each role instead of a resource for each grant.
	Exclusive bool
}

// Configuration is an exported organization.
type Configuration struct {
	// Files holds each of FileNames' content.
	Files         [len(FileNames)][]byte
	Roles, Grants int
	// Adjusted counts the roles that the first apply will change.
	Adjusted int
}

// RoleImport returns the resource type and import id of a custom role.
func RoleImport(role access.Role) (resourceType, id string) {
	return "ghroles_" + string(role.Kind) + "_role", strconv.FormatInt(role.ID, 10)
}

// GrantImport returns the resource type and import id of a direct grant.
func GrantImport(role access.Role, holder github.Account) (resourceType, id string) {
	return "ghroles_" + string(holder.Kind) + "_assignment", fmt.Sprintf("%d/%s", role.ID, holder.Name)
}

type writer struct {
	Configuration
	roles, assignments, imports *file
	labels                      Labeller
	// references holds the resource of each custom organization role.
	references map[int64]Address
}

// Run reads the organization. It never writes to GitHub.
func Run(ctx context.Context, org *github.Org, options Options) (Configuration, error) {
	inventory, err := org.Inventory(ctx)
	if err != nil {
		return Configuration{}, err
	}
	w := &writer{roles: newFile(), assignments: newFile(), imports: newFile(), labels: Labeller{}, references: map[int64]Address{}}
	custom := slices.Concat(inventory.OrganizationRoles.Custom(), inventory.RepositoryRoles.Custom())
	catalog := access.Builtin()
	if slices.ContainsFunc(custom, func(r access.Role) bool { return len(catalog.Lacks(r.Permissions)) > 0 }) {
		live, err := org.Catalog(ctx, access.Scopes...)
		if err != nil {
			return Configuration{}, err
		}
		catalog = catalog.WithNewer(live)
	}
	for _, role := range custom {
		w.role(role, catalog)
	}
	for _, role := range inventory.OrganizationRoles {
		holders := inventory.Direct(role)
		if w.Grants += len(holders); !options.Exclusive {
			w.additive(role, holders)
		} else if len(holders) > 0 || role.Origin == access.Custom {
			w.exclusive(role, holders)
		}
	}
	w.Files = [...][]byte{providers(org, options.Source), w.roles.content(), w.assignments.content(), w.imports.content()}
	return w.Configuration, nil
}

func providers(org *github.Org, source string) []byte {
	f := newFile()
	required := f.block(nil, "terraform").AppendNewBlock("required_providers", nil).Body()
	required.SetAttributeValue("ghroles", cty.ObjectVal(map[string]cty.Value{"source": cty.StringVal(source)}))
	body := f.block(nil, "provider", "ghroles")
	body.SetAttributeRaw("organization", text(org.Name()))
	if endpoint := org.Endpoint(); endpoint.Host != "github.com" {
		body.SetAttributeRaw("base_url", text(endpoint.API.Scheme+"://"+endpoint.Host))
	}
	return f.content()
}

func (w *writer) role(live access.Role, catalog access.Catalog) {
	role, broken := catalog.NearestValid(live)
	var changes []string
	if role.Name = strings.TrimSpace(live.Name); role.Name != live.Name {
		changes = append(changes, "- trim the white space around its name")
	}
	for _, v := range broken {
		if v.Rule == access.InvalidBaseRole {
			changes = append(changes, fmt.Sprintf("- lower its base role from %q to %q", live.Base, role.Base))
		} else {
			changes = append(changes, fmt.Sprintf("- remove %q (%s)", v.Permission, strings.ToLower(string(v.Rule))))
		}
	}
	if changes != nil {
		changes = append([]string{"This role breaks GitHub's rules as it stands. The first apply will:"}, changes...)
		w.Adjusted++
	}
	resourceType, id := RoleImport(role)
	address := w.labels.Address(resourceType, role.Name)
	body := w.roles.block(changes, "resource", address.Type, address.Label)
	body.SetAttributeRaw("name", text(role.Name))
	if role.Description != "" {
		body.SetAttributeRaw("description", text(role.Description))
	}
	if role.Base != access.None {
		body.SetAttributeRaw("base_role", text(string(role.Base)))
	}
	if len(role.Permissions) > 0 {
		body.SetAttributeRaw("permissions", list(role.Permissions))
	}
	w.imports.importBlock(address, id)
	if w.Roles++; role.Kind == access.Organization {
		w.references[role.ID] = address
	}
}

func (w *writer) assignment(address Address, id string, role access.Role) *hclwrite.Body {
	w.imports.importBlock(address, id)
	body := w.assignments.block(nil, "resource", address.Type, address.Label)
	if reference, custom := w.references[role.ID]; custom {
		body.SetAttributeTraversal("role", reference.traversal("name"))
	} else {
		body.SetAttributeRaw("role", text(role.Name))
	}
	return body
}

// stem is the start of the labels of a role's assignments.
func (w *writer) stem(role access.Role) string {
	if reference, custom := w.references[role.ID]; custom {
		return reference.Label
	}
	return role.Name
}

func (w *writer) additive(role access.Role, holders []github.Account) {
	for _, holder := range holders {
		resourceType, id := GrantImport(role, holder)
		w.assignment(w.labels.Address(resourceType, w.stem(role), holder.Name), id, role).SetAttributeRaw(string(holder.Kind), text(holder.Name))
	}
}

func (w *writer) exclusive(role access.Role, holders []github.Account) {
	_, id := RoleImport(role)
	body := w.assignment(w.labels.Address("ghroles_exclusive_assignments", w.stem(role)), id, role)
	for _, kind := range github.HolderKinds {
		var names []string
		for _, holder := range holders {
			if holder.Kind == kind {
				names = append(names, holder.Name)
			}
		}
		body.SetAttributeRaw(kind.Plural(), list(names))
	}
}
