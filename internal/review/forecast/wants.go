package forecast

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// want is a grant that a resource has after the apply.
type want struct {
	by *change
	// Place has the id zero for a target or a holder that is unknown, and role is then empty if that is.
	org.Place
	role string
	// spelling is the holder's name as the resource has it.
	spelling string
	// doubt is nil if all three are known.
	doubt *Doubt
}

// ownedList is a list that a resource owns whole.
type ownedList struct {
	record.List
	// except holds the teams that it leaves alone. With exceptsAny, that may be any team.
	except     []int64
	exceptsAny bool
}

func (l ownedList) governs(holder org.AccountKey) bool {
	return holder.Kind == l.Kind && !l.exceptsAny && !slices.Contains(l.except, holder.ID)
}

// readWants puts a resource's lists, and the grants of its After, in their places.
func (d *draft) readWants(c *change) {
	if c.Before != nil && c.Active() {
		c.owned = d.listsOf(c, c.Before)
	}
	if c.After == nil {
		return
	}
	c.owns = d.listsOf(c, c.After)
	if !c.Writes {
		for _, h := range c.had {
			c.wants = append(c.wants, want{by: c, Place: h.Place, role: h.RoleName(), spelling: h.Grant.Holder.Name})
		}
		return
	}
	for _, g := range c.After.Grants {
		c.wants = append(c.wants, d.wantOf(c, g))
	}
	if team := c.After.Team; team != nil && team.ID == 0 && team.AddsCreator {
		creator := org.Place{Target: org.Target{Kind: org.OnTeam, ID: d.writtenTeams[c.key()]}}
		creator.Holder.Kind = org.User
		doubt := doubtOf(c, NoMore, Creator).because(addsCreator)
		c.wants = append(c.wants, want{by: c, Place: creator, role: string(org.Maintainer), doubt: doubt})
	}
}

// Creator is the unknown user who applies the plan, and so becomes the maintainer of a new team.
const Creator = "creator"

func (d *draft) listsOf(c *change, declared *resource.Declaration) (lists []ownedList) {
	for _, list := range declared.Lists {
		owned := ownedList{List: record.List{Target: org.Target{Kind: list.Target.Kind}, Kind: list.Kind}}
		if declared != c.After || !c.Writes {
			owned.Target = d.names.Target(d.Before, c.side(declared), list.Target)
		} else if meant := d.targetsMeantBy(c, list.Target); len(meant) == 1 {
			owned.Target.ID = meant[0]
		}
		for _, ref := range list.Except {
			teams := d.teamsMeantBy(c, ref)
			owned.exceptsAny = owned.exceptsAny || len(teams) != 1
			if len(teams) == 1 && !isMisspelt(ref.Name, d.After.Team(teams[0])) {
				owned.except = append(owned.except, teams[0])
			}
		}
		lists = append(lists, owned)
	}
	return lists
}

// isMisspelt reports whether a name is in another letter case than its holder's. GitHub does not mind, but
// github_repository_collaborators compares names exactly when it decides whom to remove.
func isMisspelt(name string, holder org.Account) bool {
	return name != holder.Name && rbac.SameName(name, holder.Name)
}

// targetsMeantBy returns the targets that a reference in a written resource can mean. Without any, it can mean all.
func (d *draft) targetsMeantBy(c *change, ref resource.Target) []int64 {
	switch ref.Kind {
	case org.OnWhole:
		return []int64{0}
	case org.OnTeam:
		return d.teamsMeantBy(c, ref.Ref)
	case org.OnOneRepository:
		return d.repositoriesMeantBy(c, ref.Ref)
	case org.OnProtection:
		return []int64{d.names.Way(c.side(c.After), ref.Name, d.protectedBy(c)).ID}
	}
	if id := d.writtenRoles[rbac.Organization].meantBy(c, ref.Ref); id != 0 {
		return []int64{id}
	}
	if ref.Name == "" && ref.ID == 0 {
		return nil
	}
	// One that the plan deletes must not come back as a role that is known by id only.
	if _, isDeleted := d.deletedRoles[ref.ID]; isDeleted {
		return []int64{ref.ID}
	}
	return []int64{d.names.Role(d.After, ref.Ref).ID}
}

// protectedBy returns the repository of a protection that is written, or zero for the organization's.
func (d *draft) protectedBy(c *change) org.Repository {
	ref := c.After.Protection.Repository
	if ref.IsZero() {
		return org.Repository{}
	}
	return d.repositoryAmong(d.repositoriesMeantBy(c, ref))
}

// repositoryAmong returns the one repository that is meant, or else one whose name is unknown.
func (d *draft) repositoryAmong(meant []int64) org.Repository {
	if len(meant) != 1 {
		return d.names.Repository(d.After, resource.Ref{Name: record.UnknownName})
	}
	repository, _ := d.After.Repository(meant[0])
	return repository
}

// holderMeantBy returns the holder of a written grant, whose id is zero if it cannot be told.
func (d *draft) holderMeantBy(c *change, ref resource.Holder) org.AccountKey {
	unknown := org.AccountKey{Kind: ref.Kind}
	switch planned := d.writtenRoles[rbac.Repository].meantBy(c, ref.Ref); {
	case ref.Kind == org.Team:
		if teams := d.teamsMeantBy(c, ref.Ref); len(teams) == 1 {
			unknown.ID = teams[0]
		}
		return unknown
	case ref.Kind == resource.RepositoryRole && planned != 0:
		return d.names.Account(d.After, ref.Kind, resource.Ref{ID: planned}).Key()
	case ref.Unknown || ref.Planned != "" || (ref.IsZero() && ref.Kind == org.User):
		return unknown
	}
	return d.names.Account(d.After, ref.Kind, ref.Ref).Key()
}

// unknownTargets and unknownRoles hold the word for each of those parts of a grant, by the kind of its target.
var (
	unknownTargets = map[org.TargetKind]string{
		org.OnTeam:          "team",
		org.OnRole:          "role",
		org.OnOneRepository: "repository",
	}
	unknownRoles = map[org.TargetKind]string{org.OnOneRepository: "permission", org.OnProtection: "bypass_mode"}
)

func (d *draft) wantOf(c *change, g resource.Grant) want {
	w := want{by: c, role: g.Role.Name, spelling: g.Holder.Name}
	w.Target.Kind = g.Target.Kind
	w.Holder = d.holderMeantBy(c, g.Holder)
	targets := d.targetsMeantBy(c, g.Target)
	doubt := doubtOf(c, NoMore)
	if len(targets) == 1 {
		w.Target.ID = targets[0]
	} else {
		doubt.Candidates = targets
		doubt.Unknown = append(doubt.Unknown, targetWord(g))
	}
	if w.Holder.ID == 0 && g.Holder.Kind != org.Everyone {
		doubt.Unknown = append(doubt.Unknown, holderWord(c, g))
	}
	roleIsAmbiguous := g.Target.Kind == org.OnOneRepository && d.passedRoleNames[rbac.Fold(w.role)]
	if g.Role.Unknown || roleIsAmbiguous {
		w.role = ""
		doubt.Unknown = append(doubt.Unknown, roleWord(g))
	}
	if len(doubt.Unknown) == 0 {
		return d.checkAccount(w)
	}
	targetIsAmbiguous := len(targets) > 1
	holderIsAmbiguous := w.Holder.ID == 0 && g.Holder.Name != "" && !g.Holder.Unknown
	if (targetIsAmbiguous || holderIsAmbiguous || roleIsAmbiguous) && c.Obstacle == nil {
		doubt.Obstacle = nameChangesHands
	}
	doubt.Unknown = slices.Compact(doubt.Unknown)
	w.doubt = doubt
	return w
}

func targetWord(g resource.Grant) string {
	if g.Target.Kind == org.OnTeam && g.Holder.Kind == org.Team {
		return "parent"
	}
	return unknownTargets[g.Target.Kind]
}

func holderWord(c *change, g resource.Grant) string {
	switch {
	case g.Target.Kind == org.OnProtection:
		return "actor"
	case g.Target.Kind == org.OnTeam && g.Holder.Kind == org.User:
		return "members"
	case g.Target.Kind == org.OnRole && len(c.After.Lists) > 0:
		return g.Holder.Kind.Plural()
	}
	return string(g.Holder.Kind)
}

func roleWord(g resource.Grant) string {
	if g.Holder.Kind == org.Everyone {
		return "default_repository_permission"
	}
	return cmp.Or(unknownRoles[g.Target.Kind], "role")
}

// checkAccount doubts a new grant to a login that nobody has. Whoever registers it first would get the grant.
func (d *draft) checkAccount(w want) want {
	user, _ := d.After.Account(w.Holder)
	if user.Kind != org.User || user.ID > 0 || d.Before.RoleAt(w.Place) != "" || !d.isOutsider(user) {
		return w
	}
	account := org.UserNamed(user.Name)
	isLogin := org.User.CheckName(user.Name) == nil
	if isLogin {
		d.wish(account)
	}
	if d.Live.Knows(account) || !isLogin {
		w.doubt = doubtOf(w.by, AFailure, "account").because(noSuchAccount)
	}
	return w
}
