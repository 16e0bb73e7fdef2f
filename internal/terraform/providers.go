package terraform

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"path"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// providerGroup holds the resources of one plan that are certain to be in the same organization.
type providerGroup struct {
	// recorded is the organization that its resources record. Those of integrations/github have at most a name.
	recorded Org
	// owners holds every configuration of integrations/github that its resources can have. It is nil for ours.
	owners []ownerSettings
	// guardrails holds those of every configuration of this provider that its resources can have.
	guardrails []*Guardrails
	// configured is false for resources that leave the configuration, and so no longer say which provider they had.
	configured bool
	changes    Changes
}

type groupKey struct {
	recorded             Org
	provider             string
	official, configured bool
	// owner tells the instances of a provider apart, of which OpenTofu's for_each makes several.
	owner string
}

// groupOf returns the group of a resource. stays says whether the resource is there after the apply.
func (r planReader) groupOf(e entry, recorded Org, stays bool) *providerGroup {
	key := groupKey{
		recorded:   recorded,
		provider:   r.document.config.blocks[addrs.Block(e.address)].provider,
		official:   resource.IsOfficial(e.resourceType),
		configured: stays,
	}
	if key.official && key.provider != "" {
		key.owner = r.textSettingOf(key.provider, e.address, "organization").Name + "/" +
			r.textSettingOf(key.provider, e.address, "owner").Name
	}
	if r.groups[key] != nil {
		return r.groups[key]
	}
	g := &providerGroup{recorded: recorded, configured: stays}
	if key.official {
		ownerOf := func(provider string) ownerSettings { return r.ownerSettingsOf(provider, e.address) }
		g.owners = group.Map(r.providersOf(key.provider, "github"), ownerOf)
	} else {
		g.guardrails = group.Map(r.providersOf(key.provider, "ghroles"), r.guardrailsOf)
	}
	r.groups[key] = g
	r.plan.groups = append(r.plan.groups, g)
	return g
}

// providersOf returns the key of a resource's provider or, if it has left the configuration, all keys of a type.
func (r planReader) providersOf(key, providerType string) []string {
	if all := r.document.config.providersOfType(providerType); key == "" && len(all) > 0 {
		return all
	}
	return []string{key}
}

func (c *configuration) providersOfType(providerType string) (keys []string) {
	return group.Where(slices.Sorted(maps.Keys(c.Providers)), func(key string) bool {
		return path.Base(cmp.Or(c.Providers[key].FullName, c.Providers[key].Name)) == providerType
	})
}

// inherits reports whether a provider's entry only says that a module has it from its caller.
func inherits(p tfconfig.RecordedProvider) bool { return p.Module != "" && len(p.Expressions) == 0 }

// textSetting is a provider's argument of type string.
type textSetting struct {
	// Ref has no Name if the argument is absent, null or unknown.
	resource.Ref
	// obstacle says why it is unknown. It may be nil.
	obstacle *Obstacle
}

// ownerSettings is what a configuration of integrations/github says of its organization, which no resource records.
type ownerSettings struct {
	organization, owner textSetting
	baseURL             string
	// isOnlyOwner is set if the plan's other configurations of that provider, if any, name the owner in the same way.
	isOnlyOwner bool
}

func (r planReader) ownerSettingsOf(key, user string) ownerSettings {
	settings := ownerSettings{
		organization: r.textSettingOf(key, user, "organization"),
		owner:        r.textSettingOf(key, user, "owner"),
	}
	if baseURL := r.textSettingOf(key, user, "base_url"); !baseURL.Sensitive {
		settings.baseURL = baseURL.Name
	}
	namesAnother := func(otherKey string) bool {
		provider, other := r.document.config.Providers[key], r.document.config.Providers[otherKey]
		same := other.Module == provider.Module &&
			bytes.Equal(other.Expressions["owner"], provider.Expressions["owner"]) &&
			bytes.Equal(other.Expressions["organization"], provider.Expressions["organization"])
		return !inherits(other) && !same
	}
	settings.isOnlyOwner = !slices.ContainsFunc(r.document.config.providersOfType("github"), namesAnother)
	return settings
}

// textSettingOf returns an argument of the provider that the resource at the address user has.
func (r planReader) textSettingOf(key, user, name string) textSetting {
	v, isOpen := constantOf(r.document.config.Providers[key].Expressions[name])
	var obstacle *Obstacle
	if isOpen {
		v, obstacle = r.evaluation.setting(key, user, name)
	}
	return textSetting{Ref: v.AsText(), obstacle: obstacle}
}

// constantOf returns the value of a plan's expression, or reports that it is set and is not constant.
func constantOf(expression json.RawMessage) (constant resource.Value, isOpen bool) {
	values, _ := resource.Parse(expression, nil, nil, nil)
	constant, isConstant := values.Attributes["constant_value"]
	return constant, expression != nil && !isConstant
}
