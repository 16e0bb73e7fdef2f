package input

import (
	"cmp"
	"encoding/json"
	"strings"
)

// configuration is what is kept of a plan's configuration: provider settings, and what the relevant resources refer to.
type configuration struct {
	providers map[string]providerConfig
	root      *moduleConfig
	variables map[string]json.RawMessage
}

type providerConfig struct {
	Name        string                     `json:"name"`
	FullName    string                     `json:"full_name"`
	Module      string                     `json:"module_address"`
	Expressions map[string]json.RawMessage `json:"expressions"`
}

func (p providerConfig) is(providerType string) bool {
	return strings.HasSuffix("/"+cmp.Or(p.FullName, p.Name), "/"+providerType)
}

type moduleConfig struct {
	// blocks holds resources by "type.name", and module calls by "module.name".
	blocks    map[string]*block
	outputs   map[string]expression
	sensitive map[string]bool
}

// block is a resource or a module call.
type block struct {
	provider  string
	arguments map[string]expression
	forEach   expression
	repeated  bool
	module    *moduleConfig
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

func (c *configuration) readVariables(w *walker) {
	c.variables = map[string]json.RawMessage{}
	for variable := range w.members() {
		for name := range w.members() {
			if name != "value" {
				continue
			}
			if value := w.raw(); len(value) <= maxConstant {
				c.variables[variable] = value
			}
		}
	}
}

func (c *configuration) read(w *walker, seen *coverage) {
	for name := range w.members() {
		switch name {
		case "provider_config":
			c.providers = decode[map[string]providerConfig](w)
		case "root_module":
			var single []string
			c.root, single = w.module()
			for _, address := range single {
				seen.noteConfigured(address)
			}
		}
	}
}

// module also returns the addresses of the resources, of any provider, that have exactly one instance.
func (w *walker) module() (m *moduleConfig, single []string) {
	m = &moduleConfig{blocks: map[string]*block{}, outputs: map[string]expression{}, sensitive: map[string]bool{}}
	for name := range w.members() {
		switch name {
		case "resources":
			w.elements(func() { single = append(single, w.resourceBlock(m)...) })
		case "module_calls":
			for call := range w.members() {
				single = append(single, w.moduleCall(m, "module."+call)...)
			}
		case "outputs":
			for output := range w.members() {
				m.outputs[output] = parseExpression(decode[struct{ Expression json.RawMessage }](w).Expression)
			}
		case "variables":
			for variable := range w.members() {
				m.sensitive[variable] = decode[struct{ Sensitive bool }](w).Sensitive
			}
		}
	}
	return m, single
}

// blockMember reads a member that resources and module calls have in common.
func (w *walker) blockMember(b *block, name string) {
	switch name {
	case "expressions":
		b.arguments = map[string]expression{}
		for argument := range w.members() {
			b.arguments[argument] = parseExpression(w.raw())
		}
	case "for_each_expression":
		b.forEach, b.repeated = parseExpression(w.raw()), true
	case "count_expression":
		b.repeated = true
	}
}

func (w *walker) resourceBlock(m *moduleConfig) (single []string) {
	var e entry
	b := &block{}
	for name := range w.members() {
		switch {
		case name == "address":
			e.address = w.text()
		case name == "mode":
			e.mode = w.text()
		case name == "type":
			e.kind = w.text()
		case name == "provider_config_key":
			b.provider = w.text()
		case name != "expressions" || e.matters():
			w.blockMember(b, name)
		}
	}
	if e.isKept() {
		m.blocks[e.address] = b
	}
	if b.repeated || e.mode != "managed" {
		return nil
	}
	return []string{e.address}
}

func (w *walker) moduleCall(m *moduleConfig, address string) (single []string) {
	b := &block{}
	for name := range w.members() {
		if name == "module" {
			b.module, single = w.module()
		} else {
			w.blockMember(b, name)
		}
	}
	m.blocks[address] = b
	if b.repeated {
		return nil
	}
	for i := range single {
		single[i] = address + "." + single[i]
	}
	return single
}
