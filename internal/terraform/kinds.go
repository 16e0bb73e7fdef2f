package terraform

import (
	"strings"

	"terraform-provider-ghroles/internal/typename"
)

// Kind says what a resource type governs.
type Kind int

// The kinds. From TeamDefinition on, they are all of integrations/github.
const (
	// unrelated is a type of another provider, or one that is known to be harmless.
	unrelated Kind = iota
	RoleDefinition
	Assignment
	TeamDefinition
	// TeamMemberList is github_team_membership and github_team_members.
	TeamMemberList
	// OrganizationMembership is github_membership.
	OrganizationMembership
	BasePermission
	// IdentityMapping hands a team's members over to an identity provider.
	IdentityMapping
	// ProtectionRule is a ruleset or a branch protection.
	ProtectionRule
	// RepositoryDefinition is github_repository.
	RepositoryDefinition
	// RepositoryGrantList is github_team_repository, github_repository_collaborator and its plural.
	RepositoryGrantList
	// unmodelled is any other type of either provider.
	unmodelled
)

// officialPrefix starts the name of every type of integrations/github.
const officialPrefix = "github_"

var kinds = map[string]Kind{
	typename.OrganizationRole:     RoleDefinition,
	typename.RepositoryRole:       RoleDefinition,
	typename.TeamAssignment:       Assignment,
	typename.UserAssignment:       Assignment,
	typename.ExclusiveAssignments: Assignment,

	"github_organization_role":                 RoleDefinition,
	"github_organization_repository_role":      RoleDefinition,
	"github_organization_custom_role":          RoleDefinition,
	"github_organization_role_team":            Assignment,
	"github_organization_role_team_assignment": Assignment,
	"github_organization_role_user":            Assignment,
	"github_organization_security_manager":     Assignment,

	"github_team":                    TeamDefinition,
	"github_team_membership":         TeamMemberList,
	"github_team_members":            TeamMemberList,
	"github_membership":              OrganizationMembership,
	"github_organization_settings":   BasePermission,
	"github_team_sync_group_mapping": IdentityMapping,
	"github_emu_group_mapping":       IdentityMapping,

	"github_repository":               RepositoryDefinition,
	"github_team_repository":          RepositoryGrantList,
	"github_repository_collaborator":  RepositoryGrantList,
	"github_repository_collaborators": RepositoryGrantList,

	"github_organization_ruleset": ProtectionRule,
	"github_repository_ruleset":   ProtectionRule,
	"github_branch_protection":    ProtectionRule,
	"github_branch_protection_v3": ProtectionRule,
}

func kindOf(resourceType string) Kind {
	if kind, modelled := kinds[resourceType]; modelled {
		return kind
	}
	if isOurs(resourceType) || (isOfficial(resourceType) && !harmlessTypes[resourceType]) {
		return unmodelled
	}
	return unrelated
}

func isOurs(resourceType string) bool { return strings.HasPrefix(resourceType, typename.Prefix) }

func isOfficial(resourceType string) bool { return strings.HasPrefix(resourceType, officialPrefix) }
