package cli_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

var (
	everybody   = []string{"olga", "sam", "kim", "lee", "ana", "dan"}
	holders     = []string{"team:platform", "team:sre", "team:docs", "team:security", "user:kim", "user:lee", "user:sam", "user:olga"}
	definitions = []string{
		"", `base_role = "read"`, `base_role = "maintain"`, `permissions = ["read_audit_logs"]`,
		"base_role = \"triage\"\npermissions = [\"manage_webhooks\", \"read_audit_logs\"]",
	}
)

// anyConfiguration draws roles, assignments whose labels shift freely, and an exclusive resource.
func anyConfiguration(t *rapid.T) (blocks, addresses []string) {
	roles := []string{"all_repo_write", "security_manager"}
	for _, label := range []string{"a", "b", "c"} {
		if rapid.IntRange(0, 3).Draw(t, "has "+label) > 0 {
			blocks = append(blocks, Role(label, rapid.SampledFrom(definitions).Draw(t, "definition")))
			roles, addresses = append(roles, "@"+label), append(addresses, "ghroles_organization_role."+label)
		}
	}
	grant := rapid.Custom(func(t *rapid.T) [2]string {
		return [2]string{rapid.SampledFrom(roles).Draw(t, "role"), rapid.SampledFrom(holders).Draw(t, "holder")}
	})
	for i, g := range rapid.SliceOfNDistinct(grant, 2, 7, rapid.ID).Draw(t, "grants") {
		blocks = append(blocks, Assign(fmt.Sprint("g", i), g[0], g[1]))
	}
	teams := rapid.SampledFrom([]string{`[]`, `["platform"]`, `["sre", "docs"]`}).Draw(t, "teams")
	return append(blocks, Exclusive("e", "all_repo_triage", "teams = "+teams)), addresses
}

// everybodysAccess is what ghroles_effective_access says.
func everybodysAccess(t *rapid.T, w *Workspace) map[string]access.Access {
	all, live := map[string]access.Access{}, w.Connect()
	for _, login := range everybody {
		found, err := live.Effective(t.Context(), login, "")
		Must(t, err)
		all[login] = access.Sum(found.Sources)
	}
	return all
}

func TestReviewPredictsTheChangeInEffectiveAccess(t *testing.T) {
	t.Parallel()
	NeedsCLI(t)
	rapid.Check(t, func(t *rapid.T) {
		w := New(t)
		base := rapid.SampledFrom([]string{"none", "read", "write"}).Draw(t, "base permission")
		w.Org.Configure(func(o *fakegithub.Options) { o.BasePermission = base })
		for range 4 {
			blocks, addresses := anyConfiguration(t)
			w.Config(blocks...)
			var args []string
			if len(addresses) > 0 && rapid.Bool().Draw(t, "replace") {
				args = append(args, "-replace="+addresses[0])
			}
			report := reviewed(t, w, w.ShowPlan(args...))
			before := everybodysAccess(t, w)
			w.Apply("tfplan").OK()
			after := everybodysAccess(t, w)

			var predicted, actual []string
			note := func(to *[]string, login, verb string, items []access.Item) {
				for _, item := range items {
					// Effective access reports a pre-defined role's unlisted powers as a caveat.
					if !strings.HasPrefix(item.ID, "unlisted:") {
						*to = append(*to, login+verb+item.ID)
					}
				}
			}
			for _, changed := range report.Organizations {
				for _, group := range changed.People {
					for _, login := range group.Logins {
						note(&predicted, login, " gains ", group.Gains)
						note(&predicted, login, " loses ", group.Losses)
					}
				}
			}
			for _, login := range everybody {
				gains := access.Itemize(access.Organization, after[login].Beyond(before[login]))
				note(&actual, login, " gains ", gains)
				note(&actual, login, " loses ", access.Itemize(access.Organization, before[login].Beyond(after[login])))
				if len(gains) > 0 && !report.Reaches(access.HighestRisk(gains)) {
					t.Fatalf("%s gains %v without a finding of that risk", login, gains)
				}
			}
			WantSet(t, "the predicted changes", predicted, actual...)

			// Between plans, somebody gives a role by hand.
			roles := []string{"all_repo_read", "all_repo_write", "all_repo_triage"}
			for _, role := range w.Org.CustomRoles() {
				roles = append(roles, role[:1])
			}
			w.Org.Grant(rapid.SampledFrom(roles).Draw(t, "unmanaged role"), rapid.SampledFrom(holders).Draw(t, "unmanaged holder"))
		}
	})
}
