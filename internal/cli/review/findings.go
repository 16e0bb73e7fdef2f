package review

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// findings returns the ways in which access grows, highest risk first.
func (a assessment) findings() []Finding {
	all := []Finding{}
	for _, r := range a.undecided {
		all = append(all, a.unknownFinding(r))
	}
	for _, g := range a.Given {
		all = append(all, a.grantFinding(g))
	}
	for _, d := range a.definitions {
		all = append(all, a.roleFinding(d))
	}
	all = slices.DeleteFunc(all, func(f Finding) bool { return len(f.Reasons) == 0 })
	for i := range all {
		slices.SortStableFunc(all[i].Reasons, func(a, b access.Item) int { return cmp.Compare(b.Risk, a.Risk) })
		all[i].Risk = access.HighestRisk(all[i].Reasons)
	}
	slices.SortStableFunc(all, func(a, b Finding) int { return cmp.Compare(b.Risk, a.Risk) })
	return all
}

func unknownItem(id, label, reason string) access.Item {
	return access.Item{ID: "unknown:" + id, Label: label, Risk: access.High, Reason: reason}
}

func (a assessment) unknownFinding(r *input.Resource) Finding {
	f := Finding{Kind: Unknown, Address: r.Address}
	if r.Role.Name != "" {
		f.Role = new(a.role(r.Role))
	}
	for _, argument := range unknownArguments(r) {
		f.Reasons = append(f.Reasons, unknownItem(argument, "Its "+argument, "unknown until apply, so it could give any access"))
	}
	return f
}

// held returns what a grant's holder has before the apply. Growth is judged
// for a team and not for its members, because whoever joins it later gains too.
func (a assessment) held(g org.Grant) access.Access {
	if g.Kind == org.Team {
		return a.was.OfTeam(g.HolderID).Reach().Plus(a.was.Baseline())
	}
	if !isLive(a.before) {
		direct := slices.DeleteFunc(a.before.Roles(access.Organization), func(role access.Role) bool {
			return !a.before.Has(org.Grant{RoleID: role.ID, Kind: org.User, HolderID: g.HolderID})
		})
		return direct.Reach()
	}
	return org.ComparePerson(a.was, a.will, org.Account{ID: g.HolderID}).Before.Plus(a.was.Baseline())
}

// gainers counts the people to whom the grants give something new, or returns nil if they are unknown.
func (a assessment) gainers(grants []org.Grant, reach access.Access) *int {
	if !isLive(a.before) {
		return nil
	}
	gaining := map[int64]bool{}
	for _, g := range grants {
		people, complete := a.after.Reached(g.Holder())
		if !complete {
			return nil
		}
		for _, person := range people {
			if !reach.Beyond(org.ComparePerson(a.was, a.will, person).Before).Empty() {
				gaining[person.ID] = true
			}
		}
	}
	return new(len(gaining))
}

// grantFinding has no reasons if the grant gives nothing new.
func (a assessment) grantFinding(g org.Grant) Finding {
	role := a.after.RoleOf(g)
	reach := access.Reach(role)
	f := Finding{Kind: NewGrant, Role: new(a.role(role)), Holder: new(a.holder(g)), Address: a.addresses[g]}
	f.Reasons = a.secrets.Items(access.Organization, reach.Beyond(a.held(g)))
	if isOpaque(role) {
		f.Reasons = append(f.Reasons, unknownItem("definition", "What the role allows", "it is not defined in this plan and could not be looked up"))
	} else {
		f.People = a.gainers([]org.Grant{g}, reach)
	}
	switch {
	case len(f.Reasons) == 0:
	case g.Kind == org.User:
		f.Reasons = append(f.Reasons, access.Item{ID: "direct_grant", Label: "A direct grant to a user", Risk: access.Medium, Reason: "it stays when they change teams"})
	case g.HolderID < 0:
		f.Reasons = append(f.Reasons, unknownItem("members", "The team's members", "the team does not exist yet, so they are unknown until apply"))
	}
	return f
}

// roleFinding has no reasons if the role allows nothing new, or if its new grants say it all.
func (a assessment) roleFinding(d definition) Finding {
	f := Finding{Kind: WiderRole, Role: new(a.role(d.after)), Address: d.address}
	reach := access.Reach(d.after)
	gained := reach.Beyond(access.Reach(d.before))
	if d.after.Kind == access.Organization {
		staying := slices.DeleteFunc(a.before.Grants(), func(g org.Grant) bool { return g.RoleID != d.after.ID || !a.after.Has(g) })
		newlyHeld := slices.ContainsFunc(a.Given, func(g org.Grant) bool { return g.RoleID == d.after.ID })
		holdersKnown := isLive(a.before) || d.action != Update
		switch {
		case isLive(a.before) && len(staying) > 0:
			gained = access.Access{}
			for _, g := range staying {
				gained = gained.Plus(reach.Beyond(a.held(g)))
			}
		case newlyHeld && holdersKnown:
			return f
		}
		f.People = a.gainers(staying, reach)
	}
	f.Reasons = a.secrets.Items(d.after.Kind, gained)
	return f
}
