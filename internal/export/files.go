package export

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/report"
)

// FileNames are the files of an export that hold configuration.
var FileNames = [...]string{"providers.tf", "roles.tf", "assignments.tf", "imports.tf"}

// File is one file of an export.
type File struct {
	// Name is relative to the export's folder, and has forward slashes.
	Name    string
	Content []byte
	// YieldsTo names files that a repository may well have already. If one exists, it is kept in place of this file,
	// and Advice says what to check in it. A file without any is in the way if it exists.
	YieldsTo []string
	Advice   string
}

func exists(dir, name string) bool {
	_, err := os.Lstat(filepath.Join(dir, name))
	return err == nil
}

// hasConfiguration reports whether a folder has files that Terraform or OpenTofu reads.
func hasConfiguration(dir string) bool {
	entries, _ := os.ReadDir(dir)
	return slices.ContainsFunc(entries, func(entry os.DirEntry) bool {
		extension := filepath.Ext(strings.TrimSuffix(entry.Name(), ".json"))
		return !entry.IsDir() && (extension == ".tf" || extension == ".tofu")
	})
}

const ignoredByGit = `# States and plans can hold secrets.
*.tfstate
*.tfstate.*
tfplan
*.tfplan
plan.json
crash.log

# The key of an App.
*.pem

# terraform init fills this folder. Do commit .terraform.lock.hcl.
.terraform/
`

// Surroundings returns an export with only the files that are not configuration.
func Surroundings(organization string, options Options) Configuration {
	c := Configuration{
		options: options,
		site:    site{organization: organization, url: cmp.Or(options.BaseURL, "https://github.com")},
		Files: []File{{
			Name:     ".gitignore",
			Content:  []byte(ignoredByGit),
			YieldsTo: []string{".gitignore"},
			Advice:   "See that it ignores .terraform/, states, saved plans and keys.",
		}},
	}
	if options.Actions != nil {
		c.Files = append(c.Files, options.Actions.files(c.site)...)
	}
	return c
}

// CheckFree fails if an export into dir would meet a file that is in the way.
func CheckFree(dir string, options Options) error {
	var names []string
	if !options.KeepsConfiguration() {
		names = slices.Clone(FileNames[:])
	}
	for _, file := range Surroundings("", options).Files {
		if file.YieldsTo == nil {
			names = append(names, file.Name)
		}
	}
	for _, name := range names {
		if exists(dir, name) {
			const inTheWay = "%s exists, and export overwrites nothing. Move it away, or give another folder with --out"
			return fmt.Errorf(inTheWay, filepath.Join(dir, name))
		}
	}
	return nil
}

// Written is what Write did.
type Written struct {
	// Created holds the names of the new files.
	Created []string
	// Advice has a line for each file that was there already.
	Advice []string
}

// Write creates all of the files in dir, or none.
func (c Configuration) Write(dir string) (Written, error) {
	var written Written
	for _, file := range c.Files {
		if i := slices.IndexFunc(file.YieldsTo, func(name string) bool { return exists(dir, name) }); i >= 0 {
			written.Advice = append(written.Advice, fmt.Sprintf("Kept your %s. %s", file.YieldsTo[i], file.Advice))
			continue
		}
		if err := create(filepath.Join(dir, file.Name), file.Content); err != nil {
			for _, name := range written.Created {
				err = errors.Join(err, os.Remove(filepath.Join(dir, name)))
			}
			return Written{}, err
		}
		written.Created = append(written.Created, file.Name)
	}
	return written, nil
}

// create writes a file that must not exist yet, and leaves no part of it behind if it fails.
func create(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err := errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

// Summary says what was written, and what to do next.
func (c Configuration) Summary(written Written) string {
	var text strings.Builder
	if c.options.KeepsConfiguration() {
		fmt.Fprintf(&text, "Left your configuration in %s as it is.\nWrote %s.\n",
			strings.Join(c.options.Actions.Folders, ", "), strings.Join(written.Created, ", "))
	} else {
		fmt.Fprintf(&text, "Wrote %s and %s of %s to %s.\n", report.Count(c.Roles, "role", "roles"),
			report.Count(c.Grants, "grant", "grants"), c.site.organization, strings.Join(FileNames[:], ", "))
		if others := written.Created[len(FileNames):]; len(others) > 0 {
			fmt.Fprintf(&text, "Also wrote %s.\n", strings.Join(others, ", "))
		}
	}
	for _, line := range written.Advice {
		text.WriteString(line + "\n")
	}
	if !c.options.KeepsConfiguration() {
		text.WriteString(c.howToImport() + c.leftOut)
	}
	if c.options.Actions != nil {
		text.WriteString(c.options.Actions.nextSteps(c.site))
	}
	return text.String()
}

func (c Configuration) howToImport() string {
	effect := "imports them and changes nothing on GitHub."
	if c.Adjusted > 0 {
		effect = fmt.Sprintf("imports them, and changes %s that the provider would not accept; roles.tf says how.",
			report.Count(c.Adjusted, "role", "roles"))
	}
	return "To share the state with CI or other people, fill in the backend in providers.tf.\n" +
		"In that folder, run `terraform init` and `terraform apply`, which " + effect + "\n"
}
