// Package word writes a review's report: as JSON for programs, and as sentences for people.
//
// It is the last step of a review. It decides nothing, and shows no name that may not be shown.
package word

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// Outcome is all that the earlier steps found.
type Outcome struct {
	Organizations []Judged
	Notes         []string
	Check         rate.Check

	Offline, Partial bool
	// StateIsEmpty is set if no plan starts from a state that has a resource.
	StateIsEmpty bool
	// SkippedChanges is set if --organization left out one that the plan changes.
	SkippedChanges bool
	// SkippedHolders is set if --repository-roles=false was given.
	SkippedHolders bool
}

// Judged is one organization after the earlier steps.
type Judged struct {
	terraform.Target
	// Forecast is nil if the plan changes nothing in the organization.
	Forecast   *forecast.Forecast
	Difference compare.Difference
	Findings   []*rate.Finding
}

// The notes on what a review covers. They say nothing that a finding depends on.
const (
	offlineNote = "This review used the plan alone, so it knows only the people and the access that the plan has."
	partialNote = "The plan covers only part of its configuration, as with -target."
	skippedNote = "The plan also changes other organizations, which --organization left out."
	holdersNote = "--repository-roles=false left out who holds a changed repository role."
	stateNote   = "The plan starts from an empty state. Unless this is the first import, accept none of it: keep the " +
		"state in a backend, move it there with terraform init -migrate-state, and give CI access to it."
)

// limitsInHeadline holds the notes that limit what the first line means, in short.
var limitsInHeadline = map[string]string{
	offlineNote: "reviewed offline",
	partialNote: "the plan is partial",
	skippedNote: "other organizations are left out",
	holdersNote: "holders of repository roles are left out",
}

// ReportOf words an outcome.
func ReportOf(outcome Outcome) Report {
	r := Report{
		FormatVersion: 1,
		Offline:       outcome.Offline,
		Organizations: []Organization{},
		Unchanged:     []Unchanged{},
		check:         outcome.Check,
	}
	notes := slices.Clone(outcome.Notes)
	note := func(applies bool, text string) { notes = append(notes, report.When(applies, text)...) }
	for _, judged := range outcome.Organizations {
		o := Organization{Org: judged.Org}
		if judged.Forecast != nil {
			o = newWriter(judged, outcome.Check.Secrets).organization()
			note(judged.Forecast.Offline, offlineNote)
			note(outcome.SkippedHolders && slices.ContainsFunc(o.Roles, RoleChange.isOfRepositories), holdersNote)
		}
		o.Guarded = Guarded{Guardrails: judged.Guardrails, GuardrailsDiffer: judged.GuardrailsDiffer}
		if o.isEmpty() {
			r.Unchanged = append(r.Unchanged, Unchanged{Org: o.Org, Guarded: o.Guarded})
		} else {
			r.Organizations = append(r.Organizations, o)
		}
	}
	r.lacksState = outcome.StateIsEmpty && r.adoptsSeveral()
	note(r.lacksState, stateNote)
	note(outcome.Partial, partialNote)
	note(outcome.SkippedChanges, skippedNote)
	r.Notes = rbac.SortedSet(notes)
	r.NotReviewed = r.notReviewed()
	r.headline = r.headlineOf(r.decisions())
	r.Summary = r.headline.Plain()
	return r
}

// Fails reports whether some finding fails the review's check.
func (r Report) Fails() bool { return slices.ContainsFunc(r.findings(), (*Finding).fails) }

func (f *Finding) fails() bool { return f.rated.Fails }

func (r Report) findings() (all []*Finding) {
	for _, o := range r.Organizations {
		all = append(all, o.Findings...)
	}
	return all
}

// adoptsSeveral reports whether more than one resource takes over what exists without importing it.
func (r Report) adoptsSeveral() bool {
	adopters := map[string]bool{}
	for _, f := range r.findings() {
		if f.Kind == rate.Adopted && !f.rated.IsImport() {
			adopters[f.Address] = true
		}
	}
	return len(adopters) > 1
}

func (r Report) notReviewed() []NotReviewed {
	all := []NotReviewed{}
	for _, f := range r.findings() {
		if doubt := f.rated.Doubt; doubt != nil {
			entry := NotReviewed{Address: f.Address, Type: f.rated.Type, Reason: doubt.Cause}
			if f.rated.Shift != nil {
				entry.Attributes = doubt.Unknown
			}
			all = append(all, entry)
		}
	}
	order := func(a, b NotReviewed) int {
		return cmp.Or(
			cmp.Compare(a.Address, b.Address),
			cmp.Compare(a.Reason, b.Reason),
			slices.Compare(a.Attributes, b.Attributes),
		)
	}
	slices.SortFunc(all, order)
	return slices.CompactFunc(all, func(a, b NotReviewed) bool { return order(a, b) == 0 })
}

func (c RoleChange) isOfRepositories() bool {
	return c.Kind == rbac.Repository && c.Action != forecast.Create
}

func (o Organization) isEmpty() bool {
	onRepositories := len(o.Repositories) + len(o.RepositoryGrants) + len(o.RepositoryAccess)
	others := len(o.Roles) + len(o.Grants) + len(o.Memberships) + len(o.People) + len(o.Drift) + len(o.others)
	return len(o.Findings)+others+onRepositories == 0
}
