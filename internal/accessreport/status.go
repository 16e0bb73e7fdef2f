package accessreport

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
)

// Status answers "is this person gone?".
type Status string

// Somebody is Gone only if nothing was found and everything was seen. If something was not, their status is NotFound.
const (
	IsMember       Status = "member"
	IsCollaborator Status = "outside_collaborator"
	IsInvited      Status = "invited"
	Gone           Status = "gone"
	NotFound       Status = "unknown"
)

// Invitation is an open invitation to a repository or, without one, to the organization.
type Invitation struct {
	// Login is empty for an invitation that went to an email address of no known user.
	Login      string `json:"login"`
	Email      string `json:"email"`
	Repository string `json:"repository"`
	Role       string `json:"role"`
}

const invitationGap = "The credentials cannot list some open invitations. " +
	"That takes read access to Members, and to each repository's Administration."

func (f Filters) asksForStatus() bool { return len(f.Users) > 0 && !f.narrowsSources() && !f.Outside }

// invitationParts takes a request for each repository, and so has all of them only for an outsider whom --user names.
// A member gets access without an invitation.
func (q Question) invitationParts(o *org.Organization) []org.Part {
	namesOutsider := slices.ContainsFunc(q.People, func(user org.Account) bool { return !o.IsMember(user.ID) })
	if q.narrowsByContent() || (len(q.People) > 0 && !namesOutsider) {
		return nil
	}
	repositories := q.Repositories
	if namesOutsider && len(repositories) == 0 && q.withLevels() {
		repositories = group.Map(o.Repositories(), func(r org.Repository) string { return r.Name })
	}
	return append(group.Map(repositories, org.InvitationsOn), org.PendingInvitations)
}

func (r *Report) addInvitations(q Question, o *org.Organization) {
	parts := q.invitationParts(o)
	var all []Invitation
	for _, i := range o.OpenInvitations() {
		all = append(all, Invitation{Login: i.Login, Email: i.Email, Role: i.Role})
	}
	for _, part := range parts {
		repository, _ := o.RepositoryNamed(part.Name)
		for _, i := range o.InvitationsOn(repository.ID) {
			if !i.Expired {
				all = append(all, Invitation{Login: i.Login, Repository: repository.Name, Role: i.Role})
			}
		}
	}
	hidden := len(hiddenAmong(o, parts))
	if hidden < len(parts) {
		r.Invitations = group.Where(all, func(i Invitation) bool { return i.Login == "" || allows(q.Users, i.Login) })
	}
	if hidden > 0 {
		r.Unseen = append(r.Unseen, invitationGap)
	}
}

func (r Report) countInvitations(login string) int {
	return len(group.Where(r.Invitations, func(i Invitation) bool { return rbac.SameName(i.Login, login) }))
}

func (r Report) statusOf(p Person) Status {
	switch {
	case p.Member:
		return IsMember
	case p.Risk != nil:
		return IsCollaborator
	case r.countInvitations(p.Login) > 0:
		return IsInvited
	case len(r.Unseen) > 0 || r.Filters.unexamined() != "":
		return NotFound
	}
	return Gone
}

var statusWords = map[Status]words{
	IsMember:       " is a member",
	IsCollaborator: " is an outside collaborator",
	IsInvited:      " is not a member",
	Gone:           " is gone: no membership, no grant on any repository and no open invitation",
	NotFound:       " is not a member, and no access was found, which does not prove that they are gone",
}

// statuses has a sentence for each person whom --user names.
func (r Report) statuses() line {
	sentences := group.Map(r.People, func(p Person) line {
		access := sayIf(p.Risk != nil, ", with %s-risk access", words(cmp.Or(p.Risk, new(rbac.Low)).String()))
		open := r.countInvitations(p.Login)
		invitations := sayIf(open > 0, ", and has %s", report.Count(open, "open invitation", "open invitations"))
		return say("%s%s%s%s.", name(p.Login), statusWords[p.Status], access, invitations)
	})
	const anybodys = "Invitations that went to an email address, and may be anybody's: %s."
	byEmail := r.countInvitations("")
	return report.Join(append(sentences, sayIf(byEmail > 0, anybodys, number(byEmail))), " ")
}

func (i Invitation) entry() entry {
	// An invitation has no level and comes through no team, so only the page's filters of people and repositories apply.
	source := Source{Kind: fromInvitation, BaseRole: rbac.None}
	source.on = repositoriesNamed(report.When(i.Repository != "", i.Repository)...)
	invitee := cmp.Or(i.Login, i.Email)
	e := entry{Risk: rbac.Low, about: []reach{{login: invitee, source: &source}}}
	e.brief = say("invited%s as %s", sayIf(i.Repository == "", " to the organization"), name(i.Role))
	e.Line = say("%s is %s%s", name(invitee), e.brief, source.howHeld())
	if i.Role == string(rbac.Admin) {
		e.Risk = rbac.High
	}
	return e
}
