package cli

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/rbac"
)

// connectionFlags are the options of every command that reads GitHub.
func (s *session) connectionFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:        "organization",
			Destination: &s.settings.Organization,
			OnlyOnce:    true,
			Usage: "look at the organization `NAME`; the default is GITHUB_OWNER or GITHUB_ORGANIZATION, " +
				"unless the command reads a plan or a state that names its own",
		},
		&cli.StringFlag{
			Name:        "base-url",
			Destination: &s.settings.BaseURL,
			Usage:       "use the GitHub host at `URL`; the default is GITHUB_BASE_URL, or else github.com",
		},
		&cli.DurationFlag{
			Name:        "max-wait",
			Destination: &s.settings.MaxWait,
			Value:       s.settings.MaxWait,
			Usage:       "wait at most `DURATION` for GitHub's rate limits",
			Validator: func(d time.Duration) error {
				if d < 0 {
					return errors.New("write a duration that is not negative, such as 0s or 10m")
				}
				return nil
			},
		},
	}
}

// format is a way to print a report.
type format string

const (
	markdownFormat format = "markdown"
	textFormat     format = "text"
	jsonFormat     format = "json"
	csvFormat      format = "csv"
	htmlFormat     format = "html"
)

// formatFlag returns the option --format, which accepts the given formats.
func (s *session) formatFlag(formats ...format) cli.Flag {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = string(f)
	}
	choices := strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
	return &cli.StringFlag{
		Name:  "format",
		Usage: "print the report as `FORMAT`: " + choices + "; the default is text on a terminal, or else markdown",
		Validator: func(value string) error {
			if !slices.Contains(names, value) {
				return errors.New("use " + choices)
			}
			s.format = format(value)
			return nil
		},
	}
}

// riskFlag returns an option that takes a level of risk and stores it in into.
func riskFlag(name, usage string, into *rbac.Risk) cli.Flag {
	return &cli.StringFlag{
		Name:      name,
		Usage:     usage + " (low, medium or high)",
		Validator: func(value string) error { return into.UnmarshalText([]byte(value)) },
	}
}
