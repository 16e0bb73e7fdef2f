package rate

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The findings here rate an edit by what it allows, whoever has that today. gains.go adds the people.

// findTrades notes what each holder gives up. Getting no more than that in exchange raises nobody.
func (r *rater) findTrades() {
	lasting := r.difference.Lasting
	for _, e := range r.Edits {
		// Who leaves the organization does not pay with that for a grant that outlasts their membership.
		hasLeft := e.Holder.Kind == org.User && r.Before.IsMember(e.Holder.ID) && !r.After.IsMember(e.Holder.ID)
		if e.Outcome != forecast.Changed || hasLeft || r.Raises(e) || (e.Target.Kind == org.OnTeam && e.After != "") {
			continue
		}
		holder := e.Holder.Key()
		powers := lasting.At(e.Target, e.Holder, lasting.RoleAt(e.Place()))
		if e.Target.Kind == org.OnTeam {
			r.left[holder] = append(r.left[holder], powers...)
		} else {
			r.givenUp[holder] = append(r.givenUp[holder], powers...)
		}
	}
}

func (r *rater) ofEdit(e *forecast.Edit) {
	switch e.Outcome {
	case forecast.Contested:
		r.ofConflict(e)
	case forecast.Released:
		r.ofRelease(e)
	case forecast.Adopted:
		r.ofAdoption(e)
	default:
		if !r.Raises(*e) {
			return
		}
		for _, event := range r.Events(*e, e.Before, e.After) {
			if f := r.about(e, event); e.Target.Kind == org.OnTeam {
				r.ofPlace(e, f)
			} else {
				r.ofGrant(e, f)
			}
		}
	}
}

// about starts a finding about an edit.
func (r *rater) about(e *forecast.Edit, event forecast.Event) Finding {
	f := Finding{Event: event, Instance: e.Instance, Holder: e.Holder, Doubt: e.Doubt}
	if e.Target.Kind == org.OnTeam {
		f.Team, _ = r.After.Account(org.AccountKey{Kind: org.Team, ID: e.Target.ID})
		f.Team.Kind = org.Team
	}
	switch {
	case e.Holder.Kind == org.Group:
		f.Holder, f.Team = f.Team, org.Account{}
		f.extra = []rbac.Item{directory}
	case event == forecast.BecomesMaintainer:
		f.extra = []rbac.Item{maintains}
	case e.Target.Kind == org.OnRole && e.Holder.Kind == org.User && event == forecast.Granted && e.Outcome != forecast.Adopted:
		f.extra = []rbac.Item{rbac.DirectGrant}
	}
	if e.Holder.Kind == org.Everyone && r.Before.Base() == "" && f.Doubt == nil && e.Outcome == forecast.Changed {
		f.Doubt = r.baseDoubt(e)
	}
	reached := r.reachOf(e.Holder)
	f.PeopleAreKnown = e.Doubt == nil && (reached.isAll || (e.Holder.Kind == org.Everyone && !r.Offline))
	if e.Doubt != nil || e.Target.Kind == org.OnProtection {
		f.People = reached.people
	}
	f.Restores = e.Outcome == forecast.Changed && f.Doubt == nil && r.Restores(*e)
	return f
}

// baseDoubt returns the same doubt for the same edit, so that its findings are one.
func (r *rater) baseDoubt(e *forecast.Edit) *forecast.Doubt {
	if r.baseDoubts[e] == nil {
		r.baseDoubts[e] = r.Unseen(e.Instance, "base_permission", forecast.HiddenBase, forecast.NoMore)
	}
	return r.baseDoubts[e]
}

// kindOf says why a power that comes by some event needs a look.
func kindOf(event forecast.Event, power compare.Power) Kind {
	switch {
	case power.Kind == compare.FromBypass:
		return Protection
	case event == forecast.RoleWidens:
		return WiderRole
	case !power.Sites.IsEverywhere():
		return Repository
	case event == forecast.Granted:
		return NewGrant
	case event == forecast.BaseChanges:
		return BasePermission
	}
	return Membership
}

// give adds a finding for a power, or one for each part of its sites that is rated differently.
// teams runs from the team that the finding is about up to the power's holder.
func (r *rater) give(f Finding, power compare.Power, teams []org.Account) (added []*Finding) {
	if power.Sites.IsEmpty() || (power.Access.Empty() && !record.IsOpaque(power.Role)) {
		return nil
	}
	if f.Kind == "" {
		f.Kind = kindOf(f.Event, power)
	}
	f.access, f.Power = *power.Access, power
	f.Power.Access = nil
	r.noteOnPower(&f, power)
	if power.Sites.IsEverywhere() {
		f.ways = []way{{teams: teams}}
		return []*Finding{r.add(f)}
	}
	isOutsider := f.Holder.Kind == org.User && f.Team.Kind == "" && !r.After.IsMember(f.Holder.ID)
	if isOutsider && f.IsOnRepositories() && power.Access.HasLevel(rbac.Write) {
		f.extra = append(slices.Clip(f.extra), outsider)
	}
	wide, rest := power.Sites.Split(r.wideWays)
	for i := range len(r.ages) + 1 {
		f.Power.Sites, f.age = wide, existing
		if i < len(r.ages) {
			f.Power.Sites, _ = rest.Split(r.ages[i])
			if !isOutsider {
				f.age = age(i)
			}
		}
		if !f.Power.Sites.IsEmpty() {
			f.ways = []way{{teams: teams, sites: f.Power.Sites}}
			added = append(added, r.add(f))
		}
	}
	return added
}

// noteOnPower adds what a power's role means for its finding.
func (r *rater) noteOnPower(f *Finding, power compare.Power) {
	// A role that was deleted by hand comes back with its grants.
	if edit := r.roleEdit[org.KeyOf(power.Role)]; edit.Action == forecast.Create && edit.Restores() {
		f.Restores = true
	}
	isUnread := record.IsOpaque(power.Role) && r.Offline
	if power.On == org.OnOneRepository && power.Role.ID == 0 && len(power.Access.UnknownLevels()) > 0 {
		isUnread = r.Hides(org.RolesOf(rbac.Repository))
	}
	if isUnread && f.Doubt == nil {
		if r.roleDoubts[f.Instance] == nil {
			r.roleDoubts[f.Instance] = r.Unseen(f.Instance, "definition", forecast.HiddenRoles, forecast.NoMore)
		}
		f.Doubt = r.roleDoubts[f.Instance]
	}
}

// spokenKey is a role of one holder.
type spokenKey struct {
	holder org.AccountKey
	kind   rbac.SourceKind
	name   string
	actor  org.AccountKey
}

func spokenKeyOf(p compare.Power) spokenKey {
	return spokenKey{holder: p.Holder.Key(), kind: p.Kind, name: p.Name, actor: p.Actor.Key()}
}

// ofGrant counts a grant to a holder who has as much from elsewhere, because it outlasts that.
// Leaving a team does not pay for it, for the same reason.
func (r *rater) ofGrant(e *forecast.Edit, f Finding) {
	paid := r.givenUp[e.Holder.Key()]
	switch recorded, before, _ := r.Extents(*e); {
	case e.Holder.Kind == org.Everyone || before.Beyond(recorded).Empty():
		paid = slices.Concat(paid, r.difference.Before.At(e.Target, e.Holder, e.Before))
	case recorded.Beyond(before).Empty():
		paid = slices.Concat(paid, r.difference.Before.At(e.Target, e.Holder, e.Recorded))
	}
	var teams []org.Account
	if e.Holder.Kind == org.Team {
		teams = []org.Account{e.Holder}
	}
	powers := r.powersOf(e, e.After)
	r.raised[e] = r.will.Beyond(powers, paid)
	for _, power := range r.raised[e] {
		added := r.give(f, power, teams)
		isWhole := slices.ContainsFunc(powers, func(p compare.Power) bool { return p.Access == power.Access })
		if key := spokenKeyOf(power); isWhole && e.Doubt == nil {
			power.Sites = r.spoken[key].Sites.Plus(power.Sites)
			r.spoken[key] = power
			r.speakers[key] = append(r.speakers[key], added...)
		}
	}
	if e.Target.Kind == org.OnWhole && e.After == string(org.Member) && r.After.Base() == "" {
		f.Doubt = r.baseDoubt(e)
		r.give(f, r.will.At(e.Target, org.AllMembers, string(rbac.Admin))[0], nil)
	} else if len(r.raised[e]) == 0 && !e.IsImplied {
		r.addIfGrave(f)
	}
}

// addIfGrave adds the finding for a doubt that matters although no access is known to come of it.
func (r *rater) addIfGrave(f Finding) {
	if f.Doubt != nil && f.Doubt.Worst != forecast.NoMore {
		f.Kind = Unknown
		r.add(f)
	}
}

// powersOf returns what a role in an edit's place gives, on any of the targets that an unknown one can be.
func (r *rater) powersOf(e *forecast.Edit, role string) (powers []compare.Power) {
	if e.Target.ID != 0 || e.Doubt == nil || e.Target.Kind == org.OnWhole {
		return r.will.At(e.Target, e.Holder, role)
	}
	for _, id := range e.Doubt.Candidates {
		powers = append(powers, r.will.At(org.Target{Kind: e.Target.Kind, ID: id}, e.Holder, role)...)
	}
	switch {
	case len(e.Doubt.Candidates) > 0 || e.Target.Kind == org.OnRole:
		return powers
	case e.Target.Kind == org.OnOneRepository:
		return r.will.At(e.Target, e.Holder, role)
	case r.anyTeam == nil:
		r.anyTeam = r.will.OfAnyTeam()
	}
	return r.anyTeam
}

func (r *rater) ofAdoption(e *forecast.Edit) {
	from, kept := e.Recorded, e.After
	if r.Raises(*e) {
		kept = e.Before
	}
	if e.Target.Kind == org.OnWhole && e.Holder.Kind == org.User {
		from = string(org.Member)
	}
	// The finding of a grant that rises has all that no state recorded.
	if e.Target.Kind != org.OnTeam && r.Raises(*e) {
		return
	}
	for _, event := range r.Events(*e, from, kept) {
		f := r.about(e, event)
		f.Kind = Adopted
		r.ofExisting(e, f, kept, e.Recorded)
	}
}

func (r *rater) ofRelease(e *forecast.Edit) {
	f := r.about(e, forecast.Forgotten)
	f.Kind = Control
	f.extra = append(f.extra, ungoverned)
	switch {
	case e.Holder.Kind == org.Everyone:
		f.Event = forecast.BaseChanges
	case e.Holder.ID == 0 && e.Holder.Kind == org.Team:
		f.Event = forecast.TeamsUngoverned
	case e.Holder.ID == 0:
		f.Event = forecast.UsersUngoverned
	case e.Target.Kind == org.OnWhole && e.After != org.Owner:
		return
	}
	r.ofExisting(e, f, e.After, "")
}

// ofExisting rates access that is there already by all that it allows beyond a recorded role.
func (r *rater) ofExisting(e *forecast.Edit, f Finding, role, recorded string) {
	if e.Target.Kind == org.OnTeam {
		r.ofPlace(e, f)
		return
	}
	var teams []org.Account
	if e.Holder.Kind == org.Team && e.Holder.ID != 0 {
		teams = []org.Account{e.Holder}
	}
	for _, power := range r.will.Beyond(r.powersOf(e, role), r.powersOf(e, recorded)) {
		r.give(f, power, teams)
	}
}

// ofConflict has all that any of the rivals would give on a repository, since After shows only one of them.
func (r *rater) ofConflict(e *forecast.Edit) {
	f := r.about(e, forecast.Disputed)
	f.Kind = Conflict
	f.extra = []rbac.Item{contested}
	var teams []org.Account
	if e.Target.Kind == org.OnTeam {
		teams = append(teams, r.teamOf(e))
	} else if e.Holder.Kind == org.Team {
		teams = append(teams, e.Holder)
	}
	if e.Target.Kind != org.OnOneRepository {
		f.Power.Role = r.Before.RoleOf(org.Grant{RoleID: e.Target.ID})
		if e.Target.Kind != org.OnRole {
			f.Power.Role = rbac.Role{}
		}
		f.ways = []way{{teams: teams}}
		r.add(f)
		return
	}
	f.People = r.reachOf(e.Holder).people
	worst := r.powersOf(e, cmp.Or(e.After, e.Rivals[0]))[0]
	for _, role := range e.Rivals {
		worst.Access = new(worst.Access.Plus(*r.powersOf(e, role)[0].Access))
	}
	r.give(f, worst, teams)
}

func (r *rater) teamOf(e *forecast.Edit) org.Account {
	team, _ := r.After.Account(org.AccountKey{Kind: org.Team, ID: e.Target.ID})
	team.Kind = org.Team
	return team
}

// ofRoles has no finding for a new role that is given at once, since each grant says it all.
func (r *rater) ofRoles() {
	for _, edit := range r.Roles {
		f := r.aboutRole(edit)
		access := edit.Added()
		switch edit.Outcome {
		case forecast.Adopted:
			f.Kind, access = Adopted, edit.Adopts()
			f.Power.Role = edit.Before
		case forecast.Released:
			f.Kind, f.Event, access = Control, forecast.Forgotten, rbac.RoleAccessWithUnlisted(edit.Before)
			f.Power.Role, f.extra = edit.Before, []rbac.Item{ungoverned}
		case forecast.Contested:
			f.Kind, f.Event = Conflict, forecast.Disputed
			f.Power.Role, f.extra = edit.Before, []rbac.Item{contested}
		default:
			if edit.Action != forecast.Update && len(r.After.DirectHolders(edit.After)) > 0 {
				continue
			}
		}
		if f.access = access; !access.Empty() || f.extra != nil {
			r.add(f)
		}
	}
}

func (r *rater) aboutRole(edit forecast.RoleEdit) Finding {
	f := Finding{Kind: WiderRole, Event: forecast.RoleWidens, Instance: edit.Instance, PeopleAreKnown: !r.Offline}
	f.Power.Role = edit.After
	f.Restores = edit.Outcome == forecast.Changed && edit.Restores()
	if edit.After.Kind == rbac.Repository && edit.Action == forecast.Update {
		f.PeopleAreKnown = r.KnowsRepositoryHolders()
	}
	return f
}
