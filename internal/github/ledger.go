package github

import (
	"maps"
	"slices"
	"sync"
	"time"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
)

// ledger records this process's own writes. They are laid over every list, so
// a list need not be read again after a write, and cannot lag behind one.
type ledger struct {
	mu      sync.Mutex
	roles   map[org.RoleKey]roleWrite
	grants  map[holderList]map[int64]grantWrite
	revoked map[org.Grant]bool
	// teamWrites counts, for each role, the writes that changed who inherits it.
	teamWrites map[int64]int
}

type roleWrite struct {
	role       access.Role
	formerName string
	deleted    bool
	createdAt  time.Time
	// unassigned is set from its creation until the first attempt at a grant.
	unassigned bool
}

type grantWrite struct {
	account org.Account
	held    bool
}

func newLedger() *ledger {
	return &ledger{
		roles: map[org.RoleKey]roleWrite{}, grants: map[holderList]map[int64]grantWrite{},
		revoked: map[org.Grant]bool{}, teamWrites: map[int64]int{},
	}
}

func (l *ledger) recordRole(w roleWrite) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.roles[org.RoleKey{Kind: w.role.Kind, ID: w.role.ID}] = w
}

func (l *ledger) beginGrant(role int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	key := org.RoleKey{Kind: access.Organization, ID: role}
	if w, written := l.roles[key]; written {
		w.unassigned = false
		l.roles[key] = w
	}
}

func (l *ledger) role(kind access.Scope, id int64) roleWrite {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.roles[org.RoleKey{Kind: kind, ID: id}]
}

func (l *ledger) formerRole(name string) (access.Role, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for key, w := range l.roles {
		if key.Kind == access.Organization && access.SameName(w.formerName, name) {
			return w.role, true
		}
	}
	return access.Role{}, false
}

func (l *ledger) overRoles(kind access.Scope, listed []access.Role) org.Roles {
	l.mu.Lock()
	defer l.mu.Unlock()
	roles := slices.DeleteFunc(slices.Clone(listed), func(r access.Role) bool {
		_, written := l.roles[org.RoleKey{Kind: kind, ID: r.ID}]
		return written
	})
	for key, w := range l.roles {
		if key.Kind == kind && !w.deleted {
			roles = append(roles, w.role)
		}
	}
	return roles
}

// recordGrant notes that the grant is held or not.
func (l *ledger) recordGrant(role int64, w grantWrite) {
	l.mu.Lock()
	defer l.mu.Unlock()
	list := holderList{role, w.account.Kind}
	if l.grants[list] == nil {
		l.grants[list] = map[int64]grantWrite{}
	}
	l.grants[list][w.account.ID] = w
	if !w.held {
		l.revoked[w.account.GrantOf(role)] = true
	}
	if w.account.Kind == org.Team {
		l.teamWrites[role]++
	}
}

func (l *ledger) grant(g org.Grant) (grantWrite, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	w, ok := l.grants[listOf(g)][g.HolderID]
	return w, ok
}

func (l *ledger) grantsIn(list holderList) map[int64]grantWrite {
	l.mu.Lock()
	defer l.mu.Unlock()
	return maps.Clone(l.grants[list])
}

func (l *ledger) wasRevoked(g org.Grant) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.revoked[g]
}

func (l *ledger) teamWriteCount(role int64) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.teamWrites[role]
}
