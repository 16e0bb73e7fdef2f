package github

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/shurcooL/githubv4"
	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

// REST lists a team's members together with its children's, and does not say who maintains it. So the tree comes from GraphQL.

type pageInfo struct {
	HasNextPage bool
	EndCursor   githubv4.String
}

// connection is what every page of a GraphQL list has.
type connection struct {
	TotalCount *int
	PageInfo   pageInfo
}

// whole refuses a page that is null, or that points on without a cursor.
func (c connection) whole() bool {
	return c.TotalCount != nil && (!c.PageInfo.HasNextPage || c.PageInfo.EndCursor != "")
}

type graphUser struct {
	DatabaseID int64 `graphql:"databaseId"`
	Login      string
}

func (u graphUser) whole() bool { return u.DatabaseID != 0 && u.Login != "" }

func (u graphUser) account() org.Account {
	return org.Account{Kind: org.User, ID: u.DatabaseID, Name: u.Login}
}

type seatEdge struct {
	Role githubv4.TeamMemberRole
	Node graphUser
}

type seatPage struct {
	connection
	Edges []seatEdge
}

func (p seatPage) whole() bool {
	return p.connection.whole() && !slices.ContainsFunc(p.Edges, func(e seatEdge) bool { return !e.Node.whole() || e.Role == "" })
}

type graphTeam struct {
	DatabaseID int64 `graphql:"databaseId"`
	Slug       string
	ParentTeam struct {
		DatabaseID int64 `graphql:"databaseId"`
	}
	Members seatPage `graphql:"members(membership: IMMEDIATE, first: 100)"`
}

type teamsQuery struct {
	Organization struct {
		Teams struct {
			connection
			Nodes []graphTeam
		} `graphql:"teams(first: $size, after: $after)"`
	} `graphql:"organization(login: $login)"`
}

func (q teamsQuery) whole() bool {
	teams := q.Organization.Teams
	return teams.whole() && !slices.ContainsFunc(teams.Nodes, func(t graphTeam) bool { return t.DatabaseID == 0 || t.Slug == "" || !t.Members.whole() })
}

type seatsQuery struct {
	Organization struct {
		Team struct {
			DatabaseID int64    `graphql:"databaseId"`
			Members    seatPage `graphql:"members(membership: IMMEDIATE, first: $size, after: $after)"`
		} `graphql:"team(slug: $slug)"`
	} `graphql:"organization(login: $login)"`
}

const (
	graphPageSize    = 100
	minGraphPageSize = 10
	maxGraphPages    = 10000
)

// eachPage reads a connection from a cursor on, and asks for smaller pages when GitHub gives up on one.
func eachPage[T any](ctx context.Context, v *View, op string, variables api.Variables, after *githubv4.String, whole func(T) bool, use func(T) pageInfo) error {
	size := graphPageSize
	for range maxGraphPages {
		asked := api.Variables{"login": githubv4.String(v.name), "size": githubv4.Int(size), "after": after}
		maps.Copy(asked, variables)
		page, err := api.Query(ctx, v.client, api.Question[T]{Op: op, Variables: asked, Whole: whole, CanShrink: size > minGraphPageSize})
		if api.TooSlow(err) && size > minGraphPageSize {
			size = max(size/3, minGraphPageSize)
			continue
		}
		if err != nil {
			return err
		}
		info := use(page)
		if !info.HasNextPage {
			return nil
		}
		after = &info.EndCursor
	}
	return fmt.Errorf("could not %s: it has more than the limit of %d pages", op, maxGraphPages)
}

// loadTree reads the further members of large teams while it goes on with the next page of teams.
func (v *View) loadTree(ctx context.Context) ([]*graphTeam, int, error) {
	var teams []*graphTeam
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		return eachPage(ctx, v, "read the teams of "+v.name, nil, nil, teamsQuery.whole, func(q teamsQuery) pageInfo {
			for _, team := range q.Organization.Teams.Nodes {
				teams = append(teams, &team)
				if team.Members.PageInfo.HasNextPage {
					group.Go(func() error { return v.loadFurtherSeats(ctx, &team) })
				}
			}
			return q.Organization.Teams.PageInfo
		})
	})
	err := group.Wait()
	return teams, 1, err
}

func (v *View) loadFurtherSeats(ctx context.Context, team *graphTeam) error {
	// The id guards against another team having taken the slug meanwhile.
	whole := func(q seatsQuery) bool {
		return q.Organization.Team.DatabaseID == team.DatabaseID && q.Organization.Team.Members.whole()
	}
	variables := api.Variables{"slug": githubv4.String(team.Slug)}
	return eachPage(ctx, v, fmt.Sprintf("read the members of team %q", team.Slug), variables, &team.Members.PageInfo.EndCursor, whole, func(q seatsQuery) pageInfo {
		team.Members.Edges = append(team.Members.Edges, q.Organization.Team.Members.Edges...)
		return q.Organization.Team.Members.PageInfo
	})
}

func (v *View) readTree(ctx context.Context, o *org.Organization) (finding, error) {
	teams, err := valueOf(v.tree.get(ctx))
	return each(teams, func(t *graphTeam) {
		o.PutTeam(org.Account{Kind: org.Team, ID: t.DatabaseID, Name: t.Slug}, t.ParentTeam.DatabaseID)
		o.ClearSeats(t.DatabaseID)
		for _, edge := range t.Members.Edges {
			seat := org.Member
			// A role that GitHub adds later may well be able to do more.
			if edge.Role != githubv4.TeamMemberRoleMember {
				seat = org.Maintainer
			}
			o.SetSeat(t.DatabaseID, edge.Node.account(), seat)
		}
	}), err
}
