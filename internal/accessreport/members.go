package accessreport

import (
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// memberChanges says who joined and who left. Gains and losses do not: without a base permission that both reports
// saw, joining gives no source.
func (c comparison) memberChanges() *MemberChanges {
	if c.now.Filters.narrowsSources() || c.earlier.Filters.narrowsSources() {
		return nil
	}
	left := c.earlier.membersBeyond(c.now)
	hasNothingToday := func(p Person) bool { return len(c.now.grants.allSourcesOf(c.now.byID[p.ID])) == 0 }
	changes := &MemberChanges{
		Joined:         loginsOf(c.now.membersBeyond(c.earlier)),
		Left:           loginsOf(left),
		LeftWithAccess: loginsOf(slices.DeleteFunc(slices.Clone(left), hasNothingToday)),
	}
	// Whoever leaves can keep only grants on single repositories.
	if len(left) > 0 && len(changes.LeftWithAccess) == 0 && !c.now.Filters.withLevels() {
		changes.LeftWithAccess = nil
	}
	return changes
}

// membersBeyond returns the members who are known not to be members in the other report.
func (s side) membersBeyond(other side) (members []Person) {
	for _, p := range s.people {
		if p.Member && other.showsPerson(p.ID) && !other.byID[p.ID].Member {
			members = append(members, p)
		}
	}
	return members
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
