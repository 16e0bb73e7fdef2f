package github

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// accounts is a list of teams or users, indexed both ways.
type accounts struct {
	byID map[int64]org.Account
	// byName is keyed by rbac.Fold of the name.
	byName map[string]org.Account
}

func (as accounts) sorted() []org.Account {
	return slices.SortedFunc(maps.Values(as.byID), org.Account.Compare)
}

// Accounts returns the organization's teams or members, sorted by name.
func (r *Reader) Accounts(ctx context.Context, kind org.HolderKind) ([]org.Account, error) {
	all, err := valueOf(r.accounts.of(kind).since(ctx, r.since))
	return all.sorted(), err
}

// Owners returns the organization's owners, sorted by name.
func (r *Reader) Owners(ctx context.Context) ([]org.Account, error) {
	all, err := valueOf(r.owners.since(ctx, r.since))
	return all.sorted(), err
}

// TeamMembers returns a team's members, those of its child teams too, sorted by name.
func (r *Reader) TeamMembers(ctx context.Context, slug string) ([]org.Account, error) {
	all, err := valueOf(r.teamMembers.of(slug).since(ctx, r.since))
	return all.sorted(), err
}

// maxPagesToReadAgain is the size up to which reading a list again, once
// for all who wait for it, is cheaper than asking for each name.
const maxPagesToReadAgain = 3

// accountNamed finds a team or member in any letter case, in the list of all if that is cheap.
func (r *Reader) accountNamed(ctx context.Context, kind org.HolderKind, name string) (org.Account, bool, error) {
	list := r.accounts.of(kind)
	pages := list.pages.Load()
	acceptsAnyReading := r.since == 0
	knownToBeShort := 0 < pages && pages <= maxPagesToReadAgain
	if acceptsAnyReading || knownToBeShort || r.prefersLists {
		all, err := valueOf(list.since(ctx, r.since))
		if account, found := all.byName[rbac.Fold(name)]; found || err != nil {
			return account, found, err
		}
	}
	// The list may be older than the account, and the list of teams may lack an enterprise team.
	return r.LookUp(ctx, kind, name)
}

// LookUp asks for one team or member, and so is never out of date.
func (r *Reader) LookUp(ctx context.Context, kind org.HolderKind, name string) (org.Account, bool, error) {
	if kind == org.Team {
		return r.lookUpTeam(ctx, name)
	}
	current, _, err := r.loadMembership(ctx, name)
	return current.Account, current.member, err
}

// lookUpTeam reads the list of teams again if the route for one team answers 422, as it may for an enterprise team.
func (r *Reader) lookUpTeam(ctx context.Context, slug string) (org.Account, bool, error) {
	team, found, refusal := r.findTeam(ctx, slug)
	if !api.HasStatus(refusal, http.StatusUnprocessableEntity) {
		return team, found, refusal
	}
	all, err := valueOf(r.accounts.of(org.Team).fresh(ctx))
	if team, found = all.byName[rbac.Fold(slug)]; found || err != nil {
		return team, found, err
	}
	// The list may lack an enterprise team, so it does not prove that there is none.
	return org.Account{}, false, refusal
}

// Invitee finds a user who has an invitation to the organization and has not accepted it yet.
func (r *Reader) Invitee(ctx context.Context, login string) (org.Account, bool, error) {
	current, _, err := r.loadMembership(ctx, login)
	return current.invitee, current.invited, err
}

// AnyUser finds a user of the GitHub installation, member or not.
func (r *Reader) AnyUser(ctx context.Context, login string) (org.Account, bool, error) {
	return r.findUser(ctx, login)
}

// AccountByID finds a team or member under its current name.
func (r *Reader) AccountByID(ctx context.Context, kind org.HolderKind, id int64) (org.Account, bool, error) {
	all, err := valueOf(r.accounts.of(kind).since(ctx, r.since))
	account, found := all.byID[id]
	return account, found, err
}

// WhyMissing says, in sentences, why a name is not one of the organization's teams or members.
func (r *Reader) WhyMissing(ctx context.Context, kind org.HolderKind, name string) string {
	if meant, isID := r.AccountNumbered(ctx, kind, name); isID {
		wanted := "login"
		if kind == org.Team {
			wanted = "slug"
		}
		return fmt.Sprintf("%s is the id of %s, and a name is wanted here. Write that %s.", name, meant, wanted)
	}
	hint := ""
	if all, err := valueOf(r.accounts.of(kind).since(ctx, r.since)); err == nil {
		hint = rbac.DidYouMean(rbac.SuggestName(name, slices.Collect(maps.Keys(all.byName))))
	}
	if kind == org.Team {
		return fmt.Sprintf("Organization %s has no team %q.%s", r.Name(), name, hint)
	}
	if _, exists, err := r.AnyUser(ctx, name); err == nil && !exists {
		return fmt.Sprintf("There is no user %q on %s.%s", name, r.Host(), hint)
	}
	return fmt.Sprintf("User %q is not a member of %s, or has not accepted the invitation.%s", name, r.Name(), hint)
}

// AccountNumbered finds the team or member whose id was written for a name.
func (r *Reader) AccountNumbered(ctx context.Context, kind org.HolderKind, name string) (org.Account, bool) {
	id, isID := org.AsID(name)
	if !isID {
		return org.Account{}, false
	}
	account, found, _ := r.AccountByID(ctx, kind, id)
	return account, found
}
