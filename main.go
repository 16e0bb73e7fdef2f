// Command terraform-provider-ghroles is a Terraform provider for GitHub's custom
// organization roles, and a tool that reviews plans, finds drift, reports access and exports an organization.
package main

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"

	"golang.org/x/term"

	"terraform-provider-ghroles/internal/cli"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/provider"
	"terraform-provider-ghroles/internal/provider/server"
)

// version is written here alone. The makefile and the setup action read this line, and a release's tag must match it.
const version = "0.4.0"

func main() {
	// Terraform starts a plugin with this variable and no arguments.
	if len(os.Args) == 1 && os.Getenv("TF_PLUGIN_MAGIC_COOKIE") != "" {
		serveProvider()
		return
	}
	os.Exit(cli.Run(context.Background(), os.Args[1:], cli.Env{
		Version:          version,
		Source:           provider.Address,
		System:           api.RealSystem(),
		Stdin:            os.Stdin,
		Stdout:           os.Stdout,
		Stderr:           os.Stderr,
		StdoutIsTerminal: term.IsTerminal(int(os.Stdout.Fd())),
		StderrIsTerminal: term.IsTerminal(int(os.Stderr.Fd())),
	}))
}

func serveProvider() {
	server.QuietLogs()
	// The live heap is a few megabytes and the framework makes much garbage, so collecting less often is cheap.
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(300)
	}
	if err := provider.Serve(version, api.RealSystem()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
