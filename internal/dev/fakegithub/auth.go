package fakegithub

import (
	"crypto/rsa"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// The App that InstallApp installs.
const (
	AppID          = "4242"
	InstallationID = 77
)

// ReaderToken is the token of an App that has only read permissions.
const ReaderToken = "ghs_standinreader"

var notAccessible = refusal(http.StatusForbidden, "Resource not accessible by integration")

func (r request) isFromReader() bool { return r.Header.Get("Authorization") == "Bearer "+ReaderToken }

// isFromOfficialProvider recognizes integrations/github, which keeps the user agent of its library.
func (r request) isFromOfficialProvider() bool { return strings.HasPrefix(r.UserAgent(), "go-github/") }

type app struct {
	key *rsa.PublicKey
	// tokens holds each installation token's expiry.
	tokens map[string]time.Time
}

// InstallApp installs a GitHub App with the given key in every organization.
func (s *Server) InstallApp(key *rsa.PublicKey) {
	defer s.lock()()
	s.app = &app{key: key, tokens: map[string]time.Time{}}
}

// ExpireAppTokens ends every installation token early.
func (s *Server) ExpireAppTokens() {
	defer s.lock()()
	for token := range s.app.tokens {
		s.app.tokens[token] = time.Time{}
	}
}

// authenticated checks a request's credentials. The routes that lead to an installation token take the App's JWT. All
// others take the personal access token or an installation token that has not expired.
func (s *Server) authenticated(r *http.Request) bool {
	bearer := strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
	if strings.HasSuffix(r.Pattern, "/installation") || strings.HasSuffix(r.Pattern, "/access_tokens") {
		return s.app != nil && s.validJWT(bearer)
	}
	isInstallationToken := s.app != nil && s.now().Before(s.app.tokens[bearer])
	return bearer == Token || bearer == ReaderToken || isInstallationToken
}

// validJWT reports whether the App signed the token for at most ten minutes, which is GitHub's limit.
func (s *Server) validJWT(token string) bool {
	parser := jwt.NewParser(
		jwt.WithValidMethods([]string{"RS256"}),
		jwt.WithIssuer(AppID),
		jwt.WithIssuedAt(),
		jwt.WithExpirationRequired(),
		jwt.WithTimeFunc(s.now),
	)
	var claims jwt.RegisteredClaims
	_, err := parser.ParseWithClaims(token, &claims, func(*jwt.Token) (any, error) { return s.app.key, nil })
	if err != nil || claims.IssuedAt == nil {
		return false
	}
	return claims.ExpiresAt.Sub(claims.IssuedAt.Time) <= 10*time.Minute
}

func getInstallation(o *Org, _ request) reply {
	account := object(o.identity(), field("node_id", ""), userFiller, each("name slug", o.name), dates)
	return ok(object(
		field("id", InstallationID),
		field("account", account),
		field("repository_selection", "all"),
		urls("access_tokens repositories html"),
		each("app_id target_id", 1),
		each("target_type app_slug", "Organization"),
		field("permissions", object()),
		field("events", []string{}),
		nulls("single_file_name suspended_by suspended_at"),
		dates,
	))
}

func createInstallationToken(_ *Org, r request) reply {
	if r.number("installation_id") != InstallationID {
		return notFound
	}
	token := fmt.Sprintf("ghs_standin%d", len(r.s.app.tokens))
	expiry := r.s.now().Add(time.Hour)
	r.s.app.tokens[token] = expiry
	return reply{
		status: http.StatusCreated,
		body:   object(field("token", token), field("expires_at", expiry.Format(time.RFC3339))),
	}
}
