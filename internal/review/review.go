// Package review turns saved plans into a report of who gains and who loses what.
//
// A review has five steps, and each after the first is a pure function in a package of its own:
//
//   - read: package terraform decodes the plans, and this package reads the parts of each organization that matter
//   - forecast: applies the changes to a copy of the organization
//   - compare: finds who has more or less afterwards, and by which way
//   - rate: makes findings of that, and holds them against the accept blocks
//   - word: hides what may not be shown, and writes the report
package review

import (
	"context"
	"fmt"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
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
	rate.Check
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
	options.Secrets = plan.Secrets
	outcome := word.Outcome{
		Check:          options.Check,
		Offline:        options.Connect == nil,
		StateIsEmpty:   !plan.HasState,
		Partial:        plan.Partial,
		SkippedHolders: !options.RepositoryRoles,
		Notes:          placement.Notes,
	}
	for _, target := range placement.Targets {
		if options.Option != "" && target.Name != "" && !rbac.SameName(target.Name, options.Option) {
			outcome.SkippedChanges = outcome.SkippedChanges || target.Changes.Matter()
			continue
		}
		judged, err := judge(ctx, target, options)
		if err != nil {
			return word.Report{}, err
		}
		outcome.Organizations = append(outcome.Organizations, judged)
	}
	return word.ReportOf(outcome), nil
}

func judge(ctx context.Context, target terraform.Target, options Options) (word.Judged, error) {
	judged := word.Judged{Target: target}
	if !target.Changes.Matter() {
		return judged, nil
	}
	q := &question{target: target, options: options}
	err := q.read(ctx)
	// Those who manage only repositories often have no credentials for the organization.
	// The plan alone cannot count losses.
	mayGoOn := options.LacksAccess != nil && options.LacksAccess(err) &&
		target.Changes.ConcernOnlyRepositories() && options.MaxLosses == nil
	if err != nil && !mayGoOn {
		return judged, err
	}
	if err != nil {
		options.Warn("The changes to repositories are rated by the plan alone: " + err.Error())
		q.live, q.forecast = nil, nil
	}
	if q.forecast == nil {
		q.forecast = new(forecast.Of(q.live, target))
		q.difference = compare.Of(*q.forecast)
	}
	judged.ID, judged.Forecast, judged.Difference = q.target.ID, q.forecast, q.difference
	judged.Findings = rate.Findings(*q.forecast, q.difference, target.Guardrails.Known(), options.Check)
	return judged, nil
}

// read fills q.live with what the changes need. It leaves that nil for a review of the plan alone, and does not
// connect at all if they need nothing.
func (q *question) read(ctx context.Context) error {
	if q.options.Connect == nil || q.target.Name == "" {
		return nil
	}
	q.live = org.New(q.target.Name)
	if !q.live.Lacks(q.needs()) {
		return nil
	}
	reader, err := q.options.Connect(ctx, q.target.Org)
	if err != nil {
		return err
	}
	if q.target.ID, err = reader.ID(ctx); err != nil {
		return err
	}
	return reader.Fill(ctx, q.live, q.needs)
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
	if _, err := options.Connect(ctx, terraform.Org{Name: options.Option}); err != nil {
		return fmt.Errorf("%w. Also, %w", notNamed, err)
	}
	return nil
}
