package compare

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// OnRepositories is what changes on single repositories, beyond what each person has on all of them.
type OnRepositories struct {
	// Changes has an entry for the people whose access changes in the same way on the same repositories.
	Changes []RepositoryChange
	// Gains has every grant from which somebody gets something, with what is new on its way to them.
	Gains []RepositoryGain
	// Kept has the grants that stop reaching somebody and take nothing away.
	Kept []RepositoryKept
	// People and Repositories are all for which some grant comes, goes or changes, whatever the net result.
	People       []org.Account
	Repositories []org.Repository
}

// RepositoryChange is the same change for some people on some repositories.
type RepositoryChange struct {
	People       []org.Account
	Repositories []org.Repository
	*Net
}

// Net is a person's access to a repository, from all sources.
type Net struct {
	Before, After rbac.Access
	// Gains and Losses leave out what the person gains or loses on every repository.
	Gains, Losses rbac.Access
}

// RepositoryGain is what one role on some repositories gives a person, by one change.
type RepositoryGain struct {
	Person       org.Account
	Repositories []org.Repository
	// Source is the role or level, and Access what is new of it.
	Source org.Source
	Access rbac.Access
	// IsNet is false if the person had as much from a source that no state recorded, and that the plan takes away.
	IsNet bool
	// Grant is the grant that is new or raised, or else Effect is the new place in a team or below one.
	// With neither, the role itself allows more.
	Grant  *forecast.RepositoryGrantEdit
	Effect *forecast.Effect
}

// RepositoryKept is a grant that no longer reaches a person, who has all that it gave in another way.
type RepositoryKept struct {
	User       org.Account
	Repository org.Repository
	Gone       org.Source
	Through    []org.Source
}

// Repositories compares the two organizations of a forecast on the repositories whose grants are known.
func Repositories(f forecast.Forecast) (result OnRepositories) {
	if !f.Live || len(f.After.Repositories()) == 0 {
		return result
	}
	c := newRepositoryComparison(f)
	touched := map[org.Repository]bool{}
	groups := map[string]int{}
	for _, person := range c.everybody() {
		repositories := c.candidates(person)
		if len(repositories) == 0 {
			continue
		}
		result.People = append(result.People, person)
		p := c.person(person)
		for _, repository := range repositories {
			touched[repository] = true
			p.compareOn(repository)
		}
		result.Gains = append(result.Gains, p.gains...)
		result.Kept = append(result.Kept, p.kept...)
		for _, change := range p.changes {
			key := fmt.Sprint(change.likeness(), change.Repositories)
			if _, seen := groups[key]; !seen {
				groups[key] = len(result.Changes)
				result.Changes = append(result.Changes, change)
			}
			group := &result.Changes[groups[key]]
			group.People = append(group.People, person)
		}
	}
	result.Repositories = slices.SortedFunc(maps.Keys(touched), org.Repository.Compare)
	return result
}

func (n *Net) likeness() string { return fmt.Sprint(n.Before.Base, n.After.Base, n.Gains, n.Losses) }

// holderOn is a team or user on a repository.
type holderOn struct {
	repository int64
	holder     org.AccountKey
}

// repositoryComparison holds what the comparisons of all people share.
type repositoryComparison struct {
	forecast  forecast.Forecast
	was, will *org.AccessIndex
	// lasting is what lastingBefore returns, and lasted its index.
	lasting *org.Organization
	lasted  *org.AccessIndex
	// places holds how a user comes into a team, and how a team comes below another.
	places map[link]*forecast.Effect
	edits  map[holderOn]*forecast.RepositoryGrantEdit
	// changedFor holds the repositories on which each holder's own grant gives something else afterwards.
	changedFor map[org.AccountKey][]int64
}

func newRepositoryComparison(f forecast.Forecast) *repositoryComparison {
	c := &repositoryComparison{
		forecast:   f,
		was:        f.Before.AccessIndex(),
		will:       f.After.AccessIndex(),
		places:     map[link]*forecast.Effect{},
		lasting:    lastingBefore(f, org.Compare(f.Before, f.After).Taken),
		edits:      map[holderOn]*forecast.RepositoryGrantEdit{},
		changedFor: map[org.AccountKey][]int64{},
	}
	c.lasted = c.was
	if c.lasting != f.Before {
		c.lasted = c.lasting.AccessIndex()
	}
	for i, e := range f.Made {
		switch e.Event {
		case forecast.Joins, forecast.Invited, forecast.TeamCreated, forecast.TeamMoves:
			c.places[link{member: e.Holder.Key(), team: e.Team.ID}] = &f.Made[i]
		}
	}
	for i, edit := range f.RepositoryGrants {
		if edit.Outcome == forecast.Changed {
			c.edits[holderOn{repository: edit.Repository.ID, holder: edit.Holder.Key()}] = &f.RepositoryGrants[i]
			c.changedFor[edit.Holder.Key()] = append(c.changedFor[edit.Holder.Key()], edit.Repository.ID)
		}
	}
	c.addIndirectChanges()
	return c
}

// addIndirectChanges finds the grants that change without a resource of their own: with their role or repository.
func (c *repositoryComparison) addIndirectChanges() {
	editedRoles := map[org.RoleKey]bool{}
	for _, edit := range c.forecast.Roles {
		editedRoles[org.KeyOf(edit.Before)] = edit.ReachesHolders()
	}
	replaced := map[int64]bool{}
	for _, edit := range c.forecast.Repositories {
		replaced[edit.After.ID] = edit.Action == forecast.Replace
	}
	for _, repository := range c.forecast.Before.Repositories() {
		for _, g := range c.was.GrantsOn(repository.ID) {
			if replaced[repository.ID] || editedRoles[org.KeyOf(g.Gives.Role)] {
				c.changedFor[g.Key()] = append(c.changedFor[g.Key()], repository.ID)
			}
		}
	}
}

// everybody returns the members and collaborators of either organization, by login.
func (c *repositoryComparison) everybody() []org.Account {
	all := slices.Concat(c.forecast.Before.Everybody(), c.forecast.After.Everybody())
	slices.SortFunc(all, org.Account.Compare)
	return slices.Compact(all)
}

// holdersFor returns a user, the teams that they are in, and those above.
func holdersFor(user org.Account, o *org.Organization, index *org.AccessIndex) map[org.AccountKey]bool {
	holders := map[org.AccountKey]bool{user.Key(): true}
	for _, own := range index.TeamsOfUser(user.ID) {
		for _, team := range o.Lineage(own) {
			holders[org.AccountKey{Kind: org.Team, ID: team}] = true
		}
	}
	return holders
}

// candidates returns the repositories that stay, and on which other grants reach a person afterwards.
func (c *repositoryComparison) candidates(person org.Account) []org.Repository {
	ids := map[int64]bool{}
	collect := func(holders, others map[org.AccountKey]bool, index *org.AccessIndex) {
		for holder := range holders {
			for _, id := range c.changedFor[holder] {
				ids[id] = true
			}
			if others[holder] {
				continue
			}
			for _, g := range index.GrantsOf(holder) {
				ids[g.RepositoryID] = true
			}
		}
	}
	before := holdersFor(person, c.forecast.Before, c.was)
	after := holdersFor(person, c.forecast.After, c.will)
	collect(before, after, c.was)
	collect(after, before, c.will)

	var repositories []org.Repository
	for id := range ids {
		if repository, stays := c.forecast.After.Repository(id); stays {
			repositories = append(repositories, repository)
		}
	}
	slices.SortFunc(repositories, org.Repository.Compare)
	return repositories
}

// personComparison compares one person's access, repository by repository.
type personComparison struct {
	*repositoryComparison
	org.PersonChange
	// today has all that the person has before the apply, and lastingly only what can pay for a gain.
	today, lastingly *startingPoint

	changes []RepositoryChange
	gains   []RepositoryGain
	kept    []RepositoryKept
}

// startingPoint is what a person has on every repository before the apply.
type startingPoint struct {
	everywhere rbac.Access
	isOwner    bool
	// nets holds the outcome for each combination of roles, which most of a team's repositories share.
	nets map[string]*Net
}

func (c *repositoryComparison) person(user org.Account) *personComparison {
	p := &personComparison{repositoryComparison: c, PersonChange: org.ComparePerson(c.was, c.will, user)}
	p.today = &startingPoint{everywhere: p.Before, isOwner: c.forecast.Before.IsOwner(user.ID), nets: map[string]*Net{}}
	p.lastingly = p.today
	if c.lasted != c.was {
		p.lastingly = &startingPoint{
			everywhere: org.ComparePerson(c.lasted, c.will, user).Before,
			isOwner:    c.lasting.IsOwner(user.ID),
			nets:       map[string]*Net{},
		}
	}
	return p
}

func sum(sources []org.Source) (total rbac.Access) {
	for _, source := range sources {
		total = total.Plus(forecast.AccessOf(source))
	}
	return total
}

func namesOf(sources []org.Source) string {
	names := make([]string, len(sources))
	for i, source := range sources {
		names[i] = source.Name
	}
	return strings.Join(names, "\x00")
}

// netOf adds the grants to what the person has everywhere.
func (p *personComparison) netOf(from *startingPoint, before, after []org.Source) *Net {
	key := namesOf(before) + "\n" + namesOf(after)
	if from.nets[key] == nil {
		net := &Net{Before: from.everywhere.Plus(sum(before)), After: p.After.Plus(sum(after))}
		// An owner has everything, so also whatever the catalog cannot name.
		if !from.isOwner && !p.forecast.After.IsOwner(p.ID) {
			net.Gains = net.After.Beyond(net.Before.Plus(p.After))
			net.Losses = net.Before.Beyond(net.After.Plus(from.everywhere))
		}
		from.nets[key] = net
	}
	return from.nets[key]
}

func (p *personComparison) compareOn(repository org.Repository) {
	before := p.was.Granted(p.ID, repository.ID)
	after := p.will.Granted(p.ID, repository.ID)
	net := p.netOf(p.today, before, after)
	if !net.Gains.Empty() || !net.Losses.Empty() {
		p.addChange(repository, net)
	}
	lasting := net
	if p.lastingly != p.today {
		lasting = p.netOf(p.lastingly, p.lasted.Granted(p.ID, repository.ID), after)
	}
	if !lasting.Gains.Empty() {
		p.findGains(repository, after, lasting, !net.Gains.Empty())
	}
	for i, source := range before {
		isRepeat := slices.ContainsFunc(before[:i], sameGrantAs(source))
		if !isRepeat && !slices.ContainsFunc(after, sameGrantAs(source)) {
			p.findKept(repository, source, after, net)
		}
	}
}

func sameGrantAs(source org.Source) func(org.Source) bool {
	return func(other org.Source) bool { return other.HoldingTeam().ID == source.HoldingTeam().ID }
}

func (p *personComparison) addChange(repository org.Repository, net *Net) {
	i := slices.IndexFunc(p.changes, func(c RepositoryChange) bool { return c.Net == net })
	if i < 0 {
		i = slices.IndexFunc(p.changes, func(c RepositoryChange) bool { return c.likeness() == net.likeness() })
	}
	if i < 0 {
		i = len(p.changes)
		p.changes = append(p.changes, RepositoryChange{Net: net})
	}
	p.changes[i].Repositories = append(p.changes[i].Repositories, repository)
}

// causesOf returns a gain for each change on the way from a grant to the person.
func (p *personComparison) causesOf(source org.Source, lasting *Net) (gains []RepositoryGain) {
	had := lasting.Before.Plus(p.After)
	gain := RepositoryGain{Person: p.Account, Source: source, Access: forecast.AccessOf(source).Beyond(had)}
	if gain.Access.Empty() {
		return nil
	}
	holder := p.Key()
	for _, team := range source.Path {
		if effect := p.places[link{member: holder, team: team.ID}]; effect != nil {
			byPlace := gain
			byPlace.Effect = effect
			gains = append(gains, byPlace)
		}
		holder = team.Key()
	}
	edit := p.edits[holderOn{repository: source.Repository.ID, holder: holder}]
	// A raised grant's finding names those who join its team in the same plan. A lowered one is not why they gain.
	raises := edit != nil && !gain.Access.Beyond(forecast.AccessOf(edit.Before)).Empty()
	if raises || len(gains) == 0 {
		gain.Grant = edit
		return []RepositoryGain{gain}
	}
	return gains
}

// findGains leaves out a grant if the same change also brings one that gives as much.
func (p *personComparison) findGains(repository org.Repository, after []org.Source, lasting *Net, isNet bool) {
	var found []RepositoryGain
	for _, source := range after {
		for _, gain := range p.causesOf(source, lasting) {
			if slices.ContainsFunc(found, gain.isCoveredBy) {
				continue
			}
			found = slices.DeleteFunc(found, func(other RepositoryGain) bool { return other.isCoveredBy(gain) })
			found = append(found, gain)
		}
	}
	for _, gain := range found {
		gain.IsNet = isNet
		i := slices.IndexFunc(p.gains, func(other RepositoryGain) bool {
			return other.IsNet == isNet && other.Source.Name == gain.Source.Name && gain.isCoveredBy(other)
		})
		if i < 0 {
			i = len(p.gains)
			p.gains = append(p.gains, gain)
		}
		p.gains[i].Repositories = append(p.gains[i].Repositories, repository)
	}
}

func (g RepositoryGain) isCoveredBy(other RepositoryGain) bool {
	return g.Grant == other.Grant && g.Effect == other.Effect && g.Access.Beyond(other.Access).Empty()
}

func (p *personComparison) findKept(repository org.Repository, gone org.Source, after []org.Source, net *Net) {
	gave := forecast.AccessOf(gone)
	// An entry of a team's list may only repeat a grant above it, which the person still has through another team.
	listed, _ := p.forecast.Before.RepositoryGrant(repository.ID, gone.HoldingTeam().Key())
	mayBeSameGrant := listed.Origin == org.OwnOrInherited &&
		slices.ContainsFunc(after, func(s org.Source) bool { return s.Name == gone.Name })
	if mayBeSameGrant || !gave.Beyond(net.After).Empty() {
		return
	}
	through := sourcesOf(gave, p.will.OnRepository(p.ID, repository.ID))
	p.kept = append(p.kept, RepositoryKept{User: p.Account, Repository: repository, Gone: gone, Through: through})
}
