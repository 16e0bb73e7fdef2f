package claims_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
)

// everyOrder calls check with each interleaving of the resources' steps. One resource's steps keep their order.
func everyOrder[Step any](resources [][]Step, check func([]Step)) {
	var extend func(order []Step, next []int)
	extend = func(order []Step, next []int) {
		finished := true
		for i, steps := range resources {
			if next[i] < len(steps) {
				finished = false
				after := slices.Clone(next)
				after[i]++
				extend(append(slices.Clip(order), steps[next[i]]), after)
			}
		}
		if finished {
			check(order)
		}
	}
	extend(nil, make([]int, len(resources)))
}

func TestEveryOrderIsEveryInterleaving(t *testing.T) {
	var got []string
	everyOrder([][]string{{"a", "b"}, {"x"}}, func(order []string) { got = append(got, strings.Join(order, "")) })
	orgtest.Want(t, got, "abx", "axb", "xab")
}
