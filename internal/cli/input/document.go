package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"
)

// document is a plan or a state. terraform-json would build every provider's values
// in memory, so this skips them and hands it only the resources that matter.
type document struct {
	FormatVersion   string                          `json:"format_version"`
	PlannedValues   present                         `json:"planned_values"`
	ResourceChanges []picked[tfjson.ResourceChange] `json:"resource_changes"`
	ResourceDrift   []picked[tfjson.ResourceChange] `json:"resource_drift"`
	Errored         bool                            `json:"errored"`
	Complete        *bool                           `json:"complete"`
	Values          *struct {
		RootModule module `json:"root_module"`
	} `json:"values"`

	// These only tell other files apart.
	Lineage         present `json:"lineage"`
	Valid           present `json:"valid"`
	ProviderSchemas present `json:"provider_schemas"`
}

type module struct {
	Resources    []picked[tfjson.StateResource] `json:"resources"`
	ChildModules []module                       `json:"child_modules"`
}

type present bool

func (p *present) UnmarshalJSON([]byte) error {
	*p = true
	return nil
}

// picked decodes a resource of this provider, and notes little of any other.
type picked[T tfjson.ResourceChange | tfjson.StateResource] struct {
	resource *T
	// changesMembers is set for a change that integrations/github makes to who is in a team or the organization.
	changesMembers bool
}

func (p *picked[T]) UnmarshalJSON(data []byte) error {
	// Searching is far cheaper than decoding. Only an escape could spell these types another way.
	if !bytes.Contains(data, []byte(`"ghroles_`)) && !bytes.Contains(data, []byte(`"github_`)) && !bytes.Contains(data, []byte(`\u`)) {
		return nil
	}
	var head struct {
		Mode   tfjson.ResourceMode `json:"mode"`
		Type   string              `json:"type"`
		Change struct {
			Actions tfjson.Actions `json:"actions"`
		} `json:"change"`
	}
	if err := json.Unmarshal(data, &head); err != nil || head.Mode == tfjson.DataResourceMode {
		return err
	}
	switch head.Type {
	case "github_team", "github_team_members", "github_team_membership", "github_membership":
		p.changesMembers = !head.Change.Actions.NoOp()
	}
	if !strings.HasPrefix(head.Type, "ghroles_") {
		return nil
	}
	p.resource = new(T)
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	return decoder.Decode(p.resource)
}

func (d document) isPlan() bool { return bool(d.PlannedValues) || d.ResourceChanges != nil }

// readDocument refuses what is neither a plan nor a state. fix is the command that makes the right input.
func readDocument(r io.Reader, fix string) (document, error) {
	var d document
	data, err := readText(r)
	if err != nil {
		return d, err
	}
	cause := ""
	err = json.Unmarshal(data, &d)
	syntax, malformed := errors.AsType[*json.SyntaxError](err)
	switch start := data[:min(len(data), 200)]; {
	case len(data) == 0:
		cause = "it is empty"
	case bytes.Contains(start, []byte(`"@level"`)):
		cause = "it is the line stream of `plan -json`, which holds no values"
	case data[0] != '{':
		cause = "it is not a JSON object; a wrapper's or Terraform's text output may have been saved instead"
	case malformed && errors.Is(json.NewDecoder(bytes.NewReader(data)).Decode(new(present)), io.ErrUnexpectedEOF):
		cause = "its JSON is cut off"
	case malformed:
		cause = fmt.Sprintf("its JSON is invalid at byte %d", syntax.Offset)
	case bool(d.Lineage):
		cause = "it is a raw state file"
	case err != nil || d.FormatVersion == "" || bool(d.Valid || d.ProviderSchemas):
		cause = "it is JSON, but not a plan or a state"
	case (&tfjson.Plan{FormatVersion: d.FormatVersion}).Validate() != nil:
		return d, fmt.Errorf("its format version, %q, is newer than this release reads. Upgrade the provider", d.FormatVersion)
	default:
		return d, nil
	}
	return d, fmt.Errorf("%s. %s", cause, fix)
}
