package word

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// gist is the clause for the first line: who gets the gravest thing, or else what happens.
func (r Report) gist(d decision) report.Line {
	first := d.first()
	isAlike := func(f *Finding) bool { return powerOf(f) == powerOf(first) && f.fails() == first.fails() }
	alike := decision{findings: group.Where(d.findings, isAlike)}
	gets := first.Kind != rate.Loss && first.Kind != rate.Conflict && !first.exists()
	if logins := alike.logins(); len(logins) > 0 && gets && !d.takesOver && hasAccess(first) {
		verb := report.Verb(len(logins), "gets", "get")
		if first.Kind == rate.Unknown {
			verb = "may get"
		}
		return say("%s %s %s", peopleOrCount(logins), verb, alike.power(false))
	}
	if first.rated.Shift != nil && !d.takesOver {
		return first.change
	}
	return r.clause(d, alike.power(false))
}

func peopleOrCount(logins []string) report.Span {
	if len(logins) > 3 {
		return report.Count(len(logins), "person", "people")
	}
	return report.Names(logins)
}

// item is a decision's sentence, with what else a reviewer must know of it.
func (r Report) item(d decision) report.Item {
	first, addresses, logins := d.first(), d.addresses(), d.logins()
	needsAddress := first.Holder == nil || first.Kind == rate.Unknown || first.Kind == rate.Conflict
	namesThem := first.rated.Holder.Kind == org.User || first.Kind == rate.Loss
	return report.Item{Risk: d.risk(), Details: d.details(), Line: slices.Concat(
		sayIf(d.organization != "", "in %s: ", report.Name(d.organization)),
		r.clause(d, d.gives()),
		sayIf(needsAddress && len(addresses) > 0 && !d.takesOver, " (%s)", addresses),
		sayIf(!namesThem && len(logins) > 0 && !d.takesOver, ". That reaches %s", report.FewNames(logins)),
		say("."),
	)}
}

// clause says what happens, and that it gives something.
func (r Report) clause(d decision, gives report.Line) report.Line {
	f := d.first()
	who, count := d.holders()
	switch {
	case d.takesOver && r.lacksState:
		return say("the state is empty, so the plan takes over %s", d.takenOver())
	case d.takesOver:
		return say("an import takes over %s, and changes nobody's access", d.takenOver())
	case f.rated.Shift != nil:
		// That is the gravest change to a resource's settings. The details have the rest.
		return append(sayIf(f.Kind == rate.Adopted, "the plan keeps a change by hand: "), f.change...)
	case f.Kind == rate.Loss:
		return say("%s %s access", peopleOrCount(f.Logins), report.Verb(len(f.Logins), "loses", "lose"))
	case f.Kind == rate.Conflict:
		return say("resources undo each other over %s", d.disputed(who, gives))
	case f.Kind == rate.Control:
		return say("Terraform stops governing %s, which goes on giving %s", d.existing(who), gives)
	case f.Kind == rate.Adopted:
		return say("the plan keeps %s, which no state has, and with it %s", d.existing(who), gives)
	case f.Kind == rate.Membership && f.Restores && !hasAccess(f) && f.Role == nil:
		return say("%s %s invited back to the organization", who, report.Verb(count, "is", "are"))
	case f.Event == forecast.Undecided && !hasAccess(f):
		return say("the review cannot tell what a change does")
	}
	verb := func(one, several, doubted string) report.Words {
		if f.Kind == rate.Unknown && len(rbac.Without(aboutAccess, f.rated.Doubt.Unknown)) == len(aboutAccess) {
			return report.Words("may " + doubted)
		}
		return report.Verb(count, one, several)
	}
	which := say("which gives %s", gives)
	if f.Kind == rate.Unknown {
		which = say("which may give %s", gives)
	}
	event, team := f.Event, f.team()
	for _, entry := range []forecast.Event{forecast.Joins, forecast.Invited} {
		if d.has(entry) && d.has(forecast.BecomesMaintainer) {
			event, team = entry, say("%s as maintainer", f.team())
			which = say("and can then give any member %s", gives)
		}
	}
	switch event {
	case forecast.RoleWidens:
		return say("role %s now gives %s", report.Name(f.roleName), gives)
	case forecast.BaseChanges:
		return say("every member %s %s", verb("gets", "gets", "get"), gives)
	case forecast.Joins:
		return say("%s %s %s, %s", who, verb("joins", "join", "join"), team, which)
	case forecast.BecomesMaintainer:
		maintains := verb("becomes a maintainer", "become maintainers", "become a maintainer")
		return say("%s %s of %s, and can then give any member %s", who, maintains, f.team(), gives)
	case forecast.TeamMoves, forecast.TeamCreated:
		return say("%s %s below %s, %s", who, verb("comes", "come", "come"), f.team(), which)
	case forecast.Mapped:
		return say("a directory decides who is in %s, %s", who, which)
	case forecast.Invited:
		if f.Team == nil {
			team = say("the organization")
		}
		return say("%s %s invited to %s, %s", who, verb("is", "are", "be"), team, which)
	}
	gets := report.Verb(count, "gets", "get")
	if f.Kind == rate.Unknown {
		gets = "may get"
	}
	return say("%s %s %s", who, gets, gives)
}

// aboutAccess holds what can be unknown of what a change gives. Anything else leaves open whether it happens.
var aboutAccess = []string{"roles", "repositories", "base_permission", "definition", "team", "parent", "members"}

func (f *Finding) team() report.Line {
	if team := cmp.Or(f.Team, f.Parent); team != nil {
		return say("team %s", report.Name(*team))
	}
	return say("an unknown team")
}

func (f *Finding) holderName() string { return cmp.Or(f.Holder, &Holder{}).Name }

// holders names the teams or users of a decision, and counts them.
func (d decision) holders() (report.Line, int) {
	f := d.first()
	names := d.collect(func(f *Finding) []string { return report.When(f.Holder != nil, f.holderName()) })
	switch kind := f.rated.Holder.Kind; {
	case len(names) > 0 && kind == org.Team:
		teams := report.ListOf(names, "secret team", "secret teams")
		return say("%s %s", report.Verb(len(names), "team", "teams"), teams), len(names)
	case len(names) > 0:
		return report.Line{report.FewNames(names)}, len(names)
	case f.Bypass != nil && f.Event == forecast.MayBypass:
		return f.Bypass.actor(), 1
	case kind == org.Team:
		return say("an unknown team"), 1
	}
	return say("somebody unknown"), 1
}

// actorWords holds how to say each kind of actor. Its name, if it has one, takes the place of %s.
var actorWords = map[org.HolderKind]string{
	org.Team:                "team %s",
	org.User:                "%s",
	resource.App:            "App %s",
	resource.RepositoryRole: "whoever has the repository role %s",
	resource.Owners:         "every owner",
	resource.DeployKeys:     "every deploy key",
	resource.Node:           "actor %s",
	resource.Other:          "actor %s",
}

func (b Bypass) actor() report.Line {
	words := actorWords[b.ActorKind]
	if b.Actor == "" && strings.Contains(words, "%s") {
		return say("an unknown actor")
	}
	return say(words, report.Name(b.Actor))
}

// wayWords holds what each mode lets an actor do. Any other is a ruleset's that skips it whole.
var wayWords = map[string]string{
	"pull_request":          "a way past %s in pull requests",
	resource.ForcePushWay:   "the right to force-push to %s",
	resource.PullRequestWay: "the right to skip pull requests to %s",
	resource.PushWay:        "the right to push to %s",
	resource.DismissWay:     "the right to dismiss reviews on %s",
}

func (b Bypass) way() report.Line {
	return say(cmp.Or(wayWords[b.Mode], "a way past %s"), b.protections())
}

func (b Bypass) protections() report.Line {
	where := say("the organization's ruleset %s", report.Name(b.Protection))
	if b.Repository != "" {
		where = say("%s of %s", report.Name(b.Protection), repositoryList([]string{b.Repository}))
	}
	others := report.Count(b.Others, "more protection", "more protections")
	return append(where, sayIf(b.Others > 0, " and %s", others)...)
}

// powerKey is what findings have in common whose access is said in one phrase.
type powerKey struct {
	role, level, item string
	bypass            Bypass
	onRepositories    bool
}

func powerOf(f *Finding) powerKey {
	key := powerKey{level: f.Level, onRepositories: len(f.Repositories) > 0}
	switch {
	case f.Role != nil:
		key.role = f.Role.Name
	case f.Bypass != nil:
		key.bypass = *f.Bypass
	case f.Level == "":
		key.item = f.Reasons[0].ID
	}
	return key
}

func hasAccess(f *Finding) bool { return f.Bypass != nil || len(f.access()) > 0 }

// access returns the reasons that are access, without those that a base role among them implies.
func (f *Finding) access() []rbac.Item {
	return group.Where(f.Reasons, func(item rbac.Item) bool { return !item.Implied && !rate.IsRemark(item.ID) })
}

// mostPowers is how many roles one sentence names. The table has the rest.
const mostPowers = 3

// gives lists what a decision gives, the gravest first.
func (d decision) gives() report.Line {
	// A doubt about whether the change happens at all gives nothing beside the others.
	isIdle := func(f *Finding) bool { return !hasAccess(f) && f.Role == nil && f.Risk < d.first().Risk }
	// A way past a protection is the same by whichever actor.
	powers := group.By(slices.DeleteFunc(slices.Clone(d.findings), isIdle), func(f *Finding) powerKey {
		key := powerOf(f)
		key.bypass.Actor, key.bypass.ActorKind = "", ""
		return key
	})
	lines := group.Map(powers[:min(len(powers), mostPowers)], func(alike []*Finding) report.Line {
		return decision{findings: alike}.power(true)
	})
	return report.Join(append(lines, sayIf(len(powers) > mostPowers, "and more")), "; ")
}

// power words the one role, level or bypass that all of a decision's findings are about.
func (d decision) power(namesRole bool) report.Line {
	f := d.first()
	if f.Bypass != nil {
		return f.Bypass.way()
	}
	if f.rated.IsOnRepositories() {
		repositories := d.collect(func(f *Finding) []string { return f.Repositories })
		where := repositoryList(repositories)
		if len(repositories) > 3 && !namesRole {
			where = report.Line{report.Count(len(repositories), "repository", "repositories")}
		}
		wasAlike := !slices.ContainsFunc(d.findings, func(other *Finding) bool { return other.was != f.was })
		where = append(where, sayIf(namesRole && wasAlike && f.was != "", " (was %s)", report.Name(f.was))...)
		switch {
		case f.Role != nil:
			return say("role %s on %s", report.Name(f.Role.Name), where)
		case f.rated.Has(accept.UnknownPrefix + "repositories"):
			return say("admin on any repository")
		case rbac.BaseRole(f.Level).Known():
			return say("%s on %s", report.Words(f.Level), where)
		}
		return say("%s on %s", report.Name(f.Level), where)
	}
	switch {
	case f.Role == nil || f.Event == forecast.RoleWidens || (hasAccess(f) && !namesRole):
		return f.gravest()
	case !hasAccess(f):
		return say("whatever role %s allows", report.Name(f.Role.Name))
	}
	return say("%s, through role %s", f.gravest(), report.Name(f.Role.Name))
}

// gravest words the gravest piece of a finding's access, and its base role.
func (f *Finding) gravest() report.Line {
	items := f.access()
	if len(items) == 0 {
		return say("any access")
	}
	line, said := phraseOf(items[0]), 1
	if i := slices.IndexFunc(items, isLevel); i > 0 {
		line, said = say("%s, plus %s", line, phraseOf(items[i])), 2
	}
	return append(line, sayIf(len(items) > said, " and more")...)
}

func isLevel(item rbac.Item) bool {
	_, is := rbac.ParseBaseItem(item.ID)
	return is
}

func phraseOf(item rbac.Item) report.Line {
	line := report.Line{report.Name(item.ID)}
	if item.Label != "" {
		line = report.Line{report.Words(strings.ToLower(item.Label[:1]) + item.Label[1:])}
	}
	if _, isPermission := rbac.Builtin().Lookup(item.ID); isPermission {
		return say("permission to %s", line)
	}
	return line
}

// existing names what is adopted or released.
func (d decision) existing(who report.Line) report.Line {
	f := d.first()
	switch {
	case f.Event == forecast.BaseChanges:
		return say("the base permission")
	case f.Event == forecast.TeamsUngoverned || f.Event == forecast.UsersUngoverned:
		return say("which %s have a role", report.Words(f.rated.Holder.Kind.Plural()))
	case d.has(forecast.BecomesMaintainer):
		return say("%s as maintainer of %s", who, f.team())
	case f.Event == forecast.Mapped:
		return say("a directory's hold on %s", who)
	case f.rated.Team.Kind != "":
		return say("the place of %s in %s", who, f.team())
	case f.rated.Holder.Kind == "":
		return say("the definition of role %s", report.Name(f.Role.Name))
	}
	return say("a grant to %s", who)
}

func (d decision) disputed(who, gives report.Line) report.Line {
	switch f := d.first(); {
	case f.rated.IsOnRepositories():
		return say("the grant to %s, which may end as %s, or less", who, gives)
	case f.rated.Team.Kind != "" || f.rated.Holder.Kind == "":
		return d.existing(who)
	case f.Role != nil:
		return say("the grant of role %s to %s", report.Name(f.Role.Name), who)
	case f.rated.Holder.Kind == org.Everyone:
		return say("the base permission")
	}
	return say("the membership of %s", who)
}

func (d decision) takenOver() report.Line {
	return say("%s, up to %s", report.Count(len(d.addresses()), "resource", "resources"), d.first().upTo())
}

func (f *Finding) upTo() report.Line {
	if f.rated.Shift != nil {
		return report.Labels(f.Reasons[:1])
	}
	return decision{findings: []*Finding{f}}.power(false)
}
