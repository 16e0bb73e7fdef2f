// Package cli is the provider's binary as a command-line tool: options, files and exit statuses.
// Each command reads, has its own package decide, and prints.
package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

const program = "terraform-provider-ghroles"

// The exit statuses. exitFound says that the command worked, and found drift or a finding at or above --fail-on.
const (
	exitOK    = 0
	exitError = 1
	exitFound = 2
)

// Env is what a command takes from its process.
type Env struct {
	Version string
	// Source is the provider's source address, which export writes into the configuration.
	Source                             string
	System                             api.System
	Stdin                              io.Reader
	Stdout, Stderr                     io.Writer
	StdoutIsTerminal, StderrIsTerminal bool
	// Thresholds, if set, replace the default ones, so that a test's small organization can cross them.
	Thresholds *github.Thresholds
}

// Run runs one command and returns its exit status.
func Run(ctx context.Context, args []string, env Env) int {
	s := newSession(env)
	root := s.root()
	if len(args) == 0 {
		// Without a command, the help is an error message.
		root.Writer = env.Stderr
		s.status = exitError
	}
	if err := root.Run(ctx, append([]string{program}, args...)); err != nil {
		s.say("Error: " + err.Error())
		return exitError
	}
	return s.status
}

// root returns the tree of commands.
func (s *session) root() *cli.Command {
	root := &cli.Command{
		Name:                          program,
		CustomRootCommandHelpTemplate: rootHelp,
		Writer:                        s.Stdout,
		ErrWriter:                     s.Stderr,
		Commands: []*cli.Command{
			s.reviewCommand(),
			s.driftCommand(),
			s.accessCommand(),
			s.exportCommand(),
			s.actionCommand(),
			{Name: "version", Usage: "Print the version.", Action: s.printVersion},
		},
		Flags:  []cli.Flag{&cli.BoolFlag{Name: "version", Local: true, Usage: "print the version"}},
		Action: s.withoutCommand,

		EnableShellCompletion: true,
		ConfigureShellCompletionCommand: func(c *cli.Command) {
			c.Hidden = false
			c.ArgsUsage = "bash|zsh|fish|pwsh"
			c.Usage = "Print a script that completes commands and options."
		},
		OnUsageError: usageError,
		// The library would exit by itself, with statuses of its own.
		ExitErrHandler: func(context.Context, *cli.Command, error) {},
	}
	for _, c := range root.Commands {
		c.CustomHelpTemplate = commandHelp(c)
		c.OnUsageError = usageError
		// A file may be called "help".
		c.HideHelpCommand = true
		// A role's name may hold a comma.
		c.DisableSliceFlagSeparator = true
		// The library takes a file beside --help for a help topic.
		c.CommandNotFound = func(ctx context.Context, c *cli.Command, _ string) {
			_ = cli.ShowCommandHelp(ctx, root, c.Name)
		}
	}
	return root
}

func (s *session) printVersion(context.Context, *cli.Command) error {
	return s.print(program + " " + s.Version + "\n")
}

// withoutCommand runs when no known command is given: it prints the version or the help, or suggests a command.
func (s *session) withoutCommand(ctx context.Context, root *cli.Command) error {
	if root.Bool("version") {
		return s.printVersion(ctx, root)
	}
	if !root.Args().Present() {
		return cli.ShowRootCommandHelp(root)
	}
	asked := root.Args().First()
	names := group.Map(root.VisibleCommands(), func(c *cli.Command) string { return c.Name })
	suggestion := rbac.DidYouMean(rbac.SuggestName(asked, names))
	return fmt.Errorf("%q is not a command.%s Run `%s help`", asked, suggestion, program)
}
