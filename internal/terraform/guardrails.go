package terraform

import (
	"encoding/json"
	"reflect"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Guardrails are those of one configuration of this provider. Their JSON is part of the review's.
type Guardrails struct {
	MaxBaseRole          *string  `json:"max_base_role"`
	ForbiddenPermissions []string `json:"forbidden_permissions"`
	TeamsOnly            bool     `json:"teams_only"`
	ExemptRoles          []string `json:"exempt_roles"`
	// Unknown names the settings whose values cannot be told, or are sensitive.
	Unknown []string `json:"unknown"`
}

// guardedProvider is a configuration of this provider, which may have no resources.
type guardedProvider struct {
	// organization is empty if it comes from the environment or cannot be told.
	organization string
	guardrails   *Guardrails
}

func (r planReader) guardedProviders() (all []guardedProvider) {
	for _, provider := range r.document.config.providersOfType("ghroles") {
		if provider.Module != "" && len(provider.Expressions) == 0 {
			continue
		}
		guarded := guardedProvider{guardrails: r.guardrailsOf(provider)}
		// A reference to a variable may not be the whole name, and guardrails that may apply are better shown.
		guarded.organization = constantValue(provider.Expressions["organization"]).Text
		all = append(all, guarded)
	}
	return all
}

// guardrailsBlockOf returns the arguments of a provider's guardrails, or nil if the plan shows no such block.
func guardrailsBlockOf(provider providerConfig) (block map[string]json.RawMessage) {
	if json.Unmarshal(provider.Expressions["guardrails"], &block) != nil {
		return nil
	}
	return block
}

// guardrailsOf returns nil if a configuration has none.
func (r planReader) guardrailsOf(provider providerConfig) *Guardrails {
	block := guardrailsBlockOf(provider)
	// A plan records nothing of a dynamic block.
	mayBeDynamic := block == nil && r.evaluation.source.mayHideGuardrails(provider) && r.evaluation.open() != nil
	g := &Guardrails{}
	read := func(name string) resource.Value {
		value := constantValue(block[name])
		if mayBeDynamic || isOpen(block[name]) {
			value, _ = r.evaluation.setting(provider, "", "guardrails", name)
		}
		if value.HasUnknown() || value.HasSensitive() {
			g.Unknown = append(g.Unknown, name)
			return resource.Value{}
		}
		return value
	}
	texts := func(list resource.Value) (all []string) {
		for _, element := range list.Elements {
			all = append(all, element.Text)
		}
		return all
	}
	if base := read("max_base_role").Text; base != "" {
		g.MaxBaseRole = &base
	}
	g.TeamsOnly = read("teams_only").IsTrue()
	g.ForbiddenPermissions = texts(read("forbidden_permissions"))
	g.ExemptRoles = texts(read("exempt_roles"))
	g.ForbiddenPermissions = rbac.SortedSet(g.ForbiddenPermissions)
	g.ExemptRoles = rbac.SortedSet(g.ExemptRoles)
	g.Unknown = rbac.SortedSet(g.Unknown)

	mayLimit := len(rbac.Without(g.Unknown, []string{"exempt_roles"})) > 0
	limits := g.MaxBaseRole != nil || g.TeamsOnly || len(g.ForbiddenPermissions) > 0
	if !limits && !mayLimit {
		return nil
	}
	return g
}

// Known returns the guardrails as far as their values can be told. g may be nil.
func (g *Guardrails) Known() (known rbac.Guardrails) {
	if g == nil {
		return known
	}
	if g.MaxBaseRole != nil {
		known.MaxBase = rbac.BaseRoleFromAPI(*g.MaxBaseRole)
	}
	known.Forbidden, known.TeamsOnly, known.Exempt = g.ForbiddenPermissions, g.TeamsOnly, g.ExemptRoles
	return known
}

// guardrailsIn returns the guardrails in force in an organization, or reports that its configurations differ.
// Those that its resources use count. Without such resources, every configuration that may be for it does.
func (p *Plan) guardrailsIn(target Org) (common *Guardrails, differ bool) {
	var staying, leaving, unused []*Guardrails
	for _, group := range p.groups {
		switch {
		case group.owners != nil || !group.recorded.Is(target):
			continue
		case group.configured:
			staying = append(staying, group.guardrails...)
		default:
			leaving = append(leaving, group.guardrails...)
		}
	}
	for _, provider := range p.guarded {
		if provider.organization == "" || rbac.SameName(provider.organization, target.Name) {
			unused = append(unused, provider.guardrails)
		}
	}
	for _, all := range [][]*Guardrails{staying, unused, leaving} {
		if len(all) == 0 {
			continue
		}
		if slices.ContainsFunc(all, func(g *Guardrails) bool { return !reflect.DeepEqual(g, all[0]) }) {
			return nil, true
		}
		return all[0], false
	}
	return nil, false
}
