package tfconfig

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/terraform/addrs"
)

// resource is a resource or a data source in one module instance.
type resource struct {
	module *moduleInstance
	name   string
	body   *body
	// reproduced is null if the source gives the known arguments of all instances as the plan has them.
	reproduced *lazy
	// instances is null if the source gives the instances that the plan has.
	instances *lazy
}

// resource returns nil if the module has none of this name.
func (m *moduleInstance) resource(name string) *resource {
	if _, ok := m.providerKeys[name]; !ok {
		return nil
	}
	if m.resources[name] == nil {
		r := &resource{module: m, name: name, body: m.blocks[name]}
		r.reproduced = m.config.named(r.compareArguments)
		r.instances = m.config.named(r.compareInstances)
		m.resources[name] = r
	}
	return m.resources[name]
}

func notConfigured() value {
	return unknown(nowhere, "the resource is not in the configuration", "Apply its removal on its own.")
}

// findResource returns the resource and the key of an instance, or else the reason why there is none.
func (c *Config) findResource(instance string) (*resource, string, value) {
	calls, resource := addrs.Steps(instance)
	m, problem := c.findModule(calls)
	if m == nil {
		return nil, "", problem
	}
	return m.resource(resource.Name), resource.Key, notConfigured()
}

func (c *Config) findModule(calls []addrs.Step) (*moduleInstance, value) {
	m := c.root
	for _, call := range calls {
		child, problem := m.child(call)
		if child == nil {
			return nil, problem
		}
		m = child
	}
	return m, value{}
}

func (r *resource) address() string { return r.module.prefix + r.name }

func (r *resource) planned() (map[string]*plannedInstance, bool) {
	return r.module.config.plannedInstances(r.address(), r.module.path)
}

func (r *resource) scopeOf(key string) scope { return r.module.expand(r.body).scopeOf(r.module, key) }

func (r *resource) notShown() value {
	return unknown(r.body.at, "the plan does not show the values of "+r.address(), fixApplyFirst)
}

func (r *resource) compareInstances() value {
	planned, kept := r.planned()
	x := r.module.expand(r.body)
	if !kept || (x.repetition == "" && len(planned) == 0) {
		return r.notShown()
	}
	missing := !r.module.config.partial && x.problem == nil && len(planned) != len(x.keys)
	if missing || slices.ContainsFunc(slices.Collect(maps.Keys(planned)), x.lacks) {
		return stale(r.body.at, "the instances of "+r.address())
	}
	return null()
}

func (r *resource) compareArguments() value {
	if problem := r.instances.get(); problem.opaque() {
		return problem
	}
	planned, _ := r.planned()
	names := r.body.names()
	for _, key := range slices.Sorted(maps.Keys(planned)) {
		s := r.scopeOf(key)
		for _, name := range names {
			isMeta := slices.Contains(metaArguments, name)
			if !isMeta && !planned[key].allows(name, s.member(r.body, name)) {
				return stale(r.body.rangeOf(name), "the "+name+" of "+r.address())
			}
		}
	}
	return null()
}

// allows reports whether the plan could have come from this value of an argument.
func (p *plannedInstance) allows(name string, written value) bool {
	after := p.after.get()
	if !after.has(name) {
		return true
	}
	planned := after.attribute(name)
	if planned.shape == unknownShape {
		// Terraform would have known a value that depends on nothing unknown.
		s := written.summary()
		return written.shape == nullShape || s.gap != nil || s.marks&late != 0
	}
	if agree(written, planned) {
		return true
	}
	// The plan keeps the prior value under ignore_changes, and where a provider takes two spellings for the same.
	before := p.before.get()
	return before.has(name) && planned.summary().gap == nil && agree(planned, before.attribute(name))
}

// argument answers [Config.Argument].
func (r *resource) argument(key, name string) value {
	instances, _ := r.planned()
	instance := instances[key]
	if instance == nil || !instance.after.get().has(name) {
		return r.notShown()
	}
	planned := instance.after.get().attribute(name)
	if planned.summary().gap == nil {
		return planned
	}
	secret := planned.summary().marks & sensitive
	if problem := r.reproduced.get(); problem.opaque() {
		return problem.with(secret)
	}
	written := r.scopeOf(key).member(r.body, name)
	// A null that Terraform knew would be in the plan, unless the provider computes the argument.
	if written.shape == nullShape && written.marks&late == 0 {
		return blocked(r.body.rangeOf(name), r.computed(name)).with(secret)
	}
	if written.shape == mappingShape && planned.shape == sequenceShape {
		// The JSON syntax allows one block without a list around it.
		written = sequence([]value{written})
	}
	return written.with(secret)
}

func (r *resource) computed(name string) value {
	return unknown(nowhere, r.address()+"."+name+" is known only after the apply", fixApplyFirst).with(late)
}

// value is what a reference to the resource gives.
func (r *resource) value() value {
	if problem := r.instances.get(); problem.opaque() {
		return problem
	}
	planned, _ := r.planned()
	x := *r.module.expand(r.body)
	if x.problem != nil && len(planned) > 0 {
		// The plan knows the keys that the source does not give.
		x.problem = nil
		x.keys = slices.Sorted(maps.Keys(planned))
		slices.SortStableFunc(x.keys, func(a, b string) int { return len(a) - len(b) })
	}
	return x.collect(func(key string) value {
		instance := planned[key]
		if instance == nil || instance.after.get().shape != mappingShape {
			return r.notShown()
		}
		fields := map[string]*lazy{}
		for _, name := range instance.after.get().keys() {
			fields[name] = r.module.config.named(func() value {
				v := r.attribute(key, instance, name)
				if r.mayStoreZeroForNull(instance) {
					return r.doubtNulls(name, v)
				}
				return v
			})
		}
		v := mapping(fields)
		v.open = true
		return v
	})
}

func (r *resource) attribute(key string, instance *plannedInstance, name string) value {
	planned := instance.after.get().attribute(name)
	if planned.summary().gap == nil {
		return planned
	}
	m := planned.summary().marks | loose
	if predicted, ok := instance.predicted[name]; ok {
		return text(predicted).with(m)
	}
	if standIn, ok := r.module.config.resources.StandIn(instance.address, name); ok && planned.opaque() {
		return standInFor(standIn).with(m)
	}
	// Other providers may change an argument at the apply, but terraform_data is known to hand its input back.
	isEcho := strings.HasPrefix(r.name, "terraform_data.") && (name == "input" || name == "output")
	if isEcho && instance.after.get().has("input") {
		return r.argument(key, "input").with(m)
	}
	if _, isSet := r.body.arguments[name]; isSet && planned.opaque() {
		return r.argument(key, name).with(m)
	}
	if planned.opaque() {
		return r.computed(name).with(m)
	}
	// A set with unknown elements has no settled order, and the plan does not tell a set from a list.
	if planned.shape == sequenceShape {
		planned = sequenceFrom(r.body.at, planned.elements(), planned)
		planned.unordered = true
	}
	return planned
}

// mayStoreZeroForNull reports whether the apply may turn a planned null into "", 0, false or whatever GitHub answers.
// Terraform allows that to providers on the older SDK, such as integrations/github.
func (r *resource) mayStoreZeroForNull(instance *plannedInstance) bool {
	return !instance.unchanged && strings.HasPrefix(strings.TrimPrefix(r.name, "data."), "github_")
}

// doubtNulls returns the value of an attribute with every null in it unknown.
func (r *resource) doubtNulls(name string, v value) value {
	if v.shape == nullShape {
		cause := r.address() + "." + name + " is planned as null, and its provider may store another value"
		return unknown(nowhere, cause, "Set it, or apply that resource first.").with(v.marks)
	}
	if v.summary().size > maxSize {
		return tooLarge(r.body.at).with(v.marks)
	}
	if v.length() == 0 {
		return v
	}
	doubted := mapping(map[string]*lazy{})
	doubted.open = v.open
	for _, key := range v.keys() {
		doubted.fields[key] = ready(r.doubtNulls(name, v.attribute(key)))
	}
	if v.shape != mappingShape {
		elements := v.elements()
		for i, element := range elements {
			elements[i] = r.doubtNulls(name, element)
		}
		doubted = sequenceFrom(r.body.at, elements, v)
		doubted.isSet, doubted.maybeSet = v.isSet, v.maybeSet
	}
	if v.summary().gap == nil && doubted.summary().gap == nil {
		return v
	}
	// The order of a set depends on its elements, and the plan does not tell a set from a list.
	doubted.unordered = doubted.unordered || len(doubted.items) > 1
	return doubted.with(v.marks)
}
