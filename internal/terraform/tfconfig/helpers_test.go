package tfconfig_test

import (
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// resources holds instances by resource. It gives a stand-in for every id.
type resources map[string][]tfconfig.Instance

func (r resources) Instances(block string) ([]tfconfig.Instance, bool) { return r[block], true }

func (resources) StandIn(_, attribute string) (isNumber, isStandIn bool) {
	return false, attribute == "id"
}

func (resources) Behind(address, _ string) (resource.Value, *tfconfig.Obstacle) {
	return resource.Value{Planned: address}, nil
}

func (r resources) add(address string, change tfconfig.Change) {
	block := addrs.Block(address)
	r[block] = append(r[block], tfconfig.Instance{Address: address, Change: &change})
}

func recordOf(configuration string) (recorded tfconfig.Recorded) {
	if err := json.Unmarshal([]byte(configuration), &recorded); err != nil {
		panic(err)
	}
	return recorded
}

// answer is a value with its obstacle.
type answer struct {
	resource.Value
	obstacle tfconfig.Obstacle
}

func answerOf(v resource.Value, obstacle *tfconfig.Obstacle) answer {
	return answer{Value: v, obstacle: *cmp.Or(obstacle, &tfconfig.Obstacle{})}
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
	if plan.Resources == nil {
		plan.Resources = resources{}
	}
	config, err := tfconfig.Open(dir, plan)
	must(t, err)
	t.Cleanup(func() { must(t, config.Close()) })
	return config
}

// show writes a value briefly: null is also for the empty string, ? is unknown, <x> is a stand-in, and ! marks what is sensitive.
func show(r resource.Value) string {
	var parts []string
	for _, element := range r.Elements {
		parts = append(parts, show(element))
	}
	for _, name := range slices.Sorted(maps.Keys(r.Attributes)) {
		parts = append(parts, name+"="+show(r.Attributes[name]))
	}
	inside := strings.Join(parts, " ")
	shown := cmp.Or(r.Text, "null")
	switch {
	case r.Unknown:
		shown = strings.TrimSuffix("?["+inside+"]", "[]")
	case r.Planned != "":
		shown = "<" + strings.TrimPrefix(r.Planned, "terraform_data.") + ">"
	case r.Elements != nil:
		shown = "[" + inside + "]"
	case r.Exists():
		shown = "{" + inside + "}"
	}
	if r.Sensitive {
		return "!" + shown
	}
	return shown
}

// ownerPlan is the plan of a configuration whose only block is ownerProvider.
var ownerPlan = tfconfig.Plan{Configuration: recordOf(`{"provider_config": {"github": {"name": "github",
	"expressions": {"owner": {"references": ["local.owner"]}}}}}`)}

const ownerProvider = "provider \"github\" {\n  owner = local.owner\n}\n"

func ownerIn(t *testing.T, dir string) answer {
	t.Helper()
	return answerOf(open(t, dir, ownerPlan).Setting("github", "", "owner"))
}
