package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/tfcli"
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

func benchReview(ctx context.Context, root, binary string) error {
	fmt.Println("\n`review --offline` of a plan that is mostly other providers' resources.\n\n| Plan | Time | Peak memory |\n|---|---|---|")
	for _, megabytes := range []int{5, 50} {
		box, err := tfcli.NewSandbox(filepath.Join(root, fmt.Sprint("review", megabytes)))
		if err != nil {
			return err
		}
		var times []time.Duration
		review := func(program string) error {
			began := time.Now()
			out, err := box.Command(ctx, program, "review", "--offline", "plan.json").CombinedOutput()
			if times = append(times, time.Since(began)); err != nil || !strings.HasPrefix(string(out), "Findings") {
				return errors.Join(err, fmt.Errorf("review printed: %.200s", out))
			}
			return nil
		}
		err = box.Write("plan.json", largePlan(megabytes*1e6))
		for range *runs {
			err = errors.Join(err, review(binary))
		}
		took := median(times)
		peak, measureErr := measured(box, binary, review)
		if err := errors.Join(err, measureErr); err != nil {
			return err
		}
		fmt.Printf("| %d MB | %.2f s | %d MB |\n", megabytes, took.Seconds(), peak/1e6)
	}
	return nil
}
