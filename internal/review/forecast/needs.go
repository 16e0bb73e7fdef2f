package forecast

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
)

// This file says which parts of the organization a forecast rests on.

func (d *draft) require(parts ...org.Part) {
	for _, part := range parts {
		// Thousands of resources ask for the same few.
		if !d.required[part] {
			d.Needs.Required, d.required[part] = append(d.Needs.Required, part), true
		}
	}
}

// wish asks for parts that the credentials may be unable to read.
func (d *draft) wish(parts ...org.Part) { d.Needs.Optional = append(d.Needs.Optional, parts...) }

// askAbout asks for the places of a resource that changes. This provider leaves alone a grant that it has and keeps,
// and records the ids of its holders.
func (l *ledger) askAbout(c *change) {
	for _, h := range c.had {
		if c.Official() {
			l.askAboutHolder(l.Before, h.Place.Holder)
		}
		if c.Official() || c.Deletes || !l.wantsIn(c, h.Place) {
			l.askAboutPlace(l.Before, h.Place)
		}
	}
	for _, w := range c.wants {
		if c.Official() || l.Recorded.RoleAt(w.Place) == "" || !c.has(w.Place) {
			l.askAboutHolder(l.After, w.Holder)
			l.askAboutPlace(l.After, w.Place)
		}
	}
	if c.Official() {
		for _, list := range c.owned {
			l.askAboutPlace(l.Before, org.Place{Target: list.Target, Holder: org.AccountKey{Kind: list.Kind}})
		}
		for _, list := range c.owns {
			l.askAboutPlace(l.After, org.Place{Target: list.Target, Holder: org.AccountKey{Kind: list.Kind}})
		}
	}
}

// askAboutHolder and askAboutPlace take the organization that has the names.
func (d *draft) askAboutHolder(named *org.Organization, key org.AccountKey) {
	if holder, isNamed := named.Account(key); isNamed && !d.IsPlanned(holder.ID) {
		d.lookUp(holder)
	}
}

func (d *draft) askAboutPlace(named *org.Organization, p org.Place) {
	switch p.Target.Kind {
	case org.OnWhole:
		d.require(org.Owners)
	case org.OnTeam:
		d.askAboutHolder(named, org.TeamKey(p.Target.ID))
		if d.Live.HasTeam(p.Target.ID) {
			d.require(org.LineageOf(p.Target.ID))
		}
		if p.Holder.Kind == org.User && d.Live.IsMember(p.Holder.ID) {
			d.require(org.TeamsOf(p.Holder.ID))
		}
	case org.OnRole:
		if _, exists := d.Live.Role(org.RoleKey{Kind: rbac.Organization, ID: p.Target.ID}); exists {
			d.require(org.HoldersOf(p.Target.ID, p.Holder.Kind))
		}
	case org.OnOneRepository:
		if repository, isNamed := named.Repository(p.Target.ID); isNamed {
			d.readGrantsOn(repository, p.Holder.Kind)
		}
	}
}

// lookUp asks whether a team or a member exists, unless something that was read has shown that. It reports whether
// GitHub has answered.
func (d *draft) lookUp(a org.Account) (isAnswered bool) {
	_, isKnown := d.Live.Account(a.Key())
	part := org.MembershipOf(a.ID)
	if !isKnown {
		a.ID = max(a.ID, 0)
		if a.Kind.CheckName(a.Name) != nil {
			a.Name = ""
		}
		part = org.Lookup(a)
	}
	if isAskable := a.Kind == org.User || (a.Kind == org.Team && !isKnown); !isAskable || (a.ID == 0 && a.Name == "") {
		return true
	}
	d.require(part)
	return d.Live.Unread([]org.Part{part}) == nil
}

// isOutsider reports whether GitHub was asked about a user, and does not have them as a member.
func (d *draft) isOutsider(user org.Account) bool {
	return d.lookUp(user) && !d.Offline && !d.Live.IsMember(user.ID)
}

// lookUpRepository asks whether GitHub has a repository, unless a list has shown that already.
func (d *draft) lookUpRepository(name string) {
	if _, found := d.Live.RepositoryNamed(name); !found && org.CheckRepository(name) == nil {
		d.wish(org.LookupRepository(name))
	}
}

// readGrantsOn asks for the grants of one kind on a repository, and reports whether they are known.
func (d *draft) readGrantsOn(repository org.Repository, kind org.HolderKind) bool {
	live, found := d.Live.Repository(repository.ID)
	if !found {
		d.lookUpRepository(repository.Name)
		return false
	}
	d.wish(grantsOn(live, kind))
	return d.Live.Knows(grantsOn(live, kind))
}

func grantsOn(repository org.Repository, kind org.HolderKind) org.Part {
	if kind == org.User {
		return org.DirectGrantsOn(repository.Name)
	}
	return org.GrantsOn(repository.Name, kind)
}

// hidesGrantsOn reports whether a list is of a repository that is there before and after the apply, and the review
// cannot see who is in it. GitHub answers for a repository that it hides as for one that does not exist.
func (d *draft) hidesGrantsOn(list record.List) bool {
	repository, stays := d.After.Repository(list.Target.ID)
	if list.Target.Kind != org.OnOneRepository || !stays || d.createdRepositories[repository.ID] {
		return false
	}
	if live, found := d.Live.Repository(repository.ID); found {
		return d.Hides(grantsOn(live, list.Kind))
	}
	return d.Offline || d.Live.Knowledge(org.LookupRepository(repository.Name)) != org.Unread
}
