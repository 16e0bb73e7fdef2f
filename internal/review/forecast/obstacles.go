package forecast

import "terraform-provider-ghroles/internal/terraform"

// Why the review cannot know something that is not simply unknown until apply.
var (
	nameIsTaken = terraform.Obstacle{
		Cause: "another repository has its new name, so the apply fails",
		Fix:   "Rename that one first, or choose another name.",
	}
	nameChangesHands = terraform.Obstacle{
		Cause: "the plan passes the name from one to another, so the order of the apply decides which is meant",
		Fix:   "Refer to the resource's attribute, or make the rename in a pull request of its own.",
	}
	noSuchAccount = terraform.Obstacle{
		Cause: "GitHub has no account with that login, so the apply fails unless somebody takes the name",
		Fix:   "Correct the login.",
	}
	addsCreator = terraform.Obstacle{
		Cause: "whoever applies the plan becomes the team's maintainer",
		Fix:   "Leave create_default_maintainer out.",
	}
	isArchived = terraform.Obstacle{
		Cause: "its repository is archived, and integrations/github forgets a grant there that GitHub refuses to remove",
		Fix:   "Unarchive the repository first, or check the grant after the apply.",
	}
	mayBeArchived = terraform.Obstacle{
		Cause: "the credentials cannot see its repository, which may be archived, and GitHub then refuses the removal",
		Fix:   "Give them access to the repository, or check the grant after the apply.",
	}
	noOrganization = terraform.Obstacle{
		Cause: "the plan does not tell its organization",
		Fix:   "Make the provider's organization known while planning, and remove a provider only after its resources.",
	}
	notUnderstood = terraform.Obstacle{
		Cause: "this release does not know what it does to access",
		Fix:   "Read the change in the plan, and upgrade the command if a later release knows it.",
	}
	withoutGitHub = terraform.Obstacle{
		Cause: "the review did not read the organization",
		Fix:   "Run it without --offline, with credentials, and if the plan does not name the organization with --organization.",
	}
	// HiddenBase is for credentials that cannot see the base permission.
	HiddenBase = terraform.Obstacle{
		Cause: "the credentials cannot see the base permission",
		Fix:   "Use an owner's token, or give them read access to the organization's Administration.",
	}
	// HiddenRepositories is for credentials that cannot see all repositories, or who has them.
	HiddenRepositories = terraform.Obstacle{
		Cause: "the credentials cannot see every repository and its grants",
		Fix: "Give them the scopes repo and admin:org, or read access to the organization's Administration " +
			"and to Metadata and Administration on every repository.",
	}
	// HiddenRoles is for credentials that cannot read the custom repository roles.
	HiddenRoles = terraform.Obstacle{
		Cause: "the credentials cannot read the custom repository roles",
		Fix:   "Give them the scope admin:org, or read access to Custom repository roles.",
	}
	// NoSuchTeam is for a team that something else may yet create.
	NoSuchTeam = terraform.Obstacle{
		Cause: "the team is neither in the organization nor in the plan",
		Fix:   "Correct its slug, or create it first.",
	}
)

// Unseen returns a doubt about what GitHub did not show. Offline, that has one cause whatever it is about.
func (f Forecast) Unseen(in terraform.Instance, what string, why terraform.Obstacle, worst Worst) *Doubt {
	if f.Offline {
		why = withoutGitHub
	}
	return &Doubt{Instance: in, Unknown: []string{what}, Obstacle: why, Worst: worst}
}
