// Package identify gives each finding its id, and says whether an accept file covers it.
//
// An id stands for how things are after the apply: who holds what, where, and everybody whom that reaches. It takes
// in nothing of how the plan gets there, such as a resource's address or what a person had before. So it survives
// other changes and a retry after a partial apply, and it changes when the access widens or reaches somebody else.
package identify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// Findings returns the findings of one organization with their ids, and with what a list says about each.
func Findings(findings []rate.Finding, target terraform.Target, f forecast.Forecast, list *accept.List) []rate.Finding {
	// A port is only how one machine reaches the host.
	host, _, _ := strings.Cut(target.Host, ":")
	i := identifier{
		organization: rbac.Fold(host + "/" + target.Name),
		forecast:     f,
		reach:        newReach(f, target.Changes),
		restorations: restorationsIn(target.WithVanished(), f),
		unnamed:      target.Changes.Unnamed(),
		origins:      originsOfCopies(target.Changes),
	}
	grants := newGrantLines(i, list)
	findings = slices.Clone(findings)
	for n := range findings {
		finding := &findings[n]
		finding.Restores = finding.Restores || i.restorations.include(*finding)
		finding.ID = i.subjectOf(*finding).ID()
		finding.Status = list.Status(finding.ID)
		if !finding.Status.Accepted && !list.IsEmpty() {
			finding.Status = cmp.Or(i.coverAsRestored(*finding, list), grants.cover(*finding), finding.Status)
		}
	}
	return findings
}

type identifier struct {
	organization string
	forecast     forecast.Forecast
	reach        *reach
	restorations restorations
	unnamed      map[string][]string
	origins      map[string]string
}

// originsOfCopies says what each fork or copy that a plan creates is made from, by the new repository's folded name.
func originsOfCopies(changes terraform.Changes) map[string]string {
	origins := map[string]string{}
	for _, c := range changes.Repositories {
		if !c.Writes || (c.Before != nil && !c.Deletes) {
			continue
		}
		if r := c.After; r.IsFork || !r.Template.IsZero() {
			source := rbac.Fold(r.ForkOf + " " + r.TemplateOwner + "/" + r.Template.Name)
			origins[rbac.Fold(r.Name)] = source + strings.Join(c.Unnamed, " ")
		}
	}
	return origins
}

// coverAsRestored returns the status of the line that accepts restoring the same access, or zero if none does.
// An apply that stops part-way can have restored one member of a team, and not yet have made the team's grant.
func (i identifier) coverAsRestored(f rate.Finding, list *accept.List) accept.Status {
	f.Restores = true
	if status := list.Status(i.subjectOf(f).ID()); status.Accepted {
		return status
	}
	return accept.Status{}
}

func (i identifier) subjectOf(f rate.Finding) accept.Subject {
	s := accept.Subject{
		Organization: i.organization,
		Holder:       i.holderOf(f),
		Access:       accessOf(f),
		Details:      i.detailsOf(f),
	}
	for _, repository := range f.Repositories {
		s.Repositories = append(s.Repositories, rbac.Fold(repository))
		// A line for an empty repository must not count for one that starts with another's content.
		if origin, isCopy := i.origins[rbac.Fold(repository)]; isCopy {
			s.Details = append(s.Details, rbac.Fold(repository)+" is a copy of "+origin)
		}
	}
	reached := i.reach.of(f)
	for _, person := range reached.people {
		s.People = append(s.People, i.account(person))
	}
	for _, person := range reached.maintainers {
		s.Details = append(s.Details, "maintainer "+i.account(person))
	}
	for _, h := range i.reach.holdings(f) {
		s.Details = append(s.Details, "held by "+i.account(h.holder)+" on "+rbac.Fold(h.repository))
	}
	if !reached.complete {
		s.Details = append(s.Details, "others may be reached")
	}
	return s
}

// account names a user by id, because somebody else can take over a login.
// It names a team by its slug, because a new team gets its id in an apply that may have to be repeated.
func (i identifier) account(a org.Account) string {
	if a.Kind == org.User && i.forecast.Live && a.ID > 0 {
		return fmt.Sprint("user #", a.ID)
	}
	return string(a.Kind) + " " + rbac.Fold(a.Name)
}

func (i identifier) holderOf(f rate.Finding) string {
	if f.Holder.Kind == "" && f.Role.Name != "" {
		return string(f.Role.Kind) + " role " + rbac.Fold(f.Role.Name)
	}
	// An outsider's id is known only if they are on a repository that happens to have been read.
	isOnRepositories := f.Holder.Kind == org.User && len(f.Repositories) > 0
	if isOnRepositories && i.forecast.Live && !i.forecast.After.IsMember(f.Holder.ID) {
		return "outsider " + rbac.Fold(f.Holder.Name)
	}
	return i.account(f.Holder)
}

// accessOf returns all that the finding's role and level allow. The finding itself has only what is new of that.
func accessOf(f rate.Finding) (ids []string) {
	whole := f.Access.Plus(rbac.RoleAccessWithUnlisted(f.Role))
	for _, item := range rbac.Itemize(f.Scope(), whole) {
		if !item.Implied {
			ids = append(ids, item.ID)
		}
	}
	if f.Has(rate.OwnerID) {
		ids = append(ids, rate.OwnerID)
	}
	if forecast.IsOpaque(f.Role) {
		ids = append(ids, "whatever is allowed by "+rbac.Fold(f.Role.Name))
	}
	return ids
}

// leavesAccess reports whether a finding says that its holder has some access afterwards. Its kind and event then
// say only how: an invitation becomes a join once it is accepted, and a grant that no state recorded is adopted.
func leavesAccess(f rate.Finding) bool {
	return !slices.Contains([]rate.Kind{rate.Control, rate.Conflict, rate.Unknown, rate.Protection, rate.Loss}, f.Kind)
}

func (i identifier) detailsOf(f rate.Finding) (details []string) {
	if !leavesAccess(f) {
		details = append(details, "kind "+string(f.Kind))
	}
	if !leavesAccess(f) || f.Event == forecast.BecomesMaintainer || f.Event == forecast.Mapped {
		details = append(details, "event "+string(f.Event))
	}
	if f.Restores {
		details = append(details, "restores")
	}
	// Access to an empty repository is approved lightly, so its line must not count for one that has content.
	if f.IsRoutine {
		details = append(details, "new repositories")
	}
	if f.Team.Name != "" {
		details = append(details, "through "+i.account(f.Team))
	}
	for _, team := range f.Candidates {
		details = append(details, "maybe through "+i.account(team))
	}
	if f.Kind == rate.Unknown {
		for _, reason := range f.Extra {
			details = append(details, "reason "+reason.ID)
		}
	}
	if f.Bypass != nil {
		details = append(details, detailsOfBypass(*f.Bypass)...)
	}
	if hasUnnamedPart(f) {
		for _, text := range i.unnamed[f.Address] {
			details = append(details, "written "+text)
		}
	}
	return details
}

func hasUnnamedPart(f rate.Finding) bool {
	unknownActor := f.Bypass != nil && f.Bypass.ID == 0 && f.Bypass.Name == ""
	hiddenPlace := f.Bypass != nil && (f.Bypass.Protection == terraform.Hidden || f.Bypass.Repository == terraform.Hidden)
	unknownName := slices.Contains([]string{f.Holder.Name, f.Team.Name, f.Role.Name}, forecast.UnknownName)
	return f.Kind == rate.Unknown || f.Event == forecast.Mapped || unknownActor || hiddenPlace || unknownName
}

func detailsOfBypass(b forecast.Bypass) []string {
	actor := rbac.Fold(b.Name)
	if b.Name == "" {
		actor = fmt.Sprint("#", b.ID)
	}
	return []string{
		"actor " + string(b.Kind) + " " + actor,
		"mode " + b.Mode,
		"protection " + b.Protection,
		"protected repository " + rbac.Fold(b.Repository),
	}
}
