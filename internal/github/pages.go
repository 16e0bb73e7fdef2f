package github

import (
	"context"
	"fmt"
	"maps"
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

// checkable is an answer, or an element of one, that can tell whether it arrived whole.
type checkable interface{ whole() bool }

func allWhole[T checkable](items []T) bool {
	return items != nil && !slices.ContainsFunc(items, func(item T) bool { return !item.whole() })
}

type page[T checkable] struct {
	items []T
	// last is the highest page that this one points to.
	last int
}

// listAll reads every page of a list, the later ones together, and says how many there were.
// It takes only page numbers from Link, so a Link can never lead to another host.
func listAll[T checkable](ctx context.Context, a *api, c call) ([]T, int, error) {
	var all []T
	read := 0
	for last := 1; read < last; {
		if last > maxPages {
			return nil, 0, a.listError(c, fmt.Sprintf("it has more than the limit of %d pages", maxPages))
		}
		batch := make([]page[T], last-read)
		group, groupCtx := errgroup.WithContext(ctx)
		group.SetLimit(maxReadsInFlight)
		for i := range batch {
			group.Go(func() (err error) {
				batch[i], err = readPage[T](groupCtx, a, c, read+1+i)
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return nil, 0, err
		}
		read = last
		for _, p := range batch {
			all, last = append(all, p.items...), max(last, p.last)
		}
	}
	return all, read, nil
}

func readPage[T checkable](ctx context.Context, a *api, c call, number int) (page[T], error) {
	var p page[T]
	query := url.Values{"per_page": {strconv.Itoa(pageSize)}}
	maps.Copy(query, c.query)
	if number > 1 {
		query.Set("page", strconv.Itoa(number))
		c.op += fmt.Sprintf(" (page %d)", number)
	}
	c.query, c.into, c.whole = query, &p.items, func() bool { return allWhole(p.items) }
	resp, err := a.do(ctx, c)
	if err != nil {
		return p, err
	}
	if hasNext(resp) && resp.NextPage <= number {
		return p, a.listError(c, "its link to the next page has no later page number")
	}
	p.last = max(resp.NextPage, resp.LastPage)
	return p, nil
}

func hasNext(resp *gogithub.Response) bool {
	return strings.Contains(resp.Header.Get("Link"), `rel="next"`)
}

func (a *api) listError(c call, cause string) error {
	return &Error{op: c.op, cause: cause, credential: a.credential.source()}
}
