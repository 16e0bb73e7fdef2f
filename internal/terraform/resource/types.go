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

var ourAssignment = Descriptor{
	declare: declareAssignment,
	follows: "role team user teams users",
	records: ourRecords + "team_id user_id team_ids user_ids stray_grants pending pending_users",
}

// descriptors has every type of both providers. One that is harmless as a whole is nil.
var descriptors = func() map[string]*Descriptor {
	all := map[string]*Descriptor{}
	for _, name := range harmlessTypes.all() {
		all[name] = nil
	}
	for _, table := range []map[string]Descriptor{accessTypes, repositoryTypes, protectionTypes, actionsTypes} {
		for name, d := range table {
			d.isOurs = IsOurs(name)
			all[name] = d.indexed()
		}
	}
	return all
}()

// harmlessTypes give nobody access, and take no protection away.
const harmlessTypes names = `
	github_actions_environment_variable github_actions_organization_variable
	github_actions_organization_variable_repositories github_actions_organization_variable_repository
	github_actions_variable github_issue github_issue_label github_issue_labels github_organization_project
	github_project_card github_project_column github_release github_repository_autolink_reference
	github_repository_dependabot_security_updates github_repository_milestone github_repository_project
	github_repository_pull_request github_repository_topics github_repository_vulnerability_alerts github_team_settings`

// accessTypes are those of roles, teams, people and the organization itself.
var accessTypes = map[string]Descriptor{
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
		harmless: "role_id",
	},
	"github_organization_repository_role": {
		declare: declareRole(rbac.Repository, "id"), follows: roleArguments, records: "id description",
		harmless: "role_id",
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
		declare:  declareTeam,
		follows:  "name parent_team_id ldap_dn create_default_maintainer",
		records:  "id slug node_id",
		harmless: "description privacy notification_setting members_count parent_team_read_id parent_team_read_slug",
	},
	"github_team_membership": {declare: declareTeamMembership, follows: "team_id username role"},
	"github_team_members": {
		declare:    declareTeamMembers,
		follows:    "team_id team_slug members.username members.role",
		computed:   "team_id team_slug",
		isEitherOr: true,
	},
	"github_team_sync_group_mapping": {
		declare:  declareGroupMapping,
		follows:  "team_slug group.group_id",
		harmless: "group.group_name group.group_description",
	},
	"github_emu_group_mapping": {
		declare:  declareGroupMapping,
		follows:  "team_slug group_id",
		harmless: "team_id group_name",
	},
	"github_membership": {
		declare: declareMembership, follows: "username role downgrade_on_destroy", records: "id",
	},
	"github_organization_block": {
		subject: "{username}", keys: "username",
		rules: []rule{demands("", "is now blocked|is no longer blocked", low("unblock:{username}"))},
	},
	"github_user_invitation_accepter": {
		subject: "the provider's account", keys: "invitation_id", harmless: "allow_empty_id",
		rules: []rule{allows("", "accepts an invitation to a repository|", medium("invitation"))},
	},
	"github_user_ssh_key": {
		subject: "the provider's account", keys: "key", harmless: "url",
		rules: []rule{allows("", "has the SSH key {title}", high("account_key:ssh"))},
	},
	"github_user_gpg_key": {
		subject: "the provider's account", keys: "armored_public_key", harmless: "key_id",
		rules: []rule{allows("", "gets a GPG key|loses a GPG key", medium("account_key:gpg"))},
	},

	"github_organization_settings": {
		declare: declareSettings, follows: "default_repository_permission",
		subject: "the organization", resets: "members_can_create_internal_repositories=true",
		harmless: `billing_email blog company description email location name twitter_username has_organization_projects
			has_repository_projects web_commit_signoff_required dependabot_alerts_enabled_for_new_repositories
			dependabot_security_updates_enabled_for_new_repositories dependency_graph_enabled_for_new_repositories`,
		rules: append([]rule{
			membersCan("create_repositories"), membersCan("create_public_repositories"),
			membersCan("create_internal_repositories"), membersCan("create_private_repositories"),
			membersCan("create_pages"), membersCan("create_public_pages"), membersCan("create_private_pages"),
			membersCan("fork_private_repositories"),
		}, scanningOfNewRepositories...),
	},
	"github_organization_custom_properties": {
		subject:  "the custom property {property_name}",
		keys:     "property_name",
		computed: "default_value values_editable_by",
		harmless: "allowed_values description required value_type",
		rules: []rule{
			scale("values_editable_by", "can be set by {}|", "org_actors org_and_repo_actors",
				medium("members:set_property")),
			differs("default_value", "has the default {}|has no default", medium("property:{property_name}={}")).
				on(update).noting(revalues("default_value")),
			demands("", "|is deleted", medium("property:{property_name}")).noting(endsProperty),
		},
	},
	"github_organization_webhook": webhook("a webhook of the organization", ""),

	"github_enterprise_organization": {
		subject: "the organization {name}", keys: "name database_id", records: "database_id",
		harmless: "billing_email description display_name enterprise_id",
		rules: []rule{
			demands("", "|is deleted", high("delete_organization")).on(destroy),
			allowsEach("admin_logins", "has the owner {}", high("enterprise_owner:{}"), sameName),
		},
	},
	"github_enterprise_ip_allow_list_entry": {
		subject: "the enterprise {enterprise_slug}", keys: "enterprise_slug ip", defaults: "is_active=true",
		harmless: "name created_at updated_at",
		rules:    []rule{allows("is_active", "admits {ip}", medium("ip_address:{ip}"))},
	},
	"github_enterprise_security_analysis_settings": {
		subject: "the enterprise {enterprise_slug}", keys: "enterprise_slug",
		harmless: "secret_scanning_push_protection_custom_link secret_scanning_validity_checks_enabled",
		rules:    scanningOfNewRepositories,
	},
}

func membersCan(ability string) rule {
	return allows("members_can_"+ability, "lets members "+spaced(ability), medium("members:"+ability))
}

var scanningOfNewRepositories = each("advanced_security secret_scanning secret_scanning_push_protection",
	func(feature string) []rule {
		says := "turns on " + spaced(feature) + " for new repositories"
		return []rule{demands(feature+"_enabled_for_new_repositories", says, medium("scanning_off:"+feature))}
	})

func webhook(subject, repository string) Descriptor {
	// Any part of the address can be a credential, so no sentence has it, and an id has only its hash.
	const address = "{" + hashed + "configuration.url}"
	return Descriptor{
		subject: subject, repository: repository, defaults: "active=true",
		harmless: "url configuration.content_type configuration.secret",
		rules: []rule{
			allows("", "starts to send events|stops sending events", medium("webhook:new:"+address)).
				reading("active", at("active")),
			differs("configuration.url", "sends to another address|", medium("webhook:address:"+address)),
			allows("configuration.insecure_ssl", "accepts any certificate", medium("webhook:insecure_ssl")),
			allowsEach("events", "sends the event {}", medium("webhook:event:{}"), coversAction),
		},
	}
}
