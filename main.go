// Command terraform-provider-ghroles is a Terraform provider for GitHub's custom organization roles.
package main

import (
	"context"
	"fmt"
	"os"

	tfprovider "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/provider"
)

// version is stamped in by the release build.
var version = "dev"

func main() {
	err := providerserver.Serve(context.Background(), func() tfprovider.Provider { return provider.New(version, github.RealSystem()) },
		providerserver.ServeOpts{Address: provider.Address})
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
