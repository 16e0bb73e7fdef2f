package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/drift"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
)

func (s *session) driftCommand() *cli.Command {
	options := drift.Options{Secrets: s.secrets, People: true, Repositories: true}
	return &cli.Command{
		Name:      "drift",
		ArgsUsage: "FILE...",
		Usage:     "Find what differs between GitHub and Terraform's state, and exit 2 if anything does.",
		Description: `FILE is a state file, the output of "terraform show -json" or "terraform state pull", ` +
			"or - for standard input.\n\nExample:\n" +
			"  terraform show -json | " + program + " drift - --audit-log --ignore-user all_repo_admin/break-glass",
		Flags: append([]cli.Flag{
			s.formatFlag(markdownFormat, textFormat, jsonFormat),
			riskFlag("fail-on", &options.FailOn, "exit 2 only for drift that is rated `RISK` or higher"),
			acceptFlag("do not fail for"),
			s.publicFlag(),
			listFlag("ignore-role", &options.Ignore.Roles, "skip the role `NAME` and all its grants"),
			listFlag("ignore-team", nil, "skip one team's grant, written as `ROLE/SLUG`"),
			listFlag("ignore-user", nil, "skip one user's grant, written as `ROLE/LOGIN`"),
			switchFlag("people", &options.People,
				"compare the owners and the members of teams; =false leaves them out"),
			switchFlag("repositories", &options.Repositories,
				"compare the grants on repositories and the base permission; =false leaves them out"),
			&cli.BoolFlag{Name: "audit-log", Usage: "say who made each change and when, from GitHub's audit log"},
		}, s.connectionFlags()...),
		Action: func(ctx context.Context, c *cli.Command) error { return s.drift(ctx, c, options) },
	}
}

func (s *session) drift(ctx context.Context, c *cli.Command, options drift.Options) (err error) {
	for _, kind := range org.HolderKinds {
		for _, text := range c.StringSlice("ignore-" + string(kind)) {
			g, err := drift.ParseGrant(kind, text)
			if err != nil {
				return fmt.Errorf("--ignore-%s: %w", kind, err)
			}
			options.Ignore.Grants = append(options.Ignore.Grants, g)
		}
	}
	if options.Accepted, err = s.readAccepted(c.StringSlice("accept")); err != nil {
		return err
	}
	files := c.Args().Slice()
	if len(files) == 0 {
		return errors.New("drift takes one or more files: " +
			"the output of `terraform show -json`, or - for standard input")
	}
	resources, empty, err := s.readStates(files)
	if err != nil {
		return err
	}
	options.Resources, options.States, options.EmptyStates = resources, len(files), len(empty)
	// The report only counts them, since a path means nothing where it is posted.
	if len(files) > 1 {
		s.warnOfEmptyStates(empty)
	}
	if len(resources) == 0 && s.configuredOrganization() == "" {
		return errors.New("the state is empty, so it names no organization. " +
			"Check the folder and the workspace, and run `terraform init` if there is a backend. " +
			"To compare with an empty state, give --organization")
	}
	targets, readers, err := s.driftTargets(ctx, &options)
	if err != nil {
		return err
	}
	options.Time = readers[0].Now()
	result, err := drift.Compare(targets, options)
	if err != nil {
		return err
	}
	if c.Bool("audit-log") {
		s.explainDrift(ctx, &result, readers)
	}
	// An interrupt must not pass for an audit log that could not be read.
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, option := range result.IdleOptions() {
		s.say("Warning: " + option + " matches nothing. Check its spelling, or take it out.")
	}
	if result.Fails() {
		s.status = exitFound
	}
	return s.printReport(result)
}

// configuredOrganization returns the one that an option or the environment names, if any.
func (s *session) configuredOrganization() string {
	around := s.surroundings()
	return cmp.Or(around.Option, around.Organization, around.Owner)
}

func (s *session) warnOfEmptyStates(files []string) {
	for _, file := range files {
		s.say(fmt.Sprintf("Warning: the state in %q is empty: it manages no role, grant, team or member.", file))
	}
}

// explainDrift reads each organization's audit log. One that cannot be read gives a warning and a note, not an error.
func (s *session) explainDrift(ctx context.Context, result *drift.Report, readers []*github.Reader) {
	const unreadable = "The audit log could not be read. It takes GitHub Enterprise, " +
		"and an owner's token with read:audit_log or an App with read access to Administration."
	for i, live := range readers {
		if log, err := live.AuditLog(ctx, result.Actions(i)); err == nil {
			result.Explain(i, log)
		} else {
			s.say("Warning: " + err.Error())
			result.Notes = rbac.SortedSet(append(result.Notes, unreadable))
		}
	}
}

// driftTargets reads the organizations that the states record, or else the configured one. The resources of
// integrations/github may be of others, which count if they can be read and turn out to have any of them.
func (s *session) driftTargets(ctx context.Context, options *drift.Options) ([]drift.Target, []*github.Reader, error) {
	var targets []drift.Target
	var readers []*github.Reader
	recorded := terraform.OrganizationsOf(options.Resources)
	var possible []string
	if s.settings.Organization == "" {
		possible = record.MembershipOrganizations(options.Resources)
	}
	configured := s.configuredOrganization()
	if len(recorded) == 0 && (configured != "" || len(possible) == 0) {
		recorded = []terraform.Org{{Name: configured}}
	} else if configured != "" && slices.ContainsFunc(options.Resources, terraform.Resource.Official) {
		possible = rbac.SortedSet(append(possible, rbac.Fold(configured)))
	}
	for _, name := range possible {
		if slices.ContainsFunc(recorded, func(o terraform.Org) bool { return rbac.SameName(o.Name, name) }) {
			continue
		}
		target := drift.Target{Org: terraform.Org{Name: name}, HasOthers: len(recorded)+len(possible) > 1}
		live, err := s.readTarget(ctx, &target, *options)
		switch {
		case lacksAccess(err) && len(recorded) > 0 && s.settings.Organization == "":
			options.Unreadable = append(options.Unreadable, name)
		case err != nil:
			return nil, nil, err
		case target.Manages(options.Resources) && !slices.ContainsFunc(recorded, target.Is):
			targets, readers = append(targets, target), append(readers, live)
		}
	}
	hasOthers := len(targets) > 0
	chosen, err := terraform.Choose(recorded, s.settings.Organization)
	if err != nil && !hasOthers {
		return nil, nil, err
	}
	for _, named := range chosen {
		target := drift.Target{Org: named, HasOthers: hasOthers}
		live, err := s.readTarget(ctx, &target, *options)
		if err != nil {
			return nil, nil, err
		}
		targets, readers = append(targets, target), append(readers, live)
	}
	return targets, readers, nil
}

// readTarget fills in a target's organization: its roles and grants, and what else the comparison needs.
func (s *session) readTarget(ctx context.Context, t *drift.Target, o drift.Options) (live *github.Reader, err error) {
	if live, t.Org, err = s.connect(ctx, t.Org); err != nil {
		return nil, err
	}
	if t.Live, err = live.Inventory(ctx); err != nil {
		return nil, err
	}
	return live, live.Fill(ctx, t.Live, func() org.Needs { return t.Needs(o) })
}
