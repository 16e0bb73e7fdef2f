package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type repositoryGrantsChange = terraform.Change[terraform.RepositoryGrants]

// Outcome says what becomes of a grant on a repository.
type Outcome int

// The outcomes. All but the first are those of the Forecast's lists of the same names.
const (
	// Changed is a grant that is given, taken away, or given another role.
	Changed Outcome = iota
	Adopted
	Released
	Conflict
	Doubted
)

// RepositoryGrantEdit is what a resource does with one holder's grant on one repository.
type RepositoryGrantEdit struct {
	Outcome    Outcome
	Address    string
	Repository org.Repository
	// Holder has only a kind while it is unknown.
	Holder org.Account
	// Before and After are what the grant gives. Either is zero if there is no grant, and After if its role is unknown.
	Before, After org.Source
	// Recorded is what the grant gave according to a state, as far as it does give that.
	Recorded rbac.Access
	// Restores is set if a state had some of what the grant gives only afterwards.
	Restores bool
	// Unknown names the parts of a doubted grant that are unknown: "repository", "team", "user" or "permission".
	Unknown  []string
	Obstacle *terraform.Obstacle
}

// AccessOf returns what a grant on a repository gives. A custom role that cannot be read counts as a level of its
// own, which nothing covers.
func AccessOf(source org.Source) rbac.Access {
	if source.Kind == rbac.FromRepositoryRole && source.Role.ID == 0 {
		return source.Plus(rbac.Access{Base: rbac.BaseRole(source.Name)})
	}
	return source.Access
}

// grantPlace is one holder on one repository.
type grantPlace struct {
	repository int64
	holder     org.AccountKey
}

// grantOf returns the grant that a resource describes.
func grantOf(repository int64, holder org.Account, role string) org.RepositoryGrant {
	level := rbac.BaseRoleFromAPI(role)
	return org.RepositoryGrant{
		Account:      holder,
		RepositoryID: repository,
		Role:         string(level),
		Base:         level,
		Origin:       org.OnRepository,
	}
}

func (d *draft) hasOtherOwner(list *terraform.RepositoryGrants) bool {
	return list.Owner != "" && !rbac.SameName(list.Owner, d.Before.Name)
}

// grantLists is what the resources that manage grants on repositories had and want.
type grantLists struct {
	draft    *draft
	recorded map[grantPlace]org.RepositoryGrant
	// keptBy holds the resources that have a place afterwards.
	keptBy map[grantPlace][]*terraform.RepositoryGrants
	// changedBy holds the last resource to write or delete a place, and changed those places in order.
	changedBy map[grantPlace]string
	changed   []grantPlace
	// created holds the repositories that the plan creates, by id.
	created map[int64]RepositoryEdit
}

// applyRepositoryGrants deletes first and writes the exclusive lists before the others, which shows the most access.
func applyRepositoryGrants(d *draft, all []repositoryGrantsChange) {
	if !slices.ContainsFunc(all, repositoryGrantsChange.Active) {
		return
	}
	d.wish(org.RolesOf(rbac.Repository))
	l := &grantLists{
		draft:     d,
		recorded:  map[grantPlace]org.RepositoryGrant{},
		keptBy:    map[grantPlace][]*terraform.RepositoryGrants{},
		changedBy: map[grantPlace]string{},
		created:   map[int64]RepositoryEdit{},
	}
	for _, edit := range d.Repositories {
		if edit.Action == Create {
			l.created[edit.After.ID] = edit
		}
	}
	var active []repositoryGrantsChange
	for _, c := range all {
		l.index(c)
		if c.Active() {
			active = append(active, c)
			l.askAbout(c)
		}
	}
	for _, c := range active {
		if c.Deletes {
			l.destroy(c)
		}
	}
	for _, exclusive := range []bool{true, false} {
		for _, c := range active {
			if c.Writes && c.After.Exclusive == exclusive {
				l.write(c)
			}
		}
	}
	l.recordChanges()
	for _, c := range active {
		l.findAdopted(c)
		l.findReleased(c)
	}
}

// had returns the grants of a resource from before the apply, or of nil, whose repository and holder are known.
func (l *grantLists) had(list *terraform.RepositoryGrants) (grants []org.RepositoryGrant) {
	if list == nil || l.draft.hasOtherOwner(list) {
		return nil
	}
	repository, exists := l.draft.Before.RepositoryNamed(list.Repository.Name)
	for _, g := range list.Grants {
		if holder, found := find(l.draft.Before, g.Account()); found && exists {
			grants = append(grants, grantOf(repository.ID, holder, g.Role.Name))
		}
	}
	return grants
}

func placeOf(g org.RepositoryGrant) grantPlace {
	return grantPlace{repository: g.RepositoryID, holder: g.Key()}
}

// repositoryOf returns the repository that a written resource means, or zero if that is unknown until apply.
func (l *grantLists) repositoryOf(c repositoryGrantsChange) org.Repository {
	d := l.draft
	ref := c.After.Repository
	if ref.Name != "" {
		return d.ensureRepository(d.After, ref.Name)
	}
	repository, _ := d.After.Repository(d.plannedRepositories[resourceKey{run: c.Run, address: ref.Planned}])
	return repository
}

// wantedGrant is a grant that a resource writes, with the parts of it that are unknown until apply.
type wantedGrant struct {
	org.RepositoryGrant
	unknown []string
	// isMisspelt is set if an exclusive list does not recognize the holder as one of its own.
	isMisspelt bool
}

func (l *grantLists) wanted(c repositoryGrantsChange) (grants []wantedGrant) {
	d := l.draft
	if !c.Writes {
		for _, g := range l.had(c.After) {
			grants = append(grants, wantedGrant{RepositoryGrant: g})
		}
		return grants
	}
	if d.hasOtherOwner(c.After) {
		return nil
	}
	repository := l.repositoryOf(c)
	for _, g := range c.After.Grants {
		holder := org.Account{Kind: g.Kind}
		if g.Kind == org.User && g.Name != "" {
			holder = d.ensureAccount(d.After, userNamed(g.Name))
		} else if match := d.matchTeam(c.Instance, g.Ref); g.Kind == org.Team && match.team.ID != 0 {
			holder = match.team
		}
		wanted := wantedGrant{RepositoryGrant: grantOf(repository.ID, holder, g.Role.Name)}
		wanted.isMisspelt = c.After.Exclusive && g.Kind == org.Team && isMisspelt(g.Ref, holder)
		if repository.ID == 0 {
			wanted.unknown = append(wanted.unknown, "repository")
		}
		if holder.ID == 0 {
			wanted.unknown = append(wanted.unknown, string(g.Kind))
		}
		if g.Role.Name == "" {
			wanted.unknown = append(wanted.unknown, "permission")
		}
		grants = append(grants, wanted)
	}
	return grants
}

func (l *grantLists) index(c repositoryGrantsChange) {
	for _, g := range l.had(c.Recorded) {
		l.recorded[placeOf(g)] = g
	}
	for _, g := range l.wanted(c) {
		place := placeOf(g.RepositoryGrant)
		l.keptBy[place] = append(l.keptBy[place], c.After)
	}
}

// askAbout asks for the repositories of a resource that changes.
func (l *grantLists) askAbout(c repositoryGrantsChange) {
	d := l.draft
	if d.hasOtherOwner(c.Latest()) {
		d.skip(c.Instance, "its repository has another owner than the organization")
	}
	for _, list := range []*terraform.RepositoryGrants{c.Before, c.After} {
		if list != nil && !d.hasOtherOwner(list) && (c.Writes || c.Deletes) && d.changesHands(list.Repository.Name) {
			d.skip(c.Instance, changesHandsReason)
		}
	}
	if c.Before != nil && !d.hasOtherOwner(c.Before) {
		d.readGrantsOn(c.Instance, c.Before.Repository.Name)
	}
	if !c.Writes || d.hasOtherOwner(c.After) {
		return
	}
	repository := l.repositoryOf(c)
	if edit, isCreated := l.created[repository.ID]; isCreated {
		d.checkIsNew(edit)
		mayExist := !d.Before.Knows(org.LookupRepository(repository.Name)) || d.Before.HasUnseenRepositories()
		if mayExist {
			d.readGrantsOn(c.Instance, repository.Name)
		}
	} else if old, existed := d.Before.Repository(repository.ID); existed {
		d.readGrantsOn(c.Instance, old.Name)
	} else if repository.ID != 0 {
		d.readGrantsOn(c.Instance, repository.Name)
	}
}

func (l *grantLists) touch(place grantPlace, address string) {
	if _, seen := l.changedBy[place]; !seen {
		l.changed = append(l.changed, place)
	}
	l.changedBy[place] = address
}

// remove takes a grant away, which is a conflict if a resource means to keep it.
func (l *grantLists) remove(c repositoryGrantsChange, place grantPlace) {
	d := l.draft
	// A replacement restores its own grant, unless it destroys last.
	undoes := func(keeper *terraform.RepositoryGrants) bool { return keeper != c.After || c.DeletesLast }
	if slices.ContainsFunc(l.keptBy[place], undoes) {
		l.add(Conflict, c.Address, place)
	}
	if d.Before.IsArchived(place.repository) {
		d.skip(c.Instance, archivedReason)
	}
	l.touch(place, c.Address)
	d.After.RemoveRepositoryGrant(place.repository, place.holder)
}

// governed returns the places on a repository that an exclusive list empties, apart from those that it writes again.
func (l *grantLists) governed(c repositoryGrantsChange, list *terraform.RepositoryGrants, repository int64) []grantPlace {
	d := l.draft
	ignored := map[org.AccountKey]bool{}
	ignoresUnknownTeam := false
	for _, ref := range list.IgnoredTeams {
		match := d.matchTeam(c.Instance, ref)
		ignored[match.team.Key()] = ignored[match.team.Key()] || !isMisspelt(ref, match.team)
		ignoresUnknownTeam = ignoresUnknownTeam || !match.certain
	}
	var places []grantPlace
	for _, g := range d.After.RepositoryGrants(repository) {
		mayBeIgnored := g.Kind == org.Team && ignoresUnknownTeam
		isGivenHere := g.Origin == org.OnRepository || g.Origin == org.Unstated
		if isGivenHere && !ignored[g.Key()] && !mayBeIgnored {
			places = append(places, placeOf(g))
		}
	}
	return places
}

// isMisspelt reports whether a slug is in another letter case than the team's. GitHub does not mind, but
// github_repository_collaborators compares slugs exactly when it decides which teams to remove.
func isMisspelt(ref terraform.Ref, team org.Account) bool {
	return ref.ID == 0 && ref.Name != team.Name && rbac.SameName(ref.Name, team.Name)
}

// mayWrite reports whether a grant with an unknown part may turn out to be in a place. A removal there is then no loss
// that the review can state.
func mayWrite(wanted []wantedGrant, place grantPlace) bool {
	return slices.ContainsFunc(wanted, func(g wantedGrant) bool {
		mayBeRepository := g.RepositoryID == 0 || g.RepositoryID == place.repository
		mayBeHolder := g.Kind == place.holder.Kind && (g.ID == 0 || g.ID == place.holder.ID)
		return len(g.unknown) > 0 && mayBeRepository && mayBeHolder
	})
}

func (l *grantLists) destroy(c repositoryGrantsChange) {
	var places []grantPlace
	for _, g := range l.had(c.Before) {
		places = append(places, placeOf(g))
	}
	if repository, exists := l.draft.Before.RepositoryNamed(c.Before.Repository.Name); exists && c.Before.Exclusive {
		places = l.governed(c, c.Before, repository.ID)
	}
	wanted := l.wanted(c)
	for _, place := range places {
		if !mayWrite(wanted, place) {
			l.remove(c, place)
		}
	}
}

func (l *grantLists) write(c repositoryGrantsChange) {
	d := l.draft
	wanted := l.wanted(c)
	listed := map[grantPlace]bool{}
	for _, g := range wanted {
		if len(g.unknown) > 0 {
			l.doubt(c, g)
			continue
		}
		if l.leavesExpired(c, g.RepositoryGrant) {
			continue
		}
		place := placeOf(g.RepositoryGrant)
		other, written := d.After.RepositoryGrant(place.repository, place.holder)
		listed[place] = listed[place] || !g.isMisspelt || !written
		// Two resources that write one grant leave either role.
		if written && l.changedBy[place] != "" && other.Role != g.Role {
			l.add(Conflict, c.Address, place)
		}
		l.touch(place, c.Address)
		d.After.PutRepositoryGrant(g.RepositoryGrant)
		if g.Kind == org.Team {
			checkTeamExists(d, c.Instance, g.Account)
		}
	}
	if !c.After.Exclusive || d.hasOtherOwner(c.After) {
		return
	}
	for _, place := range l.governed(c, c.After, l.repositoryOf(c).ID) {
		if !listed[place] && !mayWrite(wanted, place) {
			l.remove(c, place)
		}
	}
}

// leavesExpired reports whether a write gives a user nothing, because their invitation has expired. An update of
// github_repository_collaborators takes any listed invitation with the right role for the grant, and sends no other.
func (l *grantLists) leavesExpired(c repositoryGrantsChange, g org.RepositoryGrant) bool {
	if g.Kind != org.User || !c.After.Exclusive || c.Before == nil || c.Deletes {
		return false
	}
	before := l.draft.Before
	_, isCollaborator := before.RepositoryGrant(g.RepositoryID, g.Key())
	invitation, _ := before.InvitationOn(g.RepositoryID, g.Name)
	if isCollaborator || !invitation.Expired || string(rbac.BaseRoleFromAPI(invitation.Role)) != g.Role {
		return false
	}
	// GitHub deletes the invitations with their repository.
	isReplaced := func(edit RepositoryEdit) bool { return edit.Action == Replace && edit.After.ID == g.RepositoryID }
	return !slices.ContainsFunc(l.draft.Repositories, isReplaced)
}

func (l *grantLists) doubt(c repositoryGrantsChange, g wantedGrant) {
	d := l.draft
	d.skip(c.Instance, "its repository, holder or permission is unknown until apply")
	edit := RepositoryGrantEdit{
		Outcome:    Doubted,
		Address:    c.Address,
		Repository: org.Repository{Name: UnknownName},
		Holder:     g.Account,
		Unknown:    g.unknown,
		Obstacle:   c.Obstacle,
	}
	if repository, known := d.After.Repository(g.RepositoryID); known {
		edit.Repository = repository
	}
	if !slices.Contains(g.unknown, "permission") {
		edit.After = d.After.SourceOf(g.RepositoryGrant)
	}
	d.RepositoryGrants = append(d.RepositoryGrants, edit)
}

// editAt describes a place as it is before the apply and after the changes so far.
func (l *grantLists) editAt(place grantPlace) RepositoryGrantEdit {
	d := l.draft
	var edit RepositoryGrantEdit
	edit.Repository, _ = d.After.Repository(place.repository)
	edit.Holder, _ = d.After.Account(place.holder)
	if g, had := d.Before.RepositoryGrant(place.repository, place.holder); had {
		edit.Before = d.Before.SourceOf(g)
	}
	if g, has := d.After.RepositoryGrant(place.repository, place.holder); has {
		edit.After = d.After.SourceOf(g)
	}
	if g, isRecorded := l.recorded[place]; isRecorded {
		recorded := AccessOf(d.Before.SourceOf(g))
		edit.Recorded = recorded.Common(AccessOf(edit.Before))
		edit.Restores = !recorded.Common(AccessOf(edit.After)).Beyond(AccessOf(edit.Before)).Empty()
	}
	return edit
}

// add ignores a repository that the plan destroys.
func (l *grantLists) add(outcome Outcome, address string, place grantPlace) {
	if edit := l.editAt(place); edit.Repository.ID != 0 {
		edit.Outcome = outcome
		edit.Address = address
		l.draft.RepositoryGrants = append(l.draft.RepositoryGrants, edit)
	}
}

func (l *grantLists) recordChanges() {
	for _, place := range l.changed {
		edit := l.editAt(place)
		isSameCustomRole := edit.Before.Role.ID != 0 && edit.Before.Role.ID == edit.After.Role.ID
		isSameName := edit.Before.Name == edit.After.Name && edit.Before.Role.ID == edit.After.Role.ID
		if !isSameCustomRole && !isSameName {
			l.add(Changed, l.changedBy[place], place)
		}
	}
}

// Raises reports whether the grant gives something afterwards that it did not give before.
func (e RepositoryGrantEdit) Raises() bool {
	return !AccessOf(e.After).Beyond(AccessOf(e.Before)).Empty()
}

// Adopts returns what the grant gives before and after the apply, and no state recorded.
// A grant that is raised adopts nothing: it is rated as a change, by all that no state recorded.
func (e RepositoryGrantEdit) Adopts() rbac.Access {
	if e.Raises() {
		return rbac.Access{}
	}
	return AccessOf(e.Before).Common(AccessOf(e.After)).Beyond(e.Recorded)
}

// findAdopted finds the grants that exist, and only now come into a state.
func (l *grantLists) findAdopted(c repositoryGrantsChange) {
	for _, g := range l.wanted(c) {
		if place := placeOf(g.RepositoryGrant); !l.editAt(place).Adopts().Empty() {
			l.add(Adopted, c.Address, place)
		}
	}
}

// findReleased finds the grants that stay, and leave every state.
func (l *grantLists) findReleased(c repositoryGrantsChange) {
	if !c.Forgets {
		return
	}
	for _, g := range l.had(c.Before) {
		if len(l.keptBy[placeOf(g)]) == 0 {
			l.add(Released, c.Address, placeOf(g))
		}
	}
}
