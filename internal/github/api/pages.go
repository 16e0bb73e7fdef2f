package api

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	gogithub "github.com/google/go-github/v66/github"
	"golang.org/x/sync/errgroup"
)

const (
	pageSize = 100
	maxPages = 1000
)

// List is a paged list.
type List[T any] struct {
	// Op and Names are as in Call.
	Op    string
	Names []string
	Page  PageSender[T]
	// Valid reports whether an element has all that the caller relies on.
	Valid func(T) bool
}

// Pager is go-github's client, together with the page to ask for.
type Pager struct {
	*gogithub.Client
	gogithub.ListOptions
}

// PageSender requests one page of a list.
type PageSender[T any] func(ctx context.Context, gh Pager) ([]T, *gogithub.Response, error)

// GetPage reads a page of a path for which go-github has no faithful call.
func GetPage[T any](path string) PageSender[T] {
	return func(ctx context.Context, gh Pager) ([]T, *gogithub.Response, error) {
		query := url.Values{"per_page": {strconv.Itoa(gh.PerPage)}}
		if gh.Page != 0 {
			query.Set("page", strconv.Itoa(gh.Page))
		}
		return Get[[]T](path+"?"+query.Encode())(ctx, gh.Client)
	}
}

// AllValid reports whether an answer is a list, and each of its elements valid.
func AllValid[T any](items []T, valid func(T) bool) bool {
	return items != nil && !slices.ContainsFunc(items, func(item T) bool { return !valid(item) })
}

type page[T any] struct {
	items []T
	// last is the highest page that this one points to.
	last int
}

// All reads every page of a list, the later ones together, and says how many there were.
// It takes only page numbers from Link, so a Link can never lead to another host.
func All[T any](ctx context.Context, c *Client, l List[T]) (all []T, pages int, err error) {
	for last := 1; pages < last; {
		if last > maxPages {
			return nil, 0, c.listError(l.Op, fmt.Sprintf("it has more than the limit of %d pages", maxPages))
		}
		batch := make([]page[T], last-pages)
		group, groupCtx := errgroup.WithContext(ctx)
		group.SetLimit(maxReadsInFlight)
		for i := range batch {
			group.Go(func() (err error) {
				batch[i], err = l.read(groupCtx, c, pages+1+i)
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return nil, 0, err
		}
		pages = last
		for _, p := range batch {
			all = append(all, p.items...)
			last = max(last, p.last)
		}
	}
	return all, pages, nil
}

func (l List[T]) read(ctx context.Context, c *Client, number int) (page[T], error) {
	options := gogithub.ListOptions{PerPage: pageSize}
	if number > 1 {
		options.Page = number
		l.Op += fmt.Sprintf(" (page %d)", number)
	}
	var resp *gogithub.Response
	items, err := Do(ctx, c, Call[[]T]{
		Op: l.Op, Names: l.Names, Valid: func(items []T) bool { return AllValid(items, l.Valid) },
		Send: func(ctx context.Context, gh *gogithub.Client) (items []T, _ *gogithub.Response, err error) {
			items, resp, err = l.Page(ctx, Pager{Client: gh, ListOptions: options})
			return items, resp, err
		},
	})
	if err != nil {
		return page[T]{}, err
	}
	hasNext := strings.Contains(resp.Header.Get("Link"), `rel="next"`)
	if hasNext && resp.NextPage <= number {
		return page[T]{}, c.listError(l.Op, "its link to the next page has no later page number")
	}
	return page[T]{items: items, last: max(resp.NextPage, resp.LastPage)}, nil
}

func (c *Client) listError(op, cause string) error {
	return &Error{op: op, cause: cause, credential: c.credential.source()}
}
