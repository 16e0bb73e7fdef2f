// Command contract checks the tests' recorded traffic against GitHub's OpenAPI descriptions:
// requests and answers against Enterprise Cloud's, and requests against Enterprise Server 3.17's.
// GraphQL queries are checked against GitHub's schema. It also has the client read both descriptions' examples.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/dev/fakegithub"
)

// cloudOnly holds the routes that Enterprise Server lacks, and that the client therefore does not send to it.
var cloudOnly = []string{
	"GET /api/v3/orgs/{org}/invitations",
	"GET /api/v3/orgs/{org}/invitations/{invitation_id}/teams",
	"GET /api/v3/orgs/{org}/teams/{team_slug}/invitations",
}

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: contract DESCRIPTIONS TRAFFIC")
		os.Exit(1)
	}
	if err := run(context.Background(), os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, descriptions, traffic string) error {
	cloud, err := load(filepath.Join(descriptions, "ghec.json"))
	if err != nil {
		return err
	}
	server, err := load(filepath.Join(descriptions, "ghes-3.17.json"))
	if err != nil {
		return err
	}
	graph, err := loadGraphSchema(filepath.Join(descriptions, "schema.graphql"))
	if err != nil {
		return err
	}
	exchanges, err := distinctExchanges(traffic)
	if err != nil {
		return err
	}
	faults := map[string]bool{}
	for name, d := range map[string]description{"Cloud": cloud, "Server": server} {
		unread, err := d.checkExamples(ctx)
		if err != nil {
			return err
		}
		for _, fault := range unread {
			faults[name+": "+fault] = true
		}
	}
	// succeeded holds the routes that gave a success at least once.
	succeeded := map[string]bool{}
	for e := range exchanges {
		succeeded[e.Route] = succeeded[e.Route] || e.Status/100 == 2
		var checks map[string]error
		if e.Path == fakegithub.GraphQLPath {
			checks = map[string]error{"query": graph.checkQuery(e)}
		} else {
			checks = map[string]error{
				"request, Cloud": cloud.checkRequest(ctx, e),
				"answer, Cloud":  cloud.checkAnswer(ctx, e),
			}
			if e.FromServer && checks["answer, Cloud"] != nil {
				// Server's description leaves some fields optional that Cloud's requires.
				checks["answer, Cloud"] = server.checkAnswer(ctx, e)
			}
			// Server has no filter for enterprise teams either.
			isCloudOnly := slices.Contains(cloudOnly, e.Route) || strings.Contains(e.Path, "team_type=")
			if e.FromServer || !isCloudOnly {
				checks["request, Server"] = server.checkRequest(ctx, e)
			}
		}
		for what, err := range checks {
			if err != nil {
				faults[fmt.Sprintf("%s (%s): %.300v", e.Route, what, err)] = true
			}
		}
	}
	for _, route := range fakegithub.Routes() {
		if !succeeded[route] {
			faults[route+": no test got a success from it, so it is unchecked"] = true
		}
	}
	if len(faults) > 0 {
		return errors.New(strings.Join(slices.Sorted(maps.Keys(faults)), "\n"))
	}
	routes := len(fakegithub.Routes())
	fmt.Printf("%d distinct exchanges on all %d routes agree with GitHub's descriptions.\n", len(exchanges), routes)
	fmt.Printf("The client passes %d readings of their examples, whole and without optional fields.\n", len(readings))
	return nil
}

// distinctExchanges reads the traffic that the tests recorded in a folder.
func distinctExchanges(dir string) (map[fakegithub.Exchange]bool, error) {
	files, err := filepath.Glob(filepath.Join(dir, "*.jsonl"))
	if err != nil {
		return nil, err
	}
	all := map[fakegithub.Exchange]bool{}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(string(content)) {
			var e fakegithub.Exchange
			if err := json.Unmarshal([]byte(line), &e); err != nil {
				return nil, fmt.Errorf("%s: %w", file, err)
			}
			all[e] = true
		}
	}
	return all, nil
}
