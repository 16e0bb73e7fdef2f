package record

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// Notes on the resources of integrations/github, which record no organization.
const (
	assumedNote  = "The resources of integrations/github record no organization, and are taken to be in this one."
	unplacedNote = "The resources of integrations/github record no organization. " +
		"With several in the states, only those with a custom role count as managing."
)

// Within returns the resources of one organization, by address. live must have its roles.
func Within(
	all []terraform.Resource,
	target terraform.Org,
	live *org.Organization,
) (own []terraform.Resource, notes []string) {
	several := slices.ContainsFunc(terraform.OrganizationsOf(all), func(o terraform.Org) bool { return !o.Is(target) })
	isNamed := func(r terraform.Resource) bool { return rbac.SameName(memberOf(r), target.Name) }
	// If no membership names the one organization of the states, that has been renamed since.
	placesMemberships := several || slices.ContainsFunc(all, isNamed)
	for _, r := range all {
		belongs := !several
		switch role, isAboutRole := roleOf(r); {
		case !r.Official():
			belongs = r.Org.Is(target)
		case r.Org.Name != "":
			belongs = rbac.SameName(r.Org.Name, target.Name)
		case memberOf(r) != "" && placesMemberships:
			belongs = isNamed(r)
		case isAboutRole && several:
			found, _ := live.Role(role)
			belongs, notes = found.Origin == rbac.Custom, []string{unplacedNote}
		case isAboutRole:
			notes = []string{assumedNote}
		}
		if belongs {
			own = append(own, r)
		}
	}
	slices.SortStableFunc(own, func(a, b terraform.Resource) int { return cmp.Compare(a.Address, b.Address) })
	return own, notes
}

// memberOf returns the name that a github_membership's organization had when the resource was created.
func memberOf(r terraform.Resource) string {
	if len(r.Grants) == 0 || r.Grants[0].Target.Kind != org.OnWhole {
		return ""
	}
	return r.Grants[0].Target.Name
}

// roleOf returns the role that a resource defines or assigns.
func roleOf(r terraform.Resource) (org.RoleKey, bool) {
	switch {
	case r.Role != nil:
		return org.KeyOf(r.Role.Role), true
	case len(r.Grants) > 0 && r.Grants[0].Target.Kind == org.OnRole:
		return org.RoleKey{Kind: rbac.Organization, ID: r.Grants[0].Target.ID}, true
	}
	return org.RoleKey{}, false
}
