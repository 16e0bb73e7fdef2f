package accessreport

import (
	"cmp"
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
			ways[i].people = append(
				ways[i].people,
				accept.Person{Name: accept.Name{Text: p.Login}, IsOutsider: !p.Member},
			)
		}
	}
	r.Rulings = []Ruling{}
	rulings := map[string]int{}
	for _, way := range ways {
		claim := way.claim(r.Organization.Name)
		judge := func(on []Repository, people ...accept.Person) accept.Verdict {
			claim.Repositories, claim.People = mapped(namesOf(on), nameOf), people
			return rules.Judge([]accept.Claim{claim}, rbac.High, true)
		}
		isHigh := func(v accept.Verdict) bool { return way.Risk == rbac.High || len(v.Escalations) > 0 }
		if !isHigh(judge(way.on, way.people...)) {
			continue
		}
		places := [][]Repository{nil}
		if way.on != nil {
			places = group.By(
				way.on,
				func(on Repository) string { return fmt.Sprint(judge([]Repository{on}, way.people...)) },
			)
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
	items := mapped(s.items(), func(i rbac.Item) accept.Item { return accept.Item{Name: nameOf(i.ID), Risk: i.Risk} })
	return accept.Claim{Organization: organization, Items: items, Everywhere: s.on == nil, Teams: mapped(s.Via, nameOf)}
}

func (r *Report) addRuling(positions map[string]int, s Source, on []Repository, login string, v accept.Verdict) {
	s.on, s.Risk = on, rbac.High
	key := fmt.Sprintf("%v %q %v %q %q", s.roleKey(), s.assignedTeam().Name, on, v.By, v.Escalations)
	i := indexIn(positions, &r.Rulings, key, func() Ruling {
		by, escalated := rbac.SortedSet(v.By), rbac.SortedSet(v.Escalations)
		return Ruling{Source: s.shared(), Repositories: namesOf(on), AcceptedBy: by, EscalatedBy: escalated}
	})
	ruling := &r.Rulings[i]
	if at, isListed := slices.BinarySearchFunc(ruling.Logins, login, cmp.Compare); !isListed {
		ruling.Logins = slices.Insert(ruling.Logins, at, login)
	}
	ruling.about = append(ruling.about, reach{login: login, source: &s})
}

func (g Ruling) isAccepted() bool { return len(g.AcceptedBy) > 0 }

func (r Report) unaccepted() []Ruling {
	return where(r.Rulings, func(g Ruling) bool { return !g.isAccepted() })
}

func (r Report) rulingSections() []section {
	return []section{
		{Title: "High-risk access that no standing rule covers", Entries: mapped(r.unaccepted(), Ruling.entry)},
		{
			Title:   "High-risk access that a standing rule covers",
			Entries: mapped(where(r.Rulings, Ruling.isAccepted), Ruling.entry),
		},
	}
}

func (g Ruling) entry() entry {
	var rule line
	if g.isAccepted() {
		rule = line{words(", covered by "), report.Names(g.AcceptedBy)}
	} else if len(g.EscalatedBy) > 0 {
		rule = line{words(", made high by "), report.Names(g.EscalatedBy)}
	}
	e := entry{
		Risk:   g.Risk,
		Line:   slices.Concat(g.title(), g.howHeld(), rule),
		Folded: g.repositoryLines(),
		about:  g.about,
	}
	g.on = nil
	e.brief = slices.Concat(g.title(), g.howHeld(), rule)
	return e.withPeople(g.Logins)
}

// rulingSentences counts the people whom the rules leave over.
func (r Report) rulingSentences() []string {
	if r.Rulings == nil {
		return nil
	}
	logins := slices.Concat(mapped(r.unaccepted(), func(g Ruling) []string { return g.Logins })...)
	count := report.Count(len(rbac.SortedSet(logins)), "person has", "people have")
	return []string{string(count) + " high-risk access that no standing rule covers."}
}
