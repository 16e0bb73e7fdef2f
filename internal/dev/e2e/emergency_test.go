//go:build e2e

package e2e

import (
	"regexp"
	"strings"

	"terraform-provider-ghroles/internal/dev/tfcli"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

var (
	emergencyConfiguration = regexp.MustCompile("(?s)# emergency.tf\n(.*?)```")
	emergencyStep          = regexp.MustCompile("(?s)```yaml\n(.*?) *```")
	lineStart              = regexp.MustCompile(`(?m)^ `)
)

// endEmergencyAccess follows the recipe. One person's time runs out while the apply is stopped over another.
func (s story) endEmergencyAccess() {
	recipe := s.w.ReadFile("clone/docs/guides/recipes.md")
	list := func(entries string) {
		s.w.File("roles/emergency/main.tf", tfcli.RequiredProviders+s.backend("emergency")+
			"provider \"ghroles\" {\n  organization = \"acme\"\n}\n"+
			strings.Replace(emergencyConfiguration.FindStringSubmatch(recipe)[1], "{}", entries, 1))
		s.commitAll()
	}
	const file, last = "roles/.github/workflows/apply.yml", "      # Add a step here"
	before := s.w.ReadFile(file)
	step := lineStart.ReplaceAllString(emergencyStep.FindStringSubmatch(recipe)[1], "    ")
	s.w.File(file, strings.NewReplacer("\n    .\n", "\n    .\n    emergency\n", last, step+last).Replace(before))

	list(`{ kim = "2999-01-01T00:00:00Z", lee = "2999-01-01T00:00:00Z" }`)
	s.accept(s.apply(s.merge(), 2))
	s.apply(s.merge(), 0)
	if !s.holds("Emergency/user:kim") {
		s.t.Fatalf("the apply granted nothing: %v", s.w.Org.Grants())
	}

	s.w.Org.Revoke("Emergency", "user:lee")
	list(`{ kim = "2001-01-01T00:00:00Z", lee = "2999-01-01T00:00:00Z" }`)
	WantText(s.t, s.apply(s.merge(), 2), "**Applied** `emergency`", "taken it away on purpose")
	if s.holds("Emergency/user:kim") || s.holds("Emergency/user:lee") {
		s.t.Fatalf("emergency access has not ended: %v", s.w.Org.Grants())
	}
	s.w.File(file, before)
	s.commitAll()
}
