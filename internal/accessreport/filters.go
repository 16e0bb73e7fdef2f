package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// Filters choose the people and sources. Each that is set must hold, with any of its values.
type Filters struct {
	Users   []string   `json:"users"`
	Outside bool       `json:"outside"`
	Teams   []string   `json:"teams"`
	Roles   []string   `json:"roles"`
	Can     string     `json:"can"`
	MinRisk *rbac.Risk `json:"min_risk"`
	// AllRepositories and Repositories ask for the grants on all repositories, or on those named. RepositoryRoles asks
	// for those of custom roles, and OnlyRepositoryRoles for no others on the named ones either.
	AllRepositories     bool     `json:"all_repositories"`
	Repositories        []string `json:"repositories"`
	RepositoryRoles     bool     `json:"repository_roles"`
	OnlyRepositoryRoles bool     `json:"only_repository_roles"`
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

// among reports whether a name is in a list, in any letter case.
func among(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return rbac.SameName(other, name) })
}

// allows reports whether a filter has a name, or is not set.
func allows(filter []string, name string) bool { return len(filter) == 0 || among(filter, name) }

// admits reports whether a person passes --outside.
func (f Filters) admits(p Person) bool { return !f.Outside || !p.Member }

// narrowsSources reports whether some source can fail the filters.
func (f Filters) narrowsSources() bool { return f.narrowsByContent() || len(f.Repositories) > 0 }

func (f Filters) narrowsByContent() bool { return f.namesHolders() || f.Can != "" || f.MinRisk != nil }

func (f Filters) namesHolders() bool { return len(f.Teams) > 0 || len(f.Roles) > 0 }

func (f Filters) narrowsPeople() bool { return len(f.Users) > 0 || f.Outside }

// withLevels reports whether the plain levels on single repositories are asked for. Custom roles then are too.
func (f Filters) withLevels() bool {
	return (f.AllRepositories || len(f.Repositories) > 0) && !f.OnlyRepositoryRoles
}

// unexamined names the grants that the options do not ask for. It is empty if they ask for all.
func (f Filters) unexamined() words {
	switch {
	case f.withLevels():
		return ""
	case f.RepositoryRoles:
		return "plain levels on single repositories"
	}
	return "single repositories"
}

func (f Filters) caveat() line {
	return sayIf(f.unexamined() != "", "The report does not examine %s.", f.unexamined())
}

// withCustomRoles reports whether the custom roles on single repositories are asked for.
func (f Filters) withCustomRoles() bool { return f.RepositoryRoles || f.withLevels() }

// asksFor reports whether a source is of a kind that the report is about.
func (f Filters) asksFor(s Source) bool {
	switch s.Kind {
	case rbac.FromRepositoryGrant:
		return f.withLevels()
	case rbac.FromRepositoryRole:
		return f.withCustomRoles()
	}
	// A role without a base role gives nothing on any repository.
	return len(f.Repositories) == 0 || !s.BaseRole.IsNone()
}

// matches reports whether a source passes every filter. It looks only at the source, and not at the organization, so
// that it also works on the sources of an earlier report.
func (f Filters) matches(s Source) bool {
	byTeam := len(f.Teams) == 0 || slices.ContainsFunc(s.Via, func(slug string) bool { return among(f.Teams, slug) })
	byRisk := f.MinRisk == nil || s.Risk >= *f.MinRisk
	return byTeam && byRisk && allows(f.Roles, s.Role) && f.asksFor(s) && (f.Can == "" || s.gives(f.Can))
}

// gives reports whether the source is sure to give a permission or, for an id such as "base:write", at least that
// base role. A level that this release does not know is sure to give nothing.
func (s Source) gives(id string) bool {
	if wanted, isBase := rbac.ParseBaseItem(id); isBase {
		return s.BaseRole.Covers(wanted)
	}
	return s.Kind == rbac.FromOwnership || slices.Contains(s.Permissions, id) || rbac.Builtin().Includes(s.BaseRole, id)
}

// line lists the filters, and is empty without any.
func (f Filters) line() line {
	return report.Join([]line{
		sayIf(len(f.Users) > 0, "users %s", names(f.Users)),
		sayIf(f.Outside, "outside collaborators"),
		sayIf(len(f.Teams) > 0, "through teams %s", names(f.Teams)),
		sayIf(len(f.Roles) > 0, "roles %s", names(f.Roles)),
		sayIf(len(f.Repositories) > 0, "on repositories %s", names(f.Repositories)),
		sayIf(f.Can != "", "gives %s", name(f.Can)),
		sayIf(f.MinRisk != nil, "%s risk or more", words(cmp.Or(f.MinRisk, new(rbac.Low)).String())),
	}, "; ")
}
