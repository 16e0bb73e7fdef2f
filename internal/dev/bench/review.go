package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/dev/tfcli"
	"terraform-provider-ghroles/internal/textfile"
)

// largePlan returns a plan of about the given size, in which half the resources are repositories, and one in a hundred is an assignment.
func largePlan(bytes int) string {
	var changes, values []string
	for size, n := 0, 0; size < bytes; n++ {
		kind, attributes := "cloud_instance", fmt.Sprintf(`{"id":"i-%d","size":4,"tags":{"team":"t%d"},"rules":[%s{}]}`,
			n, n, strings.Repeat(`{"port":443,"cidr":["10.0.0.0/8"],"open":false},`, 12))
		if n%2 == 1 {
			kind, attributes = "github_repository", fmt.Sprintf(
				`{"name":"r%d","visibility":"private","description":%q}`, n, strings.Repeat("A service. ", 55))
		}
		if n%100 == 0 {
			kind, attributes = "ghroles_team_assignment", fmt.Sprintf(
				`{"role":"all_repo_write","role_id":1,"team":"t%d","team_id":%d,"organization":"acme","organization_id":1,"host":"github.com"}`,
				n,
				n+1,
			)
		}
		head := fmt.Sprintf(`{"address":"%s.r%d","mode":"managed","type":%q,"name":"r%d",`, kind, n, kind, n)
		values = append(values, head+`"values":`+attributes+"}")
		changes = append(
			changes,
			head+`"change":{"actions":["create"],"before":null,"after":`+attributes+`,"after_unknown":{}}}`,
		)
		size += len(values[n]) + len(changes[n])
	}
	return `{"format_version":"1.2","planned_values":{"root_module":{"resources":[` + strings.Join(values, ",") +
		`]}},"resource_changes":[` + strings.Join(changes, ",") + "]}"
}

// membershipPlan returns a plan with a github_team_membership for each seat, all imported or all unchanged, and one more that is new.
func membershipPlan(seats []fakegithub.TeamMembership, imported bool) string {
	change := func(n int, seat fakegithub.TeamMembership, actions string) string {
		values := fmt.Sprintf(
			`{"id":"%[1]s:%[2]s","etag":"%064[4]d","team_id":%[1]q,"username":%[2]q,"role":%[3]q}`,
			seat.Team,
			seat.Login,
			seat.Role,
			n,
		)
		return fmt.Sprintf(
			`{"address":"github_team_membership.m[%d]","mode":"managed","type":"github_team_membership","change":{%s,"after":%s}}`,
			n,
			strings.ReplaceAll(actions, "VALUES", values),
			values,
		)
	}
	kept := `"actions":["no-op"],"before":VALUES`
	if imported {
		kept += `,"importing":{}`
	}
	var changes []string
	for n, seat := range seats {
		changes = append(changes, change(n, seat, kept))
	}
	joins := fakegithub.TeamMembership{Team: seats[len(seats)-1].Team, Login: seats[0].Login, Role: "member"}
	changes = append(changes, change(len(seats), joins, `"actions":["create"]`))
	return `{"format_version":"1.2","resource_changes":[` + strings.Join(changes, ",") + "]}"
}

// timeReview pipes a file into review, as the README does, and checks what it prints.
func timeReview(
	ctx context.Context,
	box *tfcli.Sandbox,
	program string,
	plan io.Reader,
	want string,
) (time.Duration, error) {
	cmd, began := box.Command(ctx, program, "review", "--offline", "-"), time.Now()
	cmd.Stdin = plan
	if out, err := cmd.CombinedOutput(); !strings.Contains(string(out), want) ||
		strings.Contains(string(out), "an unknown team") {
		return 0, errors.Join(err, fmt.Errorf("review printed: %.200s", out))
	}
	return time.Since(began), nil
}

func benchReview(ctx context.Context, root, binary string) error {
	fmt.Println(
		"\n`review --offline` of a piped plan that is mostly other providers' resources.\n\n| Plan | Time | Peak memory |\n|---|---|---|",
	)
	for _, megabytes := range []int{5, 50, 600} {
		box, err := tfcli.NewSandbox(filepath.Join(root, fmt.Sprint("review", megabytes)))
		if err != nil {
			return err
		}
		text, want, count, label := largePlan(min(megabytes, 50)*1e6), "Findings", *runs, ""
		plan := func() io.Reader { return strings.NewReader(text) }
		if megabytes*1e6 > textfile.MaxBytes {
			// One document, whose list of changes goes on and on.
			const head = `{"format_version":"1.2","resource_changes":`
			_, changes, _ := strings.Cut(text, `"resource_changes":[`)
			changes = strings.TrimSuffix(changes, "]}") + ","
			want, count, label = "larger than the limit", 1, ", refused"
			plan = func() io.Reader {
				parts := []io.Reader{strings.NewReader(head + "[")}
				for range megabytes * 1e6 / len(changes) {
					parts = append(parts, strings.NewReader(changes))
				}
				return io.MultiReader(parts...)
			}
		}
		took, peak, err := timeAndMeasure(
			box,
			binary,
			count,
			func(program string) (time.Duration, error) { return timeReview(ctx, box, program, plan(), want) },
		)
		if err != nil {
			return err
		}
		fmt.Printf("| %d MB%s | %.2f s | %d MB |\n", megabytes, label, took.Seconds(), peak/1e6)
	}
	return benchEvaluation(ctx, root, binary)
}
