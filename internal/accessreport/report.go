// Package accessreport is the access report: who has what in an organization, and why.
//
// What a person has across the organization is in their Sources. A grant on single repositories is held once, in the
// report's RepositoryGrants, because one team can give thousands of people thousands of repositories.
package accessreport

import (
	"time"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// Report is the answer. Its JSON is a public format, and the input of a later comparison: only add to it.
type Report struct {
	FormatVersion int           `json:"format_version"`
	Summary       string        `json:"summary"`
	Organization  terraform.Org `json:"organization"`
	Time          time.Time     `json:"generated_at"`
	Filters       Filters       `json:"filters"`
	Totals        Totals        `json:"totals"`
	// Unseen says what the credentials could not see, and Notes what no report covers.
	Unseen []string `json:"unseen"`
	Notes  []string `json:"notes"`
	// BasePermission is nil if it is unseen. Repositories are those on which all grants were seen.
	BasePermission *rbac.BaseRole `json:"base_permission"`
	Repositories   []string       `json:"repositories"`
	Coverage       *Coverage      `json:"coverage"`

	// Changes is nil without an earlier report.
	Changes  *Changes  `json:"changes"`
	Wideners []Widener `json:"can_widen"`
	Cleanups []Cleanup `json:"cleanups"`
	People   []Person  `json:"people"`
	// RepositoryGrants are those that pass the filters.
	RepositoryGrants []RepositoryGrant `json:"repository_grants"`
	// Rulings is nil without --accept.
	Rulings []Ruling `json:"high_risk"`
	// These three are nil where they were withheld, or where the filters leave them out.
	Apps        []App        `json:"apps"`
	DeployKeys  []DeployKey  `json:"deploy_keys"`
	Invitations []Invitation `json:"invitations"`

	// lacksTeamMasks is set for a report of release 0.2.0, which did not record which grants may hide others.
	lacksTeamMasks bool
}

// Totals count each person once, under the highest risk of their sources.
type Totals struct {
	People int `json:"people"`
	High   int `json:"high"`
	Medium int `json:"medium"`
	Low    int `json:"low"`
	None   int `json:"none"`
	// Unknown takes the place of None for members while the base permission is unseen.
	Unknown int `json:"unknown"`
	// Outside counts those among them who are not members.
	Outside int `json:"outside"`
	// Sources counts a grant on repositories once for each person and repository.
	Sources int `json:"sources"`
}

// Person is a member, an outside collaborator with a grant on a repository, or somebody who was asked for.
type Person struct {
	Login  string `json:"login"`
	ID     int64  `json:"id"`
	Member bool   `json:"member"`
	// Risk is nil without a source.
	Risk    *rbac.Risk `json:"risk"`
	Sources []Source   `json:"sources"`
	// Teams are the person's own teams, if the report examines single repositories.
	Teams []Membership `json:"teams,omitempty"`
	// Status is set for somebody whom --user names.
	Status Status `json:"status,omitempty"`

	owner bool
	// grantsOf has the grants on single repositories, by holder. All people of a report share it.
	grantsOf map[org.AccountKey][]*RepositoryGrant
}

// Membership is a person's place in a team. Via runs from that team up through the teams above it.
type Membership struct {
	Via        []string `json:"via"`
	ViaIDs     []int64  `json:"via_ids"`
	Maintainer bool     `json:"maintainer"`
}

// RepositoryGrant is one level or custom role that one team or user has, with all the repositories where they have it.
type RepositoryGrant struct {
	Kind        rbac.SourceKind `json:"source"`
	Role        string          `json:"role"`
	RoleID      int64           `json:"role_id"`
	BaseRole    rbac.BaseRole   `json:"base_role"`
	Permissions []string        `json:"permissions"`
	Risk        rbac.Risk       `json:"risk"`
	Holder      Holder          `json:"holder"`
	// Repositories are sorted by name, and never empty.
	Repositories []Repository `json:"repositories"`
	// Logins are the people of the report who have the grant.
	Logins []string `json:"logins"`
	// MembersUnseen is set if GitHub withholds the members of the holder, so that others may have the grant too.
	MembersUnseen bool `json:"members_unseen,omitempty"`

	// source is the grant as its user has it, or an immediate member of its team.
	source Source
	isOn   map[int64]bool
}

func (g RepositoryGrant) holder() org.Account {
	return org.Account{Kind: g.Holder.Kind, ID: g.Holder.ID, Name: g.Holder.Name}
}

// Holder is a team or a user.
type Holder struct {
	Kind org.HolderKind `json:"kind"`
	Name string         `json:"name"`
	ID   int64          `json:"id"`
}

// Repository is a repository on which a grant applies. ManagedBy is as in a Source.
type Repository struct {
	Name      string `json:"name"`
	ID        int64  `json:"id"`
	ManagedBy string `json:"managed_by"`
}

// Coverage says where the report saw the grants on single repositories.
type Coverage struct {
	// Repositories has each that the credentials could list, of those asked for.
	Repositories []RepositoryCoverage `json:"repositories"`
	// Elsewhere is for any other repository. It is true where the report is sure that there was no further grant.
	Elsewhere Seen `json:"elsewhere"`
	// CustomRoles is false if the definitions of custom repository roles were withheld, and EnterpriseTeams if an
	// enterprise team's repositories or members were.
	CustomRoles     bool `json:"custom_roles"`
	EnterpriseTeams bool `json:"enterprise_teams"`
	// RoleMasks has, by id, the level up to which a team's organization role may hide the team's own grants.
	RoleMasks map[int64]rbac.BaseRole `json:"role_masks,omitempty"`
}

// RepositoryCoverage says whose grants were seen on one repository.
type RepositoryCoverage struct {
	Name string `json:"name"`
	ID   int64  `json:"id"`
	Seen
}

// Seen says whether the grants to teams, and those to users, were seen.
type Seen struct {
	Teams bool `json:"teams"`
	Users bool `json:"users"`
	// Masks has, by id, the level of each team whose grant may hide one that is no higher, of a team below it.
	Masks map[int64]rbac.BaseRole `json:"masks,omitempty"`
}

// FromMaintaining is a kind of source in changes only. The person maintains a team, and so can hand out what comes
// through it.
const FromMaintaining rbac.SourceKind = "team_maintainer"

// Source is one reason that a person has access.
type Source struct {
	Kind   rbac.SourceKind `json:"source"`
	Role   string          `json:"role"`
	RoleID int64           `json:"role_id"`
	// Via runs from the person's own team to the one that holds the role. ViaIDs are the same teams, zero where
	// unknown.
	Via        []string      `json:"via"`
	ViaIDs     []int64       `json:"via_ids"`
	Repository string        `json:"repository"`
	BaseRole   rbac.BaseRole `json:"base_role"`
	// Permissions are those beyond the base role.
	Permissions []string  `json:"permissions"`
	Risk        rbac.Risk `json:"risk"`
	// ManagedBy is an address, Unmanaged, or empty where that was not looked at.
	ManagedBy string `json:"managed_by"`
	// Maintainer says that the person maintains the first team of Via.
	Maintainer bool `json:"maintainer"`

	// A source on single repositories stands for all of them at once. Then grant is where it comes from, on has the
	// repositories, and Repository and ManagedBy are empty until the source is written out for one repository.
	grant *RepositoryGrant
	on    []Repository
}

// Unmanaged says that no resource of the given states manages a source.
const Unmanaged = "unmanaged"
