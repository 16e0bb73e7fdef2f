package github

import (
	"context"
	"maps"
	"strconv"
	"time"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// loadHolders saves the request for a role that this process has deleted, or has created and not yet assigned.
func (v *View) loadHolders(ctx context.Context, list holderList) (holders, int, error) {
	if own := v.writes.role(rbac.Organization, list.role); own.deleted || own.unassigned {
		return newHolders(), 1, nil
	}
	return v.listHolders(ctx, list)
}

// Holders returns all who hold a role, sorted by name, with inheritance as it is after this process's writes.
func (v *View) Holders(ctx context.Context, role int64, kind org.HolderKind) ([]org.Holder, error) {
	list := holderList{role: role, kind: kind}
	listed, err := v.withInheritance(ctx, list)
	if err != nil {
		return nil, err
	}
	return v.withOwnWrites(list, listed), nil
}

// Holder finds a holder of a role by name, in any letter case, or else by id.
func (v *View) Holder(
	ctx context.Context, role int64, kind org.HolderKind, reference string,
) (org.Holder, bool, error) {
	list := holderList{role: role, kind: kind}
	listed, err := v.withInheritance(ctx, list)
	if err != nil {
		return org.Holder{}, false, err
	}
	id, named := listed.idByName[rbac.Fold(reference)]
	for _, w := range v.writes.grantsIn(list) {
		if rbac.SameName(w.account.Name, reference) {
			id = w.account.ID
			named = true
		}
	}
	if !named {
		id, _ = strconv.ParseInt(reference, 10, 64)
	}
	h := listed.byID[id]
	if w, written := v.writes.grant(org.Grant{RoleID: role, Kind: kind, HolderID: id}); written {
		h.Account = w.account
		h.Direct = w.held
	}
	return h, h.Direct || h.Inherited, nil
}

// withInheritance reads the list again after a write to a team, whose effect on its members only GitHub knows.
func (v *View) withInheritance(ctx context.Context, list holderList) (holders, error) {
	return valueOf(v.holders.of(list).since(ctx, v.writes.lastTeamWriteTo(list.role)))
}

// DirectHolders returns the holders with a grant of their own, sorted by name.
func (v *View) DirectHolders(ctx context.Context, role int64, kind org.HolderKind) ([]org.Account, error) {
	list := holderList{role: role, kind: kind}
	listed, err := valueOf(v.holders.of(list).get(ctx))
	if err != nil {
		return nil, err
	}
	var direct []org.Account
	for _, h := range v.withOwnWrites(list, listed) {
		if h.Direct {
			direct = append(direct, h.Account)
		}
	}
	return direct, nil
}

// DirectHoldersSince returns the direct holders from a list that shows, or has had time to show,
// that exactly the expected ids held the role at the written time.
func (v *View) DirectHoldersSince(
	ctx context.Context, role int64, kind org.HolderKind, written time.Time, expected map[int64]bool,
) ([]org.Account, error) {
	_, err := v.holders.of(holderList{role: role, kind: kind}).afterLag(ctx, written, func(hs holders) bool {
		direct := map[int64]bool{}
		for id, h := range hs.byID {
			if h.Direct {
				direct[id] = true
			}
		}
		return maps.Equal(direct, expected)
	})
	if err != nil {
		return nil, err
	}
	return v.DirectHolders(ctx, role, kind)
}

// withOwnWrites returns the listed holders as they are after this process's writes.
func (v *View) withOwnWrites(list holderList, listed holders) []org.Holder {
	if v.writes.role(rbac.Organization, list.role).deleted {
		return nil
	}
	all := maps.Clone(listed.byID)
	for id, w := range v.writes.grantsIn(list) {
		h := all[id]
		h.Account = w.account
		h.Direct = w.held
		if h.Direct || h.Inherited {
			all[id] = h
		} else {
			delete(all, id)
		}
	}
	return sortedHolders(all)
}

// Granted reports whether a grant exists, and gives its holder's current name.
// written is when it was made, if known: a list may lag behind that.
func (v *View) Granted(ctx context.Context, g org.Grant, written time.Time) (org.Account, bool, error) {
	if _, exists, err := v.Role(ctx, rbac.Organization, g.RoleID, written); err != nil || !exists {
		return org.Account{}, false, err
	}
	if w, ok := v.writes.grant(g); ok {
		return w.account, w.held, nil
	}
	isListed := func(listed holders) bool { return listed.byID[g.HolderID].Direct }
	listed, err := valueOf(v.holders.of(listOf(g)).afterLag(ctx, written, isListed))
	h := listed.byID[g.HolderID]
	return h.Account, h.Direct, err
}

// GrantedBefore reports whether a grant exists, or did until this process revoked it.
func (v *View) GrantedBefore(ctx context.Context, g org.Grant) (bool, error) {
	if v.writes.wasRevoked(g) {
		return true, nil
	}
	_, held, err := v.Granted(ctx, g, time.Time{})
	return held, err
}
