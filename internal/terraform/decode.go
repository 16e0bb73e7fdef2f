package terraform

import (
	"encoding/json"
	"strings"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// wireResource is a resource as the JSON has it.
type wireResource struct {
	Address string `json:"address"`
	Mode    string `json:"mode"`
	Type    string `json:"type"`
	// A list of changes has this.
	Change tfconfig.Change `json:"change"`
	// A state has these.
	Values    json.RawMessage `json:"values"`
	Sensitive json.RawMessage `json:"sensitive_values"`
	// A state file, and the output of `terraform state pull`, has these and no address.
	Module    string        `json:"module"`
	Name      string        `json:"name"`
	Instances []rawInstance `json:"instances"`
}

type rawInstance struct {
	Key        json.RawMessage `json:"index_key"`
	Attributes json.RawMessage `json:"attributes"`
	// Sensitive holds paths, each of which starts with an attribute's name.
	Sensitive [][]struct {
		Value json.RawMessage `json:"value"`
	} `json:"sensitive_attributes"`
}

// streamed is the place of a resource that is handed on and not kept. A list of these takes no memory.
type streamed struct{}

// stateTree is a state, its values, or one of its modules.
type stateTree struct {
	Values    *stateTree  `json:"values"`
	Root      *stateTree  `json:"root_module"`
	Children  []stateTree `json:"child_modules"`
	Resources []streamed  `json:"resources"`
}

// eachResource decodes the next value as a Shape, and hands the resource in each of its streamed places to use.
func eachResource[Shape any](decoder *jsontext.Decoder, use func(wireResource)) error {
	handOn := jsonv2.UnmarshalFromFunc(func(decoder *jsontext.Decoder, _ *streamed) error {
		var r wireResource
		err := jsonv2.UnmarshalDecode(decoder, &r)
		use(r)
		return err
	})
	return jsonv2.UnmarshalDecode(decoder, new(Shape), jsonv2.WithUnmarshalers(handOn))
}

func (r wireResource) entry() entry {
	return entry{address: r.Address, resourceType: r.Type, isData: r.Mode == "data", change: new(r.Change)}
}

// stateEntry returns a resource of a state as one that a plan leaves as it is.
func (r wireResource) stateEntry() entry {
	r.Change = tfconfig.Change{Actions: noChange.Actions, After: r.Values, AfterSensitive: r.Sensitive}
	return r.entry()
}

// asShown returns an instance of a state file's resource in the shape that `terraform show -json` has.
func (r wireResource) asShown(i rawInstance) wireResource {
	r.Address = addrs.Within(r.Module, r.Type+"."+r.Name) + i.index()
	r.Values, r.Sensitive = i.Attributes, i.marks()
	return r
}

func (i rawInstance) index() string {
	var name string
	switch {
	case i.Key == nil:
		return ""
	case json.Unmarshal(i.Key, &name) == nil:
		return "[" + string(hclwrite.TokensForValue(cty.StringVal(name)).Bytes()) + "]"
	}
	return "[" + string(i.Key) + "]"
}

func (i rawInstance) marks() json.RawMessage {
	var members []string
	for _, path := range i.Sensitive {
		if len(path) == 0 {
			return json.RawMessage("true")
		}
		members = append(members, string(path[0].Value)+":true")
	}
	return json.RawMessage("{" + strings.Join(members, ",") + "}")
}
