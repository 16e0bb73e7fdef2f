package compare

import (
	"fmt"

	"terraform-provider-ghroles/internal/rbac"
)

// sums adds and subtracts access once for each pair of values. Thousands of people and repositories have a few dozen
// different ones, so each is held once and known by its address.
type sums struct {
	byText       map[string]*rbac.Access
	added, taken map[[2]*rbac.Access]*rbac.Access
	nothing      *rbac.Access
}

func newSums() *sums {
	s := &sums{
		byText: map[string]*rbac.Access{},
		added:  map[[2]*rbac.Access]*rbac.Access{},
		taken:  map[[2]*rbac.Access]*rbac.Access{},
	}
	s.nothing = s.of(rbac.Access{Base: rbac.None})
	return s
}

func (s *sums) of(access rbac.Access) *rbac.Access {
	text := fmt.Sprintf("%q %q", access.Levels(), access.Permissions)
	if s.byText[text] == nil {
		s.byText[text] = &access
	}
	return s.byText[text]
}

func (s *sums) plus(a, b *rbac.Access) *rbac.Access { return s.once(s.added, rbac.Access.Plus, a, b) }

func (s *sums) beyond(a, b *rbac.Access) *rbac.Access {
	return s.once(s.taken, rbac.Access.Beyond, a, b)
}

func (s *sums) once(
	results map[[2]*rbac.Access]*rbac.Access,
	operation func(rbac.Access, rbac.Access) rbac.Access,
	a, b *rbac.Access,
) *rbac.Access {
	pair := [2]*rbac.Access{a, b}
	if results[pair] == nil {
		results[pair] = s.of(operation(*a, *b))
	}
	return results[pair]
}
