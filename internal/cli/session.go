package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/terraform"
)

// session is one run of a command.
type session struct {
	Env
	settings api.Settings
	format   format
	progress *progress
	secrets  *terraform.Secrets
	// status is the exit status unless there is an error.
	status int
}

func newSession(env Env) *session {
	s := &session{
		Env:      env,
		settings: api.DefaultSettings(env.Version),
		format:   markdownFormat,
		progress: &progress{out: env.Stderr, terminal: env.StderrIsTerminal},
		secrets:  terraform.NewSecrets(),
		status:   exitOK,
	}
	s.settings.Command = true
	if env.StdoutIsTerminal {
		s.format = textFormat
	}
	s.System.Progress = s.progress.step
	s.System.Pacing = s.progress.pause
	s.System.Log = func(_ context.Context, message string) { s.say(message) }
	return s
}

// say writes a line to standard error, with sensitive names hidden and control characters escaped.
func (s *session) say(message string) { s.progress.say(report.Visible(s.secrets.Message(message))) }

// readFile hands a file to read, or standard input for "-".
func (s *session) readFile(file string, read func(io.Reader) error) (err error) {
	from := io.NopCloser(s.Stdin)
	if file == "-" {
		file = "standard input"
	} else if from, err = os.Open(file); err != nil {
		return err
	}
	if err := errors.Join(read(from), from.Close()); err != nil {
		return fmt.Errorf("cannot use %s: %w", file, err)
	}
	return nil
}

// readStates returns the resources of all the state files, and the files that have none.
func (s *session) readStates(files []string) (resources []terraform.Resource, empty []string, _ error) {
	states := terraform.States{Secrets: s.secrets}
	for _, file := range files {
		count := len(states.Resources)
		if err := s.readFile(file, states.Read); err != nil {
			return nil, nil, err
		}
		if len(states.Resources) == count {
			empty = append(empty, file)
		}
	}
	return states.Resources, empty, nil
}

func (s *session) surroundings() terraform.Surroundings {
	env := func(name string) string { return strings.TrimSpace(s.System.Getenv(name)) }
	return terraform.Surroundings{
		Option: s.settings.Organization, Organization: env("GITHUB_ORGANIZATION"), Owner: env("GITHUB_OWNER"),
		HostOf: func(baseURL string) (string, error) {
			endpoint, err := api.Settings{BaseURL: cmp.Or(baseURL, s.settings.BaseURL)}.Endpoint(s.System)
			return endpoint.Host, err
		},
	}
}

// otherHostError is an organization that a file places on another host than the command's.
type otherHostError struct{ error }

// lacksAccess reports whether an error means that the command was not given a way to read an organization.
// An outage and an expired token are not such errors: they must not make a check weaker than it was yesterday.
func lacksAccess(err error) bool {
	_, isOnOtherHost := errors.AsType[otherHostError](err)
	isDenied := api.Denied(err) && !api.Temporary(err)
	return isOnOtherHost || isDenied || errors.Is(err, api.ErrNoCredentials)
}

// connect opens an organization, and checks it against as much as a file records of it. A file
// never chooses the host: whoever writes a pull request could send the credentials anywhere.
// found is the organization's host, name and id, in the form in which files record them.
func (s *session) connect(ctx context.Context, named terraform.Org) (_ *github.Reader, found terraform.Org, _ error) {
	const (
		otherHost = "organization %q is on %q, and this command points at %s. " +
			"If you trust that host, set --base-url or GITHUB_BASE_URL"
		otherID = "organization %q has id %d, not %d as recorded: it was renamed, and another has its name. " +
			"Point the provider at the new name and apply first"
	)
	settings := s.settings
	settings.Organization = named.Name
	live, err := github.Open(ctx, settings, s.System)
	if err != nil {
		return nil, found, err
	}
	if s.Thresholds != nil {
		live.UseThresholds(*s.Thresholds)
	}
	if named.Host != "" && live.Host() != named.Host {
		return nil, found, otherHostError{fmt.Errorf(otherHost, named.Name, named.Host, live.Host())}
	}
	id, err := live.ID(ctx)
	if err == nil && named.ID != 0 && id != named.ID {
		err = fmt.Errorf(otherID, named.Name, id, named.ID)
	}
	return live, terraform.Org{Host: live.Host(), Name: live.Name(), ID: id}, err
}

func (s *session) print(text string) error {
	s.progress.clear()
	_, err := io.WriteString(s.Stdout, text)
	return err
}

// printReport prints a report as JSON, text or Markdown, whichever the session's format is.
func (s *session) printReport(r interface{ Document() report.Document }) error {
	switch s.format {
	case jsonFormat:
		s.progress.clear()
		return report.WriteJSON(s.Stdout, r)
	case textFormat:
		return s.print(r.Document().Text())
	}
	text, isCut := r.Document().Comment()
	if isCut {
		s.say(report.CutWarning)
	}
	return s.print(text)
}
