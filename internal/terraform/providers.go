package terraform

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
)

// providerGroup holds the resources of one plan that are certain to be in the same organization.
type providerGroup struct {
	// recorded is the organization that resources of this provider record.
	recorded Org
	// owners holds every configuration of integrations/github that its resources can have. It is nil for ours.
	owners []ownerSettings
	// guardrails holds those of every configuration of this provider that its resources can have.
	guardrails []*Guardrails
	// configured is false for resources that leave the configuration, and so no longer say which provider they had.
	configured bool
	changes    Changes
	// vanished holds the resources that the refresh found deleted, and that the configuration no longer has.
	vanished Changes
}

type groupKey struct {
	recorded             Org
	provider             string
	official, configured bool
}

// groupOf returns the group of a resource. stays says whether the resource is there after the apply.
func (r planReader) groupOf(e entry, recorded Org, stays bool) *providerGroup {
	key := groupKey{
		recorded:   recorded,
		provider:   r.document.config.blocks[blockOf(e.address)].provider,
		official:   isOfficial(e.resourceType),
		configured: stays,
	}
	if group, found := r.groups[key]; found {
		return group
	}
	group := &providerGroup{recorded: recorded, configured: stays}
	if key.official {
		for _, provider := range r.providersOf(key.provider, "github") {
			group.owners = append(group.owners, r.ownerSettingsOf(provider))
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

func (r planReader) ownerSettingsOf(provider providerConfig) ownerSettings {
	settings := ownerSettings{
		organization: r.textSettingOf(provider, "organization"),
		owner:        r.textSettingOf(provider, "owner"),
	}
	if baseURL := r.textSettingOf(provider, "base_url"); !baseURL.sensitive {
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

func (r planReader) textSettingOf(provider providerConfig, name string) (setting textSetting) {
	result := r.settingOf(provider, provider.Expressions[name], name)
	setting.unresolved = result.partial || unmarshalIfGiven(result.value, &setting.text) != nil
	setting.sensitive = result.sensitive
	setting.obstacle = result.obstacle
	return setting
}

// settingOf returns the value of a provider's argument, given the plan's JSON for it. An absent one has a nil value.
func (r planReader) settingOf(provider providerConfig, data json.RawMessage, path ...string) resolved {
	if !isOpen(data) {
		return resolved{value: parseExpression(data).Constant}
	}
	return r.resolver.setting(provider, path, parseExpression(data))
}

// isOpen reports whether an argument is set, and is not constant.
func isOpen(data json.RawMessage) bool { return data != nil && parseExpression(data).Constant == nil }

// hasOpenSettings reports whether an owner or a guardrail is not constant.
func (c *configuration) hasOpenSettings() bool {
	var arguments []json.RawMessage
	for _, provider := range c.providersOfType("github") {
		given := provider.Expressions
		arguments = append(arguments, given["organization"], given["owner"], given["base_url"])
	}
	for _, provider := range c.providersOfType("ghroles") {
		arguments = slices.AppendSeq(arguments, maps.Values(guardrailsBlockOf(provider)))
	}
	return slices.ContainsFunc(arguments, isOpen)
}
