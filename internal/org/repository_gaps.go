package org

import (
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/rbac"
)

// Scan says how far the search of the repositories for collaborators got.
type Scan struct {
	// Read has the repositories whose collaborators were read.
	Read []Repository
	// Withheld has the repositories whose collaborators the credentials may not list.
	Withheld []Repository
	// SourcesWithheld has the repositories whose collaborators were listed without what each was given.
	SourcesWithheld []Repository
	// Total is how many repositories the organization has, or zero if the credentials cannot see that.
	Total int
}

// SetScan records how far the repositories were read.
func (o *Organization) SetScan(s Scan) { o.scan = s }

// Scan returns how far the repositories were read.
func (o *Organization) Scan() Scan { return o.scan }

// RepositoryCounts says how many repositories there are.
type RepositoryCounts struct {
	// Total is zero if the credentials cannot count the private repositories.
	Total int
	// IsEmpty tells an organization without repositories from one whose repositories cannot be counted.
	IsEmpty bool
	// Visible is less than Total for an App that is not installed on all.
	Visible int
}

// SetRepositoryCounts records how many repositories there are.
func (o *Organization) SetRepositoryCounts(count RepositoryCounts) { o.count = count }

// RepositoryCounts returns how many repositories there are, as far as that is known.
func (o *Organization) RepositoryCounts() RepositoryCounts { return o.count }

// HasUnseenRepositories reports whether the credentials are known to miss some repositories.
func (o *Organization) HasUnseenRepositories() bool { return o.count.Total > o.count.Visible }

// WasSearched reports whether all repositories were searched for grants, as far as the credentials allow.
func (o *Organization) WasSearched() bool {
	unread, _ := o.repositoryLists()
	return o.Knows(AllCollaborators) && (len(unread) == 0 || len(o.unreadTeams()) == 0)
}

// SearchedRepositories returns the repositories on which every custom role would have been seen.
func (o *Organization) SearchedRepositories() []Repository {
	lacksTeams := o.lacksTeamLists()
	return slices.DeleteFunc(slices.Clone(o.scan.Read), func(searched Repository) bool {
		r := o.repositoryWithID(searched.ID)
		return r.hasUnnamedTeamRole() || (lacksTeams && !r.teamsKnown)
	})
}

// lacksTeamLists reports whether GitHub withheld a repository's teams, and the teams' lists were not read in its place.
func (o *Organization) lacksTeamLists() bool {
	_, withheld := o.repositoryLists()
	return withheld > 0 && len(o.unreadTeams()) > 0
}

func (r repository) hasUnnamedTeamRole() bool {
	return slices.ContainsFunc(
		r.grants,
		func(g RepositoryGrant) bool { return g.Kind == Team && g.mayHideCustomRole() },
	)
}

// RepositoryRoleGaps returns a sentence for each reason that RepositoryRoleNeeds may have missed holders.
// The sentences contain no names, so a report can print them without escaping.
func (o *Organization) RepositoryRoleGaps() []string { return o.searchGaps("repository roles") }

// RepositoryGrantGaps returns such sentences for RepositoryGrantNeeds.
func (o *Organization) RepositoryGrantGaps() []string { return o.searchGaps("grants") }

// searchGaps takes the words for what was searched for.
func (o *Organization) searchGaps(sought string) (gaps []string) {
	if !o.Knows(AllCollaborators) {
		return nil
	}
	withheld := len(o.scan.Withheld)
	seen := len(o.scan.Read) + withheld + len(o.scan.SourcesWithheld)
	if o.scan.Total == 0 {
		gaps = append(gaps, fmt.Sprintf("Repositories searched for %s: %d. The credentials cannot see "+
			"whether that is all; an App sees only those that it is installed on.", sought, seen))
	}
	if o.scan.Total > seen {
		gaps = append(gaps, fmt.Sprintf("Only %d of %d repositories could be searched for %s; "+
			"an App sees only those that it is installed on.", seen, o.scan.Total, sought))
	}
	if withheld > 0 {
		gaps = append(gaps, fmt.Sprintf("The credentials cannot list the collaborators of %d of the repositories, "+
			"so %s given to users there are missing.", withheld, sought))
	}
	if count := len(o.scan.SourcesWithheld); count > 0 {
		gaps = append(gaps, fmt.Sprintf("GitHub does not show what the collaborators of %d of the repositories were "+
			"given, so %s given to users there are missing. %s", count, sought, SourcesPermission))
	}
	if unread, refused := o.repositoryLists(); o.lacksTeamLists() {
		gaps = append(gaps, fmt.Sprintf("The credentials cannot list the teams of %d of the repositories, "+
			"so %s given to teams there may be missing. %s", len(unread)+refused, sought, TeamsPermission))
	}
	unnamed := 0
	hidesEnterpriseTeam := false
	for _, r := range o.repositories {
		if r.hasUnnamedTeamRole() {
			unnamed++
		}
		hidesEnterpriseTeam = hidesEnterpriseTeam || !o.knowsAll(enterpriseMembers(r.grants))
	}
	if unnamed > 0 {
		gaps = append(gaps, fmt.Sprintf("GitHub does not name a team's role on %d of the repositories, "+
			"so repository roles given to teams there may be missing.", unnamed))
	}
	if hidesEnterpriseTeam || o.lacksEnterpriseTeamList() {
		gaps = append(gaps, fmt.Sprintf(
			"GitHub withholds the repositories or members of an enterprise team, so its %s are missing.", sought))
	}
	return gaps
}

func (o *Organization) knowsAll(parts []Part) bool {
	return !slices.ContainsFunc(parts, func(part Part) bool { return !o.Knows(part) })
}

// lacksEnterpriseTeamList reports whether some enterprise team's grants are known from neither side.
func (o *Organization) lacksEnterpriseTeamList() bool {
	if unread, withheld := o.repositoryLists(); len(unread) == 0 && withheld == 0 {
		return false
	}
	return slices.ContainsFunc(o.Teams(), func(team Account) bool {
		return team.IsEnterpriseTeam() && !o.Knows(RepositoriesOf(team.ID))
	})
}

// RepositoryGaps returns a sentence for each reason that RepositoryNeeds may have missed grants on a repository.
// The sentences contain no names.
func (o *Organization) RepositoryGaps(name string) (gaps []string) {
	r := o.repositoryNamed(name)
	if !r.teamsKnown {
		gaps = append(gaps, "The credentials cannot list the repository's teams. "+TeamsPermission)
	}
	if !r.collaboratorsKnown && o.Knows(GrantsOn(name, User)) {
		gaps = append(gaps, "GitHub shows only each collaborator's highest role from all sources, "+
			"so a lower grant or a custom role may be missing. "+SourcesPermission)
	} else if !r.collaboratorsKnown {
		gaps = append(gaps, "The credentials cannot list the repository's collaborators.")
	}
	if !o.knowsAll(enterpriseMembers(r.grants)) {
		gaps = append(gaps, "GitHub withholds the members of an enterprise team that has access to the repository.")
	}
	if slices.ContainsFunc(r.grants, func(g RepositoryGrant) bool { return !g.isOnRepository() }) {
		gaps = append(gaps, "A team has access that was not given on the repository, such as the enterprise's. "+
			"It is not counted.")
	}
	if slices.ContainsFunc(r.grants, RepositoryGrant.mayHideCustomRole) {
		gaps = append(gaps, "GitHub does not name every role on the repository, so a custom one may be missing.")
	}
	if slices.ContainsFunc(r.grants, RepositoryGrant.IsCustom) && !o.Knows(RolesOf(rbac.Repository)) {
		gaps = append(gaps, "The custom repository roles cannot be read, so only their base roles are counted.")
	}
	return gaps
}

// What GitHub asks for before it shows a repository's teams, and the sources of a collaborator's access.
const (
	TeamsPermission   = "Seeing those takes the scope repo, or read access to the repository's Administration."
	SourcesPermission = "Seeing that takes the scope admin:org, or read access to the organization's Administration."
)

// MayHideLowerGrants reports whether HighestOnly applies: a team with teams below it has a repository whose own list
// was not read.
func (o *Organization) MayHideLowerGrants() bool {
	parents := o.parentTeams()
	for _, r := range o.repositories {
		if slices.ContainsFunc(
			r.grants,
			func(g RepositoryGrant) bool { return g.Origin == OwnOrInherited && parents[g.ID] },
		) {
			return true
		}
	}
	return false
}

// HighestOnly is the note that goes with what was read from the teams' lists of repositories.
const HighestOnly = "GitHub shows only a team's highest role on a repository, " +
	"so a team's custom role under a higher one is not seen. A user's is."
