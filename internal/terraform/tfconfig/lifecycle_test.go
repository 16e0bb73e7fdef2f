package tfconfig_test

import (
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

func TestIgnoredChanges(t *testing.T) {
	plan := tfconfig.Plan{Configuration: recordOf(`{"root_module": {"resources": [{"address": "t.n"}]}}`)}
	native := func(lifecycle string) string { return "resource t n {\nlifecycle { " + lifecycle + " }\n}" }
	for _, test := range []struct{ file, source, want string }{
		{file: "a.tf", source: `resource t n {}`},
		{file: "a.tf", source: native(`prevent_destroy = true`)},
		{file: "a.tf", source: native(`ignore_changes = all`), want: tfconfig.AllAttributes},
		{file: "a.tf", source: native(`ignore_changes = [role, "name", tags["a"], pages.cname]`), want: "role name"},
		{
			file:   "a.tf.json",
			source: `{"resource": {"t": {"n": {"lifecycle": {"prevent_destroy": true, "ignore_changes": ["role"]}}}}}`,
			want:   "role",
		},
	} {
		config := open(t, writeFiles(t, t.TempDir(), map[string]string{test.file: test.source}), plan)
		if got := strings.Join(config.IgnoredChanges("t.n"), " "); got != test.want {
			t.Errorf("%s ignores %q, want %q", test.source, got, test.want)
		}
		if got := config.IgnoredChanges("t.removed"); got != nil {
			t.Errorf("a resource that is not configured ignores %q", got)
		}
	}
}
