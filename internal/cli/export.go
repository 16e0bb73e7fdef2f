package cli

import (
	"context"
	"fmt"
	"strings"

	"terraform-provider-ghroles/internal/cli/export"
	"terraform-provider-ghroles/internal/cli/report"
	"terraform-provider-ghroles/internal/github"
)

func (c *command) export(ctx context.Context, args []string) (int, error) {
	options := export.Options{Source: c.Source}
	dir := c.flags.String("out", ".", "")
	c.flags.BoolVar(&options.Exclusive, "exclusive", false, "")
	files, err := c.parse(args)
	if err != nil {
		return exitError, err
	}
	if len(files) > 0 {
		return exitError, fmt.Errorf("export takes no file. For a folder, write --out %q", files[0])
	}
	if err := export.CheckFree(*dir); err != nil {
		return exitError, err
	}
	org, err := github.Connect(ctx, c.settings, c.System)
	if err != nil {
		return exitError, err
	}
	config, err := export.Run(ctx, org, options)
	if err == nil {
		err = config.Write(*dir)
	}
	if err != nil {
		return exitError, err
	}
	effect := "imports them and changes nothing on GitHub."
	if config.Adjusted > 0 {
		effect = fmt.Sprintf("imports them, and changes %s GitHub's rules; roles.tf says how.", report.Count(config.Adjusted, "role that breaks", "roles that break"))
	}
	return exitOK, c.print(fmt.Sprintf("Wrote %s and %s of %s to %s.\nIn that folder, run `terraform init` and `terraform apply`, which %s\n",
		report.Count(config.Roles, "role", "roles"), report.Count(config.Grants, "grant", "grants"), org.Name(), strings.Join(export.FileNames[:], ", "), effect))
}
