package word

import (
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
)

// sentence says who gets what, through what, and because of which resource.
func (e entry) sentence() line {
	if len(e.Repositories) > 0 {
		return e.repositorySentence()
	}
	switch e.Kind {
	case rate.Protection:
		return e.protectionSentence()
	case rate.Conflict:
		return say("Two changes undo each other: %s is destroyed by %s, and is also kept or made again.",
			e.contested(), fewNames(e.addresses))
	case rate.Adopted:
		return say("%s outside Terraform. This plan makes that permanent%s, and with it %s.",
			e.madeByHand(), e.resources(), e.access())
	case rate.Control:
		if e.Event == forecast.BaseChanges {
			return say("Terraform stops governing the base permission%s. It stays as it is.", e.resources())
		}
		return say("Terraform stops governing %s%s. Nothing is revoked, so %s stays.",
			e.released(), e.resources(), e.access())
	case rate.Loss:
		return say("%s %s access.", fewNames(e.Logins), verb(len(e.Logins), "loses", "lose"))
	case rate.Unknown:
		return e.unknownSentence()
	}
	return e.gainSentence()
}

func (e entry) gainSentence() line {
	cause := say("%s%s", e.cause(), e.resources())
	switch {
	case e.has(rate.MissingRoleID):
		return say("%s, but no such role was found. It could allow anything.", cause)
	case e.Kind == rate.WiderRole && e.hasNewRole:
		return say("%s is created%s. Whoever is given it gets %s.", e.role(), e.resources(), e.access())
	case e.Event == forecast.BecomesOwner:
		return say("%s, with full control of the organization.", cause)
	case len(e.Logins) > 0:
		return say("%s %s %s, because %s.", fewNames(e.Logins), verb(len(e.Logins), "gets", "get"), e.access(), cause)
	case e.Event == forecast.BecomesMaintainer:
		return say("%s, and can then give any member %s.", cause, e.access())
	case e.People == nil && e.isForUser():
		return say("%s. That gives %s.", cause, e.access())
	case e.People == nil:
		return say("%s. That gives %s, and who gets it is not known.", cause, e.access())
	}
	return say("%s. That gives %s, though nobody gains by it today.", cause, e.access())
}

// cause is a clause that says what the plan does.
func (e entry) cause() line {
	count := len(e.holders)
	are := verb(count, "is", "are")
	switch e.Event {
	case forecast.Granted:
		return say("%s is given to %s", e.role(), e.holder())
	case forecast.RoleWidens:
		return say("%s allows more", e.role())
	case forecast.BaseChanges:
		return own("the base permission of every member is raised")
	case forecast.Joins:
		return say("%s %s %s%s", e.holder(), verb(count, "joins", "join"), e.team(), e.whichHas())
	case forecast.BecomesMaintainer:
		become := verb(count, "becomes a maintainer", "become maintainers")
		return say("%s %s of %s%s", e.holder(), become, e.team(), e.whichHas())
	case forecast.BecomesOwner:
		if e.has(rate.UnknownRoleID) {
			are = own("may be")
		}
		return say("%s %s made %s", e.holder(), are, verb(count, "an owner", "owners"))
	case forecast.TeamCreated:
		return say("%s %s created below %s%s", e.holder(), are, e.team(), e.whichHas())
	case forecast.TeamMoves:
		return say("%s %s below %s%s", e.holder(), verb(count, "moves", "move"), e.team(), e.whichHas())
	case forecast.Mapped:
		return say("an identity provider decides the members of %s%s", e.holder(), e.whichHas())
	}
	if e.Team != nil {
		return say("%s %s invited to the organization and to %s%s", e.holder(), are, e.team(), e.whichHas())
	}
	return say("%s %s invited to the organization", e.holder(), are)
}

func (e entry) unknownSentence() line {
	switch {
	case e.has(rate.UnexplainedID):
		return say("%s %s %s.", fewNames(e.Logins), verb(len(e.Logins), "gets", "get"), e.access())
	case e.has(rate.UnknownRolesID):
		return say(
			"%s%s. Offline the team's roles are unknown, so that could give any access.",
			e.cause(),
			e.resources(),
		)
	case len(e.Candidates) > 0:
		return say("%s%s. If it is %s or below, that gives %s%s, through %s.",
			e.causeWithoutRole(), e.resources(), oneOf(e.Candidates), e.reached(), e.access(), e.role())
	case e.Event == forecast.Undecided:
		return say("%s%s. That could give %sany access.", e.undecided(), e.resources(), e.reached())
	}
	return say("%s%s. At worst, that gives %s%s.", e.cause(), e.resources(), e.reached(), e.access())
}

func (e entry) causeWithoutRole() line {
	e.Role = nil
	return e.cause()
}

// reached is the people whom an unknown finding is known to reach, followed by a space.
func (e entry) reached() line {
	if len(e.Logins) == 0 {
		return nil
	}
	return say("%s ", fewNames(e.Logins))
}

func oneOf(teams []string) line {
	if len(teams) == 1 {
		return name(teams[0])
	}
	return say("one of %s", fewNames(teams))
}

// undecided is a clause that says which arguments are unknown.
func (e entry) undecided() line {
	var arguments []string
	for _, reason := range e.Reasons {
		if argument, isUnknown := rate.UnknownArgument(reason.ID); isUnknown {
			arguments = append(arguments, argument)
		}
	}
	unknown := own(strings.Join(arguments, " and "))
	switch {
	case e.Holder != nil:
		return say("%s %s a role that is not known until apply", e.holder(), verb(len(e.holders), "gets", "get"))
	case e.Role != nil:
		return say("the apply decides the %s of %s", unknown, e.role())
	}
	return say("the apply decides the %s", unknown)
}

func (e entry) madeByHand() line {
	were := verb(len(e.holders), "was", "were")
	switch e.Event {
	case forecast.Granted:
		return say("%s was given to %s", e.role(), e.holder())
	case forecast.RoleWidens:
		return say("%s was created or widened", e.role())
	case forecast.Joins:
		return say("%s %s added to %s%s", e.holder(), were, e.team(), e.withRole())
	case forecast.BecomesMaintainer:
		return say("%s %s made maintainer of %s%s", e.holder(), were, e.team(), e.withRole())
	case forecast.TeamMoves:
		return say("%s %s put below %s%s", e.holder(), were, e.team(), e.withRole())
	case forecast.BecomesOwner:
		return say("%s %s made owner", e.holder(), were)
	}
	return own("the base permission was set")
}

func (e entry) released() line {
	switch e.Event {
	case forecast.TeamsUngoverned:
		return say("which teams have %s", e.role())
	case forecast.UsersUngoverned:
		return say("which users have %s", e.role())
	}
	return e.contested()
}

// contested names the grant, role or membership that a finding is about.
func (e entry) contested() line {
	switch {
	case e.Team != nil:
		return say("the membership of %s in %s%s", e.holder(), e.team(), e.withRole())
	case e.Holder == nil:
		return e.role()
	case e.Role == nil:
		return say("the membership of %s in the organization", e.holder())
	}
	return say("the grant of %s to %s", e.role(), e.holder())
}

func (e entry) protectionSentence() line {
	b := e.Bypass
	where := say("the organization's ruleset %s", name(b.Protection))
	if b.Repository != "" {
		where = say("the protection %s of repository %s", name(b.Protection), name(b.Repository))
	}
	if b.Others > 0 {
		where = say("%s and %s", where, line{report.Count(b.Others, "other protection", "other protections")})
	}
	if e.Event != forecast.MayBypass {
		return say("%s%s. Everybody in or below %s can bypass %s.", e.cause(), e.resources(), actorOf(*b), where)
	}
	sentence := say("%s can bypass %s%s.", actorOf(*b), where, e.resources())
	if b.ActorKind == terraform.TeamActor && len(e.Logins) > 0 {
		return say("%s That is %s today.", sentence, fewNames(e.Logins))
	}
	return sentence
}

func actorOf(b Bypass) line {
	switch {
	case b.ActorKind == terraform.OwnersActor:
		return own("every owner of the organization")
	case b.ActorKind == terraform.DeployKeysActor:
		return own("every deploy key")
	case b.Actor == "":
		return own("an actor that is not known until apply")
	case b.ActorKind == terraform.RepositoryRoleActor:
		return say("everybody with the repository role %s", name(b.Actor))
	case b.ActorKind == terraform.TeamActor || b.ActorKind == terraform.UserActor:
		return say(string(b.ActorKind)+" %s", name(b.Actor))
	case b.ActorKind == terraform.AppActor:
		return say("the App %s", name(b.Actor))
	}
	return say("the actor %s", name(b.Actor))
}

func (e entry) access() line {
	if len(e.Repositories) > 0 {
		return e.rolesOnRepositories()
	}
	return own(plainly(e.Reasons))
}

func (e entry) resources() line {
	if len(e.addresses) == 0 {
		return nil
	}
	return say(" (%s)", fewNames(e.addresses))
}

func (e entry) role() line {
	if e.Role == nil {
		return own("a role that no longer exists")
	}
	if e.Role.Kind == rbac.Repository {
		return say("repository role %s", name(e.Role.Name))
	}
	return say("role %s", name(e.Role.Name))
}

// whichHas and withRole follow a team, to say which of its roles the finding is about.
func (e entry) whichHas() line {
	if e.Role == nil || len(e.Repositories) > 0 {
		return nil
	}
	return say(", which has %s", e.role())
}

func (e entry) withRole() line {
	if e.Role == nil || len(e.Repositories) > 0 {
		return nil
	}
	return say(" (which has %s)", e.role())
}

func (e entry) holder() line {
	switch {
	case e.Holder == nil && e.has(rate.UnknownCreatorID):
		return own("whoever applies the plan")
	case e.Holder == nil && e.Event == forecast.Mapped:
		return own("a team that is not known until apply")
	case e.Holder == nil:
		return own("somebody who is not known until apply")
	case e.Holder.Kind == org.User:
		return fewNames(e.holders)
	}
	return say("%s %s", verb(len(e.holders), "team", "teams"), fewNames(e.holders))
}

// team is the one that the holder comes into, or below.
func (e entry) team() line {
	switch {
	case e.Team != nil:
		return say("team %s", name(*e.Team))
	case e.Parent != nil:
		return say("team %s", name(*e.Parent))
	}
	return own("a team that is not known until apply")
}

// verb picks the form for one subject, which may be an unknown one, or for several.
func verb(subjects int, one, several string) line {
	if subjects > 1 {
		return own(several)
	}
	return own(one)
}
