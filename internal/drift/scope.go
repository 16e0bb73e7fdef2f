package drift

import (
	"cmp"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/export"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// comparison holds one organization as the states record it, and as it is.
type comparison struct {
	Target
	Options
	resources []terraform.Resource
	record    *record.Record
	// named is Live with the teams, users, roles and repositories that only the states have.
	named *org.Organization
	index *org.AccessIndex
	// defined holds the resource of each team and repository that has one.
	defined map[org.Target]terraform.Resource
	// managed holds the targets whose holders are compared. Those of an organization role always are.
	managed map[org.Target]bool
	// exempt holds the places that a resource's list says it leaves alone.
	exempt map[org.Place]bool
	// sights says how much is known of each managed repository that exists.
	sights map[int64]org.Sight

	// invitedOwners holds the places of those who have an open invitation to become an owner.
	invitedOwners map[org.Place]bool
	// managesAll is set if the organization has no repository but the managed ones.
	managesAll bool

	ignoring ignoring
	labels   export.Labeller
	// holders remembers the people who have each organization role.
	holders    map[int64][]org.Account
	notes      []string
	logWasRead bool
}

var (
	whole     = org.Target{Kind: org.OnWhole}
	basePlace = org.Place{Target: whole, Holder: org.AllMembers.Key()}
)

func teamTarget(id int64) org.Target { return org.Target{Kind: org.OnTeam, ID: id} }

func newComparison(target Target, options Options) *comparison {
	c := &comparison{
		Target: target, Options: options, named: target.Live.Copy(), index: target.Live.AccessIndex(),
		defined: map[org.Target]terraform.Resource{}, managed: map[org.Target]bool{}, exempt: map[org.Place]bool{},
		sights: map[int64]org.Sight{}, invitedOwners: map[org.Place]bool{}, labels: export.Labeller{},
	}
	c.resources, c.notes = record.Within(options.Resources, target.Org, target.Live, target.HasOthers)
	// A grant has only its repository's name, which the repository's own resource ties to an id that outlasts it.
	for _, r := range c.resources {
		if r.Repository == nil {
			continue
		}
		if _, exists := c.Live.Repository(r.Repository.ID); exists {
			c.named.AddFormerName(r.Repository.ID, r.Repository.Name)
		}
	}
	names := record.NamesIn(c.named, c.resources)
	c.record = names.Of(c.named, c.resources)
	for _, r := range c.resources {
		if ref, defines := record.Defined(r); defines {
			c.defined[names.Target(c.named, r, ref)] = r
		}
		for _, list := range r.Lists {
			for _, ref := range list.Except {
				holder := names.Account(c.named, list.Kind, ref).Key()
				c.exempt[org.Place{Target: names.Target(c.named, r, list.Target), Holder: holder}] = true
			}
		}
	}
	for _, i := range c.Live.OpenInvitations() {
		if i.Role == org.Owner {
			invitee := names.Account(c.named, org.User, resource.Ref{Name: cmp.Or(i.Login, i.Email)})
			c.invitedOwners[org.Place{Target: whole, Holder: invitee.Key()}] = true
		}
	}
	c.findManaged()
	found := slices.DeleteFunc(c.managedIDs(org.OnOneRepository), func(id int64) bool { return id < 0 })
	c.managesAll = len(found) >= c.Live.RepositoryCounts().Total
	all := c.Live.Sights(org.Scope{})
	for _, sight := range all.Each {
		sight.Teams = sight.Teams && (all.EnterpriseTeams || c.Live.Knows(org.GrantsOn(sight.Name, org.Team)))
		c.sights[sight.ID] = sight
	}
	return c
}

// findManaged decides whose holders are compared: those of whatever the states manage any of.
func (c *comparison) findManaged() {
	fed := map[org.Target]bool{}
	for _, p := range c.record.Places {
		fed[p.Target] = fed[p.Target] || p.Holder.Kind == org.Group
		if p.Holder.Kind == org.User || p.Target.Kind == org.OnOneRepository {
			c.managed[p.Target] = true
		}
	}
	for list := range c.record.Governors {
		c.managed[list.Target] = true
	}
	// Where the states have the members of teams, one without any is meant to be empty.
	hasSeats := len(c.managedIDs(org.OnTeam)) > 0
	for target := range c.defined {
		if hasSeats || target.Kind == org.OnOneRepository {
			c.managed[target] = true
		}
	}
	maps.DeleteFunc(c.managed, func(t org.Target, _ bool) bool {
		isWanted := (t.Kind == org.OnOneRepository && c.Repositories) || (t.Kind != org.OnOneRepository && c.People)
		return !isWanted || fed[t] || t.Kind == org.OnProtection
	})
}

func (c *comparison) managedIDs(kind org.TargetKind) (ids []int64) {
	for target := range c.managed {
		if target.Kind == kind {
			ids = append(ids, target.ID)
		}
	}
	slices.Sort(ids)
	return ids
}

func (c *comparison) isDefined(target org.Target) bool { return c.defined[target].Declaration != nil }

func (c *comparison) isRecorded(p org.Place) bool { return c.record.Managers[p].Grant != nil }

// covers reports whether a place is compared.
func (c *comparison) covers(p org.Place) bool {
	switch {
	case p.Target.Kind == org.OnRole:
		return true
	case p == basePlace:
		return c.Repositories && c.isRecorded(p)
	case p.Target.Kind == org.OnTeam && p.Holder.Kind == org.Team:
		return c.People && (c.isDefined(p.Target) || c.isDefined(teamTarget(p.Holder.ID)))
	}
	return c.managed[p.Target] && (!c.exempt[p] || c.isRecorded(p))
}

// sees reports whether the credentials can see who has a place. For the other kinds, reading fails if they cannot.
func (c *comparison) sees(p org.Place) bool {
	switch sight := c.sights[p.Target.ID]; {
	case p == basePlace:
		return c.Live.Knows(org.BasePermission)
	case p.Target.Kind != org.OnOneRepository:
		return true
	case p.Target.ID < 0:
		return c.Live.Knows(org.LookupRepository(c.repository(p).Name)) && c.isGone(p.Target)
	case p.Holder.Kind == org.Team:
		return sight.Teams
	default:
		return sight.Collaborators
	}
}

// lacksID reports whether the states have an id for a managed repository, and no known repository has that.
func (c *comparison) lacksID(target org.Target) bool {
	r := c.defined[target]
	return r.Declaration != nil && r.Repository.ID != 0 && r.Repository.ID != target.ID
}

// isGone reports whether a repository that was not found is sure not to exist. GitHub answers alike for one that an
// App is not installed on, and for a former name that no longer leads to it.
func (c *comparison) isGone(target org.Target) bool {
	return c.Live.SeesEveryRepository() && (c.managesAll || (c.lacksID(target) && c.Live.Knows(org.AllCollaborators)))
}

func (c *comparison) repository(p org.Place) org.Repository {
	repository, _ := c.named.Repository(p.Target.ID)
	return repository
}

// Manages reports whether any of the resources belongs to the organization.
func (t Target) Manages(resources []terraform.Resource) bool {
	own, _ := record.Within(resources, t.Org, t.Live, t.HasOthers)
	return len(own) > 0
}

// Needs asks for the lists that the states manage any of, and then for what it takes to explain each difference.
func (t Target) Needs(options Options) org.Needs {
	c := newComparison(t, options)
	n := c.listNeeds()
	if t.Live.Lacks(n) {
		return n
	}
	var joined []int64
	for _, d := range c.differences() {
		holder := c.holderOf(d.Place)
		holder.ID = max(holder.ID, 0)
		if d.Place != basePlace && !d.isInvitation {
			n.Required = append(n.Required, org.Lookup(holder))
		}
		if _, exists := t.Live.Account(d.Holder); exists && holder.Kind == org.Team {
			n.Optional = append(n.Optional, org.MembersOf(holder.ID))
		}
		if c.isLowered(d.Place, d.was, d.is) {
			// The recorded level may come from a source that has not been read yet.
			n.Optional = append(n.Optional, org.BasePermission)
			for _, team := range t.Live.HoldersOn(d.Target, org.Team) {
				n.Optional = append(n.Optional, org.MembersOf(team.ID))
			}
		}
		if d.Target.Kind == org.OnTeam && c.exists(d.Target) {
			joined = append(joined, d.Target.ID)
		}
		_, invitations := c.invitationFor(d)
		n.Optional = append(n.Optional, invitations...)
	}
	slices.Sort(joined)
	n.TeamGrants = append(n.TeamGrants, org.TeamGrants{Teams: slices.Compact(joined)})
	return n
}

func (c *comparison) listNeeds() (n org.Needs) {
	wish := func(isWanted bool, part org.Part) { n.Optional = append(n.Optional, report.When(isWanted, part)...) }
	wish(c.Repositories, org.RepositoryCount)
	wish(c.covers(basePlace), org.BasePermission)
	wish(c.managed[whole], org.PendingInvitations)
	wish(c.Secrets.Public, org.TeamPrivacy)
	// The ids of teams and repositories may show that more resources belong here.
	if len(c.resources) < len(c.Resources) {
		wish(slices.ContainsFunc(c.Resources, terraform.Resource.Official), org.AllTeams)
		hasRepositories := slices.ContainsFunc(c.Resources, terraform.Resource.ConcernsOnlyRepositories)
		wish(c.Repositories && hasRepositories, org.AllCollaborators)
	}
	repositories := c.managedIDs(org.OnOneRepository)
	// An owner shows as a maintainer of their teams, and may show as an admin of a repository.
	needsOwners := len(repositories) > 0 || len(c.managedIDs(org.OnTeam)) > 0 || c.managed[whole]
	needsTeams := c.People || len(repositories) > 0
	n.Required = slices.Concat(report.When(needsTeams, org.TeamTree), report.When(needsOwners, org.Owners))
	wish(len(repositories) > 0, org.EnterpriseTeams)
	for _, id := range repositories {
		repository, _ := c.named.Repository(id)
		wish(id < 0, org.LookupRepository(repository.Name))
		wish(id > 0, org.DirectGrantsOn(repository.Name))
		// Only the list of all repositories leads from an id to a new name.
		wasSought := id > 0 || c.Live.Knows(org.LookupRepository(repository.Name))
		wish(wasSought && c.lacksID(org.Target{Kind: org.OnOneRepository, ID: id}), org.AllCollaborators)
	}
	if len(repositories) > 0 && !c.Live.Lacks(n) {
		teams := group.Map(c.Live.Teams(), func(team org.Account) int64 { return team.ID })
		n.TeamGrants = []org.TeamGrants{{Teams: teams, Repositories: repositories, Own: true}}
	}
	return n
}

// addLimits says what was not compared.
func (c *comparison) addLimits(r *Report) {
	unseen := Unseen{Organization: c.Name, BasePermission: c.covers(basePlace) && !c.sees(basePlace)}
	unseen.Invitations = c.managed[whole] && !c.Live.Knows(org.PendingInvitations)
	unmanaged := Unmanaged{Organization: c.Name, BasePermission: c.Repositories && !c.covers(basePlace)}
	if counts := c.Live.RepositoryCounts(); c.Repositories {
		unmanaged.Repositories = max(counts.Total, counts.Visible)
	}
	var repositories []org.Repository
	for _, id := range c.managedIDs(org.OnOneRepository) {
		p := org.Place{Target: org.Target{Kind: org.OnOneRepository, ID: id}}
		mayBeNamesake := c.lacksID(p.Target) && !c.isGone(p.Target)
		if mayBeNamesake || !c.sees(p) || !c.sees(org.Place{Target: p.Target, Holder: org.AccountKey{Kind: org.Team}}) {
			repositories = append(repositories, c.repository(p))
		}
		if id > 0 || (!c.sees(p) && !c.Live.SeesEveryRepository()) {
			unmanaged.Repositories = max(unmanaged.Repositories-1, 0)
		}
	}
	unseen.Repositories = c.showRepositories(repositories)
	if unseen.BasePermission || unseen.Invitations || repositories != nil {
		r.Unseen = append(r.Unseen, unseen)
	}
	if c.People {
		teams := group.Where(c.Live.Teams(), func(team org.Account) bool { return !c.managed[teamTarget(team.ID)] })
		unmanaged.Owners, unmanaged.Teams = !c.managed[whole], len(teams)
		hasRole := func(team org.Account) bool { return slices.ContainsFunc(c.index.OfTeam(team.ID), c.comparesRole) }
		slugs := group.Map(group.Where(teams, hasRole), c.show)
		slices.Sort(slugs)
		r.LeftOut = append(r.LeftOut, LeftOut{Organization: c.Name, Owners: unmanaged.Owners, Teams: slugs})
	}
	r.Unmanaged = append(r.Unmanaged, unmanaged)
}
