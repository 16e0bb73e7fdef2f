// Package cli is the provider's binary as a command-line tool.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// The exit statuses.
const (
	exitOK    = 0
	exitError = 1
	exitFound = 2
)

// Env is what a command takes from its process.
type Env struct {
	Version                            string
	Source                             string
	System                             github.System
	Stdin                              io.Reader
	Stdout, Stderr                     io.Writer
	StdoutIsTerminal, StderrIsTerminal bool
}

const usage = `Usage: terraform-provider-ghroles COMMAND [OPTIONS]

This is a Terraform provider, and a tool that never writes to GitHub.

Commands:
  review FILE     Say who gains and who loses what in a saved plan.
      --format markdown|text|json   Default: text on a terminal, otherwise markdown.
      --fail-on low|medium|high     Exit 2 if a finding has that risk or more.
      --offline                     Use the plan alone.
  drift FILE...   Compare states with the organization. Exit 2 on drift.
      --format markdown|text|json
      --ignore-role NAME            Skip a role and its grants. May be repeated.
  export          Write the organization as configuration, overwriting nothing.
      --out DIR                     Default: the current folder.
      --exclusive                   One resource for all of a role's holders.
  version
  help

FILE is the output of "terraform show -json", or - for standard input.

Options of review, drift and export:
  --organization NAME   Default: those that FILE names, else GITHUB_OWNER or GITHUB_ORGANIZATION.
  --base-url URL        Default: GITHUB_BASE_URL, else github.com.

Credentials come from GITHUB_APP_ID and GITHUB_APP_PEM_FILE, GITHUB_TOKEN,
GH_TOKEN, or "gh auth token". Errors exit 1.
`

// Run runs one command and returns its exit status.
func Run(ctx context.Context, args []string, env Env) int {
	if len(args) == 0 {
		_, _ = fmt.Fprint(env.Stderr, usage)
		return exitError
	}
	c := newCommand(args[0], env)
	commands := map[string]func(context.Context, []string) (int, error){"review": c.review, "drift": c.drift, "export": c.export}
	status, err := exitOK, flag.ErrHelp
	switch name := strings.TrimLeft(args[0], "-"); {
	case commands[args[0]] != nil:
		status, err = commands[args[0]](ctx, args[1:])
	case name == "version":
		err = c.print("terraform-provider-ghroles " + env.Version + "\n")
	case !slices.Contains([]string{"help", "h"}, name):
		err = fmt.Errorf("%q is not a command.%s Run `terraform-provider-ghroles help`", args[0],
			access.DidYouMean(access.SuggestName(name, []string{"review", "drift", "export", "version", "help"})))
	}
	if errors.Is(err, flag.ErrHelp) {
		status, err = exitOK, c.print(usage)
	}
	if err != nil {
		c.say("Error: " + err.Error())
		return exitError
	}
	return status
}
