package main

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// exampleOwner is the user, and the owner of the repository, in the description's examples.
const exampleOwner = "octocat"

var (
	exampleTeam = org.Account{Kind: org.Team, ID: 1, Name: "justice-league"}
	exampleUser = org.Account{Kind: org.User, ID: 1, Name: exampleOwner}
)

// reading makes the client use one or more REST routes.
type reading func(context.Context, *github.Reader) error

// readings together use every REST route that the client reads.
var readings = map[string]reading{
	"the organization":      part(org.BasePermission),
	"owners":                part(org.Owners),
	"organization roles":    part(org.RolesOf(rbac.Organization)),
	"repository roles":      part(org.RolesOf(rbac.Repository)),
	"a role's teams":        part(org.HoldersOf(1, org.Team)),
	"a role's users":        part(org.HoldersOf(1, org.User)),
	"teams":                 part(org.EnterpriseTeams),
	"a team":                part(org.Lookup(org.Account{Kind: org.Team, Name: "another"})),
	"a team's members":      part(org.MembersOf(exampleTeam.ID)),
	"a team membership":     part(org.TeamMembershipOf(exampleTeam.ID, exampleUser.ID)),
	"a team's repositories": part(org.RepositoriesOf(exampleTeam.ID)),
	"a membership":          part(org.OwnershipOf(exampleUser.ID)),
	"a repository":          part(org.VisibilityOf("Hello-World")),
	"a repository's teams":  part(org.GrantsOn("Hello-World", org.Team)),
	"a repository's users":  part(org.GrantsOn("Hello-World", org.User)),
	"a repository's keys":   part(org.DeployKeysOn("Hello-World")),
	"installed Apps":        part(org.InstalledApps),
	"a user": func(ctx context.Context, r *github.Reader) error {
		_, _, err := r.AnyUser(ctx, exampleOwner)
		return err
	},
	"permissions": func(ctx context.Context, r *github.Reader) error {
		_, err := r.Catalog(ctx, rbac.Scopes...)
		return err
	},
	"the audit log": func(ctx context.Context, r *github.Reader) error {
		_, err := r.AuditLog(ctx, []string{"organization_role"})
		return err
	},
}

func part(p org.Part) reading {
	return func(ctx context.Context, r *github.Reader) error {
		o := org.New(r.Name())
		o.PutAccount(exampleTeam)
		o.PutAccount(exampleUser)
		return r.Fill(ctx, o, func() org.Needs { return org.Needs{Required: []org.Part{p}} })
	}
}

// checkExamples has the client read the description's own examples, as an App. It does so twice: with each example
// whole, and with only the fields that its schema requires. It returns what the client could not read.
func (d description) checkExamples(ctx context.Context) (faults []string, _ error) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		return nil, err
	}
	block := &pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}
	settings := api.DefaultSettings("contract")
	settings.Organization = exampleOwner
	settings.App = &api.AppSettings{ID: "1", PEMFile: string(pem.EncodeToMemory(block))}
	sys := api.RealSystem()
	sys.Getenv = func(string) string { return "" }

	for _, form := range []exampleForm{wholeExample, requiredFieldsOnly} {
		server := httptest.NewServer(d.exampleServer(form))
		defer server.Close()
		settings.BaseURL = server.URL
		settings.MaxRetries = 0
		for name, read := range readings {
			reader, err := github.Open(ctx, settings, sys)
			if err != nil {
				return nil, err
			}
			if err := read(ctx, reader); err != nil && !form.excuses(name, err) {
				faults = append(faults, fmt.Sprintf("%s (%s): %v", name, form, err))
			}
		}
	}
	return faults, nil
}

// exampleForm says how much of an example is served.
type exampleForm string

const (
	wholeExample       exampleForm = "the example"
	requiredFieldsOnly exampleForm = "the example without its optional fields"
)

// excuses reports whether a reading is right to fail. A list of roles has no required field at all, and an empty
// object does not prove that the roles are gone. Even that must not be blamed on a proxy.
func (f exampleForm) excuses(name string, err error) bool {
	isRoleList := name == "organization roles" || name == "repository roles"
	saysIncomplete := strings.Contains(err.Error(), "incomplete") && !strings.Contains(err.Error(), "proxy")
	return f == requiredFieldsOnly && isRoleList && saysIncomplete
}

// exampleServer answers each of the stand-in's routes with the description's first example of a success.
func (d description) exampleServer(form exampleForm) http.Handler {
	mux := http.NewServeMux()
	for _, pattern := range fakegithub.Routes() {
		method, template, isREST := strings.Cut(pattern, " /api/v3")
		item := d.Paths.Value(template)
		if !isREST || item == nil || item.GetOperation(method) == nil {
			continue
		}
		for _, status := range []int{http.StatusOK, http.StatusCreated} {
			response := item.GetOperation(method).Responses.Status(status)
			if response == nil {
				continue
			}
			content := response.Value.Content.Get("application/json")
			if content == nil || len(content.Examples) == 0 {
				continue
			}
			example := content.Examples[slices.Min(slices.Collect(maps.Keys(content.Examples)))].Value.Value
			if form == requiredFieldsOnly {
				example = withoutOptionalFields(example, content.Schema.Value)
			}
			mux.HandleFunc(pattern, func(w http.ResponseWriter, _ *http.Request) {
				w.WriteHeader(status)
				_ = json.NewEncoder(w).Encode(example)
			})
			break
		}
	}
	// A 404 would pass for the answer that a team or user does not exist.
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, `{"message":"The description has no example."}`, http.StatusNotImplemented)
	})
	return mux
}

// withoutOptionalFields returns the least of a decoded JSON value that its schema allows: only the required fields,
// and null for those that may be null.
func withoutOptionalFields(value any, schema *openapi3.Schema) any {
	if len(schema.OneOf) > 0 {
		schema = schema.OneOf[0].Value
	}
	switch typed := value.(type) {
	case []any:
		if schema.Items == nil {
			return value
		}
		items := make([]any, len(typed))
		for i, item := range typed {
			items[i] = withoutOptionalFields(item, schema.Items.Value)
		}
		return items
	case map[string]any:
		fields := map[string]any{}
		for _, name := range schema.Required {
			fields[name] = nil
			if property := schema.Properties[name]; property != nil && !property.Value.Nullable {
				fields[name] = withoutOptionalFields(typed[name], property.Value)
			}
		}
		return fields
	}
	return value
}
