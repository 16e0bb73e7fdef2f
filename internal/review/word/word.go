// Package word writes a review's report: as JSON for programs, and as sentences for people.
//
// It is the last step of a review. It decides nothing, and is the only step that hides sensitive names.
package word

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// Outcome is all that the earlier steps found.
type Outcome struct {
	Organizations []Judged
	NotReviewed   []terraform.NotReviewed
	Notes         []string

	Check Check
	// StateIsEmpty is set if no plan starts from a state that has a resource.
	StateIsEmpty bool

	Offline, Partial, FollowedReferences bool
	// SkippedChanges is set if --organization left out one that the plan changes.
	SkippedChanges bool
}

// Judged is one organization after the earlier steps.
type Judged struct {
	terraform.Target
	// Forecast is nil if the plan changes nothing in the organization.
	Forecast   *forecast.Forecast
	Difference compare.Difference
	Findings   []rate.Finding
}

// ReportOf words an outcome.
func ReportOf(outcome Outcome, secrets *terraform.Secrets) Report {
	r := Report{
		FormatVersion: 1,
		check:         outcome.Check,
		Offline:       outcome.Offline,
		Organizations: []Organization{},
		Unchanged:     []Unchanged{},
		NotReviewed:   append([]terraform.NotReviewed{}, outcome.NotReviewed...),
		Notes:         notesOnPlan(outcome),
	}
	for _, judged := range outcome.Organizations {
		o := Organization{Org: judged.Org}
		if judged.Forecast != nil {
			o = organizationOf(judged, namer{secrets: secrets})
			r.NotReviewed = append(r.NotReviewed, judged.Forecast.NotReviewed...)
			r.Notes = append(r.Notes, notesOnOrganization(o, *judged.Forecast)...)
		}
		o.Guarded = Guarded{Guardrails: judged.Guardrails, GuardrailsDiffer: judged.GuardrailsDiffer}
		if o.GuardrailsDiffer {
			r.Notes = append(r.Notes, guardrailsNote)
		}
		if o.isEmpty() {
			r.Unchanged = append(r.Unchanged, Unchanged{Org: o.Org, Guarded: o.Guarded})
		} else {
			r.Organizations = append(r.Organizations, o)
		}
	}
	r.NotReviewed = distinctByAddress(r.NotReviewed)
	r.Notes = rbac.SortedSet(r.Notes)
	r.Summary = r.verdict()
	return r
}

func distinctByAddress(all []terraform.NotReviewed) []terraform.NotReviewed {
	order := func(a, b terraform.NotReviewed) int {
		return cmp.Or(cmp.Compare(a.Address, b.Address), cmp.Compare(a.Reason, b.Reason))
	}
	slices.SortStableFunc(all, order)
	return append([]terraform.NotReviewed{}, slices.CompactFunc(all, func(a, b terraform.NotReviewed) bool {
		return order(a, b) == 0
	})...)
}

func (o Organization) isEmpty() bool {
	onRepositories := len(o.Repositories) + len(o.RepositoryGrants) + len(o.RepositoryAccess)
	return len(o.Findings)+len(o.Roles)+len(o.Grants)+len(o.Memberships)+len(o.People)+len(o.Drift)+onRepositories == 0
}

// namer gives the names that a report may show.
type namer struct{ secrets *terraform.Secrets }

func (n namer) role(r rbac.Role) Role { return Role{Kind: r.Kind, Name: n.secrets.Role(r)} }

func (n namer) holder(account org.Account) Holder {
	return Holder{Kind: account.Kind, Name: n.secrets.Account(account)}
}

// optional returns nil for an account that has no name.
func (n namer) optional(account org.Account) *string {
	if account.Name == "" {
		return nil
	}
	return new(n.secrets.Account(account))
}

func (n namer) all(accounts []org.Account) []string {
	names := make([]string, len(accounts))
	for i, account := range accounts {
		names[i] = n.secrets.Account(account)
	}
	return names
}

func (n namer) difference(kind rbac.Scope, before, after rbac.Access) Difference {
	return Difference{
		BaseBefore: n.secrets.Base(cmp.Or(before.Base, rbac.None)),
		BaseAfter:  n.secrets.Base(cmp.Or(after.Base, rbac.None)),
		Gains:      n.secrets.Items(kind, after.Beyond(before)),
		Losses:     n.secrets.Items(kind, before.Beyond(after)),
	}
}
