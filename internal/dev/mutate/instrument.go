package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// faults holds what each operator is changed to: its opposite, and for an ordering also the one that differs at the
// boundary. The calls in probes.go take the mutants in this order.
var faults = map[token.Token][]token.Token{
	token.EQL: {token.NEQ},
	token.NEQ: {token.EQL},
	token.LSS: {token.GEQ, token.LEQ},
	token.LEQ: {token.GTR, token.LSS},
	token.GTR: {token.LEQ, token.GEQ},
	token.GEQ: {token.LSS, token.GTR},
	token.ADD: {token.SUB},
	token.SUB: {token.ADD},
	token.MUL: {token.QUO},
	token.QUO: {token.MUL},
	token.REM: {token.MUL},
	token.INC: {token.DEC},
	token.DEC: {token.INC},
}

//go:embed probes/probes.go
var probes string

// mutant is one changed operator. Its id is its index among those of the package.
type mutant struct {
	at       token.Position
	from, to token.Token
}

func (m mutant) String() string {
	return fmt.Sprintf("%s:%d:%d: %s to %s", filepath.Base(m.at.Filename), m.at.Line, m.at.Column, m.from, m.to)
}

// instrument writes into dir a copy of a package in which every operator asks a probe whether it is the mutant.
// It returns the mutants, and the file for `go build -overlay` that puts the copy in the package's place.
func instrument(pkg goPackage, dir string) (mutants []mutant, overlay string, err error) {
	r := rewriter{positions: token.NewFileSet()}
	files, info, err := pkg.parse(r.positions)
	if err != nil {
		return nil, "", err
	}
	r.info = info
	sources := map[string]string{"mutate_probes.go": strings.Replace(probes, "package probes", "package "+pkg.Name, 1)}
	for i, name := range pkg.GoFiles {
		source, err := os.ReadFile(filepath.Join(pkg.Dir, name))
		if err != nil {
			return nil, "", err
		}
		sources[name] = r.rewrite(files[i], string(source))
	}
	replacements := map[string]string{}
	for name, source := range sources {
		replacements[filepath.Join(pkg.Dir, name)] = filepath.Join(dir, name)
		if err := os.WriteFile(filepath.Join(dir, name), []byte(source), 0o600); err != nil {
			return nil, "", err
		}
	}
	overlay = filepath.Join(dir, "overlay.json")
	text, _ := json.Marshal(struct{ Replace map[string]string }{replacements})
	return r.mutants, overlay, os.WriteFile(overlay, text, 0o600)
}

type rewriter struct {
	positions *token.FileSet
	info      *types.Info
	mutants   []mutant

	// source and edits are those of the current file.
	source string
	edits  []edit
}

// edit replaces length bytes of the source.
type edit struct {
	offset, length int
	text           string
}

func (r *rewriter) rewrite(file *ast.File, source string) string {
	r.source, r.edits = source, nil
	ast.Inspect(file, r.visit)
	// An outer expression was visited first, so its call opens before that of an operand at the same place.
	slices.SortStableFunc(r.edits, func(a, b edit) int { return cmp.Or(a.offset-b.offset, a.length-b.length) })
	var rewritten strings.Builder
	done := 0
	for _, e := range r.edits {
		rewritten.WriteString(source[done:e.offset] + e.text)
		done = e.offset + e.length
	}
	return rewritten.String() + source[done:]
}

func (r *rewriter) visit(node ast.Node) bool {
	// The compiler evaluates a constant, so no test runs it.
	if expr, isExpr := node.(ast.Expr); isExpr && r.info.Types[expr].Value != nil {
		return false
	}
	switch n := node.(type) {
	case *ast.BinaryExpr:
		r.visitBinary(n)
	case *ast.UnaryExpr:
		if n.Op == token.SUB {
			r.wrap(n, fmt.Sprintf("mutateSign(%d, ", r.add(n.OpPos, n.Op)), ")")
		}
	case *ast.IncDecStmt:
		opposite := r.source[r.offset(n.Pos()):r.offset(n.TokPos)] + faults[n.Tok][0].String()
		r.wrap(n, fmt.Sprintf("func() { if mutateIs(%d) { %s } else { ", r.add(n.TokPos, n.Tok), opposite), " } }()")
	}
	return true
}

// visitBinary keeps the result of a comparison untyped, by making it the result of another.
func (r *rewriter) visitBinary(n *ast.BinaryExpr) {
	basic, _ := r.info.TypeOf(n).Underlying().(*types.Basic)
	isConcatenation := basic != nil && basic.Info()&types.IsString != 0
	if faults[n.Op] == nil || isConcatenation {
		return
	}
	id := r.add(n.OpPos, n.Op)
	switch n.Op {
	case token.EQL, token.NEQ:
		r.wrap(n, fmt.Sprintf("(mutateIs(%d) != (", id), "))")
		return
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		r.wrap(n, fmt.Sprintf("(true == mutateOrdering(%d, %q, ", id, n.Op), "))")
	case token.REM:
		r.wrap(n, fmt.Sprintf("mutateRemainder(%d, ", id), ")")
	default:
		r.wrap(n, fmt.Sprintf("mutateArithmetic(%d, %q, %q, ", id, n.Op, faults[n.Op][0]), ")")
	}
	r.edits = append(r.edits, edit{offset: r.offset(n.OpPos), length: len(n.Op.String()), text: ","})
}

// add records the mutants of an operator, and returns the id of the first.
func (r *rewriter) add(at token.Pos, operator token.Token) int {
	first := len(r.mutants)
	for _, fault := range faults[operator] {
		r.mutants = append(r.mutants, mutant{at: r.positions.Position(at), from: operator, to: fault})
	}
	return first
}

func (r *rewriter) wrap(node ast.Node, before, after string) {
	r.edits = append(r.edits,
		edit{offset: r.offset(node.Pos()), text: before},
		edit{offset: r.offset(node.End()), text: after},
	)
}

func (r *rewriter) offset(at token.Pos) int { return r.positions.Position(at).Offset }
