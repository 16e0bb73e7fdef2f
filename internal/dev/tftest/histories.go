package tftest

import (
	"flag"

	"pgregory.net/rapid"
)

// A property that runs the CLI is too slow for rapid's hundred random cases, and a
// fixed seed keeps CI repeatable. -rapid.checks and -rapid.seed (0 is random) override both.
func init() {
	for name, value := range map[string]string{"rapid.checks": "8", "rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

var _ T = (*rapid.T)(nil)
