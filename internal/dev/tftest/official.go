package tftest

import (
	"fmt"
	"os"
	"strings"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/official"
)

// OfficialVariable names a folder with a build of integrations/github, to use in place of its imitation.
const OfficialVariable = "GHROLES_OFFICIAL"

// WithOfficial adds integrations/github to the workspace.
func (w *Workspace) WithOfficial() *Workspace {
	w.File("versions.tf", official.RequiredProviders)
	dir := os.Getenv(OfficialVariable)
	if dir == "" {
		w.Serve(official.Address, official.Server(w.URL, "acme", func() string { return w.getenv("GITHUB_TOKEN") }))
		return w
	}
	cliConfig := fmt.Sprintf("provider_installation {\ndev_overrides {\n%q = %q\n}\n}\n", official.Address, dir)
	Must(w.t, w.ConfigureCLI(cliConfig))
	w.Env = append(w.Env, "GITHUB_BASE_URL="+w.URL+"/", "GITHUB_TOKEN="+fakegithub.Token)
	w.File("github.tf", "provider \"github\" {\nowner = \"acme\"\nwrite_delay_ms = 1\n}\n")
	return w
}

// UseToken gives both providers and the commands another token, such as fakegithub.ReaderToken.
func (w *Workspace) UseToken(token string) {
	w.Setenv("GITHUB_TOKEN", token)
	if os.Getenv(OfficialVariable) != "" {
		w.Env = append(w.Env, "GITHUB_TOKEN="+token)
	}
}

// Official returns a resource block of type github_<kind>, with a line for each argument.
func Official(kind, label string, arguments ...string) string {
	return strings.Replace(Resource(kind, label, arguments...), "ghroles_", "github_", 1)
}
