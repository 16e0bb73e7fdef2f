package review

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/github"
)

// world is an organization's roles and direct grants at one moment.
// What does not exist yet has a negative id.
type world struct {
	roles  map[int64]access.Role
	grants map[github.Grant]bool
}

// simulation applies a plan to a copy of one organization.
type simulation struct {
	org     input.Org
	plan    input.Plan
	secrets *input.Secrets
	// live is nil when only the plan is known.
	live *github.Org

	before, after world
	given, taken  []github.Grant
	accounts      map[accountKey]github.Account
	// opaque holds the roles whose definitions are not known.
	opaque map[int64]bool
	// addresses holds the resource that changes a grant, and roleAddresses the one that changes a role.
	addresses     map[github.Grant]string
	roleAddresses map[int64]string
	definitions   []definition
	unknowns      []Finding
	invented      map[inventedKey]int64

	// The rest is known from the live organization only.
	base    access.BaseRole
	owners  map[int64]bool
	holders map[int64][]github.Holder
	members map[int64][]github.Account
}

type accountKey struct {
	kind github.HolderKind
	id   int64
}

func holderOf(g github.Grant) accountKey { return accountKey{g.Kind, g.HolderID} }

type inventedKey struct{ kind, folded string }

func newSimulation(org input.Org, plan input.Plan) *simulation {
	return &simulation{
		org: org, plan: plan, secrets: plan.Secrets,
		before:   world{roles: map[int64]access.Role{}, grants: map[github.Grant]bool{}},
		accounts: map[accountKey]github.Account{}, opaque: map[int64]bool{}, invented: map[inventedKey]int64{},
		addresses: map[github.Grant]string{}, roleAddresses: map[int64]string{},
		owners: map[int64]bool{}, holders: map[int64][]github.Holder{}, members: map[int64][]github.Account{},
	}
}

// invent returns the id that stands for something that has none yet.
func (s *simulation) invent(kind, name string) int64 {
	key := inventedKey{kind, access.Fold(name)}
	if s.invented[key] == 0 {
		s.invented[key] = -int64(len(s.invented) + 1)
	}
	return s.invented[key]
}

// know records an account, unless its live name is known already.
func (s *simulation) know(a github.Account) {
	if key := (accountKey{a.Kind, a.ID}); s.accounts[key].Name == "" {
		s.accounts[key] = a
	}
}

func (s *simulation) ours(r *input.Resource) bool { return r != nil && r.Org.Is(s.org) }

func (s *simulation) loadLive(ctx context.Context) error {
	roles, err := s.live.Roles(ctx, access.Organization)
	if err != nil {
		return err
	}
	if s.holders, err = s.live.AllHolders(ctx, roles); err != nil {
		return err
	}
	for _, role := range roles {
		s.before.roles[role.ID] = role
		for _, h := range s.holders[role.ID] {
			if s.know(h.Account); h.Direct {
				s.before.grants[h.GrantOf(role.ID)] = true
			}
		}
	}
	profile, err := s.live.Profile(ctx)
	if err != nil {
		return err
	}
	s.base = profile.BasePermission
	owners, err := s.live.Owners(ctx)
	for _, owner := range owners {
		s.owners[owner.ID] = true
	}
	return err
}

// loadFromPlan takes the organization to be what the plan's resources were.
func (s *simulation) loadFromPlan() {
	for _, c := range s.plan.Changes {
		if s.ours(c.Before) && c.Before.Defines && c.Before.Role.Kind == access.Organization {
			s.before.roles[c.Before.Role.ID] = c.Before.Role
		}
	}
	for _, c := range s.plan.Changes {
		if !s.ours(c.Before) {
			continue
		}
		for _, holder := range c.Before.Holders {
			s.know(holder)
		}
		for _, g := range c.Before.Grants() {
			named := access.Role{ID: g.RoleID}
			if g.RoleID == c.Before.Role.ID {
				named = c.Before.Role
			}
			s.assumeRole(s.before, named)
			s.before.grants[g] = true
		}
	}
}

// assumeRole adds a role that is known by name only.
func (s *simulation) assumeRole(w world, named access.Role) {
	if _, known := w.roles[named.ID]; known {
		return
	}
	role, predefined := access.PredefinedRole(named.Name)
	if !predefined {
		role, s.opaque[named.ID] = access.Role{Kind: access.Organization, Name: named.Name, Base: access.None}, true
	}
	role.ID = named.ID
	w.roles[role.ID] = role
}

// affected returns the roles whose holders or access change.
func (s *simulation) affected() map[int64]bool {
	roles := map[int64]bool{}
	for _, g := range slices.Concat(s.given, s.taken) {
		roles[g.RoleID] = true
	}
	for id := range s.roleAddresses {
		roles[id] = true
	}
	return roles
}

// loadMembers reads the teams that hold an affected role, before or after.
func (s *simulation) loadMembers(ctx context.Context) error {
	if s.live == nil {
		return nil
	}
	affected, lists := s.affected(), map[int64]*[]github.Account{}
	var group errgroup.Group
	for _, w := range []world{s.before, s.after} {
		for g := range w.grants {
			if g.Kind == github.Team && g.HolderID > 0 && affected[g.RoleID] && lists[g.HolderID] == nil {
				list, slug := new([]github.Account), s.accounts[holderOf(g)].Name
				lists[g.HolderID] = list
				group.Go(func() (err error) {
					*list, err = s.live.TeamMembers(ctx, slug)
					return err
				})
			}
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for id, list := range lists {
		s.members[id] = *list
		for _, member := range *list {
			s.know(member)
		}
	}
	return nil
}

// beyond returns the grants that only w has, by role and holder.
func (s *simulation) beyond(w, other world) []github.Grant {
	grants := slices.DeleteFunc(slices.Collect(maps.Keys(w.grants)), func(g github.Grant) bool { return other.grants[g] })
	slices.SortFunc(grants, func(a, b github.Grant) int {
		return cmp.Or(cmp.Compare(w.roles[a.RoleID].Name, w.roles[b.RoleID].Name), cmp.Compare(a.RoleID, b.RoleID),
			s.accounts[holderOf(a)].Compare(s.accounts[holderOf(b)]), cmp.Compare(a.HolderID, b.HolderID))
	})
	return grants
}
