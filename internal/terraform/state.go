package terraform

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Resource is what a resource in a state manages: a role, grants, people, or the base permission.
type Resource struct {
	Address, Type string
	Kind          Kind
	// Org is zero for a resource of integrations/github, which records none.
	Org Org

	// Role is a definition. Of an assignment, it has only the kind, id and name.
	Role    rbac.Role
	Holders []org.Account
	// Governs holds the kinds of holder that an exclusive resource owns.
	Governs []org.HolderKind
	// Strays are grants that an earlier apply failed to revoke.
	Strays []org.Grant

	// Login is the user of a github_membership, and Owner is set if it makes them an owner.
	Login string
	Owner bool
	// MemberOf is the name that a github_membership's organization had when the resource was created.
	MemberOf string
	// TeamMembers is set for a github_team_membership and a github_team_members.
	TeamMembers TeamMembers

	// RepositoryHolders are those whose grants on Repository the resource manages.
	Repository        string
	RepositoryHolders []Holder
	// RecordedTeam is the id of the team of a github_team_repository, which outlasts the slug in its configuration.
	RecordedTeam int64
}

// Official reports whether the resource is of integrations/github.
func (r Resource) Official() bool { return isOfficial(r.Type) }

// Defines reports whether the resource is a role.
func (r Resource) Defines() bool { return r.Kind == RoleDefinition }

// Grants returns the grants that the resource holds, as far as it records their ids.
func (r Resource) Grants() []org.Grant {
	grants := slices.Clone(r.Strays)
	for _, holder := range r.Holders {
		if r.Role.ID != 0 && holder.ID != 0 {
			grants = append(grants, holder.GrantOf(r.Role.ID))
		}
	}
	return grants
}

const stateFix = "Run `terraform show -json > state.json` in the configuration's folder"

// ReadState reads both providers' resources of every state in an input, and adds what is sensitive in them to secrets.
func ReadState(r io.Reader, secrets *Secrets) (all []Resource, err error) {
	err = eachDocument(r, stateFix, func(d *document) error {
		if d.isPlan {
			return wrongInput("it is a plan, which the review command takes, and not a state")
		}
		for _, e := range d.state {
			resource, err := e.resource(secrets)
			if err != nil {
				return fmt.Errorf("resource %q: %w", e.address, err)
			}
			all = append(all, resource)
		}
		return nil
	})
	return all, err
}

func (e entry) resource(secrets *Secrets) (Resource, error) {
	if e.grantsOnRepository() {
		return e.repositoryResource()
	}
	if err := e.checkType(); err != nil {
		return Resource{}, err
	}
	s, err := newSnapshot(e.resourceType, e.values, nil, e.sensitiveValues)
	if err != nil {
		return Resource{}, err
	}
	r := Resource{Address: e.address, Type: e.resourceType, Kind: kindOf(e.resourceType), Org: s.organization()}
	if s.values == nil || (r.Org.ID == 0 && !r.Official()) {
		return r, errors.New("it does not record its organization. Run `terraform apply -refresh-only` first")
	}
	secrets.note(s)
	switch r.Kind {
	case RoleDefinition:
		r.Role = s.role().Role
	case Assignment:
		grants := s.grants()
		r.Role = rbac.Role{Kind: rbac.Organization, ID: grants.Role.ID, Name: grants.Role.Name}
		r.Governs = grants.Governs
		r.Strays = grants.Strays
		for _, holder := range grants.Holders {
			r.Holders = append(r.Holders, holder.Account())
		}
	case TeamMemberList:
		r.TeamMembers = s.teamMembers()
	case OrganizationMembership:
		membership := s.membership()
		r.Login = membership.User.Name
		r.Owner = membership.Owner
		if organization, _, isPair := strings.Cut(s.values.ID.text, ":"); isPair {
			r.MemberOf = organization
		}
	}
	return r, nil
}

// Notes on the resources of integrations/github, which record no organization.
const (
	assumedInState  = "The resources of integrations/github record no organization, and are taken to be in this one."
	unplacedInState = "The resources of integrations/github record no organization. " +
		"With several in the states, only those with a custom role count as managing."
)

// Within returns the resources of one organization, by address. Those of integrations/github get the
// names and ids that they lack from live, which must have the roles and their holders.
func Within(all []Resource, target Org, live *org.Organization) (own []Resource, notes []string) {
	several := slices.ContainsFunc(OrganizationsOf(all), func(o Org) bool { return !o.Is(target) })
	note := assumedInState
	if several {
		note = unplacedInState
	}
	// If no membership names the one organization of the states, that has been renamed since.
	isNamed := func(r Resource) bool { return rbac.SameName(r.MemberOf, target.Name) }
	placesMemberships := several || slices.ContainsFunc(all, isNamed)
	teamIDs := recordedTeamIDs(all, target)
	for _, r := range all {
		if r.MemberOf != "" && placesMemberships {
			if isNamed(r) {
				own = append(own, r)
			}
			continue
		}
		if team := &r.TeamMembers.Team; team.ID == 0 {
			if _, exists := live.AccountNamed(org.Team, team.Name); !exists {
				team.ID = teamIDs[rbac.Fold(team.Name)]
			}
		}
		if !r.Official() {
			if r.Org.Is(target) {
				own = append(own, r)
			}
			continue
		}
		if r.Kind == RoleDefinition || r.Kind == Assignment {
			notes = []string{note}
		}
		r = r.resolved(live)
		if role, _ := live.Role(org.KeyOf(r.Role)); !several || role.Origin == rbac.Custom {
			own = append(own, r)
		}
	}
	slices.SortStableFunc(own, func(a, b Resource) int { return cmp.Compare(a.Address, b.Address) })
	return own, notes
}

// recordedTeamIDs returns the ids that this provider's assignments have beside each team's slug, by the folded slug.
// They lead to a team that was renamed by hand, where integrations/github has only its old slug.
func recordedTeamIDs(all []Resource, target Org) map[string]int64 {
	ids := map[string]int64{}
	for _, r := range all {
		for _, holder := range r.Holders {
			if !r.Official() && r.Org.Is(target) && holder.Kind == org.Team && holder.Name != "" {
				ids[rbac.Fold(holder.Name)] = holder.ID
			}
		}
	}
	return ids
}

// resolved returns an assignment with the ids and names that the live organization has for its role and holders.
func (r Resource) resolved(live *org.Organization) Resource {
	if r.Kind != Assignment {
		return r
	}
	role, found := live.Roles(rbac.Organization).Find(func(role rbac.Role) bool {
		if r.Role.ID == 0 {
			return role.Name == r.Role.Name
		}
		return role.ID == r.Role.ID
	})
	if found {
		r.Role.ID = role.ID
	}
	r.Role.Name = cmp.Or(role.Name, r.Role.Name, fmt.Sprint("id ", r.Role.ID))
	r.Holders = slices.Clone(r.Holders)
	for i, holder := range r.Holders {
		if account, found := live.AccountNamed(holder.Kind, holder.Name); found && holder.ID == 0 {
			r.Holders[i] = account
		}
	}
	return r
}
