package rate

import (
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The ids of the reasons that no permission names. They are part of the review's JSON.
const (
	DirectGrantID = rbac.DirectGrantID
	OwnerID       = rbac.OwnerID
	// OutsiderID is write access or more for somebody who stays outside the organization.
	OutsiderID = "outside_collaborator"
	// NewRepositoryID is members' access to a repository that the plan creates.
	NewRepositoryID = "new_repository"
	BypassID        = "bypass"
	// MissingRoleID is a role that is known only by its name or id.
	MissingRoleID = unknownPrefix + "definition"
	// UnknownRolesID is the roles of a team, offline.
	UnknownRolesID = unknownPrefix + "roles"
	// UnexplainedID is a gain that none of the plan's changes accounts for.
	UnexplainedID = unknownPrefix + "cause"
	// UnknownTeamID is a team that is unknown until apply.
	UnknownTeamID = unknownPrefix + "team"
	// UnknownRoleID is a role, also that of a membership, that is unknown until apply.
	UnknownRoleID = unknownPrefix + "role"
	// UnknownCreatorID is whoever applies the plan, and so maintains a new team.
	UnknownCreatorID = unknownPrefix + forecast.Creator

	unknownPrefix = "unknown:"
)

// Those of low risk leave the rating to the access.
var (
	directGrant = rbac.DirectGrant
	ownership   = rbac.Ownership
	bypass      = rbac.Item{
		ID:     BypassID,
		Label:  "Bypassing a protection",
		Risk:   rbac.High,
		Reason: "its rules, such as required reviews, no longer bind them",
	}
	outsider = rbac.Item{
		ID:     OutsiderID,
		Label:  "Write access from outside the organization",
		Risk:   rbac.Medium,
		Reason: "they are not known to be a member, so no team or membership shows or ends their access",
	}
	newRepository = rbac.Item{
		ID:     NewRepositoryID,
		Label:  "A new repository",
		Risk:   rbac.Low,
		Reason: "it has no content yet, so members' access to it is of low risk at any level",
	}
	ungoverned = rbac.Item{
		ID:     "ungoverned",
		Label:  "No longer governed",
		Risk:   rbac.Low,
		Reason: "no later plan shows or undoes a change to it",
	}
	contested = rbac.Item{
		ID:    "conflict",
		Label: "Destroyed by one resource and kept by another",
		Risk:  rbac.High,
		Reason: "it can be gone while a state says that it exists. " +
			"Use a moved block, or a removed block with destroy = false",
	}
	missingRole = rbac.Item{
		ID:     MissingRoleID,
		Label:  "A role that does not exist",
		Risk:   rbac.High,
		Reason: "neither the organization nor this plan has it, so it is mistyped or could allow anything",
	}
	unreadRole = rbac.Item{
		ID:     MissingRoleID,
		Label:  "What the role allows",
		Risk:   rbac.High,
		Reason: "it is not defined in this plan and could not be looked up",
	}
	unknownRoles = rbac.Item{
		ID:     UnknownRolesID,
		Label:  "The team's roles",
		Risk:   rbac.High,
		Reason: "offline they are unknown, so it could give any access",
	}
	unknownMembership = rbac.Item{
		ID:     unknownPrefix + "membership",
		Label:  "Not known to be a member",
		Risk:   rbac.Low,
		Reason: "GitHub gives a role only to members, so the apply fails unless they have joined by then",
	}
	unexplained = rbac.Item{
		ID:     UnexplainedID,
		Label:  "The cause",
		Risk:   rbac.Low,
		Reason: "the access follows from the plan as a whole, and from no one resource",
	}
)

// unknownAccess is an argument that could give any access.
func unknownAccess(argument string) rbac.Item {
	return rbac.Item{
		ID:     unknownPrefix + argument,
		Label:  "Its " + argument,
		Risk:   rbac.High,
		Reason: "unknown until apply, so it could give any access",
	}
}

// unknownPart is an argument whose worst value the finding's access shows already.
func unknownPart(argument string) rbac.Item {
	return rbac.Item{
		ID:     unknownPrefix + argument,
		Label:  "Its " + argument,
		Risk:   rbac.Low,
		Reason: "unknown until apply, so this is rated by the worst that it could be",
	}
}

func unknownMembers(why string) rbac.Item {
	return rbac.Item{
		ID:     unknownPrefix + "members",
		Label:  "The team's members",
		Risk:   rbac.Low,
		Reason: why + ", so the review cannot name them",
	}
}

// IsRemark reports whether a reason says something about access, and is no piece of access itself.
func IsRemark(id string) bool {
	remarks := []string{DirectGrantID, BypassID, OutsiderID, NewRepositoryID, ungoverned.ID, contested.ID}
	return slices.Contains(remarks, id) || strings.HasPrefix(id, unknownPrefix)
}

// UnknownArgument returns the argument that a reason calls unknown, if it is such a reason.
func UnknownArgument(id string) (string, bool) {
	argument, isUnknown := strings.CutPrefix(id, unknownPrefix)
	return argument, isUnknown && id != MissingRoleID
}
