package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"terraform-provider-ghroles/internal/dev/tfcli"
)

// Only a process's parent learns its peak memory, and on Linux the figure starts at the
// parent's own size. So a new, small copy of this program starts whatever is measured.
const (
	measuredVariable = "GHROLES_BENCH_MEASURE"
	peaksVariable    = "GHROLES_BENCH_PEAKS"
)

// measureIfAsked reports whether this process is such a copy. If so, it runs the measured program, and records that
// program's usage as the name of a file.
func measureIfAsked() bool {
	program := os.Getenv(measuredVariable)
	if program == "" {
		return false
	}
	cmd := exec.CommandContext(context.Background(), program, os.Args[1:]...)
	cmd.Stdin = os.Stdin
	cmd.Stdout = os.Stdout
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		panic(err)
	}
	peak := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	// macOS counts bytes, and the others kilobytes.
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	name := fmt.Sprint(peak, int64(cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()))
	if err := os.WriteFile(filepath.Join(os.Getenv(peaksVariable), name), nil, 0o600); err != nil {
		panic(err)
	}
	return true
}

// usage is the most that one of some processes took: its peak memory in bytes, and its CPU time.
type usage struct {
	peak int64
	cpu  time.Duration
}

// usageOf gives run a launcher to start in place of binary.
func usageOf(box *tfcli.Sandbox, binary string, run func(launcher string) error) (most usage, err error) {
	launcher, err := os.Executable()
	if err != nil {
		return most, err
	}
	dir, err := os.MkdirTemp(box.Home, "peaks")
	if err != nil {
		return most, err
	}
	box.Env = append(box.Env, measuredVariable+"="+binary, peaksVariable+"="+dir)
	if err := run(launcher); err != nil {
		return most, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil || len(entries) == 0 {
		return most, errors.Join(err, errors.New("no process was measured"))
	}
	for _, entry := range entries {
		var used usage
		if _, err := fmt.Sscan(entry.Name(), &used.peak, &used.cpu); err != nil {
			return most, err
		}
		most = usage{peak: max(most.peak, used.peak), cpu: max(most.cpu, used.cpu)}
	}
	return most, nil
}

// measured returns the peak memory alone.
func measured(box *tfcli.Sandbox, binary string, run func(launcher string) error) (peak int64, err error) {
	used, err := usageOf(box, binary, run)
	return used.peak, err
}

// providerMemory returns the provider's peak memory in one more plan, which is not timed.
func providerMemory(ctx context.Context, box *tfcli.Sandbox, binary string) (int64, error) {
	return measured(box, binary, func(launcher string) error {
		if err := os.Symlink(launcher, filepath.Join(box.Home, "terraform-provider-ghroles")); err != nil {
			return err
		}
		const override = "provider_installation {\ndev_overrides {\n\"terraform.local/ghroles/ghroles\" = %q\n}\n}\n"
		if err := box.ConfigureCLI(fmt.Sprintf(override, box.Home)); err != nil {
			return err
		}
		_, err := runTerraform(ctx, box, "plan", "-detailed-exitcode")
		return err
	})
}

// timeAndMeasure returns the median time of some runs of a command, and the peak memory of one more.
func timeAndMeasure(
	box *tfcli.Sandbox,
	binary string,
	count int,
	run func(program string) (time.Duration, error),
) (time.Duration, int64, error) {
	times := make([]time.Duration, count)
	for i := range times {
		var err error
		if times[i], err = run(binary); err != nil {
			return 0, 0, err
		}
	}
	peak, err := measured(box, binary, func(launcher string) error {
		_, err := run(launcher)
		return err
	})
	return median(times), peak, err
}
