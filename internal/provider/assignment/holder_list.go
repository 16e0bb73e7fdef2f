package assignment

import (
	"fmt"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// listedHolder is a team or user in a state or a plan, under the name that the configuration wrote for it.
// Its id is zero where a plan leaves that unknown.
type listedHolder struct {
	org.Account
	// hasRole is false for a holder that lost its grant, and that state remembers because it was renamed or has left.
	hasRole bool
	// pending is set, in place of hasRole, for a user whose grant waits for an invitation to be accepted.
	pending bool
}

// onceHadRole reports whether state has the holder, and not only as an invitee.
func (h listedHolder) onceHadRole() bool { return h.ID != 0 && !h.pending }

// holderList holds one resource's teams and users by name, in any letter case. A nil list is empty.
type holderList map[holderName]listedHolder

type holderName struct {
	kind   org.HolderKind
	folded string
}

func nameOf(account org.Account) holderName {
	return holderName{kind: account.Kind, folded: rbac.Fold(account.Name)}
}

// listOf returns a list in which each of the accounts has the role.
func listOf(accounts ...org.Account) holderList {
	list := holderList{}
	for _, account := range accounts {
		list.add(account)
	}
	return list
}

// put lists a holder in place of any other of its name.
func (l holderList) put(holder listedHolder) { l[nameOf(holder.Account)] = holder }

// add lists an account that has the role. If a renamed holder is still listed under its name, the id tells them apart.
func (l holderList) add(account org.Account) {
	if other := l.named(account); other.ID != 0 && other.ID != account.ID {
		account.Name = fmt.Sprintf("%s (id %d)", account.Name, account.ID)
	}
	l.put(listedHolder{Account: account, hasRole: true})
}

// named returns the holder that is listed under the account's kind and name, or the zero value.
func (l holderList) named(account org.Account) listedHolder { return l[nameOf(account)] }

// sorted returns the holders by kind and name.
func (l holderList) sorted() []listedHolder {
	return slices.SortedFunc(maps.Values(l), func(a, b listedHolder) int { return a.Compare(b.Account) })
}

// ofKind returns the teams or the users.
func (l holderList) ofKind(kind org.HolderKind) holderList {
	list := maps.Clone(l)
	maps.DeleteFunc(list, func(name holderName, _ listedHolder) bool { return name.kind != kind })
	return list
}

// withRole returns the holders that have the role, by kind and name.
func (l holderList) withRole() (accounts []org.Account) {
	for _, holder := range l.sorted() {
		if holder.hasRole {
			accounts = append(accounts, holder.Account)
		}
	}
	return accounts
}

// pending returns the users whose grants wait for their invitations, by name.
func (l holderList) pending() (accounts []org.Account) {
	for _, holder := range l.sorted() {
		if holder.pending {
			accounts = append(accounts, holder.Account)
		}
	}
	return accounts
}

// sameNames reports whether two lists give the role to the same names.
func (l holderList) sameNames(other holderList) bool {
	return maps.EqualFunc(l, other, func(a, b listedHolder) bool { return a.hasRole == b.hasRole })
}

// byKey indexes accounts by kind and id.
func byKey(accounts []org.Account) map[org.AccountKey]org.Account {
	index := make(map[org.AccountKey]org.Account, len(accounts))
	for _, account := range accounts {
		index[account.Key()] = account
	}
	return index
}
