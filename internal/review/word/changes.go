package word

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The functions here make the lists of an organization's JSON that say what the plan does. None of those is ever null.

// changed returns the edits that the apply makes on some kinds of target.
func (w *writer) changed(kinds ...org.TargetKind) []forecast.Edit {
	return group.Where(w.Edits, func(e forecast.Edit) bool {
		return e.Outcome == forecast.Changed && slices.Contains(kinds, e.Target.Kind)
	})
}

func (w *writer) changedRoles() []forecast.RoleEdit {
	return group.Where(w.Roles, func(e forecast.RoleEdit) bool { return e.Outcome == forecast.Changed })
}

func (w *writer) roleChanges() []RoleChange {
	return group.Map(w.changedRoles(), func(edit forecast.RoleEdit) RoleChange {
		role := edit.After
		if edit.Action == forecast.Delete {
			role = edit.Before
		}
		before, after := rbac.RoleAccessWithUnlisted(edit.Before), rbac.RoleAccessWithUnlisted(edit.After)
		c := RoleChange{Role: w.role(role), Action: edit.Action, Address: edit.Address, Difference: Difference{
			BaseBefore: w.base(before),
			BaseAfter:  w.base(after),
			Gains:      w.secrets.Items(rbac.Itemize(role.Kind, after.Beyond(before))),
			Losses:     w.secrets.Items(rbac.Itemize(role.Kind, before.Beyond(after))),
		}}
		if edit.Action != forecast.Create && edit.Before.Name != role.Name {
			c.PreviousName = new(w.secrets.Role(edit.Before))
		}
		if edit.Before.Description != role.Description {
			c.Description = new(w.secrets.Text(role.Description))
		}
		if role.Kind == rbac.Repository && edit.ReachesHolders() && w.SearchedRepositories() {
			c.Holders = w.holdersOf(edit.Before)
		}
		return c
	})
}

func (w *writer) holdersOf(role rbac.Role) []RepositoryHolder {
	holders := []RepositoryHolder{}
	index := w.Before.AccessIndex()
	for _, user := range w.Before.Everybody() {
		for _, source := range index.CustomRolesOnRepositories(user.ID) {
			if source.Role.ID == role.ID {
				holders = append(holders, RepositoryHolder{
					Login:      w.account(user),
					Repository: w.repository(source.Repository),
					Via:        w.account(source.HoldingTeam()),
				})
			}
		}
	}
	return slices.Compact(holders)
}

// grantChanges also has the grants that go with their role or holder, and leaves out those that only pass between
// a role and its replacement.
func (w *writer) grantChanges() []GrantChange {
	addresses := map[org.Grant]string{}
	for _, e := range w.changed(org.OnRole) {
		addresses[e.Holder.GrantOf(e.Target.ID)] = e.Address
	}
	counterpart := map[int64]int64{}
	for _, edit := range w.changedRoles() {
		if edit.Action == forecast.Replace && edit.After.Kind == rbac.Organization {
			counterpart[edit.Before.ID], counterpart[edit.After.ID] = edit.After.ID, edit.Before.ID
		}
	}
	changes := []GrantChange{}
	add := func(action GrantAction, with, without *org.Organization) {
		for _, g := range with.GrantsBeyond(without) {
			if holder, _ := w.After.Account(g.Holder()); !without.Has(holder.GrantOf(counterpart[g.RoleID])) {
				role := w.secrets.Role(with.RoleOf(g))
				changes = append(changes,
					GrantChange{Action: action, Role: role, Holder: w.holder(holder), Address: addresses[g]})
			}
		}
	}
	add(Give, w.After, w.Before)
	add(Take, w.Before, w.After)
	return changes
}

func (w *writer) team(id int64) *string { return w.optional(w.After.Team(id)) }

func (w *writer) membershipChanges() []MembershipChange {
	changes := []MembershipChange{}
	for _, edit := range w.Teams {
		c := MembershipChange{Event: forecast.TeamDeleted, Team: w.optional(edit.Team), Address: edit.Address}
		if edit.Action == forecast.Create {
			c.Event, c.Parent = forecast.TeamCreated, w.team(w.After.Parent(edit.Team.ID))
		}
		if edit.Action != forecast.Update {
			changes = append(changes, c)
		}
	}
	for _, e := range w.changed(org.OnWhole, org.OnTeam) {
		for _, event := range w.Events(e, e.Before, e.After) {
			if c, isListed := w.membershipChange(e, event); isListed {
				changes = append(changes, c)
			}
		}
	}
	for _, leaver := range w.Leavers {
		for _, slug := range w.Live.EnterpriseTeamsProviding(leaver.ID) {
			changes = append(changes, MembershipChange{
				Event:   forecast.StaysThroughEnterprise,
				Team:    w.optional(org.Account{Kind: org.Team, Name: slug}),
				Login:   w.optional(leaver.Account),
				Address: leaver.Address,
			})
		}
	}
	return changes
}

// membershipChange leaves out an edit that another entry says already.
func (w *writer) membershipChange(e forecast.Edit, event forecast.Event) (c MembershipChange, isListed bool) {
	c = MembershipChange{Event: event, Address: e.Address, Team: w.team(e.Target.ID)}
	switch e.Holder.Kind {
	case org.User:
		c.Login = w.optional(e.Holder)
		return c, !e.IsImplied
	case org.Team:
		c.Team, c.Parent = w.optional(e.Holder), w.team(w.After.Parent(e.Holder.ID))
		goesToTop := c.Parent == nil && !slices.Contains(w.DeletedTeams(), e.Holder.ID)
		return c, event == forecast.TeamMoves && (e.After != "" || goesToTop)
	}
	return c, e.After != "" || e.Holder.Kind == org.Everyone
}

// undone lists the outside changes to roles and their grants that the plan takes back.
func (w *writer) undone() []Undone {
	all := []Undone{}
	for _, edit := range w.changedRoles() {
		u := Undone{Change: RoleDeleted, Role: w.role(edit.Recorded), Attributes: []string{}, Address: edit.Address}
		if edit.Action != forecast.Create {
			edited := edit.Recorded.Differences(edit.Before)
			u.Change, u.Attributes = RoleEdited, rbac.Without(edited,
				rbac.Without(edited, edit.After.Differences(edit.Before)))
		}
		if edit.Recorded.ID != 0 && edit.After.ID != 0 && (u.Change == RoleDeleted || len(u.Attributes) > 0) {
			all = append(all, u)
		}
	}
	for _, e := range w.changed(org.OnRole) {
		u := Undone{Change: GrantRemoved, Holder: new(w.holder(e.Holder)), Attributes: []string{}, Address: e.Address}
		holding := w.After
		if e.After == "" {
			u.Change, holding = GrantAdded, w.Before
		}
		if u.Role = w.role(holding.RoleOf(org.Grant{RoleID: e.Target.ID})); e.Recorded == e.After {
			all = append(all, u)
		}
	}
	return all
}

func (w *writer) repositoryChange(edit forecast.RepositoryEdit) RepositoryChange {
	c := RepositoryChange{
		Name:    w.repository(cmp.Or(edit.After, edit.Before)),
		Action:  edit.Action,
		Address: edit.Address,
	}
	if edit.Action == forecast.Update {
		c.PreviousName = new(w.repository(edit.Before))
	}
	if planned := edit.Planned; planned != nil && (planned.IsFork || !planned.Source.IsZero()) {
		c.CopyOf = record.UnknownName
		if planned.SourceOwner.Name != "" && planned.Source.Name != "" {
			c.CopyOf = w.name(planned.SourceOwner) + "/" + w.name(planned.Source)
		}
	}
	return c
}

func (w *writer) repositoryGrantChanges() []RepositoryGrantChange {
	gives := map[org.Place]bool{}
	d := w.judged.Difference
	for _, gain := range d.Gains {
		for _, grant := range gain.Grants {
			gives[grant.Place()] = true
		}
	}
	// A grant that takes the place of another gives nobody more, but without it they would have less.
	replaces := map[org.AccountKey]compare.Sites{}
	for _, kept := range d.Kept {
		for _, power := range kept.Through {
			if !kept.Sites.IsEverywhere() {
				replaces[power.Holder.Key()] = replaces[power.Holder.Key()].Plus(kept.Sites)
			}
		}
	}
	for holder, sites := range replaces {
		for _, site := range sites.All() {
			gives[org.Place{Target: org.Target{Kind: org.OnOneRepository, ID: site.Repository.ID}, Holder: holder}] = true
		}
	}
	roleIn := func(o *org.Organization, role string) *string {
		if role == "" {
			return nil
		}
		return new(w.granted(o.SourceOf(org.RepositoryGrant{Role: role}).Role, role))
	}
	return group.Map(w.changed(org.OnOneRepository), func(e forecast.Edit) RepositoryGrantChange {
		repository, _ := w.After.Repository(e.Target.ID)
		c := RepositoryGrantChange{
			Repository: w.repository(repository),
			Holder:     w.holder(e.Holder),
			RoleBefore: roleIn(w.Before, e.Before),
			RoleAfter:  roleIn(w.After, e.After),
			Address:    e.Address,
		}
		if !w.Offline && w.Raises(e) && !gives[e.Place()] {
			people, areAll := w.After.UsersOf(e.Holder.Key())
			c.AddsNothing = areAll && len(people) > 0
		}
		return c
	})
}
