package accessreport

import (
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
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
func memberChanges(now, earlier *survey) *MemberChanges {
	if now.narrowsSources() || earlier.narrowsSources() || now.Outside || earlier.Outside {
		return nil
	}
	left := earlier.membersBeyond(now)
	keeping := loginsOf(group.Where(left, func(p Person) bool { return len(now.byID[p.ID].allSources()) > 0 }))
	// Whoever leaves can keep only grants on single repositories.
	if len(left) > 0 && len(keeping) == 0 && !now.withLevels() {
		keeping = nil
	}
	return &MemberChanges{Joined: loginsOf(now.membersBeyond(earlier)), Left: loginsOf(left), LeftWithAccess: keeping}
}

// membersBeyond returns the members who are known not to be members in the other report.
func (s *survey) membersBeyond(other *survey) []Person {
	isBeyond := func(p Person) bool { return p.Member && other.showsPerson(p) && !other.byID[p.ID].Member }
	return group.Where(s.people, isBeyond)
}

func loginsOf(people []Person) []string {
	return rbac.SortedSet(group.Map(people, func(p Person) string { return p.Login }))
}

// sentence counts the people for the first line. It is empty if nobody joined or left, or if that is unknown.
func (m *MemberChanges) sentence() line {
	if m == nil || len(m.Joined)+len(m.Left) == 0 {
		return nil
	}
	keeping := sayIf(len(m.LeftWithAccess) > 0, ", %s of them with access remaining", number(len(m.LeftWithAccess)))
	return say("%s joined the organization and %s left%s.", countPeople(len(m.Joined)), number(len(m.Left)), keeping)
}

// entries names the people for the header.
func (m *MemberChanges) entries() []entry {
	if m == nil {
		return nil
	}
	list := func(label words, logins []string) []entry {
		return report.When(len(logins) > 0, entry{Line: line{label}}.withPeople(logins))
	}
	joined, left := list("Joined the organization", m.Joined), list("Left the organization", m.Left)
	return slices.Concat(joined, left, list("Left, with access remaining", m.LeftWithAccess))
}
