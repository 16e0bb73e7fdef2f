// Package provider is the Terraform glue: one file for each resource, data source and function.
package provider

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-framework/types/basetypes"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

// Address is the provider's source address. It cannot resolve to a registry.
const Address = "terraform.local/ghroles/ghroles"

type ghroles struct {
	version string
	sys     github.System
	// current is the run that Configure last began.
	current *atomic.Pointer[run]
}

var (
	_ provider.ProviderWithFunctions      = ghroles{}
	_ provider.ProviderWithListResources  = ghroles{}
	_ provider.ProviderWithValidateConfig = ghroles{}
)

type providerModel struct {
	Organization  types.String `tfsdk:"organization"`
	Token         types.String `tfsdk:"token"`
	BaseURL       types.String `tfsdk:"base_url"`
	WriteInterval types.String `tfsdk:"write_interval"`
	MaxRetries    types.Int64  `tfsdk:"max_retries"`
	MaxWait       types.String `tfsdk:"max_wait"`
	AppAuth       types.Object `tfsdk:"app_auth"`
	Guardrails    types.Object `tfsdk:"guardrails"`
}

type appAuthModel struct {
	ID             types.String `tfsdk:"id"`
	InstallationID types.String `tfsdk:"installation_id"`
	PEMFile        types.String `tfsdk:"pem_file"`
}

func (p ghroles) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "ghroles", p.version
}

func (ghroles) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Manages a GitHub organization's custom roles and who holds them.",
		Attributes: map[string]schema.Attribute{
			"organization": schema.StringAttribute{
				Optional:            true,
				MarkdownDescription: "The organization's login. Required here or in `GITHUB_OWNER` or `GITHUB_ORGANIZATION`.",
			},
			"token": schema.StringAttribute{
				Optional: true, Sensitive: true,
				MarkdownDescription: "An access token. Defaults to `GITHUB_TOKEN`, `GH_TOKEN`, then `gh auth token` for the host.",
			},
			"base_url": schema.StringAttribute{
				Optional:            true,
				MarkdownDescription: "`github.com`, `<sub>.ghe.com` or a GitHub Enterprise Server's host. Defaults to `GITHUB_BASE_URL`, then github.com.",
			},
			"write_interval": schema.StringAttribute{
				Optional: true, Validators: []validator.String{validDuration},
				MarkdownDescription: "The time between writes after a burst of 20. Defaults to `\"1s\"`; `\"0s\"` turns pacing off.",
			},
			"max_retries": schema.Int64Attribute{
				Optional: true, Validators: []validator.Int64{int64validator.Between(0, 100)},
				MarkdownDescription: "How often a request is sent again after a server error or a broken connection. Defaults to 4.",
			},
			"max_wait": schema.StringAttribute{
				Optional: true, Validators: []validator.String{validDuration},
				MarkdownDescription: "The longest that a request waits for rate limits. Defaults to `\"5m\"`.",
			},
		},
		Blocks: map[string]schema.Block{
			"app_auth": schema.SingleNestedBlock{
				MarkdownDescription: "Authenticates as a GitHub App's installation instead of with a token.",
				Attributes: map[string]schema.Attribute{
					"id": schema.StringAttribute{Optional: true, MarkdownDescription: "The App's id or client id. Defaults to `GITHUB_APP_ID`."},
					"installation_id": schema.StringAttribute{
						Optional:            true,
						MarkdownDescription: "Defaults to `GITHUB_APP_INSTALLATION_ID`, and is otherwise looked up.",
					},
					"pem_file": schema.StringAttribute{
						Optional: true, Sensitive: true,
						MarkdownDescription: "The App's private key: its contents, those in base64, or its path. Defaults to `GITHUB_APP_PEM_FILE`.",
					},
				},
			},
			"guardrails": guardrailsBlock,
		},
	}
}

// settingsIn reads a block that may be absent or unknown; its attributes are then null.
var settingsIn = basetypes.ObjectAsOptions{UnhandledNullAsEmpty: true, UnhandledUnknownAsEmpty: true}

func (ghroles) ValidateConfig(ctx context.Context, req provider.ValidateConfigRequest, resp *provider.ValidateConfigResponse) {
	var config providerModel
	if resp.Diagnostics.Append(req.Config.Get(ctx, &config)...); !resp.Diagnostics.HasError() {
		validateGuardrails(readGuardrails(ctx, config.Guardrails, &resp.Diagnostics), &resp.Diagnostics)
	}
}

func (p ghroles) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	var config providerModel
	var app appAuthModel
	if resp.Diagnostics.Append(req.Config.Get(ctx, &config)...); resp.Diagnostics.HasError() {
		return
	}
	resp.Diagnostics.Append(config.AppAuth.As(ctx, &app, settingsIn)...)
	r := newRun(readGuardrails(ctx, config.Guardrails, &resp.Diagnostics))
	resp.ResourceData, resp.DataSourceData, resp.ListResourceData = r, r, r
	p.current.Store(r)

	// An unknown value must not fall back to the environment, which may name another organization.
	if anyUnknown(config.Organization, config.Token, config.BaseURL, config.AppAuth, app.ID, app.InstallationID, app.PEMFile) {
		resp.Diagnostics.AddWarning("Provider settings unknown until apply",
			"The organization, host or credentials depend on a value that is not known yet, so this plan cannot read GitHub: "+
				"it shows no drift, and the checks against the organization run during the apply.")
		return
	}
	settings := github.DefaultSettings(p.version)
	settings.Organization, settings.Token, settings.BaseURL = config.Organization.ValueString(), config.Token.ValueString(), config.BaseURL.ValueString()
	if !config.AppAuth.IsNull() {
		settings.App = &github.AppSettings{ID: app.ID.ValueString(), InstallationID: app.InstallationID.ValueString(), PEMFile: app.PEMFile.ValueString()}
	}
	if known(config.MaxRetries) {
		settings.MaxRetries = int(config.MaxRetries.ValueInt64())
	}
	settings.WriteInterval = durationOr(config.WriteInterval, settings.WriteInterval)
	settings.MaxWait = durationOr(config.MaxWait, settings.MaxWait)
	var err error
	r.org, err = github.Connect(ctx, settings, p.sys)
	failed(&resp.Diagnostics, "Invalid provider configuration", err)
}

func durationOr(value types.String, fallback time.Duration) time.Duration {
	if d, err := time.ParseDuration(value.ValueString()); err == nil {
		return d
	}
	return fallback
}

// listableResource is a resource that `terraform query` can also find.
type listableResource interface {
	resource.ResourceWithIdentity
	resource.ResourceWithImportState
	resource.ResourceWithModifyPlan
	list.ListResourceWithConfigure
}

var resources = []func() listableResource{
	func() listableResource { return &roleResource{kind: access.Organization} },
	func() listableResource { return &roleResource{kind: access.Repository} },
	func() listableResource { return &assignmentResource{kind: github.Team} },
	func() listableResource { return &assignmentResource{kind: github.User} },
	func() listableResource { return &exclusiveResource{} },
}

func (ghroles) Resources(context.Context) (all []func() resource.Resource) {
	for _, create := range resources {
		all = append(all, func() resource.Resource { return create() })
	}
	return all
}

func (ghroles) ListResources(context.Context) (all []func() list.ListResource) {
	for _, create := range resources {
		all = append(all, func() list.ListResource { return create() })
	}
	return all
}

func (ghroles) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{
		func() datasource.DataSource { return &roleDataSource{kind: access.Organization} },
		func() datasource.DataSource { return &roleDataSource{kind: access.Repository} },
		func() datasource.DataSource { return &rolesDataSource{kind: access.Organization} },
		func() datasource.DataSource { return &rolesDataSource{kind: access.Repository} },
		func() datasource.DataSource { return &holdersDataSource{} },
		func() datasource.DataSource { return &permissionsDataSource{} },
		func() datasource.DataSource { return &effectiveAccessDataSource{} },
	}
}

func (ghroles) Functions(context.Context) []func() function.Function {
	return []func() function.Function{
		func() function.Function { return baseRolePermissions{} },
		func() function.Function { return additionalPermissions{} },
	}
}
