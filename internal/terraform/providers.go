package terraform

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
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
		provider := r.document.config.providers[key.provider]
		key.owner = r.textSettingOf(provider, e.address, "organization").text + "/" +
			r.textSettingOf(provider, e.address, "owner").text
	}
	if group, found := r.groups[key]; found {
		return group
	}
	group := &providerGroup{recorded: recorded, configured: stays}
	if key.official {
		for _, provider := range r.providersOf(key.provider, "github") {
			group.owners = append(group.owners, r.ownerSettingsOf(provider, e.address))
		}
	} else {
		for _, provider := range r.providersOf(key.provider, "ghroles") {
			group.guardrails = append(group.guardrails, r.guardrailsOf(provider))
		}
	}
	r.groups[key] = group
	r.plan.groups = append(r.plan.groups, group)
	return group
}

// providersOf returns the configuration with a key or, for a resource that has left the configuration, all of a type.
func (r planReader) providersOf(key, providerType string) []providerConfig {
	if key != "" {
		return []providerConfig{r.document.config.providers[key]}
	}
	if all := r.document.config.providersOfType(providerType); len(all) > 0 {
		return all
	}
	return []providerConfig{{}}
}

func (c *configuration) providersOfType(providerType string) (all []providerConfig) {
	for _, key := range slices.Sorted(maps.Keys(c.providers)) {
		if c.providers[key].is(providerType) {
			all = append(all, c.providers[key])
		}
	}
	return all
}

// textSetting is a provider's argument of type string.
type textSetting struct {
	// text is empty if the argument is absent, null or unresolved.
	text                  string
	unresolved, sensitive bool
	// obstacle says why it is unresolved. It may be nil.
	obstacle *Obstacle
}

// ownerSettings is what a configuration of integrations/github says of its organization, which no resource records.
type ownerSettings struct {
	organization, owner textSetting
	baseURL             string
	// isOnlyOwner is set if the plan's other configurations of that provider, if any, name the owner in the same way.
	isOnlyOwner bool
}

func (r planReader) ownerSettingsOf(provider providerConfig, user string) ownerSettings {
	settings := ownerSettings{
		organization: r.textSettingOf(provider, user, "organization"),
		owner:        r.textSettingOf(provider, user, "owner"),
	}
	if baseURL := r.textSettingOf(provider, user, "base_url"); !baseURL.sensitive {
		settings.baseURL = baseURL.text
	}
	namesAnother := func(other providerConfig) bool {
		// A module that inherits its provider can have an entry without arguments.
		inherits := other.Module != "" && len(other.Expressions) == 0
		same := other.Module == provider.Module &&
			bytes.Equal(other.Expressions["owner"], provider.Expressions["owner"]) &&
			bytes.Equal(other.Expressions["organization"], provider.Expressions["organization"])
		return !inherits && !same
	}
	settings.isOnlyOwner = !slices.ContainsFunc(r.document.config.providersOfType("github"), namesAnother)
	return settings
}

// textSettingOf returns an argument of the provider that the resource at the address user has.
func (r planReader) textSettingOf(provider providerConfig, user, name string) textSetting {
	if !isOpen(provider.Expressions[name]) {
		return textSetting{text: constantValue(provider.Expressions[name]).Text}
	}
	value, obstacle := r.evaluation.setting(provider, user, name)
	return textSetting{
		text:       value.Text,
		unresolved: value.AsText().Unknown,
		sensitive:  value.Sensitive,
		obstacle:   obstacle,
	}
}

// isOpen reports whether an argument is set, and is not constant.
func isOpen(expression json.RawMessage) bool {
	return expression != nil && constantOf(expression) == nil
}

// constantValue returns the value of a plan's expression, which is null unless that is constant.
func constantValue(expression json.RawMessage) resource.Value {
	values, _ := resource.Parse(expression, nil, nil, nil)
	return values.Get("constant_value")
}
