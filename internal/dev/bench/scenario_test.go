package main

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/tftest"
)

func TestPlanWithoutChangesIsAtTheRequestFloor(t *testing.T) {
	for i, floor := range []int{45, 61} {
		s := scenarios[i]
		t.Run(fmt.Sprint(s.resources()), func(t *testing.T) {
			t.Parallel()
			w := tftest.New(t)
			config, imports := s.populate(w.Org)
			w.Config(config, imports)
			w.Apply().OK()
			w.WantWrites()
			w.Config(config)
			w.Plan().WantChanges()
			if requests := len(w.TakeRequests()); requests != floor || s.floor() != floor {
				t.Errorf("%d requests and a computed floor of %d, want %d", requests, s.floor(), floor)
			}
		})
	}
}
