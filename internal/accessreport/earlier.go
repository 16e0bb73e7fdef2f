package accessreport

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/textfile"
)

// Read reads an earlier report.
func Read(from io.Reader) (*Report, error) {
	text, err := io.ReadAll(textfile.NewReader(from))
	if err != nil {
		return nil, err
	}
	if !utf8.Valid(text) {
		return nil, errors.New(
			"it is not UTF-8, so names in it cannot be trusted. Save it as `access --format json` writes it",
		)
	}
	var r Report
	const fix = "It must be the output of `access --format json`"
	err = json.Unmarshal(text, &r)
	// A newer format may fail to decode, and then its version is the better explanation.
	if r.FormatVersion > 1 {
		return nil, fmt.Errorf(
			"its format version, %d, is newer than this release reads. Upgrade the provider",
			r.FormatVersion,
		)
	}
	if errors.As(err, new(*json.SyntaxError)) {
		return nil, fmt.Errorf("it is not JSON (%w). %s", err, fix)
	}
	if wrong, isWrongType := errors.AsType[*json.UnmarshalTypeError](err); isWrongType {
		return nil, fmt.Errorf("%s. %s", explain(wrong), fix)
	}
	if err != nil {
		return nil, fmt.Errorf("a value in it is not as an access report has it (%w). %s", err, fix)
	}
	if r.People == nil || r.Organization.ID == 0 {
		return nil, errors.New("it is not an access report. " + fix)
	}
	if len(r.People) != r.Totals.People || r.damaged() {
		const cause = "it was edited or damaged: its people do not agree with its totals or with themselves. "
		return nil, errors.New(cause + fix)
	}
	r.restore()
	return &r, nil
}

// explain says what a value of the wrong type shows about a file.
func explain(wrong *json.UnmarshalTypeError) string {
	if wrong.Field == "" {
		return "it is not an access report"
	}
	if wrong.Field == "format_version" && wrong.Value == "string" {
		return "it looks like a plan or a state of Terraform, and not like an earlier report"
	}
	return fmt.Sprintf("its member %s has a value that no access report has there", wrong.Field)
}

// damaged reports whether an earlier report lacks something that every report has.
func (r *Report) damaged() bool {
	return slices.ContainsFunc(r.People, Person.damaged) ||
		slices.ContainsFunc(r.People, r.contradictsBasePermission) ||
		slices.ContainsFunc(r.RepositoryGrants, RepositoryGrant.damaged) ||
		(r.Coverage == nil) != (r.RepositoryGrants == nil)
}

func (r *Report) contradictsBasePermission(p Person) bool {
	return slices.ContainsFunc(p.Sources, func(s Source) bool {
		return s.Kind == rbac.FromBasePermission && (r.BasePermission == nil || s.BaseRole != *r.BasePermission)
	})
}

func (p Person) damaged() bool {
	return p.ID == 0 || slices.ContainsFunc(p.Sources, Source.damaged) ||
		slices.ContainsFunc(p.Teams, Membership.damaged)
}

func (m Membership) damaged() bool { return len(m.Via) != len(m.ViaIDs) }

func (s Source) damaged() bool {
	return len(s.Via) != len(s.ViaIDs) || s.Risk == 0 || titles[s.Kind] == ""
}

func (g RepositoryGrant) damaged() bool {
	s := g.source()
	return s.damaged() || !s.onRepositories() || len(g.Repositories) == 0
}

// restore gives a report that was read from JSON the form in which Answer makes one.
func (r *Report) restore() {
	if r.Coverage == nil {
		r.upgrade()
	}
	owners := map[string]bool{}
	for _, w := range r.Wideners {
		for _, login := range w.Logins {
			owners[login] = owners[login] || w.Means == Owner
		}
	}
	for i := range r.People {
		p := &r.People[i]
		p.owner = owners[p.Login]
		// RepositoryGrants has these too.
		p.Sources = slices.DeleteFunc(p.Sources, Source.onRepositories)
	}
	r.grants = newGrantIndex(r.RepositoryGrants)
}

// handout says that a person can hand out the role that a team has.
type handout struct{ login, role, team string }

// maintains reports whether a person of the first release's report maintains one of their own teams. That release
// recorded only what they can hand out, which for a maintainer is all that comes through the team.
func (p Person) maintains(slug string, handouts map[handout]bool) bool {
	return !slices.ContainsFunc(p.Sources, func(s Source) bool {
		isThroughTeam := len(s.Via) > 0 && s.Via[0] == slug
		return isThroughTeam && !handouts[handout{login: p.Login, role: s.Role, team: s.assignedTeam().Name}]
	})
}

// upgrade works out what the first release did not record: who maintains a team, the grants on repositories as such,
// and the coverage. The ids of repositories stay unknown.
func (r *Report) upgrade() {
	handouts := map[handout]bool{}
	for _, w := range r.Wideners {
		for _, login := range w.Logins {
			handouts[handout{login: login, role: w.Role, team: w.Team}] = w.Means == Maintainer
		}
	}
	var grants grantSet
	for i := range r.People {
		p := &r.People[i]
		for j := range p.Sources {
			s := &p.Sources[j]
			team := s.assignedTeam()
			s.Maintainer = len(s.Via) > 0 && p.maintains(s.Via[0], handouts)
			if !s.onRepositories() {
				continue
			}
			holder := Holder{Kind: org.User, Name: p.Login, ID: p.ID}
			if len(s.Via) > 0 {
				holder = Holder{Kind: org.Team, Name: team.Name, ID: team.ID}
				p.addTeam(Membership{Via: s.Via, ViaIDs: s.ViaIDs, Maintainer: s.Maintainer})
			}
			grants.add(holder, *s, Repository{Name: s.Repository})
		}
	}
	r.RepositoryGrants = grants.sorted()
	r.Coverage = r.coverageFromSentences()
	r.isUpgraded = true
}

func (p *Person) addTeam(m Membership) {
	if !slices.ContainsFunc(p.Teams, func(known Membership) bool { return slices.Equal(known.ViaIDs, m.ViaIDs) }) {
		p.Teams = append(p.Teams, m)
	}
}

// coverageFromSentences reads the coverage from Unseen. The phrases are those of the first release, and so stay as
// they are when today's sentences change.
func (r *Report) coverageFromSentences() *Coverage {
	unseen := strings.Join(r.Unseen, "\n")
	allListed := r.Filters.RepositoryRoles &&
		!strings.Contains(unseen, "an App sees only those that it is installed on")
	c := &Coverage{
		Elsewhere: Seen{
			Teams: allListed,
			Users: allListed && !strings.Contains(unseen, "list the collaborators"),
		},
		CustomRoles:     !strings.Contains(unseen, "Custom repository roles could not be read"),
		EnterpriseTeams: !strings.Contains(unseen, "of an enterprise team"),
	}
	for _, name := range r.Repositories {
		c.Repositories = append(c.Repositories, RepositoryCoverage{Name: name, Seen: Seen{Teams: true, Users: true}})
	}
	return c
}

// hasRole reports whether anybody in the report has a role of that name. A nil report has none.
func (r *Report) hasRole(name string) bool {
	return r != nil && slices.ContainsFunc(r.People, func(p Person) bool {
		return slices.ContainsFunc(r.sourcesOf(p), func(s Source) bool { return rbac.SameName(s.Role, name) })
	})
}
