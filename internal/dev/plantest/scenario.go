package plantest

import (
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
)

// Scenario is a plan in acme, and the lines that one step of a review should make of it.
type Scenario struct {
	Name    string
	Arrange func(p *Plan)
	Want    []string
}

// Check runs each scenario as a subtest. outline runs the step, and describes its result in lines.
func Check(t *testing.T, outline func(*Plan) []string, scenarios []Scenario) {
	t.Helper()
	for _, s := range scenarios {
		t.Run(s.Name, func(t *testing.T) {
			p := Acme()
			s.Arrange(p)
			orgtest.Want(t, outline(p), s.Want...)
		})
	}
}
