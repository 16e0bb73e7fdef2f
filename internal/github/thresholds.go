package github

import (
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
)

// Thresholds say for how many parts of each kind Fill asks one by one. For more, it looks for a route that serves
// many at once. They change what a reading costs, and never what it finds. The zero value prefers such a route always.
type Thresholds struct {
	// People is for the teams or the ownership of a user, in place of the tree of teams or the list of owners.
	People int
	// Teams is for the members or the lineage of a team, in place of the tree.
	Teams int
	// Lookups is for a team, a member, a team's invitations or a member's enterprise teams, in place of their lists.
	Lookups int
	// Repositories is for a repository, its collaborators or its teams.
	Repositories int
	// TeamLists is for a team's repositories, in place of the levels of many teams.
	TeamLists int
}

// DefaultThresholds returns those of a new Reader.
func DefaultThresholds() Thresholds {
	return Thresholds{People: maxSingleLookups, Teams: 15, Lookups: 10, Repositories: 25, TeamLists: 5}
}

// UseThresholds replaces the default ones. It must be called before anything is read.
func (r *Reader) UseThresholds(t Thresholds) { r.thresholds = t }

// shortcut is a way to read some parts with fewer requests.
type shortcut struct {
	serves func(org.Part) bool
	// instead returns what to read before the served parts are looked at again. It may be nothing.
	instead func(served []org.Part) []org.Part
}

func ofTopic(topics ...org.Topic) func(org.Part) bool {
	return func(part org.Part) bool { return slices.Contains(topics, part.Topic) }
}

// cheapest returns what to read now for some unread parts. Whatever a shortcut leaves unread, or GitHub withholds
// from it, is read singly in a later round.
func (t Thresholds) cheapest(o *org.Organization, parts []org.Part) []org.Part {
	// A list that is being read anyway serves even one part.
	above := func(limit int, list org.Part) func([]org.Part) []org.Part {
		return func(served []org.Part) []org.Part {
			if len(served) > limit || slices.Contains(parts, list) {
				return []org.Part{list}
			}
			return nil
		}
	}
	inTree := func(part org.Part) bool {
		team := o.Team(part.ID)
		return ofTopic(org.TopicUserTeams, org.TopicLineage, org.TopicTeamMembers)(part) && !team.IsEnterpriseTeam()
	}
	inMembers := func(part org.Part) bool {
		return part.Topic == org.TopicMembership || (part.Topic == org.TopicAccount && part.Kind == org.User)
	}
	inTeams := func(part org.Part) bool { return part.Topic == org.TopicAccount && part.Kind == org.Team }
	for _, s := range []shortcut{
		{serves: ofTopic(org.TopicUserTeams), instead: above(t.People, org.TeamTree)},
		{serves: inTree, instead: above(t.Teams, org.TeamTree)},
		{serves: ofTopic(org.TopicOwnership), instead: above(t.People, org.Owners)},
		{serves: inMembers, instead: above(t.Lookups, org.Members)},
		{serves: inTeams, instead: above(t.Lookups, org.AllTeams)},
		{serves: ofTopic(org.TopicIndirectMembership), instead: above(t.Lookups, org.EnterpriseTeams)},
		{
			serves:  ofTopic(org.TopicTeamInvitations),
			instead: func(served []org.Part) []org.Part { return t.allInvitations(o, len(served)) },
		},
		{
			serves: ofTopic(org.TopicDirectGrants, org.TopicRepository, org.TopicVisibility),
			instead: func(served []org.Part) []org.Part {
				return t.scan(o, len(served), slices.Contains(parts, org.AllCollaborators))
			},
		},
		{serves: ofTopic(org.TopicAllCollaborators), instead: above(1, org.AllDeployKeys)},
	} {
		served := group.Where(parts, s.serves)
		if len(served) == 0 {
			continue
		}
		if instead := o.Unread(s.instead(served)); len(instead) > 0 {
			parts = o.Unread(append(slices.DeleteFunc(parts, s.serves), instead...))
		}
	}
	parts = onTrial(o, parts, teamsOn)
	return onTrial(o, parts, org.InvitationsOn)
}

func teamsOn(repository string) org.Part { return org.GrantsOn(repository, org.Team) }

// trialLists is how many repositories may refuse a list, with none giving it, before the rest are taken to withhold it
// too. Credentials without the Administration permission are then not refused a thousand times.
const trialLists = 50

// onTrial holds back the parts that are one kind of list until some repository has given it, or marks them as hidden.
func onTrial(o *org.Organization, parts []org.Part, listOf func(repository string) org.Part) []org.Part {
	isList := func(part org.Part) bool { return part == listOf(part.Name) }
	lists := group.Where(parts, isList)
	if len(lists) <= trialLists {
		return parts
	}
	counts := map[org.Knowledge]int{}
	for _, repository := range o.Repositories() {
		counts[o.Knowledge(listOf(repository.Name))]++
	}
	switch {
	case counts[org.Known] > 0:
		return parts
	case counts[org.Hidden] < trialLists:
		return append(slices.DeleteFunc(parts, isList), lists[:trialLists]...)
	}
	for _, part := range lists {
		o.Mark(part, org.Hidden)
	}
	return slices.DeleteFunc(parts, isList)
}

// allInvitations asks the organization for its invitations, and then each of those for its teams, as long as that
// takes fewer requests than asking the teams.
func (t Thresholds) allInvitations(o *org.Organization, teams int) []org.Part {
	instead := o.Unread(append(o.InvitationTeams(), org.PendingInvitations))
	if teams <= t.Lookups || len(instead) > teams {
		return nil
	}
	return instead
}

// scan counts the repositories, and then reads them all if that takes fewer requests than some single ones.
func (t Thresholds) scan(o *org.Organization, singly int, isAskedFor bool) []org.Part {
	switch {
	case isAskedFor:
		return []org.Part{org.AllCollaborators}
	case singly <= t.Repositories:
		return nil
	case o.Knowledge(org.RepositoryCount) == org.Unread:
		return []org.Part{org.RepositoryCount}
	case singly >= scanCost(o):
		return []org.Part{org.AllCollaborators}
	}
	return nil
}

func scanCost(o *org.Organization) int { return pagesOf(o.RepositoryCounts().Visible, nestedPageSize) }

// pagesOf returns how many requests a list takes. Even an empty one takes one.
func pagesOf(entries, pageSize int) int { return max(1, (entries+pageSize-1)/pageSize) }
