// Package api is the way to GitHub: credentials, hosts, retries, rate limits, paging and errors.
// It knows nothing of roles; a call's route and types are its caller's.
package api

import (
	"context"
	"fmt"
	"net/http"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"
	"golang.org/x/time/rate"
)

// Client sends one organization's requests: authenticated, paced, retried and checked.
type Client struct {
	organization string
	sys          System
	endpoint     Endpoint
	transport    http.RoundTripper
	credential   credential
	userAgent    string
	settings     Settings

	limit   rateLimit
	routes  routeLimits
	outages outages
	pace    *rate.Limiter
	reads   *semaphore.Weighted

	rateLimitWaits waitTotal
	pacingWaits    waitTotal
	routeWaits     waitTotal
	serverVersion  atomic.Pointer[string]
}

func newClient(organization string, endpoint Endpoint, s Settings, sys System) (*Client, error) {
	transport, err := newTransport(sys)
	if err != nil {
		return nil, err
	}
	return &Client{
		organization: organization,
		sys:          sys,
		endpoint:     endpoint,
		transport:    transport,
		userAgent:    "terraform-provider-ghroles/" + s.Version,
		settings:     s,
		limit:        rateLimit{maxWait: s.MaxWait},
		outages:      outages{streaks: map[requestKind]*failureStreak{}},
		pace:         rate.NewLimiter(rate.Every(s.WriteInterval), writeBurst),
		reads:        semaphore.NewWeighted(maxReadsInFlight),
	}, nil
}

// Organization returns the organization's login as it was configured.
func (c *Client) Organization() string { return c.organization }

// Endpoint returns the GitHub installation.
func (c *Client) Endpoint() Endpoint { return c.endpoint }

// Clock returns the source of time for every wait.
func (c *Client) Clock() Clock { return c.sys.Clock }

// Now returns the time on the client's clock.
func (c *Client) Now() time.Time { return c.sys.Clock.Now() }

// ServerVersion returns what GitHub Enterprise Server last said of itself, or nothing.
func (c *Client) ServerVersion() string {
	if version := c.serverVersion.Load(); version != nil {
		return *version
	}
	return ""
}

func (c *Client) logf(ctx context.Context, format string, args ...any) {
	if c.sys.Log != nil {
		c.sys.Log(ctx, fmt.Sprintf(format, args...))
	}
}

// noteHeader reports progress, and keeps the server's version, for every answer.
func (c *Client) noteHeader(header http.Header) {
	if c.sys.Progress != nil {
		c.sys.Progress()
	}
	if version := header.Get("X-GitHub-Enterprise-Version"); version != "" {
		c.serverVersion.Store(&version)
	}
}
