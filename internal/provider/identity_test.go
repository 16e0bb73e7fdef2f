package provider_test

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/provider"
	"terraform-provider-ghroles/internal/provider/server"
)

// protocol drives the provider without a CLI, which may be too old for identity and lists.
type protocol struct {
	server.Server
	t          *testing.T
	schemas    *tfprotov6.GetProviderSchemaResponse
	identities map[string]*tfprotov6.ResourceIdentitySchema
}

// newProtocol returns a provider that is configured from the stand-in's environment.
func newProtocol(t *testing.T, g *GitHub) protocol {
	p := protocol{Server: provider.NewServer("test", g.System()), t: t}
	var err error
	p.schemas, err = p.GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{})
	p.ok(p.schemas.Diagnostics, err)
	identities, err := p.GetResourceIdentitySchemas(t.Context(), &tfprotov6.GetResourceIdentitySchemasRequest{})
	p.ok(identities.Diagnostics, err)
	p.identities = identities.IdentitySchemas
	noSettings := &tfprotov6.DynamicValue{JSON: []byte("{}")}
	configured, err := p.ConfigureProvider(t.Context(), &tfprotov6.ConfigureProviderRequest{Config: noSettings})
	p.ok(configured.Diagnostics, err)
	return p
}

// ok stops the test on an error or any diagnostic.
func (p protocol) ok(diagnostics []*tfprotov6.Diagnostic, err error) {
	p.t.Helper()
	Must(p.t, err)
	if len(diagnostics) > 0 {
		p.t.Fatal(details(diagnostics))
	}
}

// list returns the results of a list request whose configuration is the given JSON.
func (p protocol) list(resourceType, config string, limit int64) []tfprotov6.ListResourceResult {
	stream, err := p.ListResource(p.t.Context(), &tfprotov6.ListResourceRequest{
		TypeName:        resourceType,
		Config:          &tfprotov6.DynamicValue{JSON: []byte(config)},
		IncludeResource: true,
		Limit:           limit,
	})
	Must(p.t, err)
	return slices.Collect(stream.Results)
}

// identity writes a resource's identity as "name=number" pairs, in name order.
func (p protocol) identity(resourceType string, data *tfprotov6.ResourceIdentityData) string {
	value, err := data.IdentityData.Unmarshal(p.identities[resourceType].ValueType())
	Must(p.t, err)
	var attributes map[string]tftypes.Value
	Must(p.t, value.As(&attributes))
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		var number big.Float
		Must(p.t, attributes[name].As(&number))
		parts = append(parts, name+"="+number.String())
	}
	return strings.Join(parts, " ")
}

func TestListedResourcesImportByIdentity(t *testing.T) {
	w := start(t)
	role, repositoryRole := existing(w)
	p := newProtocol(t, w.GitHub)
	read := w.Org.Role(reader).ID
	id := w.Org.HolderID
	for resourceType, want := range map[string][]string{
		"ghroles_organization_role":     {fmt.Sprint("CI/CD role_id=", role)},
		"ghroles_repository_role":       {fmt.Sprint("Labeller role_id=", repositoryRole)},
		"ghroles_exclusive_assignments": {fmt.Sprint("CI/CD role_id=", role), fmt.Sprint(reader+" role_id=", read)},
		"ghroles_team_assignment": {
			fmt.Sprintf("CI/CD/platform role_id=%d team_id=%d", role, id("team:platform")),
			fmt.Sprintf(reader+"/docs role_id=%d team_id=%d", read, id("team:docs")),
		},
		"ghroles_user_assignment": {
			fmt.Sprintf("CI/CD/sam role_id=%d user_id=%d", role, id("user:sam")),
			fmt.Sprintf(reader+"/ana role_id=%d user_id=%d", read, id("user:ana")),
		},
	} {
		var got []string
		for _, listed := range p.list(resourceType, "{}", 100) {
			p.ok(listed.Diagnostics, nil)
			imported, err := p.ImportResourceState(t.Context(), &tfprotov6.ImportResourceStateRequest{
				TypeName: resourceType,
				Identity: listed.Identity,
			})
			p.ok(imported.Diagnostics, err)
			r := imported.ImportedResources[0]
			refreshed, err := p.ReadResource(t.Context(), &tfprotov6.ReadResourceRequest{
				TypeName:        resourceType,
				CurrentState:    r.State,
				CurrentIdentity: r.Identity,
				Private:         r.Private,
			})
			p.ok(refreshed.Diagnostics, err)
			if string(refreshed.NewState.MsgPack) != string(listed.Resource.MsgPack) {
				t.Errorf("%s is imported differently from how it is listed", listed.DisplayName)
			}
			got = append(got, listed.DisplayName+" "+p.identity(resourceType, refreshed.NewIdentity))
		}
		WantSet(t, resourceType, got, want...)
	}
	w.WantWrites()
}

func TestListFiltersLimitsAndFails(t *testing.T) {
	w := start(t)
	existing(w)
	const teams = "ghroles_team_assignment"
	p := newProtocol(t, w.GitHub)
	if one := p.list(teams, `{"role":"ci/cd"}`, 100); len(one) != 1 || one[0].DisplayName != "CI/CD/platform" {
		t.Errorf("filtered to %v", one)
	}
	if first := p.list(teams, "{}", 1); len(first) != 1 {
		t.Errorf("limited to %v", first)
	}
	WantText(t, details(p.list(teams, `{"role":"Security Manager"}`, 100)[0].Diagnostics), "security_manager")
	w.Inject(fakegithub.Fault{Match: "/users", Skip: 7, Status: 403})
	WantText(t, details(p.list("ghroles_user_assignment", "{}", 100)[0].Diagnostics), "403")
}

func TestQueryThroughTheCLI(t *testing.T) {
	w := start(t)
	if w.Run("query", "-help").Exit != 0 {
		t.Skip("this CLI has no query command; it needs Terraform 1.14")
	}
	existing(w)
	w.Provider("")
	w.CopyIn("../../examples/query/roles.tfquery.hcl", "roles.tfquery.hcl")
	queried := w.Run("query", "-no-color", "-generate-config-out=generated.tf").OK()
	WantText(t, queried.Stdout, "CI/CD/platform", "Labeller")
	w.Converge()
	if n := len(w.State()); n != 6 {
		t.Errorf("%d resources were imported, want 6", n)
	}
	w.WantWrites()
}
