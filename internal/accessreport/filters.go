package accessreport

import (
	"slices"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// among reports whether a name is in a list, in any letter case.
func among(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return rbac.SameName(other, name) })
}

// narrowsSources reports whether some source can fail the filters.
func (f Filters) narrowsSources() bool { return f.narrowsByContent() || len(f.Repositories) > 0 }

func (f Filters) narrowsByContent() bool {
	return len(f.Teams)+len(f.Roles) > 0 || f.Can != "" || f.MinRisk != nil
}

// choosesAmongGrants reports whether a grant on a repository that was examined can be left out.
func (f Filters) choosesAmongGrants() bool { return f.narrowsByContent() || len(f.Users) > 0 }

// listsAlone reports whether a grant is in the report even if nobody has it. A team without members still has its
// grants, which whoever joins will get.
func (f Filters) listsAlone(g *RepositoryGrant) bool {
	return len(f.Users) == 0 && f.matches(g.source())
}

// withLevels reports whether the plain levels on single repositories are asked for. Custom roles then are too.
func (f Filters) withLevels() bool { return f.AllRepositories || len(f.Repositories) > 0 }

// withCustomRoles reports whether the custom roles on single repositories are asked for.
func (f Filters) withCustomRoles() bool { return f.RepositoryRoles || f.withLevels() }

// asksFor reports whether a source is of a kind that the report is about.
func (f Filters) asksFor(s Source) bool {
	if s.Kind == rbac.FromRepositoryGrant {
		return f.withLevels()
	}
	if s.Kind == rbac.FromRepositoryRole {
		return f.withCustomRoles()
	}
	// A role without a base role gives nothing on any repository.
	return len(f.Repositories) == 0 || !s.BaseRole.IsNone()
}

// matches reports whether a source passes every filter. It looks only at the source, and not at the organization, so
// that it also works on the sources of an earlier report.
func (f Filters) matches(s Source) bool {
	byTeam := len(f.Teams) == 0 || slices.ContainsFunc(s.Via, func(slug string) bool { return among(f.Teams, slug) })
	byRole := len(f.Roles) == 0 || among(f.Roles, s.Role)
	byRisk := f.MinRisk == nil || s.Risk >= *f.MinRisk
	if !byTeam || !byRole || !byRisk || !f.asksFor(s) {
		return false
	}
	return f.Can == "" || s.gives(f.Can)
}

// gives reports whether the source is sure to give a permission or, for an id such as "base:write", at least that
// base role. A level that this release does not know is sure to give nothing.
func (s Source) gives(id string) bool {
	if wanted, isBase := rbac.ParseBaseItem(id); isBase {
		return s.BaseRole.Covers(wanted)
	}
	return s.Kind == rbac.FromOwnership || slices.Contains(s.Permissions, id) || rbac.Builtin().Includes(s.BaseRole, id)
}

// line lists the filters for the report's header.
func (f Filters) line() (l line) {
	add := func(label words, values ...string) {
		if len(values) > 0 && values[0] != "" {
			l = append(l, words("; "), label, report.Names(values))
		}
	}
	add("users ", f.Users...)
	add("through teams ", f.Teams...)
	add("roles ", f.Roles...)
	add("on repositories ", f.Repositories...)
	add("gives ", f.Can)
	if f.MinRisk != nil {
		l = append(l, words("; "), words(f.MinRisk.String()+" risk or more"))
	}
	if l == nil {
		return line{words("Filters: none")}
	}
	l[0] = words("Filters: ")
	return l
}
