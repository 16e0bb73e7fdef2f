package accessreport

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// wantError checks that an error holds some text or, for no text, that there is no error.
func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if text == "" {
		if err != nil {
			t.Errorf("unexpected error: %v", err)
		}
		return
	}
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an error with %q", err, text)
	}
}

func TestCheckRefusesAQuestionWhoseAnswerWouldMislead(t *testing.T) {
	b := orgtest.Acme()
	b.AddRole(rbac.Role{Name: "New", Permissions: []string{"brand_new"}})
	other := terraform.Org{Host: "github.com", Name: "other", ID: 2}
	earlier := &Report{Organization: acme, People: []Person{{Sources: []Source{{Role: "Deleted"}}}}}
	tests := []struct {
		name      string
		filters   Filters
		resources []terraform.Resource
		earlier   *Report
		wantError string
	}{
		{name: "no filter"},
		{name: "names in any letter case", filters: Filters{Teams: []string{"DOCS"}, Roles: []string{"new"}}},
		{name: "an unknown team", filters: Filters{Teams: []string{"doc"}}, wantError: `no team "doc"`},
		{name: "an unknown role", filters: Filters{Roles: []string{"Deleted"}}, wantError: "--role: "},
		{name: "a role of the earlier report", filters: Filters{Roles: []string{"deleted"}}, earlier: earlier},
		{name: "a role of neither", filters: Filters{Roles: []string{"x"}}, earlier: earlier, wantError: "--role: "},
		{name: "a base role", filters: Filters{Can: "base:read"}},
		{name: "base:none", filters: Filters{Can: "base:none"}, wantError: "everybody has base:none"},
		{name: "an unknown base role", filters: Filters{Can: "base:root"}, wantError: "not a base role"},
		{name: "a permission of the catalog", filters: Filters{Can: "read_audit_logs"}},
		{name: "a permission that only a role has", filters: Filters{Can: "brand_new"}},
		{name: "a mistyped permission", filters: Filters{Can: "read_audit_log"}, wantError: `"read_audit_logs"?`},
		{name: "another's earlier report", earlier: &Report{Organization: other}, wantError: `organization "other"`},
		{
			name:      "states of another only",
			resources: []terraform.Resource{resourceOf("", other)},
			wantError: `"other", not "acme"`,
		},
		{name: "states of both", resources: []terraform.Resource{resourceOf("", other), resourceOf("", acme)}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			q := Question{Filters: test.filters, Organization: acme, Resources: test.resources, Earlier: test.earlier}
			wantError(t, q.Check(b.Organization), test.wantError)
		})
	}
}

func TestAQuestionAsksOnlyForThePartsThatItLooksAt(t *testing.T) {
	b := orgtest.Acme()
	kim := b.Person("kim")
	outsider := org.Account{Kind: org.User, ID: 900, Name: "guest"}
	holders := org.HoldersOf(b.Named("all_repo_read").ID, org.User)
	team := func(slug string) org.Part { return org.Lookup(org.Account{Kind: org.Team, Name: slug}) }
	tests := []struct {
		name          string
		question      Question
		want, wantNot []org.Part
	}{
		{
			name:    "everybody",
			want:    []org.Part{org.BasePermission, holders, org.Members, org.Owners, org.TeamTree},
			wantNot: []org.Part{org.RolesOf(rbac.Repository)},
		},
		{
			name:     "a member and an outsider",
			question: Question{People: []org.Account{kim, outsider}},
			want:     []org.Part{holders, org.OwnershipOf(kim.ID), org.TeamsOf(kim.ID)},
			wantNot:  []org.Part{org.Members, org.Owners, org.TeamTree, org.TeamsOf(outsider.ID)},
		},
		{
			name:     "teams, unless the text cannot be a slug",
			question: Question{Filters: Filters{Teams: []string{"docs", "a/b/c"}}},
			want:     []org.Part{team("docs")},
			wantNot:  []org.Part{team("a/b/c")},
		},
		{
			name:     "repository roles",
			question: Question{Filters: Filters{RepositoryRoles: true}},
			want:     []org.Part{org.RolesOf(rbac.Repository)},
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			first := test.question.FirstNeeds()
			asked := slices.Concat(first.Required, first.Optional, test.question.Needs(b.Organization).Required)
			for _, part := range test.want {
				if !slices.Contains(asked, part) {
					t.Errorf("does not ask for %+v", part)
				}
			}
			for _, part := range test.wantNot {
				if slices.Contains(asked, part) {
					t.Errorf("asks for %+v", part)
				}
			}
		})
	}
}
