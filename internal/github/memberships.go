package github

import (
	"context"
	"fmt"
	"strconv"

	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

// invitationsTo reads the pending invitations to a team. Enterprise Server adds people without inviting them.
func (p partReader) invitationsTo(ctx context.Context, team org.Account) (recorder, error) {
	if p.client.ServerVersion() != "" {
		return func() {}, nil
	}
	invitations, _, err := api.All(ctx, p.client, api.List[*gogithub.Invitation]{
		Op:    fmt.Sprintf("list the invitations to team %q", team.Name),
		Names: []string{team.Name},
		Valid: validInvitation,
		Page: func(ctx context.Context, gh api.Pager) ([]*gogithub.Invitation, *gogithub.Response, error) {
			return gh.Teams.ListPendingTeamInvitationsBySlug(ctx, p.o.Name, team.Name, &gh.ListOptions)
		},
	})
	return recordEach(invitations, func(i *gogithub.Invitation) { p.o.AddInvitation(team.ID, i.GetLogin()) }), err
}

func validInvitation(invitation *gogithub.Invitation) bool { return invitation.GetID() != 0 }

// pendingInvitations reads the invitations to the organization, of which Enterprise Server has none.
func (p partReader) pendingInvitations(ctx context.Context) (recorder, error) {
	if p.client.ServerVersion() != "" {
		return func() {}, nil
	}
	invitations, _, err := api.All(ctx, p.client, api.List[*gogithub.Invitation]{
		Op:    "list the pending invitations",
		Valid: validInvitation,
		Page: func(ctx context.Context, gh api.Pager) ([]*gogithub.Invitation, *gogithub.Response, error) {
			return gh.Organizations.ListPendingOrgInvitations(ctx, p.o.Name, &gh.ListOptions)
		},
	})
	return func() {
		open := make([]org.OpenInvitation, len(invitations))
		for n, i := range invitations {
			p.o.AddPendingInvitation(i.GetID(), i.GetLogin(), i.TeamCount == nil || i.GetTeamCount() > 0)
			open[n] = org.OpenInvitation{Login: i.GetLogin(), Email: i.GetEmail(), Role: i.GetRole()}
		}
		p.o.SetOpenInvitations(open)
	}, err
}

func (p partReader) teamsOfInvitation(ctx context.Context, id int64, login string) (recorder, error) {
	teams, _, err := api.All(ctx, p.client, api.List[*gogithub.Team]{
		Op:    fmt.Sprintf("list the teams to which user %q is invited", login),
		Valid: func(team *gogithub.Team) bool { return team.GetID() != 0 },
		Page: func(ctx context.Context, gh api.Pager) ([]*gogithub.Team, *gogithub.Response, error) {
			return gh.Organizations.ListOrgInvitationTeams(ctx, p.o.Name, strconv.FormatInt(id, 10), &gh.ListOptions)
		},
	})
	return recordEach(teams, func(team *gogithub.Team) { p.o.AddInvitation(team.GetID(), login) }), err
}

// indirectMembership is a membership with the field that go-github lacks. Only Enterprise Cloud sends that.
type indirectMembership struct {
	State           string   `json:"state"`
	EnterpriseTeams []string `json:"enterprise_teams_providing_indirect_membership"`
}

// enterpriseTeamsOf reads which enterprise teams keep a user in the organization without a direct membership.
func (p partReader) enterpriseTeamsOf(ctx context.Context, user org.Account) (recorder, error) {
	got, err := api.Do(ctx, p.client, api.Call[indirectMembership]{
		Op:    fmt.Sprintf("look up user %q", user.Name),
		Names: []string{user.Name},
		Send:  api.Get[indirectMembership](fmt.Sprintf("orgs/%s/memberships/%s", p.o.Name, user.Name)),
		Valid: func(m indirectMembership) bool { return m.State != "" },
	})
	return func() { p.o.SetEnterpriseTeamsProviding(user.ID, got.EnterpriseTeams) }, err
}
