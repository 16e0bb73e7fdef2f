package tfconfig

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"terraform-provider-ghroles/internal/group"
)

// fileError says why a file cannot be read. It holds no path, since a path can be made of sensitive values.
type fileError string

func (e fileError) Error() string { return string(e) }

var (
	errOutside    = fileError("it cannot be opened, or is outside the configuration's repository")
	errMissing    = fileError("it does not exist")
	errIrregular  = fileError("it is not a regular file")
	errEncoding   = fileError("it is not UTF-8")
	errFileLength = fileError(fmt.Sprintf("it is larger than the limit of %d MiB", maxFileBytes>>20))
)

// repository is the only way in which the package reads files.
type repository struct {
	root *os.Root
	// top and dir are the absolute paths of the repository and of the configuration's folder.
	top, dir string
}

func openRepository(dir string) (*repository, error) {
	dir, err := filepath.Abs(dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return nil, err
	}
	top := workTreeOf(dir)
	root, err := os.OpenRoot(top)
	return &repository{root: root, top: top, dir: dir}, err
}

// workTreeOf returns the git work tree that encloses dir, or else dir.
func workTreeOf(dir string) string {
	for candidate := dir; ; candidate = filepath.Dir(candidate) {
		if _, err := os.Lstat(filepath.Join(candidate, ".git")); err == nil {
			return candidate
		}
		if candidate == filepath.Dir(candidate) {
			return dir
		}
	}
}

func (r *repository) absolute(name string) string {
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(r.dir, name)
}

// locate returns the name within the repository of a path that is absolute or relative to the configuration's folder.
func (r *repository) locate(name string) (string, fs.FileInfo, error) {
	absolute := r.absolute(name)
	// An os.Root refuses every link with an absolute target, even one that stays inside.
	if target, err := filepath.EvalSymlinks(absolute); err == nil {
		absolute = target
	}
	inside, err := filepath.Rel(r.top, absolute)
	if err != nil || strings.HasPrefix(name, "~") {
		return "", nil, errOutside
	}
	info, err := r.root.Stat(inside)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil, errMissing
	}
	if err != nil {
		return "", nil, errOutside
	}
	return filepath.ToSlash(inside), info, nil
}

func (r *repository) read(name string) ([]byte, error) {
	inside, info, err := r.locate(name)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errIrregular
	case info.Size() > maxFileBytes:
		return nil, errFileLength
	}
	data, err := r.root.ReadFile(inside)
	if err != nil {
		return nil, errOutside
	}
	return data, nil
}

func (r *repository) folder(name string) (fs.FS, error) {
	inside, info, err := r.locate(name)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return nil, errMissing
	}
	return fs.Sub(r.root.FS(), inside)
}

// unreadable is never a failure: a file that this checkout lacks may have been there for the plan.
func unreadable(at hcl.Range, err error) value {
	fix := "Keep the file in the configuration's repository, within the limit on size."
	return unknown(at, "a file cannot be read: "+err.Error(), fix)
}

// functions returns Terraform's functions of files, apart from templatefile.
func (r *repository) functions(deadline time.Time) map[string]function.Function {
	fileSet := func(args []cty.Value) (cty.Value, error) {
		return r.fileSet(args[0].AsString(), args[1].AsString(), deadline)
	}
	return map[string]function.Function{
		"abspath":    stringFunction(func(name string) string { return filepath.ToSlash(r.absolute(name)) }),
		"file":       newFunction(r.file, cty.String),
		"fileexists": newFunction(r.fileExists, cty.String),
		"fileset":    newFunction(fileSet, cty.String, cty.String),
	}
}

func (r *repository) file(args []cty.Value) (cty.Value, error) {
	data, err := r.read(args[0].AsString())
	if !utf8.Valid(data) {
		return cty.NilVal, errEncoding
	}
	return cty.StringVal(string(data)), err
}

func (r *repository) fileExists(args []cty.Value) (cty.Value, error) {
	_, info, err := r.locate(args[0].AsString())
	switch {
	case errors.Is(err, errMissing):
		return cty.False, nil
	case err == nil && !info.Mode().IsRegular():
		return cty.NilVal, errIrregular
	}
	return cty.True, err
}

func (r *repository) fileSet(dir, pattern string, deadline time.Time) (cty.Value, error) {
	base, pattern := doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(pattern)))
	var names []string
	folder, err := r.folder(filepath.Join(dir, base))
	if err == nil {
		timed := timedFS{FS: folder, deadline: deadline}
		names, err = doublestar.Glob(timed, pattern, doublestar.WithFilesOnly(), doublestar.WithFailOnIOErrors())
	}
	switch {
	case err != nil && !errors.Is(err, errMissing):
		return cty.NilVal, errOutside
	case len(names) == 0:
		return cty.SetValEmpty(cty.String), nil
	}
	withBase := func(name string) cty.Value { return cty.StringVal(path.Join(base, name)) }
	return cty.SetVal(group.Map(names, withBase)), nil
}

// timedFS ends a walk when the time is up. Links that lead back to their own folder can make one all but endless.
type timedFS struct {
	fs.FS
	deadline time.Time
}

func (t timedFS) Open(name string) (fs.File, error) {
	if time.Until(t.deadline) < 0 {
		return nil, os.ErrDeadlineExceeded
	}
	return t.FS.Open(name)
}

func (t timedFS) Stat(name string) (fs.FileInfo, error) { return fs.Stat(t.FS, name) }

func (s scope) templateFile(at hcl.Range, name, variables value) value {
	if !name.isString() {
		return blocked(at, name)
	}
	if variables.shape != mappingShape {
		return blocked(at, variables)
	}
	if s.templates[name.text()] == nil {
		source, err := s.files.read(name.text())
		if err != nil {
			return unreadable(at, err)
		}
		if nestsTooDeep(source) {
			return tooLarge(at)
		}
		shown := filepath.ToSlash(filepath.Clean(name.text()))
		if name.marks&sensitive != 0 {
			shown = "a template"
		}
		template, diagnostics := hclsyntax.ParseTemplate(source, shown, hcl.InitialPos)
		if diagnostics.HasErrors() {
			return unknown(at, "a template cannot be parsed", fixSource)
		}
		s.templates[name.text()] = template
	}
	inner := scope{Config: s.Config, names: map[string]value{}}
	for _, key := range variables.keys {
		inner.names[key] = variables.attribute(key)
	}
	return inner.eval(s.templates[name.text()]).with(name.marks | variables.summary().marks)
}

var nesting = [256]int{'(': 1, '[': 1, '{': 1, ')': -1, ']': -1, '}': -1}

// nestsTooDeep keeps text from parsers that would overflow the stack on it. It does not skip strings and comments.
func nestsTooDeep(source []byte) bool {
	depth := 0
	for i := 0; i < len(source) && depth <= maxDepth; i++ {
		depth = max(depth+nesting[source[i]], 0)
	}
	return depth > maxDepth
}
