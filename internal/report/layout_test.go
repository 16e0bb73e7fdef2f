package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/rbac"
)

func documentOf(sections ...Section) Document { return NewDocument("m", Say("Summary"), sections, nil) }

func markdownOf(d Document) string {
	text, _ := d.Comment()
	return text
}

func sample() Document {
	people := FewNames(strings.Split("abcdefghijklm", ""))
	return documentOf(
		Section{Title: "Findings", Essential: true, Unfolded: 3, Items: []Item{
			{Risk: rbac.Low, Line: Line{Words("third: "), people}},
			{Risk: rbac.High, Line: Line{Words("first")}, Details: []Line{{Words("why")}}, Code: "a = 1\n"},
			{Risk: rbac.Medium, Line: Line{Words("second: "), people}},
			{Line: Line{Name("last one")}},
		}},
		Section{Title: "Empty"},
		Section{Title: "Teams", Items: []Item{{Line: Line{Count(1, "team", "teams")}}}},
	)
}

func TestMarkdownFoldsWhatIsLongOrNotEssential(t *testing.T) {
	want := strings.ReplaceAll(`Summary <!-- m -->

### Findings

- **HIGH** First
  - why
    '''hcl
    a = 1
    '''
- **MEDIUM** Second: 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l' and 1 more

<details><summary>2 more (1 low)</summary>

- **LOW** Third: 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l', 'm'
- 'last one'

</details>

<details><summary>Teams (1)</summary>

- 1 team

</details>
`, "'", "`")
	if got, isCut := sample().Comment(); got != want || isCut {
		t.Errorf("cut: %t\n%s", isCut, got)
	}
}

func TestMarkdownNeverFoldsTheFirstItemOrASectionWithoutALimit(t *testing.T) {
	long := Item{Line: Line{Words("a")}, Details: []Line{{Words("b")}}}
	got, _ := documentOf(
		Section{Title: "One", Essential: true, Unfolded: 1, Items: []Item{long}},
		Section{Title: "Two", Essential: true, Items: []Item{long, long}},
	).Comment()
	if strings.Contains(got, "<details>") {
		t.Error(got)
	}
}

func TestTextShowsEverything(t *testing.T) {
	const want = `Summary

Findings
  - [HIGH] First
      why
        a = 1
  - [MEDIUM] Second: a, b, c, d, e, f, g, h, i, j, k, l, m
  - [LOW] Third: a, b, c, d, e, f, g, h, i, j, k, l, m
  - "last one"

Teams
  - 1 team
`
	if got := sample().Text(); got != want {
		t.Error(got)
	}
}

func TestACommentIsCutOnlyIfItDoesNotFit(t *testing.T) {
	withText := func(size int) Document {
		return documentOf(Section{Title: "T", Items: []Item{{Line: Line{Words(strings.Repeat("x", size))}}}})
	}
	room := MaxComment - len(markdownOf(withText(1))) + 1
	if text, isCut := withText(room).Comment(); isCut || len(text) != MaxComment {
		t.Errorf("a full comment has %d bytes, cut: %t", len(text), isCut)
	}
	if text, isCut := withText(room + 1).Comment(); !isCut || !strings.Contains(text, "**1 more not shown.**") {
		t.Errorf("cut: %t, %.200s", isCut, text)
	}
}

func TestACutKeepsTheRiskiestAndCountsTheRest(t *testing.T) {
	filler := Words(strings.Repeat("x", 100))
	items := func(risk rbac.Risk, count int) []Item {
		item := Item{Risk: risk, Line: Line{filler}, Details: []Line{{Words("about " + risk.String())}}}
		return slices.Repeat([]Item{item}, count)
	}
	text, _ := documentOf(
		Section{Title: "First", Essential: true, Items: slices.Concat(items(rbac.Low, 7), items(rbac.Medium, 1000))},
		Section{Title: "Second", Essential: true, Items: items(rbac.High, 19)},
	).Comment()
	hidden := 1000 - strings.Count(text, "**MEDIUM**")
	for part, want := range map[string]int{
		"about high":   19,
		"about medium": 1,
		"**LOW**":      0,
		fmt.Sprintf("**%d more not shown (%d medium, 7 low).**", hidden+7, hidden): 1,
		"The details of less risky entries are left out":                           1,
	} {
		if got := strings.Count(text, part); got != want {
			t.Errorf("%q is there %d times, want %d", part, got, want)
		}
	}
	if spare := MaxComment - len(text); spare < 0 || spare > 2*len(filler) {
		t.Errorf("%d bytes are to spare", spare)
	}
}

func TestMarkdownShortensOnlyAnOverlongName(t *testing.T) {
	longest := strings.Repeat("감", maxNameSize)
	for name, want := range map[string]string{
		longest:       "`" + longest + "`",
		longest + "x": "`" + longest + "…`",
		"a`b":         "`` a`b ``",
	} {
		if got := codeSpan(name); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
