// Package official imitates the team, member, role, repository and protection resources of integrations/github, so that the tests
// and the demo can make plans with both providers. The fixtures in cli/testdata/official, which the real one wrote,
// keep it honest.
package official

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
)

// Address is the source address under which it, or the real provider, is installed.
const Address = "mirror.example/integrations/github"

// RequiredProviders is the block that names both providers.
const RequiredProviders = `terraform {
  required_providers {
    ghroles = { source = "terraform.local/ghroles/ghroles" }
    github  = { source = "` + Address + `" }
  }
}
`

// Server returns a function that serves the imitation, for one organization of a stand-in. It asks for the token
// at each request.
func Server(url, organization string, token func() string) func(...tf6server.ServeOpt) error {
	return func(options ...tf6server.ServeOpt) error {
		api := url + "/api/v3"
		p := imitation{
			client: client{api: api, organization: organization, root: api + "/orgs/" + organization, token: token},
		}
		return tf6server.Serve(Address, providerserver.NewProtocol6(p), options...)
	}
}

type imitation struct{ client client }

func (imitation) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "github"
}

func (imitation) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema.Attributes = map[string]schema.Attribute{"owner": schema.StringAttribute{Optional: true}}
}

func (imitation) Configure(context.Context, provider.ConfigureRequest, *provider.ConfigureResponse) {}

func (imitation) DataSources(context.Context) []func() datasource.DataSource { return nil }

func (p imitation) Resources(context.Context) (all []func() resource.Resource) {
	for _, t := range slices.Concat(resourceTypes, repositoryTypes, protectionTypes) {
		all = append(all, func() resource.Resource { return imitatedResource{resourceType: t, client: p.client} })
	}
	return all
}
