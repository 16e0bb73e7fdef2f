package tfconfig

import (
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// evaluator is the state that all expressions of a configuration share.
type evaluator struct {
	timeLeft     time.Duration
	deadline     time.Time
	depth, built int
	// doubt is the latest unknown met in the current expression. Whatever is unknown might be an error at the apply,
	// so try and can give no answer about an operand that raised a doubt.
	doubt *value
	// rootNames holds the names that an expression's references start with.
	rootNames   map[hclsyntax.Expression][]string
	conversions map[conversion]value
	calls       map[call]value
	templates   map[string]hclsyntax.Expression
}

func newEvaluator() evaluator {
	return evaluator{
		timeLeft:    maxTime,
		rootNames:   map[hclsyntax.Expression][]string{},
		conversions: map[conversion]value{},
		calls:       map[call]value{},
		templates:   map[string]hclsyntax.Expression{},
	}
}

// named defers a value that has a name of its own, such as a local. An error in it would have stopped Terraform
// whatever try surrounds the reference, so it is not one that try may catch.
func (e *evaluator) named(compute func() value) *lazy {
	return &lazy{compute: func() value {
		doubt := e.doubt
		v := compute()
		e.doubt = doubt
		return settled(v)
	}}
}

func settled(v value) value {
	if v.shape != failedShape {
		return v
	}
	return value{content: &content{shape: unknownShape, reason: v.reason}, marks: v.marks}
}

// scope is where an expression stands: a module instance, and the names that each, count, for and dynamic add.
type scope struct {
	*Config
	// module is nil in a template file and in a constant, which cannot refer to the configuration.
	module *moduleInstance
	names  map[string]value
	// item is the element that a splat is at.
	item *value
}

func (s scope) bind(name string, v value) scope {
	names := make(map[string]value, len(s.names)+1)
	maps.Copy(names, s.names)
	names[name] = v
	s.names = names
	return s
}

// remembered is the outcome of an expression that is the same throughout a module instance.
type remembered struct {
	value value
	doubt *value
}

func (s scope) eval(expr hclsyntax.Expression) value {
	v := s.evalWithinLimits(expr)
	if v.shape == unknownShape {
		if v.reason.File == "" {
			v = sequenceFrom(expr.Range(), v.elements(), v)
		}
		s.doubt = &v
	}
	return v
}

func (s scope) evalWithinLimits(expr hclsyntax.Expression) value {
	if cause := s.exhausted(); cause != "" {
		return unknown(expr.Range(), cause, fixSimplify)
	}
	s.depth++
	defer func() { s.depth-- }()
	if !s.worthRemembering(expr) {
		return s.evalNode(expr)
	}
	r, ok := s.module.expressions[expr]
	if !ok {
		r.value, r.doubt = s.watch(func() value { return s.evalNode(expr) })
		s.module.expressions[expr] = r
	}
	if r.doubt != nil {
		s.doubt = r.doubt
	}
	return r.value
}

// exhausted names the limit that evaluation has reached, if any.
func (e *evaluator) exhausted() string {
	switch {
	case e.depth > maxDepth:
		return fmt.Sprintf("evaluation nests deeper than the limit of %d levels", maxDepth)
	case e.built > maxBuilt:
		return fmt.Sprintf("evaluation has built more than the limit of %d elements", maxBuilt)
	case time.Until(e.deadline) < 0:
		return outOfTime(nowhere).reason.Cause
	}
	return ""
}

// watch returns a value with the doubt that computing it raised, and keeps that doubt from the enclosing expression.
func (e *evaluator) watch(compute func() value) (value, *value) {
	outer := e.doubt
	e.doubt = nil
	defer func() { e.doubt = outer }()
	v := compute()
	return v, e.doubt
}

// worthRemembering reports whether an expression can be costly, and is the same for every instance and iteration.
func (s scope) worthRemembering(expr hclsyntax.Expression) bool {
	if s.module == nil || s.item != nil || len(s.names) == 0 {
		return false
	}
	switch expr.(type) {
	case *hclsyntax.FunctionCallExpr, *hclsyntax.ForExpr, *hclsyntax.SplatExpr, *hclsyntax.ConditionalExpr,
		*hclsyntax.ObjectConsExpr, *hclsyntax.TupleConsExpr:
	default:
		return false
	}
	roots, ok := s.rootNames[expr]
	if !ok {
		for _, traversal := range expr.Variables() {
			roots = append(roots, traversal.RootName())
		}
		s.rootNames[expr] = roots
	}
	for _, root := range roots {
		if _, bound := s.names[root]; bound {
			return false
		}
	}
	return true
}

func (s scope) evalNode(expr hclsyntax.Expression) value {
	switch e := expr.(type) {
	case *hclsyntax.LiteralValueExpr:
		return known(e.Val)
	case *hclsyntax.ParenthesesExpr:
		return s.eval(e.Expression)
	case *hclsyntax.TemplateWrapExpr:
		return s.eval(e.Wrapped)
	case *hclsyntax.TemplateExpr:
		return s.concatenate(e.Range(), s.evalAll(e.Parts))
	case *hclsyntax.TemplateJoinExpr:
		parts := s.eval(e.Tuple)
		if parts.opaque() || parts.unordered {
			return blocked(e.Range(), parts)
		}
		return s.concatenate(e.Range(), parts.elements()).with(parts.marks)
	case *hclsyntax.ScopeTraversalExpr:
		return s.reference(e.Traversal)
	case *hclsyntax.RelativeTraversalExpr:
		return s.traverse(s.eval(e.Source), e.Traversal)
	case *hclsyntax.IndexExpr:
		return s.index(e.Range(), s.eval(e.Collection), s.eval(e.Key))
	case *hclsyntax.AnonSymbolExpr:
		return *s.item
	case *hclsyntax.SplatExpr:
		return s.splat(e)
	case *hclsyntax.TupleConsExpr:
		elements := s.evalAll(e.Exprs)
		if failed, ok := firstFailure(elements...); ok {
			return failed
		}
		return sequence(elements)
	case *hclsyntax.ObjectConsKeyExpr:
		if name := hcl.ExprAsKeyword(e.Wrapped); name != "" && !e.ForceNonLiteral {
			return text(name)
		}
		return s.eval(e.Wrapped)
	case *hclsyntax.ObjectConsExpr:
		return s.object(e)
	case *hclsyntax.ForExpr:
		return s.forExpression(e)
	case *hclsyntax.ConditionalExpr:
		return s.conditional(e)
	case *hclsyntax.UnaryOpExpr:
		return s.apply(e.Range(), "an operator", e.Op.Impl, []value{s.eval(e.Val)})
	case *hclsyntax.BinaryOpExpr:
		return s.binary(e)
	case *hclsyntax.FunctionCallExpr:
		return s.call(e)
	}
	return unknown(expr.Range(), "this kind of expression is not evaluated", fixSimplify)
}

func (s scope) evalAll(exprs []hclsyntax.Expression) []value {
	values := make([]value, len(exprs))
	for i, expr := range exprs {
		values[i] = s.eval(expr)
	}
	return values
}

func firstFailure(values ...value) (value, bool) {
	for _, v := range values {
		if v.shape == failedShape {
			return v, true
		}
	}
	return value{}, false
}

func (s scope) concatenate(at hcl.Range, parts []value) value {
	var joined strings.Builder
	var m marks
	for _, part := range parts {
		if part.shape != primitiveShape {
			return blocked(at, part).with(m)
		}
		m |= part.marks
		joined.WriteString(textOf(part.known))
		if joined.Len() > maxSize*bytesPerElement {
			return tooLarge(at)
		}
	}
	s.built += joined.Len() / bytesPerElement
	return text(joined.String()).with(m)
}

func (s scope) object(e *hclsyntax.ObjectConsExpr) value {
	fields := map[string]*lazy{}
	var m marks
	for _, item := range e.Items {
		key := s.eval(item.KeyExpr)
		if key.shape != primitiveShape {
			return blocked(item.KeyExpr.Range(), key)
		}
		v := s.eval(item.ValueExpr)
		if v.shape == failedShape {
			return v
		}
		m |= key.marks
		fields[textOf(key.known)] = ready(v)
	}
	return mapping(fields).with(m)
}

func (s scope) traverse(v value, steps hcl.Traversal) value {
	for _, step := range steps {
		switch step := step.(type) {
		case hcl.TraverseAttr:
			v = index(step.SrcRange, v, text(step.Name))
		case hcl.TraverseIndex:
			v = s.index(step.SrcRange, v, known(step.Key))
		}
	}
	return v
}

// index raises a doubt about a list from the plan: it may be a set, for which an index is an error that try catches.
func (s scope) index(at hcl.Range, collection, key value) value {
	v := index(at, collection, key)
	if collection.maybeSet && v.shape != failedShape {
		doubt := unknown(at, "the plan does not tell a list from a set", "Convert it with tolist.")
		s.doubt = &doubt
	}
	return v
}

func index(at hcl.Range, collection, key value) value {
	m := collection.marks | key.marks
	if collection.shape != mappingShape && collection.shape != sequenceShape {
		return blocked(at, collection).with(m)
	}
	if key.shape != primitiveShape {
		return blocked(at, key).with(m)
	}
	if collection.shape == mappingShape {
		name := textOf(key.known)
		if collection.has(name) {
			return collection.attribute(name).with(m)
		}
		if collection.open {
			return unknown(at, "the plan does not show this attribute", fixSimplify).with(m)
		}
		return failure(at, "there is no such key or attribute").with(m)
	}
	if collection.unordered || collection.isSet {
		return blocked(at, collection).with(m)
	}
	i, ok := wholeNumber(key)
	if !ok || i < 0 || i >= collection.length() {
		return failure(at, "there is no such index").with(m)
	}
	return collection.element(i).with(m)
}

func (s scope) splat(e *hclsyntax.SplatExpr) value {
	source := s.eval(e.Source)
	var items []value
	switch source.shape {
	case failedShape:
		return source
	case sequenceShape, unknownShape, nullShape:
		items = source.elements()
	default:
		items = []value{source}
	}
	for i, item := range items {
		s.item = &item
		items[i] = s.eval(e.Each)
	}
	if failed, ok := firstFailure(items...); ok {
		return failed
	}
	s.built += len(items)
	// A splat of a list or a set is a list, where this is a tuple.
	return sequenceFrom(e.Range(), items, source).with(loose)
}

// entry is one step of an iteration.
type entry struct{ key, value value }

// entries returns what a for expression or a dynamic block iterates over.
func entries(at hcl.Range, collection value) []entry {
	var all []entry
	for _, key := range collection.keys() {
		all = append(all, entry{key: text(key).with(collection.marks), value: collection.attribute(key)})
	}
	keysUnknown := collection.maybeSet || collection.unordered || collection.shape == unknownShape
	for i, element := range collection.elements() {
		key := number(i).with(collection.marks)
		if collection.isSet {
			key = element
		} else if keysUnknown {
			key = unknown(at, "the plan does not tell the keys of this collection", "Use its values, not its keys.")
		}
		all = append(all, entry{key: key, value: element})
	}
	return all
}

func iterable(v value) bool {
	return v.shape == sequenceShape || v.shape == mappingShape || v.shape == unknownShape
}

func (s scope) forExpression(e *hclsyntax.ForExpr) value {
	collection := s.eval(e.CollExpr)
	if !iterable(collection) {
		return blocked(e.CollExpr.Range(), collection)
	}
	// sources holds all that decides which elements the result has.
	sources := []value{collection}
	var keys, values []value
	for _, entry := range entries(e.CollExpr.Range(), collection) {
		s.built++
		if cause := s.exhausted(); cause != "" {
			return unknown(e.Range(), cause, fixSimplify)
		}
		inner := s.bind(e.ValVar, entry.value)
		if e.KeyVar != "" {
			inner.names[e.KeyVar] = entry.key
		}
		if e.CondExpr != nil {
			include := inner.condition(e.CondExpr)
			if include.shape == failedShape {
				return include
			}
			sources = append(sources, include)
			if include.opaque() || include.known.False() {
				continue
			}
		}
		if e.KeyExpr != nil {
			keys = append(keys, inner.eval(e.KeyExpr))
		}
		values = append(values, inner.eval(e.ValExpr))
	}
	if failed, ok := firstFailure(values...); ok {
		return failed
	}
	result := sequenceFrom(e.Range(), values, sources...)
	if e.KeyExpr == nil {
		return result
	}
	if result.opaque() {
		return blocked(e.Range(), result)
	}
	return groupByKey(e, keys, result)
}

func groupByKey(e *hclsyntax.ForExpr, keys []value, values value) value {
	groups := map[string][]value{}
	m := values.marks
	for i, key := range keys {
		if key.shape != primitiveShape {
			return blocked(e.KeyExpr.Range(), key).with(m)
		}
		m |= key.marks
		name := textOf(key.known)
		groups[name] = append(groups[name], values.element(i))
	}
	fields := map[string]*lazy{}
	for name, group := range groups {
		switch {
		case e.Group:
			fields[name] = ready(sequenceFrom(e.Range(), group, values))
		case len(group) == 1:
			fields[name] = ready(group[0])
		case values.unordered:
			return blocked(e.Range(), values)
		default:
			return failure(e.Range(), "two elements have the same key").with(m)
		}
	}
	return mapping(fields).with(m)
}

// condition returns a bool, or something opaque.
func (s scope) condition(expr hclsyntax.Expression) value {
	v := s.eval(expr)
	if v.shape == primitiveShape {
		v = convertKnown(expr.Range(), v, cty.Bool)
	}
	if v.shape != primitiveShape {
		v = blocked(expr.Range(), v)
	}
	if v.shape == unknownShape {
		s.doubt = &v
	}
	return v
}
