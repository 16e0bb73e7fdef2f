package word

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
)

// The functions here make the lists of an organization's JSON. None of those is ever null.

func organizationOf(j Judged, n namer) Organization {
	f := *j.Forecast
	return Organization{
		Org:      j.Org,
		Findings: mapped(j.Findings, func(finding rate.Finding) Finding { return findingOf(finding, f, n) }),
		Roles: mapped(
			f.Roles,
			func(e forecast.RoleEdit) RoleChange { return roleChangeOf(e, j.Difference, n) },
		),
		Grants:      grantChangesOf(f, j.Difference, n),
		Memberships: mapped(f.Made, func(e forecast.Effect) MembershipChange { return membershipChangeOf(e, n) }),
		People:      groupsOf(j.Difference.People, n),
		Kept: append(
			keptOf(f, j.Difference.Kept, n),
			keptOnRepositories(j.Difference.OnRepositories.Kept, n)...),
		Drift:            mapped(f.Reversals, func(r forecast.Reversal) Undone { return undoneOf(r, n) }),
		Repositories:     mapped(f.Repositories, n.repositoryChange),
		RepositoryGrants: repositoryGrantChangesOf(f, j.Difference, n),
		RepositoryAccess: repositoryGroupsOf(j.Difference.OnRepositories.Changes, n),
		Invited:          n.all(invitedIn(f, j.Difference)),
	}
}

func mapped[T, U any](all []T, convert func(T) U) []U {
	converted := make([]U, len(all))
	for i, element := range all {
		converted[i] = convert(element)
	}
	return converted
}

func findingOf(rated rate.Finding, f forecast.Forecast, n namer) Finding {
	finding := Finding{
		ID:            rated.ID,
		Accepted:      rated.Status.Accepted,
		AcceptedUntil: rated.Status.LastDay,
		Restores:      rated.Restores,
		Repositories:  mapped(rated.Repositories, n.secrets.Repository),
		Level:         n.level(rated.Level),
		Kind:          rated.Kind,
		Risk:          rated.Risk(),
		Event:         rated.Event,
		Address:       rated.Address,
		Reasons:       append(n.accessOf(rated), rated.Extra...),
		Logins:        n.all(rated.People),
		Maintainers:   n.all(rated.Maintainers),
		Candidates:    n.all(rated.Candidates),
		Obstacle:      rated.Obstacle,
		hasNewRole:    rated.Role.ID < 0,
	}
	slices.SortStableFunc(finding.Reasons, func(a, b rbac.Item) int { return cmp.Compare(b.Risk, a.Risk) })
	if rated.PeopleAreKnown {
		finding.People = new(len(rated.People))
	}
	if rated.Role.Name != "" {
		finding.Role = new(n.role(rated.Role))
	}
	if rated.Holder.Name != "" {
		finding.Holder = new(n.holder(rated.Holder))
	}
	if rated.Holder.Kind == org.Team {
		finding.Parent = n.optional(rated.Team)
	} else {
		finding.Team = n.optional(rated.Team)
	}
	if forecast.IsOpaque(rated.Role) && finding.Role.Name == rated.Role.Name {
		finding.Suggestion = suggestionFor(rated.Role, f, n)
	}
	if b := rated.Bypass; b != nil {
		finding.Bypass = &Bypass{
			Protection: b.Protection,
			Repository: b.Repository,
			ActorKind:  b.Kind,
			Actor:      n.secrets.Actor(b.Kind, b.Name, b.ID),
			Mode:       b.Mode,
			Others:     b.Others,
		}
		if b.Name == "" && b.ID != 0 && finding.Bypass.Actor == "" {
			finding.Bypass.Actor = fmt.Sprint("id ", b.ID)
		}
	}
	return finding
}

// suggestionFor returns the role that a mistyped name may mean, or nothing.
func suggestionFor(mistyped rbac.Role, f forecast.Forecast, n namer) string {
	if meant, isTitle := rbac.PredefinedTitled(mistyped.Name); isTitle {
		return meant
	}
	var names []string
	for _, role := range f.After.Roles(rbac.Organization) {
		if !forecast.IsOpaque(role) && n.secrets.Role(role) == role.Name {
			names = append(names, role.Name)
		}
	}
	return rbac.SuggestName(mistyped.Name, names)
}

func roleChangeOf(edit forecast.RoleEdit, d compare.Difference, n namer) RoleChange {
	role := edit.After
	if edit.Action == forecast.Delete {
		role = edit.Before
	}
	before := rbac.RoleAccessWithUnlisted(edit.Before)
	after := rbac.RoleAccessWithUnlisted(edit.After)
	c := RoleChange{
		Role:       n.role(role),
		Action:     edit.Action,
		Address:    edit.Address,
		Difference: n.difference(role.Kind, before, after),
	}
	if edit.Action != forecast.Create && edit.Before.Name != role.Name {
		c.PreviousName = new(n.secrets.Role(edit.Before))
	}
	if edit.Before.Description != role.Description {
		c.Description = new(n.secrets.Description(role))
	}
	if role.Kind == rbac.Repository && edit.ReachesHolders() && d.RepositoryHolders != nil {
		c.Holders = mapped(d.RepositoryHolders[edit.Before.ID], func(h compare.RepositoryHolder) RepositoryHolder {
			return RepositoryHolder{
				Login:      n.secrets.Account(h.User),
				Repository: n.secrets.Repository(h.Repository),
				Via:        n.secrets.Account(h.Team),
			}
		})
	}
	return c
}

// holderOf names the holder of a grant, which may be gone afterwards, or known by id only.
func holderOf(g org.Grant, f forecast.Forecast, n namer) Holder {
	account, known := f.After.Account(g.Holder())
	if !known {
		account = org.Account{Kind: g.Kind, ID: g.HolderID, Name: g.String()}
	}
	return n.holder(account)
}

func grantChangesOf(f forecast.Forecast, d compare.Difference, n namer) []GrantChange {
	changesOf := func(action GrantAction, grants []org.Grant, with, without *org.Organization) []GrantChange {
		return mapped(compare.WithoutReplacements(f, grants, without), func(g org.Grant) GrantChange {
			role := n.secrets.Role(with.RoleOf(g))
			return GrantChange{Action: action, Role: role, Holder: holderOf(g, f, n), Address: f.GrantAddresses[g]}
		})
	}
	return append(changesOf(Give, d.Given, f.After, f.Before), changesOf(Take, d.Taken, f.Before, f.After)...)
}

func membershipChangeOf(e forecast.Effect, n namer) MembershipChange {
	c := MembershipChange{Event: e.Event, Address: e.Address}
	if e.Holder.Kind == org.Team {
		c.Team = n.optional(e.Holder)
		c.Parent = n.optional(e.Team)
	} else {
		c.Team = n.optional(e.Team)
		c.Login = n.optional(e.Holder)
	}
	return c
}

// groupsOf gathers the people whose access changes in the same way, highest gain first.
func groupsOf(people []org.PersonChange, n namer) []Group {
	likeness := func(p org.PersonChange) string { return fmt.Sprint(p.Before.Base, p.After.Base, p.Gains(), p.Losses()) }
	groups := mapped(group.By(people, likeness), func(alike []org.PersonChange) Group {
		return Group{
			Logins:     mapped(alike, func(p org.PersonChange) string { return n.secrets.Account(p.Account) }),
			Difference: n.difference(rbac.Organization, alike[0].Before, alike[0].After),
		}
	})
	slices.SortStableFunc(groups, func(a, b Group) int {
		return cmp.Or(cmp.Compare(b.gainRisk(), a.gainRisk()), cmp.Compare(len(b.Logins), len(a.Logins)))
	})
	return groups
}

func (g Group) gainRisk() rbac.Risk {
	if len(g.Gains) == 0 {
		return 0
	}
	return rbac.HighestRisk(g.Gains)
}

// keptOf gathers the people who keep a revoked role's access in the same ways.
func keptOf(f forecast.Forecast, kept []compare.Kept, n namer) []Kept {
	likeness := func(k compare.Kept) string { return fmt.Sprint(k.Grant, waysOf(k.Through, n)) }
	return mapped(group.By(kept, likeness), func(alike []compare.Kept) Kept {
		return Kept{
			Role:    n.secrets.Role(f.Before.RoleOf(alike[0].Grant)),
			Holder:  holderOf(alike[0].Grant, f, n),
			Logins:  mapped(alike, func(k compare.Kept) string { return n.secrets.Account(k.User) }),
			Through: waysOf(alike[0].Through, n),
		}
	})
}

func waysOf(sources []org.Source, n namer) []Way {
	ways := mapped(sources, func(source org.Source) Way {
		way := Way{Kind: source.Kind, Name: source.Name}
		if source.Kind == rbac.FromRole {
			way.Name = n.secrets.Role(source.Role)
		} else if source.Repository.ID != 0 {
			way.Name = n.granted(source)
		}
		if len(source.Path) > 0 {
			way.Via = n.secrets.Account(source.Path[len(source.Path)-1])
		}
		return way
	})
	slices.SortFunc(ways, func(a, b Way) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Via, b.Via))
	})
	return slices.Compact(ways)
}

func undoneOf(r forecast.Reversal, n namer) Undone {
	undone := Undone{
		Change:     r.Change,
		Role:       n.role(r.Role),
		Attributes: append([]string{}, r.Attributes...),
		Address:    r.Address,
	}
	if r.Holder.Kind != "" {
		undone.Holder = new(n.holder(r.Holder))
	}
	return undone
}

// invitedIn returns whom the plan invites, and those with an earlier invitation whose access it changes.
func invitedIn(f forecast.Forecast, d compare.Difference) []org.Account {
	concerned := map[int64]bool{}
	for _, person := range d.People {
		concerned[person.ID] = true
	}
	for _, change := range d.OnRepositories.Changes {
		for _, person := range change.People {
			concerned[person.ID] = true
		}
	}
	for _, e := range f.Made {
		if e.Event == forecast.Invited {
			concerned[e.Holder.ID] = true
		}
	}
	invited := slices.DeleteFunc(slices.Clone(f.Invited), func(user org.Account) bool { return !concerned[user.ID] })
	slices.SortFunc(invited, org.Account.Compare)
	return slices.Compact(invited)
}
