package main

import (
	"slices"
	"testing"
)

func measured(t *testing.T, path string) score {
	t.Helper()
	packages, err := listPackages(path)
	if err != nil {
		t.Fatal(err)
	}
	result, err := measure(packages[0])
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestOnlyWhatTheTestsMissIsListed(t *testing.T) {
	got := measured(t, "./testdata/sample")
	want := []string{
		"sample.go:10:37: < to <=: lived",
		"sample.go:16:19: > to >=: lived",
		"sample.go:33:37: + to -: not reached",
	}
	if got.mutants != 19 || !slices.Equal(got.missed, want) || got.passes() {
		t.Errorf("%s, passes: %t, missed: %q", got, got.passes(), got.missed)
	}
}

func TestAPackageWithoutMutantsIsJudgedByItsStatements(t *testing.T) {
	if got := measured(t, "./testdata/plain"); got.mutants != 0 || !got.passes() {
		t.Errorf("%s, passes: %t", got, got.passes())
	}
	if (score{statementsPercent: threshold - 1}).passes() {
		t.Error("a package passes with too few statements run")
	}
}
