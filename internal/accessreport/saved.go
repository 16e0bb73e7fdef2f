package accessreport

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/textfile"
)

// Read reads a report that any release has saved, and gives it today's form.
func (r *Report) Read(from io.Reader) error {
	text, err := io.ReadAll(textfile.NewReader(from))
	if err != nil {
		return err
	}
	err = json.Unmarshal(text, r)
	wrong, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	var cause string
	switch {
	case r.FormatVersion > 1:
		// A newer format may fail to decode, and then its version is the better explanation.
		const newer = "its format version, %d, is newer than this release reads. Upgrade the provider"
		return fmt.Errorf(newer, r.FormatVersion)
	case !utf8.Valid(text):
		cause = "it is not UTF-8, so names in it cannot be trusted"
	case errors.As(err, new(*json.SyntaxError)):
		cause = fmt.Sprintf("it is not JSON (%v)", err)
	case isWrongType && wrong.Field == "format_version" && wrong.Value == "string":
		cause = "it looks like a plan or a state of Terraform, and not like an earlier report"
	case isWrongType && wrong.Field != "":
		cause = fmt.Sprintf("its member %s has a value that no access report has there", wrong.Field)
	case err != nil && !isWrongType:
		cause = fmt.Sprintf("a value in it is not as an access report has it (%v)", err)
	case r.People == nil || r.Organization.ID == 0:
		cause = "it is not an access report"
	case r.isDamaged():
		cause = "it was edited or damaged: its people do not agree with its totals or with themselves"
	default:
		r.migrate()
		return nil
	}
	return errors.New(cause + ". It must be the output of `access --format json`")
}

// isDamaged reports whether a saved report lacks something that every report has.
func (r *Report) isDamaged() bool {
	badSource := func(s Source) bool {
		contradictsBase := s.Kind == rbac.FromBasePermission && s.BaseRole != *cmp.Or(r.BasePermission, new(rbac.None))
		return len(s.Via) != len(s.ViaIDs) || s.Risk == 0 || titles[s.Kind] == "" || contradictsBase
	}
	badTeams := func(m Membership) bool { return len(m.Via) != len(m.ViaIDs) || len(m.Via) == 0 }
	badPerson := func(p Person) bool {
		return p.ID == 0 || slices.ContainsFunc(p.Sources, badSource) || slices.ContainsFunc(p.Teams, badTeams)
	}
	badGrant := func(g RepositoryGrant) bool {
		hasHolder := slices.Contains(org.HolderKinds, g.Holder.Kind) && g.Holder.ID != 0
		return !hasHolder || !(Source{Kind: g.Kind}).onRepositories() || len(g.Repositories) == 0
	}
	return len(r.People) != r.Totals.People || (r.Coverage == nil) != (r.RepositoryGrants == nil) ||
		slices.ContainsFunc(r.People, badPerson) || slices.ContainsFunc(r.RepositoryGrants, badGrant)
}

// migrate is the one place that knows the earlier forms of a report:
//
//   - 0.2.0 has a source for each person and repository, no ids of repositories or of what filters name, no coverage,
//     and its maintainers only among the wideners.
//   - 0.3.0 with --repository-roles has those sources beside today's form.
func (r *Report) migrate() {
	type power struct {
		means             Means
		login, role, team string
	}
	has := map[power]bool{}
	for _, w := range r.Wideners {
		for _, login := range w.Logins {
			has[power{means: w.Means, login: login, role: w.Role, team: w.Team}] = true
		}
	}
	r.lacksTeamMasks = r.Coverage == nil
	for i := range r.People {
		p := &r.People[i]
		p.owner = has[power{means: Owner, login: p.Login}]
		if r.lacksTeamMasks {
			r.gatherFrom(p, func(s Source) bool {
				return has[power{means: Maintainer, login: p.Login, role: s.Role, team: s.assignedTeam().Name}]
			})
		}
		p.Sources = slices.DeleteFunc(p.Sources, Source.onRepositories)
	}
	if r.lacksTeamMasks {
		r.joinGrants()
	}
}

// joinGrants makes one of each holder's grants of a role in a report of 0.2.0, and works out that report's coverage.
func (r *Report) joinGrants() {
	named := slices.Clone(r.Repositories)
	heldBy := func(g RepositoryGrant) string { return fmt.Sprint(g.Holder, g.RoleID, g.Role) }
	r.RepositoryGrants = group.Map(group.By(r.RepositoryGrants, heldBy), func(alike []RepositoryGrant) RepositoryGrant {
		on := rbac.SortedSet(group.Map(alike, func(g RepositoryGrant) string { return g.Repositories[0].Name }))
		named, alike[0].Repositories = append(named, on...), repositoriesNamed(on...)
		return alike[0]
	})
	// Only sentences say what that release missed, so any but the one about the base permission leaves all in doubt.
	sawAll := r.Filters.RepositoryRoles && (len(r.Unseen) == 0 || (len(r.Unseen) == 1 && r.BasePermission == nil))
	r.Coverage = &Coverage{Elsewhere: Seen{Teams: sawAll, Users: sawAll}, EnterpriseTeams: sawAll}
	r.Coverage.CustomRoles = sawAll || len(r.Repositories) > 0
	r.Coverage.Repositories = group.Map(rbac.SortedSet(named), func(name string) RepositoryCoverage {
		isWhole := slices.Contains(r.Repositories, name)
		return RepositoryCoverage{Name: name, Seen: Seen{Teams: isWhole, Users: isWhole}}
	})
}

// gatherFrom takes from the sources of a person in a report of 0.2.0 what later reports record apart.
func (r *Report) gatherFrom(p *Person, handsOut func(Source) bool) {
	for i, s := range p.Sources {
		r.Filters.RoleIDs = append(r.Filters.RoleIDs, NamedID{Kind: s.Kind, Name: s.Role, ID: s.RoleID})
		holder := Holder{Kind: org.User, Name: p.Login, ID: p.ID}
		for k, id := range s.ViaIDs {
			holder = Holder{Kind: org.Team, Name: s.Via[k], ID: id}
			r.Filters.TeamIDs = append(r.Filters.TeamIDs, NamedID{Name: s.Via[k], ID: id})
		}
		if holder.Kind == org.Team {
			// A maintainer can hand out all that comes through their team.
			isKeptBack := func(other Source) bool { return len(other.Via) > 0 && other.Via[0] == s.Via[0] && !handsOut(other) }
			p.Sources[i].Maintainer = !slices.ContainsFunc(p.Sources, isKeptBack)
			p.Teams = append(p.Teams, Membership{Via: s.Via, ViaIDs: s.ViaIDs, Maintainer: p.Sources[i].Maintainer})
		}
		if s.onRepositories() {
			r.RepositoryGrants = append(r.RepositoryGrants, RepositoryGrant{
				Kind: s.Kind, Role: s.Role, RoleID: s.RoleID, BaseRole: s.BaseRole, Permissions: s.Permissions,
				Holder: holder, Repositories: repositoriesNamed(s.Repository),
			})
		}
	}
}

// hasRole reports whether anybody in a saved report has a role of that name. A nil report has none.
func (r *Report) hasRole(name string) bool {
	isNamed := func(s Source) bool { return rbac.SameName(s.Role, name) }
	return r != nil &&
		(slices.ContainsFunc(r.People, func(p Person) bool { return slices.ContainsFunc(p.Sources, isNamed) }) ||
			slices.ContainsFunc(r.RepositoryGrants, func(g RepositoryGrant) bool { return rbac.SameName(g.Role, name) }))
}
