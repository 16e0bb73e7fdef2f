package review

import (
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The needs here are for what else people have, which can cancel a gain or a loss.

// whoTheyAre asks whether the people concerned are members and owners.
func whoTheyAre(f forecast.Forecast, d compare.Difference) (n org.Needs) {
	for _, person := range d.Concerned {
		if _, isKnown := f.Live.Account(person.Key()); isKnown {
			n.Required = append(n.Required, org.MembershipOf(person.ID))
		}
	}
	if slices.ContainsFunc(d.Concerned, func(person org.Account) bool { return f.Live.IsMember(person.ID) }) {
		n.Required = append(n.Required, org.Owners, org.RolesOf(rbac.Organization))
	}
	return n
}

// stake is some access that some people gain, lose or keep.
type stake struct {
	people []org.Account
	sites  compare.Sites
	access *rbac.Access
	// before and after are all that the people are known to have there. They are nil where that does not count.
	before, after *rbac.Access
}

func stakesIn(d compare.Difference) (stakes []stake) {
	for _, c := range d.Changes {
		for _, access := range []*rbac.Access{c.Gains, c.Losses} {
			stakes = append(stakes,
				stake{people: c.People, sites: c.Sites, access: access, before: c.Before, after: c.After})
		}
	}
	for _, gain := range d.Gains {
		if !gain.IsNet || gain.Kind == compare.FromBypass {
			stakes = append(stakes, stake{people: gain.People, sites: gain.Sites, access: gain.Access})
		}
	}
	return slices.DeleteFunc(stakes, func(s stake) bool { return s.access.Empty() })
}

// otherRoles asks for the holders of each organization role that gives some of what members gain or lose: across the
// organization, or else on repositories. There, a permission that comes with a changed level is not worth a list,
// since the level changes all the same.
func otherRoles(f forecast.Forecast, d compare.Difference, everywhere bool, kinds ...org.HolderKind) (n org.Needs) {
	roles := f.Live.Roles(rbac.Organization)
	isMember := func(person org.Account) bool { return f.Live.IsMember(person.ID) }
	seen := map[[3]*rbac.Access]bool{}
	for _, s := range stakesIn(d) {
		key := [3]*rbac.Access{s.access, s.before, s.after}
		if seen[key] || s.sites.IsEverywhere() != everywhere || !slices.ContainsFunc(s.people, isMember) {
			continue
		}
		seen[key] = true
		atStake, kept := *s.access, d.Before.Baseline().Common(d.After.Baseline())
		if !everywhere {
			atStake.Permissions = rbac.Builtin().Additional(atStake.Base, atStake.Permissions)
		}
		// A role that gives no more than they keep anyway changes nothing, and everybody may be among its holders.
		if s.before != nil {
			kept = s.before.Common(*s.after)
		}
		for _, role := range roles {
			if !rbac.RoleAccessWithUnlisted(role).Beyond(kept).Common(atStake).Empty() {
				for _, kind := range kinds {
					n.Required = append(n.Required, org.HoldersOf(role.ID, kind))
				}
			}
		}
	}
	return n
}

// onRepositories returns the members whose access changes on single repositories, and those repositories.
func onRepositories(f forecast.Forecast, d compare.Difference) (people map[int64]bool, repositories []org.Repository) {
	people = map[int64]bool{}
	sites := d.Where(func(compare.Site) bool { return false })
	for _, s := range stakesIn(d) {
		if s.sites.IsEverywhere() {
			continue
		}
		sites = sites.Plus(s.sites)
		for _, person := range s.people {
			people[person.ID] = true
		}
	}
	maps.DeleteFunc(people, func(id int64, _ bool) bool { return !f.Live.IsMember(id) })
	for _, site := range sites.All() {
		if repository, exists := f.Live.Repository(site.Repository.ID); exists && site.Way == 0 {
			repositories = append(repositories, repository)
		}
	}
	return people, repositories
}

// otherTeams asks which teams those people are in, and what these have there.
func (q *question) otherTeams(f forecast.Forecast, d compare.Difference) (n org.Needs) {
	people, repositories := onRepositories(f, d)
	teams := map[int64]bool{}
	for person := range people {
		n.Required = append(n.Required, org.TeamsOf(person))
		for _, team := range d.Before.TeamsOfUser(person) {
			teams[team] = true
		}
	}
	if q.live.Lacks(n) {
		return n
	}
	ask := org.TeamGrants{Teams: slices.Sorted(maps.Keys(teams))}
	for _, repository := range repositories {
		ask.Repositories = append(ask.Repositories, repository.ID)
	}
	if ask.Repositories != nil {
		n.TeamGrants = []org.TeamGrants{ask}
	}
	return n
}

// otherGrants asks what people were given there themselves, and who is in the enterprise teams that have a grant.
func otherGrants(f forecast.Forecast, d compare.Difference) (n org.Needs) {
	_, repositories := onRepositories(f, d)
	for _, repository := range repositories {
		n.Optional = append(n.Optional, org.DirectGrantsOn(repository.Name))
		for _, g := range f.Live.RepositoryGrants(repository.ID) {
			if g.IsEnterpriseTeam() && g.Origin != org.OnEnterprise {
				n.Optional = append(n.Optional, org.MembersOf(g.ID))
			}
		}
	}
	return n
}
