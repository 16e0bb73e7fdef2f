// Package input reads the output of `terraform show -json`, as people save it.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// The limits on one input. Real plans are a few megabytes and nest some twenty deep.
const (
	MaxBytes = 512 << 20
	MaxDepth = 1000
)

var errTooLarge = fmt.Errorf("it is larger than the limit of %d MiB. Split the configuration, or check that this is the right file", MaxBytes>>20)

// readText returns the input as UTF-8 without a byte-order mark.
func readText(r io.Reader) ([]byte, error) {
	var buffer bytes.Buffer
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if info.Size() > MaxBytes {
				return nil, errTooLarge
			}
			buffer.Grow(int(info.Size()) + bytes.MinRead)
		}
	}
	if n, err := buffer.ReadFrom(io.LimitReader(r, MaxBytes+1)); err != nil {
		return nil, err
	} else if n > MaxBytes {
		return nil, errTooLarge
	}
	data := buffer.Bytes()
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil, errors.New("it is a binary plan. Convert it with `terraform show -json PLANFILE > plan.json`")
	}
	if order, is := utf16Order(data); is {
		var err error
		if data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data); err != nil {
			return nil, err
		}
	}
	if !utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("it is neither UTF-8 nor UTF-16, so names in it cannot be trusted. Save the output of `terraform show -json` again as UTF-8")
	}
	data = bytes.TrimSpace(bytes.TrimLeft(data, "\ufeff"))
	return data, checkDepth(data)
}

// utf16Order recognizes UTF-16 by its mark, or by the zero byte beside JSON's first character.
func utf16Order(data []byte) (unicode.Endianness, bool) {
	switch {
	case len(data) < 2:
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return unicode.LittleEndian, true
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, false
}

func checkDepth(data []byte) error {
	depth, inString := 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case inString && c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == '{' || c == '[':
			if depth++; depth > MaxDepth {
				return fmt.Errorf("it nests deeper than the limit of %d levels. Check that this is the output of `terraform show -json`", MaxDepth)
			}
		case c == '}' || c == ']':
			depth--
		}
	}
	return nil
}
