package accessreport

import (
	"fmt"

	"terraform-provider-ghroles/internal/rbac"
)

// MemberChanges has the logins of those who joined the organization, and of those who left it.
type MemberChanges struct {
	Joined []string `json:"joined"`
	Left   []string `json:"left"`
	// LeftWithAccess has those among Left for whom today's report still has a source.
	LeftWithAccess []string `json:"left_with_access"`
}

// memberChanges says who joined and who left. Gains and losses do not: without a base permission that both reports
// saw, joining gives no source.
func (c comparison) memberChanges() *MemberChanges {
	if c.now.narrowsSources() || c.earlier.narrowsSources() || c.now.Outside || c.earlier.Outside {
		return nil
	}
	left := c.earlier.membersBeyond(c.now)
	hasAccessToday := func(p Person) bool { return len(c.now.byID[p.ID].allSources()) > 0 }
	changes := &MemberChanges{
		Joined:         loginsOf(c.now.membersBeyond(c.earlier)),
		Left:           loginsOf(left),
		LeftWithAccess: loginsOf(where(left, hasAccessToday)),
	}
	// Whoever leaves can keep only grants on single repositories.
	if len(left) > 0 && len(changes.LeftWithAccess) == 0 && !c.now.withLevels() {
		changes.LeftWithAccess = nil
	}
	return changes
}

// membersBeyond returns the members who are known not to be members in the other report.
func (s *survey) membersBeyond(other *survey) []Person {
	return where(s.people, func(p Person) bool { return p.Member && other.showsPerson(p) && !other.byID[p.ID].Member })
}

func loginsOf(people []Person) []string {
	return rbac.SortedSet(mapped(people, func(p Person) string { return p.Login }))
}

// sentences counts the people for the first line. It is empty if nobody joined or left, or if that is unknown.
func (m *MemberChanges) sentences() []string {
	if m == nil || len(m.Joined)+len(m.Left) == 0 {
		return nil
	}
	counts := fmt.Sprintf("%s joined the organization and %d left", countPeople(len(m.Joined)), len(m.Left))
	if len(m.LeftWithAccess) > 0 {
		counts += fmt.Sprintf(", %d of them with access remaining", len(m.LeftWithAccess))
	}
	return []string{counts + "."}
}

// entries names the people for the header.
func (m *MemberChanges) entries() (entries []entry) {
	if m == nil {
		return nil
	}
	add := func(label words, logins []string) {
		if len(logins) > 0 {
			entries = append(entries, entry{Line: line{label}}.withPeople(logins))
		}
	}
	add("Joined the organization", m.Joined)
	add("Left the organization", m.Left)
	add("Left, with access remaining", m.LeftWithAccess)
	return entries
}
