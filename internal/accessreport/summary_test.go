package accessreport

import (
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/rbac"
)

func TestTheFirstLineAnswersTheQuestion(t *testing.T) {
	tests := []struct {
		name    string
		filters Filters
		want    string
	}{
		{
			name:    "the admins of a repository",
			filters: Filters{Repositories: []string{"api"}, Can: "base:admin"},
			want:    "2 people have admin on api: jo, olga.",
		},
		{
			name:    "a level on several",
			filters: Filters{Repositories: []string{"docs", "site"}, Can: "base:maintain"},
			want:    "2 people have at least maintain on at least one of the 2 repositories: dan, olga.",
		},
		{
			name:    "a permission that somebody else could come by",
			filters: Filters{Can: "bypass_branch_protection"},
			want: "1 person has bypass_branch_protection: olga. 1 more might give it to themselves. " +
				"The report does not examine single repositories.",
		},
		{
			name:    "a permission on which GitHub's documents disagree",
			filters: Filters{Repositories: []string{"api"}, Can: "write_repository_actions_secrets"},
			want: "2 people have write_repository_actions_secrets on api: jo, olga. " +
				"Some of GitHub's documents give it to everybody with write, who are not counted.",
		},
		{
			name:    "another filter makes it no answer for everybody",
			filters: Filters{AllRepositories: true, Can: "base:admin", Teams: []string{"docs"}},
			want:    "0 people: 0 with high-risk access, 0 medium, 0 low and 0 with none. The report is filtered.",
		},
		{
			name:    "an outsider without repositories",
			filters: Filters{Users: []string{"jo"}},
			want: "jo is not a member, and no access was found, which does not prove that they are gone. " +
				"The report does not examine single repositories.",
		},
		{
			name:    "an outsider with them",
			filters: Filters{AllRepositories: true, Users: []string{"jo"}},
			want:    "jo is an outside collaborator, with high-risk access.",
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			b := withRepositories()
			if test.filters.Can == "bypass_branch_protection" {
				b.AddRole(rbac.Role{Name: "rules", Permissions: []string{"manage_organization_ref_rules"}})
				b.Grant("rules", "user:sam")
			}
			r := answer(b, test.filters)
			firstLine, _, _ := strings.Cut(r.Document().Text(), "\n")
			orgtest.Want(t, []string{r.Summary, firstLine}, test.want, test.want)
		})
	}
}

func TestANameInTheFirstLineIsCodeInMarkdown(t *testing.T) {
	r := answer(withRepositories(), Filters{Repositories: []string{"api"}, Can: "base:admin"})
	comment, _ := r.Document().Comment()
	firstLine, _, _ := strings.Cut(comment, " <!--")
	orgtest.Want(t, []string{firstLine}, "2 people have `admin` on `api`: `jo`, `olga`.")
}
