package report

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// WriteJSON writes a value, escaping also the control characters that JSON allows.
func WriteJSON[T any](w io.Writer, value T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	// The buffer keeps its first error for Flush.
	b := bufio.NewWriterSize(w, 64<<10)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		data = data[size:]
		if r == '\n' || unicode.IsPrint(r) {
			_, _ = b.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			_, _ = fmt.Fprintf(b, `\u%04x`, unit)
		}
	}
	_ = b.WriteByte('\n')
	return b.Flush()
}
