package terraform

import (
	"encoding/json"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// references stands in for the configuration's source where that is missing. A plan lists what an expression refers
// to and not what it does, so only an expression that names one variable or one attribute is followed.
type references struct {
	config *configuration
	// pending holds what is unknown in each team and role that the plan creates or renames, by address.
	pending map[string]marks
	// outlines returns what can be read of the folders in which the source was sought.
	outlines func() []tfconfig.Outline
	// followed is set once a reference has been taken at face value.
	followed bool
}

// noSource is why a value stays unknown that no single reference gives.
var noSource = &Obstacle{
	Cause: "the source of the plan's configuration was not found, or does not match the plan",
	Fix:   "Give its folder with --source.",
}

func (r *references) argument(address, name string, planned json.RawMessage) resolved {
	unresolved := resolved{value: planned, partial: true, obstacle: noSource}
	target, found := r.followArgument(address, name)
	if !found || target.planned == "" {
		return unresolved
	}
	value := jsonOf(plannedValue{Address: target.planned})
	if name == "teams" {
		value, found = withOnlyUnknownElement(planned, value)
	}
	if !found || !fitsAttribute(name, value) {
		return unresolved
	}
	if obstacle := r.contradictionOf(target); obstacle != nil {
		unresolved.obstacle = obstacle
		return unresolved
	}
	r.followed = true
	return resolved{value: value}
}

// contradictionOf says why the way to a referent cannot be taken at face value, or returns nil.
func (r *references) contradictionOf(target referent) *Obstacle {
	for _, outline := range r.outlines() {
		for _, place := range target.way {
			if reason, contradicts := outline.Contradicts(place); contradicts {
				return obstacleOf(reason)
			}
		}
	}
	return nil
}

// withOnlyUnknownElement puts a value in the place of a list's unknown element, if it has exactly one.
func withOnlyUnknownElement(list, value json.RawMessage) (json.RawMessage, bool) {
	var elements []json.RawMessage
	if json.Unmarshal(list, &elements) != nil {
		return nil, false
	}
	isUnknown := func(element json.RawMessage) bool { return string(element) == "null" }
	known := slices.DeleteFunc(slices.Clone(elements), isUnknown)
	if len(known) != len(elements)-1 {
		return nil, false
	}
	return jsonOf(append(known, value)), true
}

func (r *references) setting(provider providerConfig, path []string, given expression) resolved {
	block := strings.TrimSuffix("provider."+provider.Name+"."+provider.Alias, ".")
	target, found := r.follow(given, provider.Module, block, path...)
	if !found || target.value == nil {
		return resolved{partial: true, obstacle: noSource}
	}
	if obstacle := r.contradictionOf(target); obstacle != nil {
		return resolved{partial: true, obstacle: obstacle}
	}
	r.followed = true
	return target.resolved
}

func (*references) ignored(string) []string { return nil }

// referent is where a reference ends: at a value, or at the address of a new team or role.
type referent struct {
	resolved
	planned string
	// way holds the arguments whose references were followed.
	way []tfconfig.Place
}

// followArgument reads an argument of a resource or a module call.
func (r *references) followArgument(address, name string) (referent, bool) {
	module := moduleOf(address)
	block := blockOf(strings.TrimPrefix(address, module+"."))
	return r.follow(r.config.blocks[blockOf(address)].arguments[name], module, block, name)
}

// follow reads the expression of an argument in a block of a module instance.
func (r *references) follow(e expression, module, block string, path ...string) (referent, bool) {
	if e.Constant != nil {
		return referent{resolved: resolved{value: e.Constant}}, true
	}
	target, found := r.followReference(e, module)
	target.way = append(target.way, tfconfig.Place{Module: blockOf(module), Block: block, Path: path})
	return target, found
}

func (r *references) followReference(e expression, module string) (referent, bool) {
	names := segments(onlyReference(e.References))
	last := names[len(names)-1]
	switch {
	case strings.Contains(last, "["):
		return referent{}, false
	case len(names) == 2 && names[0] == "var" && module == "":
		value, given := r.config.variables[last]
		return referent{resolved: resolved{value: value, sensitive: r.config.sensitiveVariables[last]}}, given
	case len(names) == 2 && names[0] == "var":
		return r.followArgument(module, last)
	case len(names) != 3:
		return referent{}, false
	}
	address := within(module, names[0]+"."+names[1])
	if names[0] == "module" {
		return r.follow(r.config.outputs[within(blockOf(address), last)], address, "output."+last, "value")
	}
	return referent{planned: address}, slices.Contains(standInAttributes, last) && r.pending[address].has(last)
}

// onlyReference returns what an expression refers to if that is one thing, and otherwise nothing.
// Terraform lists each reference, and then its shorter forms.
func onlyReference(all []string) string {
	if len(all) == 0 {
		return ""
	}
	for i, shorter := range all[1:] {
		if !strings.HasPrefix(all[i], shorter+".") && !strings.HasPrefix(all[i], shorter+"[") {
			return ""
		}
	}
	return all[0]
}
