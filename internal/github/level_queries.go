package github

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/shurcooL/githubv4"
	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// nodesPerLevelQuery is how many repositories one query asks for, over all its teams.
const nodesPerLevelQuery = nestedPageSize * nestedPageSize

// levelPageSize returns how many repositories to ask of a team whose list is thought to have some length.
func levelPageSize(length int) int {
	if length <= nestedPageSize {
		return nestedPageSize
	}
	return flatPageSize
}

// teamLevels is the first page of a team's repositories.
type teamLevels struct {
	DatabaseID   int64 `graphql:"databaseId"`
	Repositories struct {
		TotalCount *int
		Edges      []struct {
			Permission string
			Node       graphRepository
		}
	} `graphql:"repositories(first: $size)"`
}

type levelsQuery struct {
	Nodes []struct {
		Team teamLevels `graphql:"... on Team" json:",embed"`
	} `graphql:"nodes(ids: $ids)"`
}

// grants returns false if the page is not the whole list, or has anything that only REST can explain.
func (t teamLevels) grants(team org.Account, organization string) (grants []org.RepositoryGrant, ok bool) {
	page := t.Repositories
	for _, edge := range page.Edges {
		g := repositoryGrant(team, strings.ToLower(edge.Permission), nil)
		g.RepositoryID = edge.Node.DatabaseID
		if g.IsCustom() || g.Unnamed || g.Base == rbac.None || g.RepositoryID == 0 {
			return nil, false
		}
		if !edge.Node.hasOtherOwner(organization) {
			grants = append(grants, g)
		}
	}
	return grants, len(page.Edges) == *page.TotalCount
}

// readLevels reads the lists of many teams at once. It marks as hidden those that GraphQL does not give whole, which
// leaves them to REST.
func (r *Reader) readLevels(ctx context.Context, o *org.Organization, lists []expectedList) error {
	var mu sync.Mutex
	found := map[int64]teamLevels{}
	group, groupCtx := errgroup.WithContext(ctx)
	for _, size := range []int{nestedPageSize, flatPageSize} {
		var ids []githubv4.ID
		for _, list := range lists {
			if levelPageSize(list.length) == size {
				ids = append(ids, o.NodeID(list.team.Key()))
			}
		}
		for batch := range slices.Chunk(ids, nodesPerLevelQuery/size) {
			group.Go(func() error {
				teams, err := r.queryLevels(groupCtx, batch, size)
				mu.Lock()
				defer mu.Unlock()
				for _, team := range teams {
					found[team.DatabaseID] = team
				}
				return err
			})
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, list := range lists {
		recordLevels(o, list, found[list.team.ID])
	}
	return nil
}

func recordLevels(o *org.Organization, list expectedList, levels teamLevels) {
	part := org.LevelsOf(list.team.ID)
	total := levels.Repositories.TotalCount
	if total == nil {
		o.Mark(part, org.Hidden)
		return
	}
	grants, isWhole := levels.grants(list.team, o.Name)
	if !isWhole {
		o.SetTeamListLength(list.team.ID, *total)
		if fitsLargerPage := levelPageSize(*total) > levelPageSize(list.length); !fitsLargerPage {
			o.Mark(part, org.Hidden)
		}
		return
	}
	for _, edge := range levels.Repositories.Edges {
		if !edge.Node.hasOtherOwner(o.Name) {
			edge.Node.addTo(o)
		}
	}
	o.SetLevelsOf(list.team.ID, grants)
	o.Mark(part, org.Known)
}

// queryLevels halves a batch on which GitHub gives up. It leaves out the teams that GitHub will not serve.
func (r *Reader) queryLevels(ctx context.Context, ids []githubv4.ID, size int) (teams []teamLevels, _ error) {
	answer, err := api.Query(ctx, r.client, api.Question[levelsQuery]{
		Op:        "read the repositories of the teams of " + r.Name(),
		Variables: api.Variables{"ids": ids, "size": githubv4.Int(size)},
		Valid:     func(q levelsQuery) bool { return len(q.Nodes) == len(ids) },
		CanShrink: true,
	})
	if api.GaveUp(err) && len(ids) > 1 {
		for half := range slices.Chunk(ids, (len(ids)+1)/2) {
			more, err := r.queryLevels(ctx, half, size)
			if err != nil {
				return nil, err
			}
			teams = append(teams, more...)
		}
		return teams, nil
	}
	if api.GaveUp(err) || (api.Denied(err) && !api.Temporary(err)) {
		return nil, nil
	}
	for _, node := range answer.Nodes {
		teams = append(teams, node.Team)
	}
	return teams, err
}
