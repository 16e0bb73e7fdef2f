// Package workflows gives `export --actions` the example workflows and what sets them up, so that there is one copy of
// each.
package workflows

import _ "embed" // for the files below

// The text of each file.
var (
	//go:embed review.yml
	Review string
	//go:embed apply.yml
	Apply string
	//go:embed drift.yml
	Drift string
	//go:embed setup.sh
	Setup string
	//go:embed ruleset.json
	Ruleset string
)
