package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// fate is what became of a mutant.
type fate string

const (
	killed    fate = "killed"
	lived     fate = "lived"
	unreached fate = "not reached"
	timedOut  fate = "timed out"
)

// suite is the test binary of an instrumented package.
type suite struct {
	binary, dir string
	// tests holds the quickest first.
	tests []test
}

// test is a top-level test, and what it did without a mutant.
type test struct {
	name    string
	reaches map[int]bool
	// steps is at least half of how often it passed a probe.
	steps int64
	took  time.Duration
}

func buildSuite(pkg goPackage, overlay, scratch string) (*suite, error) {
	s := &suite{binary: filepath.Join(scratch, "test.exe"), dir: pkg.Dir}
	if len(pkg.TestGoFiles)+len(pkg.XTestGoFiles) == 0 {
		return s, nil
	}
	if _, err := goCommand("test", "-c", "-vet=off", "-overlay", overlay, "-o", s.binary, pkg.ImportPath); err != nil {
		return nil, err
	}
	names, err := s.command(context.Background(), "-test.list=^(Test|Example|Fuzz)").Output()
	if err != nil {
		return nil, fmt.Errorf("listing the tests: %w", err)
	}
	for name := range strings.FieldsSeq(string(names)) {
		s.tests = append(s.tests, test{name: name, reaches: map[int]bool{}})
	}
	err = inParallel(len(s.tests), func(i int) error {
		return s.trace(&s.tests[i], filepath.Join(scratch, fmt.Sprint("trace", i)))
	})
	slices.SortFunc(s.tests, func(a, b test) int { return cmp.Compare(a.took, b.took) })
	return s, err
}

// command runs the binary so that no test rewrites a golden file, and a property tries the same inputs each time.
// One that fails neither shrinks its input nor saves it.
func (s *suite) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, s.binary, args...)
	cmd.Dir = s.dir
	cmd.Env = append(cmd.Environ(), "GHROLES_UPDATE=", "RAPID_SEED=1", "RAPID_SHRINKTIME=0", "RAPID_NOFAILFILE=true")
	return cmd
}

// trace runs a test without a mutant.
func (s *suite) trace(t *test, file string) error {
	if err := os.WriteFile(file, nil, 0o600); err != nil {
		return err
	}
	cmd := s.command(context.Background(), "-test.run=^"+t.name+"$")
	cmd.Env = append(cmd.Env, "MUTATE_TRACE="+file)
	began := time.Now()
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s must pass on its own: %w\n%s", t.name, err, output)
	}
	t.took = time.Since(began)
	lines, err := os.ReadFile(file)
	for line := range bytes.Lines(lines) {
		var id int
		if _, err := fmt.Sscan(string(line), &id, &t.steps); err != nil {
			return err
		}
		t.reaches[id] = true
	}
	return err
}

// try runs the tests that reach a mutant, until one fails.
func (s *suite) try(id int) (fate, error) {
	outcome := unreached
	for _, t := range s.tests {
		if !t.reaches[id] {
			continue
		}
		var err error
		if outcome, err = s.run(t, id); outcome != lived || err != nil {
			return outcome, err
		}
	}
	return outcome, nil
}

// run takes a test that does a hundred times its usual work for an endless loop, and so for a failure.
// A timeout is none, since a busy machine can cause it.
func (s *suite) run(t test, id int) (fate, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second+20*t.took)
	defer cancel()
	cmd := s.command(ctx, "-test.failfast", "-test.run=^"+t.name+"$")
	cmd.Env = append(cmd.Env, fmt.Sprint("MUTATE_ID=", id), fmt.Sprint("MUTATE_MAX_STEPS=", 100_000+200*t.steps))
	switch err := cmd.Run(); {
	case ctx.Err() != nil:
		return timedOut, nil
	case errors.As(err, new(*exec.ExitError)):
		return killed, nil
	default:
		return lived, err
	}
}
