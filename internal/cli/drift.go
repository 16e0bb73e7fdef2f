package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/drift"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type driftOptions struct {
	drift.Options
	failOn   rbac.Risk
	auditLog bool
}

func (s *session) driftCommand() *cli.Command {
	var options driftOptions
	return &cli.Command{
		Name:      "drift",
		ArgsUsage: "FILE...",
		Usage:     "Find what differs between GitHub and Terraform's state, and exit 2 if anything does.",
		Description: `FILE is a state file, the output of "terraform show -json" or "terraform state pull", ` +
			"or - for standard input.\n\nExample:\n" +
			"  terraform show -json | " + program + " drift - --audit-log --ignore-user all_repo_admin/break-glass",
		Flags: append([]cli.Flag{
			s.formatFlag(markdownFormat, textFormat, jsonFormat),
			riskFlag("fail-on", "exit 2 only for drift that is rated `RISK` or higher", &options.failOn),
			&cli.StringSliceFlag{
				Name:        "ignore-role",
				Destination: &options.Ignore.Roles,
				Usage:       "skip the role `NAME` and all its grants",
			},
			&cli.StringSliceFlag{Name: "ignore-team", Usage: "skip one team's grant, written as `ROLE/SLUG`"},
			&cli.StringSliceFlag{Name: "ignore-user", Usage: "skip one user's grant, written as `ROLE/LOGIN`"},
			&cli.BoolFlag{
				Name:        "people",
				Destination: &options.People,
				Usage:       "also report unmanaged owners, and unmanaged members of teams that have a role",
			},
			&cli.BoolFlag{
				Name:        "audit-log",
				Destination: &options.auditLog,
				Usage:       "say who made each change and when, from GitHub's audit log",
			},
		}, s.connectionFlags()...),
		Action: func(ctx context.Context, c *cli.Command) error {
			for _, kind := range org.HolderKinds {
				for _, text := range c.StringSlice("ignore-" + string(kind)) {
					g, err := drift.ParseGrant(kind, text)
					if err != nil {
						return fmt.Errorf("--ignore-%s: %w", kind, err)
					}
					options.Ignore.Grants = append(options.Ignore.Grants, g)
				}
			}
			return s.drift(ctx, c.Args().Slice(), options)
		},
	}
}

func (s *session) drift(ctx context.Context, files []string, options driftOptions) error {
	if len(files) == 0 {
		return errors.New(
			"drift takes one or more files: the output of `terraform show -json`, or - for standard input",
		)
	}
	resources, err := s.readDriftStates(files, &options.Options)
	if err != nil {
		return err
	}
	if len(resources) == 0 && !s.namesAnOrganization() {
		return errors.New("the state is empty, so it names no organization. " +
			"Check the folder and the workspace, and run `terraform init` if there is a backend. " +
			"To compare with an empty state, give --organization")
	}
	targets, readers, err := s.driftTargets(ctx, resources, options.Options)
	if err != nil {
		return err
	}
	options.Time = readers[0].Now()
	result, err := drift.Compare(targets, resources, s.secrets, options.Options)
	if err != nil {
		return err
	}
	if options.auditLog {
		// The first comparison says which actions to search for, and the second matches the entries to the items.
		notes := s.readAuditLogs(ctx, targets, readers, result)
		result, err = drift.Compare(targets, resources, s.secrets, options.Options)
		if err != nil {
			return err
		}
		result.Notes = append(result.Notes, notes...)
	}
	// An interrupt must not pass for an audit log that could not be read.
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, option := range result.IdleOptions() {
		s.say("Warning: " + option + " matches nothing. Check its spelling, or take it out.")
	}
	if result.Reaches(options.failOn) {
		s.status = exitFound
	}
	return printReport(s, result)
}

// namesAnOrganization reports whether an option or the environment says which organization is meant.
func (s *session) namesAnOrganization() bool {
	around := s.surroundings()
	return cmp.Or(around.Option, around.Organization, around.Owner) != ""
}

// readDriftStates returns the resources that drift compares, and counts the states into the options.
func (s *session) readDriftStates(files []string, options *drift.Options) ([]terraform.Resource, error) {
	resources, empty, err := s.readStates(files)
	options.States = len(files)
	options.EmptyStates = len(empty)
	// The report only counts them, since a path means nothing where it is posted.
	if len(files) > 1 {
		s.warnOfEmptyStates(empty)
	}
	return resources, err
}

func (s *session) warnOfEmptyStates(files []string) {
	for _, file := range files {
		s.say(fmt.Sprintf("Warning: the state in %q is empty: it manages no role, grant, team or member.", file))
	}
}

// readAuditLogs sets the Log of each target. A log that cannot be read gives a warning and a note, not an error.
func (s *session) readAuditLogs(
	ctx context.Context,
	targets []drift.Target,
	readers []*github.Reader,
	found drift.Report,
) (notes []string) {
	for i, live := range readers {
		log, err := live.AuditLog(ctx, found.Actions(targets[i].Name))
		if err != nil {
			s.say("Warning: " + err.Error())
			notes = []string{
				"The audit log could not be read. " +
					"It takes GitHub Enterprise, and an owner's token with read:audit_log " +
					"or an App with read access to Administration.",
			}
			continue
		}
		targets[i].Log = &log
	}
	return notes
}

// driftTargets reads the organizations that the states name, or else the configured one.
func (s *session) driftTargets(
	ctx context.Context,
	resources []terraform.Resource,
	options drift.Options,
) (targets []drift.Target, readers []*github.Reader, err error) {
	named, err := terraform.Choose(terraform.OrganizationsOf(resources), s.settings.Organization)
	if err != nil {
		return nil, nil, err
	}
	if len(named) == 0 {
		named = []terraform.Org{{Name: s.settings.Organization}}
	}
	for _, name := range named {
		live, err := s.connect(ctx, name)
		if err != nil {
			return nil, nil, err
		}
		target, err := readDriftTarget(ctx, live, resources, options)
		if err != nil {
			return nil, nil, err
		}
		targets = append(targets, target)
		readers = append(readers, live)
	}
	return targets, readers, nil
}

// readDriftTarget reads an organization's roles and grants, and what else the comparison needs.
func readDriftTarget(
	ctx context.Context,
	live *github.Reader,
	resources []terraform.Resource,
	options drift.Options,
) (drift.Target, error) {
	identity, err := identify(ctx, live)
	if err != nil {
		return drift.Target{}, err
	}
	inventory, err := live.Inventory(ctx)
	if err != nil {
		return drift.Target{}, err
	}
	target := drift.Target{Org: identity, Live: inventory}
	return target, live.Fill(ctx, inventory, func() org.Needs { return target.Needs(resources, options) })
}
