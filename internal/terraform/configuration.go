package terraform

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// configuration is a plan's members "configuration" and "variables".
type configuration struct {
	tfconfig.Recorded
	variables json.RawMessage
	// blocks holds the resources that concern access, by their addresses without keys. It is nil without a record.
	blocks map[string]block
}

// block is a resource.
type block struct {
	// provider is a key of the configuration's Providers.
	provider string
	// arguments names those that are written out. A plan records nothing of a dynamic block.
	arguments []string
}

func (c *configuration) read(decoder *jsontext.Decoder, seen *coverage) error {
	err := jsonv2.UnmarshalDecode(decoder, &c.Recorded)
	c.blocks = map[string]block{}
	c.index(c.RootModule, "", true, seen)
	return err
}

// index goes through a module and those below it. isSingle says whether it has exactly one instance.
func (c *configuration) index(module tfconfig.RecordedModule, address string, isSingle bool, seen *coverage) {
	hasOneInstance := func(b tfconfig.RecordedBlock) bool { return isSingle && b.ForEach == nil && b.Count == nil }
	for _, r := range module.Resources {
		e := entry{address: addrs.Within(address, r.Address), resourceType: addrs.Type(r.Address)}
		if e.concernsAccess() {
			arguments := slices.Collect(maps.Keys(tfconfig.Members(r.Expressions)))
			c.blocks[e.address] = block{provider: r.ProviderKey, arguments: arguments}
		}
		if hasOneInstance(r) && !strings.HasPrefix(r.Address, "data.") {
			seen.configured = append(seen.configured, hash(e.address))
		}
	}
	for name, call := range module.ModuleCalls {
		c.index(call.Module, addrs.Within(address, "module."+name), hasOneInstance(call), seen)
	}
}

// setsOn returns a test for the arguments that a resource is given. If the plan lacks its block, that may be any.
func (c *configuration) setsOn(address string) func(argument string) bool {
	b, isRecorded := c.blocks[addrs.Block(address)]
	return func(argument string) bool { return !isRecorded || slices.Contains(b.arguments, argument) }
}

// sensitiveTexts returns the texts in the values of the sensitive variables.
func (c *configuration) sensitiveTexts() []string {
	isSensitive := func(name string) bool { return c.RootModule.Variables[name].Sensitive }
	values, _ := resource.Parse(c.variables, nil, json.RawMessage("true"), isSensitive)
	return values.SensitiveTexts()
}
