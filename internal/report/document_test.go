package report

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

func TestACommentSaysWhetherItIsCut(t *testing.T) {
	tests := []struct {
		name    string
		items   []Item
		wantCut bool
	}{
		{name: "it fits", items: []Item{{Line: Line{Name("kim")}}}},
		{name: "too many items", items: slices.Repeat([]Item{{Line: Line{Name("kim")}}}, 9000), wantCut: true},
		{name: "too many names", items: []Item{{Line: Line{slices.Repeat(Names{"kim"}, 10000)}}}, wantCut: true},
	}
	for _, test := range tests {
		text, isCut := documentOf(Section{Title: "t", Items: test.items}).Comment()
		if isCut != test.wantCut || strings.Contains(text, " more") != test.wantCut {
			t.Errorf("%s: cut is %t, and the text ends %q", test.name, isCut, text[max(len(text)-80, 0):])
		}
	}
}

func TestOnlyTheReportsOwnWordsAreCapitalizedAndNoNameIsMarkup(t *testing.T) {
	tests := []struct {
		line                Line
		wantPlain, wantHTML string
	}{
		{line: Line{Words("a <b "), Name("<i>")}, wantPlain: "A <b <i>", wantHTML: "A &lt;b <code>&lt;i&gt;</code>"},
		{
			line:      Line{Names{"a", "b\n"}, Words(" & co")},
			wantPlain: `a, b\n & co`,
			wantHTML:  `<code>a</code>, <code>b\n</code> &amp; co`,
		},
	}
	for _, test := range tests {
		plain, html := test.line.Plain(), string(test.line.HTML())
		if plain != test.wantPlain || html != test.wantHTML {
			t.Errorf("got %q and %q, want %q and %q", plain, html, test.wantPlain, test.wantHTML)
		}
	}
}

func TestReasonsGiveEachRiskALineAndLeaveOutWhatIsImplied(t *testing.T) {
	risky := rbac.Item{Label: "Risky", Risk: rbac.High, Reason: "why"}
	implied := rbac.Item{Label: "Implied", Risk: rbac.High, Reason: "why", Implied: true}
	tests := []struct {
		name  string
		items []rbac.Item
		want  []string
	}{
		{name: "only reasons", items: []rbac.Item{risky, implied}, want: []string{"Risky (high): why."}},
		{name: "none", items: []rbac.Item{{Label: "Plain"}, {ID: "unlabelled"}}, want: []string{"Plain; unlabelled"}},
		{
			name:  "both",
			items: []rbac.Item{{Label: "Plain"}, risky},
			want:  []string{"Risky (high): why.", "Also: Plain"},
		},
	}
	for _, test := range tests {
		var got []string
		for _, l := range Reasons(test.items) {
			got = append(got, l.Plain())
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestWhatThePublicMayNotSeeIsCounted(t *testing.T) {
	for want, names := range map[string][]string{
		"a, b":                {"a", "b"},
		"a and 1 secret team": {terraform.Private, "a"},
		"2 secret teams":      {terraform.Private, terraform.Private},
	} {
		if got := ListOf(names, "secret team", "secret teams").Plain(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWhatDoesNotApplyLeavesNoTrace(t *testing.T) {
	lines := []Line{SayIf(false, "a"), Say("b %s %s", Name("c"), Say("d")), nil, SayIf(true, "%s", Name("e"))}
	if got := Join(lines, "; ").Plain(); got != "B c d; e" {
		t.Errorf("got %q", got)
	}
	if got := slices.Concat(When(false, 1), When(true, 2, 3)); !slices.Equal(got, []int{2, 3}) {
		t.Errorf("got %v", got)
	}
}
