package terraform

import (
	"reflect"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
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
	for _, key := range r.document.config.providersOfType("ghroles") {
		if provider := r.document.config.Providers[key]; !inherits(provider) {
			// A reference to a variable may not be the whole name, and guardrails that may apply are better shown.
			organization, _ := constantOf(provider.Expressions["organization"])
			all = append(all, guardedProvider{organization: organization.Text, guardrails: r.guardrailsOf(key)})
		}
	}
	return all
}

// guardrailsOf returns nil if a configuration has none.
func (r planReader) guardrailsOf(key string) *Guardrails {
	provider, isRecorded := r.document.config.Providers[key]
	block := tfconfig.Members(provider.Expressions["guardrails"])
	// A plan records nothing of a dynamic block.
	mayBeDynamic := isRecorded && block == nil && r.evaluation.source.mayHideGuardrails(provider) &&
		r.evaluation.open() != nil
	var unknown []string
	read := func(name string) resource.Value {
		value, isOpen := constantOf(block[name])
		if isOpen || mayBeDynamic {
			value, _ = r.evaluation.setting(key, "", "guardrails."+name)
		}
		if value.HasUnknown() || value.HasSensitive() {
			unknown = append(unknown, name)
			return resource.Value{}
		}
		return value
	}
	texts := func(name string) []string {
		return rbac.SortedSet(group.Map(read(name).Elements, func(v resource.Value) string { return v.Text }))
	}
	g := &Guardrails{ForbiddenPermissions: texts("forbidden_permissions"), TeamsOnly: read("teams_only").IsTrue()}
	if base := read("max_base_role").Text; base != "" {
		g.MaxBaseRole = &base
	}
	// Exemptions alone limit nothing.
	if g.MaxBaseRole == nil && !g.TeamsOnly && len(g.ForbiddenPermissions) == 0 && len(unknown) == 0 {
		return nil
	}
	g.ExemptRoles = texts("exempt_roles")
	g.Unknown = rbac.SortedSet(unknown)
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
