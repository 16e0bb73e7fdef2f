package github

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/access"
)

// Grant is an organization role given directly to a team or user.
type Grant struct {
	RoleID   int64      `json:"role_id"`
	Kind     HolderKind `json:"kind"`
	HolderID int64      `json:"holder_id"`
}

func (g Grant) String() string { return fmt.Sprintf("%d/%s/%d", g.RoleID, g.Kind, g.HolderID) }

// ParseGrant reads what String wrote.
func ParseGrant(text string) (g Grant, ok bool) {
	_, err := fmt.Sscan(strings.ReplaceAll(text, "/", " "), &g.RoleID, &g.Kind, &g.HolderID)
	return g, err == nil && slices.Contains(HolderKinds, g.Kind)
}

// GrantOf returns the grant of a role to the account.
func (a Account) GrantOf(role int64) Grant { return Grant{RoleID: role, Kind: a.Kind, HolderID: a.ID} }

// Holder is a team or user that has a role, by a grant of its own, by inheritance, or both.
type Holder struct {
	Account
	Direct    bool
	Inherited bool
	// InheritedFrom holds the slugs of the teams that give a user the role.
	InheritedFrom []string
}

// Assignment returns GitHub's word for how the role is held.
func (h Holder) Assignment() string {
	switch {
	case h.Direct && h.Inherited:
		return "mixed"
	case h.Direct:
		return "direct"
	}
	return "indirect"
}

type holderList struct {
	role int64
	kind HolderKind
}

func (g Grant) list() holderList { return holderList{g.RoleID, g.Kind} }

type holders struct {
	byID     map[int64]Holder
	idByName map[string]int64
	// teamWrites is the ledger's count when the list was read.
	teamWrites int
}

type wireHolder struct {
	wireAccount
	Assignment    string        `json:"assignment"`
	InheritedFrom []wireAccount `json:"inherited_from"`
}

func (o *Org) loadHolders(ctx context.Context, list holderList) (holders, int, error) {
	all := holders{byID: map[int64]Holder{}, idByName: map[string]int64{}, teamWrites: o.ledger.teamWriteCount(list.role)}
	own := o.ledger.role(access.Organization, list.role)
	if own.deleted || own.unassigned {
		return all, 1, nil
	}
	listed, pages, err := listAll[wireHolder](ctx, o.api, call{
		op:   fmt.Sprintf("list the %s that hold role %d", list.kind.Plural(), list.role),
		path: o.path("organization-roles", formatID(list.role), list.kind.Plural()),
	})
	if hasStatus(err, http.StatusNotFound) && o.roleIsGone(ctx, list.role) {
		return all, 1, nil
	}
	for _, w := range listed {
		// A holder without the assignment field counts as direct, so that no grant is forgotten.
		h := Holder{Account: w.account(list.kind), Direct: w.Assignment != "indirect", Inherited: w.Assignment == "indirect" || w.Assignment == "mixed"}
		for _, team := range w.InheritedFrom {
			h.InheritedFrom = append(h.InheritedFrom, team.Slug)
		}
		slices.Sort(h.InheritedFrom)
		all.byID[h.ID], all.idByName[access.Fold(h.Name)] = h, h.ID
	}
	return all, pages, err
}

// roleIsGone reports whether a new reading of the role list lacks the role.
func (o *Org) roleIsGone(ctx context.Context, id int64) bool {
	listed, err := valueOf(o.roles.of(access.Organization).fresh(ctx))
	_, found := Roles(listed).ByID(id)
	return err == nil && !found
}

// Holders returns all who hold a role, by name, with inheritance as it is after this process's writes.
func (o *Org) Holders(ctx context.Context, role int64, kind HolderKind) ([]Holder, error) {
	list := holderList{role, kind}
	listed, err := o.withInheritance(ctx, list)
	if err != nil {
		return nil, err
	}
	return o.withOwnWrites(list, listed), nil
}

// Holder finds one of Holders by name, in any letter case, or else by number.
func (o *Org) Holder(ctx context.Context, role int64, kind HolderKind, reference string) (Holder, bool, error) {
	list := holderList{role, kind}
	listed, err := o.withInheritance(ctx, list)
	if err != nil {
		return Holder{}, false, err
	}
	id, named := listed.idByName[access.Fold(reference)]
	for _, w := range o.ledger.grantsIn(list) {
		if access.SameName(w.account.Name, reference) {
			id, named = w.account.ID, true
		}
	}
	if !named {
		id, _ = strconv.ParseInt(reference, 10, 64)
	}
	h := listed.byID[id]
	if w, written := o.ledger.grant(Grant{role, kind, id}); written {
		h.Account, h.Direct = w.account, w.held
	}
	return h, h.Direct || h.Inherited, nil
}

// withInheritance reads the list again after a write to a team, whose effect on its members only GitHub knows.
func (o *Org) withInheritance(ctx context.Context, list holderList) (holders, error) {
	return valueOf(o.holders.of(list).unless(ctx, func(s *snapshot[holders]) bool {
		return s.value.teamWrites != o.ledger.teamWriteCount(list.role)
	}))
}

// DirectHolders returns those with a grant of their own, by name.
func (o *Org) DirectHolders(ctx context.Context, role int64, kind HolderKind) ([]Account, error) {
	list := holderList{role, kind}
	listed, err := valueOf(o.holders.of(list).get(ctx))
	if err != nil {
		return nil, err
	}
	return directAmong(o.withOwnWrites(list, listed)), nil
}

// DirectHoldersSince is DirectHolders from a list that shows, or has had time to show,
// that exactly the expected ids held the role at the written time.
func (o *Org) DirectHoldersSince(ctx context.Context, role int64, kind HolderKind, written time.Time, expected map[int64]bool) ([]Account, error) {
	_, err := o.holders.of(holderList{role, kind}).settled(ctx, written, func(hs holders) bool {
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
	return o.DirectHolders(ctx, role, kind)
}

func directAmong(holders []Holder) (accounts []Account) {
	for _, h := range holders {
		if h.Direct {
			accounts = append(accounts, h.Account)
		}
	}
	return accounts
}

func (o *Org) withOwnWrites(list holderList, listed holders) []Holder {
	if o.ledger.role(access.Organization, list.role).deleted {
		return nil
	}
	all := maps.Clone(listed.byID)
	for id, w := range o.ledger.grantsIn(list) {
		h := all[id]
		h.Account, h.Direct = w.account, w.held
		if all[id] = h; !h.Direct && !h.Inherited {
			delete(all, id)
		}
	}
	return slices.SortedFunc(maps.Values(all), func(a, b Holder) int { return a.Compare(b.Account) })
}

// Granted reports whether a grant exists, and gives its holder's current name.
// written is when it was made, if known: a list may lag behind that.
func (o *Org) Granted(ctx context.Context, g Grant, written time.Time) (Account, bool, error) {
	if _, exists, err := o.Role(ctx, access.Organization, g.RoleID, written); err != nil || !exists {
		return Account{}, false, err
	}
	if w, ok := o.ledger.grant(g); ok {
		return w.account, w.held, nil
	}
	listed, err := valueOf(o.holders.of(g.list()).settled(ctx, written, func(hs holders) bool { return hs.byID[g.HolderID].Direct }))
	h := listed.byID[g.HolderID]
	return h.Account, h.Direct, err
}

// GrantedBefore reports whether a grant exists, or did until this process revoked it.
func (o *Org) GrantedBefore(ctx context.Context, g Grant) (bool, error) {
	if o.ledger.wasRevoked(g) {
		return true, nil
	}
	_, held, err := o.Granted(ctx, g, time.Time{})
	return held, err
}
