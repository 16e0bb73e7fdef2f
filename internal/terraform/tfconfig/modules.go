package tfconfig

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-ghroles/internal/terraform/addrs"
)

// moduleInstance remembers what has been evaluated in one instance of a module.
type moduleInstance struct {
	*moduleNode
	config *Config
	path   string
	// call is the module block that made this instance, and caller is the scope of its arguments.
	// Both are nil for the root module.
	call   *body
	caller *scope

	values      map[string]*lazy
	resources   map[string]*resource
	expansions  map[*body]*expansion
	instances   map[addrs.Step]*moduleInstance
	expressions map[hclsyntax.Expression]remembered
}

func (c *Config) newModuleInstance(node *moduleNode, path string, call *body, caller *scope) *moduleInstance {
	return &moduleInstance{
		moduleNode:  node,
		config:      c,
		path:        path,
		call:        call,
		caller:      caller,
		values:      map[string]*lazy{},
		resources:   map[string]*resource{},
		expansions:  map[*body]*expansion{},
		instances:   map[addrs.Step]*moduleInstance{},
		expressions: map[hclsyntax.Expression]remembered{},
	}
}

func (m *moduleInstance) scope() scope { return scope{Config: m.config, module: m} }

func (s scope) reference(traversal hcl.Traversal) value {
	if v, ok := s.names[traversal.RootName()]; ok {
		return s.traverse(v, traversal[1:])
	}
	at := traversal.SourceRange()
	if traversal.RootName() == "resource" {
		traversal = traversal[1:]
	}
	length := 2
	if len(traversal) > 0 && stepText(traversal[0]) == "data" {
		length = 3
	}
	if s.module == nil || len(traversal) < length {
		return unknown(at, "a reference cannot be resolved", fixSource)
	}
	name := stepText(traversal[0])
	for _, step := range traversal[1:length] {
		name += "." + stepText(step)
	}
	m := s.module
	if m.values[name] == nil {
		m.values[name] = s.named(func() value { return m.resolve(at, name) })
	}
	return s.traverse(m.values[name].get(), traversal[length:])
}

func (m *moduleInstance) resolve(at hcl.Range, reference string) value {
	kind, name, _ := strings.Cut(reference, ".")
	local, isLocal := m.locals[name]
	switch {
	case kind == "var" && m.variables[name] != nil:
		return m.variable(name)
	case kind == "local" && isLocal:
		return m.scope().eval(local.expr)
	case kind == "module" && m.children[name] != nil:
		return m.moduleValue(name)
	case reference == "path.module":
		return text(m.dir)
	case reference == "path.root":
		return text(".")
	case m.resource(reference) != nil:
		return m.resource(reference).value()
	}
	return unknown(at, "the plan does not record "+reference, "Pass the value in as a variable.")
}

func (c *Config) defaultOf(v *variable) value {
	a, ok := v.arguments["default"]
	if !ok {
		return unknown(v.at, "a variable has no value", fixSource)
	}
	return settled(convertTo(v.at, c.constant(a), v.constraint, v.defaults))
}

func (m *moduleInstance) variable(name string) value {
	declared := m.variables[name]
	v, given := m.given(name)
	refusesNull := v.shape == nullShape && declared.literal("nullable") == "false"
	if !given || refusesNull {
		v = m.config.defaultOf(declared).with(v.marks)
	}
	v = m.config.convertVariable(v, declared)
	if declared.literal("sensitive") == "true" || declared.literal("ephemeral") == "true" {
		return v.with(sensitive)
	}
	return v
}

// given returns the value that the caller or the plan gives a variable.
func (m *moduleInstance) given(name string) (value, bool) {
	if m.caller != nil {
		_, ok := m.call.arguments[name]
		return m.caller.member(m.call, name), ok
	}
	recorded := m.config.variables[name].Value
	if recorded == nil || m.variables[name].literal("ephemeral") == "true" {
		return unknown(m.variables[name].at, "the plan does not record var."+name, "Use a variable that it does."), true
	}
	return decodeJSON(recorded, nil, nil), true
}

// expansion is the instances that count or for_each give a block.
type expansion struct {
	// repetition is "count", "for_each" or empty.
	repetition string
	keys       []string
	each       map[string]value
	// problem says why the instances are not known.
	problem *value
}

func (m *moduleInstance) expand(b *body) *expansion {
	if x := m.expansions[b]; x != nil {
		return x
	}
	cycle := circular(b.at)
	x := &expansion{each: map[string]value{}, problem: &cycle}
	m.expansions[b] = x
	for _, name := range []string{"count", "for_each"} {
		if _, ok := b.arguments[name]; ok {
			x.repetition = name
		}
	}
	v := m.config.named(func() value { return m.scope().member(b, x.repetition) }).get()
	x.problem = nil
	if !x.fill(v) {
		problem := settled(blocked(b.rangeOf(x.repetition), v))
		x.problem = &problem
	}
	m.config.built += len(x.keys)
	return x
}

func (x *expansion) fill(v value) bool {
	add := func(key string, each value) {
		if _, repeated := x.each[key]; !repeated {
			x.keys = append(x.keys, key)
			x.each[key] = each
		}
	}
	switch {
	case x.repetition == "":
		add("", null())
	case x.repetition == "count":
		count, ok := wholeNumber(v)
		if !ok || count > maxSize {
			return false
		}
		for i := range count {
			add(strconv.Itoa(i), null())
		}
	case v.shape == mappingShape:
		for _, key := range v.keys() {
			add(key, v.attribute(key))
		}
	case v.shape == sequenceShape:
		for _, element := range v.elements() {
			if element.shape != primitiveShape {
				return false
			}
			add(textOf(element.known), text(textOf(element.known)).with(element.marks))
		}
	default:
		return false
	}
	return true
}

// lacks reports whether the block is known to have no instance with this key.
func (x *expansion) lacks(key string) bool {
	_, ok := x.each[key]
	return x.problem == nil && !ok
}

// scopeOf returns the scope of one instance. Its key is known even if the expression that gave it is not.
func (x *expansion) scopeOf(m *moduleInstance, key string) scope {
	switch x.repetition {
	case "count":
		i, _ := strconv.Atoi(key)
		return m.scope().bind("count", mapping(map[string]*lazy{"index": ready(number(i))}))
	case "for_each":
		each := entry{key: text(key), value: x.each[key]}
		if x.problem != nil {
			each.value = *x.problem
		}
		return m.scope().bind("each", each.object())
	}
	return m.scope()
}

// collect returns what a reference to the block gives: one instance, or a sequence or a mapping of them.
func (x *expansion) collect(instance func(key string) value) value {
	if x.problem != nil {
		return *x.problem
	}
	if x.repetition == "" {
		return instance("")
	}
	all := &content{shape: sequenceShape}
	if x.repetition == "for_each" {
		all = &content{shape: mappingShape, fields: map[string]*lazy{}}
	}
	for _, key := range x.keys {
		one := &lazy{compute: func() value { return instance(key) }}
		if all.shape == mappingShape {
			all.fields[key] = one
		} else {
			all.items = append(all.items, one)
		}
	}
	return value{content: all}
}

// child returns an instance of a module call, or else the reason why there is none.
func (m *moduleInstance) child(call addrs.Step) (*moduleInstance, value) {
	if child := m.instances[call]; child != nil {
		return child, value{}
	}
	node, b := m.children[call.Name], m.blocks["module."+call.Name]
	if node == nil {
		return nil, notConfigured()
	}
	if node.problem != nil {
		cause := "the source of module." + call.Name + " is missing (" + node.problem.Error() + ")"
		return nil, unknown(b.at, cause, "Run `terraform init`, and keep modules in the configuration's repository.")
	}
	x := m.expand(b)
	if x.lacks(call.Key) {
		return nil, stale(b.at, "the instances of module."+call.Name)
	}
	caller := x.scopeOf(m, call.Key)
	m.instances[call] = m.config.newModuleInstance(node, m.path+pathOf(call), b, &caller)
	return m.instances[call], value{}
}

// pathOf spells an instance of a module call for use in the key of a map.
func pathOf(call addrs.Step) string { return call.Name + strconv.Quote(call.Key) }

// plannedKeys returns the instances of a module call in which the plan has resources.
func (m *moduleInstance) plannedKeys(name string) []string {
	node := m.children[name]
	for resource := range node.providerKeys {
		m.config.loadInstances(node.prefix + resource)
	}
	return slices.Collect(maps.Keys(m.config.plannedCalls[m.path+name]))
}

func (m *moduleInstance) moduleValue(name string) value {
	b := m.blocks["module."+name]
	x := m.expand(b)
	if x.repetition != "" && slices.ContainsFunc(m.plannedKeys(name), x.lacks) {
		return stale(b.at, "the instances of module."+name)
	}
	return x.collect(func(key string) value {
		child, problem := m.child(addrs.Step{Name: name, Key: key})
		if child == nil {
			return problem
		}
		return child.outputs()
	})
}

func (m *moduleInstance) outputs() value {
	fields := map[string]*lazy{}
	for key, b := range m.blocks {
		name, isOutput := strings.CutPrefix(key, "output.")
		if !isOutput {
			continue
		}
		fields[name] = m.config.named(func() value {
			v := m.scope().member(b, "value")
			if _, typed := b.arguments["type"]; typed {
				declared, err := readVariable(b)
				if err != nil {
					return unknown(b.at, "the type of an output cannot be read", fixSimplify)
				}
				v = convertTo(b.at, v, declared.constraint, declared.defaults)
			}
			if b.literal("sensitive") == "true" {
				return v.with(sensitive)
			}
			return v
		})
	}
	return mapping(fields)
}
