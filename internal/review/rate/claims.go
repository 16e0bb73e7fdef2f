package rate

import (
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// claimsOf returns what a finding asks to have accepted: one claim for each line of teams by which it gives something.
func (r *rater) claimsOf(f *Finding) (claims []accept.Claim) {
	claim := accept.Claim{Organization: r.Live.Name, IsWorstCase: f.Doubt != nil}
	claim.WithinUnknown = unknownRoles[f.Power.On]
	r.addItems(&claim, f)
	r.addPeople(&claim, f)
	claim.Marks = rbac.SortedSet(append(claim.Marks, r.marksToCome(f)...))
	switch {
	case f.Event == forecast.RoleWidens:
		claim.Role = r.nameOf(f.Power.Role.Name, "", r.Secrets.Role(f.Power.Role))
	case !f.hasHolder():
		claim.Resource = f.Address
	}
	if f.IsImport() {
		claim.ImportedBy = f.Address
	}
	items := claim.Items
	for _, w := range f.allWays() {
		claim.Items = r.withProtections(items, f, w.sites)
		claim.Teams = group.Map(slices.Concat(w.teams, distinct(f.through)), r.nameOfTeam)
		claim.Repositories = r.namesOfSites(w.sites)
		if f.Shift != nil {
			claim.Repositories = group.Map(f.Shift.On, r.nameOfRepository)
		}
		if f.mayHoldElsewhere() {
			claim.Repositories = append(slices.Clip(claim.Repositories), accept.Any)
		}
		// A repository role that nobody holds is nowhere.
		claim.Everywhere = len(claim.Repositories) == 0 && f.Power.Role.Kind != rbac.Repository
		claims = append(claims, claim)
	}
	return claims
}

// withProtections narrows a bypass among some items to its mode and its protections, if nothing of it is in doubt.
func (r *rater) withProtections(items []accept.Item, f *Finding, sites compare.Sites) []accept.Item {
	if f.Power.Kind != compare.FromBypass || f.Doubt != nil || f.Power.Name == "" {
		return items
	}
	protections := r.protectionNames.Get(sites.Key(), func() []string {
		return rbac.SortedSet(
			group.Map(sites.All(), func(site compare.Site) string { return r.Ways[site.Way].Name.Name }),
		)
	})
	i := slices.IndexFunc(items, func(item accept.Item) bool { return item.Text == accept.Bypass })
	if i < 0 || slices.Contains(protections, "") {
		return items
	}
	return slices.Concat(items[:i], items[i+1:], group.Map(protections, func(name string) accept.Item {
		id := accept.BypassOf(f.Power.Name, name)
		return accept.Item{Name: accept.Name{Text: id, IsHidden: r.Secrets.Text(name) != name}, Risk: items[i].Risk}
	}))
}

// marksToCome returns the marks that a finding's access may have in a retry, and that its block must so list already.
func (r *rater) marksToCome(f *Finding) (marks []string) {
	// Each of the resources restores what the other has undone. What is unknown may turn out to be what was revoked.
	if f.Kind == Conflict || (f.Doubt != nil && f.Holder.Kind == org.User && r.revoked[f.Holder.Key()] != nil) {
		return []string{accept.Restores}
	}
	// Once an unknown grant is decided, whoever gets a place in its team gets it with that place's marks.
	if f.Doubt == nil || f.Holder.Kind != org.Team || f.Team.Kind != "" {
		return nil
	}
	for _, e := range r.markedPlaces {
		if f.Holder.ID == anyTeam || e.Target.ID == anyTeam ||
			slices.Contains(r.After.Lineage(e.Target.ID), f.Holder.ID) {
			marks = append(marks, r.marksOf(e)...)
		}
	}
	return marks
}

// marksOf returns the marks of a place in a team.
func (r *rater) marksOf(e forecast.Edit) (marks []string) {
	if e.After == string(org.Maintainer) {
		marks = append(marks, accept.Maintainer)
	}
	if r.Restores(e) {
		marks = append(marks, accept.Restores)
	}
	return marks
}

// unknownRoles holds the item for a grant whose role is unknown until apply. A block that accepts the worst that this
// could be must also accept the role once an apply has made it known.
var unknownRoles = map[org.TargetKind][]string{
	org.OnRole:          {accept.UnknownPrefix + "role"},
	org.OnOneRepository: {accept.UnknownPrefix + "permission"},
}

// mayHoldElsewhere reports whether a repository role widens, and not all its holders were found.
func (f *Finding) mayHoldElsewhere() bool {
	return f.Event == forecast.RoleWidens && f.Power.Role.Kind == rbac.Repository && f.widens() && !f.PeopleAreKnown
}

// hasHolder reports whether teams and people say what a finding is about, so that its block needs no address.
func (f *Finding) hasHolder() bool {
	isOfList := f.Event == forecast.TeamsUngoverned || f.Event == forecast.UsersUngoverned
	// A conflict on a repository has the access that is at stake. Any other has only its resource.
	lacksAccess := f.Kind == Conflict && f.Power.Sites.IsEverywhere()
	return f.Kind == Loss || (isAccount(f.Holder) && !isOfList && !lacksAccess)
}

// allWays gives a finding without any power the one way of its holder.
func (f *Finding) allWays() []way {
	switch {
	case f.ways != nil:
		return f.ways
	case f.Holder.Kind == org.Team && f.hasHolder():
		return []way{{teams: ownWay(f.Holder)}}
	}
	return []way{{teams: ownWay(f.Team)}}
}

func (r *rater) addItems(claim *accept.Claim, f *Finding) {
	for _, item := range f.Reasons {
		// What is unknown needs no item of its own if the others are the worst that it could be.
		isShownByOthers := strings.HasPrefix(item.ID, accept.UnknownPrefix) && item.Risk == rbac.Low &&
			len(claim.Items) > 0
		switch {
		case slices.Contains(marks, item.ID):
			claim.Marks = append(claim.Marks, item.ID)
		case item.ID != NewRepositoryID && item.ID != ArchivedID && !isShownByOthers:
			name := r.nameOf(item.ID, "", r.Secrets.Item(item).ID)
			claim.Items = append(claim.Items, accept.Item{Name: name, Risk: item.Risk})
		}
	}
	if len(claim.Items) == 0 {
		claim.Items = []accept.Item{{Name: accept.Name{Text: f.Reasons[0].ID}, Risk: f.Risk}}
	}
	claim.What = "access"
	if first := claim.Items[0]; !first.IsHidden {
		claim.What = strings.TrimPrefix(first.Text, "base:")
	}
	if role := f.Power.Role; role.ID != 0 && f.Power.Kind != compare.FromBypass && f.Kind != Conflict {
		claim.What = r.Secrets.Role(role)
	}
}

func (r *rater) addPeople(claim *accept.Claim, f *Finding) {
	// Whoever is in a team or has an organization role is a member, or is invited to become one.
	takesMembership := f.Team.Kind != "" || f.Power.On == org.OnRole || f.Event == forecast.Invited
	members := r.After
	if f.Kind == Loss || f.Kind == Conflict {
		members = r.Before
	}
	people := distinct(slices.Concat(f.People, f.joiners))
	switch {
	case f.Holder.Kind == org.User && f.Holder.ID != 0:
		people = []org.Account{f.Holder}
	case f.Holder.Kind == org.User && !takesMembership && !f.Power.Sites.IsEverywhere():
		claim.People = []accept.Person{{Name: accept.Any, IsOutsider: true}}
	case f.Holder.Kind == org.Everyone:
		people, claim.AnyMember = nil, f.widens()
	default:
		// Nobody gains by what is there already.
		mayGive := f.Kind != Adopted && f.Kind != Control && (isAccount(f.Holder) || f.Event == forecast.RoleWidens)
		claim.AnyMember = mayGive && !f.PeopleAreKnown
	}
	for _, user := range people {
		name := r.nameOf(user.Name, "", r.Secrets.Account(r.Live, user))
		isOutsider := !takesMembership && !members.IsMember(user.ID)
		claim.People = append(claim.People, accept.Person{Name: name, IsOutsider: isOutsider})
	}
}
