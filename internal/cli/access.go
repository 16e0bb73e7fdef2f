package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/accessreport"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

func (s *session) accessCommand() *cli.Command {
	f := accessreport.Filters{RepositoryRoles: true}
	var minRisk rbac.Risk
	return &cli.Command{
		Name:  "access",
		Usage: "Say who has what access in the organization, and why.",
		Description: "Examples:\n" +
			"  " + program + " access --can bypass_branch_protection\n" +
			"  " + program + " access --repository api --can base:admin\n" +
			"  " + program + " access --format html > access.html",
		Flags: append([]cli.Flag{
			s.formatFlag(textFormat, markdownFormat, csvFormat, jsonFormat, htmlFormat),
			listFlag("user", &f.Users, "show only the person `LOGIN`"),
			listFlag("team", &f.Teams, "show only access that comes through the team `SLUG`"),
			listFlag("role", &f.Roles, "show only the role `NAME`"),
			textFlag("can", &f.Can, "show who has the permission `ID`, or at least a level such as base:write"),
			riskFlag("min-risk", &minRisk, "show only access that is rated `RISK` or higher"),
			switchFlag("outside", &f.Outside, "show only outside collaborators"),
			switchFlag("repository-roles", &f.OnlyRepositoryRoles,
				"of the grants on single repositories, show only those of custom roles"),
			switchFlag("repositories", &f.RepositoryRoles,
				"examine the grants on single repositories; --repositories=false leaves them out"),
			listFlag("repository", &f.Repositories, "show who has what on the repository `NAME`, from every source"),
			listFlag("state", nil, "say which resource of the state in `FILE` manages each grant"),
			acceptFlag("set apart, among the high-risk access,"),
			textFlag("since", nil, "say who gained and lost what since the report in `FILE`, saved with --format json"),
		}, s.connectionFlags()...),
		Action: func(ctx context.Context, c *cli.Command) error {
			if minRisk != 0 {
				f.MinRisk = &minRisk
			}
			f.AllRepositories = f.RepositoryRoles && !f.OnlyRepositoryRoles && !c.IsSet("repository")
			if err := checkAccessOptions(c, f); err != nil {
				return err
			}
			return s.access(ctx, c, accessreport.Question{Filters: f, HasStates: c.IsSet("state")})
		},
	}
}

func checkAccessOptions(c *cli.Command, f accessreport.Filters) error {
	// The error for a stray argument names the option that it was probably meant for.
	if stray := c.Args().First(); c.Args().Present() {
		if c.IsSet("repositories") && org.CheckRepository(stray) == nil && !strings.HasSuffix(stray, ".json") {
			const all = "--repositories takes no value, and adds all of them. For one, write --repository %s"
			return fmt.Errorf(all, stray)
		}
		return fmt.Errorf("access takes only options, and %q is none. Write --user before a login, "+
			"--repository before a repository, --state before a state, or --since before an earlier report", stray)
	}
	// An unset shell variable must not turn the question into another one.
	isBlank := func(value string) bool { return strings.TrimSpace(value) == "" }
	for _, option := range []string{"user", "team", "role", "repository", "state", "can", "since", "accept"} {
		values := c.StringSlice(option)
		if len(values) == 0 {
			values = []string{c.String(option)}
		}
		if c.IsSet(option) && slices.ContainsFunc(values, isBlank) {
			return fmt.Errorf("--%s has an empty value, as from a shell variable that is not set. "+
				"Give it one, or leave the option out", option)
		}
	}
	if !f.RepositoryRoles && (c.IsSet("repository") || f.OnlyRepositoryRoles || f.Outside) {
		return errors.New("--repository, --repository-roles and --outside choose among the grants that " +
			"--repositories=false leaves out. Give one or the other")
	}
	return nil
}

func (s *session) access(ctx context.Context, c *cli.Command, q accessreport.Question) (err error) {
	if c.IsSet("accept") {
		if q.Rules, err = s.readAccepted(c.StringSlice("accept")); err != nil {
			return err
		}
	}
	var empty []string
	if q.Resources, empty, err = s.readStates(c.StringSlice("state")); err != nil {
		return err
	}
	s.warnOfEmptyStates(empty)
	if c.IsSet("since") {
		q.Earlier = &accessreport.Report{}
		if err := s.readFile(c.String("since"), q.Earlier.Read); err != nil {
			return err
		}
	}
	live, err := s.readAccess(ctx, &q)
	if err != nil {
		return err
	}
	result := q.Answer(live)
	s.progress.clear()
	switch s.format {
	case csvFormat:
		for _, gap := range result.LeftOutOfCSV() {
			s.say("Warning: " + gap)
		}
		return result.WriteCSV(s.Stdout)
	case htmlFormat:
		return result.WriteHTML(s.Stdout)
	}
	return s.printReport(result)
}

// readAccess fills in a question's organization, time and people, and reads what the answer needs. It checks the
// question before the long reads, so that a typo fails fast.
func (s *session) readAccess(ctx context.Context, q *accessreport.Question) (*org.Organization, error) {
	named := terraform.Org{Name: s.settings.Organization}
	if recorded := terraform.OrganizationsOf(q.Resources); named.Name == "" && len(recorded) == 1 {
		named = recorded[0]
	}
	live, found, err := s.connect(ctx, named)
	if err != nil {
		return nil, err
	}
	q.Organization, q.Time = found, live.Now()
	o := org.New(live.Name())
	for _, login := range q.Users {
		if err := org.User.CheckName(login); err != nil {
			return nil, err
		}
		user, err := live.Place(ctx, o, login)
		if err != nil {
			return nil, err
		}
		q.People = append(q.People, user)
	}
	if err := live.Fill(ctx, o, q.FirstNeeds); err != nil {
		return nil, err
	}
	if err := q.Check(o); err != nil {
		return nil, err
	}
	return o, live.Fill(ctx, o, func() org.Needs { return q.Needs(o) })
}
