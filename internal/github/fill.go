package github

import (
	"context"
	"net/http"
	"slices"

	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

// Fill reads into o whatever needs asks for, until it asks for nothing that is unread.
// Each round's parts are read together, and what one round shows may make it ask for more.
func (r *Reader) Fill(ctx context.Context, o *org.Organization, needs func() org.Needs) error {
	for {
		asked := needs()
		parts := o.Unread(slices.Concat(asked.Required, asked.Optional))
		if len(parts) == 0 {
			return nil
		}
		if err := r.prepareLookups(ctx, parts); err != nil {
			return err
		}
		recorders := make([]recorder, len(parts))
		var group errgroup.Group
		for i, part := range parts {
			group.Go(func() (err error) {
				recorders[i], err = partReader{Reader: r, o: o}.read(ctx, part)
				if isWithheld(part, err) && !slices.Contains(asked.Required, part) {
					recorders[i] = nil
					return nil
				}
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
		for i, part := range parts {
			if recorders[i] == nil {
				o.Mark(part, org.Hidden)
			} else {
				recorders[i]()
				o.Mark(part, org.Known)
			}
		}
	}
}

// isWithheld reports whether an error means that GitHub will not show a part.
// A team's route answers 422 if it does not serve enterprise teams, and a repository that is blocked answers 451.
func isWithheld(part org.Part, err error) bool {
	teamTopics := []org.Topic{org.TopicTeamMembers, org.TopicTeamMembership, org.TopicTeamRepositories}
	teamNotServed := slices.Contains(teamTopics, part.Topic) && api.HasStatus(err, http.StatusUnprocessableEntity)
	return api.Denied(err) || teamNotServed || api.HasStatus(err, http.StatusUnavailableForLegalReasons)
}

// recorder adds a part that was read to the organization. Parts are read concurrently and
// recorded one at a time afterwards. The recorder is nil for a part that GitHub withholds.
type recorder func()

func recordEach[T any](items []T, record func(T)) recorder {
	return func() {
		for _, item := range items {
			record(item)
		}
	}
}

// maxAccountLookups is how many accounts are asked for one by one. For more, the list of all is read.
const maxAccountLookups = 10

// prepareLookups reads the list of teams or members if the parts ask for many of them.
func (r *Reader) prepareLookups(ctx context.Context, parts []org.Part) error {
	counts := map[org.HolderKind]int{}
	for _, part := range parts {
		if part.Topic == org.TopicAccount {
			counts[part.Kind]++
		}
		if part.Topic == org.TopicMembership {
			counts[org.User]++
		}
	}
	for kind, count := range counts {
		if count > maxAccountLookups {
			if _, err := r.accounts.of(kind).since(ctx, r.since); err != nil {
				return err
			}
		}
	}
	return nil
}
