package terraform

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// configuration is what is kept of a plan's configuration: the providers, and the blocks that concern access.
type configuration struct {
	// raw and rawVariables are the plan's members "configuration" and "variables", for the evaluation.
	raw, rawVariables json.RawMessage

	providers map[string]providerConfig
	// blocks holds resources by their addresses without keys.
	blocks map[string]block
	// sensitiveVariables names those of the root module.
	sensitiveVariables []string
}

type providerConfig struct {
	// key is the configuration's key in the plan, such as "github.other".
	key         string
	Name        string                     `json:"name"`
	Alias       string                     `json:"alias"`
	FullName    string                     `json:"full_name"`
	Module      string                     `json:"module_address"`
	Expressions map[string]json.RawMessage `json:"expressions"`
}

func (p providerConfig) is(providerType string) bool {
	return strings.HasSuffix("/"+cmp.Or(p.FullName, p.Name), "/"+providerType)
}

// block is a resource.
type block struct {
	// provider is a key of configuration.providers.
	provider string
	// arguments names those that are written out. A plan records nothing of a dynamic block.
	arguments []string
}

// setsOn returns a test for the arguments that a resource is given. If the plan lacks its block, that may be any.
func (c *configuration) setsOn(address string) func(argument string) bool {
	b, isRecorded := c.blocks[addrs.Block(address)]
	return func(argument string) bool { return !isRecorded || slices.Contains(b.arguments, argument) }
}

// constantOf returns the value of a plan's expression, or nil unless that is constant.
func constantOf(expression json.RawMessage) json.RawMessage {
	var e struct {
		Constant json.RawMessage `json:"constant_value"`
	}
	// A nested block is a list, and no constant.
	_ = json.Unmarshal(expression, &e)
	return e.Constant
}

// sensitiveTexts returns the texts in the values of the sensitive variables.
func (c *configuration) sensitiveTexts() []string {
	isSensitive := func(name string) bool { return slices.Contains(c.sensitiveVariables, name) }
	values, _ := resource.Parse(c.rawVariables, nil, json.RawMessage("true"), isSensitive)
	return values.SensitiveTexts()
}

func (c *configuration) read(outer *walker, seen *coverage) {
	c.raw = outer.raw()
	w := walkerOf(c.raw)
	defer outer.takeError(w)
	c.blocks = map[string]block{}
	for name := range w.members() {
		switch name {
		case "provider_config":
			c.providers = decode[map[string]providerConfig](w)
			for key, provider := range c.providers {
				provider.key = key
				c.providers[key] = provider
			}
		case "root_module":
			for _, address := range c.readModule(w, "") {
				seen.noteConfigured(address)
			}
		}
	}
}

// readModule returns the addresses of the resources, of any provider, that have exactly one instance.
func (c *configuration) readModule(w *walker, module string) (single []string) {
	for name := range w.members() {
		switch name {
		case "resources":
			w.elements(func() { single = append(single, c.readResource(w, module)...) })
		case "module_calls":
			for call := range w.members() {
				single = append(single, c.readCall(w, addrs.Within(module, "module."+call))...)
			}
		case "variables":
			for variable := range w.members() {
				if decode[struct{ Sensitive bool }](w).Sensitive && module == "" {
					c.sensitiveVariables = append(c.sensitiveVariables, variable)
				}
			}
		}
	}
	return single
}

func isRepetition(member string) bool {
	return member == "for_each_expression" || member == "count_expression"
}

func (c *configuration) readResource(w *walker, module string) (single []string) {
	var e entry
	var b block
	isRepeated := false
	for name := range w.members() {
		isRepeated = isRepeated || isRepetition(name)
		switch name {
		case "address":
			e.address = addrs.Within(module, w.text())
		case "mode":
			e.mode = w.text()
		case "type":
			e.resourceType = w.text()
		case "provider_config_key":
			b.provider = w.text()
		case "expressions":
			b.arguments = slices.Collect(w.members())
		}
	}
	if e.concernsAccess() {
		c.blocks[e.address] = b
	}
	if isRepeated || e.isData() {
		return nil
	}
	return []string{e.address}
}

func (c *configuration) readCall(w *walker, address string) (single []string) {
	isRepeated := false
	for name := range w.members() {
		isRepeated = isRepeated || isRepetition(name)
		if name == "module" {
			single = c.readModule(w, address)
		}
	}
	if isRepeated {
		return nil
	}
	return single
}
