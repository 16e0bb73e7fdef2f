package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// recordedGrants adds to an organization the grants on repositories that a plan's prior state has, and that were not
// read from GitHub. A repository's own list always counts for more than the state.
type recordedGrants struct {
	draft *draft
	// live is the organization as it was read, which stays as it is.
	live *org.Organization
	// teamsAreWithheld is set if some team's list of repositories is known to lack something.
	teamsAreWithheld bool
	// listedTeams holds the teams whose grants are in a list of repositories that was read: their own, or that of a
	// team below.
	listedTeams map[int64]bool
	editedRoles map[string]bool
}

func assumeRepositoryGrants(d *draft, live *org.Organization, changes terraform.Changes) {
	r := recordedGrants{
		draft:            d,
		live:             live,
		teamsAreWithheld: withholdsTeamRepositories(live),
		listedTeams:      map[int64]bool{},
		editedRoles:      EditedRepositoryRoles(changes),
	}
	for _, team := range live.Teams() {
		if live.Knows(org.RepositoriesOf(team.ID)) {
			for _, id := range live.Lineage(team.ID) {
				r.listedTeams[id] = true
			}
		}
	}
	for _, c := range changes.RepositoryGrants {
		if c.Before == nil || d.hasOtherOwner(c.Before) {
			continue
		}
		for _, g := range c.Before.Grants {
			r.consider(c, g)
		}
	}
}

// EditedRepositoryRoles returns the folded names of the repository roles whose holders a plan gives more or less.
func EditedRepositoryRoles(changes terraform.Changes) map[string]bool {
	names := map[string]bool{}
	for _, c := range changes.Roles {
		if c.Before == nil || c.Before.Kind != rbac.Repository {
			continue
		}
		if c.Deletes ||
			(c.Writes && RoleEdit{Action: Update, Before: c.Before.Role, After: c.After.Role}.ReachesHolders()) {
			names[rbac.Fold(c.Before.Name)] = true
		}
	}
	return names
}

func (r recordedGrants) consider(c repositoryGrantsChange, g terraform.RepositoryGrant) {
	d := r.draft
	name := c.Before.Repository.Name
	list := org.GrantsOn(name, org.Team)
	if g.Kind == org.User {
		list = org.DirectGrantsOn(name)
	}
	mayChange := c.Active() || r.hasEditedRole(g)
	switch {
	case r.live.Knows(list) && mayChange && g.Kind == org.User:
		r.considerInvitation(c, g)
	case r.live.Knows(list):
		return
	case !d.Live || c.Active():
		r.add(name, g.Holder, g.Role.Name)
	default:
		r.considerUnchanged(name, g)
	}
}

func (r recordedGrants) hasEditedRole(g terraform.RepositoryGrant) bool {
	return r.editedRoles[rbac.Fold(g.Role.Name)]
}

// considerUnchanged takes the state's word for a grant only where it matters, and GitHub's lists leave room for it.
func (r recordedGrants) considerUnchanged(name string, g terraform.RepositoryGrant) {
	d := r.draft
	holder, isKnownHolder := find(d.Before, g.Account())
	repository, isSeen := r.live.RepositoryNamed(name)
	isInList := g.Kind == org.Team && r.listedTeams[holder.ID]
	hasEditedRole := r.hasEditedRole(g)
	if hasEditedRole {
		d.lookUpRepository(name)
	}
	if isSeen && (isInList || hasEditedRole) && r.mayBeMasked(repository, holder, g.Role.Name) {
		d.wish(org.GrantsOn(repository.Name, org.Team))
	}
	// An entry of a team's list can be higher than the state's grant, because it has what the team inherits.
	if _, hasEntry := r.live.RepositoryGrant(repository.ID, holder.Key()); hasEntry {
		return
	}
	isUnseen := isInList && !isSeen && r.live.RepositoryCounts().Total == 0
	if hasEditedRole || isUnseen || (r.teamsAreWithheld && isKnownHolder) {
		r.add(name, g.Holder, g.Role.Name)
	}
}

// mayBeMasked reports whether the teams' lists show a repository, and not a custom role that a team has there. Such a
// list has only the highest of the roles that a team has or inherits.
func (r recordedGrants) mayBeMasked(repository org.Repository, team org.Account, role string) bool {
	if team.Kind != org.Team || !grantOf(repository.ID, team, role).IsCustom() {
		return false
	}
	entries := slices.DeleteFunc(r.live.RepositoryGrants(repository.ID), func(entry org.RepositoryGrant) bool {
		isBelow := slices.Contains(r.live.Lineage(entry.ID), team.ID)
		isAbove := slices.Contains(r.live.Lineage(team.ID), entry.ID)
		return entry.Kind != org.Team || (!isBelow && !isAbove)
	})
	namesRole := func(entry org.RepositoryGrant) bool { return rbac.SameName(entry.Role, role) }
	return len(entries) > 0 && !slices.ContainsFunc(entries, namesRole)
}

// considerInvitation counts an outsider as a collaborator while their invitation is pending. integrations/github
// records an invitation as a grant, and GitHub's list of collaborators does not have it.
func (r recordedGrants) considerInvitation(c repositoryGrantsChange, g terraform.RepositoryGrant) {
	repository, _ := r.live.RepositoryNamed(c.Before.Repository.Name)
	user, _ := find(r.live, g.Account())
	if _, isCollaborator := r.live.RepositoryGrant(repository.ID, user.Key()); isCollaborator {
		return
	}
	invitations := org.InvitationsOn(repository.Name)
	r.draft.wish(invitations)
	if invitation, isListed := r.live.InvitationOn(repository.ID, g.Name); isListed && !invitation.Expired {
		role := invitation.Role
		// GitHub's description lets an invitation name only a level, so only the state shows its custom role.
		if !c.Active() {
			role = g.Role.Name
		}
		r.add(repository.Name, g.Holder, role)
	} else if r.live.Knowledge(invitations) == org.Hidden {
		r.draft.skip(c.Instance, hiddenInvitationsReason)
	}
}

const hiddenInvitationsReason = "its state has a user who is no collaborator, and the credentials cannot see whether " +
	"they are invited. Give them the scope repo, or read access to the repository's Administration"

func (r recordedGrants) add(repository string, holder terraform.Holder, role string) {
	d := r.draft
	if d.Before == r.live {
		d.Before = r.live.Copy()
	}
	id := d.ensureRepository(d.Before, repository).ID
	d.Before.PutRepositoryGrant(grantOf(id, d.ensureAccount(d.Before, holder.Account()), role))
}
