package record

import (
	"fmt"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

func TestTheRecordHasEachPlaceOnceWithItsGreatestRole(t *testing.T) {
	b := orgtest.Acme()
	api := b.AddRepository("api")
	grant := func(address, level string) string {
		return fmt.Sprintf(
			`%s github_team_repository "repository": "API", "team_id": "docs", "permission": %q`,
			address,
			level,
		)
	}
	resources := read(t, []string{
		grant("low", "pull"), grant("high", "admin"), grant("same", "admin"), grant("lower", "push"),
		`list github_team_members "team_slug": "sre", "members": [{"username": "KIM", "role": "maintainer"}]`,
		`first github_organization_role "id": "90", "name": "first"`,
		`second github_organization_role "id": "90", "name": "second"`,
	})
	r := NamesIn(b.Organization, resources).Of(b.Organization, resources)
	var got []string
	for _, p := range r.Places {
		holder, _ := r.Account(p.Holder)
		got = append(got, fmt.Sprint(holder.Name, " ", r.RoleAt(p), " ", r.Managers[p].Address))
	}
	key := org.RoleKey{Kind: rbac.Organization, ID: 90}
	role, _ := r.Role(key)
	repository, _ := r.Repository(api.ID)
	got = append(got, r.Governors[ListOf(r.Places[1])].Address, role.Name, r.Definers[key].Address, repository.Name)
	orgtest.Want(t, got, "docs admin high", "kim maintainer list", "list", "first", "first", "api")
	if NamesIn(b.Organization, nil).Grants(b.Organization, terraform.Resource{}) != nil {
		t.Error("a resource that does not exist has grants")
	}
}

// outline gives an id as "new" if it is invented, and as "same" if it is the wanted one.
func outline(name string, id, want int64) string {
	switch {
	case id < 0:
		return name + " new"
	case id == want:
		return name + " same"
	}
	return fmt.Sprint(name, " ", id)
}

func TestWhomAReferenceMeans(t *testing.T) {
	b := orgtest.Acme()
	docs := b.Holder("team:docs")
	hooks := b.AddRole(rbac.Role{Name: "Hooks", Kind: rbac.Repository})
	b.SetNodeID(docs.Key(), "T_docs")
	n := NamesIn(b.Organization, read(t, []string{
		fmt.Sprintf(`renamed github_team "id": "%d", "slug": "manuals"`, docs.ID),
		`gone github_team "id": "70", "slug": "gone", "node_id": "T_gone"`,
		`grant github_team_repository "id": "71:api", "team_id": "held", "repository": "api"`,
	}))
	for _, test := range []struct {
		kind org.HolderKind
		ref  resource.Ref
		want string
	}{
		{kind: org.Team, ref: resource.Ref{Name: "DOCS"}, want: "docs same"},
		{kind: org.Team, ref: resource.Ref{Name: "sre", ID: docs.ID}, want: "docs same"},
		{kind: org.Team, ref: resource.Ref{Name: "Manuals"}, want: "docs same"},
		{kind: org.Team, ref: resource.Ref{Name: "gone"}, want: "gone 70"},
		{kind: org.Team, ref: resource.Ref{ID: 71}, want: "held 71"},
		{kind: org.Team, ref: resource.Ref{ID: 72}, want: "id 72 72"},
		{kind: org.User, ref: resource.Ref{Name: "docs"}, want: "docs new"},
		{kind: org.Everyone, want: " 0"},
		{kind: resource.Node, ref: resource.Ref{Name: "T_docs"}, want: "docs same"},
		{kind: resource.Node, ref: resource.Ref{Name: "T_gone"}, want: "gone 70"},
		{kind: resource.Node, ref: resource.Ref{Name: "t_docs"}, want: "t_docs new"},
		{kind: resource.Node, want: "id -3 new"},
		{kind: resource.RepositoryRole, ref: resource.Ref{ID: 5}, want: "admin 5"},
		{kind: resource.RepositoryRole, ref: resource.Ref{ID: hooks.ID}, want: fmt.Sprint("Hooks ", hooks.ID)},
	} {
		got := n.Account(b.Organization, test.kind, test.ref)
		orgtest.Want(t, []string{outline(got.Name, got.ID, docs.ID)}, test.want)
	}
	same := func(kind org.HolderKind, a, other string) bool {
		return n.Account(
			b.Organization,
			kind,
			resource.Ref{Name: a},
		) == n.Account(
			b.Organization,
			kind,
			resource.Ref{Name: other},
		)
	}
	if !same(org.User, "new", "NEW") || same(org.User, "new", "other") || same(org.Group, "ab", "AB") {
		t.Error("only a login or a slug is the same in another letter case")
	}
}

func TestWhichRoleAndRepositoryAReferenceMeans(t *testing.T) {
	b := orgtest.Acme()
	n := NamesIn(b.Organization, nil)
	admin, api := b.Named("all_repo_admin").ID, b.AddRepository("api").ID
	var got []string
	for _, ref := range []resource.Ref{
		{Name: "ALL_REPO_ADMIN"}, {Name: "all_repo_read", ID: admin}, {Name: "app_manager"}, {Name: "typo"}, {ID: 80},
	} {
		role := n.Role(b.Organization, ref)
		_, isAdded := b.Role(org.KeyOf(role))
		got = append(got, fmt.Sprint(outline(role.Name, role.ID, admin), " ", isAdded && IsOpaque(role)))
	}
	for _, ref := range []resource.Ref{{Name: "API"}, {Name: "old", ID: api}, {Name: "api", ID: 81}, {Name: "site"}, {ID: 81}} {
		repository := n.Repository(b.Organization, ref)
		got = append(got, outline(repository.Name, repository.ID, api))
	}
	orgtest.Want(
		t,
		got,
		"all_repo_admin same false",
		"all_repo_admin same false",
		"app_manager new false",
		"typo new true",
		"id 80 80 true",
		"api same",
		"api same",
		"api same",
		"site new",
		"id 81 new",
	)
	if IsOpaque(rbac.Role{}) {
		t.Error("no role at all is opaque")
	}
}

func TestEachWayPastAProtectionIsATargetOfItsOwn(t *testing.T) {
	b := orgtest.Acme()
	b.AddRepository("api")
	const actor = `"bypass_actors": [{"actor_type": "OrganizationAdmin", "actor_id": 1, "bypass_mode": "always"}]`
	resources := read(t, []string{
		`a github_repository_ruleset "name": "a", "repository": "api", ` + actor,
		`b github_organization_ruleset "name": "b", ` + actor,
	})
	n := NamesIn(b.Organization, resources)
	var got []string
	for _, p := range n.Of(b.Organization, resources).Places {
		way := n.Ways[p.Target.ID]
		got = append(got, way.Address+" "+way.Way+" "+way.On.Name)
	}
	orgtest.Want(t, got, "a bypass_actors api", "b bypass_actors ")
}
