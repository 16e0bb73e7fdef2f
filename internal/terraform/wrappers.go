package terraform

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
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

// skipWrapper passes over text that a known wrapper puts between objects, and refuses any other.
func skipWrapper(text *bufio.Reader) error {
	start, _ := text.Peek(2048)
	switch prefix := terragruntOutput.Find(start); {
	case prefix != nil:
		_, err := text.Discard(len(prefix))
		return err
	case failure.Match(start):
		return wrongInput("a wrapper reports an error in it, so a plan may be missing. Fix that first")
	case bytes.IndexByte(start, 0) >= 0:
		return errEncoding
	case !chatter.Match(start):
		return errNotJSON
	}
	for {
		switch _, err := text.ReadSlice('\n'); {
		case errors.Is(err, io.EOF):
			return nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return err
		}
	}
}
