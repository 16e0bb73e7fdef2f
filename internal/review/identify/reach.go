package identify

import (
	"slices"
	"sync"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// Needs returns the parts that ids rest on and that a review may not read otherwise. Without them, an id would
// depend on what the plan's other changes happen to have read.
func Needs(f forecast.Forecast) (n org.Needs) {
	holdersOf := func(role rbac.Role) {
		if _, exists := f.Before.Role(org.KeyOf(role)); exists && role.Kind == rbac.Organization {
			n.Required = append(n.Required, org.AllHolders(org.Roles{role})...)
		}
		// Only the tree has the maintainers, and the teams below a holder to which somebody may be invited.
		if slices.ContainsFunc(f.After.DirectHolders(role), isOwnTeam) {
			n.Required = append(n.Required, org.TeamTree)
		}
	}
	for _, edit := range f.Roles {
		if !edit.Added().Empty() {
			holdersOf(edit.After)
		}
	}
	for _, e := range f.Adopted {
		switch {
		case e.Event == forecast.RoleWidens:
			holdersOf(e.Role)
		case e.Holder.IsEnterpriseTeam():
			n.Optional = append(n.Optional, org.MembersOf(e.Holder.ID))
		case e.Holder.Kind == org.Team:
			n.Required = append(n.Required, org.TeamTree)
		}
	}
	if mayFinishAGrant(f) {
		n.Required = append(n.Required, org.TeamTree)
	}
	n.Optional = append(n.Optional, invitationsBehind(f)...)
	return n
}

func isOwnTeam(a org.Account) bool { return a.Kind == org.Team && !a.IsEnterpriseTeam() }

// invitationsBehind asks who is invited to the teams that get a bypass, or a grant of which some part is unknown.
func invitationsBehind(f forecast.Forecast) (parts []org.Part) {
	var holders []org.Account
	for _, bypass := range f.Bypasses {
		holder, _ := bypass.Account()
		holders = append(holders, holder)
	}
	for _, doubt := range f.Doubts {
		holders = append(holders, doubt.Holder)
	}
	for _, edit := range f.RepositoryGrants {
		if edit.Outcome == forecast.Doubted {
			holders = append(holders, edit.Holder)
		}
	}
	seen := map[int64]bool{}
	for _, holder := range holders {
		if !isOwnTeam(holder) || seen[holder.ID] {
			continue
		}
		for _, team := range f.After.Subtree(holder.ID) {
			if _, exists := f.Before.Account(org.AccountKey{Kind: org.Team, ID: team}); exists && !seen[team] {
				parts = append(parts, org.InvitationsTo(team))
			}
			seen[team] = true
		}
	}
	return parts
}

// reached is everybody who has some access after the apply, whether or not they had it before.
type reached struct {
	people []org.Account
	// maintainers can give the access to others.
	maintainers []org.Account
	complete    bool
}

// reach finds who is reached, and remembers it: thousands of findings can be about a few teams and roles.
type reach struct {
	forecast forecast.Forecast
	// declared holds the plan's grants on repositories, changed or not.
	declared []terraform.Change[terraform.RepositoryGrants]
	// index returns that of the organization after the apply.
	index  func() *org.AccessIndex
	byTeam map[int64]reached
	// byRole is nil until it is needed.
	byRole map[int64][]org.Account
}

func newReach(f forecast.Forecast, changes terraform.Changes) *reach {
	return &reach{
		forecast: f,
		declared: changes.RepositoryGrants,
		index:    sync.OnceValue(f.After.AccessIndex),
		byTeam:   map[int64]reached{},
	}
}

func (r *reach) of(f rate.Finding) reached {
	switch {
	case f.Kind == rate.Control || f.Kind == rate.Conflict || f.Holder.Kind == org.User:
		// The first two give nobody anything, and a user is named as the holder.
		return reached{complete: true}
	case !r.forecast.Live:
		return reached{}
	case f.Holder.Kind == org.Team && f.Holder.ID != 0:
		team := r.ofTeam(f.Holder)
		team.people = slices.Concat(team.people, f.People)
		return team
	case f.Event == forecast.RoleWidens && f.Role.Kind == rbac.Organization:
		return reached{people: r.holdersOf(f.Role), maintainers: r.maintainersOf(f.Role), complete: true}
	case f.Event == forecast.RoleWidens && !f.PeopleAreKnown:
		return r.ofTeamsAmong(r.declaredHoldings(f.Role))
	case f.Kind == rate.BasePermission:
		return reached{people: r.forecast.After.People(), complete: true}
	}
	return reached{people: f.People, complete: f.PeopleAreKnown}
}

func (r *reach) ofTeam(team org.Account) reached {
	found, seen := r.byTeam[team.ID]
	if !seen {
		found.people, found.complete = r.forecast.After.UsersOf(team.Key())
		found.maintainers, _ = r.forecast.After.Maintainers(team.ID)
		r.byTeam[team.ID] = found
	}
	return found
}

// ofTeamsAmong returns the people of the teams among some holdings. A user is named by the holding itself.
func (r *reach) ofTeamsAmong(holdings []holding) (all reached) {
	for _, ofOneHolder := range group.By(holdings, func(h holding) org.Account { return h.holder }) {
		if holder := ofOneHolder[0].holder; holder.Kind == org.Team {
			team := r.ofTeam(holder)
			all.people = append(all.people, team.people...)
			all.maintainers = append(all.maintainers, team.maintainers...)
		}
	}
	return all
}

func (r *reach) holdersOf(role rbac.Role) []org.Account {
	if r.byRole == nil {
		r.byRole = map[int64][]org.Account{}
		for _, person := range r.forecast.After.People() {
			for _, source := range r.index().OfUser(person.ID).Sources {
				r.byRole[source.Role.ID] = append(r.byRole[source.Role.ID], person)
			}
		}
	}
	return r.byRole[role.ID]
}

func (r *reach) maintainersOf(role rbac.Role) (maintainers []org.Account) {
	for _, holder := range r.forecast.After.DirectHolders(role) {
		if isOwnTeam(holder) {
			maintainers = append(maintainers, r.ofTeam(holder).maintainers...)
		}
	}
	return maintainers
}

// holding is a team or user that has a role itself. Only a repository role is held on a repository.
type holding struct {
	holder     org.Account
	repository string
}

// holdings returns where the role of a finding about a wider role is assigned after the apply. The people alone would
// not show that they have it on one more repository, or that a team has it which is still empty.
func (r *reach) holdings(f rate.Finding) (holdings []holding) {
	if f.Event != forecast.RoleWidens || f.Holder.Kind != "" || !r.forecast.Live {
		return nil
	}
	after := r.forecast.After
	for _, holder := range after.DirectHolders(f.Role) {
		holdings = append(holdings, holding{holder: holder})
	}
	if f.Role.Kind != rbac.Repository {
		return holdings
	}
	if !r.forecast.Before.WasSearched() {
		return r.declaredHoldings(f.Role)
	}
	for _, repository := range after.Repositories() {
		for _, g := range r.index().GrantsOn(repository.ID) {
			if g.Gives.Role.ID == f.Role.ID {
				holdings = append(holdings, holding{holder: g.Account, repository: repository.Name})
			}
		}
	}
	return holdings
}

// declaredHoldings returns where the plan's resources give a repository role. Without a search, any other holder is
// known only if another change happens to concern that repository, which must not change an id.
func (r *reach) declaredHoldings(role rbac.Role) (holdings []holding) {
	// The grants of a role that is renamed may spell out its old name.
	old, _ := r.forecast.Before.Role(org.KeyOf(role))
	isOfRole := func(g terraform.RepositoryGrant) bool {
		return g.Role.Name != "" && (rbac.SameName(g.Role.Name, role.Name) || rbac.SameName(g.Role.Name, old.Name))
	}
	for _, c := range r.declared {
		if c.After == nil {
			continue
		}
		for _, g := range c.After.Grants {
			if !isOfRole(g) {
				continue
			}
			// A user goes by login, since an outsider's id too is known only by chance.
			holder := org.Account{Kind: g.Kind, Name: g.Name}
			if team, found := g.Find(r.forecast.After, org.Team); found && g.Kind == org.Team {
				holder = team
			}
			holdings = append(holdings, holding{holder: holder, repository: c.After.Repository.Name})
		}
	}
	return holdings
}
