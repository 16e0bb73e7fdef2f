package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/export"
	"terraform-provider-ghroles/internal/github"
)

func (s *session) exportCommand() *cli.Command {
	options := export.Options{Source: s.Source}
	return &cli.Command{
		Name:        "export",
		Usage:       "Write the organization's roles and grants as Terraform files, overwriting nothing.",
		Description: "Example:\n  " + program + " export --organization acme --out roles",
		Flags: append([]cli.Flag{
			&cli.StringFlag{Name: "out", Value: ".", Usage: "write the files into the folder `DIR`"},
			switchFlag(
				"exclusive",
				&options.Exclusive,
				"put all of a role's grants into one ghroles_exclusive_assignments",
			),
			textFlag(
				"actions",
				nil,
				"also write GitHub workflows; `OWNER/REPOSITORY@REF` is your copy of this project, "+
					"from which they take their actions",
			),
			textFlag("approvers", nil,
				"with --actions, make the team `SLUG` the code owner of the accept blocks and the workflows"),
			listFlag(
				"folder",
				nil,
				"with --actions, export no roles, and have the workflows plan your configuration in `DIR` "+
					"below --out; the default is --out itself, if that has .tf files",
			),
		}, s.connectionFlags()...),
		Action: func(ctx context.Context, c *cli.Command) error {
			if err := readExportOptions(c, &options); err != nil {
				return err
			}
			return s.export(ctx, c.String("out"), options)
		},
	}
}

func readExportOptions(c *cli.Command, options *export.Options) (err error) {
	switch {
	case c.Args().Present():
		const stray = "export takes only options. For an organization write --organization %[1]q, and for a folder --out %[1]q"
		return fmt.Errorf(stray, c.Args().First())
	case c.IsSet("actions"):
		dir, folders := c.String("out"), c.StringSlice("folder")
		options.Actions, err = export.ParseActions(dir, c.String("actions"), c.String("approvers"), folders)
	case c.IsSet("approvers") || c.IsSet("folder"):
		return errors.New("--approvers and --folder are about the workflows. Add --actions, or leave them out")
	}
	if options.Exclusive && options.KeepsConfiguration() {
		return errors.New("--exclusive has no effect, because a configuration exists and no roles are exported. " +
			"Leave it out, or give a new folder with --out")
	}
	return err
}

func (s *session) export(ctx context.Context, dir string, options export.Options) error {
	if err := export.CheckFree(dir, options); err != nil {
		return err
	}
	live, err := github.Open(ctx, s.settings, s.System)
	if err != nil {
		return err
	}
	if endpoint := live.Endpoint(); endpoint.Host != "github.com" {
		options.BaseURL = endpoint.API.Scheme + "://" + endpoint.Host
	}
	config, err := readExport(ctx, live, options)
	if err != nil {
		return err
	}
	written, err := config.Write(dir)
	if err != nil {
		return err
	}
	return s.print(config.Summary(written))
}

func readExport(ctx context.Context, live *github.Reader, options export.Options) (export.Configuration, error) {
	if options.KeepsConfiguration() {
		// A misspelt organization would otherwise end up in CODEOWNERS.
		_, err := live.ID(ctx)
		return export.Surroundings(live.Name(), options), err
	}
	inventory, err := live.Inventory(ctx)
	if err != nil {
		return export.Configuration{}, err
	}
	catalog, err := live.CatalogOf(ctx, export.Permissions(inventory))
	if err != nil {
		return export.Configuration{}, err
	}
	return export.Of(inventory, catalog, options), nil
}
