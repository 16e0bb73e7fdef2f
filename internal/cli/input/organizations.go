package input

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/access"
)

// Org is the organization that a resource belongs to. It is zero while unknown until apply.
type Org struct {
	Host string `json:"host"`
	Name string `json:"name"`
	ID   int64  `json:"id"`
}

// Is reports whether both are one organization, under whatever names.
func (o Org) Is(other Org) bool { return o.Host == other.Host && o.ID == other.ID }

// Distinct returns each organization once, by host and name.
func Distinct(orgs []Org) (distinct []Org) {
	for _, o := range orgs {
		if !slices.ContainsFunc(distinct, o.Is) {
			distinct = append(distinct, o)
		}
	}
	slices.SortFunc(distinct, func(a, b Org) int {
		return cmp.Or(cmp.Compare(a.Host, b.Host), cmp.Compare(access.Fold(a.Name), access.Fold(b.Name)), cmp.Compare(a.ID, b.ID))
	})
	return distinct
}

// Choose returns the organization of the given name and any that is unknown, or all for no name.
// A name that fits none is an error, so that a typo cannot pass for an all-clear.
func Choose(orgs []Org, name string) ([]Org, error) {
	chosen := slices.DeleteFunc(slices.Clone(orgs), func(o Org) bool { return name != "" && o.ID != 0 && !access.SameName(o.Name, name) })
	if len(chosen) == 0 && len(orgs) > 0 {
		return nil, fmt.Errorf("the input is about organization %q, not %q. Correct --organization or leave it out", orgs[0].Name, name)
	}
	return chosen, nil
}

// OrganizationsOf returns the distinct organizations of resources.
func OrganizationsOf(resources []Resource) []Org {
	orgs := make([]Org, len(resources))
	for i, r := range resources {
		orgs[i] = r.Org
	}
	return Distinct(orgs)
}
