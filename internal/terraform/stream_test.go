package terraform

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// versionsIn returns the member "version" of each document, which the reader keeps as it is written.
func versionsIn(r io.Reader) (versions []string, err error) {
	err = eachDocument(r, "Make it again", func(d *document) error {
		versions = append(versions, string(d.rawVersion))
		return nil
	})
	return versions, err
}

func documentWith(version string) string {
	return `{"format_version":"1.0","version":` + version + "}\n"
}

func TestDocumentsAmongWhatWrappersAdd(t *testing.T) {
	// The text is longer than every buffer, and looks like a wrapper's line wherever one could end.
	long := `"` + strings.Repeat("::error ", 1<<18) + `end"`
	one, two := documentWith("1"), documentWith(long)
	for name, text := range map[string]string{
		"lines":           one + two,
		"one line":        strings.TrimSpace(one) + strings.TrimSpace(two),
		"indented":        strings.ReplaceAll(one, ":", ":\r\n") + "\n\t" + two,
		"setup-terraform": "[command]/bin/terraform show\n" + one + "::debug::stdout: " + two + two + "::set-output x",
		"Terragrunt": "10:00:00.001 WARN   x\n10:00:00.123 STDOUT [a] terraform: " + one +
			"\x1b[0;90m23:00:01.456\x1b[0m STDOUT tofu: " + two,
	} {
		got, err := versionsIn(iotest.HalfReader(strings.NewReader(text)))
		if err != nil || !slices.Equal(got, []string{"1", long}) {
			t.Errorf("%s: got %.20q and %v", name, got, err)
		}
	}
}

func TestAnInputThatIsNotWholeIsRefused(t *testing.T) {
	one := documentWith("1")
	for text, want := range map[string]string{
		"::debug::x\n":                        "it is empty. Make it again",
		one + "::error::exit 1\n":             "document 2: a wrapper reports an error",
		one + "10:00:00.123 STDERR x\n" + one: "document 2: a wrapper reports an error",
		"{\n::error::exit 1\n":                "a wrapper reports an error",
		one + one[:9]:                         "document 2: its JSON is cut off",
		one + "nul":                           "document 2: it holds text that is not a JSON object. Make it again. If a",
		"[" + one + "]":                       "it holds text that is not a JSON object",
		documentWith("\"\xe9\""):              "it is not valid JSON in UTF-8 at byte 35 (invalid UTF-8)",
	} {
		if _, err := versionsIn(strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
	broken := io.MultiReader(strings.NewReader(one), iotest.ErrReader(io.ErrClosedPipe))
	if _, err := versionsIn(broken); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed read gives %v", err)
	}
}

func TestAPlanThatEndsAnywhereIsCutOff(t *testing.T) {
	text := documentOf(changes(creating("github_team.t", `{'name':'t'}`)), prior(existing("t.n", `{}`, "")),
		configuring("t.n", "a"), `'planned_values':{},'variables':{},'complete':true`)
	for end := 1; end < len(text); end++ {
		if _, err := versionsIn(
			strings.NewReader(text[:end]),
		); err == nil ||
			!strings.Contains(err.Error(), "cut off") {
			t.Errorf("%s gives %v", text[:end], err)
		}
	}
}

// spaces is an endless input that counts what is read of it.
type spaces struct{ count int }

func (s *spaces) Read(p []byte) (int, error) {
	n := copy(p, strings.Repeat(" ", len(p)))
	s.count += n
	return n, nil
}

func TestAValueOverTheLimitIsRefusedAndNotCut(t *testing.T) {
	var endless spaces
	_, err := versionsIn(io.MultiReader(strings.NewReader(`{"skipped":"`), &endless))
	if !errors.Is(err, errValueTooLarge) || endless.count < maxValueBytes ||
		endless.count > maxValueBytes+4*chunkBytes {
		t.Errorf("got %v after %d bytes", err, endless.count)
	}
}
