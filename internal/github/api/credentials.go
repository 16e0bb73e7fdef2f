package api

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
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

// tokenChain is one or more fixed tokens. Each is used until GitHub refuses it.
type tokenChain struct {
	tokens []setting
	log    func(context.Context, string)

	mu      sync.Mutex
	current int
}

func newTokenChain(sys System, tokens ...setting) (credential, error) {
	if isMalformed(tokens[0]) {
		return nil, fmt.Errorf(
			"the token from %s holds a space, a line break or a non-ASCII character. Give the token alone",
			tokens[0].source,
		)
	}
	// A malformed fallback is no reason to refuse a first choice that may work.
	return &tokenChain{tokens: slices.DeleteFunc(tokens, isMalformed), log: sys.Log}, nil
}

func isMalformed(token setting) bool {
	return strings.ContainsFunc(token.value, func(r rune) bool { return r <= ' ' || r > '~' })
}

func (c *tokenChain) token(context.Context) (string, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.tokens[c.current].value, nil
}

func (c *tokenChain) discard(ctx context.Context, token string, _ int) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	// Another call may have moved on already, and two variables may hold the same token.
	for c.tokens[c.current].value == token {
		if c.current == len(c.tokens)-1 {
			return false
		}
		c.current++
		c.log(ctx, fmt.Sprintf(
			"GitHub refused the token from %s; trying the one from %s",
			c.tokens[c.current-1].source, c.tokens[c.current].source,
		))
	}
	return true
}

func (c *tokenChain) source() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	source := "the token from " + c.tokens[c.current].source
	for _, refused := range c.tokens[:c.current] {
		source += "; the one from " + refused.source + " was refused"
	}
	return source
}

// chooseCredential prefers configuration to the environment. In the environment an App
// beats a token, because CI systems often set GITHUB_TOKEN on their own.
func chooseCredential(ctx context.Context, client *Client) (credential, error) {
	settings := client.settings
	sys := client.sys
	if token := sys.resolve(settings.Token, "token"); token.value != "" {
		if settings.App != nil {
			return nil, errors.New("both token and app_auth are set. Remove one")
		}
		return newTokenChain(sys, token)
	}

	var configured AppSettings
	if settings.App != nil {
		configured = *settings.App
	}
	id := sys.resolve(configured.ID, "app_auth.id", "GITHUB_APP_ID")
	installation := sys.resolve(configured.InstallationID, "app_auth.installation_id", "GITHUB_APP_INSTALLATION_ID")
	key := sys.resolve(configured.PEMFile, "app_auth.pem_file", "GITHUB_APP_PEM_FILE")
	if settings.App != nil || id.value != "" || installation.value != "" || key.value != "" {
		return newApp(client, id, installation, key)
	}

	if tokens := tokensInEnvironment(sys, client.endpoint); len(tokens) > 0 {
		return newTokenChain(sys, tokens...)
	}
	if sys.CLIToken != nil {
		token, err := sys.CLIToken(ctx, client.endpoint.Host)
		token = strings.TrimSpace(token)
		if err == nil && token != "" {
			return newTokenChain(sys, setting{value: token, source: "`gh auth token`"})
		}
	}
	return nil, noCredentials(settings, client.endpoint)
}

// tokensInEnvironment returns the tokens to try, in order.
func tokensInEnvironment(sys System, endpoint Endpoint) []setting {
	var tokens []setting
	if endpoint.IsServer() {
		for _, variable := range serverTokenVariables {
			tokens = append(tokens, sys.firstSet(variable))
		}
	}
	tokens = append(tokens, sys.firstSet(usualTokenVariables...))
	return slices.DeleteFunc(tokens, func(token setting) bool { return token.value == "" })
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
