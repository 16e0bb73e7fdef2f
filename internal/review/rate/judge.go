package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/rbac"
)

// judge holds each finding against the accept blocks, and proposes blocks for it. It returns those that stay findings.
func (r *rater) judge() (findings []*Finding) {
	// A block for what fails must not take in what does not. What is accepted keeps the block that it had while it failed.
	var failing, accepted, others batch
	for _, f := range r.all {
		claims := r.claimsOf(f)
		f.Verdict = r.Accepted.Judge(claims, r.FailOn, false)
		if len(f.Verdict.Escalations) > 0 && f.Risk < rbac.High {
			f.Risk = rbac.High
			f.Reasons = append([]rbac.Item{accept.EscalatedReason}, f.Reasons...)
		}
		switch {
		case f.isMinor && f.Risk == rbac.Low:
			continue
		case r.FailOn == 0 || f.Risk < r.FailOn:
			others.add(f, claims)
		case f.Verdict.Accepted:
			accepted.add(f, claims)
		default:
			f.Fails = true
			failing.add(f, claims)
		}
		findings = append(findings, f)
	}
	for _, b := range []batch{failing, accepted, others} {
		for i, proposal := range r.Accepted.Propose(b.claims) {
			if f := b.owners[i]; !slices.Contains(f.Proposals, proposal) {
				f.Proposals = append(f.Proposals, proposal)
			}
		}
	}
	return findings
}

// batch is claims that may share a block, each with its finding.
type batch struct {
	claims []accept.Claim
	owners []*Finding
}

func (b *batch) add(f *Finding, claims []accept.Claim) {
	b.claims = append(b.claims, claims...)
	b.owners = append(b.owners, slices.Repeat([]*Finding{f}, len(claims))...)
}
