package tfconfig

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"terraform-provider-ghroles/internal/terraform/addrs"
)

// module is the source of a module, in its place in the tree of calls.
type module struct {
	// address has no keys, as in "module.a.module.b". It is empty for the root module.
	address string
	// dir is relative to the configuration's folder, as path.module is.
	dir string
	// problem is set instead of blocks if the source cannot be read.
	problem  error
	blocks   declarations
	children map[string]*module
	recorded RecordedModule
}

// declarations holds blocks by what refers to them: "var.x", "module.x", "type.x" and "data.type.x". Outputs are
// "output.x", and providers are "provider.name" or "provider.name.alias". "local.x" is a block with only a value.
type declarations map[string]*body

var fileSchema = &hcl.BodySchema{Blocks: []hcl.BlockHeaderSchema{
	{Type: "resource", LabelNames: []string{"type", "name"}},
	{Type: "data", LabelNames: []string{"type", "name"}},
	{Type: "module", LabelNames: []string{"name"}},
	{Type: "variable", LabelNames: []string{"name"}},
	{Type: "output", LabelNames: []string{"name"}},
	{Type: "provider", LabelNames: []string{"name"}},
	{Type: "check", LabelNames: []string{"name"}},
	{Type: "locals"},
}}

// loader reads modules as one of the two CLIs does.
type loader struct {
	*Config
	asOpenTofu, sawTofuFile bool
	byFolder                map[string]declarations
}

// loadAsPlanned reads the configuration as the CLI did that made the plan.
// A plan does not name its CLI, so the registry of its providers tells, or else which reading matches it.
func (c *Config) loadAsPlanned() (*module, error) {
	first := &loader{Config: c, asOpenTofu: c.plan.Configuration.usesRegistry("registry.opentofu.org")}
	root, err := first.loadRoot()
	if first.asOpenTofu || !first.sawTofuFile {
		return root, err
	}
	switch tofuRoot, tofuErr := (&loader{Config: c, asOpenTofu: true}).loadRoot(); {
	case err != nil && tofuErr == nil:
		return tofuRoot, nil
	case tofuErr != nil || c.plan.Configuration.usesRegistry("registry.terraform.io"):
		return root, err
	}
	return nil, errors.New("the folder has .tofu files, and the plan does not show whether they were used. " +
		"Keep only the files of the CLI that you run")
}

func (l *loader) loadRoot() (*module, error) {
	l.byFolder = map[string]declarations{}
	root, err := l.loadTree(".", "", l.plan.Configuration.RootModule)
	return root, cmp.Or(err, root.problem)
}

// loadTree follows the plan's tree of calls, which is finite whatever the source says.
// A module that cannot be read is no error, as long as nothing is asked of it.
func (l *loader) loadTree(dir, address string, recorded RecordedModule) (m *module, err error) {
	m = &module{address: address, dir: dir, children: map[string]*module{}, recorded: recorded}
	if m.blocks, m.problem = l.loadFolder(dir); m.problem != nil {
		return m, nil //nolint:nilerr // The problem is reported when the module is used.
	}
	if difference := l.compareModule(m); difference != "" {
		return m, fmt.Errorf("%w: %s differs. %s", ErrMismatch, addrs.Within(address, difference), fixSource)
	}
	for _, name := range slices.Sorted(maps.Keys(recorded.ModuleCalls)) {
		call, inner := recorded.ModuleCalls[name], addrs.Within(address, "module."+name)
		folder := l.installed[inner]
		if localSource.MatchString(call.Source) {
			folder = path.Join(dir, strings.ReplaceAll(call.Source, `\`, "/"))
		}
		if m.children[name], err = l.loadTree(folder, inner, call.Module); err != nil {
			break
		}
	}
	return m, err
}

func (l *loader) loadFolder(dir string) (declarations, error) {
	if dir == "" {
		return nil, errors.New("it is not installed")
	}
	if blocks := l.byFolder[dir]; blocks != nil {
		return blocks, nil
	}
	names, err := l.files.sourceFiles(dir)
	if err != nil {
		return nil, fmt.Errorf("the folder %q cannot be read: %w", dir, err)
	}
	l.sawTofuFile = l.sawTofuFile || slices.ContainsFunc(names, isForOpenTofu)
	blocks := declarations{}
	for _, name := range inOrderOfReading(names, l.asOpenTofu) {
		file, err := l.files.parse(path.Join(dir, name))
		if err == nil {
			err = blocks.add(file, overrideName.MatchString(name))
		}
		if err != nil {
			return nil, err
		}
	}
	l.byFolder[dir] = blocks
	return blocks, nil
}

func (all declarations) add(file hcl.Body, override bool) error {
	content, _, diagnostics := file.PartialContent(fileSchema)
	if diagnostics.HasErrors() {
		return invalid(diagnostics)
	}
	for _, block := range content.Blocks {
		for key, b := range declarationsIn(block) {
			switch {
			case all[key] == nil:
				all[key] = b
			case override:
				all[key].override(b)
			default:
				const repeats = "%w: %q repeats a declaration at line %d"
				return fmt.Errorf(repeats, ErrMismatch, b.at.Filename, b.at.Start.Line)
			}
		}
	}
	return nil
}

func declarationsIn(block *hcl.Block) declarations {
	all, b, labels := declarations{}, readBody(block), strings.Join(block.Labels, ".")
	switch block.Type {
	case "resource":
		all[labels] = b
	case "variable":
		all["var."+labels] = b
	case "provider":
		all[providerKey(labels, b.literal("alias"))] = b
	case "locals":
		for name, a := range b.arguments {
			all["local."+name] = newBody(b.at)
			all["local."+name].arguments["value"] = a
		}
	case "check":
		// A check can hold a data source, which the plan lists with the others. One that is not valid is a mismatch.
		_ = all.add(block.Body, false)
	default:
		all[block.Type+"."+labels] = b
	}
	return all
}

func providerKey(name, alias string) string {
	return strings.TrimSuffix("provider."+name+"."+alias, ".")
}
