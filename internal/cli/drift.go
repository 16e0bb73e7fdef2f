package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/drift"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

func (s *session) driftCommand() *cli.Command {
	return &cli.Command{
		Name: "drift", ArgsUsage: "FILE...", Usage: "Compare states with the organization. Exit 2 on drift.",
		Description: `FILE is the output of "terraform show -json", or - for standard input.

Example:
  terraform show -json | ` + program + ` drift - --ignore-role app_manager`,
		Flags: append([]cli.Flag{
			s.formatFlag(markdownFormat, textFormat, jsonFormat),
			&cli.StringSliceFlag{Name: "ignore-role", Usage: "skip the role of this `NAME`, and its grants"},
		}, s.connectionFlags()...),
		Action: func(ctx context.Context, c *cli.Command) error {
			return s.drift(ctx, c.Args().Slice(), c.StringSlice("ignore-role"))
		},
	}
}

func (s *session) drift(ctx context.Context, files, ignored []string) error {
	if len(files) == 0 {
		return errors.New("drift takes one or more files: the output of `terraform show -json`, or - for standard input")
	}
	resources, err := s.readStates(files)
	if err != nil {
		return err
	}
	targets, err := s.driftTargets(ctx, resources)
	if err != nil {
		return err
	}
	result := drift.Compare(targets, resources, s.secrets, ignored)
	if len(result.Items) > 0 {
		s.status = exitFound
	}
	return printReport(s, result)
}

// driftTargets reads the organizations that the states name, or else the configured one.
func (s *session) driftTargets(ctx context.Context, resources []input.Resource) (targets []drift.Target, err error) {
	named, err := input.Choose(input.OrganizationsOf(resources), s.settings.Organization)
	if err != nil {
		return nil, err
	}
	if len(named) == 0 {
		named = []input.Org{{Name: s.settings.Organization}}
	}
	for _, target := range named {
		live, err := s.connect(ctx, target)
		if err != nil {
			return nil, err
		}
		if target, err = identify(ctx, live); err != nil {
			return nil, err
		}
		inventory, err := live.Inventory(ctx)
		if err != nil {
			return nil, err
		}
		recordsRepositoryRole := func(r input.Resource) bool { return r.Role.Kind == access.Repository && r.Org.Is(target) }
		if inventory.Knowledge(org.RolesOf(access.Repository)) == org.Hidden && slices.ContainsFunc(resources, recordsRepositoryRole) {
			return nil, errors.New("the state has repository roles, and GitHub withholds their list. Give the credentials the Custom repository roles permission")
		}
		targets = append(targets, drift.Target{Org: target, Live: inventory})
	}
	return targets, nil
}
