package word

import (
	"slices"

	"terraform-provider-ghroles/internal/review/rate"
)

const (
	missingStateNote = "The plan starts from an empty state, so what exists on GitHub looks as if it had been made " +
		"by hand. Unless this is the first import, accept none of it: keep the state in a backend, " +
		"move it there with terraform init -migrate-state, and give CI access to it."
	missingStateHeadline = "The state is empty. That is expected for a first import, " +
		"and otherwise means that the state is missing and that this review cannot tell what changes."
)

// stateIsMissing reports whether plans without a state take over several things that exist. One is an ordinary import.
func stateIsMissing(outcome Outcome) bool {
	if !outcome.StateIsEmpty {
		return false
	}
	adopters := map[string]bool{}
	for _, judged := range outcome.Organizations {
		for _, f := range judged.Findings {
			if f.Kind == rate.Adopted {
				adopters[f.Address] = true
			}
		}
	}
	return len(adopters) > 1
}

func (r Report) lacksState() bool { return slices.Contains(r.Notes, missingStateNote) }

// splitByCause separates the findings that only a missing state may cause, so that they do not bury the others.
// They still fail the check, because a first import looks the same.
func (r Report) splitByCause(findings []Finding) (certain, ofMissingState []Finding) {
	if !r.lacksState() {
		return findings, nil
	}
	for _, f := range findings {
		if f.Kind == rate.Adopted {
			ofMissingState = append(ofMissingState, f)
		} else {
			certain = append(certain, f)
		}
	}
	return certain, ofMissingState
}

func (r Report) headlineWithoutState() string {
	if certain, _ := r.splitByCause(r.findings()); len(certain) > 0 {
		return missingStateHeadline + " " + gravest(certain)
	}
	return missingStateHeadline + " If it is a first import: " + gravest(r.findings())
}
