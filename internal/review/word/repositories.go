package word

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
)

// RepositoryChange is a repository that is created, renamed, replaced or destroyed.
type RepositoryChange struct {
	Name   string          `json:"name"`
	Action forecast.Action `json:"action"`
	// PreviousName is set for a rename.
	PreviousName *string `json:"previous_name"`
	Address      string  `json:"address"`
	// CopyOf is the owner and name of the source of a new fork, or of a new repository's template.
	CopyOf string `json:"copy_of,omitempty"`
}

// RepositoryGrantChange is a grant on a repository that comes, goes or gets another role.
type RepositoryGrantChange struct {
	Repository string `json:"repository"`
	Holder     Holder `json:"holder"`
	// RoleBefore and RoleAfter are a level or a custom role's name, or nil for no grant.
	RoleBefore *string `json:"role_before"`
	RoleAfter  *string `json:"role_after"`
	Address    string  `json:"address"`
	// AddsNothing is set if the grant gives more than before, and all whom it reaches have that already.
	AddsNothing bool `json:"adds_nothing"`
}

// RepositoryGroup is people whose access changes in the same way on the same repositories.
type RepositoryGroup struct {
	Logins       []string `json:"logins"`
	Repositories []string `json:"repositories"`
	Difference
}

func (n namer) repositoryChange(edit forecast.RepositoryEdit) RepositoryChange {
	name := n.secrets.Repository(cmp.Or(edit.After.Name, edit.Before.Name))
	c := RepositoryChange{Name: name, Action: edit.Action, Address: edit.Address}
	if edit.Action == forecast.Update {
		c.PreviousName = new(n.secrets.Repository(edit.Before.Name))
	}
	if edit.CopyOf != "" {
		c.CopyOf = n.source(edit.CopyOf)
	}
	return c
}

// source names a repository that is given as owner/name.
func (n namer) source(fullName string) string {
	owner, name, _ := strings.Cut(fullName, "/")
	if owner == "" || name == "" {
		return forecast.UnknownName
	}
	return n.secrets.Repository(owner + "/" + n.secrets.Repository(name))
}

func (n namer) repositories(all []org.Repository) []string {
	return mapped(all, func(r org.Repository) string { return n.secrets.Repository(r.Name) })
}

func (n namer) level(name string) string {
	if name == "" {
		return ""
	}
	return n.secrets.Base(rbac.BaseRole(name))
}

// granted returns the custom role or the level of a grant on a repository.
func (n namer) granted(source org.Source) string {
	if source.Role.ID != 0 {
		return n.secrets.Role(source.Role)
	}
	return n.level(source.Name)
}

// itemsOnRepositories describes access to some repositories.
func (n namer) itemsOnRepositories(access rbac.Access) []rbac.Item {
	items := n.secrets.Items(rbac.Repository, access)
	for i, item := range items {
		if level, isLevel := rbac.ParseBaseItem(item.ID); isLevel && level.Known() {
			items[i].Label = capitalized(string(level)) + " on the repository"
		}
	}
	return items
}

// accessOf describes the access of a finding, at the risk that it has there.
func (n namer) accessOf(rated rate.Finding) []rbac.Item {
	if len(rated.Repositories) == 0 {
		return n.secrets.Items(rated.Scope(), rated.Access)
	}
	items := n.itemsOnRepositories(rated.Access)
	if rated.IsRoutine {
		for i := range items {
			items[i].Risk = rbac.Low
			items[i].Reason = ""
		}
	}
	return items
}

func repositoryGrantChangesOf(f forecast.Forecast, d compare.Difference, n namer) []RepositoryGrantChange {
	type place struct {
		repository int64
		holder     org.AccountKey
	}
	gives := map[place]bool{}
	for _, gain := range d.OnRepositories.Gains {
		if gain.Grant != nil {
			gives[place{repository: gain.Grant.Repository.ID, holder: gain.Grant.Holder.Key()}] = true
		}
	}
	// A grant that takes the place of another gives nobody more, but without it they would have less.
	for _, kept := range d.OnRepositories.Kept {
		for _, source := range kept.Through {
			holder := cmp.Or(source.HoldingTeam(), kept.User)
			gives[place{repository: source.Repository.ID, holder: holder.Key()}] = true
		}
	}
	roleOf := func(source org.Source) *string {
		if source.Name == "" {
			return nil
		}
		return new(n.granted(source))
	}
	changes := []RepositoryGrantChange{}
	for _, edit := range f.RepositoryGrants {
		if edit.Outcome != forecast.Changed {
			continue
		}
		c := RepositoryGrantChange{
			Repository: n.secrets.Repository(edit.Repository.Name),
			Holder:     n.holder(edit.Holder),
			RoleBefore: roleOf(edit.Before),
			RoleAfter:  roleOf(edit.After),
			Address:    edit.Address,
		}
		if f.Live && edit.Raises() && !gives[place{repository: edit.Repository.ID, holder: edit.Holder.Key()}] {
			people, areAll := f.After.UsersOf(edit.Holder.Key())
			c.AddsNothing = areAll && len(people) > 0
		}
		changes = append(changes, c)
	}
	return changes
}

// repositoryGroupsOf puts the highest gain first.
func repositoryGroupsOf(changes []compare.RepositoryChange, n namer) []RepositoryGroup {
	groups := mapped(changes, func(c compare.RepositoryChange) RepositoryGroup {
		return RepositoryGroup{
			Logins:       n.all(c.People),
			Repositories: n.repositories(c.Repositories),
			Difference: Difference{
				BaseBefore: n.secrets.Base(cmp.Or(c.Before.Base, rbac.None)),
				BaseAfter:  n.secrets.Base(cmp.Or(c.After.Base, rbac.None)),
				Gains:      n.itemsOnRepositories(c.Gains),
				Losses:     n.itemsOnRepositories(c.Losses),
			},
		}
	})
	slices.SortStableFunc(groups, func(a, b RepositoryGroup) int {
		return cmp.Compare(Group{Difference: b.Difference}.gainRisk(), Group{Difference: a.Difference}.gainRisk())
	})
	return groups
}

// keptOnRepositories gathers first each person's repositories, and then the people who keep the same in the same ways.
func keptOnRepositories(all []compare.RepositoryKept, n namer) []Kept {
	type personal struct {
		user org.AccountKey
		Kept
	}
	each := mapped(all, func(k compare.RepositoryKept) personal {
		return personal{user: k.User.Key(), Kept: Kept{
			Role:         n.granted(k.Gone),
			Holder:       n.holder(cmp.Or(k.Gone.HoldingTeam(), k.User)),
			Logins:       []string{n.secrets.Account(k.User)},
			Through:      waysOf(k.Through, n),
			Repositories: []string{n.secrets.Repository(k.Repository.Name)},
		}}
	})
	ofPerson := func(p personal) string { return fmt.Sprint(p.user, p.Role, p.Holder, p.Through) }
	byPerson := mapped(group.By(each, ofPerson), func(alike []personal) Kept {
		kept := alike[0].Kept
		kept.Repositories = mapped(alike, func(p personal) string { return p.Repositories[0] })
		return kept
	})
	likeness := func(k Kept) string { return fmt.Sprint(k.Role, k.Holder, k.Through, k.Repositories) }
	return mapped(group.By(byPerson, likeness), func(alike []Kept) Kept {
		kept := alike[0]
		kept.Logins = mapped(alike, func(k Kept) string { return k.Logins[0] })
		return kept
	})
}

const (
	uncountedNote = "The credentials cannot count the organization's private repositories, so the review cannot tell " +
		"whether it saw all of a team's, or whether a new one's name is taken. " +
		"An App sees only those that it is installed on."
	blindNote = "The credentials see no repository, and cannot count them. If the organization has some, the review " +
		"misses what its teams have there. Give the credentials the scope repo, or read access to Metadata and " +
		"Administration on every repository."
	overstatedNote = "The credentials cannot see every grant on the repositories concerned, " +
		"so a gain or a loss there may be overstated."
)

// notesOnRepositories returns the limits of what was read of single repositories.
func notesOnRepositories(f forecast.Forecast) (notes []string) {
	o := f.Before
	changesRole := slices.ContainsFunc(
		f.Roles,
		func(e forecast.RoleEdit) bool { return e.Before.Kind == rbac.Repository },
	)
	if changesRole && o.WasSearched() {
		notes = append(o.RepositoryRoleGaps(), org.HighestOnly)
	}
	if counts := o.RepositoryCounts(); o.Knows(org.RepositoryCount) && counts.Total == 0 && !counts.IsEmpty {
		seesSome := slices.ContainsFunc(o.Repositories(), func(r org.Repository) bool { return r.ID > 0 })
		if counts.Visible > 0 || seesSome {
			notes = append(notes, uncountedNote)
		} else {
			notes = append(notes, blindNote)
		}
	}
	for _, repository := range o.Repositories() {
		teams := o.Knowledge(org.GrantsOn(repository.Name, org.Team))
		if teams == org.Hidden || o.Knowledge(org.DirectGrantsOn(repository.Name)) == org.Hidden {
			notes = append(notes, overstatedNote)
		}
		mayHideRole := func(g org.RepositoryGrant) bool {
			return g.Origin == org.OwnOrInherited && g.Base != rbac.Admin && (g.Unnamed || o.Parent(g.ID) != 0)
		}
		if slices.ContainsFunc(o.RepositoryGrants(repository.ID), mayHideRole) && len(o.Roles(rbac.Repository)) > 0 {
			notes = append(notes, org.HighestOnly)
		}
	}
	return rbac.SortedSet(notes)
}
