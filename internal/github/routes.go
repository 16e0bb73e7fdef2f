package github

import "terraform-provider-ghroles/internal/github/api"

// routes sends the requests that depend on no cache. A load method returns a value and the number of pages that it
// took, for a cache to keep.
type routes struct {
	client *api.Client
	// org is the organization's login as it was configured.
	org string
}
