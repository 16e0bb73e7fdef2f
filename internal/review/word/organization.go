package word

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// The functions here make the lists of an organization's JSON that are about people. None of those is ever null.

func (w *writer) organization() Organization {
	o := Organization{
		Org:              w.judged.Org,
		Findings:         group.Map(w.judged.Findings, w.finding),
		Roles:            w.roleChanges(),
		Grants:           w.grantChanges(),
		Memberships:      w.membershipChanges(),
		Drift:            w.undone(),
		Repositories:     group.Map(w.Repositories, w.repositoryChange),
		RepositoryGrants: w.repositoryGrantChanges(),
		Leavers:          w.leavers(),
		People:           []Group{},
		RepositoryAccess: []RepositoryGroup{},
		Kept:             []Kept{},
		Invited:          w.invited(),
	}
	slices.SortStableFunc(o.Findings, graverFirst)
	// What the plan alone shows of a person is too little to call it their net result.
	if !w.Offline {
		w.addNetResult(&o)
		o.Kept = group.Map(w.judged.Difference.Kept, w.kept)
		slices.SortStableFunc(o.Kept, func(a, b Kept) int {
			return cmp.Or(cmp.Compare(a.Holder.Name, b.Holder.Name), cmp.Compare(a.Role, b.Role),
				slices.Compare(a.Logins, b.Logins), slices.Compare(a.Repositories, b.Repositories))
		})
		o.losers = group.Map(rate.Losers(w.Forecast, w.judged.Difference), func(a org.Account) string { return a.Name })
	}
	o.others = w.otherChanges(o)
	return o
}

// graverFirst does not depend on the order in which GitHub was read.
func graverFirst(a, b *Finding) int {
	isOwnership := func(f *Finding) bool { return f.rated.Power.Kind == rbac.FromOwnership }
	return cmp.Or(
		cmp.Compare(b.Risk, a.Risk),
		compareBools(isOwnership(b), isOwnership(a)),
		compareBools(a.rated.Shift != nil, b.rated.Shift != nil),
		compareBools(a.rated.IsOnRepositories(), b.rated.IsOnRepositories()),
		cmp.Compare(a.Address, b.Address),
		cmp.Compare(a.Event, b.Event),
		a.rated.Holder.Compare(b.rated.Holder),
		cmp.Compare(a.roleName, b.roleName),
		cmp.Compare(a.ID, b.ID),
	)
}

func (w *writer) finding(rated *rate.Finding) *Finding {
	f := &Finding{
		ID:            accept.ID(rated.Proposals),
		Accept:        textOf(rated.Proposals),
		Accepted:      rated.Verdict.Accepted,
		AcceptedBy:    []string{},
		AcceptedUntil: rated.Verdict.Until,
		EscalatedBy:   rated.Verdict.Escalations,
		Kind:          rated.Kind,
		Risk:          rated.Risk,
		Event:         rated.Event,
		Address:       rated.Address,
		Reasons:       w.reasons(rated.Reasons),
		Logins:        w.accounts(rated.People),
		Maintainers:   w.accounts(rated.Maintainers),
		Candidates:    w.accounts(rated.Candidates),
		Restores:      rated.Restores,
		Suggestion:    w.suggestionFor(rated),
		rated:         rated,
		roleName:      w.secrets.Role(rated.Power.Role),
	}
	if f.Accepted {
		f.AcceptedBy = rated.Verdict.By
	}
	if rated.PeopleAreKnown {
		f.People = new(len(rated.People))
	} else if rated.Doubt == nil && !w.Offline && !record.IsOpaque(rated.Power.Role) {
		f.hidesMembers = rated.Holder.Kind == org.Team && rated.Event == forecast.Granted
	}
	if power := rated.Power; power.Kind == compare.FromBypass {
		f.Bypass = w.bypass(power.Actor, power.Name, power.Sites.First())
		f.Bypass.Others = power.Sites.Len() - 1
	} else if power.Role.Name != "" {
		f.Role = new(w.role(power.Role))
	}
	if rated.IsOnRepositories() {
		f.Repositories = w.repositories(rated.Power.Sites)
		f.was = w.granted(w.Before.SourceOf(org.RepositoryGrant{Role: rated.Was}).Role, rated.Was)
		if on := rated.Power.Sites.First().Repository; rated.Event == forecast.Granted && rated.Doubt == nil {
			f.lacksRepository = on.ID < 0 && !w.isCreated[on.ID] && !w.Offline
		}
		if f.Role == nil {
			f.Level = w.granted(rbac.Role{}, rated.Power.Name)
		}
	}
	if rated.Holder.Name != "" && slices.Contains(org.HolderKinds, rated.Holder.Kind) {
		f.Holder = new(w.holder(rated.Holder))
	}
	if rated.Holder.Kind == org.Team {
		f.Parent = w.optional(rated.Team)
	} else {
		f.Team = w.optional(rated.Team)
	}
	if rated.Doubt != nil {
		f.Obstacle = &rated.Doubt.Obstacle
	}
	if rated.Shift != nil {
		f.change = w.change(*rated.Shift)
		f.Change = f.change.Plain()
		f.mayMove = strings.HasPrefix(rated.Shift.Item.ID, "protection_off") && w.hasSuccessor(*rated.Shift)
		f.Repositories = group.Map(rated.Shift.On, w.repository)
	}
	return f
}

// hasSuccessor reports whether another resource of the same type adds a protection where one ends.
func (w *writer) hasSuccessor(ended forecast.Shift) bool {
	return slices.ContainsFunc(w.Shifts, func(other forecast.Shift) bool {
		return other.Effect == resource.Narrows && other.Type == ended.Type && other.Address != ended.Address &&
			slices.Equal(other.On, ended.On)
	})
}

func textOf(proposals []*accept.Proposal) string {
	return strings.Join(group.Map(proposals, func(p *accept.Proposal) string { return p.Text }), "\n")
}

// suggestionFor returns the role or level that a mistyped name may mean, or nothing.
func (w *writer) suggestionFor(f *rate.Finding) string {
	role := f.Power.Role
	typed, kind := role.Name, rbac.Organization
	var names []string
	if f.IsOnRepositories() && role.ID == 0 && !rbac.BaseRole(f.Power.Name).Known() {
		typed, kind = f.Power.Name, rbac.Repository
		names = []string{"pull", "triage", "push", "maintain", "admin"}
	} else if !record.IsOpaque(role) {
		return ""
	}
	if w.secrets.Text(typed) != typed {
		return ""
	}
	if meant, isTitle := rbac.PredefinedTitled(typed); isTitle && kind == rbac.Organization {
		return meant
	}
	for _, role := range w.After.Roles(kind) {
		if !record.IsOpaque(role) && w.secrets.Role(role) == role.Name {
			names = append(names, role.Name)
		}
	}
	return rbac.SuggestName(typed, names)
}

// addNetResult puts the highest gain first, and then the most people.
func (w *writer) addNetResult(o *Organization) {
	type likeness struct {
		before, after rbac.BaseRole
		gains, losses *rbac.Access
		everywhere    bool
	}
	var differences group.Cache[likeness, Difference]
	for _, change := range w.judged.Difference.Changes {
		everywhere := change.Sites.IsEverywhere()
		key := likeness{change.Before.Base, change.After.Base, change.Gains, change.Losses, everywhere}
		difference := differences.Get(key, func() Difference {
			itemize := rbac.ItemizeOnRepository
			if everywhere {
				itemize = func(access rbac.Access) []rbac.Item { return rbac.Itemize(rbac.Organization, access) }
			}
			return Difference{
				BaseBefore: w.base(*change.Before),
				BaseAfter:  w.base(*change.After),
				Gains:      w.secrets.Items(itemize(*change.Gains)),
				Losses:     w.secrets.Items(itemize(*change.Losses)),
			}
		})
		logins := w.accounts(change.People)
		if everywhere {
			o.People = append(o.People, Group{Logins: logins, Difference: difference})
		} else {
			o.RepositoryAccess = append(o.RepositoryAccess, RepositoryGroup{
				Logins: logins, Repositories: w.repositories(change.Sites), Difference: difference,
			})
		}
	}
	slices.SortStableFunc(o.People, func(a, b Group) int {
		return cmp.Or(compareGains(b.Difference, a.Difference), cmp.Compare(len(b.Logins), len(a.Logins)))
	})
	slices.SortStableFunc(o.RepositoryAccess, func(a, b RepositoryGroup) int {
		return compareGains(b.Difference, a.Difference)
	})
}

func compareGains(a, b Difference) int {
	return cmp.Compare(cmp.Or(a.Gains...).Risk, cmp.Or(b.Gains...).Risk)
}

func (w *writer) kept(k compare.Kept) Kept {
	ways := group.Map(k.Through, func(power compare.Power) Way {
		way := Way{Kind: power.Kind, Name: power.Name}
		if power.On != org.OnWhole {
			way.Name = w.granted(power.Role, power.Name)
		}
		if power.Holder.Kind == org.Team {
			way.Via = w.account(power.Holder)
		}
		return way
	})
	slices.SortFunc(ways, func(a, b Way) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Via, b.Via))
	})
	return Kept{
		Role:         w.granted(k.Role, k.Name),
		Holder:       w.holder(k.Holder),
		Logins:       w.accounts(k.People),
		Through:      slices.Compact(ways),
		Repositories: w.repositories(k.Sites),
	}
}

// invited returns whom the plan invites, and those with an earlier invitation whose access it changes.
func (w *writer) invited() []string {
	var invited []org.Account
	isInvited := func(user org.Account) bool { return w.Invited[user.ID] }
	for _, change := range w.judged.Difference.Changes {
		invited = append(invited, group.Where(change.People, isInvited)...)
	}
	for _, e := range w.changed(org.OnWhole) {
		if e.Holder.Kind == org.User && e.Before == "" {
			invited = append(invited, e.Holder)
		}
	}
	slices.SortFunc(invited, org.Account.Compare)
	return w.accounts(slices.Compact(invited))
}

func (w *writer) leavers() []Leaver {
	all := []Leaver{}
	for _, user := range w.Leavers {
		leaver := Leaver{Login: w.account(user.Account), Keeps: []RoleOn{}, NamedBy: rbac.SortedSet(user.NamedBy)}
		for _, power := range w.judged.Difference.After.Of(user.Account) {
			if power.On == org.OnOneRepository && power.Kind != compare.FromBypass && !power.Sites.IsEmpty() {
				role := w.granted(power.Role, power.Name)
				leaver.Keeps = append(leaver.Keeps, RoleOn{Role: role, Repositories: w.repositories(power.Sites)})
			}
		}
		if len(leaver.Keeps)+len(leaver.NamedBy) > 0 && !w.After.IsMember(user.ID) {
			all = append(all, leaver)
		}
	}
	return all
}
