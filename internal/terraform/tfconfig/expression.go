package tfconfig

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/group"
)

// evaluator is the state that all expressions of a configuration share.
type evaluator struct {
	timeLeft     time.Duration
	deadline     time.Time
	depth, built int
	met          trouble
	// rootNames holds the names that an expression's references start with.
	rootNames   cache[hclsyntax.Expression, []string]
	native      cache[hcl.Expression, hclsyntax.Expression]
	conversions cache[conversion, value]
	calls       cache[call, value]
	templates   map[string]hclsyntax.Expression
}

// trouble is what the current expression has met so far.
type trouble struct {
	// failure makes the whole expression fail.
	failure *value
	// doubt is the latest unknown. Whatever is unknown might be an error at the apply, so try and can give no answer
	// about an operand that raised a doubt.
	doubt *value
}

// cache remembers what has been computed. The zero value is empty.
type cache[K comparable, V any] map[K]V

func (c *cache[K, V]) get(key K, compute func() V) V {
	if *c == nil {
		*c = cache[K, V]{}
	}
	if _, isCached := (*c)[key]; !isCached {
		(*c)[key] = compute()
	}
	return (*c)[key]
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

// outcome is a value with the trouble that computing it met.
type outcome struct {
	value
	trouble
}

// watch keeps the trouble that an evaluation meets from the enclosing expression.
func (s scope) watch(eval func(hclsyntax.Expression) value, expr hclsyntax.Expression) outcome {
	outer := s.met
	s.met = trouble{}
	defer func() { s.met = outer }()
	v := eval(expr)
	return outcome{value: v, trouble: s.met}
}

// evalApart evaluates an expression that is no part of another.
func (s scope) evalApart(expr hclsyntax.Expression) value {
	return settled(s.watch(s.eval, expr).value)
}

func (s scope) eval(expr hclsyntax.Expression) value {
	return s.note(expr.Range(), s.evalWithinLimits(expr))
}

// note records the trouble that a value means, and returns the value, or the failure that one of its operands met.
func (s scope) note(at hcl.Range, v value) value {
	switch {
	case v.shape == failedShape:
		s.met.failure = new(v)
	case s.met.failure != nil:
		return *s.met.failure
	case v.shape == unknownShape:
		if v.obstacle.File == "" {
			v = sequenceFrom(at, v.elements(), v)
		}
		s.met.doubt = new(v)
	}
	return v
}

func (s scope) evalWithinLimits(expr hclsyntax.Expression) value {
	switch {
	case s.depth > maxDepth:
		return overLimit(expr.Range(), "evaluation nests deeper than the limit of %d levels", maxDepth)
	case s.built > maxBuilt:
		return overLimit(expr.Range(), "evaluation has built more than the limit of %d elements", maxBuilt)
	case time.Until(s.deadline) < 0:
		return outOfTime(expr.Range())
	}
	s.depth++
	defer func() { s.depth-- }()
	if !s.worthRemembering(expr) {
		return s.evalNode(expr)
	}
	remembered := s.module.expressions.get(expr, func() outcome { return s.watch(s.evalNode, expr) })
	s.met.doubt = cmp.Or(remembered.doubt, s.met.doubt)
	return *cmp.Or(remembered.failure, &remembered.value)
}

// worthRemembering reports whether an expression can be costly, and is the same for every instance and iteration.
func (s scope) worthRemembering(expr hclsyntax.Expression) bool {
	if s.module == nil || s.item != nil || len(s.names) == 0 {
		return false
	}
	switch expr.(type) {
	case *hclsyntax.FunctionCallExpr, *hclsyntax.ForExpr, *hclsyntax.SplatExpr, *hclsyntax.ConditionalExpr,
		*hclsyntax.ObjectConsExpr, *hclsyntax.TupleConsExpr:
		roots := s.rootNames.get(expr, func() []string { return group.Map(expr.Variables(), hcl.Traversal.RootName) })
		return !slices.ContainsFunc(roots, func(root string) bool { return s.names[root].content != nil })
	}
	return false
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
		return s.concatenate(e.Range(), sequence(group.Map(e.Parts, s.eval)))
	case *hclsyntax.TemplateJoinExpr:
		return s.concatenate(e.Range(), s.eval(e.Tuple))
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
		return sequence(group.Map(e.Exprs, s.eval))
	case *hclsyntax.ObjectConsKeyExpr:
		if name := hcl.ExprAsKeyword(e.Wrapped); name != "" && !e.ForceNonLiteral {
			return text(name)
		}
		return s.eval(e.Wrapped)
	case *hclsyntax.ObjectConsExpr:
		keys := group.Map(e.Items, func(item hclsyntax.ObjectConsItem) value { return s.eval(item.KeyExpr) })
		values := group.Map(e.Items, func(item hclsyntax.ObjectConsItem) value { return s.eval(item.ValueExpr) })
		return zip(e.Range(), keys, values)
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

func (s scope) concatenate(at hcl.Range, parts value) value {
	if !parts.isOrdered() {
		return blocked(at, parts)
	}
	var joined strings.Builder
	m := parts.marks
	for _, part := range parts.elements() {
		if part.shape != primitiveShape {
			return blocked(at, part).with(m)
		}
		m |= part.marks
		joined.WriteString(part.text())
		if joined.Len() > maxTextBytes {
			return tooLarge(at)
		}
	}
	s.built += joined.Len() / bytesPerElement
	return text(joined.String()).with(m)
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
		s.met.doubt = new(unknown(at, "the plan does not tell a list from a set", "Convert it with tolist."))
	}
	return v
}

func index(at hcl.Range, collection, key value) value {
	m := collection.marks | key.marks
	switch {
	case collection.shape != mappingShape && (!collection.isOrdered() || collection.isSet):
		return blocked(at, collection).with(m)
	case key.shape != primitiveShape:
		return blocked(at, key).with(m)
	case collection.has(key.text()):
		return collection.attribute(key.text()).with(m)
	case collection.open:
		return unknown(at, "the plan does not show this attribute", fixSimplify).with(m)
	}
	if i, ok := wholeNumber(key); ok && i >= 0 && i < len(collection.items) {
		return collection.element(i).with(m)
	}
	return failure(at, "there is no such key, index or attribute").with(m)
}

func (s scope) splat(e *hclsyntax.SplatExpr) value {
	source := s.eval(e.Source)
	items := []value{source}
	if source.mayBeSequence() || source.shape == nullShape {
		items = source.elements()
	}
	for i, item := range items {
		s.item = &item
		items[i] = s.eval(e.Each)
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
	for _, key := range collection.keys {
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

func (s scope) forExpression(e *hclsyntax.ForExpr) value {
	collection := s.eval(e.CollExpr)
	if !collection.mayBeSequence() && collection.shape != mappingShape {
		return blocked(e.CollExpr.Range(), collection)
	}
	// sources holds all that decides which elements the result has.
	sources := []value{collection}
	var keys, values []value
	for _, entry := range entries(e.CollExpr.Range(), collection) {
		s.built++
		inner := s.bind(e.ValVar, entry.value)
		if e.KeyVar != "" {
			inner.names[e.KeyVar] = entry.key
		}
		if e.CondExpr != nil {
			include := inner.condition(e.CondExpr)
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
	result := sequenceFrom(e.Range(), values, sources...)
	if e.KeyExpr == nil {
		return result
	}
	return keyed(e, keys, result)
}

// keyed returns the result of a for expression that gives a key for each of its values.
func keyed(e *hclsyntax.ForExpr, keys []value, values value) value {
	zipped := zip(e.KeyExpr.Range(), keys, values.elements()).with(values.marks)
	hasRepeats := !zipped.opaque() && !e.Group && zipped.length() < len(keys)
	switch {
	case values.opaque() || (hasRepeats && values.unordered):
		return blocked(e.Range(), values)
	case hasRepeats:
		return failure(e.Range(), "two elements have the same key").with(zipped.marks)
	case zipped.opaque() || !e.Group:
		return zipped
	}
	groups := map[string][]value{}
	for i, key := range keys {
		groups[key.text()] = append(groups[key.text()], values.element(i))
	}
	grouped := func(key string) value { return sequenceFrom(e.Range(), groups[key], values) }
	return mappingOf(maps.Keys(groups), grouped).with(zipped.marks)
}

// condition returns a bool, or else an unknown or a failure.
func (s scope) condition(expr hclsyntax.Expression) value {
	v := convertTo(expr.Range(), s.eval(expr), cty.Bool, nil)
	if v.shape != primitiveShape {
		v = blocked(expr.Range(), v)
	}
	return s.note(expr.Range(), v)
}
