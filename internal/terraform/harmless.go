package terraform

import "strings"

// This file lists what is known about the types and attributes of integrations/github. A change to anything that it
// does not list is reported, so that a new type or attribute can never pass for no change.

// harmlessTypes give nobody access, and take no protection away.
var harmlessTypes = setOf(`
	github_actions_environment_variable github_actions_organization_variable
	github_actions_organization_variable_repositories github_actions_organization_variable_repository
	github_actions_variable github_branch github_issue github_issue_label github_issue_labels
	github_organization_project github_project_card github_project_column github_release
	github_repository_autolink_reference github_repository_dependabot_security_updates github_repository_milestone
	github_repository_project github_repository_pull_request github_repository_topics
	github_repository_vulnerability_alerts github_team_settings`)

// knownType is what is known about a type that is not harmless as a whole.
type knownType struct {
	// reason says what a reported change does.
	reason string
	// understood holds the attributes that are harmless, or that the review follows into the organization.
	// Nested ones have dots between their names. It is nil if every change is reported.
	understood map[string]bool
	// stricter holds the attributes that only restrict: setting, raising or adding to one is harmless.
	stricter map[string]bool
	// onCreate, if it is set, holds the only attributes that count in a new object, which opens nothing by itself.
	onCreate map[string]bool
	// reportsDestroy is set if destroying the object changes something that the review does not follow.
	reportsDestroy bool
}

const (
	unknownTypeReason      = "the review does not know what this type does to access"
	unknownAttributeReason = "the review does not know what these attributes do to access"
	protectionReason       = "it changes where a protection applies, what it demands or who can get past it"
)

func modelled(attributes string) knownType {
	return knownType{reason: unknownAttributeReason, understood: setOf("id etag " + attributes)}
}

func protection(understood, stricter string) knownType {
	return knownType{
		reason:         protectionReason,
		understood:     setOf("id etag " + understood),
		stricter:       setOf(stricter),
		onCreate:       setOf(""),
		reportsDestroy: true,
	}
}

var (
	officialRole = modelled("role_id name description base_role permissions")
	ruleset      = protection("node_id ruleset_id name bypass_actors", `
		rules.creation rules.deletion rules.update rules.non_fast_forward rules.required_linear_history
		rules.required_signatures rules.pull_request rules.required_status_checks.required_check
		rules.required_status_checks.strict_required_status_checks_policy rules.required_deployments
		rules.required_workflows.required_workflow conditions.ref_name.include conditions.repository_name.include
		conditions.repository_id`)
)

const stricterOnBranches = `
	enforce_admins lock_branch require_conversation_resolution require_signed_commits required_linear_history
	required_status_checks required_pull_request_reviews.dismiss_stale_reviews
	required_pull_request_reviews.require_code_owner_reviews required_pull_request_reviews.require_last_push_approval
	required_pull_request_reviews.required_approving_review_count required_pull_request_reviews.restrict_dismissals`

var knownTypes = map[string]knownType{
	"github_organization_role":                 officialRole,
	"github_organization_repository_role":      officialRole,
	"github_organization_custom_role":          officialRole,
	"github_organization_role_team":            modelled("role_id team_slug"),
	"github_organization_role_team_assignment": modelled("role_id team_slug"),
	"github_organization_role_user":            modelled("role_id login"),
	"github_organization_security_manager":     modelled("team_slug"),
	"github_team_membership":                   modelled("team_id username role"),
	"github_team_members":                      modelled("team_id team_slug members"),
	"github_membership":                        modelled("username role downgrade_on_destroy"),
	"github_team_sync_group_mapping":           modelled("team_slug group"),
	"github_emu_group_mapping":                 modelled("team_id team_slug group_id group_name"),
	"github_team_repository":                   modelled("team_id repository permission"),
	"github_repository_collaborator": modelled(`
		username repository permission permission_diff_suppression invitation_id`),
	"github_repository_collaborators": modelled(`
		repository repository_id user team ignore_team owner_configured invitation_ids`),
	"github_team": modelled(`
		name slug node_id description privacy notification_setting members_count ldap_dn create_default_maintainer
		parent_team_id parent_team_read_id parent_team_read_slug`),

	// Destroying the organization's settings leaves them as they are. Creating them overwrites every one.
	"github_organization_settings": {
		reason: "it changes the organization's settings, such as what members may create or fork",
		understood: setOf(`
			id default_repository_permission billing_email blog company description email location name
			twitter_username has_organization_projects has_repository_projects web_commit_signoff_required
			advanced_security_enabled_for_new_repositories dependabot_alerts_enabled_for_new_repositories
			dependabot_security_updates_enabled_for_new_repositories dependency_graph_enabled_for_new_repositories
			secret_scanning_enabled_for_new_repositories secret_scanning_push_protection_enabled_for_new_repositories`),
	},
	"github_repository": {
		reason: "it changes who can read or change a repository, or which protections apply to it",
		understood: setOf(`
			id etag name node_id repo_id full_name git_clone_url html_url http_clone_url ssh_clone_url svn_url
			primary_language description homepage_url topics has_discussions has_downloads has_issues has_projects
			has_wiki allow_auto_merge allow_merge_commit allow_rebase_merge allow_squash_merge allow_update_branch
			delete_branch_on_merge merge_commit_message merge_commit_title squash_merge_commit_message
			squash_merge_commit_title web_commit_signoff_required archive_on_destroy auto_init gitignore_template
			license_template is_template vulnerability_alerts ignore_vulnerability_alerts_during_read`),
		// A copy of a private repository shows its content to whoever can read the copy.
		onCreate: setOf("template"),
	},

	"github_organization_ruleset": ruleset,
	"github_repository_ruleset":   ruleset,
	"github_branch_protection": protection(
		"force_push_bypassers required_pull_request_reviews.pull_request_bypassers",
		stricterOnBranches,
	),
	"github_branch_protection_v3": protection(
		"required_pull_request_reviews.bypass_pull_request_allowances",
		stricterOnBranches,
	),

	"github_user_invitation_accepter":      {reason: "it accepts an invitation to a repository"},
	"github_repository_deploy_key":         {reason: "a key with access to a single repository"},
	"github_app_installation_repository":   {reason: "an App's access to a repository"},
	"github_app_installation_repositories": {reason: "an App's access to repositories"},
	"github_organization_block":            {reason: "blocking a user takes their access away"},
	"github_enterprise_organization":       {reason: "it sets the owners of an organization"},
}

func setOf(names string) map[string]bool {
	set := map[string]bool{}
	for name := range strings.FieldsSeq(names) {
		set[name] = true
	}
	return set
}
