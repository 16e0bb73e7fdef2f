package cli

import (
	"context"
	"fmt"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/export"
	"terraform-provider-ghroles/internal/github"
)

func (s *session) exportCommand() *cli.Command {
	return &cli.Command{
		Name:        "export",
		Usage:       "Write the organization's roles and grants as Terraform files, overwriting nothing.",
		Description: "Example:\n  " + program + " export --organization acme --out roles",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "out", Value: ".", Usage: "write the files into the folder `DIR`"},
			&cli.BoolFlag{
				Name:  "exclusive",
				Usage: "put all of a role's grants into one ghroles_exclusive_assignments",
			},
			&cli.StringFlag{
				Name: "actions",
				Usage: "also write GitHub workflows; `OWNER/REPOSITORY@REF` is your copy of this project, " +
					"from which they take their actions",
			},
		}, s.connectionFlags()...),
		Action: func(ctx context.Context, c *cli.Command) error {
			if c.Args().Present() {
				return fmt.Errorf(
					"export takes only options. For an organization write --organization %[1]q, "+
						"and for a folder --out %[1]q",
					c.Args().First(),
				)
			}
			options := export.Options{Source: s.Source, Exclusive: c.Bool("exclusive")}
			if c.IsSet("actions") {
				actions, err := export.ParseActions(c.String("actions"))
				if err != nil {
					return fmt.Errorf("--actions: %w", err)
				}
				options.Actions = actions
			}
			return s.export(ctx, c.String("out"), options)
		},
	}
}

func (s *session) export(ctx context.Context, dir string, options export.Options) error {
	if err := export.CheckFree(dir, options); err != nil {
		return err
	}
	live, err := github.Open(ctx, s.settings, s.System)
	if err != nil {
		return err
	}
	inventory, err := live.Inventory(ctx)
	if err != nil {
		return err
	}
	catalog, err := live.CatalogOf(ctx, export.Permissions(inventory))
	if err != nil {
		return err
	}
	if endpoint := live.Endpoint(); endpoint.Host != "github.com" {
		options.BaseURL = endpoint.API.Scheme + "://" + endpoint.Host
	}
	config := export.Of(inventory, catalog, options)
	written, err := config.Write(dir)
	if err != nil {
		return err
	}
	return s.print(config.Summary(inventory.Name, written))
}
