package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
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

func (r *rater) nameOfTeam(team org.Account) accept.Name {
	return r.nameOf(team.Name, r.Before.Team(team.ID).Name, r.Secrets.Account(r.Live, team))
}

func (r *rater) namesOfSites(sites compare.Sites) []accept.Name {
	if isWide(sites) {
		return nil
	}
	return r.siteNames.Get(sites.Key(), func() []accept.Name {
		repositories := group.Map(sites.All(), func(site compare.Site) org.Repository { return site.Repository })
		return group.Map(slices.Compact(repositories), r.nameOfRepository)
	})
}

func (r *rater) nameOfRepository(repository org.Repository) accept.Name {
	return r.repositoryNames.Get(repository, func() accept.Name {
		former, _ := r.Before.Repository(repository.ID)
		return r.nameOf(repository.Name, former.Name, r.Secrets.Repository(r.Live, repository))
	})
}
