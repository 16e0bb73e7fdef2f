package accessreport

import (
	"cmp"
	"io"
	"slices"

	"terraform-provider-ghroles/internal/report"
)

// WriteJSON writes the report. With --repository-roles alone, each person's sources and changes also have an element
// for each repository, as they have had since the first release. With every grant that would be too many.
func (r Report) WriteJSON(out io.Writer) error {
	spellOut := r.Filters.RepositoryRoles && !r.Filters.withLevels()
	if spellOut {
		r.People = mapped(r.People, r.withSourcesSpeltOut)
	}
	if r.Changes != nil {
		changes := *r.Changes
		changes.Gains = publishedChanges(changes.Gains, spellOut)
		changes.Losses = publishedChanges(changes.Losses, spellOut)
		r.Changes = &changes
	}
	return report.WriteJSON(out, r)
}

func (r Report) withSourcesSpeltOut(p Person) Person {
	var single []Source
	for _, s := range r.sourcesOf(p) {
		for _, repository := range s.on {
			single = append(single, s.at(repository))
		}
	}
	slices.SortStableFunc(single, func(a, b Source) int {
		return cmp.Or(cmp.Compare(a.Role, b.Role), cmp.Compare(a.Repository, b.Repository))
	})
	p.Sources = append(slices.Clip(p.Sources), single...)
	return p
}

// publishedChanges gives a change for each repository, except for a team's grant on several unless spellOut is set.
// ByGrant has the repositories of that.
func publishedChanges(changes []Change, spellOut bool) []Change {
	published := []Change{}
	for _, c := range changes {
		c = c.published()
		isShared := len(c.Via) > 0 && len(c.on) > 1 && !spellOut
		if len(c.on) == 0 || isShared {
			published = append(published, c)
			continue
		}
		for _, repository := range c.on {
			single := c
			single.Source = c.at(repository)
			single.Otherwise = c.otherwiseOn(repository)
			published = append(published, single)
		}
	}
	return published
}
