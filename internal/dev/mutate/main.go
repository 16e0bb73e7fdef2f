// Command mutate checks that the tests of each named package notice small faults put into that package.
// It lists the faults that went unnoticed, and fails if a package is below the threshold.
//
//	mutate PACKAGE...
//
// Compiling takes far longer than testing, so a package is compiled once, with all its mutants behind a switch.
// Each mutant then meets only the tests that reach it, the quickest first, until one fails.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"

	"golang.org/x/sync/errgroup"
)

// threshold is the percentage of mutants that the tests must kill, and of statements that they must run.
const threshold = 85

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("usage: mutate PACKAGE...")
	}
	packages, err := listPackages(os.Args[1:]...)
	if err != nil {
		log.Fatal(err)
	}
	var failed []string
	for _, pkg := range packages {
		result, err := measure(pkg)
		if err != nil {
			log.Fatalf("%s: %v", pkg.ImportPath, err)
		}
		for _, missed := range result.missed {
			fmt.Println(missed)
		}
		fmt.Printf("%s: %s\n", pkg.ImportPath, result)
		if !result.passes() {
			failed = append(failed, pkg.ImportPath)
		}
	}
	if len(failed) > 0 {
		log.Fatalf("Below %d%% of mutants or of statements: %s", threshold, failed)
	}
}

// score is how well a package's tests did.
type score struct {
	mutants int
	// missed describes each mutant that no test reached, that all tests passed, or that timed out.
	missed            []string
	statementsPercent float64
}

func (s score) killed() int { return s.mutants - len(s.missed) }

func (s score) passes() bool {
	return 100*s.killed() >= threshold*s.mutants && s.statementsPercent >= threshold
}

func (s score) String() string {
	return fmt.Sprintf("%d of %d mutants killed, %.1f%% of statements run", s.killed(), s.mutants, s.statementsPercent)
}

func measure(pkg goPackage) (score, error) {
	statements, err := statementsPercent(pkg)
	if err != nil {
		return score{}, err
	}
	dir, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return score{}, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	mutants, overlay, err := instrument(pkg, dir)
	if err != nil || len(mutants) == 0 {
		return score{statementsPercent: statements}, err
	}
	tests, err := buildSuite(pkg, overlay, dir)
	if err != nil {
		return score{}, err
	}
	fates := make([]fate, len(mutants))
	err = inParallel(len(mutants), func(id int) (err error) {
		fates[id], err = tests.try(id)
		return err
	})
	result := score{mutants: len(mutants), statementsPercent: statements}
	for id, fate := range fates {
		if fate != killed {
			result.missed = append(result.missed, fmt.Sprintf("%s: %s", mutants[id], fate))
		}
	}
	return result, err
}

var coverageLine = regexp.MustCompile(`coverage: (?:([\d.]+)% of statements|\[no statements\])|\[no test files\]`)

func statementsPercent(pkg goPackage) (float64, error) {
	output, err := goCommand("test", "-vet=off", "-cover", pkg.ImportPath)
	if err != nil {
		return 0, fmt.Errorf("the tests must pass before they can be measured: %w", err)
	}
	match := coverageLine.FindSubmatch(output)
	if match == nil {
		return 0, errors.New("go test reported no coverage")
	}
	// Go gives a figure for every package that has statements, with or without tests.
	if match[1] == nil {
		return 100, nil
	}
	return strconv.ParseFloat(string(match[1]), 64)
}

func goCommand(args ...string) ([]byte, error) {
	cmd := exec.CommandContext(context.Background(), "go", args...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, output)
	}
	return output, nil
}

// inParallel calls do for each number below count, on all cores.
func inParallel(count int, do func(i int) error) error {
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range count {
		workers.Go(func() error { return do(i) })
	}
	return workers.Wait()
}
