package connection

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"terraform-provider-ghroles/internal/github"
)

// call makes a call that lasts for a time after it has its moment.
func call(ctx context.Context, b *bursts, lasts time.Duration) github.Moment {
	ctx, end := context.WithCancel(ctx)
	moment := b.join(ctx)
	time.Sleep(lasts)
	end()
	return moment
}

// callTogether makes calls at once, and returns the different moments that they got.
func callTogether(ctx context.Context, b *bursts, count int, lasts time.Duration) map[github.Moment]bool {
	moments := make([]github.Moment, count)
	var calls sync.WaitGroup
	for i := range moments {
		calls.Go(func() { moments[i] = call(ctx, b, lasts) })
	}
	calls.Wait()
	synctest.Wait()
	distinct := map[github.Moment]bool{}
	for _, moment := range moments {
		distinct[moment] = true
	}
	return distinct
}

func TestTheFirstCallsEachSeeWhatHappenedBeforeThem(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := &bursts{}
		seen := map[github.Moment]bool{}
		for i := range fullBatch {
			moment := call(t.Context(), b, 0)
			if seen[moment] {
				t.Errorf("call %d shares the reading of an earlier one", i)
			}
			seen[moment] = true
		}
	})
}

func TestAFewCallsThatComeTogetherShareAReading(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		moments := callTogether(t.Context(), &bursts{}, 3, 0)
		for moment := range moments {
			if len(moments) != 1 || moment.ManyNames {
				t.Errorf("the moments are %v, want one that asks for each name", moments)
			}
		}
	})
}

func TestALongBurstSharesOneReadingUntilItPauses(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := &bursts{}
		// A slow reading is no pause.
		first := callTogether(t.Context(), b, fullBatch, 10*pause)
		for range 100 {
			if moment := call(t.Context(), b, pause/2); len(first) != 1 || !first[moment] || !moment.ManyNames {
				t.Fatalf("a call got %v after %v", moment, first)
			}
		}
		synctest.Wait()
		time.Sleep(2 * pause)
		if first[call(t.Context(), b, 0)] {
			t.Error("a call after a pause got a reading from before it")
		}
	})
}
