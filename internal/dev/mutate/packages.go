package main

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
)

// goPackage is what `go list` says of a package.
type goPackage struct {
	ImportPath, Name, Dir, Export      string
	GoFiles, TestGoFiles, XTestGoFiles []string
}

func listPackages(args ...string) (packages []goPackage, err error) {
	output, err := goCommand(append([]string{"list", "-json"}, args...)...)
	for decoder := json.NewDecoder(bytes.NewReader(output)); err == nil && decoder.More(); {
		var pkg goPackage
		err = decoder.Decode(&pkg)
		packages = append(packages, pkg)
	}
	return packages, err
}

// parse returns a package's files, with the type and any constant value of each expression.
func (pkg goPackage) parse(positions *token.FileSet) (files []*ast.File, info *types.Info, err error) {
	for _, name := range pkg.GoFiles {
		file, err := parser.ParseFile(positions, filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, nil, err
		}
		files = append(files, file)
	}
	dependencies, err := listPackages("-export", "-deps", pkg.ImportPath)
	if err != nil {
		return nil, nil, err
	}
	exports := map[string]string{}
	for _, dependency := range dependencies {
		exports[dependency.ImportPath] = dependency.Export
	}
	openExport := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	checker := types.Config{Importer: importer.ForCompiler(positions, "gc", openExport)}
	info = &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	_, err = checker.Check(pkg.ImportPath, positions, files, info)
	return files, info, err
}
