package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

var (
	// serverTokenVariables are those that gh keeps for Enterprise Server. They come first
	// there, because the usual ones may well hold a token for github.com.
	serverTokenVariables = []string{"GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"}
	usualTokenVariables  = []string{"GITHUB_TOKEN", "GH_TOKEN"}
)

// credential supplies bearer tokens.
type credential interface {
	token(ctx context.Context) (string, error)
	// discard drops a token that GitHub refused, and reports whether another is worth trying.
	// refusals counts the tokens that the same call has had refused, this one included.
	discard(ctx context.Context, token string, refusals int) bool
	// source says where the credential came from, without revealing it.
	source() string
}

// fixedToken is a token that was given as it is.
type fixedToken struct{ given setting }

func newFixedToken(token setting) (credential, error) {
	if strings.ContainsFunc(token.value, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, fmt.Errorf(
			"the token from %s holds a space, a line break or a non-ASCII character. Give the token alone",
			token.source,
		)
	}
	return fixedToken{given: token}, nil
}

func (t fixedToken) token(context.Context) (string, error) { return t.given.value, nil }

func (fixedToken) discard(context.Context, string, int) bool { return false }

func (t fixedToken) source() string { return "the token from " + t.given.source }

// chooseCredential prefers configuration to the environment. In the environment an App
// beats a token, because CI systems often set GITHUB_TOKEN on their own.
func chooseCredential(ctx context.Context, client *Client) (credential, error) {
	settings := client.settings
	sys := client.sys
	if token := sys.resolve(settings.Token, "token"); token.value != "" {
		if settings.App != nil {
			return nil, errors.New("both token and app_auth are set. Remove one")
		}
		return newFixedToken(token)
	}

	configured := cmp.Or(settings.App, &AppSettings{})
	id := sys.resolve(configured.ID, "app_auth.id", "GITHUB_APP_ID")
	installation := sys.resolve(configured.InstallationID, "app_auth.installation_id", "GITHUB_APP_INSTALLATION_ID")
	key := sys.resolve(configured.PEMFile, "app_auth.pem_file", "GITHUB_APP_PEM_FILE")
	if settings.App != nil || id.value != "" || installation.value != "" || key.value != "" {
		return newApp(client, id, installation, key)
	}

	variables := usualTokenVariables
	if client.endpoint.IsServer() {
		variables = slices.Concat(serverTokenVariables, usualTokenVariables)
	}
	if token := sys.firstSet(variables...); token.value != "" {
		return newFixedToken(token)
	}
	if sys.CLIToken != nil {
		token, err := sys.CLIToken(ctx, client.endpoint.Host)
		token = strings.TrimSpace(token)
		if err == nil && token != "" {
			return newFixedToken(setting{value: token, source: "`gh auth token`"})
		}
	}
	return nil, noCredentials(settings, client.endpoint)
}

// ErrNoCredentials starts the error for a host that no setting has credentials for.
var ErrNoCredentials = errors.New("no credentials")

func noCredentials(settings Settings, endpoint Endpoint) error {
	variables := usualTokenVariables
	if endpoint.IsServer() {
		variables = slices.Concat(usualTokenVariables, serverTokenVariables)
	}
	return fmt.Errorf(
		"%w for %s. Set %s to an organization owner's token with the scope admin:org, "+
			"or run `gh auth login -s admin:org --hostname %[2]s`. A token can also be in %[4]s. "+
			"For a GitHub App, set %[5]s, with GITHUB_APP_PEM_FILE",
		ErrNoCredentials,
		endpoint.Host,
		variables[0],
		settings.argumentOrVariable("the token argument", strings.Join(variables[1:], " or ")),
		settings.argumentOrVariable("an app_auth block", "GITHUB_APP_ID"),
	)
}
