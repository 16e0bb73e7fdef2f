package terraform

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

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
func (s Source) open(d *document) (*tfconfig.Config, error) {
	if d.config.raw == nil {
		return nil, nil
	}
	plan := tfconfig.Plan{
		Configuration: d.config.raw,
		Variables:     d.config.rawVariables,
		Resources:     d.values,
		Partial:       d.isPartial(),
		DataDir:       s.DataDir,
	}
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
func (s Source) mayHideGuardrails(provider providerConfig) bool {
	configuredInModule := provider.Module != "" && len(provider.Expressions) > 0
	return provider.key != "" && (configuredInModule || slices.ContainsFunc(s.Folders, mentionsDynamicGuardrails))
}

// maxSearchedFile is the size up to which a file is searched for guardrails. The evaluation reads no larger one.
const maxSearchedFile = 8 << 20

func mentionsDynamicGuardrails(folder string) bool {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		extension := filepath.Ext(strings.TrimSuffix(entry.Name(), ".json"))
		if extension != ".tf" && extension != ".tofu" {
			continue
		}
		// Only the evaluation may follow a link, since it keeps within the repository.
		info, err := entry.Info()
		if err != nil || !info.Mode().IsRegular() || info.Size() > maxSearchedFile {
			return true
		}
		text, _ := os.ReadFile(filepath.Join(folder, entry.Name()))
		if bytes.Contains(text, []byte("dynamic")) && bytes.Contains(text, []byte("guardrails")) {
			return true
		}
	}
	return false
}
