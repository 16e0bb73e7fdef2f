package effective

import (
	"context"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/github"
)

func (q *inquiry) fromRepository(ctx context.Context, repository string) error {
	teams, err := q.org.RepositoryTeams(ctx, repository)
	if err != nil {
		return err
	}
	for _, team := range teams {
		inTeam, err := q.org.InTeam(ctx, team.Name, q.user.ID)
		if github.Denied(err) {
			q.caveat(fmt.Sprintf("The credentials cannot list the members of team %q, which has %q on the repository.", team.Name, team.Role))
		} else if err != nil {
			return err
		}
		if inTeam {
			if err := q.addGrant(ctx, access.FromTeam, team); err != nil {
				return err
			}
		}
	}
	if err := q.fromCollaboration(ctx, repository); err != nil || access.Sum(q.Sources).Base != access.None {
		return err
	}
	visibility, err := q.org.Visibility(ctx, repository)
	if err == nil && visibility != "private" {
		q.caveat(fmt.Sprintf("The repository is %s, so it can be read without any grant.", visibility))
	}
	return err
}

// fromCollaboration must come last: GitHub reports a collaborator's highest role from all sources.
func (q *inquiry) fromCollaboration(ctx context.Context, repository string) error {
	collaborators, err := q.org.Collaborators(ctx, repository)
	if github.Denied(err) {
		q.caveat("The credentials cannot list the repository's collaborators, so a direct grant would not show.")
		return nil
	}
	i := slices.IndexFunc(collaborators, func(c github.RepositoryGrant) bool { return c.ID == q.user.ID })
	if i < 0 {
		return err
	}
	grant := collaborators[i]
	explained := !access.BaseRole(grant.Role).Above(access.Sum(q.Sources).Base)
	if !access.BaseRole(grant.Role).Known() {
		explained = slices.ContainsFunc(q.Sources, func(s access.Source) bool { return s.Kind == access.FromTeam && s.Via == grant.Role })
	}
	if !explained {
		return q.addGrant(ctx, access.FromCollaborator, grant)
	}
	q.add(access.Source{Kind: access.FromCollaborator, Name: grant.Name})
	q.caveat(fmt.Sprintf("The user is a direct collaborator, but GitHub shows only the highest role from all sources (%q). "+
		"The direct grant may be a custom role with further permissions.", grant.Role))
	return nil
}

func (q *inquiry) addGrant(ctx context.Context, kind access.SourceKind, grant github.RepositoryGrant) error {
	source := access.Source{Kind: kind, Name: grant.Name, Access: access.Builtin().Level(access.BaseRole(grant.Role))}
	if !source.Base.Known() {
		source.Via, source.Access = grant.Role, access.Builtin().Level(grant.Base)
		roles, err := q.org.Roles(ctx, access.Repository)
		if err != nil && !github.Denied(err) {
			return err
		}
		if role, err := roles.One(grant.Role); err == nil {
			source.Access = access.Builtin().Allows(role)
		} else {
			q.caveat(fmt.Sprintf("Custom repository role %q cannot be read, so only its base role is counted.", grant.Role))
		}
	}
	q.add(source)
	return nil
}
