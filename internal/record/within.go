package record

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

const guessNote = "Some resources of integrations/github show no organization, and neither does their state. " +
	"They count wherever a team or repository has their name. Give each organization a state of its own."

// evidence is what some resources show of their organization.
type evidence struct{ here, elsewhere bool }

// Within returns the resources of one organization, by address. hasOthers says that the states are known to be of
// further organizations than they record.
//
// A resource of integrations/github records none. With several, it is placed by the first of these that tells:
//
//   - the organization's name in its id or its repository
//   - the id of a team, a repository or a custom role that live has, since those are unique on a host
//   - the other resources of its state, if they agree
//   - the name of its team or repository, if it has no id and live has that name
func Within(
	all []terraform.Resource,
	target terraform.Org,
	live *org.Organization,
	hasOthers bool,
) (own []terraform.Resource, notes []string) {
	isOther := func(o terraform.Org) bool { return !o.Is(target) }
	several := hasOthers || slices.ContainsFunc(terraform.OrganizationsOf(all), isOther) ||
		namesAnother(all, target, live)
	shown := make([]evidence, len(all))
	states := map[int]evidence{}
	for i, r := range all {
		switch name := memberOf(r); {
		case !r.Official():
			shown[i] = evidence{here: r.Org.Is(target), elsewhere: !r.Org.Is(target)}
		case r.Org.Name != "" || (name != "" && several):
			isHere := rbac.SameName(cmp.Or(r.Org.Name, name), target.Name)
			shown[i] = evidence{here: isHere, elsewhere: !isHere}
		default:
			shown[i].here = !several || hasIDIn(live, r)
		}
		state := states[r.Run]
		states[r.Run] = evidence{here: state.here || shown[i].here, elsewhere: state.elsewhere || shown[i].elsewhere}
	}
	for i, r := range all {
		belongs, state := shown[i].here, states[r.Run]
		switch {
		case shown[i] != evidence{}:
			// Its own evidence stands.
		case state.here != state.elsewhere:
			belongs = state.here
		case hasNameIn(live, r):
			belongs, notes = true, []string{guessNote}
		}
		if belongs {
			own = append(own, r)
		}
	}
	slices.SortStableFunc(own, func(a, b terraform.Resource) int { return cmp.Compare(a.Address, b.Address) })
	return own, notes
}

// namesAnother reports whether a github_membership is of another organization. It may instead have this one's former
// name, unless some have the present one, or its state has ids and none of them is here.
func namesAnother(all []terraform.Resource, target terraform.Org, live *org.Organization) bool {
	var isNamed bool
	named, hasIDs, hasIDsHere := map[int]bool{}, map[int]bool{}, map[int]bool{}
	for _, r := range all {
		isNamed = isNamed || rbac.SameName(memberOf(r), target.Name)
		named[r.Run] = named[r.Run] || (memberOf(r) != "" && !rbac.SameName(memberOf(r), target.Name))
		hasIDs[r.Run] = hasIDs[r.Run] || slices.ContainsFunc(mentions(r), hasUniqueID)
		hasIDsHere[r.Run] = hasIDsHere[r.Run] || !r.Official() || hasIDIn(live, r)
	}
	return slices.ContainsFunc(all, func(r terraform.Resource) bool {
		return named[r.Run] && (isNamed || (hasIDs[r.Run] && !hasIDsHere[r.Run]))
	})
}

func hasUniqueID(t resource.Target) bool { return t.ID != 0 && t.Kind != org.OnRole }

// MembershipOrganizations returns the folded names in the ids of the github_membership resources.
// Each is an organization's name as it was when the resource was created.
func MembershipOrganizations(all []terraform.Resource) (names []string) {
	for _, r := range all {
		if name := memberOf(r); name != "" {
			names = append(names, rbac.Fold(name))
		}
	}
	return rbac.SortedSet(names)
}

func memberOf(r terraform.Resource) string {
	if len(r.Grants) == 0 || r.Grants[0].Target.Kind != org.OnWhole {
		return ""
	}
	return r.Grants[0].Target.Name
}

// Defined returns the team or repository that a resource is, as a target.
func Defined(r terraform.Resource) (resource.Target, bool) {
	switch {
	case r.Team != nil:
		return resource.Target{Kind: org.OnTeam, Ref: r.Team.Ref}, true
	case r.Repository != nil:
		return resource.Target{Kind: org.OnOneRepository, Ref: r.Repository.Ref}, true
	}
	return resource.Target{}, false
}

// mentions returns what a resource defines, lists or has grants on, and the teams that hold those grants.
func mentions(r terraform.Resource) (all []resource.Target) {
	if target, defines := Defined(r); defines {
		all = append(all, target)
	}
	for _, list := range r.Lists {
		all = append(all, list.Target)
	}
	for _, g := range r.Grants {
		all = append(all, g.Target)
		if g.Holder.Kind == org.Team {
			all = append(all, resource.Target{Kind: org.OnTeam, Ref: g.Holder.Ref})
		}
	}
	return all
}

func hasIDIn(live *org.Organization, r terraform.Resource) bool {
	// The other roles have the same ids in every organization.
	isCustom := func(key org.RoleKey) bool {
		role, _ := live.Role(key)
		return role.Origin == rbac.Custom
	}
	if r.Role != nil {
		return isCustom(org.KeyOf(r.Role.Role))
	}
	return slices.ContainsFunc(mentions(r), func(t resource.Target) (found bool) {
		switch t.Kind {
		case org.OnRole:
			found = isCustom(org.RoleKey{Kind: rbac.Organization, ID: t.ID})
		case org.OnTeam:
			found = live.HasTeam(t.ID)
		case org.OnOneRepository:
			_, found = live.Repository(t.ID)
		}
		return found
	})
}

// hasNameIn goes by what the grants are on. So one of a pre-defined role is never placed by a guess, and is reported.
func hasNameIn(live *org.Organization, r terraform.Resource) bool {
	all := mentions(r)
	if len(all) == 0 || slices.ContainsFunc(all, hasUniqueID) {
		return false
	}
	_, isTeam := live.AccountNamed(org.Team, all[0].Name)
	_, isRepository := live.RepositoryNamed(all[0].Name)
	return (all[0].Kind == org.OnTeam && isTeam) || (all[0].Kind == org.OnOneRepository && isRepository)
}
