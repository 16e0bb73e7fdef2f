package compare

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Kept is a person whom a revocation leaves with all the access that it gave.
type Kept struct {
	Grant org.Grant
	User  org.Account
	// Through holds the sources that give all of that access or, failing those, the ones that give a part.
	Through []org.Source
}

func keptDespite(g org.Grant, before *org.Organization, was, will *org.AccessIndex) (all []Kept) {
	revoked := rbac.RoleAccessWithUnlisted(before.RoleOf(g))
	if revoked.Empty() {
		return nil
	}
	users, _ := before.UsersOf(g.Holder())
	for _, user := range users {
		if revoked.Beyond(org.ComparePerson(was, will, user).After).Empty() {
			all = append(all, Kept{Grant: g, User: user, Through: sourcesOf(revoked, will.OfUser(user.ID))})
		}
	}
	return all
}

func sourcesOf(access rbac.Access, user org.UserAccess) []org.Source {
	// Ownership comes first, and gives everything.
	if user.Owner {
		return user.Sources[:1]
	}
	var whole, partial []org.Source
	for _, source := range user.Sources {
		rest := access.Beyond(source.Access)
		if rest.Empty() {
			whole = append(whole, source)
		} else if !slices.Equal(rest.Levels(), access.Levels()) || len(rest.Permissions) < len(access.Permissions) {
			partial = append(partial, source)
		}
	}
	if len(whole) > 0 {
		return whole
	}
	return partial
}
