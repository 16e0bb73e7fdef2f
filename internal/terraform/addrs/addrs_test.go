package addrs_test

import (
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/terraform/addrs"
)

func TestParts(t *testing.T) {
	for _, test := range []struct{ address, block, resourceType string }{
		{address: `github_team.t`, block: `github_team.t`, resourceType: "github_team"},
		{address: `github_team.module[0]`, block: `github_team.module`, resourceType: "github_team"},
		{address: `data.github_team.t["a.b"]`, block: `data.github_team.t`, resourceType: "data.github_team"},
		{
			address:      `module.a["x\"].\\"].module.data[0].data.github_user.u["module.k"]`,
			block:        `module.a.module.data.data.github_user.u`,
			resourceType: "data.github_user",
		},
		{address: `module.a.module.b["k"]`, block: `module.a.module.b`, resourceType: "module"},
		{address: ""},
	} {
		got := []string{addrs.Block(test.address), addrs.Type(test.address)}
		if want := []string{test.block, test.resourceType}; !slices.Equal(got, want) {
			t.Errorf("%s has the parts %q, want %q", test.address, got, want)
		}
	}
}

func TestWithin(t *testing.T) {
	for module, want := range map[string]string{"": "t.n", "module.a[0]": "module.a[0].t.n"} {
		if got := addrs.Within(module, "t.n"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSteps(t *testing.T) {
	calls, resource := addrs.Steps(`module.a["x.y"].module.b.module.c[2].data.t.n["k"]`)
	want := []addrs.Step{{Name: "a", Key: "x.y"}, {Name: "b"}, {Name: "c", Key: "2"}, {Name: "data.t.n", Key: "k"}}
	if got := slices.Concat(calls, []addrs.Step{resource}); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestKeysAreUnquoted(t *testing.T) {
	for address, want := range map[string]string{
		`t.n`:                     "",
		`t.n[10]`:                 "10",
		`t.n["[a]"]`:              "[a]",
		`t.n["a\"b\\c\n"]`:        "a\"b\\c\n",
		`t.n["감사 \u00a0"]`:        "감사 \u00a0",
		`t.n["$${a} %%{b} $$ %"]`: "${a} %{b} $$ %",
		`t.n["$$${a}"]`:           "$${a}",
	} {
		if calls, got := addrs.Steps(address); calls != nil || got != (addrs.Step{Name: "t.n", Key: want}) {
			t.Errorf("%s has the steps %q and %q, want the key %q", address, calls, got, want)
		}
	}
}
