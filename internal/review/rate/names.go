package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
)

// nameOf takes a name, the one that it replaces, and what may be shown of it.
func (r *rater) nameOf(name, former, shown string) accept.Name {
	if name == "" || name == record.UnknownName {
		return accept.Any
	}
	return accept.Name{Text: name, Former: former, IsHidden: shown != name || r.Secrets.Text(former) != former}
}

func (r *rater) namesOfTeams(teams []org.Account) (names []accept.Name) {
	for _, team := range teams {
		former, _ := r.Before.Account(team.Key())
		names = append(names, r.nameOf(team.Name, former.Name, r.Secrets.Account(r.Live, team)))
	}
	return names
}

func (r *rater) namesOfSites(sites compare.Sites) []accept.Name {
	if isWide(sites) {
		return nil
	}
	key := sites.Key()
	if r.siteNames[key] == nil {
		var repositories []org.Repository
		for _, site := range sites.All() {
			repositories = append(repositories, site.Repository)
		}
		r.siteNames[key] = r.namesOfRepositories(slices.Compact(repositories))
	}
	return r.siteNames[key]
}

func (r *rater) namesOfRepositories(repositories []org.Repository) []accept.Name {
	names := make([]accept.Name, len(repositories))
	for i, repository := range repositories {
		name, seen := r.repositoryNames[repository]
		if !seen {
			former, _ := r.Before.Repository(repository.ID)
			name = r.nameOf(repository.Name, former.Name, r.Secrets.Repository(r.Live, repository))
			r.repositoryNames[repository] = name
		}
		names[i] = name
	}
	return names
}
