package tfconfig

import (
	"encoding/json"
	"path"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// Outline is as much as can be read of a folder that may not reproduce a plan. Nothing in it is evaluated.
//
// It is for a caller who would otherwise take a plan's references at face value. One file that is too large, or one
// block too many, makes [Open] fail, and must not make an expression pass for the reference that is in it.
type Outline struct {
	// modules holds each module that has a folder, by its address without keys.
	modules map[string]*moduleOutline
}

type moduleOutline struct {
	// blocks holds every declaration of a block, also those of override files and of the other CLI.
	blocks map[string][]*body
	// unread holds the files that could not be read or parsed.
	unread []string
}

// ReadOutline never fails: the outline of a folder that cannot be read is empty.
func ReadOutline(dir string, plan Plan) Outline {
	outline := Outline{modules: map[string]*moduleOutline{}}
	var recorded recordedConfiguration
	if json.Unmarshal(plan.Configuration, &recorded) != nil {
		return outline
	}
	files, err := openRepository(dir)
	if err != nil {
		return outline
	}
	defer func() { _ = files.root.Close() }()

	installed := installedModules(files, plan.DataDir)
	byDir := map[string]*moduleOutline{}
	var read func(dir string, calls []string, module recordedModule)
	read = func(dir string, calls []string, module recordedModule) {
		if dir == "" {
			return
		}
		if byDir[dir] == nil {
			byDir[dir] = readModuleOutline(files, dir)
		}
		outline.modules[strings.TrimSuffix(prefixOf(calls), ".")] = byDir[dir]
		for name, call := range module.ModuleCalls {
			childCalls := append(slices.Clone(calls), name)
			read(installed.folderOf(dir, childCalls, call.Source), childCalls, call.Module)
		}
	}
	read(".", nil, recorded.RootModule)
	return outline
}

func readModuleOutline(files *repository, dir string) *moduleOutline {
	m := &moduleOutline{blocks: map[string][]*body{}}
	// A folder that is missing has no files.
	names, _ := files.sourceFiles(dir)
	for _, name := range names {
		name = path.Join(dir, name)
		file, err := files.parse(name)
		if err != nil {
			m.unread = append(m.unread, name)
			continue
		}
		content, _, _ := file.PartialContent(fileSchema)
		for _, block := range content.Blocks {
			b := readBody(block.Body, block.DefRange)
			m.blocks[keyOf(block, b)] = append(m.blocks[keyOf(block, b)], b)
		}
	}
	return m
}

// Place is an argument in the source.
type Place struct {
	// Module is an address without keys, such as "module.a.module.b". It is empty for the root module.
	Module string
	// Block is "type.name", "module.name", "output.name", "provider.name" or "provider.name.alias".
	Block string
	// Path is the argument's name, after those of the nested blocks that it is in.
	Path []string
}

const fixMatch = "Give the folder with --source to see why."

// Contradicts reports whether the folder shows that an argument is more than a reference, or may hide that it is.
// The reason has no value from the source.
func (o Outline) Contradicts(place Place) (Reason, bool) {
	m := o.modules[place.Module]
	if m == nil {
		return Reason{}, false
	}
	declarations := m.blocks[place.Block]
	for _, name := range m.unread {
		// Only these files can change a block that another file declares.
		canReplace := isOverride(path.Base(name)) || isForOpenTofu(name)
		if len(declarations) == 0 || canReplace {
			return Reason{File: name, Line: 1, Cause: "a file of the configuration cannot be read", Fix: fixMatch}, true
		}
	}
	contradiction := func(at hcl.Range) (Reason, bool) {
		const cause = "the expression is more than a reference, and the configuration in this folder does not match " +
			"the plan or cannot be read whole"
		return Reason{File: at.Filename, Line: at.Start.Line, Cause: cause, Fix: fixMatch}, true
	}
	isSet := false
	for _, b := range declarations {
		// Terraform merges the content of a block named _ into the block around it.
		if slices.Contains(b.names(), "_") {
			return contradiction(b.at)
		}
		for _, a := range b.argumentsAt(place.Path) {
			isSet = true
			if !onlyPassesOn(a.expr) {
				return contradiction(a.expr.Range())
			}
		}
	}
	if len(declarations) > 0 && !isSet {
		return contradiction(declarations[0].at)
	}
	return Reason{}, false
}

func (b *body) argumentsAt(names []string) (found []argument) {
	if a, isSet := b.arguments[names[0]]; isSet {
		found = append(found, a)
	}
	for _, block := range b.blocks[names[0]] {
		if len(names) > 1 {
			found = append(found, block.argumentsAt(names[1:])...)
		}
	}
	return found
}

// onlyPassesOn reports whether an expression is a reference or a constant, a list of those, or a conversion of one.
func onlyPassesOn(expr hclsyntax.Expression) bool {
	switch e := expr.(type) {
	case *hclsyntax.ScopeTraversalExpr, *hclsyntax.LiteralValueExpr:
		return true
	case *hclsyntax.TemplateExpr:
		return e.IsStringLiteral()
	case *hclsyntax.TemplateWrapExpr:
		return onlyPassesOn(e.Wrapped)
	case *hclsyntax.ParenthesesExpr:
		return onlyPassesOn(e.Expression)
	case *hclsyntax.TupleConsExpr:
		return !slices.ContainsFunc(e.Exprs, func(element hclsyntax.Expression) bool { return !onlyPassesOn(element) })
	case *hclsyntax.FunctionCallExpr:
		isConversion := slices.Contains([]string{"tolist", "tonumber", "toset", "tostring"}, e.Name)
		return isConversion && len(e.Args) == 1 && !e.ExpandFinal && onlyPassesOn(e.Args[0])
	}
	return false
}
