package github

import (
	"context"
	"fmt"

	"terraform-provider-ghroles/internal/rbac"
)

// owns reports whether a repository belongs to the organization. The id decides if the logins differ,
// because the organization may have been configured under a former name.
func (r *Reader) owns(ctx context.Context, repository wireRepository) (bool, error) {
	if rbac.SameName(repository.Owner.Login, r.Name()) {
		return true, nil
	}
	id, err := r.ID(ctx)
	return repository.Owner.ID == id, err
}

// ownRepository finds a repository by its present or a former name. It fails for one that has left the organization,
// where none of the organization's roles apply.
func (r *Reader) ownRepository(ctx context.Context, name string) (wireRepository, error) {
	found, err := valueOf(r.repositories.of(name).since(ctx, r.since))
	if err != nil {
		return wireRepository{}, err
	}
	owned, err := r.owns(ctx, found)
	if err == nil && !owned {
		err = fmt.Errorf(
			"repository %q is no longer in organization %s: it was transferred, and is now %q. "+
				"Ask about it in that organization, or name another repository",
			name, r.Name(), found.Owner.Login+"/"+found.Name,
		)
	}
	return found, err
}
