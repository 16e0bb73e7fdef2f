package tfconfig

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// None of these errors holds a path, since a path can be made of sensitive values.
var (
	errOutside    = errors.New("it cannot be opened, or is outside the configuration's repository")
	errMissing    = errors.New("it does not exist")
	errIrregular  = errors.New("it is not a regular file")
	errFileLength = fmt.Errorf("it is larger than the limit of %d MiB", maxFileBytes>>20)
)

// repository is the only way in which the package reads files.
type repository struct {
	root *os.Root
	// top and dir are the absolute paths of the repository and of the configuration's folder.
	top, dir string
}

func openRepository(dir string) (*repository, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	dir, err = filepath.EvalSymlinks(dir)
	if err != nil {
		return nil, err
	}
	top := workTreeOf(dir)
	root, err := os.OpenRoot(top)
	if err != nil {
		return nil, err
	}
	return &repository{root: root, top: top, dir: dir}, nil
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
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errIrregular
	}
	file, err := r.root.Open(inside)
	if err != nil {
		return nil, errOutside
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return nil, errOutside
	}
	if len(data) > maxFileBytes {
		return nil, errFileLength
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

func (s scope) file(at hcl.Range, name string) value {
	data, err := s.files.read(name)
	if err != nil {
		return unreadable(at, err)
	}
	if !utf8.Valid(data) {
		return failure(at, "a file is not UTF-8")
	}
	return text(string(data))
}

func (s scope) fileExists(at hcl.Range, name string) value {
	_, info, err := s.files.locate(name)
	if errors.Is(err, errMissing) {
		return known(cty.False)
	}
	if err != nil {
		return unreadable(at, err)
	}
	if !info.Mode().IsRegular() {
		return unreadable(at, errIrregular)
	}
	return known(cty.True)
}

func (s scope) fileSet(at hcl.Range, dir, pattern string) value {
	base, pattern := doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(pattern)))
	folder, err := s.files.folder(filepath.Join(dir, base))
	if errors.Is(err, errMissing) {
		return known(cty.SetValEmpty(cty.String))
	}
	if err != nil {
		return unreadable(at, err)
	}
	var names []cty.Value
	err = doublestar.GlobWalk(
		timedFS{FS: folder, evaluator: &s.evaluator},
		pattern,
		func(name string, _ fs.DirEntry) error {
			info, err := fs.Stat(folder, name)
			if err == nil && info.Mode().IsRegular() {
				names = append(names, cty.StringVal(filepath.ToSlash(filepath.Join(base, name))))
			}
			return err
		},
		doublestar.WithFailOnIOErrors(),
	)
	if err != nil {
		return unreadable(at, errOutside)
	}
	if len(names) == 0 {
		return known(cty.SetValEmpty(cty.String))
	}
	return known(cty.SetVal(names))
}

// timedFS ends a walk when the time is up. Links that lead back to their own folder can make one all but endless.
type timedFS struct {
	fs.FS
	evaluator *evaluator
}

func (t timedFS) Open(name string) (fs.File, error) {
	if t.evaluator.exhausted() != "" {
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
	path := name.known.AsString()
	if s.templates[path] == nil {
		source, err := s.files.read(path)
		if err != nil {
			return unreadable(at, err)
		}
		if nestsTooDeep(source) {
			return tooLarge(at)
		}
		shown := filepath.ToSlash(filepath.Clean(path))
		if name.marks&sensitive != 0 {
			shown = "a template"
		}
		template, diagnostics := hclsyntax.ParseTemplate(source, shown, hcl.InitialPos)
		if diagnostics.HasErrors() {
			return unknown(at, "a template cannot be parsed", fixSource)
		}
		s.templates[path] = template
	}
	inner := scope{Config: s.Config, names: map[string]value{}}
	for _, key := range variables.keys() {
		inner.names[key] = variables.attribute(key)
	}
	return inner.eval(s.templates[path]).with(name.marks | variables.summary().marks)
}

// nestsTooDeep keeps text from parsers that would overflow the stack on it. It does not skip strings and comments.
func nestsTooDeep(source []byte) bool {
	depth := 0
	for _, c := range source {
		switch c {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth = max(depth-1, 0)
		}
		if depth > maxDepth {
			return true
		}
	}
	return false
}
