package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/review"
	"terraform-provider-ghroles/internal/terraform"
)

const reviewDescription = `FILE is the output of "terraform show -json PLANFILE", or - for standard input.
It may hold several plans.

Example:
  terraform show -json tfplan | ` + program + ` review - --fail-on high`

func (s *session) reviewCommand() *cli.Command {
	options := review.Options{RepositoryRoles: true}
	return &cli.Command{
		Name:        "review",
		ArgsUsage:   "FILE...",
		Usage:       "Say who would gain and lose access if a Terraform plan were applied.",
		Description: reviewDescription,
		Flags: append([]cli.Flag{
			s.formatFlag(markdownFormat, textFormat, jsonFormat),
			riskFlag("fail-on", &options.FailOn, "exit 2 if a finding's risk is at least `RISK`"),
			listFlag("source", nil,
				"read the plan's .tf files in `DIR`; the default is the plan file's folder or the current one"),
			acceptFlag("let pass"),
			&cli.StringFlag{Name: "max-losses", Usage: "report a high finding if more than `N` people lose access"},
			s.publicFlag(),
			&cli.BoolFlag{Name: "offline", Usage: "do not ask GitHub; what the plan does not show is then unknown"},
			switchFlag("repository-roles", &options.RepositoryRoles, "name the holders of a changed repository role"),
		}, s.connectionFlags()...),
		Action: func(ctx context.Context, c *cli.Command) error { return s.review(ctx, c, options) },
	}
}

func (s *session) review(ctx context.Context, c *cli.Command, options review.Options) (err error) {
	options.Surroundings = s.surroundings()
	if !c.Bool("offline") {
		options.Connect = func(ctx context.Context, named terraform.Org) (review.Reader, error) {
			live, _, err := s.connect(ctx, named)
			return live, err
		}
		options.LacksAccess, options.Warn = lacksAccess, s.say
	}
	if options.MaxLosses, err = maxLosses(c); err != nil {
		return err
	}
	if options.Accepted, err = s.readAccepted(c.StringSlice("accept")); err != nil {
		return err
	}
	plan, err := s.readPlans(c.Args().Slice(), c.StringSlice("source"))
	if err != nil {
		return err
	}
	result, err := review.Run(ctx, plan, options)
	if err != nil {
		return err
	}
	if result.Fails() {
		s.status = exitFound
	}
	return s.printReport(result)
}

// maxLosses returns the value of --max-losses, or nil if it is not given.
func maxLosses(c *cli.Command) (*int, error) {
	if !c.IsSet("max-losses") {
		return nil, nil
	}
	if c.Bool("offline") {
		return nil, errors.New("--max-losses counts people, whom --offline cannot know. Leave one out")
	}
	limit, err := strconv.Atoi(c.String("max-losses"))
	if err != nil || limit < 0 {
		return nil, fmt.Errorf("--max-losses: %q is not a number of people. Write 0 or more", c.String("max-losses"))
	}
	return &limit, nil
}

// readPlans reads each file with the folders in which its configuration may be.
func (s *session) readPlans(files, sources []string) (terraform.Plan, error) {
	plan := terraform.Plan{Secrets: s.secrets}
	if len(files) == 0 {
		return plan, errors.New("review takes one file or more: " +
			"the output of `terraform show -json PLANFILE`, or - for standard input")
	}
	for _, folder := range sources {
		if info, err := os.Stat(folder); err != nil || !info.IsDir() {
			return plan, fmt.Errorf("--source %s is not a folder. Give the one in which the plan was made", folder)
		}
	}
	for _, file := range files {
		source := terraform.Source{Folders: sources, Required: true}
		if len(sources) == 0 {
			source = terraform.Source{Folders: slices.Compact([]string{filepath.Dir(file), "."})}
		}
		source.DataDir = s.System.Getenv("TF_DATA_DIR")
		if err := s.readFile(file, func(r io.Reader) error { return plan.Read(r, source) }); err != nil {
			return plan, err
		}
	}
	return plan, nil
}
