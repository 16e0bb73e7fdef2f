package terraform

import (
	"bytes"
	"encoding/json"
	"io"
	"iter"

	"github.com/go-json-experiment/json/jsontext"
)

// walker goes through JSON without holding it. After its first error it does nothing.
type walker struct {
	*jsontext.Decoder
	err error
}

var errShape = wrongInput("it is JSON, but not a plan or a state")

func newWalker(r io.Reader) *walker {
	return &walker{Decoder: jsontext.NewDecoder(r, jsontext.AllowDuplicateNames(true))}
}

// walkerOf goes through JSON that has been read already.
func walkerOf(data json.RawMessage) *walker { return newWalker(bytes.NewBuffer(data)) }

// takeError makes the error of a walker over a part this walker's own, unless it has one.
func (w *walker) takeError(inner *walker) {
	if w.err == nil {
		w.err = inner.err
	}
}

// enter reads the token that opens an object or array, and reports whether it did. Null is an empty one.
func (w *walker) enter(opening jsontext.Kind) bool {
	if w.err != nil {
		return false
	}
	token, err := w.ReadToken()
	if err == nil && token.Kind() != opening && token.Kind() != 'n' {
		err = errShape
	}
	w.err = err
	return err == nil && token.Kind() == opening
}

// more reports whether another value comes before the closing token, and otherwise reads that.
func (w *walker) more(closing jsontext.Kind) bool {
	if w.err == nil && w.PeekKind() == closing {
		_, w.err = w.ReadToken()
		return false
	}
	return w.err == nil
}

// members yields each name of an object. A value that the caller does not read is skipped.
func (w *walker) members() iter.Seq[string] {
	return func(yield func(string) bool) {
		for open := w.enter('{'); open && w.more('}'); {
			name, err := w.ReadToken()
			if err != nil {
				w.err = err
				return
			}
			before := w.InputOffset()
			if !yield(name.String()) {
				return
			}
			if w.err == nil && w.InputOffset() == before {
				w.err = w.SkipValue()
			}
		}
	}
}

// elements calls read for each element of an array.
func (w *walker) elements(read func()) {
	for open := w.enter('['); open && w.more(']'); {
		read()
	}
}

// raw returns a copy of the next value.
func (w *walker) raw() json.RawMessage {
	if w.err != nil {
		return nil
	}
	value, err := w.ReadValue()
	w.err = err
	return bytes.Clone(value)
}

func decode[T any](w *walker) (value T) {
	if data := w.raw(); w.err == nil && json.Unmarshal(data, &value) != nil {
		w.err = errShape
	}
	return value
}

func (w *walker) text() string {
	if w.PeekKind() != '"' {
		return decode[string](w)
	}
	token, err := w.ReadToken()
	if err != nil {
		w.err = err
		return ""
	}
	return token.String()
}
