package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"unicode"
	"unicode/utf16"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	jsonv1 "github.com/go-json-experiment/json/v1"
)

// WriteJSON writes a value, escaping also the control characters that JSON allows. It writes what encoding/json would,
// but as it goes: that package holds the whole text twice, which doubles the memory of a large report.
func WriteJSON[T any](w io.Writer, value T) error {
	// The buffer keeps its first error for Flush.
	b := bufio.NewWriterSize(w, 64<<10)
	err := json.MarshalWrite(visibleWriter{out: b}, value, jsonv1.DefaultOptionsV1(), jsontext.WithIndent("  "))
	_ = b.WriteByte('\n')
	return cmp.Or(err, b.Flush())
}

// visibleWriter escapes the characters of JSON text that are not printable. The encoder writes whole tokens, so no
// character is split between two writes.
type visibleWriter struct{ out *bufio.Writer }

func (w visibleWriter) Write(data []byte) (int, error) {
	for _, r := range string(data) {
		if r == '\n' || unicode.IsPrint(r) {
			_, _ = w.out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			_, _ = fmt.Fprintf(w.out, `\u%04x`, unit)
		}
	}
	return len(data), nil
}
