package tfconfig

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Setting returns an argument of a provider, or of its only block of some type, such as "guardrails.teams_only".
// key is the provider's in the plan, such as "github.other", which follows aliases and what is passed to modules.
// Under OpenTofu's for_each, the instance counts that the resource at the address user has. If that cannot be told,
// as for a resource that has left the configuration, the setting is unknown unless all instances agree.
func (c *Config) Setting(key, user, path string) (resource.Value, *Obstacle) {
	all, obstacle := c.answer(func() value { return c.settings(key, user, path) })
	distinct := slices.CompactFunc(all.Elements, func(a, b resource.Value) bool { return reflect.DeepEqual(a, b) })
	if len(distinct) != 1 {
		return resource.Value{Unknown: true, Sensitive: all.Sensitive}, obstacle
	}
	return distinct[0], obstacle
}

// settings returns a sequence with the setting of each instance that counts.
func (c *Config) settings(key, user, path string) value {
	recorded := c.plan.Configuration.Providers[key]
	// A module that configures a provider can have neither count nor for_each.
	calls, _ := addrs.Steps(addrs.Within(recorded.Module, "provider."+recorded.Name))
	m, problem := c.findModule(calls)
	if m == nil {
		return problem
	}
	b := m.blocks[providerKey(recorded.Name, recorded.Alias)]
	if b == nil && m != c.root {
		// An older CLI does not follow a provider out of the module that inherits it.
		const cause = "the plan does not show which provider configuration the module uses"
		return unknown(nowhere, cause, "Pass it in the module's providers.")
	}
	b = cmp.Or(b, noBody)
	x := m.expand(b)
	if x.instances.opaque() {
		return x.instances
	}
	keys := x.instances.keys
	if r, instance, _ := c.findResource(user); len(keys) > 1 && r != nil && !r.module.expand(r.body).lacks(instance) {
		if own := r.providerInstance(instance); own.shape == primitiveShape && !x.lacks(own.text()) {
			keys = []string{own.text()}
		}
	}
	name, inner, isNested := strings.Cut(path, ".")
	return sequence(group.Map(keys, func(key string) value {
		v := x.scopeOf(key).member(b, name)
		if isNested && v.mayBeSequence() {
			v = one(b.at, v)
		}
		if isNested && !v.opaque() {
			v = v.attribute(inner)
		}
		return v
	}))
}

// providerInstance finds the key in `provider = github.x[key]`, or in the providers of a module call above.
func (r *resourceBlock) providerInstance(key string) value {
	name, _, _ := strings.Cut(strings.TrimPrefix(r.name, "data."), "_")
	written, instance := providerReference(r.body.argument("provider"))
	name = cmp.Or(written, name)
	s := r.scopeOf(key)
	for m := r.module; instance == nil && m.caller != nil; m = m.caller.module {
		s = *m.caller
		pairs, _ := hcl.ExprMap(m.call.argument("providers"))
		for _, pair := range pairs {
			if inner, _ := providerReference(pair.Key); inner == name {
				name, instance = providerReference(pair.Value)
				break
			}
		}
	}
	if instance == nil {
		return null()
	}
	return s.evalApart(instance)
}

// providerReference splits `github.x[key]` into the name and the key, which is nil if there is none.
func providerReference(expr hcl.Expression) (string, hclsyntax.Expression) {
	if quoted, _ := expr.Value(nil); known(quoted).isString() {
		expr, _ = hclsyntax.ParseExpression([]byte(quoted.AsString()), expr.Range().Filename, expr.Range().Start)
	}
	var key hclsyntax.Expression
	if indexed, ok := expr.(*hclsyntax.IndexExpr); ok {
		expr = indexed.Collection
		key = indexed.Key
	}
	traversal, _ := hcl.AbsTraversalForExpr(expr)
	var names []string
	for _, step := range traversal {
		if literal, ok := step.(hcl.TraverseIndex); ok {
			key = &hclsyntax.LiteralValueExpr{Val: literal.Key, SrcRange: literal.SrcRange}
		} else {
			names = append(names, stepText(step))
		}
	}
	return strings.Join(names, "."), key
}
