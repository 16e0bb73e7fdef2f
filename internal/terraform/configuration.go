package terraform

import (
	"cmp"
	"encoding/json"
	"strings"
)

// configuration is what is kept of a plan's configuration: the providers, and what the relevant blocks refer to.
type configuration struct {
	// raw and rawVariables are the plan's members "configuration" and "variables", for the evaluation.
	raw, rawVariables json.RawMessage

	providers map[string]providerConfig
	// blocks holds resources and module calls by their addresses without keys.
	blocks map[string]block
	// outputs holds each output under its module's address and its name, such as module.teams.id.
	outputs map[string]expression
	// variables holds the values of the root module's variables.
	variables          map[string]json.RawMessage
	sensitiveVariables map[string]bool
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

// block is a resource or a module call.
type block struct {
	// provider is a key of configuration.providers.
	provider  string
	arguments map[string]expression
	repeated  bool
}

// expression is all that a plan says of one: its value if that is constant, or else what it refers to.
type expression struct {
	Constant   json.RawMessage `json:"constant_value"`
	References []string        `json:"references"`
}

// maxConstant is the size beyond which a value is no name or setting, and is not kept.
const maxConstant = 16 << 10

// parseExpression takes a nested block for an expression about which nothing is known.
func parseExpression(data json.RawMessage) (e expression) {
	if json.Unmarshal(data, &e) != nil || len(e.Constant) > maxConstant {
		return expression{}
	}
	return e
}

func (c *configuration) readVariables(outer *walker) {
	c.rawVariables = outer.raw()
	w := walkerOf(c.rawVariables)
	defer outer.takeError(w)
	c.variables = map[string]json.RawMessage{}
	for variable := range w.members() {
		for name := range w.members() {
			if name == "value" {
				c.variables[variable] = w.raw()
			}
		}
	}
}

func (c *configuration) read(outer *walker, seen *coverage) {
	c.raw = outer.raw()
	w := walkerOf(c.raw)
	defer outer.takeError(w)
	c.blocks = map[string]block{}
	c.outputs = map[string]expression{}
	c.sensitiveVariables = map[string]bool{}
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
				single = append(single, c.readCall(w, within(module, "module."+call))...)
			}
		case "outputs":
			for output := range w.members() {
				data := decode[struct{ Expression json.RawMessage }](w).Expression
				c.outputs[within(module, output)] = parseExpression(data)
			}
		case "variables":
			for variable := range w.members() {
				c.sensitiveVariables[within(module, variable)] = decode[struct{ Sensitive bool }](w).Sensitive
			}
		}
	}
	return single
}

// readMember reads a member that resources and module calls have in common.
func (b *block) readMember(w *walker, name string) {
	switch name {
	case "expressions":
		b.arguments = map[string]expression{}
		for argument := range w.members() {
			b.arguments[argument] = parseExpression(w.raw())
		}
	case "for_each_expression", "count_expression":
		b.repeated = true
	}
}

func (c *configuration) readResource(w *walker, module string) (single []string) {
	var e entry
	var b block
	for name := range w.members() {
		switch {
		case name == "address":
			e.address = within(module, w.text())
		case name == "mode":
			e.mode = w.text()
		case name == "type":
			e.resourceType = w.text()
		case name == "provider_config_key":
			b.provider = w.text()
		case name != "expressions" || e.resourceType == "" || e.isModelled():
			b.readMember(w, name)
		}
	}
	if e.isModelled() {
		c.blocks[e.address] = b
	}
	if b.repeated || e.isData() {
		return nil
	}
	return []string{e.address}
}

func (c *configuration) readCall(w *walker, address string) (single []string) {
	var b block
	for name := range w.members() {
		if name == "module" {
			single = c.readModule(w, address)
		} else {
			b.readMember(w, name)
		}
	}
	c.blocks[address] = b
	if b.repeated {
		return nil
	}
	return single
}
