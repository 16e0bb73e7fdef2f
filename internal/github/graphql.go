package github

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/shurcooL/githubv4"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

type pageInfo struct {
	HasNextPage bool
	EndCursor   githubv4.String
}

// connection is what every page of a GraphQL list has.
type connection struct {
	TotalCount *int
	PageInfo   pageInfo
}

// valid refuses a page that is null, or that has a next page and no cursor for it.
func (c connection) valid() bool {
	return c.TotalCount != nil && (!c.PageInfo.HasNextPage || c.PageInfo.EndCursor != "")
}

// validator is a part of an answer that can say whether it has all that its reader relies on.
type validator interface{ valid() bool }

// nodePage is a page of a list that is read by its nodes.
type nodePage[T validator] struct {
	connection
	Nodes []T
}

func (p nodePage[T]) valid() bool { return p.connection.valid() && every(p.Nodes, T.valid) }

// every reports whether every item passes a test.
func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

type graphUser struct {
	DatabaseID int64 `graphql:"databaseId"`
	Login      string
}

func (u graphUser) valid() bool { return u.DatabaseID != 0 && u.Login != "" }

func (u graphUser) account() org.Account {
	return org.Account{Kind: org.User, ID: u.DatabaseID, Name: u.Login}
}

const maxGraphPages = 10000

// pageSizes holds the sizes that a query asks for, as $size and $innerSize. It is safe for concurrent use, so queries
// of one kind share what any of them learns.
type pageSizes struct {
	// outer and inner are the sizes to start with. inner is zero for a query without a list inside its list.
	outer, inner int
	halvings     atomic.Int32
}

// GitHub does not publish what a query may cost. It gave up on another client's 50 teams of 30 members,
// and served 25 of 25, so no query starts with more nodes than that.
const (
	flatPageSize   = 100
	nestedPageSize = 25
)

func flatPages() *pageSizes { return &pageSizes{outer: flatPageSize} }

func nestedPages() *pageSizes { return &pageSizes{outer: nestedPageSize, inner: nestedPageSize} }

// after returns the variables for the sizes after some halvings, and whether they can get any smaller.
func (s *pageSizes) after(halvings int32) (_ api.Variables, canShrink bool) {
	outer := max(s.outer>>halvings, 1)
	inner := max(s.inner>>halvings, 1)
	variables := api.Variables{"size": githubv4.Int(outer)}
	if s.inner > 0 {
		variables["innerSize"] = githubv4.Int(inner)
	}
	return variables, outer > 1 || inner > 1
}

// eachPage reads a connection from a cursor on, and halves the outer and inner pages whenever GitHub gives up.
func eachPage[T any](
	ctx context.Context, to routes, q api.Question[T], sizes *pageSizes, after *githubv4.String, use func(T) pageInfo,
) error {
	variables := q.Variables
	for range maxGraphPages {
		halvings := sizes.halvings.Load()
		q.Variables, q.CanShrink = sizes.after(halvings)
		q.Variables["login"] = githubv4.String(to.org)
		q.Variables["after"] = after
		maps.Copy(q.Variables, variables)
		page, err := api.Query(ctx, to.client, q)
		if api.GaveUp(err) && q.CanShrink {
			// Queries that fail together at one size halve it once.
			sizes.halvings.CompareAndSwap(halvings, halvings+1)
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
	return fmt.Errorf("could not %s: it has more than the limit of %d pages", q.Op, maxGraphPages)
}
