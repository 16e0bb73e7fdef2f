package terraform

import (
	"bytes"
	"encoding/json"
	"maps"
	"path"
	"slices"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// evaluation is the resolver that has the configuration's source.
type evaluation struct {
	config *tfconfig.Config
	values *plannedValues
	// fallback takes over in a module whose source is missing, as it is before `terraform init`.
	fallback *references
}

func (e *evaluation) argument(address, name string, planned json.RawMessage) resolved {
	result := withDefaults(name, e.config.Argument(address, name))
	if !mayBeEmpty[name] {
		result = unknownIfEmpty(result)
	}
	evaluated := e.resolve(result)
	if evaluated.lacksModule {
		if followed := e.fallback.argument(address, name, planned); !followed.partial {
			return followed
		}
	}
	return evaluated
}

// mayBeEmpty holds the arguments for which null or the empty string means none.
var mayBeEmpty = setOf("parent_team_id ldap_dn")

// unknownIfEmpty keeps an empty value from passing for nobody. A provider then picks the value:
// data.github_user, for one, finds whoever applies the plan.
func unknownIfEmpty(result tfconfig.Result) tfconfig.Result {
	if result.Kind == tfconfig.Null || (result.Kind == tfconfig.Known && result.Text == "") {
		result.Kind = tfconfig.Unknown
		result.Reason = tfconfig.Reason{
			Cause: "a value is empty, so its provider decides what it means",
			Fix:   "Write the value in the configuration.",
		}
	}
	return result
}

// blockDefaults holds, for each type of nested block, what integrations/github fills in if the source leaves it out.
var blockDefaults = map[string]struct{ attribute, value string }{
	"members": {attribute: "role", value: "member"},
	"team":    {attribute: "permission", value: "push"},
	"user":    {attribute: "permission", value: "push"},
}

// withDefaults keeps an attribute that is left out from passing for one that is unknown.
func withDefaults(name string, blocks tfconfig.Result) tfconfig.Result {
	fallback, hasDefault := blockDefaults[name]
	for _, block := range blocks.Elements {
		if hasDefault && block.Kind == tfconfig.Mapping && block.Get(fallback.attribute).Kind == tfconfig.Null {
			block.Attributes[fallback.attribute] = tfconfig.Result{Kind: tfconfig.Known, Text: fallback.value}
		}
	}
	return blocks
}

func (e *evaluation) setting(provider providerConfig, path []string, given expression) resolved {
	var results []resolved
	for _, instance := range e.config.Providers(provider.key) {
		result := instance.Argument(path[0])
		for _, name := range path[1:] {
			result = result.Get(name)
		}
		results = append(results, e.resolve(result))
	}
	if len(results) == 1 && results[0].lacksModule {
		return e.fallback.setting(provider, path, given)
	}
	// OpenTofu's for_each makes several providers of one block, and the plan does not say which a resource has.
	differs := func(r resolved) bool { return !bytes.Equal(r.value, results[0].value) }
	if i := slices.IndexFunc(results, func(r resolved) bool { return r.partial }); i >= 0 {
		return resolved{partial: true, obstacle: results[i].obstacle}
	}
	if len(results) == 0 || slices.ContainsFunc(results, differs) {
		return resolved{partial: true}
	}
	return results[0]
}

func (e *evaluation) ignored(address string) []string { return e.config.IgnoredChanges(address) }

// resolve writes a result as a plan would have it.
func (e *evaluation) resolve(result tfconfig.Result) resolved {
	var r resolved
	r.value = e.encode(result, &r)
	return r
}

func obstacleOf(reason tfconfig.Reason) *Obstacle {
	return &Obstacle{File: reason.File, Line: reason.Line, Cause: reason.Cause, Fix: reason.Fix}
}

// blockAttributes are those that the review reads in nested blocks. Whether the others are known does not matter.
var blockAttributes = setOf(`
	username role actor_id actor_type bypass_mode pull_request_bypassers bypass_pull_request_allowances
	teams users apps team_id permission`)

// encode returns the JSON of a result, and records in whole what is unknown or sensitive in it.
func (e *evaluation) encode(result tfconfig.Result, whole *resolved) json.RawMessage {
	whole.sensitive = whole.sensitive || result.Sensitive
	if result.Kind == tfconfig.Unknown {
		whole.partial = true
		whole.obstacle = obstacleOf(result.Reason)
		whole.lacksModule = whole.lacksModule || result.Reason.LacksModule
	}
	switch {
	case result.Kind == tfconfig.Known:
		return jsonOf(result.Text)
	case result.Kind == tfconfig.StandIn:
		behind := e.values.behind(result.Text)
		if lookup, isLookup := lookups[typeOf(behind.address)]; isLookup {
			name := unknownIfEmpty(e.config.Argument(behind.address, lookup.argument))
			if typeOf(behind.address) == repositoryLookup && name.Kind == tfconfig.Unknown {
				name = withoutOwner(unknownIfEmpty(e.config.Argument(behind.address, "full_name")))
			}
			if behind.isNodeID && name.Kind == tfconfig.Known {
				name.Text = lookup.actorPrefix + name.Text
			}
			return e.encode(name, whole)
		}
		return jsonOf(plannedValue{Address: behind.address})
	case result.Kind == tfconfig.Mapping:
		members := map[string]json.RawMessage{}
		for _, name := range slices.Sorted(maps.Keys(result.Attributes)) {
			if blockAttributes[name] {
				members[name] = e.encode(result.Attributes[name], whole)
			}
		}
		return jsonOf(members)
	case result.Kind == tfconfig.Sequence || len(result.Elements) > 0:
		elements := make([]json.RawMessage, len(result.Elements))
		for i, element := range result.Elements {
			elements[i] = e.encode(element, whole)
		}
		return jsonOf(elements)
	}
	return json.RawMessage("null")
}

// withoutOwner returns the name in a repository's full name.
func withoutOwner(fullName tfconfig.Result) tfconfig.Result {
	if fullName.Kind == tfconfig.Known {
		fullName.Text = path.Base(fullName.Text)
	}
	return fullName
}

// jsonOf encodes a value of a type that cannot fail to encode.
func jsonOf[T string | plannedValue | []json.RawMessage | map[string]json.RawMessage](value T) json.RawMessage {
	data, _ := json.Marshal(value)
	return data
}
