package accessreport

import (
	"terraform-provider-ghroles/internal/rbac"
)

// subject is a role, a team or a repository that a change is about.
type subject struct {
	kind words
	name string
	id   int64
}

func (g GrantChange) subjects() []subject {
	team := g.assignedTeam()
	all := []subject{
		{kind: titles[g.first.Kind], name: g.Role, id: g.RoleID},
		{kind: "team ", name: team.Name, id: team.ID},
	}
	for _, repository := range g.first.on {
		all = append(all, subject{kind: "repository ", name: repository.Name, id: repository.ID})
	}
	return where(all, func(s subject) bool { return s.id > 0 })
}

// replacements has an entry for each role, team or repository whose name has passed to another, as when it is deleted
// and created again. Without it, one and the same line would be among the gains and the losses for no visible reason.
func (c *Changes) replacements() (entries []entry) {
	type label struct {
		kind words
		name string
	}
	earlierIDs := map[label]int64{}
	for _, g := range inDirection(c.ByGrant, Lost) {
		for _, s := range g.subjects() {
			earlierIDs[label{kind: s.kind, name: rbac.Fold(s.name)}] = s.id
		}
	}
	for _, g := range inDirection(c.ByGrant, Gained) {
		for _, s := range g.subjects() {
			key := label{kind: s.kind, name: rbac.Fold(s.name)}
			if earlierID, found := earlierIDs[key]; found && earlierID != s.id {
				const replaced = words(" was replaced by another of that name, so its grants count as lost and gained")
				entries = append(entries, entry{Line: line{s.kind, name(s.name), replaced}})
				delete(earlierIDs, key)
			}
		}
	}
	return entries
}
