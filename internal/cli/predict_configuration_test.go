package cli_test

import (
	"fmt"
	"strings"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/dev/official"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// unmanagedHolders are in the organization before the first plan, and no plan removes them.
var unmanagedHolders = []string{
	"team:platform", "team:sre", "team:docs", "team:security", "user:kim", "user:lee", "user:sam", "user:olga",
}

var roleDefinitions = []string{
	"",
	`base_role = "read"`,
	`base_role = "maintain"`,
	`permissions = ["read_audit_logs"]`,
	"base_role = \"triage\"\npermissions = [\"manage_webhooks\", \"read_audit_logs\"]",
}

// configuration is a random configuration of both providers, which changes in several places from plan to plan.
// No grant or membership has two resources, for then the outcome would depend on the order of the apply.
type configuration struct {
	t *rapid.T
	// chosen holds the decisions so far, most of which the next plan keeps.
	chosen map[string]string

	blocks []string
	// locals and yaml gather what the styles of references need.
	locals, yaml []string
	// teams holds the name of each managed team by its key, and existing the names after the last apply.
	teams, existing map[string]string
	roles           []string
}

// choose keeps the last plan's decision two times in three.
func (c *configuration) choose(decision string, choices ...string) string {
	for _, choice := range choices {
		last, decided := c.chosen[decision]
		if decided && choice == last && rapid.IntRange(0, 2).Draw(c.t, "keeps "+decision) > 0 {
			return last
		}
	}
	c.chosen[decision] = rapid.SampledFrom(choices).Draw(c.t, decision)
	return c.chosen[decision]
}

func (c *configuration) has(decision string) bool { return c.choose(decision, "no", "yes") == "yes" }

func (c *configuration) add(block string) { c.blocks = append(c.blocks, block) }

// writeModules installs the module that hands the teams back as a map by slug.
func writeModules(w *Workspace) {
	w.File("index/main.tf", official.RequiredProviders+`
variable "teams" {}
output "by_slug" { value = { for team in var.teams : team.slug => { id = team.id, slug = team.slug } } }
`)
	w.Config(`module "index" {`, `source = "./index"`, `teams = []`, `}`)
	w.Run("get").OK()
}

// team returns an expression, in a random style, for the id or the slug of a managed team.
func (c *configuration) team(key, attribute string) string {
	direct := "github_team." + key + "." + attribute
	slug := strings.ToLower(c.teams[key])
	label := fmt.Sprint("v", len(c.locals), "_", len(c.yaml))
	styles := []string{"reference", "local", "module", "map by slug", "YAML"}
	// A literal slug orders nothing, so the team must have it already.
	if c.existing[key] == c.teams[key] && attribute == "slug" && key != "leaf" {
		styles = append(styles, "literal")
	}
	switch rapid.SampledFrom(styles).Draw(c.t, "style") {
	case "literal":
		return fmt.Sprintf("%q", slug)
	case "local":
		c.locals = append(c.locals, fmt.Sprintf("%s = { team = %s, other = \"security\" }", label, direct))
		return "local." + label + ".team"
	case "module":
		return fmt.Sprintf("module.index.by_slug[%q].%s", slug, attribute)
	case "map by slug":
		return fmt.Sprintf("{ for team in local.teams : team.slug => team.%s }[%q]", attribute, slug)
	case "YAML":
		c.yaml = append(c.yaml, label+": "+slug)
		return fmt.Sprintf("local.by_slug[local.file.%s].%s", label, attribute)
	}
	return direct
}

// write draws the next configuration, and puts it into the workspace.
func (c *configuration) write(w *Workspace) {
	c.blocks = nil
	c.locals = nil
	c.yaml = []string{"unused: true"}
	c.existing = c.teams
	c.teams = map[string]string{}
	c.drawTeams()
	c.drawMembers()
	c.drawOurRoles()
	c.drawOfficialRole()
	c.drawRepositories()
	w.File("teams.yaml", strings.Join(c.yaml, "\n"))
	w.Config(append(c.blocks, "locals {\n"+strings.Join(c.locals, "\n")+"\n}")...)
}

func (c *configuration) planOptions() []string {
	if len(c.roles) > 0 && rapid.Bool().Draw(c.t, "replace") {
		return []string{"-replace=ghroles_organization_role." + c.roles[0]}
	}
	return nil
}

func (c *configuration) drawTeams() {
	var all []string
	team := func(key, name string, parents ...string) {
		c.teams[key] = name
		all = append(all, "github_team."+key)
		parent := "parent_team_id = " + c.choose("parent of "+key, parents...)
		c.add(Official("team", key, fmt.Sprintf("name = %q", name), `privacy = "closed"`, parent))
	}
	team("upper", "Upper", "null", `"platform"`, `"security"`)
	team("lower", "Lower", "null", `"sre"`, "github_team.upper.id")
	if c.has("leaf") {
		team("leaf", "Leaf", "null", `"security"`, "github_team.lower.id")
	}
	c.add("module \"index\" {\nsource = \"./index\"\nteams = local.teams\n}")
	c.locals = append(c.locals,
		"teams = ["+strings.Join(all, ", ")+"]",
		"by_slug = { for team in local.teams : team.slug => team }",
		`file = yamldecode(file("${path.module}/teams.yaml"))`,
	)
}

func (c *configuration) drawMembers() {
	for _, key := range []string{"upper", "leaf"} {
		if c.teams[key] == "" {
			continue
		}
		// newt is an outsider, whom the first team invites.
		for _, login := range []string{"sam", "dan", "newt"} {
			if role := c.choose(key+" has "+login, "", "member", "maintainer"); role != "" {
				c.add(seat(key+login, c.team(key, "id"), login, role))
			}
		}
		if role := c.choose("role of "+key, "", "ci_cd_admin", "all_repo_admin", "all_repo_maintain"); role != "" {
			c.add(Resource("team_assignment", key, fmt.Sprintf("role = %q", role), "team = "+c.team(key, "slug")))
		}
	}
	if c.has("kim in security") {
		c.add(seat("joins", `"security"`, "kim", "member"))
	}
	if logins := c.choose("list of lower", "", `["ana"]`, `["lee"]`, `["ana", "lee"]`); logins != "" {
		content := "content {\nusername = members.value\nrole = \"member\"\n}"
		members := "dynamic \"members\" {\nfor_each = " + logins + "\n" + content + "\n}"
		c.add(Official("team_members", "lower", "team_id = "+c.team("lower", "id"), members))
	}
	if role := c.choose("sam's membership", "", `"member"`, `"admin"`); role != "" {
		c.add(Official("membership", "sam", `username = "sam"`, "role = "+role, "downgrade_on_destroy = true"))
	}
	if c.has("pat's membership") {
		c.add(Official("membership", "pat", `username = "pat"`, `role = "member"`))
	}
	if base := c.choose("base", "", `"none"`, `"read"`, `"write"`); base != "" {
		email := `billing_email = "a@example.com"`
		c.add(Official("organization_settings", "this", email, "default_repository_permission = "+base))
	}
}

// drawOurRoles draws roles, assignments whose labels shift freely, and an exclusive resource.
func (c *configuration) drawOurRoles() {
	c.roles = nil
	assignable := []string{"all_repo_write", "security_manager"}
	for _, label := range []string{"a", "b"} {
		if definition := c.choose(
			"role "+label,
			append([]string{"absent"}, roleDefinitions...)...); definition != "absent" {
			c.add(Role(label, definition))
			c.roles = append(c.roles, label)
			assignable = append(assignable, "@"+label)
		}
	}
	type grant struct{ role, holder string }
	anyGrant := rapid.Custom(func(t *rapid.T) grant {
		role := rapid.SampledFrom(assignable).Draw(t, "role")
		return grant{role: role, holder: rapid.SampledFrom(unmanagedHolders).Draw(t, "holder")}
	})
	for i, g := range rapid.SliceOfNDistinct(anyGrant, 0, 4, rapid.ID).Draw(c.t, "grants") {
		c.add(Assign(fmt.Sprint("g", i), g.role, g.holder))
	}
	teams := c.choose("exclusive teams", "", `"platform"`, `"sre", "docs"`)
	if c.has("exclusive has lower") {
		teams = c.team("lower", "slug") + ", " + teams
	}
	c.add(Exclusive("e", "all_repo_triage", "teams = ["+teams+"]"))
}

func (c *configuration) drawOfficialRole() {
	base := "base_role = " + c.choose("their base", `"read"`, `"admin"`)
	c.add(Official("organization_role", "theirs", `name = "theirs"`, base, `permissions = ["read_audit_logs"]`))
	c.locals = append(c.locals, "their_role = github_organization_role.theirs.role_id")
	role := "role_id = " + c.choose(
		"style of their role",
		"local.their_role",
		"github_organization_role.theirs.role_id",
	)
	if c.has("their team") {
		c.add(Official("organization_role_team", "theirs", role, "team_slug = "+c.team("lower", "slug")))
	}
	if c.has("their user") {
		c.add(Official("organization_role_user", "theirs", role, `login = "dan"`))
	}
}
