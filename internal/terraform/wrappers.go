package terraform

import (
	"bufio"
	"errors"
	"regexp"
	"strings"
)

// colour matches the escape sequences that Terragrunt puts around the parts of its prefix.
const colour = `(?:\x1b\[[0-9;]*m)*`

var (
	// terragruntOutput starts a line that Terragrunt passes on from the CLI, with the unit's folder if there are several.
	terragruntOutput = regexp.MustCompile(
		`^` + colour + `[0-9:.]{12}` + colour + ` +` + colour + `STDOUT *` + colour + ` +(?:` + colour + `\[[^\n{]*?\] ?` + colour + ` *)?` +
			colour + `(?:[\w.-]+: ?` + colour + ` *)?` + colour,
	)
	// chatter starts a line that holds no plan and reports no failure: Terragrunt's log, and the wrapper of setup-terraform and setup-opentofu.
	// That wrapper repeats the output in a ::debug:: line.
	chatter = regexp.MustCompile(
		`^(?:\[command\]|::debug::|::set-output |` + colour + `[0-9:.]{12}` + colour + ` +` + colour + `(?:TRACE|DEBUG|INFO|WARN) )`,
	)
	// failure starts a line that says that a plan may be missing.
	failure = regexp.MustCompile(`^(?:::error|` + colour + `[0-9:.]{12}` + colour + ` +` + colour + `(?:ERROR|STDERR))`)
)

// errNotJSON is most often a .tf file or a plan's text, so the advice on wrappers follows that on the right command.
const (
	errNotJSON wrongInput = "it holds text that is not a JSON object"
	unwrap                = "If a wrapper adds that text, set terraform_wrapper: false in setup-terraform, " +
		"tofu_wrapper: false in setup-opentofu, or TG_TF_FORWARD_STDOUT=true for Terragrunt"
)

// wrapperFilter passes on a text without the lines and prefixes that known wrappers add.
// None of those can start a line of JSON, so the filter need not know where a document begins or ends.
type wrapperFilter struct {
	text *bufio.Reader
	// piece is what is left to pass on of the current line, or of as much of a long one as the buffer holds.
	piece                []byte
	isMidLine, isDropped bool
	err                  error
}

func (f *wrapperFilter) Read(p []byte) (n int, err error) {
	for n < len(p) && (len(f.piece) > 0 || f.err == nil) {
		if len(f.piece) == 0 {
			f.readPiece()
		}
		copied := copy(p[n:], f.piece)
		f.piece = f.piece[copied:]
		n += copied
	}
	if n == 0 {
		return 0, f.err
	}
	return n, nil
}

func (f *wrapperFilter) readPiece() {
	startsLine := !f.isMidLine
	f.piece, f.err = f.text.ReadSlice('\n')
	if f.isMidLine = errors.Is(f.err, bufio.ErrBufferFull); f.isMidLine {
		f.err = nil
	}
	if startsLine {
		f.filterStartOfLine()
	}
	if f.isDropped {
		f.piece = nil
	}
}

func (f *wrapperFilter) filterStartOfLine() {
	f.isDropped = false
	// Only these bytes start a match. Looking at one spares the millions of lines of an indented plan the patterns.
	if len(f.piece) == 0 || strings.IndexByte("[:\x1b0123456789", f.piece[0]) < 0 {
		return
	}
	if failure.Match(f.piece) {
		f.piece, f.err = nil, wrongInput("a wrapper reports an error in it, so a plan may be missing. Fix that first")
	}
	f.isDropped = chatter.Match(f.piece)
	f.piece = f.piece[len(terragruntOutput.Find(f.piece)):]
}
