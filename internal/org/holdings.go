package org

import "slices"

// Holding is one level or custom role of one team or user, with all the repositories where they have it.
type Holding struct {
	Holder Account
	// Gives has neither a Repository nor a Path.
	Gives        Source
	Repositories []Repository
}

// Holdings gathers the grants on some repositories, each holder's role once and with the repositories in their order.
// One team can give thousands of people thousands of repositories, so nothing is kept for a person and a repository.
func (x *AccessIndex) Holdings(repositories []Repository) (all []*Holding) {
	byHolder := map[AccountKey][]*Holding{}
	for _, repository := range repositories {
		for _, g := range x.GrantsOn(repository.ID) {
			if x.isObscured(g) {
				continue
			}
			held := byHolder[g.Key()]
			i := slices.IndexFunc(held, func(other *Holding) bool { return other.Gives.Name == g.Gives.Name })
			if i < 0 {
				g.Gives.Repository = Repository{}
				i, held = len(held), append(held, &Holding{Holder: g.Account, Gives: g.Gives})
				byHolder[g.Key()] = held
				all = append(all, held[i])
			}
			held[i].Repositories = append(held[i].Repositories, repository)
		}
	}
	return all
}

// isObscured reports whether GitHub shows that a user has a grant, but only the higher role from another source.
func (x *AccessIndex) isObscured(g HeldGrant) bool {
	isOwnAndEmpty := func(source Source) bool { return len(source.Path) == 0 && source.Empty() }
	return g.Kind == User && g.Origin == Unstated && slices.ContainsFunc(x.Granted(g.ID, g.RepositoryID), isOwnAndEmpty)
}
