// Command bench times plans and the commands against the stand-in. Arguments choose among the parts plan, input,
// scaling, large, access, repositories and drift.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
)

const latency = 50 * time.Millisecond

var (
	runs      = flag.Int("runs", 5, "timed runs in the parts plan and input; the median is reported")
	largeRuns = flag.Int("large-runs", 1, "timed runs of each command on the large organizations")
	only      = flag.String("only", "", "on the large organizations, measure only the rows that have this text")
)

func main() {
	if measureIfAsked() {
		return
	}
	flag.Parse()
	tfcli.Main(func(ctx context.Context, root string) error {
		binary, err := tfcli.BuildProvider(ctx, root)
		if err != nil {
			return err
		}
		parts := []struct {
			name string
			run  func(ctx context.Context, root, binary string) error
		}{
			{name: "plan", run: benchPlan},
			{name: "input", run: benchReview},
			{name: "scaling", run: benchScaling},
			{name: "large", run: benchLarge},
			{name: "access", run: benchAccess},
			{name: "repositories", run: benchRepositories},
			{name: "drift", run: benchDrift},
		}
		for _, part := range parts {
			if flag.NArg() == 0 || slices.Contains(flag.Args(), part.name) {
				err = errors.Join(err, part.run(ctx, root, binary))
			}
		}
		return err
	})
}

// printHeader starts a Markdown table.
func printHeader(columns ...string) {
	fmt.Printf("| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}

// benchPlan prints the table of plans without changes.
func benchPlan(ctx context.Context, root, binary string) error {
	const title = "A plan without changes, at %s a request, on %d cores; medians of %d runs.\n\n"
	fmt.Printf(title, latency, runtime.NumCPU(), *runs)
	printHeader("Resources", "Requests", "Floor", "Time", "Terraform alone", "Ratio", "Provider's peak memory",
		"Requests with `-refresh=false`")
	for _, s := range scenarios {
		if err := s.run(ctx, filepath.Join(root, strconv.Itoa(s.resources())), binary); err != nil {
			return err
		}
	}
	return nil
}

// runTerraform runs the CLI and returns how long it took.
func runTerraform(ctx context.Context, s *tfcli.Sandbox, args ...string) (time.Duration, error) {
	began := time.Now()
	out, err := s.Command(ctx, s.CLI, args...).CombinedOutput()
	if err != nil {
		err = fmt.Errorf("terraform %s: %w\n%s", args[0], err, out[max(len(out)-2000, 0):])
	}
	return time.Since(began), err
}

// applied returns a sandbox in which the configuration has been applied.
func applied(ctx context.Context, root, config string, prepare func(*tfcli.Sandbox) error) (*tfcli.Sandbox, error) {
	s, err := tfcli.NewSandbox(root)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(s.Write("main.tf", config), prepare(s)); err != nil {
		return nil, err
	}
	if _, err := runTerraform(ctx, s, "init"); err != nil {
		return nil, err
	}
	_, err = runTerraform(ctx, s, "apply", "-auto-approve")
	return s, err
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

// run prints the scenario's row. It times the plan in turns with one of as many terraform_data resources, so that both
// meet the same load on the machine.
func (s scenario) run(ctx context.Context, root, binary string) error {
	server := fakegithub.Start(time.Now)
	defer server.Close()
	config, imports := s.populate(server.AddOrg("acme"))
	install := func(box *tfcli.Sandbox) error {
		box.UseGitHub(server.URL, "acme", fakegithub.Token)
		return errors.Join(box.Install(binary), box.Write("imports.tf", imports))
	}
	ours, err := applied(ctx, filepath.Join(root, "ours"), tfcli.RequiredProviders+config, install)
	if err != nil {
		return err
	}
	if err := os.Remove(filepath.Join(ours.Dir, "imports.tf")); err != nil {
		return err
	}
	alone, err := applied(ctx, filepath.Join(root, "alone"), s.baseline(), func(*tfcli.Sandbox) error { return nil })
	if err != nil {
		return err
	}
	server.SetLatency(latency)
	times := map[*tfcli.Sandbox][]time.Duration{}
	requests := 0
	for range *runs {
		server.TakeRequests()
		server.EnforceRateLimits()
		for _, box := range []*tfcli.Sandbox{ours, alone} {
			took, err := runTerraform(ctx, box, "plan", "-detailed-exitcode")
			if err != nil {
				return err
			}
			times[box] = append(times[box], took)
		}
		requests = max(requests, len(server.TakeRequests()))
	}
	server.EnforceRateLimits()
	peak, err := providerMemory(ctx, ours, binary)
	if err != nil {
		return err
	}
	server.TakeRequests()
	server.EnforceRateLimits()
	if _, err := runTerraform(ctx, ours, "plan", "-refresh=false", "-detailed-exitcode"); err != nil {
		return err
	}
	unrefreshed := len(server.TakeRequests())
	ourTime := median(times[ours]).Seconds()
	baseline := median(times[alone]).Seconds()
	const row = "| %d | %d | %d | %.2f s | %.2f s | %.1fx | %d MB | %d |\n"
	fmt.Printf(row, s.resources(), requests, s.floor(), ourTime, baseline, ourTime/baseline, peak/1e6, unrefreshed)
	return nil
}
