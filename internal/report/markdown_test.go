package report

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"pgregory.net/rapid"
)

var hostileText = rapid.Map(rapid.SliceOf(rapid.SampledFrom([]string{
	"`",
	"```",
	"|",
	"\n",
	"\r",
	" ",
	"<b>",
	"</details>",
	"@kim",
	"#1",
	"*",
	`\`,
	"[a](b)",
	"https://a.b",
	"\x1b[2J",
	"\u009b",
	"\u202e",
	"\U000e0001",
	"감",
})), func(parts []string) string { return strings.Join(parts, "") })

func TestNamesStayTextInEveryFormat(t *testing.T) {
	code := regexp.MustCompile(`<code>[^<]*</code>`)
	shape := func(t *rapid.T, d Document) string {
		var html bytes.Buffer
		markdown := goldmark.New(goldmark.WithExtensions(extension.GFM))
		if err := markdown.Convert([]byte(markdownOf(d)), &html); err != nil {
			t.Fatal(err)
		}
		return code.ReplaceAllString(html.String(), "NAME")
	}
	document := func(name string) Document {
		line := Line{Name(name), Words(" and "), Names{name, name}}
		items := []Item{{Line: line, Details: []Line{line}}}
		return NewDocument("m", Say("Summary"), []Section{{Title: "T", Items: items}}, nil)
	}
	rapid.Check(t, func(t *rapid.T) {
		name := hostileText.Draw(t, "name")
		d, plain := document(name), document("x")
		if got, want := shape(t, d), shape(t, plain); got != want {
			t.Fatalf("renders as\n%s\nwant\n%s", got, want)
		}
		var out strings.Builder
		err := WriteJSON(&out, name)
		encoded := out.String()
		var decoded string
		if err != nil || json.Unmarshal([]byte(encoded), &decoded) != nil || decoded != name {
			t.Fatalf("JSON gives %s, %v", encoded, err)
		}
		all := markdownOf(d) + d.Text() + encoded
		hasControl := strings.ContainsFunc(all, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) })
		addsLines := strings.Count(d.Text(), "\n") != strings.Count(plain.Text(), "\n")
		if hasControl || addsLines {
			t.Fatalf("a control character got through: %q", all)
		}
	})
}

func TestLongListsAreCountedNotDropped(t *testing.T) {
	names := Names(slices.Repeat([]string{strings.Repeat("x", 1000)}, 500))
	items := slices.Repeat([]Item{{Line: Line{names}}}, 5000)
	people := Section{Title: "People", Items: items}
	text := markdownOf(NewDocument("m", Say("Summary"), []Section{people}, []string{"A limit."}))
	for _, want := range []string{"` and 4", "<summary>People (5000)</summary>", "more not shown", "A limit."} {
		if !strings.Contains(text, want) || len(text) > MaxComment {
			t.Errorf("%d bytes, or %q is missing", len(text), want)
		}
	}
}
