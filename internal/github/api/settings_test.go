package api_test

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/github/api"
)

func TestBaseURLsAsPeopleWriteThem(t *testing.T) {
	for want, forms := range map[string][]string{
		"github.com https://api.github.com/": {
			"", "github.com", "api.github.com", "https://GitHub.com/", " https://api.github.com:443/api/v3/ ",
		},
		"git.example.com https://git.example.com/api/v3/": {
			"git.example.com", "git.example.com/api/v3", "https://git.example.com/", "https://git.example.com/api/v3/",
		},
		"acme.ghe.com https://api.acme.ghe.com/":                    {"acme.ghe.com", "https://api.acme.ghe.com/"},
		"api.ghe.com https://api.api.ghe.com/":                      {"api.ghe.com"},
		"git.example.com:8443 https://git.example.com:8443/api/v3/": {"git.example.com:8443"},
		"localhost:80 http://localhost:80/api/v3/":                  {"http://localhost:80"},
		"[::1]:9 http://[::1]:9/api/v3/":                            {"http://[::1]:9/"},
	} {
		for _, form := range forms {
			if e, err := api.ParseEndpoint(form); err != nil || fmt.Sprint(e.Host, " ", e.API) != want {
				t.Errorf("%q gives %v, %v; want %s", form, e, err, want)
			}
		}
	}
	for form, want := range map[string]string{
		"http://git.example.com":       "loopback only",
		"http://127.0.0.1.example.com": "loopback only",
		"ftp://x":                      "not a host name",
		"https://":                     "not a host name",
		"https://github.com/acme":      "path",
		"https://me:" + fakegithub.Token + "@github.com": "credentials",
	} {
		_, err := api.ParseEndpoint(form)
		wantError(t, err, want)
	}
}

func setenv(g *GitHub, variables map[string]string) {
	for name, value := range variables {
		g.Setenv(name, value)
	}
}

func TestEnvironmentOrder(t *testing.T) {
	g := start(t)
	setenv(g, map[string]string{
		"GITHUB_OWNER": "", "GITHUB_ORGANIZATION": "acme",
		"GITHUB_TOKEN": " ", "GH_TOKEN": "\t" + fakegithub.Token + "\r\n",
	})
	live := g.Connect()
	if requests := g.TakeRequests(); len(requests) > 0 {
		t.Errorf("connecting sent %v", requests)
	}
	Must(t, listRoles(t, live))
	g.Setenv("GITHUB_TOKEN", "wrong")
	wantError(t, listRoles(t, g.Connect()), "401", "from GITHUB_TOKEN")

	g.Setenv("GITHUB_TOKEN", "")
	g.Setenv("GH_TOKEN", "")
	sys := g.System()
	sys.CLIToken = func(_ context.Context, host string) (string, error) {
		WantText(t, g.URL, "//"+host)
		return fakegithub.Token + "\n", nil
	}
	Must(t, listRoles(t, connect(t, sys)))
}

func TestIncompleteSettings(t *testing.T) {
	for want, env := range map[string]map[string]string{
		"GITHUB_OWNER or GITHUB_ORGANIZATION":               {"GITHUB_OWNER": ""},
		`Did you mean "acme"?`:                              {"GITHUB_OWNER": "https://github.com/acme"},
		"Set GITHUB_TOKEN to an organization owner's token": {"GITHUB_TOKEN": ""},
		"holds a space":                                     {"GITHUB_TOKEN": "Bearer " + fakegithub.Token},
		"app_auth.pem_file or GITHUB_APP_PEM_FILE":          {"GITHUB_APP_ID": "1"},
		"app_auth.id or GITHUB_APP_ID":                      {"GITHUB_APP_INSTALLATION_ID": "1", "GITHUB_APP_PEM_FILE": "x"},
		"nor a readable file":                               {"GITHUB_APP_ID": "1", "GITHUB_APP_PEM_FILE": fakegithub.Token},
		"not an unencrypted RSA": {
			"GITHUB_APP_ID":       "1",
			"GITHUB_APP_PEM_FILE": "-----BEGIN " + fakegithub.Token,
		},
	} {
		t.Run(want, func(t *testing.T) {
			g := start(t)
			setenv(g, env)
			_, err := github.Connect(t.Context(), api.DefaultSettings("test"), g.System())
			wantError(t, err, want)
		})
	}
}

// installApp installs a GitHub App on the stand-in, and makes it the only valid credential in the environment. It
// returns the App's key as PEM in both formats.
func installApp(t *testing.T, g *GitHub) (pkcs1, pkcs8 string) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	Must(t, err)
	der, err := x509.MarshalPKCS8PrivateKey(key)
	Must(t, err)
	g.InstallApp(&key.PublicKey)
	pkcs1 = string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}))
	g.Setenv("GITHUB_TOKEN", "wrong")
	g.Setenv("GITHUB_APP_ID", fakegithub.AppID)
	g.Setenv("GITHUB_APP_PEM_FILE", pkcs1)
	return pkcs1, string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}))
}

func tempFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file.pem")
	Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestAppKeyForms(t *testing.T) {
	g := start(t)
	pkcs1, pkcs8 := installApp(t, g)
	for _, key := range []string{pkcs1, pkcs8} {
		crlf := strings.ReplaceAll(key, "\n", "\r\n")
		for _, form := range []string{
			"\n " + key,
			crlf,
			strings.ReplaceAll(key, "\n", `\n`),
			strings.ReplaceAll(key, "\n", `\r\n`),
			strings.ReplaceAll(key, "\n", "\n  "),
			base64.StdEncoding.EncodeToString([]byte(key)),
			" " + tempFile(t, key) + "\n",
			tempFile(t, "\ufeff"+crlf),
		} {
			g.Setenv("GITHUB_APP_PEM_FILE", form)
			Must(t, listRoles(t, g.Connect()))
		}
	}
}

func TestAppTokensAreRenewed(t *testing.T) {
	g := start(t)
	installApp(t, g)
	live := g.Connect()
	sent := func(slug string, want ...string) {
		t.Helper()
		_, err := live.TeamMembers(t.Context(), slug)
		Must(t, err)
		var got []string
		for _, r := range g.TakeRequests() {
			got = append(got, strings.TrimSuffix(filepath.Base(r.Path), "?per_page=100"))
		}
		WantSet(t, "the requests", got, want...)
	}
	sent("docs", "installation", "access_tokens", "members")
	g.Clock.Advance(50 * time.Minute)
	sent("sre", "members")
	g.Clock.Advance(6 * time.Minute)
	sent("platform", "access_tokens", "members")
	g.ExpireAppTokens()
	sent("security", "members", "access_tokens", "members")

	g.Inject(fault{Match: "GET", Status: 401, Times: 2})
	wantError(t, listRoles(t, live), "401", "GitHub App 4242 from GITHUB_APP_ID")

	g.Setenv("GITHUB_APP_INSTALLATION_ID", "5")
	wantError(t, listRoles(t, g.Connect()), "get an installation token", "Check the installation id")
}

func TestProxyAndCertificateVariables(t *testing.T) {
	g := start(t)
	server := httptest.NewUnstartedServer(g.Server)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	g.Setenv("GITHUB_BASE_URL", server.URL)
	wantError(t, listRoles(t, g.Connect()), "certificate", "SSL_CERT_FILE")
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	g.Setenv("SSL_CERT_FILE", tempFile(t, string(certificate)))
	Must(t, listRoles(t, g.Connect()))

	// Loopback is never proxied, so the host is a reserved name that cannot resolve, and the proxy refuses it.
	var asked atomic.Value
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Store(r.Method + " " + r.Host + " " + r.Header.Get("Authorization"))
		w.WriteHeader(http.StatusTeapot)
	}))
	defer proxy.Close()
	g.Setenv("GITHUB_BASE_URL", "ghes.invalid")
	g.Setenv("https_proxy", proxy.URL)
	wantError(t, listRoles(t, g.Connect()), "teapot")
	if want := "CONNECT " + net.JoinHostPort("ghes.invalid", "443") + " "; asked.Load() != want {
		t.Errorf("the proxy was asked %q, want %q", asked.Load(), want)
	}
}

func TestAnEnterpriseTokenIsForServerOnly(t *testing.T) {
	for _, host := range []string{"github.com", "acme.ghe.com"} {
		env := map[string]string{"GH_ENTERPRISE_TOKEN": "secret", "GITHUB_OWNER": "acme", "GITHUB_BASE_URL": host}
		sys := api.System{Getenv: func(name string) string { return env[name] }}
		_, err := api.Connect(t.Context(), api.DefaultSettings("test"), sys)
		wantError(t, err, "no credentials for "+host)
	}
}
