package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"terraform-provider-ghroles/internal/dev/fakegithub"
)

// description is one of GitHub's OpenAPI descriptions.
type description struct{ *openapi3.T }

func load(path string) (description, error) {
	doc, err := openapi3.NewLoader().LoadFromFile(path)
	if err != nil {
		return description{}, err
	}
	d := description{T: doc}
	d.admitNewerLevels()
	return d, nil
}

// admitNewerLevels corrects the base roles that the description allows, which are older than the level moderate.
// A request may name that level too. An answer may name any, because tests invent the levels that GitHub adds next.
func (d description) admitNewerLevels() {
	for name, schema := range d.Components.Schemas {
		baseRole, found := schema.Value.Properties["base_role"]
		if !found || len(baseRole.Value.Enum) == 0 {
			continue
		}
		if isRequestBody := strings.HasSuffix(name, "-schema"); isRequestBody {
			baseRole.Value.Enum = append(baseRole.Value.Enum, "moderate", "triage_plus")
		} else {
			baseRole.Value.Enum = nil
		}
	}
}

// input pairs a request with the operation that has the stand-in's route, parameter names included.
func (d description) input(ctx context.Context, e fakegithub.Exchange) (*openapi3filter.RequestValidationInput, error) {
	_, template, _ := strings.Cut(e.Route, " /api/v3")
	item := d.Paths.Value(template)
	if item == nil || item.GetOperation(e.Method) == nil {
		return nil, errors.New("GitHub has no such operation")
	}
	req := httptest.NewRequestWithContext(ctx, e.Method, e.Path, strings.NewReader(e.Request))
	req.Header.Set("Content-Type", "application/json")
	values := strings.Split(req.URL.Path, "/")
	parameters := map[string]string{}
	for i, segment := range strings.Split(template, "/") {
		parameters[strings.Trim(segment, "{}")] = values[i]
	}
	return &openapi3filter.RequestValidationInput{
		Request:    req,
		PathParams: parameters,
		Options:    &openapi3filter.Options{SkipSettingDefaults: true},
		Route: &routers.Route{
			Spec:      d.T,
			Path:      template,
			PathItem:  item,
			Method:    e.Method,
			Operation: item.GetOperation(e.Method),
		},
	}, nil
}

// checkRequest validates a request. Unlike the library, it also refuses a query parameter that is not documented.
func (d description) checkRequest(ctx context.Context, e fakegithub.Exchange) error {
	input, err := d.input(ctx, e)
	if err != nil {
		return err
	}
	for name := range input.Request.URL.Query() {
		if input.Route.Operation.Parameters.GetByInAndName(openapi3.ParameterInQuery, name) == nil {
			return fmt.Errorf("the query parameter %q is not documented", name)
		}
	}
	return openapi3filter.ValidateRequest(ctx, input)
}

// checkAnswer validates the stand-in's answer, unless a fault took its place.
func (d description) checkAnswer(ctx context.Context, e fakegithub.Exchange) error {
	input, err := d.input(ctx, e)
	if err != nil || e.Status == 0 {
		return err
	}
	// Any route can refuse credentials or hide a thing, though few say so. The same goes for a rate limit, a
	// permission that an App lacks, and a team's route that does not serve enterprise teams. The body is then the
	// usual error.
	forbidden := e.Status == http.StatusForbidden &&
		(strings.Contains(e.Response, "rate limit") || strings.Contains(e.Response, "not accessible by integration"))
	teamNotServed := e.Status == http.StatusUnprocessableEntity && strings.Contains(e.Path, "/teams/ent:")
	refused := e.Status == http.StatusUnauthorized || e.Status == http.StatusNotFound || forbidden || teamNotServed
	if refused && input.Route.Operation.Responses.Status(e.Status) == nil {
		input.Route.Operation = &openapi3.Operation{
			Responses: openapi3.NewResponses(openapi3.WithStatus(e.Status, d.Components.Responses["not_found"])),
		}
	}
	return openapi3filter.ValidateResponse(ctx, &openapi3filter.ResponseValidationInput{
		RequestValidationInput: input,
		Status:                 e.Status,
		Body:                   io.NopCloser(strings.NewReader(e.Response)),
		Header:                 http.Header{"Content-Type": {"application/json"}},
		Options:                &openapi3filter.Options{IncludeResponseStatus: true},
	})
}
