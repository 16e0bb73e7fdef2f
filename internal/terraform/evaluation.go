package terraform

import (
	"maps"
	"path"
	"reflect"
	"slices"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// evaluation tells what a plan's JSON leaves out, from the source of its configuration. It opens that when it first
// needs it. Without the source, nothing is told.
type evaluation struct {
	source   Source
	document *document
	isOpened bool
	config   *tfconfig.Config
	// err is set if the source was needed, and is not where the user said.
	err error
}

var noSource = &Obstacle{
	Cause: "the source of the plan's configuration was not found, or does not match the plan",
	Fix:   "Give its folder with --source.",
}

// open returns nil if there is no source.
func (e *evaluation) open() *tfconfig.Config {
	if !e.isOpened {
		e.isOpened = true
		e.document.values.addHeld(e.document.changes)
		e.config, e.err = e.source.open(e.document)
	}
	return e.config
}

func (e *evaluation) close() {
	if e.config != nil {
		_ = e.config.Close()
	}
}

// fill puts what can be told in the place of a resource's unknown arguments. It returns why the rest stays unknown.
func (e *evaluation) fill(address string, descriptor *resource.Descriptor, after resource.Value) (obstacle *Obstacle) {
	for _, name := range after.Names() {
		planned := after.Attributes[name]
		if !planned.HasUnknown() || !descriptor.IsWorthEvaluating(name) {
			continue
		}
		if e.open() == nil {
			return noSource
		}
		result := e.config.Argument(address, name)
		// For these two, an empty value means none.
		if name != "parent_team_id" && name != "ldap_dn" {
			result = unknownIfEmpty(result)
		}
		var found *Obstacle
		after.Attributes[name] = merged(planned, e.valueOf(result, &found))
		// An obstacle with a place says more than that the provider computes an argument.
		if after.Attributes[name].HasUnknown() && found != nil && (obstacle == nil || found.File != "") {
			obstacle = found
		}
	}
	return obstacle
}

// merged keeps all that a plan knows of a value, since the source lacks the defaults that a provider fills in.
func merged(planned, evaluated resource.Value) resource.Value {
	isOneBlock := len(planned.Elements) == 1 && len(evaluated.Elements) == 1
	switch {
	case !planned.HasUnknown() || (evaluated.Unknown && evaluated.Elements == nil):
		return planned
	case planned.Exists() && evaluated.Exists():
		for name, attribute := range planned.Attributes {
			planned.Attributes[name] = merged(attribute, evaluated.Attributes[name])
		}
		return planned
	case isOneBlock:
		evaluated.Elements[0] = merged(planned.Elements[0], evaluated.Elements[0])
	}
	evaluated.Sensitive = evaluated.Sensitive || planned.HasSensitive()
	return evaluated
}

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

// setting returns an argument of a provider, or of one of its blocks. user is the address of a resource that has the
// provider, which tells the instance under OpenTofu's for_each.
func (e *evaluation) setting(provider providerConfig, user string, path ...string) (resource.Value, *Obstacle) {
	if e.open() == nil {
		return resource.Value{Unknown: true}, noSource
	}
	instances := e.config.Providers(provider.key)
	if len(instances) > 1 && user != "" {
		if own, found := e.config.ProviderOf(user); found {
			instances = []tfconfig.Provider{own}
		}
	}
	var values []resource.Value
	var obstacle *Obstacle
	for _, instance := range instances {
		result := instance.Argument(path[0])
		for _, name := range path[1:] {
			result = result.Get(name)
		}
		values = append(values, e.valueOf(result, &obstacle))
	}
	differs := func(value resource.Value) bool { return !reflect.DeepEqual(value, values[0]) }
	if len(values) == 0 || slices.ContainsFunc(values, differs) {
		return resource.Value{Unknown: true}, obstacle
	}
	return values[0], obstacle
}

// ignored returns the attributes under a resource's ignore_changes, as far as they can be told.
func (e *evaluation) ignored(address string) []string {
	if e.open() == nil {
		return nil
	}
	return e.config.IgnoredChanges(address)
}

// valueOf converts a result, and stores in obstacle why any of it is unknown.
func (e *evaluation) valueOf(result tfconfig.Result, obstacle **Obstacle) (v resource.Value) {
	switch result.Kind {
	case tfconfig.Unknown:
		v.Unknown = true
		reason := result.Reason
		*obstacle = &Obstacle{File: reason.File, Line: reason.Line, Cause: reason.Cause, Fix: reason.Fix}
	case tfconfig.Known:
		v.Text = result.Text
	case tfconfig.StandIn:
		v = e.behind(e.document.values.standIns[result.Text], obstacle)
	case tfconfig.Sequence:
		v.Elements = []resource.Value{}
	case tfconfig.Mapping:
		v.Attributes = map[string]resource.Value{}
		for _, name := range slices.Sorted(maps.Keys(result.Attributes)) {
			v.Attributes[name] = e.valueOf(result.Attributes[name], obstacle)
		}
	}
	for _, element := range result.Elements {
		v.Elements = append(v.Elements, e.valueOf(element, obstacle))
	}
	v.Sensitive = v.Sensitive || result.Sensitive
	return v
}

// behind returns the resource that a stand-in is for, or the name by which its data source looks something up.
func (e *evaluation) behind(s standIn, obstacle **Obstacle) resource.Value {
	lookup, isLookup := lookups[addrs.Type(s.address)]
	if !isLookup {
		return resource.Value{Planned: s.address}
	}
	name := unknownIfEmpty(e.config.Argument(s.address, lookup.argument))
	if addrs.Type(s.address) == repositoryLookup && name.Kind == tfconfig.Unknown {
		if name = unknownIfEmpty(e.config.Argument(s.address, "full_name")); name.Kind == tfconfig.Known {
			name.Text = path.Base(name.Text)
		}
	}
	if s.isNodeID && name.Kind == tfconfig.Known {
		name.Text = lookup.actorPrefix + name.Text
	}
	return e.valueOf(name, obstacle)
}
