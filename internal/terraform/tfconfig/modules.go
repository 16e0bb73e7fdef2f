package tfconfig

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/terraform/addrs"
)

// moduleInstance remembers what has been evaluated in one instance of a module.
type moduleInstance struct {
	*module
	config *Config
	path   string
	// call is the module block that made this instance, and caller is the scope of its arguments.
	// Both are nil for the root module.
	call   *body
	caller *scope

	values      cache[string, *lazy]
	resources   cache[string, *resourceBlock]
	expansions  cache[*body, *lazy]
	instances   cache[string, *moduleInstance]
	expressions cache[hclsyntax.Expression, outcome]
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
	name := strings.Join(group.Map(traversal[:length], stepText), ".")
	resolve := func() value { return s.module.resolve(at, name) }
	named := s.module.values.get(name, func() *lazy { return &lazy{compute: resolve} })
	return s.traverse(named.get(), traversal[length:])
}

func (m *moduleInstance) resolve(at hcl.Range, reference string) value {
	kind, name, _ := strings.Cut(reference, ".")
	switch b := m.blocks[reference]; {
	case kind == "var" && b != nil:
		return m.variable(name, b)
	case kind == "local" && b != nil:
		return m.scope().member(b, "value")
	case kind == "module" && b != nil:
		return m.moduleValue(name, b)
	case reference == "path.module":
		return text(m.dir)
	case reference == "path.root":
		return text(".")
	case b != nil:
		return m.resource(reference).value()
	}
	return unknown(at, "the plan does not record "+reference, "Pass the value in as a variable.")
}

func (c *Config) defaultOf(variable *body) value {
	if !variable.has("default") {
		return unknown(variable.at, "a variable has no value", fixSource)
	}
	return c.asDeclared(variable, c.constant(variable.arguments["default"]))
}

func (m *moduleInstance) variable(name string, declaration *body) value {
	v := unknown(declaration.at, "the plan does not record var."+name, "Use a variable that it does.")
	switch recorded := m.config.variables.attribute(name); {
	case m.caller != nil && !m.call.has(name):
		return m.config.defaultOf(declaration)
	case m.caller != nil:
		v = m.caller.member(m.call, name)
	case recorded.has("value") && declaration.literal("ephemeral") != "true":
		v = recorded.attribute("value")
	}
	if v.shape == nullShape && declaration.literal("nullable") == "false" {
		return m.config.defaultOf(declaration).with(v.marks)
	}
	return m.config.asDeclared(declaration, v)
}

// expansion is the instances that count or for_each give a block.
type expansion struct {
	module *moduleInstance
	// repetition is "count", "for_each" or empty.
	repetition string
	// instances has each.value under the key of each instance, or else says why they are not known.
	instances value
}

func (m *moduleInstance) expand(b *body) expansion {
	x := expansion{module: m}
	for _, name := range []string{"count", "for_each"} {
		if b.has(name) {
			x.repetition = name
		}
	}
	compute := func() value {
		instances := instancesOf(b.argument(x.repetition).Range(), x.repetition, m.scope().member(b, x.repetition))
		m.config.built += instances.length()
		return instances
	}
	x.instances = m.expansions.get(b, func() *lazy { return &lazy{compute: compute} }).get()
	return x
}

func instancesOf(at hcl.Range, repetition string, v value) value {
	switch count, isNumber := wholeNumber(v); {
	case repetition == "":
		return mapping(map[string]*lazy{"": ready(null())})
	case repetition == "count" && isNumber && count >= 0 && count <= maxSize:
		indexes := sequenceOf(count, number).elements()
		return zip(at, indexes, indexes)
	case repetition == "for_each" && v.shape == mappingShape:
		return v
	case repetition == "for_each" && v.shape == sequenceShape:
		return zip(at, v.elements(), group.Map(v.elements(), func(key value) value { return text(key.text()) }))
	}
	return blocked(at, v)
}

// lacks reports whether the block is known to have no instance with this key.
func (x expansion) lacks(key string) bool { return !x.instances.opaque() && !x.instances.has(key) }

// scopeOf returns the scope of one instance. Its key is known even if the expression that gave it is not.
func (x expansion) scopeOf(key string) scope {
	switch x.repetition {
	case "count":
		i, _ := strconv.Atoi(key)
		return x.module.scope().bind("count", mapping(map[string]*lazy{"index": ready(number(i))}))
	case "for_each":
		each := entry{key: text(key), value: settled(index(nowhere, x.instances, text(key)))}
		return x.module.scope().bind("each", each.object())
	}
	return x.module.scope()
}

// collect returns what a reference to the block gives: one instance, or a sequence or a mapping of them.
func (x expansion) collect(instance func(key string) value) value {
	switch {
	case x.instances.opaque():
		return x.instances
	case x.repetition == "count":
		return sequenceOf(x.instances.length(), func(i int) value { return instance(strconv.Itoa(i)) })
	case x.repetition == "for_each":
		return mappingOf(maps.Keys(x.instances.fields), instance)
	}
	return instance("")
}

// child returns an instance of a module call, or else the reason why there is none.
func (m *moduleInstance) child(call addrs.Step) (*moduleInstance, value) {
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
	path := m.path + pathOf(call)
	return m.instances.get(path, func() *moduleInstance {
		return &moduleInstance{module: node, config: m.config, path: path, call: b, caller: new(x.scopeOf(call.Key))}
	}), value{}
}

// pathOf spells an instance of a module call for use in the key of a map.
func pathOf(call addrs.Step) string { return call.Name + strconv.Quote(call.Key) }

func (m *moduleInstance) moduleValue(name string, b *body) value {
	x, node := m.expand(b), m.children[name]
	// The plan shows the instances of a module by the resources in them.
	for _, r := range node.recorded.Resources {
		m.config.load(addrs.Within(node.address, r.Address))
	}
	planned := m.config.planned[place{module: m.path, block: "module." + name}]
	if slices.ContainsFunc(slices.Collect(maps.Keys(planned)), x.lacks) {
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
		if name, isOutput := strings.CutPrefix(key, "output."); isOutput {
			fields[name] = &lazy{compute: func() value { return m.config.asDeclared(b, m.scope().member(b, "value")) }}
		}
	}
	return mapping(fields)
}
