package review

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
)

// maxTeamsAskedForInvitations is how many teams are asked for their invitations without looking for a cheaper way.
const maxTeamsAskedForInvitations = 10

// orAllInvitations returns some optional parts. If they ask many teams for their invitations, it asks the organization
// in their place, and then each of its invitations for its teams, as long as that takes fewer requests.
func orAllInvitations(live *org.Organization, parts []org.Part) []org.Part {
	isOfTeam := func(part org.Part) bool { return part.Topic == org.TopicTeamInvitations }
	unread := live.Unread(parts)
	others := slices.DeleteFunc(slices.Clone(unread), isOfTeam)
	teams := len(unread) - len(others)
	if teams <= maxTeamsAskedForInvitations {
		return parts
	}
	instead := live.Unread(append(live.InvitationTeams(), org.PendingInvitations))
	if len(instead) == 0 || len(instead) >= teams {
		return parts
	}
	return append(others, instead...)
}

// invitationNeeds asks who is invited to each team that gains, since an invitee gains with it on accepting.
func invitationNeeds(f forecast.Forecast, difference org.Difference) (parts []org.Part) {
	gaining := gainingTeams(f, difference)
	if len(gaining) == 0 {
		return nil
	}
	// The tree may be unread, and then only the holders themselves are known.
	teams := f.After.Teams()
	for id := range gaining {
		team, _ := f.After.Account(org.AccountKey{Kind: org.Team, ID: id})
		teams = append(teams, team)
	}
	for _, team := range teams {
		_, exists := f.Before.Account(team.Key())
		gains := slices.ContainsFunc(f.After.Lineage(team.ID), func(id int64) bool { return gaining[id] })
		// Nobody is invited to an enterprise team through an organization.
		if exists && gains && !team.IsEnterpriseTeam() {
			parts = append(parts, org.InvitationsTo(team.ID))
		}
	}
	return parts
}

// gainingTeams returns the teams that get a role or a repository, hold a role that comes to allow more,
// or move below a team that has either.
func gainingTeams(f forecast.Forecast, difference org.Difference) map[int64]bool {
	teams := map[int64]bool{}
	for _, g := range difference.Given {
		if g.Kind == org.Team {
			teams[g.HolderID] = true
		}
	}
	widened := map[org.RoleKey]bool{}
	for _, edit := range f.Roles {
		if edit.Action == forecast.Update && !edit.Added().Empty() {
			widened[org.KeyOf(edit.After)] = true
		}
	}
	hasRole := map[int64]bool{}
	for _, g := range f.After.Grants() {
		if g.Kind != org.Team {
			continue
		}
		hasRole[g.HolderID] = true
		if widened[org.RoleKey{Kind: rbac.Organization, ID: g.RoleID}] {
			teams[g.HolderID] = true
		}
	}
	for _, repository := range f.After.Repositories() {
		for _, g := range f.After.RepositoryGrants(repository.ID) {
			if g.Kind != org.Team {
				continue
			}
			hasRole[g.ID] = true
			if len(widened) > 0 && widened[org.KeyOf(f.After.SourceOf(g).Role)] {
				teams[g.ID] = true
			}
		}
	}
	for _, e := range f.Made {
		if e.Event != forecast.TeamMoves {
			continue
		}
		if slices.ContainsFunc(f.After.Lineage(e.Team.ID), func(id int64) bool { return hasRole[id] }) {
			teams[e.Holder.ID] = true
		}
	}
	for _, edit := range f.RepositoryGrants {
		if edit.Outcome == forecast.Changed && edit.Holder.Kind == org.Team && edit.Raises() {
			teams[edit.Holder.ID] = true
		}
	}
	return teams
}
