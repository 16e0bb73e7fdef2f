package rate

import (
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// judge holds each finding against the accept blocks, and proposes blocks for it. It returns those that stay findings.
func (r *rater) judge() (findings []*Finding) {
	type proposed struct {
		claims []accept.Claim
		owners []*Finding
	}
	// A block for what fails must not take in what does not.
	byFailure := map[bool]*proposed{true: {}, false: {}}
	names := map[string][]accept.Name{}
	for _, f := range r.all {
		claims := r.claimsOf(f, names)
		f.Verdict = r.Accepted.Judge(claims, r.FailOn, false)
		if len(f.Verdict.Escalations) > 0 && f.Risk < rbac.High {
			f.Risk = rbac.High
			f.Reasons = append([]rbac.Item{escalated}, f.Reasons...)
		}
		if f.isMinor && f.Risk == rbac.Low {
			continue
		}
		f.Fails = r.FailOn != 0 && f.Risk >= r.FailOn && !f.Verdict.Accepted
		findings = append(findings, f)
		p := byFailure[f.Fails]
		p.claims = append(p.claims, claims...)
		p.owners = append(p.owners, slices.Repeat([]*Finding{f}, len(claims))...)
	}
	for _, p := range byFailure {
		for i, proposal := range r.Accepted.Propose(p.claims) {
			if f := p.owners[i]; !slices.Contains(f.Proposals, proposal) {
				f.Proposals = append(f.Proposals, proposal)
			}
		}
	}
	return findings
}

// claimsOf returns what a finding asks to have accepted. names remembers the repositories of each set of sites.
func (r *rater) claimsOf(f *Finding, names map[string][]accept.Name) (claims []accept.Claim) {
	claim := accept.Claim{Organization: r.Live.Name, IsWorstCase: f.Doubt != nil, IsImport: f.IsImport()}
	r.addItems(&claim, f)
	r.addPeople(&claim, f)
	isOfRole := f.Power.Role.ID != 0 && f.Holder == org.Account{}
	hasHolder := f.Kind == Loss ||
		(isAccount(f.Holder) && f.Event != forecast.TeamsUngoverned && f.Event != forecast.UsersUngoverned)
	switch {
	case isOfRole && f.Event == forecast.RoleWidens:
		claim.Role = r.nameOf(f.Power.Role.Name, "", r.Secrets.Role(f.Power.Role))
		if claim.IsImport {
			claim.Resource = f.Address
		}
	case !hasHolder || claim.IsImport || (f.Kind == Conflict && !f.IsOnRepositories()):
		claim.Resource = f.Address
	}

	ways := f.ways
	if ways == nil {
		ways = []way{{}}
		if f.Holder.Kind == org.Team && hasHolder {
			ways[0].teams = []org.Account{f.Holder}
		} else if f.Team.Kind == org.Team {
			ways[0].teams = []org.Account{f.Team}
		}
	}
	for _, w := range ways {
		claim.Teams = nil
		for _, team := range w.teams {
			claim.Teams = append(claim.Teams, r.nameOfTeam(team))
		}
		claim.Repositories = r.namesOfSites(w.sites, names)
		if f.Shift != nil {
			claim.Repositories = r.namesOfRepositories(f.Shift.On)
		}
		// A repository role that nobody is known to hold is nowhere.
		claim.Everywhere = len(claim.Repositories) == 0 && f.Power.Role.Kind != rbac.Repository
		claims = append(claims, claim)
	}
	return claims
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
	people := distinct(slices.Concat(f.People, f.joiners))
	switch {
	case f.Holder.Kind == org.User && f.Holder.ID != 0:
		people = []org.Account{f.Holder}
	case f.Holder.Kind == org.User && f.IsOnRepositories() && f.Team.Kind == "":
		claim.People = []accept.Person{{Name: accept.Any, IsOutsider: true}}
	case f.Holder.Kind == org.Everyone:
		people, claim.AnyMember = nil, true
	case f.Kind != Adopted && f.Kind != Control && f.Kind != Conflict:
		claim.AnyMember = !f.PeopleAreKnown && (isAccount(f.Holder) || f.Event == forecast.RoleWidens)
	}
	for _, user := range people {
		// Whoever is in a team or has an organization role is a member, or is invited to become one.
		isOutsider := !r.After.IsMember(user.ID) && !r.Before.IsMember(user.ID) && f.Team.Kind == "" &&
			(f.Power.On != org.OnRole && f.Event != forecast.Invited)
		name := r.nameOf(user.Name, "", r.Secrets.Account(r.Live, user))
		claim.People = append(claim.People, accept.Person{Name: name, IsOutsider: isOutsider})
	}
}

// nameOf takes a name, the one that it replaces, and what may be shown of it.
func (r *rater) nameOf(name, former, shown string) accept.Name {
	if name == "" || name == record.UnknownName {
		return accept.Any
	}
	return accept.Name{Text: name, Former: former, IsHidden: shown != name || r.Secrets.Text(former) != former}
}

func (r *rater) nameOfTeam(team org.Account) accept.Name {
	former, _ := r.Before.Account(team.Key())
	return r.nameOf(team.Name, former.Name, r.Secrets.Account(r.Live, team))
}

func (r *rater) namesOfSites(sites compare.Sites, known map[string][]accept.Name) []accept.Name {
	if isWide(sites) {
		return nil
	}
	key := sites.Key()
	if known[key] == nil {
		var repositories []org.Repository
		for _, site := range sites.All() {
			repositories = append(repositories, site.Repository)
		}
		known[key] = r.namesOfRepositories(slices.Compact(repositories))
	}
	return known[key]
}

func (r *rater) namesOfRepositories(repositories []org.Repository) []accept.Name {
	names := make([]accept.Name, len(repositories))
	for i, repository := range repositories {
		name, seen := r.repositoryNames[repository]
		if !seen {
			former, _ := r.Before.Repository(repository.ID)
			name = r.nameOf(repository.Name, former.Name, r.Secrets.Repository(r.Live, repository))
			r.repositoryNames[repository] = name
		}
		names[i] = name
	}
	return names
}
