package github

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"

	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// wireHolder is read by hand: go-github's Team and User lack assignment and inherited_from.
type wireHolder struct {
	ID            int64  `json:"id"`
	Login         string `json:"login"`
	Slug          string `json:"slug"`
	Assignment    string `json:"assignment"`
	InheritedFrom []struct {
		Slug string `json:"slug"`
	} `json:"inherited_from"`
}

func (w wireHolder) valid() bool { return w.ID != 0 && (w.Login != "" || w.Slug != "") }

func (w wireHolder) holder(kind org.HolderKind) org.Holder {
	h := org.Holder{
		Account: org.Account{Kind: kind, ID: w.ID, Name: cmp.Or(w.Login, w.Slug)},
		// A holder without the assignment field counts as direct, so that no grant is forgotten.
		Direct:    w.Assignment != "indirect",
		Inherited: w.Assignment == "indirect" || w.Assignment == "mixed",
	}
	for _, team := range w.InheritedFrom {
		h.InheritedFrom = append(h.InheritedFrom, team.Slug)
	}
	slices.Sort(h.InheritedFrom)
	return h
}

func (r *Reader) listHolders(ctx context.Context, list holderList) (holders, int, error) {
	path := fmt.Sprintf("orgs/%s/organization-roles/%d/%s", r.org, list.role, list.kind.Plural())
	listed, pages, err := api.All(ctx, r.client, api.List[wireHolder]{
		Op:    fmt.Sprintf("list the %s that hold role %d", list.kind.Plural(), list.role),
		Valid: wireHolder.valid,
		Page:  api.GetPage[wireHolder](path),
	})
	all := newHolders()
	// A weak token gets a 404 too, so only the list of roles proves that nobody holds this one.
	if api.HasStatus(err, http.StatusNotFound) && r.roleIsGone(ctx, list.role) {
		return all, 1, nil
	}
	for _, w := range listed {
		holder := w.holder(list.kind)
		all.byID[holder.ID] = holder
		all.idByName[rbac.Fold(holder.Name)] = holder.ID
	}
	return all, pages, err
}

// roleIsGone reports whether a new reading of the list of roles lacks the role.
func (r *Reader) roleIsGone(ctx context.Context, id int64) bool {
	listed, err := valueOf(r.roles.of(rbac.Organization).fresh(ctx))
	_, found := org.Roles(listed).ByID(id)
	return err == nil && !found
}

// putGrant and deleteGrant read the holder's name when they send, since each attempt may find another.
func (to routes) putGrant(role int64, holder *org.Account) api.Sender[api.NoContent] {
	return api.WithoutAnswer(func(ctx context.Context, gh *gogithub.Client) (*gogithub.Response, error) {
		if holder.Kind == org.Team {
			return gh.Organizations.AssignOrgRoleToTeam(ctx, to.org, holder.Name, role)
		}
		return gh.Organizations.AssignOrgRoleToUser(ctx, to.org, holder.Name, role)
	})
}

func (to routes) deleteGrant(role int64, holder *org.Account) api.Sender[api.NoContent] {
	return api.WithoutAnswer(func(ctx context.Context, gh *gogithub.Client) (*gogithub.Response, error) {
		if holder.Kind == org.Team {
			return gh.Organizations.RemoveOrgRoleFromTeam(ctx, to.org, holder.Name, role)
		}
		return gh.Organizations.RemoveOrgRoleFromUser(ctx, to.org, holder.Name, role)
	})
}
