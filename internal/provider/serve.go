package provider

import (
	"context"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/provider/server"
	"terraform-provider-ghroles/internal/rbac"
)

// Serve runs the provider as Terraform's plugin.
func Serve(version string, sys api.System, options ...tf6server.ServeOpt) error {
	newServer := func() tfprotov6.ProviderServer { return NewServer(version, sys) }
	return tf6server.Serve(Address, newServer, options...)
}

// NewServer returns the provider, running on the given system.
func NewServer(version string, sys api.System) server.Server {
	sys.Log = func(ctx context.Context, message string) { tflog.Warn(ctx, message) }
	p := ghroles{version: version, sys: sys, current: &atomic.Pointer[run]{}}
	// Terraform makes a few calls before it configures the provider.
	p.current.Store(newRun(rbac.Guardrails{}))
	return server.Server{
		Framework: providerserver.NewProtocol6(p)().(server.Framework),
		Observer:  func() server.Observer { return p.current.Load() },
	}
}
