package word

import (
	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
)

// rows has each person's net result, and then the findings that this does not show.
func (o Organization) rows() (rows []report.Item) {
	type cause struct {
		login          string
		onRepositories bool
	}
	gainsBy := map[cause][]string{}
	var others []*Finding
	for _, f := range o.Findings {
		isNet := len(f.Logins) > 0 && f.Bypass == nil && f.Kind != rate.Unknown &&
			len(o.People)+len(o.RepositoryAccess) > 0
		if f.rated.Shift != nil || !hasAccess(f) || f.Event == forecast.BecomesMaintainer {
			continue
		} else if !isNet {
			others = append(others, f)
			continue
		}
		for _, login := range f.Logins {
			key := cause{login: login, onRepositories: len(f.Repositories) > 0 || f.isOfRepositoryRole()}
			gainsBy[key] = append(gainsBy[key], f.Address)
		}
	}
	add := func(logins []string, d Difference, where report.Line, onRepositories bool) {
		var addresses []string
		for _, login := range logins {
			if len(d.Gains) > 0 {
				addresses = append(addresses, gainsBy[cause{login: login, onRepositories: onRepositories}]...)
			}
		}
		rows = append(rows, row(report.Line{report.Names(logins)}, d, where, addresses))
	}
	for _, g := range o.People {
		add(g.Logins, g.Difference, say("The organization"), false)
	}
	for _, g := range o.RepositoryAccess {
		add(g.Logins, g.Difference, repositoryList(g.Repositories), true)
	}
	for _, alike := range group.By(others, rowKeyOf) {
		rows = append(rows, decision{findings: alike}.row())
	}
	return rows
}

func (f *Finding) isOfRepositoryRole() bool { return f.Role != nil && f.Role.Kind == rbac.Repository }

// rowKey is the same for findings that give their holders the same in the same place.
type rowKey struct {
	powerKey
	kind         org.HolderKind
	gains, sites string
	exists       bool
}

func rowKeyOf(f *Finding) rowKey {
	return rowKey{
		powerKey: powerOf(f),
		kind:     f.rated.Holder.Kind,
		gains:    report.Labels(f.gains()).Plain(),
		sites:    f.rated.Power.Sites.Key(),
		exists:   f.exists(),
	}
}

// exists reports whether the access is there already, so that nobody gains by the finding.
func (f *Finding) exists() bool { return f.Kind == rate.Adopted || f.Kind == rate.Control }

func (f *Finding) gains() []rbac.Item {
	return group.Where(f.Reasons,
		func(item rbac.Item) bool { return !rate.IsRemark(item.ID) || item.ID == accept.Bypass })
}

func (d decision) row() report.Item {
	f := d.first()
	who, _ := d.holders()
	if f.rated.Holder.Kind == "" || f.rated.Holder.Kind == org.Everyone {
		who = say("Whoever has it")
	}
	if f.exists() {
		who = say("%s (as today)", who)
	}
	where := say("The organization")
	switch {
	case f.Bypass != nil:
		where = f.Bypass.way()
	case len(f.Repositories) > 0:
		where = repositoryList(f.Repositories)
	case f.isOfRepositoryRole():
		where = say("Repositories with role %s", report.Name(f.Role.Name))
	}
	return row(who, Difference{Gains: f.gains()}, where, d.addresses())
}

func row(who report.Line, d Difference, where report.Line, addresses []string) report.Item {
	addresses = rbac.Without(rbac.SortedSet(addresses), []string{""})
	resources := sayIf(len(addresses) > 0, "%s", report.Addresses(addresses))
	return report.Item{
		Line:    who,
		Details: []report.Line{report.Labels(d.Gains), report.Labels(d.Losses), where, resources},
	}
}
