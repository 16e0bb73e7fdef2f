package tfconfig_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// resources holds instances by resource. It gives a stand-in for every id.
type resources map[string][]tfconfig.Instance

func (r resources) Instances(resource string) ([]tfconfig.Instance, bool) { return r[resource], true }

func (resources) StandIn(address, attribute string) (string, bool) { return address, attribute == "id" }

func (r resources) add(instance tfconfig.Instance) {
	resource := addrs.Block(instance.Address)
	r[resource] = append(r[resource], instance)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeFiles(t testing.TB, dir string, files map[string]string) string {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(content), 0o600))
	}
	return dir
}

func open(t testing.TB, dir string, plan tfconfig.Plan) *tfconfig.Config {
	t.Helper()
	config, err := tfconfig.Open(dir, plan)
	must(t, err)
	t.Cleanup(func() { must(t, config.Close()) })
	return config
}

// show writes a result briefly: ? is unknown, <x> is a stand-in, and ! marks what is sensitive.
func show(r tfconfig.Result) string {
	var parts []string
	for _, element := range r.Elements {
		parts = append(parts, show(element))
	}
	for _, name := range slices.Sorted(maps.Keys(r.Attributes)) {
		parts = append(parts, name+"="+show(r.Attributes[name]))
	}
	inside := strings.Join(parts, " ")
	shown := r.Text
	switch r.Kind {
	case tfconfig.Unknown:
		shown = strings.TrimSuffix("?["+inside+"]", "[]")
	case tfconfig.Null:
		shown = "null"
	case tfconfig.StandIn:
		shown = "<" + strings.TrimPrefix(r.Text, "terraform_data.") + ">"
	case tfconfig.Sequence:
		shown = "[" + inside + "]"
	case tfconfig.Mapping:
		shown = "{" + inside + "}"
	}
	if r.Sensitive {
		return "!" + shown
	}
	return shown
}

// ownerPlan is the plan of a configuration whose only block is ownerProvider.
var ownerPlan = tfconfig.Plan{Configuration: json.RawMessage(`{"provider_config": {"github": {"name": "github",
	"expressions": {"owner": {"references": ["local.owner"]}}}}}`)}

const ownerProvider = "provider \"github\" {\n  owner = local.owner\n}\n"

func ownerIn(t *testing.T, dir string) tfconfig.Result {
	t.Helper()
	return open(t, dir, ownerPlan).Providers("github")[0].Argument("owner")
}
