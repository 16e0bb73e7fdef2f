package resource

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

const (
	roleArguments = "name base_role permissions"
	ourRecords    = "host organization organization_id role_id description "
)

var ourAssignment = &Descriptor{
	declare: declareAssignment,
	follows: "role team user teams users",
	records: ourRecords + "team_id user_id team_ids user_ids stray_grants pending pending_users",
}

var descriptors = map[string]*Descriptor{
	typename.OrganizationRole: {
		declare: declareRole(rbac.Organization, "role_id"), follows: roleArguments, records: ourRecords,
	},
	typename.RepositoryRole: {
		declare: declareRole(rbac.Repository, "role_id"), follows: roleArguments, records: ourRecords,
	},
	typename.TeamAssignment:       ourAssignment,
	typename.UserAssignment:       ourAssignment,
	typename.ExclusiveAssignments: ourAssignment,

	"github_organization_role": {
		declare: declareRole(rbac.Organization, "id"), follows: roleArguments, records: "id description",
	},
	"github_organization_repository_role": {
		declare: declareRole(rbac.Repository, "id"), follows: roleArguments, records: "id description",
	},
	"github_organization_custom_role": {
		declare: declareRole(rbac.Repository, "id"), follows: roleArguments, records: "id description",
	},
	"github_organization_role_team": {
		declare: declareOfficialAssignment(org.Team, "team_slug"), follows: "role_id team_slug",
	},
	"github_organization_role_team_assignment": {
		declare: declareOfficialAssignment(org.Team, "team_slug"), follows: "role_id team_slug",
	},
	"github_organization_role_user": {
		declare: declareOfficialAssignment(org.User, "login"), follows: "role_id login",
	},
	"github_organization_security_manager": {declare: declareSecurityManager, follows: "team_slug", records: "id"},

	"github_team": {
		declare: declareTeam,
		follows: "name parent_team_id ldap_dn create_default_maintainer",
		records: "id slug node_id",
	},
	"github_team_membership": {declare: declareTeamMembership, follows: "team_id username role"},
	"github_team_members": {
		declare:    declareTeamMembers,
		follows:    "team_id team_slug members.username members.role",
		computed:   "team_id team_slug",
		isEitherOr: true,
	},
	"github_team_sync_group_mapping": {declare: declareGroupMapping, follows: "team_slug group.group_id"},
	"github_emu_group_mapping":       {declare: declareGroupMapping, follows: "team_slug group_id"},
	"github_membership": {
		declare: declareMembership, follows: "username role downgrade_on_destroy", records: "id",
	},
	"github_organization_settings": {declare: declareSettings, follows: "default_repository_permission"},

	"github_repository": {
		declare:  declareRepository,
		follows:  "name fork source_owner source_repo template.owner template.repository archived archive_on_destroy",
		records:  "repo_id node_id",
		computed: "fork source_owner source_repo",
	},
	"github_team_repository": {
		declare: declareTeamRepository, follows: "team_id repository permission", records: "id",
	},
	"github_repository_collaborator": {declare: declareCollaborator, follows: "username repository permission"},
	"github_repository_collaborators": {
		declare: declareCollaborators,
		follows: "repository team.team_id team.permission user.username user.permission ignore_team.team_id",
	},

	"github_organization_ruleset": {declare: declareRuleset, follows: "name bypass_actors"},
	"github_repository_ruleset":   {declare: declareRuleset, follows: "name repository bypass_actors"},
	"github_branch_protection": {
		declare: declareBranchProtection,
		follows: `pattern repository_id force_push_bypassers restrict_pushes.push_allowances
			required_pull_request_reviews.pull_request_bypassers required_pull_request_reviews.dismissal_restrictions`,
	},
	"github_branch_protection_v3": {
		declare: declareBranchProtectionV3,
		follows: `branch repository restrictions.teams restrictions.users restrictions.apps
			required_pull_request_reviews.bypass_pull_request_allowances required_pull_request_reviews.dismissal_teams
			required_pull_request_reviews.dismissal_users required_pull_request_reviews.dismissal_apps`,
	},
}
