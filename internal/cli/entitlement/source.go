package entitlement

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/report"
)

func (s Source) access() access.Access {
	if s.Kind == access.FromOwnership {
		return access.Builtin().Owner()
	}
	return access.Builtin().Level(s.BaseRole, s.Permissions...)
}

func (s Source) scope() access.Scope {
	if s.Kind == access.FromRepositoryRole {
		return access.Repository
	}
	return access.Organization
}

var titles = map[access.SourceKind]words{
	access.FromOwnership: "ownership", access.FromBasePermission: "the base permission", access.FromRole: "role ", access.FromRepositoryRole: "repository role ",
}

// title names what a source is.
func (s Source) title() line {
	l := line{titles[s.Kind]}
	if s.Role != "" {
		l = append(l, name(s.Role))
	}
	return l
}

// way says where a source applies, how it comes, and what manages it.
func (s Source) way(path ...string) (l line) {
	if s.Repository != "" {
		l = append(l, words(" on "), name(s.Repository))
	}
	for i, slug := range path {
		l = append(l, []words{" through team ", " > "}[min(i, 1)], name(slug))
	}
	if s.Role != "" && len(path) == 0 {
		l = append(l, words(" directly"))
	}
	if s.ManagedBy == Unmanaged {
		l = append(l, words(" (unmanaged)"))
	} else if s.ManagedBy != "" {
		l = append(l, words(" (managed by "), name(s.ManagedBy), words(")"))
	}
	return l
}

// content says what a source gives.
func (s Source) content() line {
	switch {
	case s.Kind == access.FromOwnership:
		return line{words("everything")}
	case s.BaseRole == access.None && len(s.Permissions) == 0:
		return line{words("no base role, and no permission that GitHub names")}
	case s.BaseRole == access.None:
		return line{report.Names(s.Permissions)}
	case len(s.Permissions) == 0:
		return line{name(s.BaseRole)}
	}
	return line{name(s.BaseRole), words(" with "), report.Names(s.Permissions)}
}

// why gives the reasons for a high rating, which the catalog words.
func (s Source) why() string {
	if s.Kind == access.FromOwnership {
		return "full control of the organization and of every repository"
	}
	gives := s.access()
	if role, predefined := access.PredefinedRole(s.Role); predefined {
		gives = gives.Plus(access.Reach(role))
	}
	var reasons []string
	for _, item := range access.Itemize(s.scope(), gives) {
		if item.Risk == access.High && !item.Implied && !slices.Contains(reasons, item.Reason) {
			reasons = append(reasons, item.Reason)
		}
	}
	return cmp.Or(strings.Join(reasons, "; "), "it may allow more than it lists")
}

func (s Source) line() line {
	return slices.Concat(s.title(), s.way(s.Via...), line{words(": ")}, s.content())
}
