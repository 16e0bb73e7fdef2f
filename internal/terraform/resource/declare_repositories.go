package resource

import (
	"strings"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

func declareRepository(v Value) Declaration {
	r := Repository{
		Ref:        v.Get("name").AsText(),
		NodeID:     v.Get("node_id").Text,
		IsFork:     v.Get("fork").mayBeTrue(),
		IsArchived: v.Get("archived").IsTrue(),
		Archives:   v.Get("archive_on_destroy").IsTrue(),
	}
	r.ID = v.Get("repo_id").ID()
	r.SourceOwner, r.Source = v.Get("template.owner").AsText(), v.Get("template.repository").AsText()
	if r.IsFork {
		r.SourceOwner, r.Source = v.Get("source_owner").AsText(), v.Get("source_repo").AsText()
	}
	return Declaration{Repository: &r}
}

// onRepository starts the declaration of a resource with grants on a repository, which it may name as owner/name.
func onRepository(v Value) (d Declaration, target Target) {
	target = Target{Kind: org.OnOneRepository, Ref: v.Get("repository").ByName()}
	if owner, name, hasOwner := strings.Cut(target.Name, "/"); hasOwner {
		d.Org.Name = owner
		target.Name = name
	}
	return d, target
}

// collaborator reads a team's or a user's grant, at the top of a resource or in one of its blocks.
func collaborator(target Target, kind org.HolderKind, v Value, fallback string) Grant {
	g := Grant{Target: target, Holder: Holder{Kind: kind, Ref: v.Get("username").AsText()}}
	if kind == org.Team {
		g.Holder.Ref = v.Get("team_id").ByIDOrName()
	}
	g.Role = roleOr(v.Get("permission"), fallback)
	if g.Role.Name != "" {
		g.Role.Name = string(rbac.BaseRoleFromAPI(g.Role.Name))
	}
	return g
}

func declareTeamRepository(v Value) Declaration {
	d, target := onRepository(v)
	g := collaborator(target, org.Team, v, "pull")
	// The resource's id starts with the team's, which outlasts the slug in its configuration.
	team, _, _ := strings.Cut(v.Get("id").Text, ":")
	g.Holder.Ref = withID(g.Holder.Ref, Value{Text: team})
	d.Grants = []Grant{g}
	return d
}

func declareCollaborator(v Value) Declaration {
	d, target := onRepository(v)
	d.Grants = []Grant{collaborator(target, org.User, v, "push")}
	return d
}

func declareCollaborators(v Value) Declaration {
	d, target := onRepository(v)
	for _, kind := range org.HolderKinds {
		for _, block := range v.Get(string(kind)).All() {
			d.Grants = append(d.Grants, collaborator(target, kind, block, "push"))
		}
		d.Lists = append(d.Lists, List{Target: target, Kind: kind})
	}
	for _, block := range v.Get("ignore_team").All() {
		d.Lists[0].Except = append(d.Lists[0].Except, block.Get("team_id").ByIDOrName())
	}
	return d
}
