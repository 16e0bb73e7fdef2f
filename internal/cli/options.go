package cli

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// listFlag returns an option that may be repeated, and textFlag one that may not.
func listFlag(name string, into *[]string, usage string) cli.Flag {
	return &cli.StringSliceFlag{Name: name, Destination: into, Usage: usage}
}

func textFlag(name string, into *string, usage string) cli.Flag {
	return &cli.StringFlag{Name: name, Destination: into, OnlyOnce: true, Usage: usage}
}

// switchFlag returns an option without a value, whose default is what into holds.
func switchFlag(name string, into *bool, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Destination: into, Value: *into, Usage: usage}
}

func (s *session) publicFlag() cli.Flag {
	const usage = "count private repositories and secret teams without naming them, unless the input names them"
	return switchFlag("public", &s.secrets.Public, usage)
}

// connectionFlags are the options of every command that reads GitHub.
func (s *session) connectionFlags() []cli.Flag {
	const (
		organization = "look at the organization `NAME`; the default is GITHUB_OWNER or GITHUB_ORGANIZATION, " +
			"unless the command reads a plan or a state that names its own"
		baseURL = "use the GitHub host at `URL`; the default is GITHUB_BASE_URL, or else github.com"
	)
	return []cli.Flag{
		textFlag("organization", &s.settings.Organization, organization),
		&cli.StringFlag{Name: "base-url", Destination: &s.settings.BaseURL, Usage: baseURL},
		&cli.DurationFlag{
			Name: "max-wait", Destination: &s.settings.MaxWait, Value: s.settings.MaxWait,
			Usage: "wait at most `DURATION` for GitHub's rate limits",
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
	names := group.Map(formats, func(f format) string { return string(f) })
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
func riskFlag(name string, into *rbac.Risk, usage string) cli.Flag {
	return &cli.StringFlag{
		Name:      name,
		Usage:     usage + " (low, medium or high)",
		Validator: func(value string) error { return into.UnmarshalText([]byte(value)) },
	}
}
