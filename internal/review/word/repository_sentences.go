package word

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
)

func capitalized(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// plainly says without names what a finding gives, and where.
func (f Finding) plainly() string {
	what := plainly(f.Reasons)
	if len(f.Repositories) == 0 {
		return what
	}
	where := report.Count(len(f.Repositories), "repository", "repositories")
	return strings.Replace(what, " on the repository", "", 1) + " on " + string(where)
}

// givesSameAs reports whether two findings give the same access in the same places.
func (f Finding) givesSameAs(other Finding) bool {
	return plainly(f.Reasons) == plainly(other.Reasons) && slices.Equal(f.Repositories, other.Repositories)
}

// joinRepositories gives one sentence to all that a change gives the same people on single repositories.
// The entries come highest risk first, so that is the risk of the sentence.
func joinRepositories(entries []entry) []entry {
	position := 0
	changeOf := func(e entry) string {
		position++
		if len(e.Repositories) == 0 {
			return fmt.Sprint(position)
		}
		return fmt.Sprintf("%q", []string{
			string(e.Kind), string(e.Event), valueOf(e.Team), valueOf(e.Parent), e.AcceptedUntil,
			fmt.Sprint(valueOf(e.Holder).Kind, e.holders, e.Logins, e.People == nil, e.Restores, valueOf(e.Obstacle)),
			fmt.Sprint(e.has(rate.NewRepositoryID)),
		})
	}
	return mapped(group.By(entries, changeOf), func(alike []entry) entry {
		first := alike[0]
		first.further = alike[1:]
		for _, e := range first.further {
			first.addresses = distinct(slices.Concat(first.addresses, e.addresses))
			for _, reason := range e.Reasons {
				if !slices.Contains(first.Reasons, reason) {
					first.Reasons = append(slices.Clip(first.Reasons), reason)
				}
			}
		}
		return first
	})
}

// rolesOnRepositories is a phrase such as "admin on api, and write on site and 11 more".
func (e entry) rolesOnRepositories() (phrase line) {
	type role struct{ custom, level string }
	roleOf := func(part entry) role { return role{custom: valueOf(part.Role).Name, level: part.Level} }
	parts := group.By(append([]entry{e}, e.further...), roleOf)
	for i, alike := range parts {
		var repositories []string
		for _, part := range alike {
			repositories = append(repositories, part.Repositories...)
		}
		if i > 0 {
			phrase = append(phrase, own(", ")...)
		}
		if i > 0 && i == len(parts)-1 {
			phrase = append(phrase, own("and ")...)
		}
		phrase = append(phrase, say("%s on %s", alike[0].roleOrLevel(), fewNames(distinct(repositories)))...)
	}
	return phrase
}

func (e entry) roleOrLevel() line {
	if e.Role != nil {
		return e.role()
	}
	if e.Level == "" {
		return own("any access")
	}
	return roleOrLevel(e.Level)
}

// roleOrLevel takes a level for one of the report's own words, and quotes anything else.
func roleOrLevel(text string) line {
	if rbac.BaseRole(text).Known() {
		return own(text)
	}
	return say("repository role %s", name(text))
}

// repositorySentence is the sentence of a finding on single repositories.
func (e entry) repositorySentence() line {
	isAboutGrant := e.Team == nil && e.Parent == nil &&
		slices.Contains([]forecast.Event{forecast.Granted, forecast.Forgotten, forecast.Contested}, e.Event)
	if isAboutGrant {
		return e.repositoryGrantSentence()
	}
	switch e.Kind {
	case rate.Adopted:
		return say("%s outside Terraform. This plan makes that permanent%s, and with it %s.",
			e.madeByHand(), e.resources(), e.access())
	case rate.Control:
		return say("Terraform stops governing %s%s. Nothing is revoked, so %s stays.",
			e.released(), e.resources(), e.access())
	case rate.Unknown:
		return e.unknownSentence()
	}
	if e.Event == forecast.Joins && len(e.Logins) > 0 {
		return say("%s %s %s, by joining %s%s.",
			fewNames(e.Logins), verb(len(e.Logins), "gets", "get"), e.access(), e.team(), e.resources())
	}
	return e.gainSentence()
}

func (e entry) repositoryGrantSentence() line {
	holder := e.holder()
	if e.Holder == nil && e.has(rate.UnknownTeamID) {
		holder = own("a team that is not known until apply")
	}
	given := say("%s %s given %s%s", holder, verb(len(e.holders), "is", "are"), e.access(), e.resources())
	switch e.Kind {
	case rate.Conflict:
		return say("Two changes undo each other: what %s has on %s is changed by %s, and is also kept or given again.",
			holder, fewNames(e.Repositories), fewNames(e.addresses))
	case rate.Adopted:
		return say("%s %s given %s outside Terraform. This plan makes that permanent%s.",
			holder, verb(len(e.holders), "was", "were"), e.access(), e.resources())
	case rate.Control:
		return say("Terraform stops governing the grant of %s to %s%s. Nothing is revoked.",
			e.access(), holder, e.resources())
	case rate.Unknown:
		return say("At worst, %s.", given)
	}
	if slices.Equal(e.Logins, e.holders) || (e.People == nil && e.isForUser()) {
		return say("%s.", given)
	}
	if len(e.Logins) > 0 {
		return say("%s. %s %s by it.", given, fewNames(e.Logins), verb(len(e.Logins), "gains", "gain"))
	}
	if e.People == nil {
		return say("%s. Who gains by it is not known.", given)
	}
	return say("%s, though nobody gains by it today.", given)
}

// repositoryItems lists what happens to repositories, and to the grants on them.
func (o Organization) repositoryItems() []report.Item {
	event := func(c RepositoryChange) string { return fmt.Sprint(c.Action, valueOf(c.PreviousName), c.CopyOf) }
	items := mapped(group.By(o.Repositories, event), func(alike []RepositoryChange) report.Item {
		if previous := alike[0].PreviousName; previous != nil {
			return report.Item{Line: say("%s is renamed to %s.", name(*previous), name(alike[0].Name))}
		}
		all := names(mapped(alike, func(c RepositoryChange) string { return c.Name }))
		if source := alike[0].CopyOf; source != "" {
			return report.Item{Line: say("%s %s copied from %s.", all, verb(len(alike), "is", "are"), name(source))}
		}
		return report.Item{Line: say("%s %s %sd.", all, verb(len(alike), "is", "are"), own(string(alike[0].Action)))}
	})
	likeness := func(c RepositoryGrantChange) string {
		return fmt.Sprintf(
			"%q",
			[]string{fmt.Sprint(c.Holder, c.AddsNothing), valueOf(c.RoleBefore), valueOf(c.RoleAfter)},
		)
	}
	return append(items, mapped(group.By(o.RepositoryGrants, likeness), repositoryGrantItem)...)
}

func repositoryGrantItem(alike []RepositoryGrantChange) (item report.Item) {
	c := alike[0]
	where := names(mapped(alike, func(c RepositoryGrantChange) string { return c.Repository }))
	role := roleOrLevel(*cmp.Or(c.RoleAfter, c.RoleBefore))
	item.Line = say("%s is given %s on %s.", c.Holder.phrase(), role, where)
	if c.RoleAfter == nil {
		item.Line = say("%s on %s is taken from %s.", role, where, c.Holder.phrase())
	} else if c.RoleBefore != nil {
		item.Line = say("%s goes from %s to %s on %s.", c.Holder.phrase(), roleOrLevel(*c.RoleBefore), role, where)
	}
	if c.AddsNothing {
		item.Details = []line{own("That adds nothing today: everybody whom it reaches has as much already")}
	}
	return item
}

func (g RepositoryGroup) item() report.Item {
	people := line{report.Count(len(g.Logins), "person", "people")}
	return report.Item{
		Line:    say("%s on %s: %s", people, names(g.Repositories), names(g.Logins)),
		Details: g.lines("Gains", "Loses", "Access there"),
	}
}

func (k Kept) repositoryItem() report.Item {
	const format = "the grant of %s on %s to %s no longer reaches %s, who %s as much all the same."
	keep := verb(len(k.Logins), "keeps", "keep")
	return report.Item{
		Line:    say(format, roleOrLevel(k.Role), names(k.Repositories), k.Holder.phrase(), names(k.Logins), keep),
		Details: mapped(k.Through, Way.line),
	}
}
