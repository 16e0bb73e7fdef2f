// Package review turns saved plans into a report of who gains and who loses what.
//
// A review has five steps, and each after the first is a pure function in a package of its own:
//
//   - read: package input decodes the plans, and this package reads the parts of each organization that matter
//   - forecast: applies the changes to a copy of the organization
//   - compare: finds who has more or less afterwards, and by which way
//   - rate: makes findings of that, and package identify gives each the id by which it can be accepted
//   - word: hides what is sensitive, and writes the report
package review

import (
	"context"
	"fmt"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/identify"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/review/word"
	"terraform-provider-ghroles/internal/terraform"
)

// Reader fills an organization with the parts that a review needs.
type Reader interface {
	Fill(ctx context.Context, o *org.Organization, needs func() org.Needs) error
	ID(ctx context.Context) (int64, error)
}

// Connector opens a live organization.
type Connector func(context.Context, terraform.Org) (Reader, error)

// Options narrow a review.
type Options struct {
	// Connect is nil for a review of the plan alone.
	Connect Connector
	// LacksAccess reports whether an error means that the credentials are missing or too weak. It may be nil.
	LacksAccess func(error) bool
	// Warn is told why GitHub was not read, if the review goes on without it.
	Warn func(message string)
	// RepositoryRoles also finds who holds a repository role that changes.
	RepositoryRoles bool
	// MaxLosses is how many people of an organization may lose access before that is a finding. Nil is any number.
	MaxLosses *int
	word.Check
	// Surroundings tell the organization of integrations/github.
	// Their Option, if it is set, is the one organization to review.
	terraform.Surroundings
}

// Run reviews a plan. It never writes to GitHub, and fails if anything that it needs cannot be read.
func Run(ctx context.Context, plan terraform.Plan, options Options) (word.Report, error) {
	placement, err := plan.Place(options.Surroundings)
	if err != nil {
		return word.Report{}, err
	}
	if err := checkOption(ctx, placement.Targets, options); err != nil {
		return word.Report{}, err
	}
	outcome := word.Outcome{
		Offline:            options.Connect == nil,
		Check:              options.Check,
		StateIsEmpty:       !plan.HasState,
		Partial:            plan.Partial,
		FollowedReferences: plan.FollowedReferences,
		NotReviewed:        append(placement.NotReviewed, plan.NotReviewed...),
		Notes:              placement.Notes,
	}
	for _, target := range placement.Targets {
		isChanged := len(target.Changes.Active()) > 0
		isLeftOut := options.Option != "" && target.Name != "" && !rbac.SameName(target.Name, options.Option)
		if isLeftOut {
			outcome.SkippedChanges = outcome.SkippedChanges || isChanged
			continue
		}
		judged, err := judge(ctx, target, options)
		if err != nil {
			return word.Report{}, err
		}
		outcome.Organizations = append(outcome.Organizations, judged)
	}
	return word.ReportOf(outcome, plan.Secrets), nil
}

const noAccessReason = "there are no credentials that can read its organization, so it is rated by the plan alone. " +
	"Give them the scopes repo and admin:org, or read access to the organization's Members and Custom organization " +
	"roles, and to Metadata and Administration on every repository"

// read returns the parts of an organization that its changes need, and its id.
func read(ctx context.Context, target terraform.Target, options Options) (live *org.Organization, id int64, err error) {
	live = org.New(target.Name)
	if options.Connect == nil || target.Name == "" {
		return live, target.ID, nil
	}
	reader, id, err := open(ctx, target.Org, options.Connect)
	if err != nil {
		return nil, 0, err
	}
	err = reader.Fill(ctx, live, func() org.Needs { return needs(live, target.Changes, options.RepositoryRoles) })
	return live, id, err
}

func judge(ctx context.Context, target terraform.Target, options Options) (word.Judged, error) {
	isChanged := len(target.Changes.Active()) > 0
	online, repeats := target, false
	if options.Connect != nil && target.Name != "" {
		online.Changes, repeats = target.Changes.WithRepeats()
	}
	if !isChanged && !repeats {
		return word.Judged{Target: target}, nil
	}
	live, id, err := read(ctx, online, options)
	if err == nil {
		online.ID = id
		return judgeBy(forecast.Of(live, online.Changes), online, options), nil
	}
	if options.LacksAccess == nil || !options.LacksAccess(err) {
		return word.Judged{}, err
	}
	if !isChanged {
		return word.Judged{Target: target}, nil
	}
	// Those who manage only repositories often have no credentials for the organization.
	// The plan alone cannot count losses.
	if !target.Changes.ConcernOnlyRepositories() || options.MaxLosses != nil {
		return word.Judged{}, err
	}
	options.Warn("The changes to repositories are rated by the plan alone: " + err.Error())
	predicted := forecast.Of(org.New(target.Name), target.Changes)
	for _, resource := range target.Changes.Active() {
		predicted.NotReviewed = append(predicted.NotReviewed, resource.NotReviewed(noAccessReason))
	}
	return judgeBy(predicted, target, options), nil
}

func judgeBy(predicted forecast.Forecast, target terraform.Target, options Options) word.Judged {
	difference := compare.Of(predicted)
	findings := rate.Findings(predicted, difference)
	if options.MaxLosses != nil {
		findings = append(rate.Losses(predicted, difference, *options.MaxLosses), findings...)
	}
	findings = identify.Findings(findings, target, predicted, options.Accepted)
	return word.Judged{Target: target, Forecast: &predicted, Difference: difference, Findings: findings}
}

func open(ctx context.Context, named terraform.Org, connect Connector) (reader Reader, id int64, err error) {
	reader, err = connect(ctx, named)
	if err != nil {
		return nil, 0, err
	}
	id, err = reader.ID(ctx)
	return reader, id, err
}

// checkOption keeps a mistyped --organization from passing for one that the plan leaves alone.
func checkOption(ctx context.Context, targets []terraform.Target, options Options) error {
	var named []terraform.Org
	for _, target := range targets {
		named = append(named, target.Org)
	}
	_, notNamed := terraform.Choose(named, options.Option)
	if notNamed == nil || options.Connect == nil {
		return nil
	}
	if _, _, err := open(ctx, terraform.Org{Name: options.Option}, options.Connect); err != nil {
		return fmt.Errorf("%w. Also, %w", notNamed, err)
	}
	return nil
}
