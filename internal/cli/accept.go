package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v3"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/textfile"
)

// acceptFlag returns the option --accept. does says what the command does with what a block covers.
func acceptFlag(does string) cli.Flag {
	return listFlag("accept", nil, does+" what the blocks in `PATH` cover; that is a file, or a folder of *.hcl files")
}

// readAccepted reads the blocks of files, and of the *.hcl files in folders.
func (s *session) readAccepted(paths []string) (*accept.List, error) {
	list := accept.NewList(s.System.Clock.Now())
	for i, path := range paths {
		files, isFolder, err := acceptFilesIn(path)
		if err != nil {
			return nil, fmt.Errorf("--accept: %w. Give a file or a folder, which may be empty", err)
		}
		for _, file := range files {
			var text []byte
			err := s.readFile(file, func(r io.Reader) (err error) {
				text, err = io.ReadAll(textfile.NewReader(r))
				return err
			})
			if err != nil {
				return nil, err
			}
			if err := list.Add(file, text); err != nil {
				return nil, err
			}
		}
		if i == 0 {
			list.Path, list.IsFolder = filepath.ToSlash(filepath.Clean(path)), isFolder
		}
	}
	// The actions give a path on the runner, which means nothing to the reader of a comment.
	if len(paths) > 0 && filepath.IsAbs(paths[0]) {
		list.Path = filepath.Base(paths[0])
	}
	return list, nil
}

func acceptFilesIn(path string) (files []string, isFolder bool, err error) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return []string{path}, false, err
	}
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".hcl" {
			files = append(files, filepath.Join(path, entry.Name()))
		}
	}
	return files, true, err
}
