// Package terraform reads Terraform's plans and states as people and CI systems save them.
// It streams, and keeps only what concerns GitHub's roles and who has them.
package terraform

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// The limits on one input. Real plans are a few megabytes and nest some twenty deep.
const (
	MaxBytes = 512 << 20
	MaxDepth = 1000
	// maxRun is where a string or a run of white space is cut short. Nothing that is kept comes near it.
	maxRun = 1 << 20
)

var (
	errTooLarge = fmt.Errorf(
		"it is larger than the limit of %d MiB. Split the configuration, or check that this is the right file",
		MaxBytes>>20,
	)
	errEncoding = errors.New(
		"it is neither UTF-8 nor UTF-16, so names in it cannot be trusted. Save the output of `terraform show -json` again as UTF-8",
	)
	errTooDeep = fmt.Errorf(
		"it nests deeper than the limit of %d levels. Check that this is the output of `terraform show -json`",
		MaxDepth,
	)
)

// wrongInput is a cause that the command for the right input fixes.
type wrongInput string

func (w wrongInput) Error() string { return string(w) }

// stream divides an input into JSON objects. It reads as the current one, and ends with it.
type stream struct {
	text *bufio.Reader
	// err is what went wrong below the JSON, which explains any error in that.
	err error

	depth    int
	inString bool
	// run counts the bytes of the current string or white space, and sinceEscape those after its last backslash.
	run, sinceEscape  int
	escaped, dropping bool
	ended             bool
}

func newStream(r io.Reader) (*stream, error) {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > MaxBytes {
			return nil, errTooLarge
		}
	}
	raw := bufio.NewReaderSize(http.MaxBytesReader(nil, io.NopCloser(r), MaxBytes), 64<<10)
	start, _ := raw.Peek(4)
	if bytes.Equal(start, []byte("PK\x03\x04")) {
		return nil, errors.New("it is a binary plan. Convert it with `terraform show -json PLANFILE > plan.json`")
	}
	decoder := encoding.UTF8Validator
	if order, is := utf16Order(start); is {
		decoder = unicode.UTF16(order, unicode.UseBOM).NewDecoder()
	}
	return &stream{text: bufio.NewReaderSize(transform.NewReader(raw, decoder), 64<<10)}, nil
}

// utf16Order recognizes UTF-16 by its mark, or by the zero byte beside the first character.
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

func explainRead(err error) error {
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return errTooLarge
	case errors.Is(err, encoding.ErrInvalidUTF8):
		return errEncoding
	}
	return err
}

// next moves to the start of the next object, and reports whether there is one.
func (s *stream) next() (bool, error) {
	*s = stream{text: s.text}
	for {
		r, _, err := s.text.ReadRune()
		if errors.Is(err, io.EOF) {
			return false, nil
		}
		if err != nil {
			return false, explainRead(err)
		}
		if r == ' ' || r == '\t' || r == '\r' || r == '\n' || r == '\ufeff' {
			continue
		}
		if err := s.text.UnreadRune(); err != nil || r == '{' {
			return true, err
		}
		if err := skipWrapper(s.text); err != nil {
			return false, explainRead(err)
		}
	}
}

func (s *stream) Read(p []byte) (n int, err error) {
	for n == 0 && s.err == nil && !s.ended {
		if _, err := s.text.Peek(1); errors.Is(err, io.EOF) {
			s.err = wrongInput("its JSON is cut off")
		} else if err != nil {
			s.err = explainRead(err)
		}
		buffered, _ := s.text.Peek(min(len(p), s.text.Buffered()))
		used := 0
		for ; used < len(buffered) && !s.ended && s.err == nil; used++ {
			if c := buffered[used]; s.keeps(c) {
				p[n] = c
				n++
			}
		}
		_, _ = s.text.Discard(used)
	}
	if n == 0 {
		return 0, cmp.Or(s.err, io.EOF)
	}
	return n, nil
}

// keeps follows the nesting through one byte, and reports whether the byte is passed on.
func (s *stream) keeps(c byte) bool {
	if c == 0 {
		s.err = errEncoding
	}
	if s.inString {
		return s.keepsInString(c)
	}
	switch c {
	case ' ', '\t', '\r', '\n':
		s.run++
		return s.run <= maxRun
	case '"':
		s.inString, s.dropping = true, false
	case '{', '[':
		s.depth++
		if s.depth > MaxDepth {
			s.err = errTooDeep
		}
	case '}', ']':
		s.depth--
		s.ended = s.depth == 0
	}
	s.run = 0
	return true
}

func (s *stream) keepsInString(c byte) bool {
	if c == '"' && !s.escaped {
		s.inString, s.run = false, 0
		return true
	}
	s.run++
	s.sinceEscape++
	startsEscape := c == '\\' && !s.escaped
	// A cut must split neither an escape nor a character.
	if s.run > maxRun && (startsEscape || s.sinceEscape > len(`u0000`) && utf8.RuneStart(c)) {
		s.dropping = true
	}
	s.escaped = startsEscape
	if startsEscape {
		s.sinceEscape = 0
	}
	return !s.dropping
}

// Text returns an input as UTF-8 without a mark, within the limit on size.
func Text(r io.Reader) ([]byte, error) {
	s, err := newStream(r)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(s.text)
	return bytes.TrimPrefix(text, []byte("\ufeff")), explainRead(err)
}

// eachDocument hands every plan or state of an input to use. fix is the command that makes the right input.
func eachDocument(r io.Reader, fix string, use func(*document) error) error {
	err := readDocuments(r, use)
	if errors.Is(err, errNotJSON) {
		return fmt.Errorf("%w. %s. %s", err, fix, unwrap)
	}
	if errors.As(err, new(wrongInput)) {
		return fmt.Errorf("%w. %s", err, fix)
	}
	return err
}

func readDocuments(r io.Reader, use func(*document) error) error {
	s, err := newStream(r)
	if err != nil {
		return err
	}
	for count := 0; ; count++ {
		found, err := s.next()
		if err != nil {
			return err
		}
		if !found && count == 0 {
			return wrongInput("it is empty")
		}
		if !found {
			return nil
		}
		err = useDocument(s, use)
		if err != nil && count > 0 {
			return fmt.Errorf("document %d: %w", count+1, err)
		}
		if err != nil {
			return err
		}
	}
}

func useDocument(s *stream, use func(*document) error) error {
	w := newWalker(s)
	d := w.document()
	if syntax, malformed := errors.AsType[*jsontext.SyntacticError](w.err); malformed && s.err == nil {
		return wrongInput(fmt.Sprintf("its JSON is invalid at byte %d", syntax.ByteOffset))
	}
	if err := cmp.Or(s.err, w.err, d.check()); err != nil {
		return err
	}
	return use(d)
}
