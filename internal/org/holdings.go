package org

import (
	"iter"
	"slices"
)

// Holding is one level or custom role of one team or user, with all the repositories where they have it.
type Holding struct {
	Holder Account
	// Gives has neither a Repository nor a Path.
	Gives        Source
	Repositories []Repository
}

// Holdings has the grants on some repositories, each holder's role once. One team can give thousands of people
// thousands of repositories, so nothing is kept for a person and a repository together.
type Holdings struct {
	All []*Holding

	index    *AccessIndex
	byHolder map[AccountKey][]*Holding
}

// Holdings gathers the grants on some repositories. Each holding has them in the same order.
func (x *AccessIndex) Holdings(repositories []Repository) Holdings {
	h := Holdings{index: x, byHolder: map[AccountKey][]*Holding{}}
	for _, repository := range repositories {
		for _, g := range x.GrantsOn(repository.ID) {
			if x.isObscured(g) {
				continue
			}
			held := h.byHolder[g.Key()]
			i := slices.IndexFunc(held, func(other *Holding) bool { return other.Gives.Name == g.Gives.Name })
			if i < 0 {
				g.Gives.Repository = Repository{}
				i, held = len(held), append(held, &Holding{Holder: g.Account, Gives: g.Gives})
				h.byHolder[g.Key()] = held
				h.All = append(h.All, held[i])
			}
			held[i].Repositories = append(held[i].Repositories, repository)
		}
	}
	return h
}

// isObscured reports whether GitHub shows that a user has a grant, but only the higher role from another source.
func (x *AccessIndex) isObscured(g HeldGrant) bool {
	isOwnAndEmpty := func(source Source) bool { return len(source.Path) == 0 && source.Empty() }
	return g.Kind == User && g.Origin == Unstated && slices.ContainsFunc(x.Granted(g.ID, g.RepositoryID), isOwnAndEmpty)
}

// Of returns the holdings of a team or user itself.
func (h Holdings) Of(holder AccountKey) []*Holding { return h.byHolder[holder] }

// Reaching returns each holding that reaches a user, once for each path of teams. Their own come first, without one.
func (h Holdings) Reaching(user int64) iter.Seq2[*Holding, []Account] {
	return func(yield func(*Holding, []Account) bool) {
		for _, holding := range h.byHolder[userKey(user)] {
			if !yield(holding, nil) {
				return
			}
		}
		for _, lineage := range h.index.Lineages(user) {
			for i, team := range lineage {
				for _, holding := range h.byHolder[team.Key()] {
					if !yield(holding, lineage[:i+1]) {
						return
					}
				}
			}
		}
	}
}
