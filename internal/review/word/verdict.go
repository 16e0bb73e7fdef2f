package word

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// verdict is the first line: the gravest thing that the plan does, how many it concerns, and how far that was looked
// at. It is made from the report's own lists, so it cannot disagree with them. It holds no names.
func (r Report) verdict() string {
	sentences := append([]string{r.headline()}, r.headcount()...)
	if counts := r.findingCounts(); counts != "" {
		sentences = append(sentences, counts)
	}
	sentences = append(sentences, r.acceptanceCounts()...)
	addresses := map[string]bool{}
	for _, change := range r.NotReviewed {
		addresses[change.Address] = true
	}
	if len(addresses) > 0 {
		count := report.Count(
			len(addresses),
			"change that may affect access was",
			"changes that may affect access were",
		)
		sentences = append(sentences, string(count)+" not reviewed.")
	}
	for _, note := range r.Notes {
		if limit, hasShortForm := limitsInVerdict[note]; hasShortForm {
			sentences = append(sentences, limit)
		}
	}
	return strings.Join(sentences, " ")
}

func (r Report) findings() (all []Finding) {
	for _, o := range r.Organizations {
		all = append(all, o.Findings...)
	}
	return all
}

func (r Report) headline() string {
	findings := r.findings()
	isLimited := len(r.NotReviewed) > 0 || slices.Contains(r.Notes, skippedNote)
	switch {
	case r.lacksState():
		return r.headlineWithoutState()
	case len(findings) > 0:
		return gravest(findings)
	case len(r.Organizations) == 0 && isLimited:
		return "What was reviewed changes no GitHub role or access."
	case len(r.Organizations) == 0:
		return "This plan changes no GitHub role or access."
	case isLimited || r.invitations() > 0:
		return "No access grows in what was reviewed."
	}
	return "No access grows."
}

// gravest describes the findings of the highest risk by one of them: one that is certain to give somebody
// something, ownership before a level, a higher level before a lower one, and a level before single permissions.
func gravest(findings []Finding) string {
	weight := func(f Finding) []int {
		gainers := len(f.Logins)
		if !f.isCertainGain() {
			gainers = 0
		}
		breadth := 0
		level, isLevel := rbac.ParseBaseItem(f.Reasons[0].ID)
		if isLevel {
			breadth = 1
		}
		if f.has(rate.OwnerID) {
			breadth = 2
		}
		height := len(rbac.Builtin().BaseAccess(level).Permissions)
		return []int{int(f.Risk), min(gainers, 1), breadth, height, gainers}
	}
	top := slices.MaxFunc(findings, func(a, b Finding) int { return slices.Compare(weight(a), weight(b)) })
	risk := top.Risk.String()
	return fmt.Sprintf("%s risk: %s.", strings.ToUpper(risk[:1])+risk[1:], gist(top, findings))
}

// gist says without names what a finding means.
func gist(top Finding, all []Finding) string {
	what := top.plainly()
	switch {
	case top.Kind == rate.Conflict:
		return "one resource destroys what another keeps"
	case top.Kind == rate.Loss:
		return "more people lose access than --max-losses allows"
	case top.Kind == rate.Protection:
		return "somebody new can bypass a ruleset or a branch protection"
	case top.Kind == rate.Adopted:
		return "access that was given by hand becomes permanent"
	case top.Kind == rate.Control:
		return "Terraform stops governing access that stays in place"
	case top.has(rate.MissingRoleID):
		return "a role is given that could not be found, and may be mistyped"
	case top.Kind == rate.Unknown:
		return "the plan does not show all that it does, and could give " + what
	case len(top.Logins) > 0:
		return gistOfGain(top, all)
	case top.Event == forecast.BecomesMaintainer:
		return "a new team maintainer can hand out " + what
	case top.Kind == rate.WiderRole:
		return "a role comes to allow " + what
	case top.People == nil && top.isForUser():
		return "the plan gives a user " + what
	case top.People == nil:
		return "the plan gives " + what + ", and who gets it is not known"
	}
	return gistWithoutGainers(top, all)
}

// gistOfGain counts either the repositories on which a finding's people get the same, or else the people who get the
// same as they do. Both at once would claim that each of them gets it on each repository.
func gistOfGain(top Finding, all []Finding) string {
	repositories := slices.Clone(top.Repositories)
	for _, f := range all {
		if f.isCertainGain() && plainly(f.Reasons) == plainly(top.Reasons) && slices.Equal(f.Logins, top.Logins) {
			repositories = append(repositories, f.Repositories...)
		}
	}
	wider := top
	wider.Repositories = distinct(repositories)
	if len(top.Repositories) > 0 && len(wider.Repositories) > len(top.Repositories) {
		return string(report.Count(len(top.Logins), "person gets ", "people get ")) + wider.plainly()
	}
	return string(report.Count(gainersLike(top, all), "person gets ", "people get ")) + top.plainly()
}

// isCertainGain reports whether the people whom a finding names are sure to get its access.
func (f Finding) isCertainGain() bool {
	return f.Kind != rate.Unknown && f.Kind != rate.Protection && f.Kind != rate.Loss
}

// gistWithoutGainers is for a finding by which nobody gains. It says so only if no other finding leaves that open.
func gistWithoutGainers(top Finding, all []Finding) string {
	isOpen := func(f Finding) bool { return f.Kind == rate.Unknown || f.People == nil }
	for _, f := range all {
		if isOpen(f) && f.Risk == top.Risk {
			return gist(f, all)
		}
	}
	gives := "the plan gives " + plainly(top.Reasons)
	if slices.ContainsFunc(all, isOpen) {
		return gives
	}
	return gives + ", though nobody gains it today"
}

// gainersLike counts the people who get the same as a finding's people do, by any finding.
func gainersLike(top Finding, all []Finding) int {
	logins := map[string]bool{}
	for _, f := range all {
		if f.isCertainGain() && f.givesSameAs(top) {
			for _, login := range f.Logins {
				logins[login] = true
			}
		}
	}
	// Sensitive logins all look alike.
	return max(len(logins), len(top.Logins))
}

// headcount returns the sentences that say how many people gain, lose and are invited. Offline, nobody is counted.
func (r Report) headcount() (sentences []string) {
	if r.Offline {
		return nil
	}
	gain := r.countPeople(Organization.gainers)
	lose := r.countPeople(Organization.losers)
	gaining := report.Count(gain, "person gains", "people gain")
	switch {
	case gain > 0 && lose > 0:
		losing := report.Count(lose, "loses", "lose")
		sentences = append(sentences, fmt.Sprintf("In all, %s access and %s some.", gaining, losing))
	case gain > 0:
		sentences = append(sentences, fmt.Sprintf("In all, %s access.", gaining))
	case lose > 0:
		sentences = append(sentences, fmt.Sprintf("%s access.", report.Count(lose, "person loses", "people lose")))
	}
	if invited := r.invitations(); invited > 0 {
		count := report.Count(invited, "person is", "people are")
		sentences = append(sentences, fmt.Sprintf("%s invited, and counted as having accepted.", count))
	}
	if slices.ContainsFunc(r.Organizations, Organization.hasUnknownPeople) {
		sentences = append(sentences, "Not everybody who is affected is known.")
	}
	return sentences
}

func (r Report) invitations() int {
	return r.countPeople(func(o Organization) []string { return o.Invited })
}

// countPeople counts somebody once who is in several organizations of one host.
// Sensitive logins all look alike, so each of those counts.
func (r Report) countPeople(loginsIn func(Organization) []string) (count int) {
	type person struct{ host, login string }
	counted := map[person]bool{}
	for _, o := range r.Organizations {
		for _, login := range loginsIn(o) {
			key := person{host: o.Host, login: rbac.Fold(login)}
			if !counted[key] || login == terraform.Hidden {
				counted[key] = true
				count++
			}
		}
	}
	return count
}

func (r Report) findingCounts() string {
	counts := map[rbac.Risk]int{}
	for _, f := range r.findings() {
		counts[f.Risk]++
	}
	if len(counts) == 0 {
		return ""
	}
	return fmt.Sprintf(
		"Findings: %d high, %d medium, %d low.",
		counts[rbac.High],
		counts[rbac.Medium],
		counts[rbac.Low],
	)
}

func (o Organization) gainers() []string {
	return o.loginsWith(func(d Difference) bool { return len(d.Gains) > 0 })
}

func (o Organization) losers() []string {
	return o.loginsWith(func(d Difference) bool { return len(d.Losses) > 0 })
}

// loginsWith returns each person once whose difference matches: everywhere, on a repository, or in a repository role.
func (o Organization) loginsWith(matches func(Difference) bool) (logins []string) {
	for _, g := range o.People {
		if matches(g.Difference) {
			logins = append(logins, g.Logins...)
		}
	}
	listed := map[string]bool{}
	for _, login := range logins {
		listed[login] = true
	}
	add := func(login string) {
		if !listed[login] {
			listed[login] = true
			logins = append(logins, login)
		}
	}
	for _, g := range o.RepositoryAccess {
		for _, login := range g.Logins {
			if matches(g.Difference) {
				add(login)
			}
		}
	}
	for _, c := range o.Roles {
		for _, h := range c.Holders {
			if matches(c.Difference) {
				add(h.Login)
			}
		}
	}
	return logins
}

func (o Organization) hasUnknownPeople() bool {
	return slices.ContainsFunc(o.Findings, func(f Finding) bool { return f.People == nil }) ||
		slices.ContainsFunc(o.Roles, RoleChange.hasUnknownHolders)
}
