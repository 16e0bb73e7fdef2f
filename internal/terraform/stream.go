// Package terraform reads Terraform's plans and states as people and CI systems save them.
// It streams, and keeps only what concerns GitHub's roles and who has them.
package terraform

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	jsonv2 "github.com/go-json-experiment/json"

	"github.com/go-json-experiment/json/jsontext"

	"terraform-provider-ghroles/internal/textfile"
)

// maxValueBytes limits what the decoder has to hold at once: one string, or the values of one resource.
const maxValueBytes = 128 << 20

// chunkBytes is how much is read at a time.
const chunkBytes = 64 << 10

const errShape wrongInput = "it is JSON, but not a plan or a state"

var (
	errBinaryPlan    = errors.New("it is a binary plan. Convert it with `terraform show -json PLANFILE > plan.json`")
	errValueTooLarge = fmt.Errorf("one value in it is larger than the limit of %d MiB. "+
		"Split the configuration, or check that this is the right file", maxValueBytes>>20)
)

// wrongInput is a cause that the command for the right input fixes.
type wrongInput string

func (w wrongInput) Error() string { return string(w) }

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
	text := bufio.NewReaderSize(textfile.NewReader(r), chunkBytes)
	const zipSignature = "PK\x03\x04"
	if start, _ := text.Peek(len(zipSignature)); string(start) == zipSignature {
		return errBinaryPlan
	}
	s := &stream{from: &wrapperFilter{text: text}}
	s.decoder = jsontext.NewDecoder(s, jsontext.AllowDuplicateNames(true))
	for count := 0; ; count++ {
		d, err := s.next()
		if d != nil && err == nil {
			err = use(d)
		}
		switch {
		case err != nil && count > 0:
			return fmt.Errorf("document %d: %w", count+1, err)
		case err == nil && d == nil && count == 0:
			return wrongInput("it is empty")
		case err != nil || d == nil:
			return err
		}
	}
}

// stream is a series of documents. It stands between the decoder and its input, to limit what the decoder holds.
type stream struct {
	from    io.Reader
	decoder *jsontext.Decoder
	// given counts the bytes that the decoder has been given.
	given int64
	// err is what ended the input. Unless it is [io.EOF], it explains any error in the JSON.
	err error
}

func (s *stream) Read(p []byte) (n int, err error) {
	if s.given-s.decoder.InputOffset() > maxValueBytes {
		s.err = errValueTooLarge
	}
	if s.err != nil {
		return 0, s.err
	}
	n, s.err = s.from.Read(p[:min(len(p), chunkBytes)])
	s.given += int64(n)
	return n, s.err
}

// next returns the next document, or nil after the last.
func (s *stream) next() (*document, error) {
	switch opening, err := s.decoder.ReadToken(); {
	case errors.Is(err, io.EOF):
		return nil, nil
	case opening.Kind() != '{':
		return nil, s.explain(errNotJSON)
	}
	d, err := readDocument(s.decoder)
	if err != nil {
		return nil, s.explain(err)
	}
	return d, d.check()
}

// explain returns the cause of a failure to read a document.
func (s *stream) explain(err error) error {
	switch syntax, isMalformed := errors.AsType[*jsontext.SyntacticError](err); {
	case s.err != nil && !errors.Is(s.err, io.EOF):
		return s.err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return wrongInput("its JSON is cut off")
	case isMalformed:
		return wrongInput(fmt.Sprintf("it is not valid JSON in UTF-8 at byte %d (%v)", syntax.ByteOffset, syntax.Err))
	case errors.As(err, new(*jsonv2.SemanticError)):
		return errShape
	}
	return err
}
