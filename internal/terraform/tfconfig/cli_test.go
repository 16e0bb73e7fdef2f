package tfconfig_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"terraform-provider-ghroles/internal/dev/tfcli"
	"terraform-provider-ghroles/internal/terraform/resource"
)

func TestAgainstTheRealCLI(t *testing.T) {
	if testing.Short() {
		t.Skip("needs Terraform")
	}
	sandbox, err := tfcli.NewSandbox(t.TempDir())
	must(t, err)
	run := func(args ...string) []byte {
		output, err := sandbox.Command(t.Context(), sandbox.CLI, args...).Output()
		if exit := new(exec.ExitError); errors.As(err, &exit) {
			t.Fatalf("%v: %s", args, exit.Stderr)
		}
		must(t, err)
		return output
	}
	writeFiles(t, sandbox.Dir, allFiles())
	run("init", "-no-color")
	run("plan", "-no-color", "-out=plan", "-var=size=3")
	var planned, applied shownPlan
	must(t, json.Unmarshal(run("show", "-json", "plan"), &planned))
	run("apply", "-no-color", "plan")
	run("plan", "-no-color", "-out=plan", "-var=size=3")
	must(t, json.Unmarshal(run("show", "-json", "plan"), &applied))
	state := map[string]map[string]any{}
	for _, r := range applied.Changes {
		var values map[string]any
		decoder := json.NewDecoder(bytes.NewReader(r.Change.Before))
		decoder.UseNumber()
		must(t, decoder.Decode(&values))
		state[r.Address] = values
	}

	if os.Getenv("GHROLES_UPDATE") != "" {
		data, err := json.Marshal(planned)
		must(t, err)
		must(t, os.WriteFile(planFile, append(data, '\n'), 0o600))
	}
	computed, _ := state["terraform_data.all"]["input"].([]any)
	for i, got := range checkExpressions(t, open(t, sandbox.Dir, planned.facts())) {
		if !cameTrue(got, computed[i], state) {
			t.Errorf("%s = %s, but the CLI computed %v", expressions[i].source, show(got), computed[i])
		}
	}
}

// cameTrue reports whether all that a result calls known is in the applied value.
func cameTrue(r resource.Value, applied any, state map[string]map[string]any) bool {
	list, _ := applied.([]any)
	object, _ := applied.(map[string]any)
	switch {
	case show(r) == "null":
		return applied == nil || applied == ""
	case r.Text != "":
		return r.Text == fmt.Sprint(applied)
	case r.Planned != "":
		return state[r.Planned]["id"] == applied
	}
	sameLength := len(list) == len(r.Elements) && len(object) == len(r.Attributes)
	holds := sameLength || (r.Unknown && len(list) >= len(r.Elements))
	for i, element := range r.Elements {
		holds = holds && cameTrue(element, list[i], state)
	}
	for name, attribute := range r.Attributes {
		holds = holds && cameTrue(attribute, object[name], state)
	}
	return holds
}
