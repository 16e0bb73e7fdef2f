package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// actionCommand serves the scripts in .github/actions, which hand over an action's inputs as environment variables.
// It is hidden, because only the scripts of the same release can rely on it.
func (s *session) actionCommand() *cli.Command {
	run := func(ctx context.Context, c *cli.Command) error {
		s.status = Run(ctx, slices.Concat(c.Args().Slice(), optionsOfAction(s.System.Getenv)), s.Env)
		return nil
	}
	return &cli.Command{Name: "action", Hidden: true, Commands: []*cli.Command{
		{Name: "base-url", SkipFlagParsing: true, Action: s.printBaseURL},
		{Name: "run", SkipFlagParsing: true, Action: run},
		{Name: "outputs", SkipFlagParsing: true, Action: s.printOutputs},
	}}
}

// printBaseURL prints the input "host" in the one form that both this provider and integrations/github take.
func (s *session) printBaseURL(context.Context, *cli.Command) error {
	endpoint, err := api.ParseEndpoint(s.System.Getenv("HOST"))
	if err != nil {
		return fmt.Errorf("the input host: %w", err)
	}
	return s.print(endpoint.API.Scheme + "://" + endpoint.API.Host + "/\n")
}

// optionsOfAction turns an action's inputs into the options of review or drift.
func optionsOfAction(input func(name string) string) []string {
	options := []string{"--format=markdown"}
	if risk := input("FAIL_ON"); risk != "" {
		options = append(options, "--fail-on="+risk)
	}
	// Anybody can read a public repository's comments, summaries and logs. An event that does not say counts as public.
	if input("PRIVATE") != "true" {
		options = append(options, "--public")
	}
	for _, path := range linesOf(input("ACCEPT")) {
		// The command runs in the configuration's folder, and the input starts at the repository's root.
		if !filepath.IsAbs(path) {
			path = filepath.Join(input("WORKSPACE"), path)
		}
		options = append(options, "--accept="+path)
	}
	return append(options, splitOptions(input("OPTIONS"))...)
}

// linesOf returns the lines of an input that are not blank, without the white space around them.
func linesOf(text string) []string {
	return rbac.Without(group.Map(strings.Split(text, "\n"), strings.TrimSpace), []string{""})
}

var (
	nextOption      = regexp.MustCompile(`\s+(--[a-z])`)
	optionWithValue = regexp.MustCompile(`^(-[-a-z]+)(?:=|\s+)(?:"(.*)"|'(.*)'|(.*))$`)
)

// splitOptions reads "--name=value" and "--name value". A value may have spaces, with or without quotes, and ends at
// the next "--name" or with its line. A line that does not start with a dash is one argument.
func splitOptions(text string) (arguments []string) {
	for _, line := range linesOf(text) {
		if !strings.HasPrefix(line, "-") {
			arguments = append(arguments, line)
			continue
		}
		for option := range strings.SplitSeq(nextOption.ReplaceAllString(line, "\n$1"), "\n") {
			arguments = append(arguments, optionWithValue.ReplaceAllString(option, "$1=$2$3$4"))
		}
	}
	return arguments
}
