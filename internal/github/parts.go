package github

import (
	"context"
	"fmt"
	"slices"

	gogithub "github.com/google/go-github/v66/github"
	"golang.org/x/sync/errgroup"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// partReader reads single parts of an organization for Fill. Only the recorders that it returns change o.
type partReader struct {
	*Reader
	o *org.Organization
}

func (p partReader) read(ctx context.Context, part org.Part) (recorder, error) {
	switch part.Topic {
	case org.TopicBase:
		return p.basePermission(ctx)
	case org.TopicOwners:
		owners, err := p.Owners(ctx)
		return recordEach(owners, p.o.AddOwner), err
	case org.TopicMembers:
		members, err := p.Accounts(ctx, org.User)
		return recordEach(members, p.o.AddToOrganization), err
	case org.TopicTeamTree:
		return p.allTeams(ctx)
	case org.TopicAllTeams:
		teams, err := p.Accounts(ctx, org.Team)
		return recordEach(teams, p.o.PutAccount), err
	case org.TopicTeamPrivacy:
		return p.teamPrivacy(ctx)
	case org.TopicUser:
		return p.anyUser(ctx, part.Name)
	case org.TopicRoles:
		roles, err := p.Roles(ctx, part.Scope)
		return recordEach(roles, p.o.PutRole), err
	case org.TopicHolders:
		listed, err := p.Holders(ctx, part.ID, part.Kind)
		return recordEach(listed, func(h org.Holder) { p.o.AddHolder(part.ID, h) }), err
	case org.TopicUserRoles:
		return p.rolesOfUser(ctx, part.User)
	case org.TopicAccount:
		return p.account(ctx, part)
	case org.TopicNodeID:
		return p.nodeID(ctx, org.AccountKey{Kind: part.Kind, ID: part.ID})
	case org.TopicTeamMembers:
		return p.membersOfTeam(ctx, part)
	case org.TopicTeamMembership:
		return p.teamMembership(ctx, part)
	case org.TopicOwnership:
		return p.ownership(ctx, p.user(part.User))
	case org.TopicUserTeams:
		return p.teamsOfUser(ctx, p.user(part.User))
	case org.TopicEnterpriseTeams:
		return p.enterpriseTeams(ctx)
	case org.TopicTeamInvitations:
		return p.invitationsTo(ctx, p.o.Team(part.ID))
	case org.TopicPendingInvitations:
		return p.pendingInvitations(ctx)
	case org.TopicInvitationTeams:
		return p.teamsOfInvitation(ctx, part.ID, part.Name)
	case org.TopicIndirectMembership:
		return p.enterpriseTeamsOf(ctx, p.user(part.User))
	case org.TopicAllCollaborators:
		return p.scanRepositories(ctx, false)
	case org.TopicApps:
		return p.installedApps(ctx)
	case org.TopicDeployKeys:
		if part == org.AllDeployKeys {
			return p.scanRepositories(ctx, true)
		}
		return p.onRepository(ctx, part.Name, p.deployKeysOn)
	case org.TopicTeamRepositories:
		return p.repositoriesOfTeam(ctx, p.o.Team(part.ID))
	case org.TopicDirectGrants:
		return p.onRepository(ctx, part.Name, p.directGrantsOn)
	case org.TopicInvitationsOn:
		return p.onRepository(ctx, part.Name, p.invitationsOn)
	case org.TopicRepositoryGrants:
		if part.Kind == org.Team {
			return p.onRepository(ctx, part.Name, p.teamsOn)
		}
		return p.onRepository(ctx, part.Name, p.highestRolesOn)
	case org.TopicRepository:
		return p.lookUpRepository(ctx, part.Name)
	case org.TopicRepositoryCount:
		return p.repositoryCounts(ctx)
	case org.TopicMembership:
		return p.account(ctx, org.Lookup(org.Account{Kind: org.User, Name: p.user(part.User).Name}))
	case org.TopicLineage:
		return p.lineage(ctx, p.o.Team(part.ID))
	case org.TopicVisibility, org.TopicDefaultBranch:
		return p.visibility(ctx, part.Name)
	}
	return nil, fmt.Errorf("there is no way to read the %s", part.Topic)
}

func (p partReader) user(id int64) org.Account {
	user, _ := p.o.Account(org.AccountKey{Kind: org.User, ID: id})
	return user
}

func (p partReader) basePermission(ctx context.Context) (recorder, error) {
	profile, err := p.Profile(ctx)
	if err != nil || profile.BasePermission == "" {
		return nil, err
	}
	return func() { p.o.SetBase(profile.BasePermission) }, nil
}

func (p partReader) nodeID(ctx context.Context, key org.AccountKey) (recorder, error) {
	type node struct {
		ID     int64  `json:"id"`
		NodeID string `json:"node_id"`
	}
	account, _ := p.o.Account(key)
	path := "users/" + account.Name
	if key.Kind == org.Team {
		path = fmt.Sprintf("orgs/%s/teams/%s", p.o.Name, account.Name)
	}
	got, err := api.Do(ctx, p.client, api.Call[node]{
		Op:    fmt.Sprintf("look up %s %q", key.Kind, account.Name),
		Names: []string{account.Name},
		Send:  api.Get[node](path),
		Valid: func(n node) bool { return n.ID != 0 },
	})
	if got.ID != key.ID {
		return nil, err
	}
	return func() { p.o.SetNodeID(key, got.NodeID) }, err
}

// rolesOfUser reads the holders of every role, because no route lists one user's roles.
func (p partReader) rolesOfUser(ctx context.Context, user int64) (recorder, error) {
	roles, err := p.Roles(ctx, rbac.Organization)
	if err != nil {
		return nil, err
	}
	lists := make([]holders, len(roles))
	var group errgroup.Group
	for i, role := range roles {
		group.Go(func() (err error) {
			lists[i], err = p.readHolders(ctx, holderList{role: role.ID, kind: org.User})
			return err
		})
	}
	return func() {
		for i, list := range lists {
			if holder, holds := list.byID[user]; holds {
				p.o.AddHolder(roles[i].ID, holder)
			}
		}
	}, group.Wait()
}

func (p partReader) account(ctx context.Context, part org.Part) (recorder, error) {
	lookUp := p.LookUp
	if listWasRead := p.accounts.of(part.Kind).pages.Load() > 0; listWasRead {
		lookUp = p.accountNamed
	}
	var account org.Account
	var found bool
	var err error
	// A github_team_membership may have only its team's id.
	if part.Name != "" {
		account, found, err = lookUp(ctx, part.Kind, part.Name)
		if err != nil {
			return nil, err
		}
	}
	// The account with this id may have been renamed.
	if part.ID != 0 && account.ID != part.ID {
		account, found, err = p.AccountByID(ctx, part.Kind, part.ID)
	}
	return func() {
		if found {
			p.o.AddToOrganization(account)
		}
	}, err
}

func (p partReader) ownership(ctx context.Context, user org.Account) (recorder, error) {
	if !p.singleLookups.admit(user.Name) {
		return p.read(ctx, org.Owners)
	}
	found, err := valueOf(p.memberships.of(rbac.Fold(user.Name)).since(ctx, p.since))
	return func() {
		if found.owner {
			p.o.AddOwner(user)
		}
	}, err
}

func (p partReader) allTeams(ctx context.Context) (recorder, error) {
	teams, err := valueOf(p.teamTree.since(ctx, p.since))
	return func() {
		for _, team := range teams {
			team.addTo(p.o)
			p.o.RemoveTeamMembers(team.DatabaseID)
			for _, edge := range team.Members.Edges {
				p.o.SetTeamRole(team.DatabaseID, edge.Node.account(), edge.teamRole())
			}
		}
		// The tree may have been read in place of a smaller part.
		p.o.Mark(org.TeamTree, org.Known)
	}, err
}

func (p partReader) anyUser(ctx context.Context, login string) (recorder, error) {
	user, exists, err := p.AnyUser(ctx, login)
	return func() {
		if exists {
			p.o.PutAccount(user)
		}
	}, err
}

// listTeams reads the REST list of teams, with a query string that may be empty.
func (p partReader) listTeams(ctx context.Context, query string) ([]*gogithub.Team, error) {
	teams, _, err := api.All(ctx, p.client, api.List[*gogithub.Team]{
		Op:    "list the teams of " + p.o.Name,
		Valid: validTeam,
		Page: func(ctx context.Context, gh api.Pager) ([]*gogithub.Team, *gogithub.Response, error) {
			path := fmt.Sprintf("orgs/%s/teams?%sper_page=%d&page=%d", p.o.Name, query, gh.PerPage, max(gh.Page, 1))
			return api.Get[[]*gogithub.Team](path)(ctx, gh.Client)
		},
	})
	return teams, err
}

func (p partReader) teamPrivacy(ctx context.Context) (recorder, error) {
	teams, err := p.listTeams(ctx, "")
	return recordEach(teams, func(team *gogithub.Team) {
		if team.GetPrivacy() == "closed" {
			p.o.SetVisibleTeam(team.GetID())
		}
	}), err
}

// enterpriseTeams uses REST, because GraphQL does not list them. Enterprise Server has no filter for them.
func (p partReader) enterpriseTeams(ctx context.Context) (recorder, error) {
	query := "team_type=enterprise&"
	if p.client.ServerVersion() != "" {
		query = ""
	}
	teams, err := p.listTeams(ctx, query)
	teams = slices.DeleteFunc(teams, func(team *gogithub.Team) bool { return !teamAccount(team).IsEnterpriseTeam() })
	if len(teams) == 0 {
		return func() { p.o.Mark(org.NoEnterpriseTeams, org.Known) }, err
	}
	return recordEach(teams, func(team *gogithub.Team) { p.o.PutTeam(teamAccount(team), 0) }), err
}

// membersOfTeam records all of a team's members, or only the user that the part asks about.
func (p partReader) membersOfTeam(ctx context.Context, part org.Part) (recorder, error) {
	team := p.o.Team(part.ID)
	members, err := p.TeamMembers(ctx, team.Name)
	return recordEach(members, func(user org.Account) {
		// GraphQL says more: who maintains the team, and who is only in a team below it.
		isPlaced := p.o.TeamRole(team.ID, user.ID) == org.Maintainer || p.o.Knows(org.TeamsOf(user.ID))
		if isPlaced && !team.IsEnterpriseTeam() {
			return
		}
		if part.Topic == org.TopicTeamMembers {
			p.o.SetTeamRole(team.ID, user, org.Member)
		} else if user.ID == part.User {
			p.o.NoteTeamMember(team.ID, user)
		}
	}), err
}

func (p partReader) teamMembership(ctx context.Context, part org.Part) (recorder, error) {
	team := p.o.Team(part.ID)
	user := p.user(part.User)
	// For an enterprise team, a 404 could as well mean that the route does not answer.
	if team.IsEnterpriseTeam() || !p.singleLookups.admit(user.Name) {
		return p.membersOfTeam(ctx, part)
	}
	isMember, err := valueOf(p.teamMemberships.of(teamAndUser{slug: team.Name, login: user.Name}).since(ctx, p.since))
	return func() {
		if isMember {
			p.o.SetTeamRole(team.ID, user, org.Member)
		}
	}, err
}

// lineage reads the whole tree if the team has more teams above it than fit a page, or has just been renamed.
func (p partReader) lineage(ctx context.Context, team org.Account) (recorder, error) {
	found, err := p.readLineage(ctx, team.Name)
	if err != nil {
		return nil, err
	}
	if found.DatabaseID != team.ID || found.Ancestors.PageInfo.HasNextPage {
		return p.allTeams(ctx)
	}
	return recordEach(append(found.Ancestors.Nodes, found.teamNode), func(t teamNode) { t.addTo(p.o) }), nil
}

func (p partReader) teamsOfUser(ctx context.Context, user org.Account) (recorder, error) {
	if !p.singleLookups.admit(user.Name) {
		return p.allTeams(ctx)
	}
	teams, err := p.listUserTeams(ctx, user.Name)
	if err != nil {
		return nil, err
	}
	if !every(teams, userTeam.isComplete) {
		return p.allTeams(ctx)
	}
	return func() { p.placeInTeams(user, teams) }, nil
}

// placeInTeams replaces what the REST lists said of a user, which have the members of the teams below too.
func (p partReader) placeInTeams(user org.Account, teams []userTeam) {
	for _, team := range teams {
		for _, ancestor := range team.Ancestors.Nodes {
			p.o.SetTeamRole(ancestor.DatabaseID, user, org.NotInTeam)
		}
	}
	for _, team := range teams {
		for _, ancestor := range team.Ancestors.Nodes {
			ancestor.addTo(p.o)
		}
		team.addTo(p.o)
		p.o.Mark(org.LineageOf(team.DatabaseID), org.Known)
		for _, edge := range team.Members.Edges {
			if edge.Node.DatabaseID == user.ID {
				p.o.SetTeamRole(team.DatabaseID, user, edge.teamRole())
			}
		}
	}
}
