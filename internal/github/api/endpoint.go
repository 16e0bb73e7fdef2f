package api

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
)

// Endpoint is one GitHub installation.
type Endpoint struct {
	// Host is the name people know it by, such as github.com.
	Host string
	// API is the root of its REST API, with a trailing slash.
	API *url.URL
}

// ParseEndpoint reads a base URL as people write it. Empty means github.com.
func ParseEndpoint(text string) (Endpoint, error) {
	text = cmp.Or(strings.TrimSpace(text), "github.com")
	if !strings.Contains(text, "://") {
		text = "https://" + text
	}
	// The text is never quoted back: it may hold a password.
	u, err := url.Parse(text)
	switch {
	case err != nil || u.Hostname() == "" || (u.Scheme != "https" && u.Scheme != "http"):
		return Endpoint{}, errors.New(
			"not a host name or an https URL. Write it like github.com, acme.ghe.com or https://github.example.com",
		)
	case u.User != nil || u.RawQuery != "" || u.Fragment != "":
		return Endpoint{}, errors.New(
			"the URL must not hold credentials, a query or a fragment. Give only the host, and the token separately",
		)
	case u.Scheme == "http" && !isLoopback(u.Hostname()):
		return Endpoint{}, fmt.Errorf(
			"plain http would expose the credentials, so it works on loopback only. Use https://%s",
			u.Host,
		)
	}
	host := strings.ToLower(u.Host)
	if u.Scheme == "https" {
		host = strings.TrimSuffix(host, ":443")
	}
	if path := strings.TrimRight(u.Path, "/"); path != "" && path != "/api/v3" {
		return Endpoint{}, fmt.Errorf(
			"the URL has a path other than /api/v3. Use %s://%s, and set the organization separately",
			u.Scheme, host,
		)
	}
	switch {
	case host == "github.com" || host == "www.github.com" || host == "api.github.com":
		host = "github.com"
	case strings.HasSuffix(host, ".ghe.com"):
		if strings.Count(host, ".") > 2 {
			host = strings.TrimPrefix(host, "api.")
		}
	default:
		return Endpoint{Host: host, API: &url.URL{Scheme: u.Scheme, Host: host, Path: "/api/v3/"}}, nil
	}
	return Endpoint{Host: host, API: &url.URL{Scheme: "https", Host: "api." + host, Path: "/"}}, nil
}

func isLoopback(host string) bool {
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}

// GraphQL returns the address of the GraphQL API, which Enterprise Server has beside the REST API and not below it.
func (e Endpoint) GraphQL() string { return strings.TrimSuffix(e.API.String(), "v3/") + "graphql" }

// IsServer reports whether it is GitHub Enterprise Server.
func (e Endpoint) IsServer() bool { return e.API.Path != "/" }
