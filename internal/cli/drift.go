package cli

import (
	"context"
	"errors"
	"io"

	"terraform-provider-ghroles/internal/cli/drift"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/github"
)

func (c *command) drift(ctx context.Context, args []string) (int, error) {
	var ignored []string
	c.withFormat()
	c.flags.Func("ignore-role", "", func(name string) error {
		ignored = append(ignored, name)
		return nil
	})
	files, err := c.parse(args)
	if err != nil {
		return exitError, err
	}
	if len(files) == 0 {
		return exitError, errors.New("drift takes one or more files: the output of `terraform show -json`, or - for standard input")
	}
	var resources []input.Resource
	for _, file := range files {
		if err := c.read(file, func(r io.Reader) error {
			more, err := input.ReadState(r, c.secrets)
			resources = append(resources, more...)
			return err
		}); err != nil {
			return exitError, err
		}
	}
	targets, err := c.driftTargets(ctx, resources)
	if err != nil {
		return exitError, err
	}
	result, err := drift.Run(ctx, targets, resources, c.secrets, ignored)
	if err != nil {
		return exitError, err
	}
	return printReport(c, result, len(result.Items) > 0)
}

// driftTargets returns the organizations that the states name, or else the configured one.
func (c *command) driftTargets(ctx context.Context, resources []input.Resource) (targets []drift.Target, err error) {
	if len(resources) == 0 {
		live, err := github.Connect(ctx, c.settings, c.System)
		if err != nil {
			return nil, err
		}
		id, err := live.ID(ctx)
		return []drift.Target{{Org: input.Org{Host: live.Host(), Name: live.Name(), ID: id}, Live: live}}, err
	}
	orgs, err := input.Choose(input.OrganizationsOf(resources), c.settings.Organization)
	for _, org := range orgs {
		live, err := c.connect(ctx, org)
		if err != nil {
			return nil, err
		}
		targets = append(targets, drift.Target{Org: org, Live: live})
	}
	return targets, err
}
