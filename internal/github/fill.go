package github

import (
	"context"
	"net/http"
	"slices"

	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Fill reads into o whatever needs asks for, until it asks for nothing that is unread.
// What one answer shows may make it ask for more.
func (r *Reader) Fill(ctx context.Context, o *org.Organization, needs func() org.Needs) error {
	for {
		asked := needs()
		if !o.Lacks(asked) {
			return nil
		}
		if err := r.fill(ctx, o, asked); err != nil {
			return err
		}
	}
}

// fill reads some needs by the cheapest routes, in as many rounds as those take.
func (r *Reader) fill(ctx context.Context, o *org.Organization, asked org.Needs) (err error) {
	for err == nil {
		step := o.NextStep(asked.TeamGrants)
		if parts := o.Unread(slices.Concat(asked.Required, asked.Optional, step.Parts)); len(parts) > 0 {
			err = r.readRound(ctx, o, r.thresholds.cheapest(o, parts), asked.Required)
		} else if !step.IsEmpty() {
			err = r.takeStep(ctx, o, step)
		} else {
			break
		}
	}
	return err
}

// readRound reads parts together. Those that are not required become hidden if GitHub withholds them.
func (r *Reader) readRound(ctx context.Context, o *org.Organization, parts, required []org.Part) error {
	recorders := make([]recorder, len(parts))
	var group errgroup.Group
	for i, part := range parts {
		group.Go(func() (err error) {
			recorders[i], err = partReader{Reader: r, o: o}.read(ctx, part)
			if !isWithheld(part, err) || slices.Contains(required, part) {
				return err
			}
			recorders[i] = nil
			// A billing plan without custom roles refuses their list, which is then known to be empty.
			if part == org.RolesOf(rbac.Repository) && r.PlanRestriction(ctx) != "" {
				recorders[i] = func() {}
			}
			return nil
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
	return nil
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
