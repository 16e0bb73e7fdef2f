package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// Means is a way to widen access without a pull request.
type Means string

// An owner can give anything, a role editor can widen a role, a maintainer can add people to a team, and a repository's
// admin can add collaborators. An App can do what its permissions allow. A ruleset editor can lift the protection of
// a branch, and is listed where --can asks who gets past it.
const (
	Owner           Means = "owner"
	RoleEditor      Means = "role_editor"
	InstalledApp    Means = "app"
	RulesetEditor   Means = "ruleset_editor"
	Maintainer      Means = "maintainer"
	RepositoryAdmin Means = "repository_admin"
)

// Reach says how far somebody can widen access.
type Reach string

// The reaches, widest first.
const (
	Anything         Reach = "anything"
	EveryRepository  Reach = "organization"
	SomeRepositories Reach = "repositories"
)

var (
	reaches  = []Reach{Anything, EveryRepository, SomeRepositories}
	allMeans = []Means{Owner, RoleEditor, InstalledApp, RulesetEditor, Maintainer, RepositoryAdmin}
)

// Widener is an App, or a group of people who have the same means by the same grant. Role is that grant's role, or
// Level its plain level. The people are in Team or in a team below it.
type Widener struct {
	Means        Means         `json:"means"`
	Reach        Reach         `json:"reach"`
	Role         string        `json:"role"`
	Level        rbac.BaseRole `json:"level,omitempty"`
	Team         string        `json:"team"`
	App          string        `json:"app,omitempty"`
	Repositories []string      `json:"repositories,omitempty"`
	Risk         rbac.Risk     `json:"risk"`
	Logins       []string      `json:"logins"`

	source Source
	about  []reach
}

// Whoever has one of rulesetPermissions can lift a branch's protection or exempt themselves from it, and then needs
// none of bypassPermissions.
var (
	rulesetPermissions = []string{"edit_repo_protections", "manage_organization_ref_rules"}
	bypassPermissions  = []string{"bypass_branch_protection", "push_protected_branch"}
)

// wideners returns those who can widen access without a pull request, the widest first.
func (s *survey) wideners(apps []App) []Widener {
	type key struct {
		means  Means
		source sourceIdentity
	}
	all := []Widener{}
	positions := map[key]int{}
	for _, p := range group.Where(s.people, s.admits) {
		for _, source := range p.allSources() {
			for _, means := range s.meansBy(source, p.owner) {
				shared := source.shared()
				if means != Maintainer && !source.onRepositories() {
					// The same role is the same means, through whichever team.
					shared.Via, shared.ViaIDs = nil, nil
				}
				shared.ManagedBy = ""
				build := func() Widener { return newWidener(means, shared) }
				i := indexIn(positions, &all, key{means, shared.identity()}, build)
				all[i].add(p.Login, source)
			}
		}
	}
	for _, a := range group.Where(apps, func(a App) bool { return a.reach() != "" && !s.narrowsPeople() }) {
		all = append(all, Widener{
			Means: InstalledApp, Reach: a.reach(), App: a.Slug, Risk: rbac.High, Logins: []string{}, about: []reach{{}},
		})
	}
	slices.SortStableFunc(all, func(a, b Widener) int {
		return cmp.Or(
			cmp.Compare(slices.Index(reaches, a.Reach), slices.Index(reaches, b.Reach)),
			cmp.Compare(b.Risk, a.Risk),
			cmp.Compare(len(b.Repositories), len(a.Repositories)),
			cmp.Compare(slices.Index(allMeans, a.Means), slices.Index(allMeans, b.Means)),
			a.source.compare(b.source),
		)
	})
	return all
}

// meansBy returns each way in which a source lets somebody widen access. Owners and editors are listed whatever the
// filters on sources, since they can give themselves what is asked for.
func (s *survey) meansBy(source Source, isOwner bool) []Means {
	asksForBypass := slices.Contains(bypassPermissions, s.Can)
	editsRulesets := asksForBypass && !source.gives(s.Can) && slices.ContainsFunc(rulesetPermissions, source.gives)
	return slices.Concat(
		report.When(source.Kind == rbac.FromOwnership, Owner),
		report.When(rbac.EditsRoles(source.Permissions), RoleEditor),
		report.When(editsRulesets, RulesetEditor),
		report.When(source.Maintainer && s.matches(source), Maintainer),
		report.When(source.BaseRole == rbac.Admin && !isOwner && s.matches(source), RepositoryAdmin),
	)
}

func newWidener(means Means, s Source) Widener {
	team := s.assignedTeam().Name
	w := Widener{Means: means, Reach: EveryRepository, Role: s.Role, Team: team, Risk: rbac.High, source: s}
	if means == Owner || means == RoleEditor {
		w.Reach = Anything
	} else if s.onRepositories() {
		w.Reach, w.Repositories = SomeRepositories, namesOf(s.on)
	}
	if means == Maintainer {
		w.Risk = s.Risk
	}
	if means != Owner && s.Role == "" {
		w.Level = s.BaseRole
	}
	return w
}

// add lists somebody. The page's filters apply to their source only where those of the command do.
func (w *Widener) add(login string, s Source) {
	about := reach{login: login}
	if w.Means == Maintainer || w.Means == RepositoryAdmin {
		about.source = &s
	}
	w.Logins, w.about = appendOnce(w.Logins, login), append(w.about, about)
}

func (r Report) widenerSections() []section {
	titles := map[Reach]string{
		Anything:         "Who can give any access without a pull request",
		EveryRepository:  "Who can widen access across the organization",
		SomeRepositories: "Who can widen access to single repositories",
	}
	return group.Map(reaches, func(reach Reach) section {
		alike := group.Where(r.Wideners, func(w Widener) bool { return w.Reach == reach })
		return section{Title: titles[reach], Entries: group.Map(alike, Widener.entry)}
	})
}

func (w Widener) entry() entry {
	team, title := name(w.Team), w.source.title()
	holders := say("holders of %s%s", title, sayIf(team != "", " through team %s", team))
	brief := map[Means]line{
		Owner:           say("owners"),
		RoleEditor:      say("%s, who can edit roles and so widen their own", holders),
		InstalledApp:    say("App %s, which can write members, roles or administration", name(w.App)),
		RulesetEditor:   say("%s, who can edit branch protection or rulesets", holders),
		Maintainer:      say("maintainers of team %s or of one below it, who can hand out %s", team, title),
		RepositoryAdmin: say("%s, who can add collaborators", holders),
	}[w.Means]
	place := Source{on: repositoriesNamed(w.Repositories...)}
	e := entry{Risk: w.Risk, Folded: place.repositoryLines(), brief: brief, about: w.about}
	if e.Line = slices.Concat(brief, place.howHeld()); w.Means == InstalledApp {
		return e
	}
	return e.withPeople(w.Logins)
}
