package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// maxTeamListsReadSingly is how many teams' repositories are read one by one. For more, all grants are read,
// which takes account of how much the lists repeat each other.
const maxTeamListsReadSingly = 50

const hiddenTeamRepositoriesReason = "the credentials cannot see all of a team's repositories, so what comes and " +
	"goes with the team may be more. Give them the scope repo, or read access to Metadata on every repository"

// withholdsTeamRepositories reports whether a team's list was refused, or may lack repositories.
func withholdsTeamRepositories(live *org.Organization) bool {
	return live.HasUnseenRepositories() || slices.ContainsFunc(live.Teams(), func(team org.Account) bool {
		return live.Knowledge(org.RepositoriesOf(team.ID)) == org.Hidden
	})
}

// askForTeamRepositories asks for the repositories of every team that somebody or something comes into or leaves,
// and lists the resources for which GitHub withholds them.
func askForTeamRepositories(d *draft, live *org.Organization, changes terraform.Changes) {
	if !d.Live {
		return
	}
	teamsOf := teamsAtStake(d)
	all := map[int64]bool{}
	for _, teams := range teamsOf {
		for _, team := range teams {
			all[team] = true
		}
	}
	if len(all) == 0 {
		return
	}
	d.wish(org.RepositoryCount)
	d.wish(org.RolesOf(rbac.Repository))
	readsAll := len(all) > maxTeamListsReadSingly && live.Knowledge(org.AllCollaborators) != org.Hidden
	if readsAll {
		n := live.RepositoryGrantNeeds()
		d.Needs.Optional = slices.Concat(d.Needs.Optional, n.Required, n.Optional)
	} else {
		for team := range all {
			d.wish(org.RepositoriesOf(team))
		}
	}

	searchHasGaps := readsAll && slices.ContainsFunc(live.Repositories(), func(r org.Repository) bool {
		return live.Knowledge(org.GrantsOn(r.Name, org.Team)) == org.Hidden
	})
	isUnknown := func(team int64) bool {
		list := live.Knowledge(org.RepositoriesOf(team))
		return live.HasUnseenRepositories() || list == org.Hidden || (searchHasGaps && list != org.Known)
	}
	hiddenMoves := askForMoves(d)
	for _, resource := range changes.Active() {
		if slices.ContainsFunc(teamsOf[resource.Address], isUnknown) {
			d.skip(resource, hiddenTeamRepositoriesReason)
			d.OnUnseenRepositories[resource.Address] = true
		} else if hiddenMoves[resource.Address] {
			d.skip(resource, hiddenTeamsReason)
		}
	}
}

// teamsAtStake returns, by the address of each resource, the existing teams whose repositories it can hand on or take.
func teamsAtStake(d *draft) map[string][]int64 {
	teamsOf := map[string][]int64{}
	add := func(address string, teams ...int64) {
		for _, team := range teams {
			// A new team has only the grants in the plan, and what it inherits.
			lineage := d.After.Lineage(team)
			if i := slices.IndexFunc(lineage, func(id int64) bool { return id > 0 }); i >= 0 {
				teamsOf[address] = append(teamsOf[address], lineage[i])
			}
		}
	}
	var was *org.AccessIndex
	for _, e := range slices.Concat(d.Made, d.Adopted, d.Released) {
		if e.Event != TeamCreated && e.Event != StopsMaintaining {
			add(e.Address, e.SourceTeam())
		}
		switch e.Event {
		case TeamMoves:
			add(e.Address, d.Before.Parent(e.Holder.ID))
		case TeamDeleted:
			add(e.Address, d.Before.Subtree(e.Holder.ID)...)
		case LeavesOrganization:
			if was == nil {
				was = d.Before.AccessIndex()
			}
			d.require(org.TeamsOf(e.Holder.ID))
			add(e.Address, was.TeamsOfUser(e.Holder.ID)...)
		}
	}
	for _, doubt := range d.Doubts {
		add(doubt.Address, doubt.SourceTeam())
		add(doubt.Address, doubt.Candidates...)
		if !doubt.AnyTeam {
			continue
		}
		for _, team := range d.Before.Teams() {
			add(doubt.Address, team.ID)
		}
	}
	return teamsOf
}

// askForMoves asks for the teams of each repository on which a moving team stops inheriting something. The lists of
// that team and of those below it cannot say what is their own there. It returns the addresses of the moves for which
// GitHub withholds such a list.
func askForMoves(d *draft) (hidden map[string]bool) {
	hidden = map[string]bool{}
	for _, e := range d.Made {
		if e.Event != TeamMoves {
			continue
		}
		from := d.Before.Lineage(d.Before.Parent(e.Holder.ID))
		to := d.Before.Lineage(e.Team.ID)
		for _, repository := range d.Before.Repositories() {
			inherited := nearestRole(d.Before, repository.ID, from)
			if repository.ID < 0 || inherited == "" || inherited == nearestRole(d.Before, repository.ID, to) {
				continue
			}
			teams := org.GrantsOn(repository.Name, org.Team)
			d.wish(teams)
			hidden[e.Address] = hidden[e.Address] || !d.Before.Knows(teams)
		}
	}
	return hidden
}

// nearestRole returns the role on a repository of the first team of a lineage that is known to have one.
func nearestRole(o *org.Organization, repository int64, lineage []int64) string {
	for _, team := range lineage {
		if g, has := o.RepositoryGrant(repository, org.AccountKey{Kind: org.Team, ID: team}); has {
			return g.Role
		}
	}
	return ""
}
