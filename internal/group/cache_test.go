package group_test

import (
	"testing"

	"terraform-provider-ghroles/internal/group"
)

func TestACacheWorksEachAnswerOutOnce(t *testing.T) {
	var cache group.Cache[string, int]
	asked := 0
	for i, key := range []string{"a", "b", "a", "b"} {
		// The first answer is zero, which must count as known too.
		if got := cache.Get(key, func() int { asked++; return asked - 1 }); got != i%2 {
			t.Errorf("question %d: got %d for %s", i, got, key)
		}
	}
}
