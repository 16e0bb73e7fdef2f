package review

import (
	"cmp"
	"context"
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/effective"
	"terraform-provider-ghroles/internal/github"
)

// Connector opens the live organization that a plan names.
type Connector func(context.Context, input.Org) (*github.Org, error)

// Options narrow a review.
type Options struct {
	// Connect is nil for a review of the plan alone.
	Connect Connector
	// Only, if set, is the one organization to review.
	Only string
}

const (
	offlineNote = "This review used the plan alone. It cannot know who is in a team, who holds a role outside this configuration, " +
		"what anybody holds already, or what roles defined elsewhere allow. So it names no people, and may report access that exists already."
	partialNote    = "The plan covers only part of its configuration, as with -target."
	membersNote    = "The plan also changes teams or membership through integrations/github. People are counted as the teams stand now."
	repositoryNote = "GitHub cannot list the holders of a repository role, so who is affected by a change to one is unknown."
	skippedNote    = "The plan also changes other organizations, which --organization left out."
)

// Run reviews a plan. It never writes to GitHub, and fails if anything it needs cannot be read.
func Run(ctx context.Context, plan input.Plan, options Options) (Report, error) {
	report := Report{FormatVersion: 1, Offline: options.Connect == nil, Organizations: []Organization{}}
	var notes []string
	noteIf := func(condition bool, note string) {
		if condition {
			notes = append(notes, note)
		}
	}
	orgs := changedOrganizations(plan)
	chosen, err := input.Choose(orgs, options.Only)
	if err != nil {
		return Report{}, err
	}
	noteIf(len(chosen) < len(orgs), skippedNote)
	for _, org := range chosen {
		s := newSimulation(org, plan)
		if options.Connect != nil && org.ID != 0 {
			if s.live, err = options.Connect(ctx, org); err != nil {
				return Report{}, err
			}
		}
		result, err := s.review(ctx)
		if err != nil {
			return Report{}, err
		}
		if len(result.Findings)+len(result.Roles)+len(result.Grants)+len(result.Drift) == 0 {
			continue
		}
		report.Organizations = append(report.Organizations, result)
		noteIf(s.live == nil, offlineNote)
		noteIf(s.live != nil && s.base == "", effective.HiddenBasePermission+" Gains and losses may be overstated.")
		noteIf(plan.ChangesMembers, membersNote)
		noteIf(slices.ContainsFunc(result.Roles, func(c RoleChange) bool { return c.Kind == access.Repository }), repositoryNote)
	}
	noteIf(plan.Partial, partialNote)
	report.Notes = access.SortedSet(notes)
	report.Summary = report.summary()
	return report, nil
}

func changedOrganizations(plan input.Plan) (orgs []input.Org) {
	for _, c := range plan.Changes {
		if c.Writes {
			orgs = append(orgs, c.After.Org)
		}
		if c.Deletes {
			orgs = append(orgs, c.Before.Org)
		}
	}
	return input.Distinct(orgs)
}

func (s *simulation) review(ctx context.Context) (Organization, error) {
	if s.live == nil {
		s.loadFromPlan()
	} else if err := s.loadLive(ctx); err != nil {
		return Organization{}, err
	}
	if err := s.applyPlan(ctx); err != nil {
		return Organization{}, err
	}
	if err := s.loadMembers(ctx); err != nil {
		return Organization{}, err
	}
	people := s.people()
	result := Organization{
		Org: s.org, Findings: s.findings(people), Roles: s.roleChanges(), Grants: s.grantChanges(),
		People: s.groups(people), Kept: s.kept(people), Drift: s.undone(),
	}
	slices.SortStableFunc(result.Findings, func(a, b Finding) int { return cmp.Compare(b.Risk, a.Risk) })
	return result, nil
}
