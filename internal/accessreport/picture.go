package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// picture is the HTML page's diagram: teams on the left, joined to the organization roles that they hold on the right.
type picture struct {
	Teams, Roles []box
	Links        []link
	Height       int
	// LeftOut counts the less risky links for which there is no room.
	LeftOut int
}

// box is a team or a role in the picture.
type box struct {
	Name, Detail string
	Risk         rbac.Risk
	Y            int

	people map[string]bool
	// below holds the child teams through which those people belong to the team.
	below map[string]bool
}

// link joins a team to a role. From and To are the indexes of their boxes, until spread turns them into positions.
type link struct {
	From, To int
	Risk     rbac.Risk
}

const (
	maxLinks   = 30
	rowHeight  = 46
	labelWidth = 34
	// From this rune on, which is beyond Latin, Greek and Cyrillic, most scripts are twice as wide.
	firstWideRune = 0x1100
)

// Label is as much of the name as fits the box.
func (b box) Label() string {
	var width int
	for i, r := range b.Name {

		width++
		if r >= firstWideRune {
			width++
		}
		if width > labelWidth {
			return b.Name[:i] + "…"
		}
	}
	return b.Name
}

func (r Report) picture(groups []sourceGroup) (p picture) {
	p.addLinks(groups)
	p.countPeople(r.People)
	p.spread()
	return p
}

// teamLabel names the box on the left from which a source's link starts.
func (s Source) teamLabel() string {
	return report.Visible(cmp.Or(s.assignedTeam().Name, "(direct grants)"))
}

// addLinks joins each team to its organization roles, in the order of the groups, while there is room.
func (p *picture) addLinks(groups []sourceGroup) {
	type ends struct{ team, role string }
	seen := map[ends]bool{}
	for _, g := range groups {
		e := ends{team: g.teamLabel(), role: g.label()}
		if g.Kind != rbac.FromRole || seen[e] {
			continue
		}
		seen[e] = true
		if len(p.Links) == maxLinks {
			p.LeftOut++
			continue
		}
		p.Teams = withBox(p.Teams, e.team, g.Risk)
		p.Roles = withBox(p.Roles, e.role, g.Risk)
		p.Links = append(p.Links, link{From: indexOf(p.Teams, e.team), To: indexOf(p.Roles, e.role), Risk: g.Risk})
	}
}

func indexOf(boxes []box, name string) int {
	return slices.IndexFunc(boxes, func(b box) bool { return b.Name == name })
}

// withBox adds a box, unless there is one of that name.
func withBox(boxes []box, name string, risk rbac.Risk) []box {
	if indexOf(boxes, name) >= 0 {
		return boxes
	}
	return append(boxes, box{Name: name, Risk: risk, people: map[string]bool{}, below: map[string]bool{}})
}

// countPeople writes into each box how many people it stands for.
func (p *picture) countPeople(people []Person) {
	for _, person := range people {
		for _, s := range person.Sources {
			if s.Kind == rbac.FromRole {
				addPerson(p.Teams, s.teamLabel(), person.Login, s.childTeams())
				addPerson(p.Roles, s.label(), person.Login, nil)
			}
		}
	}
	for _, boxes := range [][]box{p.Teams, p.Roles} {
		for i, b := range boxes {
			boxes[i].Detail = string(report.Count(len(b.people), "person", "people"))
			if len(b.below) > 0 {
				boxes[i].Detail += ", with " + string(report.Count(len(b.below), "team", "teams")) + " below"
			}
		}
	}
}

// spread gives both columns the whole height, and turns the ends of each link from indexes into positions.
func (p *picture) spread() {
	p.Height = max(len(p.Teams), len(p.Roles)) * rowHeight
	for _, boxes := range [][]box{p.Teams, p.Roles} {
		for i := range boxes {
			boxes[i].Y = (2*i+1)*p.Height/(2*len(boxes)) - rowHeight/2
		}
	}
	const middle = 19 // of a box, from its top
	for i, l := range p.Links {
		p.Links[i].From = p.Teams[l.From].Y + middle
		p.Links[i].To = p.Roles[l.To].Y + middle
	}
}

// addPerson counts a person in the box of that name, if it is drawn.
func addPerson(boxes []box, name, login string, below []string) {
	if i := indexOf(boxes, name); i >= 0 {
		boxes[i].people[login] = true
		for _, slug := range below {
			boxes[i].below[slug] = true
		}
	}
}
