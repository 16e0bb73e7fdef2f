package tfconfig

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/terraform/addrs"
)

// resourceBlock is a resource or a data source in one module instance.
type resourceBlock struct {
	module  *moduleInstance
	name    string
	body    *body
	planned instancesByKey
	// reproduced is null if the source gives the known arguments of all instances as the plan has them.
	reproduced *lazy
	// instances is null if the source gives the instances that the plan has.
	instances *lazy
}

// resource returns nil if the module has none of this name.
func (m *moduleInstance) resource(name string) *resourceBlock {
	if m.blocks[name] == nil {
		return nil
	}
	return m.resources.get(name, func() *resourceBlock {
		r := &resourceBlock{module: m, name: name, body: m.blocks[name]}
		m.config.load(r.address())
		r.planned = m.config.planned[place{module: m.path, block: name}]
		r.reproduced = &lazy{compute: r.compareArguments}
		r.instances = &lazy{compute: r.compareInstances}
		return r
	})
}

func notConfigured() value {
	return unknown(nowhere, "the resource is not in the configuration", "Apply its removal on its own.")
}

// findResource returns the resource and the key of an instance, or else the reason why there is none.
func (c *Config) findResource(instance string) (*resourceBlock, string, value) {
	calls, resource := addrs.Steps(instance)
	m, problem := c.findModule(calls)
	if m == nil {
		return nil, "", problem
	}
	return m.resource(resource.Name), resource.Key, notConfigured()
}

func (c *Config) findModule(calls []addrs.Step) (m *moduleInstance, problem value) {
	for m = c.root; m != nil && len(calls) > 0; calls = calls[1:] {
		m, problem = m.child(calls[0])
	}
	return m, problem
}

func (r *resourceBlock) address() string { return addrs.Within(r.module.address, r.name) }

func (r *resourceBlock) scopeOf(key string) scope { return r.module.expand(r.body).scopeOf(key) }

func (r *resourceBlock) notShown() value {
	return unknown(r.body.at, "the plan does not show the values of "+r.address(), fixApplyFirst)
}

func (r *resourceBlock) compareInstances() value {
	x := r.module.expand(r.body)
	if isKept := r.module.config.load(r.address()); !isKept || (x.repetition == "" && len(r.planned) == 0) {
		return r.notShown()
	}
	missing := !r.module.config.plan.Partial && !x.instances.opaque() && len(r.planned) != x.instances.length()
	if missing || slices.ContainsFunc(slices.Collect(maps.Keys(r.planned)), x.lacks) {
		return stale(r.body.at, "the instances of "+r.address())
	}
	return null()
}

func (r *resourceBlock) compareArguments() value {
	if problem := r.instances.get(); problem.opaque() {
		return problem
	}
	for _, key := range slices.Sorted(maps.Keys(r.planned)) {
		written := r.scopeOf(key).block(r.body)
		for _, name := range written.keys {
			if !slices.Contains(metaArguments, name) && !r.planned[key].allows(name, written.attribute(name)) {
				return stale(r.body.argument(name).Range(), "the "+name+" of "+r.address())
			}
		}
	}
	return null()
}

// allows reports whether the plan could have come from this value of an argument.
func (p *plannedInstance) allows(name string, written value) bool {
	planned := p.after.get().attribute(name)
	switch {
	case !p.after.get().has(name):
		return true
	case planned.shape == unknownShape:
		// Terraform would have known a value that depends on nothing unknown.
		s := written.summary()
		return written.shape == nullShape || s.gap != nil || s.marks&late != 0
	}
	// The plan keeps the prior value under ignore_changes, and where a provider takes two spellings for the same.
	return agree(written, planned) ||
		(p.before.get().has(name) && planned.summary().gap == nil && agree(planned, p.before.get().attribute(name)))
}

// argument answers [Config.Argument].
func (r *resourceBlock) argument(key, name string) value {
	instance := r.planned[key]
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
		return blocked(r.body.argument(name).Range(), r.computed(name)).with(secret)
	}
	if written.shape == mappingShape && planned.shape == sequenceShape {
		// The JSON syntax allows one block without a list around it.
		written = sequence([]value{written})
	}
	return written.with(secret)
}

func (r *resourceBlock) computed(name string) value {
	return unknown(nowhere, r.address()+"."+name+" is known only after the apply", fixApplyFirst).with(late)
}

// value is what a reference to the resource gives.
func (r *resourceBlock) value() value {
	if problem := r.instances.get(); problem.opaque() {
		return problem
	}
	x := r.module.expand(r.body)
	if x.instances.opaque() && len(r.planned) > 0 {
		// The plan knows the keys that the source does not give.
		x.instances = mappingOf(maps.Keys(r.planned), text)
	}
	return x.collect(func(key string) value {
		instance := r.planned[key]
		if instance == nil || instance.after.get().shape != mappingShape {
			return r.notShown()
		}
		// The apply may turn a planned null into "", 0, false or whatever GitHub answers. Terraform allows that to
		// providers on the older SDK, such as integrations/github.
		mayReplaceNulls := !instance.Actions.NoOp() && strings.HasPrefix(strings.TrimPrefix(r.name, "data."), "github_")
		v := mappingOf(maps.Keys(instance.after.get().fields), func(name string) value {
			if mayReplaceNulls {
				return r.doubtNulls(name, r.attribute(key, name))
			}
			return r.attribute(key, name)
		})
		v.open = true
		return v
	})
}

func (r *resourceBlock) attribute(key, name string) value {
	instance := r.planned[key]
	planned := instance.after.get().attribute(name)
	if planned.summary().gap == nil {
		return planned
	}
	m := planned.summary().marks | loose
	predicted := instance.Predicted[name]
	isNumber, isStandIn := r.module.config.plan.Resources.StandIn(instance.Address, name)
	switch {
	case planned.shape == mappingShape:
		return planned
	case planned.shape == sequenceShape:
		// A set with unknown elements has no settled order, and the plan does not tell a set from a list.
		return inAnyOrder(planned)
	case predicted.Sensitive:
		return text(predicted.Text).with(m | sensitive)
	case predicted.Text != "":
		return text(predicted.Text).with(m)
	case isStandIn:
		s := standIn{address: instance.Address, attribute: name, isNumber: isNumber}
		return value{content: &content{shape: standInShape, standIn: s}, marks: m}
	case r.body.has(name):
		return r.argument(key, name).with(m)
	}
	return r.computed(name).with(m)
}

// doubtNulls returns the value of an attribute with every null in it unknown.
func (r *resourceBlock) doubtNulls(name string, v value) value {
	var doubted value
	switch {
	case v.shape == nullShape:
		cause := r.address() + "." + name + " is planned as null, and its provider may store another value"
		return unknown(nowhere, cause, "Set it, or apply that resource first.").with(v.marks)
	case v.summary().size > maxSize:
		return tooLarge(r.body.at).with(v.marks)
	case v.length() == 0:
		return v
	case v.shape == mappingShape:
		doubted = mappingOf(maps.Keys(v.fields), func(key string) value { return r.doubtNulls(name, v.attribute(key)) })
	default:
		elements := group.Map(v.elements(), func(element value) value { return r.doubtNulls(name, element) })
		doubted = sequenceFrom(r.body.at, elements, v)
	}
	doubted.open, doubted.isSet, doubted.maybeSet = v.open, v.isSet, v.maybeSet
	if doubted.summary().gap == nil {
		return v
	}
	// The order of a set depends on its elements, and the plan does not tell a set from a list.
	doubted.unordered = doubted.unordered || len(doubted.items) > 1
	return doubted.with(v.marks)
}
