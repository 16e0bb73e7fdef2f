// Package textfile turns the bytes of a file that a user gives into text.
package textfile

import (
	"fmt"
	"io"
	"io/fs"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxBytes is the limit on one file. Real plans have a few megabytes.
const MaxBytes = 512 << 20

// ErrTooLarge is the error for a file over [MaxBytes].
var ErrTooLarge = fmt.Errorf("it is larger than the limit of %d MiB. Check that this is the right file", MaxBytes>>20)

// NewReader reads a file that is UTF-8, or UTF-16 with a byte order mark as Windows PowerShell writes it, and gives
// UTF-8 without a mark. Bytes that are not valid UTF-8 are passed on, for the reader of the format to judge.
func NewReader(file io.Reader) io.Reader {
	limited := &limitedReader{from: file, left: MaxBytes}
	if f, ok := file.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > MaxBytes {
			limited.left = -1
		}
	}
	return transform.NewReader(limited, unicode.BOMOverride(transform.Nop))
}

// limitedReader fails past its limit, where an [io.LimitedReader] would end as if the file did.
type limitedReader struct {
	from io.Reader
	left int
}

func (l *limitedReader) Read(p []byte) (n int, err error) {
	if l.left >= 0 {
		n, err = l.from.Read(p)
		l.left -= n
	}
	if l.left < 0 {
		return 0, ErrTooLarge
	}
	return n, err
}
