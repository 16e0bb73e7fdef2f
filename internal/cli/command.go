package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"

	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/cli/report"
	"terraform-provider-ghroles/internal/github"
)

// command is what review, drift and export have in common.
type command struct {
	Env
	flags    *flag.FlagSet
	settings github.Settings
	format   string
	progress *progress
	secrets  *input.Secrets
}

func newCommand(name string, env Env) *command {
	c := &command{Env: env, flags: flag.NewFlagSet(name, flag.ContinueOnError), settings: github.DefaultSettings(env.Version), secrets: input.NewSecrets()}
	c.flags.SetOutput(io.Discard)
	c.flags.StringVar(&c.settings.Organization, "organization", "", "")
	c.flags.StringVar(&c.settings.BaseURL, "base-url", "", "")
	c.progress = &progress{out: env.Stderr, terminal: env.StderrIsTerminal}
	c.System.Progress = c.progress.step
	c.System.Log = func(_ context.Context, message string) { c.say(message) }
	return c
}

func (c *command) say(message string) { c.progress.say(report.Visible(c.secrets.Message(message))) }

func (c *command) withFormat() {
	if c.format = "markdown"; c.StdoutIsTerminal {
		c.format = "text"
	}
	c.flags.Func("format", "", func(value string) error {
		if c.format = value; !slices.Contains([]string{"markdown", "text", "json"}, value) {
			return errors.New("use markdown, text or json")
		}
		return nil
	})
}

// parse returns the files among the arguments; options may come before or after them.
func (c *command) parse(args []string) (files []string, err error) {
	for {
		if err := c.flags.Parse(args); err != nil {
			return nil, fmt.Errorf("%w. Run `terraform-provider-ghroles help`", err)
		}
		if c.flags.NArg() == 0 {
			return files, nil
		}
		files, args = append(files, c.flags.Arg(0)), c.flags.Args()[1:]
	}
}

func (c *command) read(file string, read func(io.Reader) error) error {
	source, name := c.Stdin, "standard input"
	if file != "-" {
		f, err := os.Open(file)
		if err != nil {
			return err
		}
		defer func() { _ = f.Close() }()
		source, name = f, file
	}
	if err := read(source); err != nil {
		return fmt.Errorf("cannot use %s: %w", name, err)
	}
	return nil
}

// connect opens the organization that a file names. A file never chooses the
// host: whoever writes a pull request could send the credentials anywhere.
func (c *command) connect(ctx context.Context, named input.Org) (*github.Org, error) {
	settings := c.settings
	settings.Organization = named.Name
	org, err := github.Connect(ctx, settings, c.System)
	if err != nil {
		return nil, err
	}
	if org.Host() != named.Host {
		return nil, fmt.Errorf("organization %q is on %q, and this command points at %s. If you trust that host, set --base-url or GITHUB_BASE_URL", named.Name, named.Host, org.Host())
	}
	id, err := org.ID(ctx)
	if err == nil && id != named.ID {
		err = fmt.Errorf("organization %q has id %d, not %d as recorded: it was renamed, and another has its name. Point the provider at the new name and apply first", named.Name, id, named.ID)
	}
	return org, err
}

func (c *command) print(text string) error {
	c.progress.clear()
	_, err := io.WriteString(c.Stdout, text)
	return err
}

// printReport returns the exit status of a report that found something, or did not.
func printReport[R interface{ Document() report.Document }](c *command, r R, found bool) (status int, err error) {
	var text string
	switch c.format {
	case "json":
		text, err = report.JSON(r)
	case "text":
		text = r.Document().Text()
	default:
		text = r.Document().Markdown()
	}
	if found {
		status = exitFound
	}
	return status, errors.Join(err, c.print(text))
}
