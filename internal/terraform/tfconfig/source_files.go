package tfconfig

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	hcljson "github.com/hashicorp/hcl/v2/json"

	"terraform-provider-ghroles/internal/group"
)

// installedModules reads the list that `terraform init` leaves. Without it, no module is installed.
func installedModules(files *repository, dataDir string) map[string]string {
	installed := map[string]string{}
	var manifest struct{ Modules []struct{ Key, Dir string } }
	data, err := files.read(filepath.Join(cmp.Or(dataDir, ".terraform"), "modules", "modules.json"))
	if err == nil && json.Unmarshal(data, &manifest) == nil {
		for _, m := range manifest.Modules {
			installed["module."+strings.ReplaceAll(m.Key, ".", ".module.")] = filepath.ToSlash(m.Dir)
		}
	}
	return installed
}

var (
	sourceName   = regexp.MustCompile(`^([^.].*)\.(tf|tofu)(\.json)?$`)
	localSource  = regexp.MustCompile(`^\.\.?[/\\]`)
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

// MayGenerate reports whether the module in dir may have a dynamic block of some type. It parses nothing.
func MayGenerate(dir, blockType string) bool {
	files, err := openRepository(dir)
	if err != nil {
		return false
	}
	defer func() { _ = files.root.Close() }()
	names, _ := files.sourceFiles(".")
	return slices.ContainsFunc(names, func(name string) bool {
		source, err := files.read(name)
		return err != nil || (bytes.Contains(source, []byte("dynamic")) && bytes.Contains(source, []byte(blockType)))
	})
}

// inOrderOfReading returns the files that one of the CLIs reads. Override files come last.
func inOrderOfReading(names []string, asOpenTofu bool) []string {
	read := group.Where(names, func(name string) bool {
		// OpenTofu reads main.tofu in place of main.tf.
		wantsTofu := asOpenTofu && slices.Contains(names, sourceName.ReplaceAllString(name, "$1.tofu$3"))
		return isForOpenTofu(name) == wantsTofu
	})
	overrides := group.Where(read, overrideName.MatchString)
	return append(slices.DeleteFunc(read, overrideName.MatchString), overrides...)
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
	at := cmp.Or(diagnostics[0].Subject, &nowhere)
	return fmt.Errorf("%q is not valid at line %d. Run `terraform validate`", at.Filename, at.Start.Line)
}
