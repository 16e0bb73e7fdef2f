package review

import (
	"fmt"
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func TestWhatIsReadOfTheRepositoriesThatAJoinGives(t *testing.T) {
	for _, test := range []struct {
		name string
		// repositories is how many team docs has, and visible how many the organization has.
		repositories, visible int
		// want has the number of parts and the topic of each round.
		want []string
	}{
		{
			name: "a few are read one by one", repositories: 3, visible: 2000,
			want: []string{"3 repository grants", "3 direct grants on a repository", "3 holders", "3 holders"},
		},
		{
			name: "many are read from the person's other team, and by a scan", repositories: 100, visible: 2000,
			want: []string{"1 repositories of a team", "1 number of repositories", "1 collaborators", "3 holders", "3 holders"},
		},
		{
			name: "a scan of many more is no cheaper", repositories: 30, visible: 2000,
			want: []string{
				"1 repositories of a team", "1 number of repositories", "30 direct grants on a repository", "3 holders", "3 holders",
			},
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			p := Acme()
			p.SetBase(rbac.Triage)
			p.MarkAll(org.Unread, org.AllHolders(p.Roles(rbac.Organization))...)
			p.SetRepositoryCounts(org.RepositoryCounts{Visible: test.visible})
			docs := p.Holder("team:docs")
			var list []org.RepositoryGrant
			for i := range test.repositories {
				repository := orgtest.Repositories(fmt.Sprint("r", i))[0]
				p.PutRepository(repository)
				list = append(list, org.RepositoryGrant{Account: docs, RepositoryID: repository.ID, Role: "write"})
			}
			p.SetRepositoriesOf(docs.ID, list)
			Add(p, "m", Create(Member(Named("docs"), "ana")))

			var rounds []string
			for {
				n := repositoryNeeds(p.Organization, p.Forecast())
				parts := p.Unread(slices.Concat(n.Required, n.Optional))
				if len(parts) == 0 {
					break
				}
				rounds = append(rounds, fmt.Sprint(len(parts), " ", parts[0].Topic))
				p.MarkAll(org.Known, parts...)
				for _, repository := range p.Repositories() {
					if p.Knows(org.AllCollaborators) {
						p.SetCollaboratorsOf(repository.ID, nil)
					}
				}
			}
			orgtest.Want(t, rounds, test.want...)
		})
	}
}
