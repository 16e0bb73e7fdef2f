// Command terraform-provider-ghroles is a Terraform provider for GitHub's custom organization roles.
package main

import (
	"fmt"
	"os"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/provider"
)

// version is stamped in by the release build.
var version = "dev"

func main() {
	provider.QuietLogs()
	if err := provider.Serve(version, github.RealSystem()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
