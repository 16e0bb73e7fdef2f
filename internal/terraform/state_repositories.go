package terraform

import (
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func (e entry) grantsOnRepository() bool {
	return !e.isData() && kindOf(e.resourceType) == RepositoryGrantList
}

// recordedHolder names a team or a user, at the top of such a resource or in one of its blocks.
type recordedHolder struct {
	TeamID   scalar `json:"team_id"`
	Username string `json:"username"`
}

// repositoryResource reads which holders' grants on which repository a resource in a state manages.
func (e entry) repositoryResource() (Resource, error) {
	var values struct {
		recordedHolder
		ID         scalar           `json:"id"`
		Repository string           `json:"repository"`
		Teams      []recordedHolder `json:"team"`
		Users      []recordedHolder `json:"user"`
	}
	if unmarshalIfGiven(e.values, &values) != nil {
		return Resource{}, errValues
	}
	r := Resource{Address: e.address, Type: e.resourceType, Kind: kindOf(e.resourceType), Repository: values.Repository}
	if e.resourceType == "github_team_repository" {
		team, _, _ := strings.Cut(values.ID.text, ":")
		r.RecordedTeam, _ = strconv.ParseInt(team, 10, 64)
	}
	for _, holder := range slices.Concat([]recordedHolder{values.recordedHolder}, values.Teams, values.Users) {
		if team := holder.TeamID.byIDOrName(); !team.IsZero() {
			r.RepositoryHolders = append(r.RepositoryHolders, Holder{Kind: org.Team, Ref: team})
		}
		if holder.Username != "" {
			r.RepositoryHolders = append(r.RepositoryHolders, Holder{Kind: org.User, Ref: Ref{Name: holder.Username}})
		}
	}
	return r, nil
}

// RepositoryIn returns the name of the resource's repository, unless that is written with another owner before it.
func (r Resource) RepositoryIn(organization string) (name string, found bool) {
	owner, name, hasOwner := strings.Cut(r.Repository, "/")
	if !hasOwner {
		return r.Repository, r.Repository != ""
	}
	return name, rbac.SameName(owner, organization)
}

// Find returns the team or user that a reference means in an organization: by its id if it has one, else by its name.
func (r Ref) Find(o *org.Organization, kind org.HolderKind) (org.Account, bool) {
	if r.ID != 0 {
		return o.Account(org.AccountKey{Kind: kind, ID: r.ID})
	}
	return o.AccountNamed(kind, r.Name)
}
