package review

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

func (s *simulation) role(r access.Role) Role { return Role{Kind: r.Kind, Name: s.secrets.Role(r)} }

func (s *simulation) named(a github.Account) Holder {
	return Holder{Kind: a.Kind, Name: s.secrets.Account(a)}
}

func (s *simulation) holder(g github.Grant) Holder {
	account, known := s.accounts[holderOf(g)]
	if !known {
		account = github.Account{Kind: g.Kind, ID: g.HolderID, Name: g.String()}
	}
	return s.named(account)
}

// heldBefore returns what each team and user has before the apply. Growth is judged
// for a team and not for its members, because whoever joins it later gains too.
func (s *simulation) heldBefore(people map[int64]person) func(github.Grant) access.Access {
	held, everyone := map[accountKey]access.Access{}, sum(s.standing(false))
	if s.live == nil {
		for g := range s.before.grants {
			held[holderOf(g)] = held[holderOf(g)].Plus(access.Reach(s.before.roles[g.RoleID]))
		}
	}
	for id, holders := range s.holders {
		reach := access.Reach(s.before.roles[id])
		for _, h := range holders {
			if key := (accountKey{h.Kind, h.ID}); h.Kind == github.Team {
				held[key] = held[key].Plus(reach)
			}
		}
	}
	for id, p := range people {
		held[accountKey{github.User, id}] = p.before
	}
	return func(g github.Grant) access.Access { return held[holderOf(g)].Plus(everyone) }
}

// gainers counts the people to whom the grants give something new, or returns nil if they are unknown.
func (s *simulation) gainers(grants []github.Grant, reach access.Access, people map[int64]person) *int {
	if s.live == nil {
		return nil
	}
	gaining := map[int64]bool{}
	for _, g := range grants {
		users, known := s.reached(g)
		if !known {
			return nil
		}
		for _, user := range users {
			if !reach.Beyond(people[user.ID].before).Empty() {
				gaining[user.ID] = true
			}
		}
	}
	return new(len(gaining))
}

func (s *simulation) findings(people map[int64]person) []Finding {
	all, held := append([]Finding{}, s.unknowns...), s.heldBefore(people)
	newlyHeld := map[int64]bool{}
	for _, g := range s.given {
		newlyHeld[g.RoleID] = true
		if f, grows := s.grantFinding(g, held(g), people); grows {
			all = append(all, f)
		}
	}
	for _, d := range s.definitions {
		if d.action == Delete {
			continue
		}
		reach := access.Reach(d.after)
		gained := reach.Beyond(access.Reach(d.before))
		f := Finding{Kind: WiderRole, Role: new(s.role(d.after)), Address: d.address}
		if d.after.Kind == access.Organization {
			var staying []github.Grant
			net := access.Access{}
			for g := range s.before.grants {
				if g.RoleID == d.after.ID && s.after.grants[g] {
					staying, net = append(staying, g), net.Plus(reach.Beyond(held(g)))
				}
			}
			if s.live != nil && staying != nil {
				gained = net
			} else if newlyHeld[d.after.ID] && (s.live != nil || d.action != Update) {
				continue // each new grant is a finding of its own
			}
			f.People = s.gainers(staying, reach, people)
		}
		if !gained.Empty() {
			f.Reasons = s.secrets.Items(d.after.Kind, gained)
			f.Risk = access.HighestRisk(f.Reasons)
			all = append(all, f)
		}
	}
	return all
}

func (s *simulation) grantFinding(g github.Grant, held access.Access, people map[int64]person) (Finding, bool) {
	role := s.after.roles[g.RoleID]
	reach := access.Reach(role)
	f := Finding{Kind: NewGrant, Role: new(s.role(role)), Holder: new(s.holder(g)), Address: s.addresses[g]}
	f.Reasons = s.secrets.Items(access.Organization, reach.Beyond(held))
	if s.opaque[role.ID] {
		f.Reasons = append(f.Reasons, unknownItem("definition", "What the role allows", "it is not defined in this plan and could not be looked up"))
	} else {
		f.People = s.gainers([]github.Grant{g}, reach, people)
	}
	switch {
	case len(f.Reasons) == 0:
		return f, false
	case g.Kind == github.User:
		f.Reasons = append(f.Reasons, access.Item{ID: "direct_grant", Label: "A direct grant to a user", Risk: access.Medium, Reason: "it stays when they change teams"})
	case g.HolderID < 0:
		f.Reasons = append(f.Reasons, unknownItem("members", "The team's members", "the team does not exist yet, so they are unknown until apply"))
	}
	slices.SortStableFunc(f.Reasons, func(a, b access.Item) int { return cmp.Compare(b.Risk, a.Risk) })
	f.Risk = access.HighestRisk(f.Reasons)
	return f, true
}
