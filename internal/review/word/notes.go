package word

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

const (
	offlineNote = "This review used the plan alone. It cannot know who is in a team, who holds a role outside this " +
		"configuration, what anybody holds already, or what roles defined elsewhere allow. " +
		"So it names no people, and may report access that exists already."
	partialNote    = "The plan covers only part of its configuration, as with -target."
	repositoryNote = "Who holds a changed repository role was not looked up. " +
		"--repository-roles does that, with a request for each team."
	skippedNote  = "The plan also changes other organizations, which --organization left out."
	followedNote = "The source of the configuration or of a module was not found, or does not match the plan. " +
		"So an expression that refers to one variable, team or role is taken to be just that. " +
		"To have it evaluated, run `terraform init` in the configuration's folder and give that with --source."
	guardrailsNote = "The provider configurations of one organization have different guardrails, " +
		"so none is shown as in force."
	hiddenBaseNote  = org.HiddenBasePermission + " Gains and losses may be overstated, and an invitee's understated."
	invitationsNote = "GitHub did not list the pending invitations to some teams, so invitees who gain may be missing."
	grantsStayNote  = "Who loses access to every repository keeps what they were given on single ones, directly or " +
		"through a team that they stay in. `access --repositories --user LOGIN` lists that."
	enterpriseNote = "Who stays a member through an enterprise team is taken to keep their teams and roles."
)

// limitsInVerdict are the notes that limit what the first line means, in short.
var limitsInVerdict = map[string]string{
	offlineNote:  "Reviewed offline.",
	partialNote:  "The plan is partial.",
	blindNote:    "The credentials see no single repository.",
	skippedNote:  "Other organizations were left out.",
	followedNote: "Without the source, references are taken at face value.",
}

// notesOnPlan returns the limits of the review as a whole.
func notesOnPlan(outcome Outcome) []string {
	notes := slices.Clone(outcome.Notes)
	if stateIsMissing(outcome) {
		notes = append(notes, missingStateNote)
	}
	if outcome.Partial {
		notes = append(notes, partialNote)
	}
	if outcome.SkippedChanges {
		notes = append(notes, skippedNote)
	}
	if outcome.FollowedReferences {
		notes = append(notes, followedNote)
	}
	return notes
}

func notesOnOrganization(o Organization, f forecast.Forecast) []string {
	notes := notesOnRepositories(f)
	if !f.Live {
		notes = append(notes, offlineNote)
	}
	if slices.ContainsFunc(o.Roles, RoleChange.hasUnknownHolders) {
		notes = append(notes, repositoryNote)
	}
	for _, change := range o.Memberships {
		if change.Event == forecast.StaysThroughEnterprise {
			notes = append(notes, enterpriseNote)
		}
	}
	if slices.ContainsFunc(o.People, Group.losesLevel) {
		notes = append(notes, grantsStayNote)
	}
	if o.isEmpty() {
		return notes
	}
	if f.Before.Knowledge(org.BasePermission) == org.Hidden {
		notes = append(notes, hiddenBaseNote)
	}
	if f.Before.HidesInvitations() {
		notes = append(notes, invitationsNote)
	}
	return slices.Concat(notes, f.Before.UnknownLevelGaps(), f.After.UnknownLevelGaps())
}

func (c RoleChange) hasUnknownHolders() bool {
	changesAccess := c.Action != forecast.Update || len(c.Gains)+len(c.Losses) > 0
	return c.Holders == nil && c.Kind == rbac.Repository && c.Action != forecast.Create && changesAccess
}

func (g Group) losesLevel() bool {
	return slices.ContainsFunc(g.Losses, func(item rbac.Item) bool {
		_, isLevel := rbac.ParseBaseItem(item.ID)
		return isLevel
	})
}
