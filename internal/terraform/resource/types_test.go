package resource

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// fixture has a line for each resource type of integrations/github 6.13, with the paths of its attributes.
// A question mark follows an argument at the top for which the provider picks a value.
const fixture = "testdata/attributes.txt"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func officialTypes(t *testing.T) map[string][]string {
	text, err := os.ReadFile(fixture)
	must(t, err)
	types := map[string][]string{}
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		types[fields[0]] = fields[1:]
	}
	return types
}

func TestEveryTypeAndAttributeIsClassified(t *testing.T) {
	types := officialTypes(t)
	for name := range descriptors {
		if IsOfficial(name) && types[name] == nil {
			t.Errorf("the provider has no %s", name)
		}
	}
	for name, attributes := range types {
		d, isListed := descriptors[name]
		if !isListed {
			t.Errorf("%s is not classified", name)
		}
		if d == nil {
			continue
		}
		paths := map[string]bool{"etag": true}
		var computed []string
		for _, attribute := range attributes {
			path, isComputed := strings.CutSuffix(attribute, "?")
			if isComputed && d.IsWorthEvaluating(path) {
				computed = append(computed, path)
			}
			for i, c := range path + "." {
				if c == '.' {
					paths[path[:i]] = true
				}
			}
		}
		want, got := slices.Collect(maps.Keys(paths)), slices.Collect(maps.Keys(d.known))
		if !maps.Equal(paths, d.known) {
			t.Errorf("%s lacks %v, and has %v too many", name, rbac.Without(want, got), rbac.Without(got, want))
		}
		if !slices.Equal(rbac.SortedSet(d.computed.all()), rbac.SortedSet(computed)) {
			t.Errorf("%s: computed is %q, want %v", name, d.computed, computed)
		}
		for _, r := range d.rules {
			for _, path := range r.attributes().all() {
				if slices.Contains(d.harmless.all(), path) {
					t.Errorf("%s.%s is both judged and harmless", name, path)
				}
			}
		}
	}
}

func TestEveryGradeIsAnItem(t *testing.T) {
	for name, d := range descriptors {
		if d == nil {
			continue
		}
		for _, r := range d.rules {
			for _, g := range r.grades {
				if g != (grade{}) && !IsItem(g.id) {
					t.Errorf("%s: %q is no item", name, g.id)
				}
			}
		}
	}
	for id, want := range map[string]bool{"public": true, "unknown:x:y": true, "pubic": false, "": false, ":public": false} {
		if IsItem(id) != want {
			t.Errorf("IsItem(%q) is not %v", id, want)
		}
	}
}

type schemaBlock struct {
	Attributes map[string]struct {
		Type               any
		Optional, Computed bool
	}
	Blocks map[string]struct{ Block schemaBlock } `json:"block_types"`
}

func (b schemaBlock) paths(prefix string) (paths []string) {
	for name, attribute := range b.Attributes {
		if prefix == "" && attribute.Optional && attribute.Computed {
			name += "?"
		}
		paths = append(paths, pathsOfType(prefix+name, attribute.Type)...)
	}
	for name, nested := range b.Blocks {
		paths = append(paths, nested.Block.paths(prefix+name+".")...)
	}
	return rbac.SortedSet(paths)
}

// pathsOfType reads a type such as "string", ["set", "string"] or ["object", {"name": "string"}].
func pathsOfType(path string, kind any) (paths []string) {
	switch kind := kind.(type) {
	case []any:
		return pathsOfType(path, kind[1])
	case map[string]any:
		for name, attribute := range kind {
			paths = append(paths, pathsOfType(path+"."+name, attribute)...)
		}
		return paths
	}
	return []string{path}
}

// With GHROLES_UPDATE=1 it writes the fixture, as for a new release of the provider.
func TestFixtureIsTheRealProvidersSchema(t *testing.T) {
	const address = "registry.terraform.io/integrations/github"
	build := os.Getenv("GHROLES_OFFICIAL")
	if build == "" || testing.Short() {
		t.Skip("GHROLES_OFFICIAL names no build of integrations/github")
	}
	dir := t.TempDir()
	for name, text := range map[string]string{
		"main.tf": fmt.Sprintf("terraform {\nrequired_providers {\ngithub = { source = %q }\n}\n}\n", address),
		"cli.rc":  fmt.Sprintf("provider_installation {\ndev_overrides {\n%q = %q\n}\n}\n", address, build),
	} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	cmd := exec.CommandContext(t.Context(), "terraform", "providers", "schema", "-json")
	cmd.Dir, cmd.Env = dir, []string{"CHECKPOINT_DISABLE=1", "TF_CLI_CONFIG_FILE=" + filepath.Join(dir, "cli.rc")}
	output, err := cmd.Output()
	must(t, err)
	var schemas struct {
		Providers map[string]struct {
			Resources map[string]struct{ Block schemaBlock } `json:"resource_schemas"`
		} `json:"provider_schemas"`
	}
	must(t, json.Unmarshal(output, &schemas))

	var lines []string
	for name, schema := range schemas.Providers[address].Resources {
		lines = append(lines, name+" "+strings.Join(schema.Block.paths(""), " ")+"\n")
	}
	want := strings.Join(rbac.SortedSet(lines), "")
	if os.Getenv("GHROLES_UPDATE") != "" {
		must(t, os.WriteFile(fixture, []byte(want), 0o600))
	}
	got, err := os.ReadFile(fixture)
	must(t, err)
	if string(got) != want {
		t.Errorf("%s differs from the provider's schema. GHROLES_UPDATE=1 rewrites it.", fixture)
	}
}

func TestWhatIsRead(t *testing.T) {
	for _, c := range []struct {
		resourceType, attribute string
		isRead, isEvaluated     bool
	}{
		{"github_repository", "visibility", true, true},
		{"github_repository", "pages", true, true},
		{"github_repository", "template", true, true},
		{"github_repository", "node_id", true, false},
		{"github_repository", "description", false, false},
		{"github_repository", "etag", false, false},
		{"github_repository", "of_a_later_release", true, false},
		{"github_team", "id", true, false},
		{"github_actions_secret", "plaintext_value", false, false},
		{"github_of_a_later_release", "id", true, false},
		{typename.TeamAssignment, "team", true, true},
		{typename.TeamAssignment, "team_id", true, false},
		{typename.TeamAssignment, "listed_team_ids", false, false},
	} {
		d := Describe(c.resourceType)
		if d.Reads(c.attribute) != c.isRead || d.IsWorthEvaluating(c.attribute) != c.isEvaluated {
			t.Errorf("not so: %+v", c)
		}
	}
	for _, name := range []string{"github_issue", "aws_iam_role", "ghroles_of_a_later_release"} {
		if Describe(name) != nil {
			t.Errorf("%s has a descriptor", name)
		}
	}
}

func TestOnlyThisProviderRecordsItsOrganization(t *testing.T) {
	values := valueOf("host=github.com organization=acme organization_id=7 name=n")
	if got := Describe(typename.OrganizationRole).Declare(values).Org; got != (Org{"github.com", "acme", 7}) {
		t.Errorf("got %v", got)
	}
	team, key := Describe("github_team"), Describe("github_repository_deploy_key")
	if team.Declare(values).Org != (Org{}) || team.Declare(Value{}) != nil || !team.Declares() {
		t.Error("a team is declared wrongly")
	}
	if key.Declares() || key.Declare(values) != nil {
		t.Error("a key declares something")
	}
	if shifts := Describe(typename.OrganizationRole).Shifts(Value{}, valueOf("later=1")); shifts != nil {
		t.Errorf("got %v", shifts)
	}
}

func TestAsConfigured(t *testing.T) {
	for _, c := range []struct{ kind, planned, configured, want string }{
		{"repository", "name=? visibility=? private=? repo_id=?", "", "name repo_id"},
		{"repository", "visibility=? private=true", "visibility", "private visibility"},
		{"repository", "new_output=? new_argument=? new_default=1", "new_argument", "new_argument new_default"},
		{"team_members", "team_id=1 team_slug=eng members=?", "team_slug", "members team_slug"},
		{"team_members", "team_id=1 team_slug=eng", "", "team_id team_slug"},
	} {
		after := valueOf(c.planned)
		Describe("github_"+c.kind).AsConfigured(after, func(argument string) bool { return argument == c.configured })
		if got := strings.Join(slices.Sorted(maps.Keys(after.Attributes)), " "); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
