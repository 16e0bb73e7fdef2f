package terraform

import (
	"errors"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// Source says where the configuration of a plan may be. It is read only if the plan leaves something open.
type Source struct {
	// Folders are tried in turn.
	Folders []string
	// Required is set if the user named them, so that it is an error if none holds the configuration.
	Required bool
	// DataDir is TF_DATA_DIR.
	DataDir string
}

// open returns nil if no folder holds the plan's configuration, and none is required to.
func (s Source) open(plan tfconfig.Plan) (*tfconfig.Config, error) {
	plan.DataDir = s.DataDir
	var failures []error
	for _, folder := range s.Folders {
		config, err := tfconfig.Open(folder, plan)
		if err == nil {
			return config, nil
		}
		failures = append(failures, fmt.Errorf("--source %s: %w", folder, err))
	}
	if s.Required {
		return nil, errors.Join(failures...)
	}
	return nil, nil
}

// mayHideGuardrails reports whether guardrails may come from a dynamic block, of which a plan records nothing.
// Searching the text is far cheaper than parsing it, which most plans have no need of.
func (s Source) mayHideGuardrails(provider tfconfig.RecordedProvider) bool {
	generates := func(folder string) bool { return tfconfig.MayGenerate(folder, "guardrails") }
	return (provider.Module != "" && !inherits(provider)) || slices.ContainsFunc(s.Folders, generates)
}
