package github

import (
	"context"
	"errors"
	"slices"
	"sync"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// maxSingleLookups is how many users are asked for one by one. That needs no list of the members
// of the organization or of a team, which can be long. For more users, sharing those lists is cheaper.
const maxSingleLookups = 5

// singleLookups holds the logins of the users who are asked for one by one.
type singleLookups struct {
	mu     sync.Mutex
	logins []string
}

// admit adds a login while there is room, and reports whether it is among them now.
func (s *singleLookups) admit(login string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	login = rbac.Fold(login)
	if len(s.logins) < maxSingleLookups && !slices.Contains(s.logins, login) {
		s.logins = append(s.logins, login)
	}
	return slices.Contains(s.logins, login)
}

// EffectiveAccess says what a user can do on one repository or, with none named, on all.
func (r *Reader) EffectiveAccess(ctx context.Context, login, repository string) (org.EffectiveAccess, error) {
	o := org.New(r.Name())
	user, err := r.Place(ctx, o, login)
	if err != nil {
		return org.EffectiveAccess{}, err
	}
	err = r.Fill(ctx, o, func() org.Needs { return o.EffectiveAccess(user, repository).Needs })
	return o.EffectiveAccess(user, repository), err
}

// Place finds a user, and records them in o as a member if they are one.
func (r *Reader) Place(ctx context.Context, o *org.Organization, login string) (org.Account, error) {
	user, isMember, err := r.findMember(ctx, login)
	if err != nil {
		return org.Account{}, err
	}
	if isMember {
		o.AddToOrganization(user)
		return user, nil
	}
	user, exists, err := r.AnyUser(ctx, login)
	if err == nil && !exists {
		return org.Account{}, errors.New(r.WhyMissing(ctx, org.User, login))
	}
	return user, err
}

func (r *Reader) findMember(ctx context.Context, login string) (org.Account, bool, error) {
	if !r.singleLookups.admit(login) {
		return r.accountNamed(ctx, org.User, login)
	}
	found, err := valueOf(r.memberships.of(rbac.Fold(login)).since(ctx, r.since))
	return found.Account, found.member, err
}
