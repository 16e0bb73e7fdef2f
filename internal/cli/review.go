package cli

import (
	"context"
	"errors"
	"io"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/cli/review"
)

func (c *command) review(ctx context.Context, args []string) (int, error) {
	var failOn access.Risk
	c.withFormat()
	c.flags.TextVar(&failOn, "fail-on", failOn, "")
	offline := c.flags.Bool("offline", false, "")
	files, err := c.parse(args)
	if err != nil {
		return exitError, err
	}
	if len(files) != 1 {
		return exitError, errors.New("review takes one file: the output of `terraform show -json PLANFILE`, or - for standard input")
	}
	var plan input.Plan
	if err := c.read(files[0], func(r io.Reader) (err error) {
		plan, err = input.ReadPlan(r, c.secrets)
		return err
	}); err != nil {
		return exitError, err
	}
	options := review.Options{Only: c.settings.Organization}
	if !*offline {
		options.Connect = c.connect
	}
	result, err := review.Run(ctx, plan, options)
	if err != nil {
		return exitError, err
	}
	return printReport(c, result, failOn != 0 && result.Reaches(failOn))
}
