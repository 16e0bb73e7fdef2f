package drift

import (
	"cmp"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
)

// roleResource is a resource that defines a role or assigns one.
type roleResource struct {
	Address string
	Role    rbac.Role
	defines bool
	Holders []org.Account
	// Strays are the grants that an earlier apply failed to revoke.
	Strays  []org.Grant
	Governs []org.HolderKind
}

// recordOf returns what the states record of an organization, and those of their resources that are about roles.
func recordOf(all []terraform.Resource, t Target) (_ *record.Record, roles []roleResource, notes []string) {
	resources, notes := record.Within(all, t.Org, t.Live)
	named := t.Live.Copy()
	names := record.NamesIn(named, resources)
	for _, r := range resources {
		entry := roleResource{Address: r.Address, defines: r.Role != nil}
		if entry.defines {
			entry.Role = r.Role.Role
		}
		for _, held := range names.Grants(named, r) {
			holder, _ := named.Account(held.Place.Holder)
			holder.Name = cmp.Or(held.Grant.Holder.Name, holder.Name)
			switch {
			case held.Place.Target.Kind != org.OnRole:
			case held.IsStray:
				entry.Strays = append(entry.Strays, holder.GrantOf(held.Place.Target.ID))
			default:
				entry.Role = names.Role(named, held.Grant.Target.Ref)
				entry.Holders = append(entry.Holders, holder)
			}
		}
		for _, list := range r.Lists {
			if list.Target.Kind == org.OnRole {
				entry.Role = names.Role(named, list.Target.Ref)
				entry.Governs = append(entry.Governs, list.Kind)
			}
		}
		if entry.Role.ID != 0 {
			roles = append(roles, entry)
		}
	}
	return names.Of(named, resources), roles, notes
}
