package provider_test

import (
	"context"
	"crypto/rand"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"

	"terraform-provider-ghroles/internal/dev/tfcli"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider"
	"terraform-provider-ghroles/internal/rbac"
)

// live is a flag and not an environment variable, so that nothing in the environment can send a test to GitHub.
var live = flag.Bool("live", false, "run the lifecycle test on the real organization in the environment")

func TestMain(m *testing.M) {
	flag.Parse()
	cli, err := tfcli.Find()
	if err != nil && !testing.Short() {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	// terraform-plugin-testing takes these from the environment only.
	for name, value := range map[string]string{
		tfcli.PathVariable:          cli,
		"TF_ACC_PROVIDER_HOST":      "terraform.local",
		"TF_ACC_PROVIDER_NAMESPACE": "ghroles",
		"CHECKPOINT_DISABLE":        "1",
		"TF_CLI_CONFIG_FILE":        os.DevNull,
	} {
		if err := os.Setenv(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// background outlives the test, whose own context has ended when its cleanup runs.
var background = context.Background()

// lifecycleTarget is the organization that the lifecycle test changes.
type lifecycleTarget struct {
	t                  *testing.T
	sys                api.System
	team, user, prefix string
}

func newLifecycleTarget(t *testing.T) lifecycleTarget {
	target := lifecycleTarget{t: t, prefix: "ghroles-test-" + strings.ToLower(rand.Text()[:6])}
	if *live {
		target.sys = api.RealSystem()
		target.team = os.Getenv("GHROLES_TEST_TEAM")
		target.user = os.Getenv("GHROLES_TEST_USER")
		if target.team == "" || target.user == "" {
			t.Fatal("set GHROLES_TEST_TEAM to a team's slug and GHROLES_TEST_USER to a member's login")
		}
	} else {
		target.sys = NewGitHub(t).System()
		target.team = "docs"
		target.user = "kim"
	}
	// Deleting a role deletes its grants, so this cleans up after a failed step too.
	t.Cleanup(func() {
		view, roles := target.roles()
		for _, role := range roles {
			Must(t, view.DeleteRole(background, role))
		}
	})
	return target
}

// roles returns this test's roles from a new view of the organization.
func (l lifecycleTarget) roles() (view *github.View, ours []rbac.Role) {
	view, err := github.Connect(background, api.DefaultSettings("test"), l.sys)
	Must(l.t, err)
	for _, kind := range rbac.Scopes {
		roles, err := view.Roles(background, kind)
		Must(l.t, err)
		for _, role := range roles {
			if strings.HasPrefix(role.Name, l.prefix) {
				ours = append(ours, role)
			}
		}
	}
	return view, ours
}

// has checks the organization itself: a line for each role, with its direct holders.
func (l lifecycleTarget) has(want ...string) resource.TestCheckFunc {
	return func(*terraform.State) error {
		var got []string
		view, roles := l.roles()
		for _, role := range roles {
			line := fmt.Sprint(strings.TrimPrefix(role.Name, l.prefix), " ", role.Base, " ", role.Permissions)
			for _, kind := range org.HolderKinds {
				if role.Kind == rbac.Organization {
					direct, err := view.DirectHolders(background, role.ID, kind)
					Must(l.t, err)
					line += strings.Repeat(" "+string(kind), len(direct))
				}
			}
			got = append(got, line)
		}
		WantSet(l.t, "the test's roles", got, want...)
		return nil
	}
}

// config returns three roles and an assignment of each type. suffix goes on the names of two roles, definition is the
// arguments of role a, and exclusiveUsers is the HCL list of role b's users.
func (l lifecycleTarget) config(suffix, definition, exclusiveUsers string) string {
	name := func(label string) string { return fmt.Sprintf("name = %q", l.prefix+label) }
	return tfcli.RequiredProviders + `provider "ghroles" {}` + "\n" +
		Resource("organization_role", "a", name("-a"+suffix), definition) +
		Resource("organization_role", "b", name("-b"), `permissions = ["read_organization_custom_repo_role"]`) +
		Resource("repository_role", "r", name("-r"+suffix), `base_role = "read"`, `permissions = ["add_label"]`) +
		Assign("a", "@a", "team:"+l.team) +
		Assign("a", "@a", "user:"+l.user) +
		Exclusive("a", "@b", "teams = []", "users = "+exclusiveUsers)
}

func TestLifecycle(t *testing.T) {
	t.Parallel()
	NeedsCLI(t)
	l := newLifecycleTarget(t)
	const viewRoles = "read_organization_custom_org_role"
	steps := []resource.TestStep{
		{
			Config: l.config("", `permissions = ["`+viewRoles+`"]`, fmt.Sprintf("[%q]", l.user)),
			ConfigPlanChecks: resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{
				plancheck.ExpectKnownValue(
					roleA,
					tfjsonpath.New("effective_permissions"),
					knownvalue.SetExact([]knownvalue.Check{knownvalue.StringExact(viewRoles)}),
				),
				plancheck.ExpectKnownValue(teamA, tfjsonpath.New("team_id"), knownvalue.NotNull()),
			}},
			ConfigStateChecks: []statecheck.StateCheck{
				statecheck.ExpectKnownValue(roleA, tfjsonpath.New("base_role"), knownvalue.StringExact("none")),
			},
			Check: l.has(
				"-a none ["+viewRoles+"] team user",
				"-b none [read_organization_custom_repo_role] user",
				"-r read [add_label]",
			),
		},
		{
			Config: l.config("2", `description = "no access"`, "[]"),
			ConfigPlanChecks: resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{
				plancheck.ExpectResourceAction(roleA, plancheck.ResourceActionUpdate),
				plancheck.ExpectResourceAction(teamA, plancheck.ResourceActionUpdate),
			}},
			Check: l.has(
				"-a2 none [] team user",
				"-b none [read_organization_custom_repo_role]",
				"-r2 read [add_label]",
			),
		},
	}
	for _, address := range []string{roleA, "ghroles_repository_role.r", teamA, userA, exclusiveA} {
		// An import has GitHub's spelling of a name, and state has the user's.
		steps = append(steps, resource.TestStep{
			ResourceName:            address,
			ImportState:             true,
			ImportStateVerify:       true,
			ImportStateVerifyIgnore: []string{"organization"},
		})
	}
	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){
			"ghroles": func() (tfprotov6.ProviderServer, error) { return provider.NewServer("test", l.sys), nil },
		},
		Steps:        steps,
		CheckDestroy: l.has(),
	})
}
