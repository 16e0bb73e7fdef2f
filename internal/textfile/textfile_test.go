package textfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/textfile"
)

func TestEncodings(t *testing.T) {
	for content, want := range map[string]string{
		"":                      "",
		"é":                     "é",
		"\ufeffé":               "é",
		"\xff\xfe\xe9\x00a\x00": "éa",
		"\xfe\xff\x00\xe9\x00a": "éa",
		"Jos\xe9":               "Jos\xe9",
	} {
		if got, err := io.ReadAll(textfile.NewReader(strings.NewReader(content))); err != nil || string(got) != want {
			t.Errorf("%q gives %q and %v, want %q", content, got, err, want)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestAStreamIsReadUpToTheLimit(t *testing.T) {
	for size, want := range map[int64]error{textfile.MaxBytes: nil, textfile.MaxBytes + 1: textfile.ErrTooLarge} {
		if _, err := io.Copy(io.Discard, textfile.NewReader(io.LimitReader(endless{}, size))); !errors.Is(err, want) {
			t.Errorf("%d bytes give %v, want %v", size, err, want)
		}
	}
}

func TestAFileOverTheLimitIsRefusedUnread(t *testing.T) {
	for size, want := range map[int64]error{textfile.MaxBytes: nil, textfile.MaxBytes + 1: textfile.ErrTooLarge} {
		file, err := os.Create(filepath.Join(t.TempDir(), "plan.json"))
		if err != nil {
			t.Fatal(err)
		}
		if err := file.Truncate(size); err != nil {
			t.Fatal(err)
		}
		if _, err := textfile.NewReader(file).Read(make([]byte, 1)); !errors.Is(err, want) {
			t.Errorf("%d bytes give %v, want %v", size, err, want)
		}
		if err := file.Close(); err != nil {
			t.Fatal(err)
		}
	}
}
