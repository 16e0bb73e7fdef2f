package accept

import (
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// A block applies to a part of a claim if it matches the claim as a whole, and the part's repository, item and person.
// An accept block must be sure to, and an escalate block applies wherever it may.

// matchesWhole decides what is the same for all parts of a claim.
func (b block) matchesWhole(c Claim) bool {
	inOrganization := b.organization == "" || rbac.SameName(b.organization, c.Organization)
	if b.escalates {
		mayBeThroughTeam := slices.ContainsFunc(c.Teams, func(team Name) bool { return team.mayBeIn(b.teams) })
		return (inOrganization || c.Organization == "") && (b.teams == nil || mayBeThroughTeam)
	}
	hasMarks := len(rbac.Without(c.Marks, b.access)) == 0
	return inOrganization && hasMarks && b.hasSubjectOf(c)
}

// hasSubjectOf reports whether an accept block is for the claim's import, role, resource or holder.
func (b block) hasSubjectOf(c Claim) bool {
	throughTeam := slices.ContainsFunc(c.Teams, func(team Name) bool { return team.isIn(b.teams) })
	involvesNoTeam := len(c.Teams) == 0
	switch {
	case b.isForImports():
		return slices.Contains(b.resources, c.ImportedBy) && (throughTeam || involvesNoTeam || c.isOfRole())
	case c.isOfRole():
		return c.Role.isListedIn(b.roles)
	case c.Resource != "":
		return slices.Contains(b.resources, c.Resource) && (throughTeam || involvesNoTeam)
	}
	isForHolders := b.roles == nil && b.resources == nil
	return isForHolders && (throughTeam || (involvesNoTeam && b.teams == nil))
}

func (b block) isForImports() bool { return slices.Contains(b.access, importItem) }

// matchesEverywhere is for access across the organization, which no pattern covers and which reaches every repository.
func (b block) matchesEverywhere() bool {
	return b.escalates || b.repositories == nil || b.isForImports()
}

// matchesNowhere is for a repository role that nobody is known to hold.
func (b block) matchesNowhere() bool { return !b.escalates || b.repositories == nil }

func (b block) matchesRepository(name Name) bool {
	if b.escalates {
		return b.repositories == nil || name.mayBeIn(b.repositories)
	}
	return name.isIn(b.repositories)
}

func (b block) matchesItem(item Item, c Claim) bool {
	if b.escalates {
		reaches := !c.Everywhere || b.repositories == nil || item.reachesRepositories()
		return reaches && (b.access == nil || item.mayInclude(b.access))
	}
	acceptsWorst := slices.ContainsFunc(c.WithinUnknown, func(id string) bool { return slices.Contains(b.access, id) })
	return acceptsWorst || item.isWithin(b.access)
}

func (b block) matchesPerson(person Person) bool {
	isForAnyMember := b.people == nil && !person.IsOutsider
	return b.escalates || isForAnyMember || person.isIn(b.people)
}

// LoosenedBy returns the label of an escalation that a repository leaves by a rename, or of a standing rule that it
// comes under. It is empty if there is none.
func (l *List) LoosenedBy(organization string, repository Name) string {
	return l.firstLabel(organization, func(b block) bool {
		was, is := Name{Text: repository.Former}.isIn(b.repositories), Name{Text: repository.Text}.isIn(b.repositories)
		return was != is && b.isStanding() && b.escalates == was
	})
}

// LeftBy returns the label of an escalation that a team leaves by a rename, or nothing. A team that comes under a
// standing rule can be given no more than a new team of that name.
func (l *List) LeftBy(organization string, team Name) string {
	return l.firstLabel(organization, func(b block) bool {
		return b.escalates && Name{Text: team.Former}.isIn(b.teams) && !team.isIn(b.teams)
	})
}

func (l *List) firstLabel(organization string, matches func(block) bool) string {
	for _, b := range l.blocks {
		if (b.organization == "" || organization == "" || rbac.SameName(b.organization, organization)) && matches(b) {
			return b.label
		}
	}
	return ""
}
