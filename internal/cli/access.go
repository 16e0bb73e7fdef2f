package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/accessreport"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

func (s *session) accessCommand() *cli.Command {
	var filters accessreport.Filters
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
			&cli.StringSliceFlag{Name: "user", Destination: &filters.Users, Usage: "show only the person `LOGIN`"},
			&cli.StringSliceFlag{
				Name:        "team",
				Destination: &filters.Teams,
				Usage:       "show only access that comes through the team `SLUG`",
			},
			&cli.StringSliceFlag{Name: "role", Destination: &filters.Roles, Usage: "show only the role `NAME`"},
			&cli.StringFlag{
				Name:        "can",
				Destination: &filters.Can,
				OnlyOnce:    true,
				Usage:       "show who has the permission `ID`, or at least a level such as base:write",
			},
			riskFlag("min-risk", "show only access that is rated `RISK` or higher", &minRisk),
			&cli.BoolFlag{Name: "outside", Destination: &filters.Outside, Usage: "show only outside collaborators"},
			&cli.BoolFlag{
				Name:        "repository-roles",
				Destination: &filters.OnlyRepositoryRoles,
				Usage:       "of the grants on single repositories, show only those of custom roles",
			},
			&cli.BoolFlag{
				Name:  "repositories",
				Value: true,
				Usage: "examine the grants on single repositories; --repositories=false leaves them out",
			},
			&cli.StringSliceFlag{
				Name:        "repository",
				Destination: &filters.Repositories,
				Usage:       "show who has what on the repository `NAME`, from every source",
			},
			&cli.StringSliceFlag{
				Name:  "state",
				Usage: "say which resource of the state in `FILE` manages each grant",
			},
			acceptFlag("set apart, among the high-risk access,"),
			&cli.StringFlag{
				Name:     "since",
				OnlyOnce: true,
				Usage:    "say who gained and lost what since the report in `FILE`, saved with --format json",
			},
		}, s.connectionFlags()...),
		Action: func(ctx context.Context, c *cli.Command) error {
			if c.Args().Present() {
				return strayArgumentError(c.Args().First(), c.IsSet("repositories"))
			}
			if err := refuseEmptyValues(c); err != nil {
				return err
			}
			if minRisk != 0 {
				filters.MinRisk = &minRisk
			}
			filters.RepositoryRoles = c.Bool("repositories")
			filters.AllRepositories = filters.RepositoryRoles && !filters.OnlyRepositoryRoles && !c.IsSet("repository")
			if !filters.RepositoryRoles && (c.IsSet("repository") || filters.OnlyRepositoryRoles || filters.Outside) {
				return errors.New("--repository, --repository-roles and --outside choose among the grants that " +
					"--repositories=false leaves out. Give one or the other")
			}
			q := accessreport.Question{Filters: filters, HasStates: c.IsSet("state")}
			if c.IsSet("accept") {
				var err error
				if q.Rules, err = s.readAccepted(c.StringSlice("accept")); err != nil {
					return err
				}
			}
			return s.access(ctx, q, c.StringSlice("state"), c.String("since"))
		},
	}
}

// strayArgumentError names the option that an argument was probably meant for.
func strayArgumentError(argument string, followsRepositories bool) error {
	if followsRepositories && org.CheckRepository(argument) == nil && !strings.HasSuffix(argument, ".json") {
		return fmt.Errorf(
			"--repositories takes no value, and adds all of them. For one, write --repository %s",
			argument,
		)
	}
	return fmt.Errorf(
		"access takes only options, and %q is none. "+
			"Write --user before a login, --repository before a repository, --state before a state, "+
			"or --since before an earlier report",
		argument,
	)
}

// refuseEmptyValues keeps an unset shell variable from turning the question into another one.
func refuseEmptyValues(c *cli.Command) error {
	isBlank := func(value string) bool { return strings.TrimSpace(value) == "" }
	for _, option := range []string{"user", "team", "role", "repository", "state", "can", "since", "accept"} {
		values := c.StringSlice(option)
		if len(values) == 0 {
			values = []string{c.String(option)}
		}
		if c.IsSet(option) && slices.ContainsFunc(values, isBlank) {
			return fmt.Errorf(
				"--%s has an empty value, as from a shell variable that is not set. "+
					"Give it one, or leave the option out",
				option,
			)
		}
	}
	return nil
}

func (s *session) access(ctx context.Context, q accessreport.Question, states []string, since string) error {
	resources, emptyStates, err := s.readStates(states)
	if err != nil {
		return err
	}
	s.warnOfEmptyStates(emptyStates)
	q.Resources = resources
	if since != "" {
		readEarlier := func(r io.Reader) (err error) {
			q.Earlier, err = accessreport.Read(r)
			return err
		}
		if err := s.readFiles([]string{since}, readEarlier); err != nil {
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
	default:
		return printReport(s, result)
	}
}

// readAccess fills in a question's organization, time and people, and reads what the answer needs. It checks the
// question before the long reads, so that a typo fails fast.
func (s *session) readAccess(ctx context.Context, q *accessreport.Question) (*org.Organization, error) {
	named := terraform.Org{Name: s.settings.Organization}
	if recorded := terraform.OrganizationsOf(q.Resources); named.Name == "" && len(recorded) == 1 {
		named = recorded[0]
	}
	live, err := s.connect(ctx, named)
	if err != nil {
		return nil, err
	}
	q.Time = live.Now()
	q.Organization, err = identify(ctx, live)
	if err != nil {
		return nil, err
	}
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
