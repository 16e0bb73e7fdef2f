package github

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"strings"

	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
)

// wireInstallation is read by hand: go-github has a field for each permission, and lacks the newer ones.
type wireInstallation struct {
	ID          int64             `json:"id"`
	Slug        string            `json:"app_slug"`
	Permissions map[string]string `json:"permissions"`
	Selection   string            `json:"repository_selection"`
	SuspendedAt string            `json:"suspended_at"`
}

func (p partReader) installedApps(ctx context.Context) (recorder, error) {
	type wirePage struct {
		Installations []wireInstallation `json:"installations"`
	}
	listed, _, err := api.All(ctx, p.client, api.List[wireInstallation]{
		Op:    "list the Apps of " + p.o.Name,
		Valid: func(i wireInstallation) bool { return i.ID != 0 && i.Slug != "" },
		Page: func(ctx context.Context, gh api.Pager) ([]wireInstallation, *gogithub.Response, error) {
			path := fmt.Sprintf("orgs/%s/installations?per_page=%d&page=%d", p.o.Name, gh.PerPage, max(gh.Page, 1))
			got, response, err := api.Get[wirePage](path)(ctx, gh.Client)
			return got.Installations, response, err
		},
	})
	apps := group.Map(listed, func(w wireInstallation) org.App {
		return org.App{
			ID: w.ID, Slug: w.Slug, Permissions: w.Permissions,
			RepositorySelection: w.Selection, Suspended: w.SuspendedAt != "",
		}
	})
	return func() { p.o.SetApps(apps) }, err
}

// keyNode is a deploy key in either of its forms.
type keyNode interface{ deployKey() org.DeployKey }

// serverKey lacks the field "enabled", for which the older releases of Enterprise Server would refuse a whole query.
type serverKey struct {
	Title    string `json:"title"`
	Key      string `json:"key"`
	ReadOnly bool   `json:"read_only"`
}

func (k serverKey) deployKey() org.DeployKey {
	// A public key is its algorithm, its bytes in base64, and perhaps a comment.
	blob, _ := base64.StdEncoding.DecodeString(append(strings.Fields(k.Key), "", "")[1])
	sum := sha256.Sum256(blob)
	fingerprint := "SHA256:" + base64.RawStdEncoding.EncodeToString(sum[:])
	return org.DeployKey{Title: k.Title, Fingerprint: fingerprint, ReadOnly: k.ReadOnly, Enabled: true}
}

type cloudKey struct {
	serverKey
	Enabled *bool `json:"enabled"`
}

func (k cloudKey) deployKey() org.DeployKey {
	key := k.serverKey.deployKey()
	key.Enabled = k.Enabled == nil || *k.Enabled
	return key
}

func (to routes) listDeployKeys(ctx context.Context, repository string) ([]org.DeployKey, error) {
	listed, _, err := api.All(ctx, to.client, api.List[cloudKey]{
		Op:    fmt.Sprintf("list the deploy keys of repository %q", repository),
		Names: []string{repository},
		Page:  api.GetPage[cloudKey](fmt.Sprintf("repos/%s/%s/keys", to.org, repository)),
		Valid: func(k cloudKey) bool { return k.Key != "" },
	})
	return group.Map(listed, cloudKey.deployKey), err
}

func (p partReader) deployKeysOn(ctx context.Context, repository org.Repository) (recorder, error) {
	keys, err := p.listDeployKeys(ctx, repository.Name)
	return func() { p.o.SetDeployKeys(repository.ID, keys) }, err
}
