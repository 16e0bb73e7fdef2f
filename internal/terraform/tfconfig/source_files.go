package tfconfig

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	hcljson "github.com/hashicorp/hcl/v2/json"
)

// moduleFolders holds the folders of downloaded modules by the names of their calls, joined with dots.
type moduleFolders map[string]string

// installedModules reads the list that `terraform init` leaves. Without it, no module is installed.
func installedModules(files *repository, dataDir string) moduleFolders {
	installed := moduleFolders{}
	var manifest struct{ Modules []struct{ Key, Dir string } }
	data, err := files.read(filepath.Join(cmp.Or(dataDir, ".terraform"), "modules", "modules.json"))
	if err == nil && json.Unmarshal(data, &manifest) == nil {
		for _, m := range manifest.Modules {
			installed[m.Key] = filepath.ToSlash(m.Dir)
		}
	}
	return installed
}

// folderOf returns the folder of a module that is called from another folder, or nothing if it is not installed.
func (installed moduleFolders) folderOf(caller string, calls []string, source string) string {
	source = strings.ReplaceAll(source, `\`, "/")
	if strings.HasPrefix(source, "./") || strings.HasPrefix(source, "../") {
		return path.Join(caller, source)
	}
	return installed[strings.Join(calls, ".")]
}

var (
	sourceName   = regexp.MustCompile(`^([^.].*)\.(tf|tofu)(\.json)?$`)
	overrideName = regexp.MustCompile(`(^|_)override\.(tf|tofu)(\.json)?$`)
)

// sourceFiles returns the names of the files in a folder that either CLI reads.
func (r *repository) sourceFiles(dir string) (names []string, err error) {
	folder, err := r.folder(dir)
	if err != nil {
		return nil, err
	}
	all, err := fs.ReadDir(folder, ".")
	if err != nil {
		return nil, errOutside
	}
	for _, file := range all {
		if sourceName.MatchString(file.Name()) && !file.IsDir() {
			names = append(names, file.Name())
		}
	}
	return names, nil
}

func isForOpenTofu(name string) bool { return sourceName.FindStringSubmatch(name)[2] == "tofu" }

// MayMention reports whether a file of the module in dir may have all of some words. It parses nothing.
func MayMention(dir string, words ...string) bool {
	files, err := openRepository(dir)
	if err != nil {
		return false
	}
	defer func() { _ = files.root.Close() }()
	names, _ := files.sourceFiles(".")
	return slices.ContainsFunc(names, func(name string) bool {
		source, err := files.read(name)
		return err != nil ||
			!slices.ContainsFunc(words, func(word string) bool { return !bytes.Contains(source, []byte(word)) })
	})
}

// inOrderOfReading returns the files that one of the CLIs reads. Override files come last.
func inOrderOfReading(names []string, asOpenTofu bool) []string {
	var primary, overrides []string
	for _, name := range names {
		// OpenTofu reads main.tofu in place of main.tf.
		wantsTofu := asOpenTofu && slices.Contains(names, sourceName.ReplaceAllString(name, "$1.tofu$3"))
		switch {
		case isForOpenTofu(name) != wantsTofu:
			continue
		case overrideName.MatchString(name):
			overrides = append(overrides, name)
		default:
			primary = append(primary, name)
		}
	}
	return append(primary, overrides...)
}

func (r *repository) parse(name string) (hcl.Body, error) {
	source, err := r.read(name)
	if err != nil {
		return nil, fmt.Errorf("%q cannot be read: %w", name, err)
	}
	if nestsTooDeep(source) {
		return nil, fmt.Errorf("%q nests deeper than the limit of %d levels", name, maxDepth)
	}
	var file *hcl.File
	var diagnostics hcl.Diagnostics
	if strings.HasSuffix(name, ".json") {
		file, diagnostics = hcljson.Parse(source, name)
	} else {
		file, diagnostics = hclsyntax.ParseConfig(source, name, hcl.InitialPos)
	}
	if diagnostics.HasErrors() {
		return nil, invalid(diagnostics)
	}
	return file.Body, nil
}

// invalid leaves out HCL's own message, which can quote the source.
func invalid(diagnostics hcl.Diagnostics) error {
	var at hcl.Range
	if subject := diagnostics[0].Subject; subject != nil {
		at = *subject
	}
	return fmt.Errorf("%q is not valid at line %d. Run `terraform validate`", at.Filename, at.Start.Line)
}
