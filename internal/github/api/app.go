package api

import (
	"bytes"
	"context"
	"crypto/rsa"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
	gogithub "github.com/google/go-github/v66/github"
	"golang.org/x/sync/semaphore"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/textfile"
)

// renewalMargin is how long before its expiry an installation token is replaced.
const renewalMargin = 5 * time.Minute

var appID = regexp.MustCompile(`^[\w-][\w.-]{0,31}$`)

// app is a GitHub App's installation, as a credential.
type app struct {
	client *Client
	signer appSigner

	// lock guards the fields below. Unlike a mutex, waiting for it ends on Ctrl-C.
	lock         *semaphore.Weighted
	installation int64
	current      string
	expires      time.Time
}

func newApp(client *Client, id, installation, pem setting) (credential, error) {
	var missing []string
	if id.value == "" {
		missing = append(missing, client.settings.argumentOrVariable("app_auth.id", "GITHUB_APP_ID"))
	}
	if pem.value == "" {
		missing = append(missing, client.settings.argumentOrVariable("app_auth.pem_file", "GITHUB_APP_PEM_FILE"))
	}
	if len(missing) > 0 {
		return nil, fmt.Errorf(
			"the GitHub App settings are incomplete. Set %s; or, to use a token, remove %s",
			strings.Join(missing, ", and "),
			client.settings.argumentOrVariable("app_auth", "the GITHUB_APP_ variables"),
		)
	}
	// An App id is shown in errors, so it must not be a misplaced key.
	if !appID.MatchString(id.value) {
		return nil, fmt.Errorf("%s is not an App id or client id. Copy it from the App's settings page", id.source)
	}
	key, err := readKey(pem.value)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", pem.source, err)
	}
	a := &app{
		client: client,
		lock:   semaphore.NewWeighted(1),
		signer: appSigner{id: id, key: key, clock: client.sys.Clock},
	}
	if installation.value != "" {
		a.installation, err = strconv.ParseInt(installation.value, 10, 64)
		if err != nil || a.installation <= 0 {
			return nil, fmt.Errorf(
				"%s is not a number. Correct it, or leave it out to have it looked up",
				installation.source,
			)
		}
	}
	return a, nil
}

// readKey takes a key or the path of one. Its errors never quote the value, which may be the key.
func readKey(value string) (*rsa.PrivateKey, error) {
	text, isPEM := asPEM(value)
	if !isPEM {
		content, err := os.ReadFile(value)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf(
				"neither a PEM key, a base64 one, nor a readable file (%w). Give the App's private key or its path",
				pathErr.Err,
			)
		}
		content, _ = io.ReadAll(textfile.NewReader(bytes.NewReader(content)))
		text, _ = asPEM(string(content))
	}
	key, err := jwt.ParseRSAPrivateKeyFromPEM([]byte(text))
	if err != nil {
		return nil, errors.New(
			"not an unencrypted RSA private key in PKCS#1 or PKCS#8. Generate one on the App's settings page",
		)
	}
	return key, nil
}

// asPEM undoes what secret stores and editors do to a key: base64, escaped or CRLF line ends, indentation.
func asPEM(value string) (string, bool) {
	if decoded, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(value), "")); err == nil {
		value = string(decoded)
	}
	lines := strings.Split(strings.NewReplacer(`\r`, "", `\n`, "\n").Replace(value), "\n")
	return strings.Join(group.Map(lines, strings.TrimSpace), "\n"), strings.Contains(value, "-----BEGIN")
}

func (a *app) source() string { return a.signer.source() }

// discard allows one new token for each call: if that is refused too, so would the next be.
func (a *app) discard(ctx context.Context, token string, refusals int) bool {
	if refusals > 1 || a.lock.Acquire(ctx, 1) != nil {
		return false
	}
	defer a.lock.Release(1)
	if a.current == token {
		a.current = ""
	}
	return true
}

func (a *app) token(ctx context.Context) (string, error) {
	if err := a.lock.Acquire(ctx, 1); err != nil {
		return "", err
	}
	defer a.lock.Release(1)
	if a.current != "" && a.client.Now().Add(renewalMargin).Before(a.expires) {
		return a.current, nil
	}
	if err := a.findInstallation(ctx); err != nil {
		return "", err
	}
	minted, err := Do(ctx, a.client, Call[*gogithub.InstallationToken]{
		Op: "get an installation token", as: a.signer,
		Send: func(ctx context.Context, gh *gogithub.Client) (*gogithub.InstallationToken, *gogithub.Response, error) {
			return gh.Apps.CreateInstallationToken(ctx, a.installation, &gogithub.InstallationTokenOptions{})
		},
		Valid: func(t *gogithub.InstallationToken) bool { return t.GetToken() != "" },
	})
	if err != nil {
		return "", Explain(err, "Check the installation id, or leave it out to have it looked up.", http.StatusNotFound)
	}
	a.current = minted.GetToken()
	a.expires = minted.GetExpiresAt().Time
	return a.current, nil
}

func (a *app) findInstallation(ctx context.Context) error {
	if a.installation != 0 {
		return nil
	}
	found, err := Do(ctx, a.client, Call[*gogithub.Installation]{
		Op: "find the App's installation in " + a.client.organization, as: a.signer,
		Send: func(ctx context.Context, gh *gogithub.Client) (*gogithub.Installation, *gogithub.Response, error) {
			return gh.Apps.FindOrganizationInstallation(ctx, a.client.organization)
		},
		Valid: func(i *gogithub.Installation) bool { return i.GetID() != 0 },
	})
	a.installation = found.GetID()
	return Explain(err, "Install the App in the organization.", http.StatusNotFound)
}

// appSigner is the App itself, as a credential: it signs short-lived JWTs.
type appSigner struct {
	id    setting
	key   *rsa.PrivateKey
	clock Clock
}

func (s appSigner) source() string {
	return fmt.Sprintf("GitHub App %s from %s", s.id.value, s.id.source)
}

func (appSigner) discard(context.Context, string, int) bool { return false }

func (s appSigner) token(context.Context) (string, error) {
	// Backdated a minute for clock skew; GitHub allows ten minutes in all.
	issued := s.clock.Now().Add(-time.Minute)
	return jwt.NewWithClaims(jwt.SigningMethodRS256, jwt.RegisteredClaims{
		Issuer:    s.id.value,
		IssuedAt:  jwt.NewNumericDate(issued),
		ExpiresAt: jwt.NewNumericDate(issued.Add(9 * time.Minute)),
	}).SignedString(s.key)
}
