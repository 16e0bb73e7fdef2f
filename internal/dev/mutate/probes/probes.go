// Package probes is never imported. Its source is added to the package under test, whose operators then call it.
//
// With MUTATE_ID, that mutant is on. Without it, the probes write to MUTATE_TRACE which mutants the run reaches.
//
//nolint:unused // The calls are in generated code.
package probes

// The names of imports must not be those of anything in the package under test.
import (
	mutatecmp "cmp"
	mutatefmt "fmt"
	mutateos "os"
	mutatemetrics "runtime/metrics"
	mutatestrconv "strconv"
	mutatesync "sync"
	mutateatomic "sync/atomic"
	mutatetime "time"
)

var (
	mutateID, mutateIDError = mutatestrconv.Atoi(mutateos.Getenv("MUTATE_ID"))
	mutateMaxSteps, _       = mutatestrconv.ParseInt(mutateos.Getenv("MUTATE_MAX_STEPS"), 10, 64)
	mutateTrace, _          = mutateos.OpenFile(mutateos.Getenv("MUTATE_TRACE"), mutateos.O_WRONLY|mutateos.O_APPEND, 0)
	mutateSteps             mutateatomic.Int64
	mutateReached           mutatesync.Map
)

// A mutant that removes a limit can fill the machine's memory long before it times out. The unchanged tests are
// held to the same amount, so that only a mutant can fail by it.
func init() {
	const maxBytes = 1 << 30
	go func() {
		sample := []mutatemetrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		for range mutatetime.Tick(50 * mutatetime.Millisecond) {
			if mutatemetrics.Read(sample); sample[0].Value.Uint64() > maxBytes {
				panic("the test takes more than 1 GiB of memory")
			}
		}
	}()
}

// mutateIs reports whether a mutant is on. It counts its calls, which finds an endless loop without a clock.
func mutateIs(id int) bool {
	steps := mutateSteps.Add(1)
	if mutateIDError == nil {
		if steps > mutateMaxSteps {
			mutateos.Exit(1)
		}
		return id == mutateID
	}
	// A process cannot tell that it is about to end, so the count is written whenever it has doubled.
	if _, wasReached := mutateReached.LoadOrStore(id, true); !wasReached || steps&(steps-1) == 0 {
		_, _ = mutatefmt.Fprintln(mutateTrace, id, steps)
	}
	return false
}

func mutateOrdering[T mutatecmp.Ordered](id int, operator string, a, b T) bool {
	isNegated, isBoundaryMoved := mutateIs(id), mutateIs(id+1)
	if a == b {
		includesBoundary := operator == "<=" || operator == ">="
		return includesBoundary != (isNegated || isBoundaryMoved)
	}
	if operator[0] == '>' {
		a, b = b, a
	}
	return (a < b) != isNegated
}

type mutateInteger interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

type mutateNumber interface {
	mutateInteger | ~float32 | ~float64
}

func mutateArithmetic[T mutateNumber](id int, operator, fault string, a, b T) T {
	if mutateIs(id) {
		operator = fault
	}
	switch operator {
	case "+":
		return a + b
	case "-":
		return a - b
	case "*":
		return a * b
	}
	return a / b
}

func mutateRemainder[T mutateInteger](id int, a, b T) T {
	if mutateIs(id) {
		return a * b
	}
	return a % b
}

func mutateSign[T mutateNumber](id int, negated T) T {
	if mutateIs(id) {
		return -negated
	}
	return negated
}
