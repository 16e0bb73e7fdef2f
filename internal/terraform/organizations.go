package terraform

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Org is an organization as plans and states record it.
type Org = resource.Org

// Distinct returns each organization once, by host and name, with its id if any mention has it.
func Distinct(orgs []Org) (distinct []Org) {
	for _, o := range orgs {
		if i := slices.IndexFunc(distinct, o.Is); i < 0 {
			distinct = append(distinct, o)
		} else if distinct[i].ID == 0 {
			distinct[i] = o
		}
	}
	slices.SortFunc(distinct, func(a, b Org) int {
		byName := cmp.Compare(rbac.Fold(a.Name), rbac.Fold(b.Name))
		return cmp.Or(cmp.Compare(a.Host, b.Host), byName, cmp.Compare(a.ID, b.ID))
	})
	return distinct
}

// Choose returns the organization of the given name and any that is unknown, or all for no name.
// A name that fits none is an error, so that a typo cannot pass for an all-clear.
func Choose(orgs []Org, name string) ([]Org, error) {
	chosen := group.Where(orgs, func(o Org) bool { return name == "" || o.Name == "" || rbac.SameName(o.Name, name) })
	if len(chosen) == 0 && len(orgs) > 0 {
		const other = "the input is about organization %q, not %q. Correct --organization or leave it out"
		return nil, fmt.Errorf(other, orgs[0].Name, name)
	}
	return chosen, nil
}

// OrganizationsOf returns the distinct organizations that resources record.
func OrganizationsOf(resources []Resource) (orgs []Org) {
	for _, r := range resources {
		if !r.Official() {
			orgs = append(orgs, r.Org)
		}
	}
	return Distinct(orgs)
}
