package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/accept"
)

// acceptFlags are the options of review that decide, with --fail-on, whether it passes.
func acceptFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{Name: "accept", Usage: "let the findings that are listed in `FILE` pass"},
		&cli.StringFlag{Name: "max-losses", Usage: "report a high finding if more than `N` people lose access"},
	}
}

// maxLosses returns the value of --max-losses, or nil if it is not given.
func maxLosses(c *cli.Command) (*int, error) {
	if !c.IsSet("max-losses") {
		return nil, nil
	}
	if c.Bool("offline") {
		return nil, errors.New("--max-losses counts people, whom --offline cannot know. Leave one out")
	}
	limit, err := strconv.Atoi(c.String("max-losses"))
	if err != nil || limit < 0 {
		return nil, fmt.Errorf("--max-losses: %q is not a number of people. Write 0 or more", c.String("max-losses"))
	}
	return &limit, nil
}

func (s *session) readAccepted(files []string) (*accept.List, error) {
	list := accept.NewList(s.System.Clock.Now())
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			return nil, fmt.Errorf("--accept: %w. Give a file, which may be empty", err)
		}
		if err := list.Add(content); err != nil {
			return nil, fmt.Errorf("cannot use %s: %w", file, err)
		}
	}
	if len(files) > 0 {
		list.File = files[0]
	}
	// The actions give a path on the runner, which means nothing to the reader of a comment.
	if filepath.IsAbs(list.File) {
		list.File = filepath.Base(list.File)
	}
	return list, nil
}
