// Package provider is the provider and its settings. The packages below it hold what it offers.
package provider

import (
	"context"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/provider/assignment"
	"terraform-provider-ghroles/internal/provider/connection"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/provider/guard"
	"terraform-provider-ghroles/internal/provider/lookup"
	"terraform-provider-ghroles/internal/provider/role"
	"terraform-provider-ghroles/internal/provider/tfvalue"
)

// Address is the provider's source address. It cannot resolve to a registry.
const Address = "terraform.local/ghroles/ghroles"

type ghroles struct {
	version string
	sys     api.System
	// current is the run that Configure last began.
	current *atomic.Pointer[run]
}

var (
	_ provider.ProviderWithFunctions      = ghroles{}
	_ provider.ProviderWithListResources  = ghroles{}
	_ provider.ProviderWithValidateConfig = ghroles{}
)

func (p ghroles) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "ghroles"
	resp.Version = p.version
}

func (ghroles) ValidateConfig(
	ctx context.Context,
	req provider.ValidateConfigRequest,
	resp *provider.ValidateConfigResponse,
) {
	var config providerModel
	diags := &resp.Diagnostics
	diags.Append(req.Config.Get(ctx, &config)...)
	if diags.HasError() {
		return
	}
	guard.Validate(guard.Read(ctx, config.Guardrails, diags), diags)
}

// Configure begins a run.
func (p ghroles) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	diags := &resp.Diagnostics
	var config providerModel
	diags.Append(req.Config.Get(ctx, &config)...)
	if diags.HasError() {
		return
	}
	var app appAuthModel
	diags.Append(config.AppAuth.As(ctx, &app, tfvalue.AllowAbsentBlock)...)

	r := newRun(guard.Read(ctx, config.Guardrails, diags))
	resp.ResourceData = r
	resp.DataSourceData = r
	resp.ListResourceData = r
	p.current.Store(r)

	// An unknown value must not fall back to the environment, which may name another organization.
	targetIsUnknown := tfvalue.AnyUnknown(config.Organization, config.BaseURL)
	credentialsAreUnknown := tfvalue.AnyUnknown(config.Token, config.AppAuth, app.ID, app.InstallationID, app.PEMFile)
	if targetIsUnknown || credentialsAreUnknown {
		diags.AddWarning("Provider settings unknown until apply",
			"The organization, host or credentials depend on a value that is not known yet, so this plan cannot "+
				"read GitHub: it shows no drift, and the checks against the organization run during the apply.")
		return
	}
	live, err := github.Connect(ctx, config.settings(p.version, app), p.sys)
	if !diagnostic.Failed(diags, "Invalid provider configuration", err) {
		r.connect(live)
	}
}

// resources returns a constructor for each resource type. Each is a list resource too.
func resources() []func() connection.Resource {
	return append(role.Resources(), assignment.Resources()...)
}

func (ghroles) Resources(context.Context) (all []func() resource.Resource) {
	for _, create := range resources() {
		all = append(all, func() resource.Resource { return create() })
	}
	return all
}

func (ghroles) ListResources(context.Context) (all []func() list.ListResource) {
	for _, create := range resources() {
		all = append(all, func() list.ListResource { return create() })
	}
	return all
}

func (ghroles) DataSources(context.Context) []func() datasource.DataSource {
	return lookup.DataSources()
}

func (ghroles) Functions(context.Context) []func() function.Function { return lookup.Functions() }
