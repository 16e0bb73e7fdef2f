package accessreport

import (
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// Ruling is high-risk access of which the standing rules say the same. Via has only the team that holds the grant.
type Ruling struct {
	Source
	Repositories []string `json:"repositories"`
	Logins       []string `json:"logins"`
	// AcceptedBy has the labels of the rules that cover it. EscalatedBy has those of the blocks that make it high.
	AcceptedBy  []string `json:"accepted_by"`
	EscalatedBy []string `json:"escalated_by"`

	about []reach
}

// judge divides the report's high-risk access by what the standing rules say of it.
func (r *Report) judge(rules *accept.List) {
	type holders struct {
		Source
		people []accept.Person
	}
	// A rule can name any team on somebody's way, so each way is judged by itself.
	var ways []holders
	positions := map[sourceIdentity]int{}
	for _, p := range r.People {
		for _, s := range r.sourcesOf(p) {
			i := indexIn(positions, &ways, s.identity(), func() holders { return holders{Source: s} })
			ways[i].people = append(ways[i].people, accept.Person{Name: nameOf(p.Login), IsOutsider: !p.Member})
		}
	}
	r.Rulings = []Ruling{}
	rulings := map[string]int{}
	for _, way := range ways {
		claim := way.claim(r.Organization.Name)
		judge := func(on []Repository, people ...accept.Person) accept.Verdict {
			claim.Repositories, claim.People = group.Map(namesOf(on), nameOf), people
			return rules.Judge([]accept.Claim{claim}, rbac.High, true)
		}
		isHigh := func(v accept.Verdict) bool { return way.Risk == rbac.High || len(v.Escalations) > 0 }
		if !isHigh(judge(way.on, way.people...)) {
			continue
		}
		places := [][]Repository{nil}
		if way.on != nil {
			verdictOn := func(on Repository) string { return fmt.Sprint(judge([]Repository{on}, way.people...)) }
			places = group.By(way.on, verdictOn)
		}
		for _, on := range places {
			for _, p := range way.people {
				if v := judge(on, p); isHigh(v) {
					r.addRuling(rulings, way.Source, on, p.Text, v)
				}
			}
		}
	}
	slices.SortStableFunc(r.Rulings, func(a, b Ruling) int { return a.compare(b.Source) })
}

func nameOf(text string) accept.Name { return accept.Name{Text: text} }

// claim returns the source as a claim that lacks its people and repositories.
func (s Source) claim(organization string) accept.Claim {
	itemOf := func(i rbac.Item) accept.Item { return accept.Item{Name: nameOf(i.ID), Risk: i.Risk} }
	items, teams := group.Map(s.items(), itemOf), group.Map(s.Via, nameOf)
	return accept.Claim{Organization: organization, Items: items, Everywhere: s.on == nil, Teams: teams}
}

func (r *Report) addRuling(positions map[string]int, s Source, on []Repository, login string, v accept.Verdict) {
	s.on, s.Risk = on, rbac.High
	key := fmt.Sprintf("%v %q %v %q %q", s.roleKey(), s.assignedTeam().Name, on, v.By, v.Escalations)
	i := indexIn(positions, &r.Rulings, key, func() Ruling {
		by, escalated := rbac.SortedSet(v.By), rbac.SortedSet(v.Escalations)
		return Ruling{Source: s.shared(), Repositories: namesOf(on), AcceptedBy: by, EscalatedBy: escalated}
	})
	ruling := &r.Rulings[i]
	if at, isListed := slices.BinarySearch(ruling.Logins, login); !isListed {
		ruling.Logins = slices.Insert(ruling.Logins, at, login)
	}
	ruling.about = append(ruling.about, reach{login: login, source: &s})
}

func (g Ruling) isAccepted() bool { return len(g.AcceptedBy) > 0 }
func (g Ruling) isLeftOver() bool { return !g.isAccepted() }

func (r Report) rulingSections() []section {
	entries := func(wanted func(Ruling) bool) []entry { return group.Map(group.Where(r.Rulings, wanted), Ruling.entry) }
	return []section{
		{Title: "High-risk access that no standing rule covers", Entries: entries(Ruling.isLeftOver)},
		{Title: "High-risk access that a standing rule covers", Entries: entries(Ruling.isAccepted)},
	}
}

func (g Ruling) entry() entry {
	rule := sayIf(len(g.EscalatedBy) > 0, ", made high by %s", names(g.EscalatedBy))
	if g.isAccepted() {
		rule = say(", covered by %s", names(g.AcceptedBy))
	}
	text := func(s Source) line { return slices.Concat(s.title(), s.howHeld(), rule) }
	e := entry{Risk: g.Risk, Line: text(g.Source), Folded: g.repositoryLines()}
	e.brief, e.about = text(g.unplaced()), g.about
	return e.withPeople(g.Logins)
}

// rulingSentence counts the people whom the rules leave over.
func (r Report) rulingSentence() line {
	logins := group.Map(group.Where(r.Rulings, Ruling.isLeftOver), func(g Ruling) []string { return g.Logins })
	count := report.Count(len(rbac.SortedSet(slices.Concat(logins...))), "person has", "people have")
	return sayIf(r.Rulings != nil, "%s high-risk access that no standing rule covers.", count)
}
