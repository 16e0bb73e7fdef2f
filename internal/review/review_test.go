package review

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// partialReader answers from an organization that is known whole, and notes the topics of each round of reads.
type partialReader struct {
	whole  *org.Organization
	rounds []string
}

func (*partialReader) ID(context.Context) (int64, error) { return 1, nil }

func (r *partialReader) Fill(_ context.Context, o *org.Organization, needs func() org.Needs) error {
	for {
		n := needs()
		parts := o.Unread(slices.Concat(n.Required, n.Optional))
		if len(parts) == 0 {
			return nil
		}
		var topics []string
		for _, part := range parts {
			r.read(o, part)
			o.Mark(part, org.Known)
			topic := string(part.Topic)
			if part.Topic == org.TopicHolders {
				role := r.whole.RoleOf(org.Grant{RoleID: part.ID})
				topic = part.Kind.Plural() + " of " + strings.TrimPrefix(role.Name, "all_repo_")
			}
			topics = append(topics, topic)
		}
		r.rounds = append(r.rounds, strings.Join(rbac.SortedSet(topics), ", "))
	}
}

func (r *partialReader) read(o *org.Organization, part org.Part) {
	switch part.Topic {
	case org.TopicBase:
		o.SetBase(r.whole.Base())
	case org.TopicRoles:
		for _, role := range r.whole.Roles(part.Scope) {
			o.PutRole(role)
		}
	case org.TopicTeamTree:
		for _, team := range r.whole.Teams() {
			o.PutTeam(team, r.whole.Parent(team.ID))
			for _, user := range r.whole.DirectMembers(team.ID) {
				o.SetTeamRole(team.ID, user, r.whole.TeamRole(team.ID, user.ID))
			}
		}
	case org.TopicAccount:
		if account, found := r.whole.AccountNamed(part.Kind, part.Name); found {
			o.AddToOrganization(account)
		}
	case org.TopicHolders:
		for _, g := range r.whole.Grants() {
			if account, _ := r.whole.Account(g.Holder()); g.RoleID == part.ID && g.Kind == part.Kind {
				o.AddHolder(g.RoleID, org.Holder{Account: account, Direct: true})
			}
		}
	}
}

// outline returns what a review reads, round by round. The organization has only the roles for read and admin,
// and every member can read.
func outline(p *Plan) []string {
	for _, role := range p.Roles(rbac.Organization) {
		if role.Origin == rbac.Predefined && role.Base != rbac.Read && role.Base != rbac.Admin {
			p.DeleteRole(org.KeyOf(role))
		}
	}
	p.SetBase(rbac.Read)
	reader := &partialReader{whole: p.Organization}
	connect := func(context.Context, terraform.Org) (Reader, error) { return reader, nil }
	target := terraform.Target{Org: terraform.Org{Name: p.Name}, Changes: p.Changes}
	if _, err := judge(context.Background(), target, Options{Connect: connect, RepositoryRoles: true}); err != nil {
		return []string{err.Error()}
	}
	return reader.rounds
}

func TestAReviewReadsOnlyWhatCanChangeItsAnswer(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "a grant to a team",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(p.Grants("all_repo_admin", "team:docs")))
			},
			Want: []string{
				"base permission, roles",
				"teams of admin",
				"account",
				"team tree",
				"invitations to a team, owners, users of admin",
			},
		},
		{
			Name: "a revocation",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "a", Delete(p.Grants("all_repo_admin", "team:docs")))
			},
			Want: []string{
				"base permission, roles",
				"teams of admin",
				"owners, team members, users of admin",
			},
		},
		{
			Name: "a join of a team without roles",
			Arrange: func(p *Plan) {
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"base permission, roles",
				"account",
				"teams above a team, teams of a user",
				"teams of admin, teams of read",
				"number of repositories, repositories of a team, roles",
			},
		},
		{
			Name: "a join of a team with a role",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"base permission, roles",
				"account",
				"teams above a team, teams of a user",
				"teams of admin, teams of read",
				"number of repositories, repositories of a team, roles",
				"owners, users of admin",
			},
		},
		{
			Name: "a list of members with somebody new who keeps as much",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:platform")
				Add(p, "m", Update(Members(Named("sre"), "lee"), Members(Named("sre"), "lee", "kim")))
			},
			Want: []string{
				"base permission, roles",
				"team tree",
				"teams of admin, teams of read",
				"number of repositories, repositories of a team, roles",
			},
		},
		{
			Name: "a leaver",
			Arrange: func(p *Plan) {
				Add(p, "m", Delete(User("sam")))
			},
			Want: []string{
				"base permission, owners, roles",
				"account",
				"teams of a user",
				"enterprise teams of a user",
				"teams of admin, users of admin",
			},
		},
		{
			Name: "the base permission",
			Arrange: func(p *Plan) {
				Add(p, "s", Create(terraform.Settings{Base: rbac.Write}))
			},
			Want: []string{
				"base permission, roles",
				"pending invitations",
				"members, owners, teams of admin, users of admin",
			},
		},
		{
			Name: "a role that is held",
			Arrange: func(p *Plan) {
				role := p.AddRole(rbac.Role{Name: "ops", Base: rbac.Write})
				p.Grant("ops", "user:sam")
				Add(p, "r", Update(WithBase(role, rbac.Write), WithBase(role, rbac.Admin)))
			},
			Want: []string{
				"base permission, roles",
				"teams of ops, users of ops",
				"owners, teams of admin, users of admin",
			},
		},
		{
			Name: "a bypass for a team",
			Arrange: func(p *Plan) {
				Add(p, "r", Create(Ruleset(Always(terraform.TeamActor, terraform.Ref{ID: p.Holder("team:docs").ID}))))
			},
			Want: []string{
				"base permission",
				"team tree",
				"invitations to a team",
			},
		},
	})
}

func TestOrganizationLeavesTheOthersOut(t *testing.T) {
	const text = `{"format_version":"1.2","resource_changes":[{"address":"a","mode":"managed",
"type":"ghroles_team_assignment","change":{"actions":["create"],
"after":{"role":"all_repo_admin","team":"docs","organization":"acme","organization_id":1,"host":"github.com"}}}]}`
	plan := terraform.Plan{Secrets: terraform.NewSecrets()}
	if err := plan.Read(strings.NewReader(text), terraform.Source{}); err != nil {
		t.Fatal(err)
	}
	connect := func(_ context.Context, named terraform.Org) (Reader, error) {
		if named.Name == "acne" {
			return nil, errors.New("it does not exist")
		}
		return &partialReader{whole: orgtest.Acme().Organization}, nil
	}
	for option, want := range map[string]string{
		"":     "High risk",
		"ACME": "High risk",
		"labs": "Other organizations were left out.",
		"acne": `not "acne". Correct --organization or leave it out. Also, it does not exist`,
	} {
		options := Options{Connect: connect, Surroundings: terraform.Surroundings{Option: option}}
		report, err := Run(t.Context(), plan, options)
		if got := fmt.Sprint(report.Summary, err); !strings.Contains(got, want) {
			t.Errorf("--organization=%s gives %q, want %q", option, got, want)
		}
	}
}
