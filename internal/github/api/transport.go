package api

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"

	"github.com/hashicorp/go-cleanhttp"
	"golang.org/x/net/http/httpproxy"
)

// maxResponseBytes is some fifty times a full page of holders.
const maxResponseBytes = 16 << 20

var errRedirect = errors.New("refused a redirect")

func newTransport(sys System) (*http.Transport, error) {
	transport := cleanhttp.DefaultPooledTransport()
	transport.MaxIdleConnsPerHost = maxReadsInFlight + 1
	proxy := (&httpproxy.Config{
		HTTPProxy:  sys.firstSet("HTTP_PROXY", "http_proxy").value,
		HTTPSProxy: sys.firstSet("HTTPS_PROXY", "https_proxy").value,
		NoProxy:    sys.firstSet("NO_PROXY", "no_proxy").value,
	}).ProxyFunc()
	transport.Proxy = func(r *http.Request) (*url.URL, error) { return proxy(r.URL) }
	// Go itself reads SSL_CERT_FILE on Linux only.
	if file := sys.firstSet("SSL_CERT_FILE").value; file != "" {
		pem, err := os.ReadFile(file)
		if err != nil {
			return nil, fmt.Errorf("SSL_CERT_FILE: %w", err)
		}
		transport.TLSClientConfig = &tls.Config{MinVersion: tls.VersionTLS12}
		if transport.TLSClientConfig.RootCAs, err = x509.SystemCertPool(); err != nil {
			transport.TLSClientConfig.RootCAs = x509.NewCertPool()
		}
		if !transport.TLSClientConfig.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("SSL_CERT_FILE: %s holds no PEM certificate", file)
		}
	}
	return transport, nil
}

// checkRedirect follows only reads, and only on the same host. A redirected
// write would turn into a GET and pass for a success.
func checkRedirect(next *http.Request, via []*http.Request) error {
	first := via[0]
	sameOrigin := next.URL.Host == first.URL.Host && next.URL.Scheme == first.URL.Scheme
	if first.Method != http.MethodGet || len(via) > 3 || !sameOrigin {
		return fmt.Errorf(
			"%w to %s://%s; check GitHub's base URL and the organization's name",
			errRedirect, next.URL.Scheme, next.URL.Host,
		)
	}
	return nil
}
