package tfconfig

import (
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-ghroles/internal/terraform/addrs"
)

// Provider is one configuration of a provider, or one instance of it under OpenTofu's for_each.
type Provider struct {
	config *Config
	scope  scope
	// body is nil if the configuration cannot be told, and problem then says why.
	body    *body
	problem value
}

// Argument returns an argument, or the nested blocks of one type. It is Null if the source has neither.
// Use [Result.Get] to look into a block: p.Argument("guardrails").Get("teams_only").
func (p Provider) Argument(name string) Result {
	defer p.config.startClock()()
	if p.body == nil {
		return export(p.problem)
	}
	return export(p.scope.member(p.body, name))
}

// ProviderOf returns the configuration that a resource instance uses, or its instance under OpenTofu's for_each.
// If that cannot be told, the answer is false, and every argument of the provider is Unknown with the reason.
// That is so for what has left the configuration, since only the state says which provider it had.
func (c *Config) ProviderOf(address string) (Provider, bool) {
	defer c.startClock()()
	r, key, problem := c.findResource(address)
	if r == nil {
		return Provider{config: c, problem: problem}, false
	}
	p := c.providerBlock(r.module.providerKeys[r.name])
	if !p.repeated() {
		return p, p.body != nil
	}
	if r.module.expand(r.body).lacks(key) {
		return Provider{config: c, problem: notConfigured()}, false
	}
	instance := r.providerInstance(key)
	if instance.shape != primitiveShape {
		return Provider{config: c, problem: settled(blocked(r.body.at, instance))}, false
	}
	x := p.scope.module.expand(p.body)
	if x.lacks(instance.text()) {
		return Provider{config: c, problem: stale(r.body.at, "the provider of "+r.address())}, false
	}
	p.scope = x.scopeOf(instance.text())
	return p, true
}

// Providers returns the configuration that has this key in the plan's "provider_config", such as "github.other".
// There is one, except under OpenTofu's for_each.
func (c *Config) Providers(key string) []Provider {
	defer c.startClock()()
	p := c.providerBlock(key)
	if !p.repeated() {
		return []Provider{p}
	}
	x := p.scope.module.expand(p.body)
	if x.instances.opaque() {
		return []Provider{{config: c, problem: x.instances}}
	}
	var all []Provider
	for _, instance := range x.instances.keys {
		all = append(all, Provider{config: c, body: p.body, scope: x.scopeOf(instance)})
	}
	return all
}

func (p Provider) repeated() bool {
	return p.body != nil && p.body.arguments["for_each"].expr != nil
}

// providerBlock relies on the plan, whose keys already follow aliases and the providers that are passed to modules.
func (c *Config) providerBlock(key string) Provider {
	recorded, ok := c.recorded.Providers[key]
	if !ok {
		return c.unconfiguredProvider(key)
	}
	// A module that configures a provider can have neither count nor for_each.
	calls, _ := addrs.Steps(addrs.Within(recorded.Module, "provider."+recorded.Name))
	m, problem := c.findModule(calls)
	if m == nil {
		return Provider{config: c, problem: problem}
	}
	b := m.blocks[providerKey(recorded.Name, recorded.Alias)]
	if b == nil {
		return c.unconfiguredProvider(key)
	}
	return Provider{config: c, body: b, scope: m.scope()}
}

// unconfiguredProvider has no arguments, unless an older CLI has not followed the provider out of its module.
func (c *Config) unconfiguredProvider(key string) Provider {
	_, name, inModule := strings.Cut(key, ":")
	for _, other := range c.recorded.Providers {
		if inModule && strings.HasPrefix(name+".", other.Name+".") && len(other.Expressions) > 0 {
			cause := "the plan does not show which provider configuration the module uses"
			return Provider{config: c, problem: unknown(nowhere, cause, "Pass it in the module's providers.")}
		}
	}
	return Provider{config: c, body: newBody(nowhere)}
}

// providerInstance finds the key in `provider = github.x[key]`, or in the providers of a module call above.
func (r *resourceBlock) providerInstance(key string) value {
	name, _, _ := strings.Cut(strings.TrimPrefix(r.name, "data."), "_")
	var instance hclsyntax.Expression
	if a, ok := r.body.arguments["provider"]; ok {
		name, instance = providerReference(a.written)
	}
	s := r.scopeOf(key)
	for m := r.module; instance == nil && m.caller != nil; m = m.caller.module {
		s = *m.caller
		passed, ok := m.call.arguments["providers"]
		if !ok {
			continue
		}
		pairs, _ := hcl.ExprMap(passed.written)
		for _, pair := range pairs {
			if inner, _ := providerReference(pair.Key); inner == name {
				name, instance = providerReference(pair.Value)
				break
			}
		}
	}
	if instance == nil {
		return stale(r.body.at, "the provider of "+r.address())
	}
	return s.evalApart(instance)
}

// providerReference splits `github.x[key]` into the name and the key, which is nil if there is none.
func providerReference(expr hcl.Expression) (string, hclsyntax.Expression) {
	if _, native := expr.(hclsyntax.Expression); !native {
		if v, _ := expr.Value(nil); known(v).isString() {
			at := expr.Range()
			expr, _ = hclsyntax.ParseExpression([]byte(v.AsString()), at.Filename, at.Start)
		}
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
