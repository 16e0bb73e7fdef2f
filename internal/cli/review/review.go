package review

import (
	"context"
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// Reader fills an organization with the parts that a review needs.
type Reader interface {
	Fill(ctx context.Context, o *org.Organization, needs func() org.Needs) error
}

// Connector opens the live organization that a plan names.
type Connector func(context.Context, input.Org) (Reader, error)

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
	changed := changedOrganizations(plan)
	chosen, err := input.Choose(changed, options.Only)
	if err != nil {
		return Report{}, err
	}
	for _, target := range chosen {
		own := plan.In(target)
		before, err := read(ctx, target, own, options.Connect)
		if err != nil {
			return Report{}, err
		}
		if result := decide(target, before, own); !result.isEmpty() {
			report.Organizations = append(report.Organizations, result)
			report.Notes = append(report.Notes, notesOn(result, before, own)...)
		}
	}
	if len(chosen) < len(changed) {
		report.Notes = append(report.Notes, skippedNote)
	}
	if plan.Partial {
		report.Notes = append(report.Notes, partialNote)
	}
	report.Notes, report.Summary = access.SortedSet(report.Notes), report.summary()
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

// read returns the organization as it is before the apply.
func read(ctx context.Context, target input.Org, plan input.Plan, connect Connector) (*org.Organization, error) {
	if connect == nil || target.ID == 0 {
		return fromPlan(target.Name, plan), nil
	}
	live, err := connect(ctx, target)
	if err != nil {
		return nil, err
	}
	before := org.New(target.Name)
	return before, live.Fill(ctx, before, func() org.Needs { return org.Needs{Required: needs(before, plan)} })
}

// decide says what a plan does to one organization.
func decide(target input.Org, before *org.Organization, plan input.Plan) Organization {
	a := assess(predict(before, plan), plan.Secrets)
	return Organization{
		Org: target, Findings: a.findings(), Roles: a.roleChanges(), Grants: a.grantChanges(),
		People: a.groups(), Kept: a.kept(), Drift: a.undone(plan),
	}
}

func (o Organization) isEmpty() bool {
	return len(o.Findings)+len(o.Roles)+len(o.Grants)+len(o.Drift) == 0
}

func notesOn(result Organization, before *org.Organization, plan input.Plan) (notes []string) {
	if !isLive(before) {
		notes = append(notes, offlineNote)
	}
	if before.Knowledge(org.BasePermission) == org.Hidden {
		notes = append(notes, org.HiddenBasePermission+" Gains and losses may be overstated.")
	}
	if plan.ChangesMembers {
		notes = append(notes, membersNote)
	}
	if slices.ContainsFunc(result.Roles, func(c RoleChange) bool { return c.Kind == access.Repository }) {
		notes = append(notes, repositoryNote)
	}
	return notes
}
