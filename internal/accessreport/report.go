// Package accessreport is the access report: who has what in an organization, and why.
//
// What a person has across the organization is in their Sources. A grant on single repositories is held once, in the
// report's RepositoryGrants, because one team can give thousands of people thousands of repositories. sourcesOf joins
// the two for one person at a time.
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
	// Coverage is nil only in a report of a release that did not record it.
	Coverage *Coverage `json:"coverage"`

	// Changes is nil without an earlier report.
	Changes  *Changes  `json:"changes"`
	Wideners []Widener `json:"can_widen"`
	Cleanups []Cleanup `json:"cleanups"`
	People   []Person  `json:"people"`
	// RepositoryGrants are those that pass the filters.
	RepositoryGrants []RepositoryGrant `json:"repository_grants"`

	// grants has the grants on repositories whatever the filters.
	grants grantIndex
	// isUpgraded is set for a report of the first release, which has a person's teams only where they give something.
	isUpgraded bool
}

// Filters choose the people and sources. Each that is set must hold, with any of its values.
type Filters struct {
	Users           []string   `json:"users"`
	Teams           []string   `json:"teams"`
	Roles           []string   `json:"roles"`
	Can             string     `json:"can"`
	MinRisk         *rbac.Risk `json:"min_risk"`
	RepositoryRoles bool       `json:"repository_roles"`
	// AllRepositories and Repositories ask for every grant on all repositories, or on those named.
	AllRepositories bool     `json:"all_repositories"`
	Repositories    []string `json:"repositories"`
	// TeamIDs and RoleIDs say what Teams and Roles meant, so that a later comparison can follow a rename.
	TeamIDs []NamedID `json:"team_ids,omitempty"`
	RoleIDs []NamedID `json:"role_ids,omitempty"`
}

// NamedID is a team or a role that a filter names. Kind is set for a role.
type NamedID struct {
	Kind rbac.SourceKind `json:"source,omitempty"`
	Name string          `json:"name"`
	ID   int64           `json:"id"`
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

// Unrated counts the people for whom no source was found.
func (t Totals) Unrated() int { return t.None + t.Unknown }

// Person is a member, an outside collaborator with a grant on a repository, or somebody who was asked for.
type Person struct {
	Login  string `json:"login"`
	ID     int64  `json:"id"`
	Member bool   `json:"member"`
	// Risk is nil without a source.
	Risk    *rbac.Risk `json:"risk"`
	Sources []Source   `json:"sources"`
	// Teams are the person's own teams through which a grant on a repository comes, or may come unseen.
	Teams []Membership `json:"teams,omitempty"`

	owner bool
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
}

// Holder is a team or a user.
type Holder struct {
	Kind org.HolderKind `json:"kind"`
	Name string         `json:"name"`
	ID   int64          `json:"id"`
}

func (h Holder) key() org.AccountKey { return org.AccountKey{Kind: h.Kind, ID: h.ID} }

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

// Means is a way to widen access without a pull request.
type Means string

// An owner can give anything, a role editor can widen a role, and a maintainer can add people to a team.
// A ruleset editor can lift the protection of a branch, and is listed where --can asks who gets past it.
const (
	Owner         Means = "owner"
	RoleEditor    Means = "role_editor"
	RulesetEditor Means = "ruleset_editor"
	Maintainer    Means = "maintainer"
)

// Widener is a group of people with the same means. For editors, Role is the role that lets them edit. For
// maintainers of Team or of a team below it, Role is the role that they can hand out. Where the means is a plain level
// on single repositories, Level takes the place of Role.
type Widener struct {
	Means  Means         `json:"means"`
	Role   string        `json:"role"`
	Level  rbac.BaseRole `json:"level,omitempty"`
	Team   string        `json:"team"`
	Risk   rbac.Risk     `json:"risk"`
	Logins []string      `json:"logins"`
}

// CleanupKind says why something could go.
type CleanupKind string

// The kinds of clean-up.
const (
	RedundantGrant CleanupKind = "redundant_grant"
	UnheldRole     CleanupKind = "unheld_role"
	EmptyTeam      CleanupKind = "empty_team"
)

// Cleanup is a role or a grant that gives nobody anything new. Team is the empty team, or the team that already gives
// Login the role.
type Cleanup struct {
	Kind  CleanupKind `json:"kind"`
	Role  string      `json:"role"`
	Login string      `json:"login"`
	Team  string      `json:"team"`
}

// Changes is what has happened since an earlier report.
type Changes struct {
	Since  time.Time `json:"since"`
	Gains  []Change  `json:"gains"`
	Losses []Change  `json:"losses"`
	// ByGrant has the same gains and losses, each grant once.
	ByGrant []GrantChange `json:"by_grant"`
	// Unconfirmed has the grants on repositories that only one report lists, where the other cannot prove that it saw
	// them all. They are gains or losses if the repository was created or deleted, and no change if it was only hidden.
	// It also has the custom roles that the other report may have missed under the grant of a team above.
	Unconfirmed []GrantChange `json:"unconfirmed"`
	// NotCompared says what only one of the reports covers, and RepositoriesNotCompared on which repositories.
	NotCompared             []string `json:"not_compared"`
	RepositoriesNotCompared []string `json:"repositories_not_compared"`
	// Members is nil if a filter chooses among the sources of either report, which then lacks some members.
	Members *MemberChanges `json:"members"`
}

// MemberChanges has the logins of those who joined the organization, and of those who left it.
type MemberChanges struct {
	Joined []string `json:"joined"`
	Left   []string `json:"left"`
	// LeftWithAccess has those among Left for whom today's report still has a source.
	LeftWithAccess []string `json:"left_with_access"`
}

// Change is a source that came or went. If its role was Edited, it has only what the edit added or removed.
type Change struct {
	Login string `json:"login"`
	Source
	Edited bool `json:"edited"`
	// Otherwise says that the person had the role in another way before a gain, or still has it after a loss.
	// For a plain level, any source with at least that level counts.
	Otherwise bool `json:"held_otherwise"`

	// handingOut is set if what came or went is the power to hand the source out, as a team's maintainer.
	handingOut bool
	// unconfirmed is set for a change that belongs in the report's Unconfirmed.
	unconfirmed bool
	// outside is set for somebody who is no member in the report that has the source.
	outside bool
	// alternatives has the repositories of each other grant that gives the person as much.
	alternatives []repositorySet
	// higher is what the same holder has in the other report instead, if the change is one half of a raise or a cut.
	higher *RepositoryGrant
}

// Direction says whether a change is a gain or a loss.
type Direction string

// The directions.
const (
	Gained Direction = "gained"
	Lost   Direction = "lost"
)

// GrantChange is all the people who gained or lost the same by one grant. Via has only the team that holds the grant.
type GrantChange struct {
	Direction Direction `json:"change"`
	Source
	Edited       bool     `json:"edited"`
	Repositories []string `json:"repositories"`
	Logins       []string `json:"logins"`
	// Otherwise has those among Logins who had it, or still have it, in another way.
	Otherwise []string `json:"held_otherwise_by"`

	// first is the change of the first person.
	first     Change
	outsiders []string
}
