package official

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
)

// client calls the routes below its root.
type client struct {
	api, organization, root string
	token                   func() string
}

// repositories returns a client for the routes below /repos/{owner}.
func (c client) repositories() client {
	c.root = c.api + "/repos/" + c.organization
	return c
}

// listEntry is a team or collaborator of a repository, whose "permissions" do not fit a payload.
type listEntry struct {
	Slug         string `json:"slug"`
	Login        string `json:"login"`
	AccessSource string `json:"access_source"`
	// A team has a Permission, and a user a RoleName.
	Permission string `json:"permission"`
	RoleName   string `json:"role_name"`
}

// payload has the fields of every other request and answer that the imitation uses.
type payload struct {
	ID          int64           `json:"id,omitempty"`
	NodeID      string          `json:"node_id,omitempty"`
	Name        string          `json:"name,omitempty"`
	Slug        string          `json:"slug,omitempty"`
	Login       string          `json:"login,omitempty"`
	Role        string          `json:"role,omitempty"`
	Parent      json.RawMessage `json:"parent_team_id,omitempty"`
	Base        string          `json:"default_repository_permission,omitempty"`
	BaseRole    string          `json:"base_role,omitempty"`
	Permissions []string        `json:"permissions,omitzero"`
	Permission  string          `json:"permission,omitempty"`
}

var errNotFound = errors.New("not found")

// call sends one request, with a body unless that is nil, and decodes the answer.
func call[T any](ctx context.Context, c client, method, path string, body *payload) (answer T, err error) {
	return exchange[T](ctx, c, method, path, body)
}

// exchange is call for a body of any type.
func exchange[T, Body any](ctx context.Context, c client, method, path string, body *Body) (answer T, err error) {
	var content []byte
	if body != nil {
		content, _ = json.Marshal(body)
	}
	req, err := http.NewRequestWithContext(ctx, method, c.root+path, bytes.NewReader(content))
	if err != nil {
		return answer, err
	}
	req.Header = http.Header{"Authorization": {"Bearer " + c.token()}, "X-Github-Api-Version": {"2022-11-28"}}
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return answer, err
	}
	defer func() { _ = resp.Body.Close() }()
	switch {
	case resp.StatusCode == http.StatusNotFound:
		return answer, fmt.Errorf("%s %s: %w", method, path, errNotFound)
	case resp.StatusCode >= http.StatusBadRequest:
		return answer, fmt.Errorf("%s %s: %s", method, path, resp.Status)
	case resp.StatusCode == http.StatusNoContent:
		return answer, nil
	}
	return answer, json.NewDecoder(resp.Body).Decode(&answer)
}

// send is call for a request whose answer is not needed.
func (c client) send(ctx context.Context, method, path string, body *payload) error {
	_, err := call[struct{}](ctx, c, method, path, body)
	return err
}

// team finds a team by its id or its slug.
func (c client) team(ctx context.Context, reference string) (payload, error) {
	teams, err := call[[]payload](ctx, c, http.MethodGet, "/teams?per_page=100", nil)
	if err != nil {
		return payload{}, err
	}
	for _, team := range teams {
		if fmt.Sprint(team.ID) == reference || team.Slug == reference {
			return team, nil
		}
	}
	return payload{}, errNotFound
}
