package terraform

import (
	"encoding/json"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

// rawInstance is a resource instance in a state file, or in the output of `terraform state pull`.
type rawInstance struct {
	Key        json.RawMessage `json:"index_key"`
	Attributes json.RawMessage `json:"attributes"`
	// Sensitive holds paths, each of which starts with an attribute's name.
	Sensitive [][]struct{ Value json.RawMessage } `json:"sensitive_attributes"`
}

// rawState hands a state file's resources to use, in the shape that `terraform show -json` has.
func (w *walker) rawState(use func(entry)) {
	w.elements(func() {
		e := w.entry(entry.mattersInState)
		if !e.mattersInState() {
			return
		}
		var instances []rawInstance
		if unmarshalIfGiven(e.instances, &instances) != nil {
			w.err = errShape
		}
		for _, instance := range instances {
			e.address = strings.TrimPrefix(e.module+"."+e.resourceType+"."+e.name, ".") + instance.index()
			e.values = instance.Attributes
			e.sensitiveValues = instance.marks()
			use(e)
		}
	})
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
