package rate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
)

// The ids of the reasons that no block lists. They are part of the review's JSON.
const (
	NewRepositoryID = "new_repository"
	ArchivedID      = "archived_repository"
	EscalatedID     = "escalated"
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
	outsider = reason(accept.Outsider, "Write access from outside the organization", rbac.Medium,
		"they are not known to be a member, so no team or membership shows or ends their access")
	contested = reason(accept.Conflict, "Resources that undo each other", rbac.High,
		"the order of the apply decides, and a state may then be wrong")
	manyLosses = reason(accept.Loss, "More people lose access than --max-losses allows", rbac.High,
		"a faulty file or expression can empty a team")
	beyondGuardrails = reason(accept.Guardrails, "Beyond the guardrails", rbac.High,
		"the configuration's own limits forbid it")
	escalated   = reason(EscalatedID, "Escalated", rbac.High, "an escalate block says that it always needs approval")
	missingRole = reason(MissingRoleID, "A role that was not found", rbac.High,
		"it is mistyped, or could allow anything")

	maintains  = reason(accept.Maintainer, "Maintaining a team", rbac.Low, "they can give its access to any member")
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
		NewRepositoryID, ArchivedID, EscalatedID,
	}
	return slices.Contains(remarks, id) || slices.Contains(marks, id) ||
		strings.HasPrefix(id, accept.UnknownPrefix) || strings.HasPrefix(id, accept.ActorPrefix)
}

// actorItem tells one actor from another where that is neither a team nor a user.
func actorItem(actor org.Account) rbac.Item {
	id := strings.TrimSuffix(
		fmt.Sprint(accept.ActorPrefix, actor.Kind, ":", strings.TrimPrefix(actor.Name, "id ")),
		":",
	)
	return reason(id, "The actor", rbac.High, "")
}

// doubtItems returns a reason for each part that is unknown.
func (r *rater) doubtItems(doubt *forecast.Doubt) (items []rbac.Item) {
	risk := rbac.Low
	if doubt.Worst == forecast.AnyAccess || (doubt.Worst == forecast.AnyLoss && r.MaxLosses != nil) {
		risk = rbac.High
	}
	for _, what := range doubt.Unknown {
		label := "Its " + strings.ReplaceAll(what, "_", " ")
		items = append(
			items,
			reason(accept.UnknownPrefix+what, label, risk, "it is rated by the worst that it could be"),
		)
	}
	return items
}

// Itemize describes access to single repositories, or with everywhere across the organization.
func Itemize(access rbac.Access, everywhere bool) []rbac.Item {
	if everywhere {
		return rbac.Itemize(rbac.Organization, access)
	}
	items := rbac.Itemize(rbac.Repository, access)
	for i, item := range items {
		if level, isLevel := rbac.ParseBaseItem(item.ID); isLevel && level.Known() {
			items[i].Label = strings.Replace(item.Label, "where the role is assigned", "on the repository", 1)
		}
	}
	return items
}

// accessItems describes a finding's access, at the risk that it has there.
func (f *Finding) accessItems() []rbac.Item {
	switch {
	case f.Power.Kind == rbac.FromOwnership:
		// Ownership says it all, where a list of every permission would hide it.
		return []rbac.Item{rbac.Ownership}
	case f.Event == forecast.MayBypass && !isAccount(f.Holder):
		return []rbac.Item{bypass, actorItem(f.Holder)}
	case f.Power.Kind == compare.FromBypass:
		return []rbac.Item{bypass}
	case f.Shift != nil:
		return []rbac.Item{f.Shift.Item}
	case !f.IsOnRepositories():
		return rbac.Itemize(f.scope(), f.access)
	}
	// A level is rated as a whole, and not by the permissions that it includes.
	access := f.access
	access.Permissions = rbac.Builtin().Additional(access.Base, access.Permissions)
	return Itemize(access, false)
}

func isAccount(a org.Account) bool { return a.Kind == org.Team || a.Kind == org.User }

// rateFinding gives a finding its reasons and its risk.
func (r *rater) rateFinding(f *Finding) {
	f.Reasons = f.accessItems()
	if f.age == mayBeNew && rbac.HighestRisk(f.Reasons) > rbac.Low && f.Doubt == nil {
		f.Doubt = r.Unseen(f.Instance, "repository", forecast.HiddenRepositories, forecast.NoMore)
	}
	if f.age == brandNew {
		f.extra = append(slices.Clip(f.extra), newRepository)
	}
	if f.age == brandNew || slices.Contains(f.extra, archived) {
		for i := range f.Reasons {
			f.Reasons[i].Risk, f.Reasons[i].Reason = rbac.Low, ""
		}
	}
	if record.IsOpaque(f.Power.Role) {
		f.Reasons = append(f.Reasons, missingRole)
		f.PeopleAreKnown = false
	}
	if r.breaksGuardrails(f) {
		f.Reasons = append(f.Reasons, beyondGuardrails)
	}
	if f.Restores {
		f.Reasons = append(f.Reasons, restored)
	}
	f.Reasons = append(f.Reasons, f.extra...)
	if f.Doubt != nil {
		f.Kind = Unknown
		for _, item := range r.doubtItems(f.Doubt) {
			if !f.Has(item.ID) {
				f.Reasons = append(f.Reasons, item)
			}
		}
	}
	slices.SortStableFunc(f.Reasons, func(a, b rbac.Item) int { return cmp.Compare(b.Risk, a.Risk) })
	f.Risk = rbac.HighestRisk(f.Reasons)
}

// breaksGuardrails judges a gain by a role of either provider, as this provider judges its own.
func (r *rater) breaksGuardrails(f *Finding) bool {
	role := f.Power.Role
	widens := f.Kind != Adopted && f.Kind != Control && f.Kind != Conflict && f.Power.Kind != compare.FromBypass
	if !widens || role.ID == 0 || r.Guardrails.Exemption(role) != rbac.NotExempt {
		return false
	}
	isDirect := f.Kind == NewGrant && f.Holder.Kind == org.User
	return len(r.Guardrails.JudgeAccess(role.Name, rbac.Access{}, f.access)) > 0 || (isDirect && r.Guardrails.TeamsOnly)
}
