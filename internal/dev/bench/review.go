package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/dev/tfcli"
)

// largePlan returns a plan of about the given size, in which one resource in a hundred is an assignment.
func largePlan(bytes int) string {
	var changes, values []string
	for size, n := 0, 0; size < bytes; n++ {
		kind, attributes := "cloud_instance", fmt.Sprintf(`{"id":"i-%d","size":4,"tags":{"team":"t%d"},"rules":[%s{}]}`,
			n, n, strings.Repeat(`{"port":443,"cidr":["10.0.0.0/8"],"open":false},`, 12))
		if n%100 == 0 {
			kind, attributes = "ghroles_team_assignment", fmt.Sprintf(
				`{"role":"all_repo_write","role_id":1,"team":"t%d","team_id":%d,"organization":"acme","organization_id":1,"host":"github.com"}`, n, n+1)
		}
		head := fmt.Sprintf(`{"address":"%s.r%d","mode":"managed","type":%q,"name":"r%d",`, kind, n, kind, n)
		values = append(values, head+`"values":`+attributes+"}")
		changes = append(changes, head+`"change":{"actions":["create"],"before":null,"after":`+attributes+`,"after_unknown":{}}}`)
		size += len(values[n]) + len(changes[n])
	}
	return `{"format_version":"1.2","planned_values":{"root_module":{"resources":[` + strings.Join(values, ",") +
		`]}},"resource_changes":[` + strings.Join(changes, ",") + "]}"
}

func timeReview(ctx context.Context, box *tfcli.Sandbox, program string) (time.Duration, error) {
	began := time.Now()
	out, err := box.Command(ctx, program, "review", "--offline", "plan.json").CombinedOutput()
	if !strings.HasPrefix(string(out), "Findings") {
		err = errors.Join(err, fmt.Errorf("review printed: %.200s", out))
	}
	return time.Since(began), err
}

func benchReview(ctx context.Context, root, binary string) error {
	sizes := []int{5, 50}
	boxes, times := map[int]*tfcli.Sandbox{}, map[int][]time.Duration{}
	for _, megabytes := range sizes {
		box, err := tfcli.NewSandbox(filepath.Join(root, fmt.Sprint("review", megabytes)))
		if err == nil {
			err = box.Write("plan.json", largePlan(megabytes*1e6))
		}
		if boxes[megabytes] = box; err != nil {
			return err
		}
	}
	// The sizes take turns, so that a busy moment slows both.
	for range *runs {
		for _, megabytes := range sizes {
			took, err := timeReview(ctx, boxes[megabytes], binary)
			if err != nil {
				return err
			}
			times[megabytes] = append(times[megabytes], took)
		}
	}
	fmt.Println("\n`review --offline` of a plan that is mostly other providers' resources.\n\n| Plan | Time | Peak memory |\n|---|---|---|")
	for _, megabytes := range sizes {
		peak, err := measured(boxes[megabytes], binary, func(launcher string) error {
			_, err := timeReview(ctx, boxes[megabytes], launcher)
			return err
		})
		if err != nil {
			return err
		}
		fmt.Printf("| %d MB | %.2f s | %d MB |\n", megabytes, median(times[megabytes]).Seconds(), peak/1e6)
	}
	return nil
}
