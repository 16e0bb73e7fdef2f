package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mitchellh/go-wordwrap"
	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

const rootHelp = `Usage: {{.Name}} COMMAND [OPTIONS]

This is a Terraform provider for the roles of a GitHub organization, and a command-line
tool. The commands only read from GitHub.

Commands:
{{- range .VisibleCommands}}
  {{.Name}} {{.ArgsUsage}}{{"\t"}}{{.Usage}}
{{- end}}

"COMMAND --help" gives a command's options and an example. Options take one dash or two.

The commands need an organization owner's token with the scope admin:org, or a GitHub App.
They use the first that is set: GITHUB_APP_ID with GITHUB_APP_PEM_FILE, GH_ENTERPRISE_TOKEN
(on Enterprise Server), GITHUB_TOKEN, GH_TOKEN, or the token of "gh auth login".

The exit status is 0 on success and 1 on an error. It is 2 when drift finds a difference,
or when review has a finding at or above --fail-on.
`

// optionTextWidth is how many columns an option's description may take, below its name.
const optionTextWidth = 84

// commandHelp returns the template of a command's help. The library's own table of options is too wide for a terminal.
func commandHelp(c *cli.Command) string {
	var options strings.Builder
	if len(c.Flags) > 0 {
		options.WriteString("\nOptions:\n")
	}
	for _, flag := range c.Flags {
		// The library writes an option as "--name VALUE [ --name VALUE ]", a tab, and its description.
		name, description, _ := strings.Cut(flag.String(), "\t")
		name, _, isRepeatable := strings.Cut(name, " [ ")
		if isRepeatable {
			name += " (repeatable)"
		}
		fmt.Fprintf(&options, "  %s\n", name)
		for line := range strings.SplitSeq(wordwrap.WrapString(description, optionTextWidth), "\n") {
			fmt.Fprintf(&options, "      %s\n", line)
		}
	}
	return "Usage: {{.FullName}} [OPTIONS]{{with .ArgsUsage}} {{.}}{{end}}\n\n{{.Usage}}\n" +
		options.String() + "{{with .Description}}\n{{.}}\n{{end}}"
}

// unknownOptionPrefix starts the library's error for an option that a command does not have.
const unknownOptionPrefix = "flag provided but not defined: -"

func usageError(_ context.Context, c *cli.Command, err error, _ bool) error {
	asked, isUnknown := strings.CutPrefix(err.Error(), unknownOptionPrefix)
	if !isUnknown {
		return fmt.Errorf("%w. Run `%s --help`", err, c.FullName())
	}
	suggestion := ""
	if meant := optionMeantBy(asked, c.Flags); meant != "" {
		suggestion = fmt.Sprintf(" Did you mean --%s?", meant)
	}
	return fmt.Errorf("there is no option --%s.%s Run `%s --help`", asked, suggestion, c.FullName())
}

// optionMeantBy returns the name of the option that a text abbreviates or misspells, or "".
func optionMeantBy(asked string, flags []cli.Flag) string {
	names := group.Map(flags, func(flag cli.Flag) string { return flag.Names()[0] })
	if i := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, asked) }); i >= 0 {
		return names[i]
	}
	return rbac.SuggestName(asked, names)
}
