package github

import (
	"context"
	"fmt"

	"github.com/shurcooL/githubv4"
	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

// Teams are read through GraphQL. REST lists a team's members together with those of its child teams, and does not say
// who maintains it.

type memberEdge struct {
	Role githubv4.TeamMemberRole
	Node graphUser
}

// teamRole counts a role that GitHub may add later as a maintainer, so that access is never understated.
func (e memberEdge) teamRole() org.TeamRole {
	if e.Role == githubv4.TeamMemberRoleMember {
		return org.Member
	}
	return org.Maintainer
}

type memberPage struct {
	connection
	Edges []memberEdge
}

func (p memberPage) valid() bool {
	return p.connection.valid() && every(p.Edges, func(e memberEdge) bool { return e.Node.valid() && e.Role != "" })
}

// teamNode is a team and its parent.
type teamNode struct {
	DatabaseID int64 `graphql:"databaseId"`
	ID         string
	Slug       string
	ParentTeam struct {
		DatabaseID int64 `graphql:"databaseId"`
	}
}

func (t teamNode) valid() bool { return t.DatabaseID != 0 && t.Slug != "" }

func (t teamNode) addTo(o *org.Organization) {
	o.PutTeam(org.Account{Kind: org.Team, ID: t.DatabaseID, Name: t.Slug}, t.ParentTeam.DatabaseID)
	o.SetNodeID(org.TeamKey(t.DatabaseID), t.ID)
}

type graphTeam struct {
	teamNode
	Members memberPage `graphql:"members(membership: IMMEDIATE, first: $innerSize)"`
}

func (t graphTeam) valid() bool { return t.teamNode.valid() && t.Members.valid() }

type teamsQuery struct {
	Organization struct {
		Teams nodePage[graphTeam] `graphql:"teams(first: $size, after: $after)"`
	} `graphql:"organization(login: $login)"`
}

func (q teamsQuery) valid() bool { return q.Organization.Teams.valid() }

type membersQuery struct {
	Organization struct {
		Team struct {
			DatabaseID int64      `graphql:"databaseId"`
			Members    memberPage `graphql:"members(membership: IMMEDIATE, first: $size, after: $after)"`
		} `graphql:"team(slug: $slug)"`
	} `graphql:"organization(login: $login)"`
}

// loadTree reads every team with its direct members. It reads the remaining
// members of large teams while it goes on with the next page of teams.
func (to routes) loadTree(ctx context.Context) ([]*graphTeam, int, error) {
	var teams []*graphTeam
	group, ctx := errgroup.WithContext(ctx)
	question := api.Question[teamsQuery]{Op: "read the teams of " + to.org, Valid: teamsQuery.valid}
	memberPages := flatPages()
	group.Go(func() error {
		return eachPage(ctx, to, question, nestedPages(), nil, func(q teamsQuery) pageInfo {
			for _, team := range q.Organization.Teams.Nodes {
				teams = append(teams, &team)
				if team.Members.PageInfo.HasNextPage {
					group.Go(func() error { return to.readRemainingMembers(ctx, &team, memberPages) })
				}
			}
			return q.Organization.Teams.PageInfo
		})
	})
	err := group.Wait()
	return teams, 1, err
}

func (to routes) readRemainingMembers(ctx context.Context, team *graphTeam, sizes *pageSizes) error {
	// The id guards against another team having taken the slug meanwhile.
	valid := func(q membersQuery) bool {
		return q.Organization.Team.DatabaseID == team.DatabaseID && q.Organization.Team.Members.valid()
	}
	question := api.Question[membersQuery]{
		Op:        fmt.Sprintf("read the members of team %q", team.Slug),
		Variables: api.Variables{"slug": githubv4.String(team.Slug)},
		Valid:     valid,
	}
	after := &team.Members.PageInfo.EndCursor
	return eachPage(ctx, to, question, sizes, after, func(q membersQuery) pageInfo {
		team.Members.Edges = append(team.Members.Edges, q.Organization.Team.Members.Edges...)
		return q.Organization.Team.Members.PageInfo
	})
}

// userTeam is a team that a user belongs to.
type userTeam struct {
	teamNode
	Ancestors nodePage[teamNode] `graphql:"ancestors(first: $innerSize)"`
	// The filter matches parts of logins and names, so it can give others too.
	Members memberPage `graphql:"members(membership: IMMEDIATE, query: $user, first: $innerSize)"`
}

type userTeamsQuery struct {
	Organization struct {
		Teams nodePage[userTeam] `graphql:"teams(userLogins: [$user], first: $size, after: $after)"`
	} `graphql:"organization(login: $login)"`
}

func (t userTeam) valid() bool { return t.teamNode.valid() && t.Members.valid() && t.Ancestors.valid() }

// isComplete reports whether the team's matching members and its ancestors each fit on one page.
func (t userTeam) isComplete() bool {
	return !t.Members.PageInfo.HasNextPage && !t.Ancestors.PageInfo.HasNextPage
}

func (q userTeamsQuery) valid() bool { return q.Organization.Teams.valid() }

func (to routes) listUserTeams(ctx context.Context, login string) ([]userTeam, error) {
	question := api.Question[userTeamsQuery]{
		Op:        fmt.Sprintf("read the teams of user %q", login),
		Variables: api.Variables{"user": githubv4.String(login)},
		Valid:     userTeamsQuery.valid,
	}
	var teams []userTeam
	// Each team has two inner lists, so half as many teams make as many nodes.
	sizes := &pageSizes{outer: nestedPageSize / 2, inner: nestedPageSize}
	err := eachPage(ctx, to, question, sizes, nil, func(q userTeamsQuery) pageInfo {
		teams = append(teams, q.Organization.Teams.Nodes...)
		return q.Organization.Teams.PageInfo
	})
	return teams, err
}

// teamLineage is a team and those above it. It is the zero value for a slug that no team has.
type teamLineage struct {
	teamNode
	Ancestors nodePage[teamNode] `graphql:"ancestors(first: $size, after: $after)"`
}

type lineageQuery struct {
	Organization struct {
		Team teamLineage `graphql:"team(slug: $slug)"`
	} `graphql:"organization(login: $login)"`
}

func (q lineageQuery) valid() bool {
	return q.Organization.Team.DatabaseID == 0 || q.Organization.Team.Ancestors.valid()
}

// readLineage reads a team with the first page of the teams above it.
func (to routes) readLineage(ctx context.Context, slug string) (team teamLineage, _ error) {
	question := api.Question[lineageQuery]{
		Op:        fmt.Sprintf("read the teams above team %q", slug),
		Variables: api.Variables{"slug": githubv4.String(slug)},
		Valid:     lineageQuery.valid,
	}
	err := eachPage(ctx, to, question, flatPages(), nil, func(q lineageQuery) pageInfo {
		team = q.Organization.Team
		return pageInfo{}
	})
	return team, err
}
