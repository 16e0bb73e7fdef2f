package github

import (
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// recentWrites holds those of this process's writes that a list may not show yet.
type recentWrites struct {
	roles  map[rbac.Scope][]roleWrite
	grants map[holderList][]grantWrite
}

// recent returns the writes of the last lagWindow.
func (l *writeLog) recent() recentWrites {
	l.mu.Lock()
	defer l.mu.Unlock()
	oldest := l.clock.Now().Add(-lagWindow)
	recent := recentWrites{roles: map[rbac.Scope][]roleWrite{}, grants: map[holderList][]grantWrite{}}
	for key, w := range l.roles {
		if w.at.After(oldest) {
			recent.roles[key.Kind] = append(recent.roles[key.Kind], w)
		}
	}
	for list, writes := range l.grants {
		for _, w := range writes {
			if w.at.After(oldest) {
				recent.grants[list] = append(recent.grants[list], w)
			}
		}
	}
	return recent
}

// expectRoles returns what a list of roles must show.
func (r recentWrites) expectRoles(kind rbac.Scope) []expectation[[]rbac.Role] {
	return group.Map(r.roles[kind], func(w roleWrite) expectation[[]rbac.Role] {
		return expectation[[]rbac.Role]{written: w.at, shows: func(listed []rbac.Role) bool {
			role, found := org.Roles(listed).ByID(w.role.ID)
			if w.deleted {
				return !found
			}
			return found && w.role.Matches(role)
		}}
	})
}

// expectHolders returns what a list of holders must show.
func (r recentWrites) expectHolders(list holderList) []expectation[holders] {
	return group.Map(r.grants[list], func(w grantWrite) expectation[holders] {
		shows := func(listed holders) bool { return listed.byID[w.account.ID].Direct == w.held }
		return expectation[holders]{written: w.at, shows: shows}
	})
}
