package tfconfig

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/zclconf/go-cty/cty"
)

// module is the source of one module.
type module struct {
	// dir is relative to the configuration's folder, as path.module is.
	dir string
	// blocks holds blocks by what refers to them: "var.x", "module.x", "type.x" and "data.type.x".
	// Outputs are "output.x", and providers are "provider.name" or "provider.name.alias".
	blocks    map[string]*body
	locals    map[string]argument
	variables map[string]*variable
}

// moduleNode is a module in its place in the tree of calls.
type moduleNode struct {
	*module
	// prefix is its address without keys, such as "module.a.module.b.". It is empty for the root module.
	prefix   string
	children map[string]*moduleNode
	// problem is set instead of module if the source cannot be read.
	problem error
	// providerKeys holds the plan's provider_config_key for each resource.
	providerKeys map[string]string
}

type variable struct {
	*body
	constraint cty.Type
	defaults   *typeexpr.Defaults
}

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
	modules                 map[string]*module
}

// loadAsPlanned reads the configuration as the CLI did that made the plan.
// A plan does not name its CLI, so the registry of its providers tells, or else which reading matches it.
func (c *Config) loadAsPlanned(configuration []byte) (*moduleNode, error) {
	first := &loader{Config: c, asOpenTofu: bytes.Contains(configuration, []byte(`"registry.opentofu.org/`))}
	root, err := first.loadRoot()
	if first.asOpenTofu || !first.sawTofuFile {
		return root, err
	}
	tofuRoot, tofuErr := (&loader{Config: c, asOpenTofu: true}).loadRoot()
	if tofuErr != nil {
		return root, err
	}
	if err != nil {
		return tofuRoot, nil //nolint:nilerr // Only OpenTofu's reading matches the plan.
	}
	if bytes.Contains(configuration, []byte(`"registry.terraform.io/`)) {
		return root, nil
	}
	return nil, errors.New("the folder has .tofu files, and the plan does not show whether they were used. " +
		"Keep only the files of the CLI that you run")
}

func (l *loader) loadRoot() (*moduleNode, error) {
	l.modules = map[string]*module{}
	root, err := l.loadTree(".", nil, l.recorded.RootModule)
	if err != nil {
		return nil, err
	}
	if root.problem != nil {
		return nil, root.problem
	}
	return root, nil
}

// loadTree follows the plan's tree of calls, which is finite whatever the source says.
// A module that cannot be read is no error, as long as nothing is asked of it.
func (l *loader) loadTree(dir string, calls []string, recorded recordedModule) (*moduleNode, error) {
	node := &moduleNode{children: map[string]*moduleNode{}, providerKeys: map[string]string{}}
	for _, call := range calls {
		node.prefix += "module." + call + "."
	}
	if dir == "" {
		node.problem = errors.New("it is not installed")
		return node, nil
	}
	node.module, node.problem = l.loadModule(dir)
	if node.problem != nil {
		return node, nil //nolint:nilerr // The problem is reported when the module is used.
	}
	if difference := l.compareModule(node, recorded); difference != "" {
		return nil, fmt.Errorf("%w: %s%s differs. %s", ErrMismatch, node.prefix, difference, fixSource)
	}
	for _, name := range slices.Sorted(maps.Keys(recorded.ModuleCalls)) {
		call := recorded.ModuleCalls[name]
		childCalls := append(slices.Clone(calls), name)
		child, err := l.loadTree(l.installed.folderOf(dir, childCalls, call.Source), childCalls, call.Module)
		if err != nil {
			return nil, err
		}
		node.children[name] = child
	}
	return node, nil
}

func (l *loader) loadModule(dir string) (*module, error) {
	if m := l.modules[dir]; m != nil {
		return m, nil
	}
	names, err := l.filesInOrder(dir)
	if err != nil {
		return nil, fmt.Errorf("the folder %q cannot be read: %w", dir, err)
	}
	m := &module{dir: dir, blocks: map[string]*body{}, locals: map[string]argument{}, variables: map[string]*variable{}}
	for _, name := range names {
		file, err := l.files.parse(path.Join(dir, name))
		if err != nil {
			return nil, err
		}
		if err := m.add(file, isOverride(name)); err != nil {
			return nil, err
		}
	}
	for key, b := range m.blocks {
		name, isVariable := strings.CutPrefix(key, "var.")
		if !isVariable {
			continue
		}
		if m.variables[name], err = readVariable(b); err != nil {
			return nil, err
		}
	}
	l.modules[dir] = m
	return m, nil
}

// filesInOrder returns the names of a module's files in the order in which they apply: override files come last.
func (l *loader) filesInOrder(dir string) ([]string, error) {
	names, err := l.files.sourceFiles(dir)
	if err != nil {
		return nil, err
	}
	var primary, overrides []string
	for _, name := range names {
		l.sawTofuFile = l.sawTofuFile || isForOpenTofu(name)
		replaced := l.asOpenTofu && !isForOpenTofu(name) && slices.Contains(names, twinOf(name))
		foreign := !l.asOpenTofu && isForOpenTofu(name)
		if replaced || foreign {
			continue
		}
		if isOverride(name) {
			overrides = append(overrides, name)
		} else {
			primary = append(primary, name)
		}
	}
	return append(primary, overrides...), nil
}

func (m *module) add(file hcl.Body, override bool) error {
	content, _, diagnostics := file.PartialContent(fileSchema)
	if diagnostics.HasErrors() {
		return invalid(diagnostics)
	}
	for _, block := range content.Blocks {
		if block.Type == "check" {
			// A check can hold a data source, which the plan lists with the others.
			if err := m.add(block.Body, override); err != nil {
				return err
			}
			continue
		}
		b := readBody(block.Body, block.DefRange)
		key := keyOf(block, b)
		repeated := m.blocks[key] != nil
		for name := range b.arguments {
			_, taken := m.locals[name]
			repeated = repeated || (block.Type == "locals" && taken)
		}
		switch {
		case repeated && !override:
			return fmt.Errorf("%w: %q repeats a declaration at line %d", ErrMismatch, b.at.Filename, b.at.Start.Line)
		case block.Type == "locals":
			maps.Copy(m.locals, b.arguments)
		case repeated:
			m.blocks[key].override(b)
		default:
			m.blocks[key] = b
		}
	}
	return nil
}

func keyOf(block *hcl.Block, b *body) string {
	labels := strings.Join(block.Labels, ".")
	switch block.Type {
	case "resource":
		return labels
	case "variable":
		return "var." + labels
	case "provider":
		if alias := b.literal("alias"); alias != "" {
			labels += "." + alias
		}
	}
	return block.Type + "." + labels
}

// literal returns an argument that refers to nothing as text, or else the empty string.
func (b *body) literal(name string) string {
	a, ok := b.arguments[name]
	if !ok {
		return ""
	}
	v, diagnostics := a.written.Value(nil)
	if diagnostics.HasErrors() || known(v).shape != primitiveShape {
		return ""
	}
	return textOf(v)
}

func readVariable(b *body) (*variable, error) {
	v := &variable{body: b, constraint: cty.DynamicPseudoType}
	a, ok := b.arguments["type"]
	if !ok {
		return v, nil
	}
	switch hcl.ExprAsKeyword(a.written) {
	case "list":
		v.constraint = cty.List(cty.DynamicPseudoType)
	case "map":
		v.constraint = cty.Map(cty.DynamicPseudoType)
	default:
		var diagnostics hcl.Diagnostics
		v.constraint, v.defaults, diagnostics = typeexpr.TypeConstraintWithDefaults(a.written)
		if diagnostics.HasErrors() {
			return nil, invalid(diagnostics)
		}
	}
	return v, nil
}
