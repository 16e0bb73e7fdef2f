package compare

import (
	"fmt"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// sums adds and subtracts access once for each pair of values. Thousands of people and repositories have a few dozen
// different ones, so each is held once and known by its address.
type sums struct {
	byText       group.Cache[string, *rbac.Access]
	added, taken group.Cache[[2]*rbac.Access, *rbac.Access]
	nothing      *rbac.Access
}

func newSums() *sums {
	s := &sums{}
	s.nothing = s.of(rbac.Access{Base: rbac.None})
	return s
}

func (s *sums) of(access rbac.Access) *rbac.Access {
	text := fmt.Sprintf("%q %q", access.Levels(), access.Permissions)
	return s.byText.Get(text, func() *rbac.Access { return new(access) })
}

func (s *sums) plus(a, b *rbac.Access) *rbac.Access {
	return s.added.Get([2]*rbac.Access{a, b}, func() *rbac.Access { return s.of(a.Plus(*b)) })
}

func (s *sums) beyond(a, b *rbac.Access) *rbac.Access {
	return s.taken.Get([2]*rbac.Access{a, b}, func() *rbac.Access { return s.of(a.Beyond(*b)) })
}
