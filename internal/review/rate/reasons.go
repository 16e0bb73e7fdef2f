package rate

import (
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The ids of the reasons that no block lists. They are part of the review's JSON.
const (
	NewRepositoryID = "new_repository"
	ArchivedID      = "archived_repository"
	// MissingRoleID is a role that is known only by its name or id.
	MissingRoleID = accept.UnknownPrefix + "definition"
)

func reason(id, label string, risk rbac.Risk, why string) rbac.Item {
	return rbac.Item{ID: id, Label: label, Risk: risk, Reason: why}
}

// The reasons that no permission names. Those of low risk leave the rating to the access.
var (
	bypass = reason(accept.Bypass, "Bypassing a protection", rbac.High,
		"its rules, such as required reviews, no longer bind them")
	contested = reason(accept.Conflict, "Resources that undo each other", rbac.High,
		"the order of the apply decides, and a state may then be wrong")
	manyLosses = reason(accept.Loss, "More people lose access than --max-losses allows", rbac.High,
		"a faulty file or expression can empty a team")
	beyondGuardrails = reason(accept.Guardrails, "Beyond the guardrails", rbac.High,
		"the configuration's own limits forbid it")
	missingRole = reason(MissingRoleID, "A role that was not found", rbac.High,
		"it is mistyped, or could allow anything")

	invitedBack = reason(accept.Restores, "An invitation after a removal", rbac.High,
		"they have left the organization, and only a place in a team still asks for them")
	directory  = reason(accept.Directory, "A team that a directory fills", rbac.Low, "no plan shows who is in it")
	restored   = reason(accept.Restores, "Restored access", rbac.Low, "somebody may have taken it away on purpose")
	ungoverned = reason(accept.Ungoverned, "No longer governed", rbac.Low,
		"no later plan shows or undoes a change to it")
	newRepository = reason(NewRepositoryID, "A new repository", rbac.Low, "it has no content to protect yet")
	archived      = reason(ArchivedID, "An archived repository", rbac.Low, "nothing in it can be changed")
)

// marks are the reasons that every block for a finding must list.
var marks = []string{accept.Maintainer, accept.Directory, accept.Restores, accept.Ungoverned}

// IsRemark reports whether a reason says something about access, and is no piece of access itself.
func IsRemark(id string) bool {
	remarks := []string{
		rbac.DirectGrantID, accept.Bypass, accept.Outsider, accept.Conflict, accept.Guardrails,
		NewRepositoryID, ArchivedID, accept.EscalatedReason.ID,
	}
	return slices.Contains(remarks, id) || slices.Contains(marks, id) ||
		strings.HasPrefix(id, accept.UnknownPrefix) || strings.HasPrefix(id, accept.ActorPrefix)
}

// actorItem tells one actor from another where that is neither a team nor a user.
func actorItem(actor org.Account) rbac.Item {
	id := accept.ActorPrefix + string(actor.Kind)
	if actor.Name != "" {
		id += ":" + strings.TrimPrefix(actor.Name, "id ")
	}
	return reason(id, "The actor", rbac.High, "")
}
