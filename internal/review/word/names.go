package word

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// writer words one organization, with the names that a report may show.
type writer struct {
	forecast.Forecast
	judged  Judged
	secrets *terraform.Secrets
	// isCreated holds the repositories that the plan makes.
	isCreated map[int64]bool
	// Thousands of entries can have the same repositories, teams or reasons.
	onSites   group.Cache[string, []string]
	siteNames group.Cache[uint, string]
	lists     group.Cache[[2]*org.Account, []string]
	items     group.Cache[*rbac.Item, []rbac.Item]
}

func newWriter(j Judged, secrets *terraform.Secrets) *writer {
	w := &writer{Forecast: *j.Forecast, judged: j, secrets: secrets, isCreated: map[int64]bool{}}
	for _, edit := range w.Repositories {
		w.isCreated[edit.After.ID] = edit.Action != forecast.Update
	}
	return w
}

func (w *writer) reasons(items []rbac.Item) []rbac.Item {
	return w.items.Get(&items[0], func() []rbac.Item { return w.secrets.Items(items) })
}

func (w *writer) role(r rbac.Role) Role { return Role{Kind: r.Kind, Name: w.secrets.Role(r)} }

func (w *writer) account(a org.Account) string {
	if a.Kind == resource.RepositoryRole {
		return w.secrets.Role(rbac.Role{Kind: rbac.Repository, ID: a.ID, Name: a.Name})
	}
	return w.secrets.Account(w.Live, a)
}

func (w *writer) holder(a org.Account) Holder { return Holder{Kind: a.Kind, Name: w.account(a)} }

// optional returns nil for an account that has no name.
func (w *writer) optional(a org.Account) *string {
	if a.Name == "" {
		return nil
	}
	return new(w.account(a))
}

func (w *writer) accounts(all []org.Account) []string {
	if len(all) <= report.Few {
		return group.Map(all, w.account)
	}
	return w.lists.Get([2]*org.Account{&all[0], &all[len(all)-1]}, func() []string { return group.Map(all, w.account) })
}

func (w *writer) repository(r org.Repository) string { return w.secrets.Repository(w.Live, r) }

// repositories returns the names on some sites. Those that are withheld come last, so that their place tells nothing.
func (w *writer) repositories(sites compare.Sites) []string {
	if sites.IsEverywhere() {
		return nil
	}
	return w.onSites.Get(sites.Key(), func() (withheld []string) {
		shown := make([]string, 0, sites.Len())
		for number, site := range sites.Each {
			name := w.siteNames.Get(number, func() string { return w.repository(site.Repository) })
			if name == terraform.Private || name == terraform.Hidden {
				withheld = append(withheld, name)
			} else {
				shown = append(shown, name)
			}
		}
		slices.Sort(withheld)
		return append(shown, withheld...)
	})
}

// granted returns the custom role or the level of a grant on a repository.
func (w *writer) granted(role rbac.Role, level string) string {
	if role.ID != 0 {
		return w.secrets.Role(role)
	}
	if level == "" {
		return ""
	}
	return w.secrets.Base(rbac.BaseRole(level))
}

func (w *writer) base(access rbac.Access) string {
	return w.secrets.Base(cmp.Or(access.Base, rbac.None))
}

func (w *writer) name(ref resource.Ref) string {
	if ref.Name == "" && ref.ID != 0 {
		return fmt.Sprint("id ", ref.ID)
	}
	return w.secrets.Text(cmp.Or(ref.Name, record.UnknownName))
}

// change words a shift.
func (w *writer) change(shift forecast.Shift) (line report.Line) {
	for _, phrase := range shift.Says {
		switch {
		case !phrase.Repository.IsZero():
			line = append(line, report.Name(w.repository(shift.Named[phrase.Repository])))
		case phrase.Words != "":
			line = append(line, report.Words(phrase.Words))
		case phrase.Name.Sensitive:
			line = append(line, report.Name(terraform.Hidden))
		default:
			line = append(line, report.Name(w.name(phrase.Name)))
		}
	}
	return line
}

// bypass describes a way past a protection.
func (w *writer) bypass(actor org.Account, mode string, site compare.Site) *Bypass {
	b := &Bypass{Protection: w.name(w.Ways[site.Way].Name), ActorKind: actor.Kind, Actor: w.account(actor), Mode: mode}
	if site.Repository.Name != "" {
		b.Repository = w.repository(site.Repository)
	}
	return b
}

func repositoryList(names []string) report.Line {
	if len(names) == 1 && names[0] == record.UnknownName {
		return say("an unknown repository")
	}
	return report.ListOf(names, "private repository", "private repositories")
}

var say, sayIf = report.Say, report.SayIf
