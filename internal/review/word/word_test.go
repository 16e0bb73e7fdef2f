package word_test

import (
	"encoding/json"
	"strings"
	"testing"

	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/review/word"
	"terraform-provider-ghroles/internal/terraform"
)

func judge(p *Plan) word.Judged {
	f := p.Forecast()
	d := compare.Of(f)
	judged := word.Judged{Forecast: &f, Difference: d, Findings: rate.Findings(f, d)}
	judged.Name = p.Name
	return judged
}

func reportOn(p *Plan) word.Report {
	return word.ReportOf(word.Outcome{Organizations: []word.Judged{judge(p)}, Offline: p.Offline}, terraform.NewSecrets())
}

// outline returns the first line, and the sentence of each finding.
func outline(p *Plan) []string {
	r := reportOn(p)
	lines := []string{r.Summary}
	for line := range strings.Lines(r.Document().Text()) {
		if _, sentence, isFinding := strings.Cut(strings.TrimSpace(line), "- ["); isFinding {
			_, sentence, _ = strings.Cut(sentence, "] ")
			lines = append(lines, sentence)
		}
	}
	return lines
}

const (
	oneHigh    = " Findings: 1 high, 0 medium, 0 low."
	oneMedium  = " Findings: 0 high, 1 medium, 0 low."
	unknowns   = " Not everybody who is affected is known."
	oneSkipped = " 1 change that may affect access was not reviewed."
)

func TestSentences(t *testing.T) {
	Check(t, outline, []Scenario{
		{
			Name: "no change",
			Arrange: func(p *Plan) {
				Add(p, "a", Keep(User("sam")))
			},
			Want: []string{
				"This plan changes no GitHub role or access.",
			},
		},
		{
			Name: "only a loss",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Delete(p.Grants("all_repo_write", "team:docs")))
			},
			Want: []string{
				"No access grows. 1 person loses access.",
			},
		},
		{
			Name: "a team without roles or repositories",
			Arrange: func(p *Plan) {
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"No access grows.",
			},
		},
		{
			Name: "like grants share a sentence",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Create(p.Grants("all_repo_admin", "team:sre")))
				Add(p, "b", Create(p.Grants("all_repo_admin", "team:security")))
				Add(p, "c", Delete(p.Grants("all_repo_write", "team:docs")))
			},
			Want: []string{
				"High risk: 2 people get admin on every repository. In all, 2 people gain access and 1 loses " +
					"some. Findings: 2 high, 0 medium, 0 low.",
				"ana, lee get admin on every repository, because role all_repo_admin is given to teams " +
					"security, sre (a, b).",
			},
		},
		{
			Name: "a grant that raises nobody",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "a", Create(p.Grants("all_repo_write", "team:docs")))
			},
			Want: []string{
				"Medium risk: the plan gives write on every repository, though nobody gains it today." + oneMedium,
				"Role all_repo_write is given to team docs (a). That gives write on every repository, though " +
					"nobody gains by it today.",
			},
		},
		{
			Name: "an invitee",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "m", Create(Member(Named("docs"), "newt")))
			},
			Want: []string{
				"Medium risk: 1 person gets write on every repository. In all, 1 person gains access. 1 " +
					"person is invited, and counted as having accepted." + oneMedium,
				"newt gets write on every repository, because newt is invited to the organization and to " +
					"team docs, which has role all_repo_write (m).",
			},
		},
		{
			Name: "ownership leads the verdict",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(p.Grants("all_repo_admin", "team:platform")))
				Add(p, "m", Update(User("sam"), Owner("sam")))
			},
			Want: []string{
				"High risk: 1 person gets ownership of the organization. In all, 3 people gain access. " +
					"Findings: 2 high, 0 medium, 0 low.",
				"kim, lee get admin on every repository, because role all_repo_admin is given to team " +
					"platform (a).",
				"sam is made an owner (m), with full control of the organization.",
			},
		},
		{
			Name: "a maintainer",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "m", Update(Member(Named("docs"), "dan"), Member(Named("docs"), "dan*")))
			},
			Want: []string{
				"Medium risk: a new team maintainer can hand out write on every repository." + oneMedium,
				"dan becomes a maintainer of team docs, which has role all_repo_write (m), and can then give " +
					"any member write on every repository.",
			},
		},
		{
			Name: "a move",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", "docs")))
			},
			Want: []string{
				"Medium risk: 1 person gets write on every repository. In all, 1 person gains " +
					"access." + oneMedium,
				"lee gets write on every repository, because team sre moves below team docs, which has role " +
					"all_repo_write (t).",
			},
		},
		{
			Name: "a mapping",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "m", Create(terraform.GroupMapping{Team: Named("docs")}))
			},
			Want: []string{
				"Medium risk: the plan gives write on every repository, and who gets it is not " +
					"known." + unknowns + oneMedium + oneSkipped,
				"An identity provider decides the members of team docs, which has role all_repo_write (m). " +
					"That gives write on every repository, and who gets it is not known.",
			},
		},
		{
			Name: "a role with permissions",
			Arrange: func(p *Plan) {
				Add(p, "r", Create(NewRole("audit", rbac.Read, "read_audit_logs")))
			},
			Want: []string{
				"Medium risk: a role comes to allow permission to view organization audit log and " +
					"more." + oneMedium,
				"Role audit is created (r). Whoever is given it gets permission to view organization audit log and more.",
			},
		},
		{
			Name: "an unknown team",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_admin", "team:docs")
				Add(p, "m", Create(Member(Unknown(), "sam")))
			},
			Want: []string{
				"High risk: the plan does not show all that it does, and could give admin on every " +
					"repository." + unknowns + oneHigh + oneSkipped,
				"sam joins a team that is not known until apply (m). If it is docs or below, that gives sam " +
					"admin on every repository, through role all_repo_admin.",
			},
		},
		{
			Name: "an unknown role",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(GrantTo(Unknown(), Named("docs"))))
			},
			Want: []string{
				"High risk: the plan does not show all that it does, and could give any access." + unknowns + oneHigh,
				"Team docs gets a role that is not known until apply (a). That could give dan any access.",
			},
		},
		{
			Name: "an unknown holder",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(GrantTo(Named("all_repo_write"), Unknown())))
			},
			Want: []string{
				"Medium risk: the plan does not show all that it does, and could give write on every " +
					"repository." + unknowns + oneMedium,
				"Role all_repo_write is given to somebody who is not known until apply (a). At worst, that " +
					"gives write on every repository.",
			},
		},
		{
			Name: "an unknown setting",
			Arrange: func(p *Plan) {
				Add(p, "s", Create(terraform.Settings{BaseIsUnknown: true}))
			},
			Want: []string{
				"High risk: the plan does not show all that it does, and could give any access." + unknowns + oneHigh,
				"The apply decides the default_repository_permission (s). That could give any access.",
			},
		},
		{
			Name: "a mistyped role",
			Arrange: func(p *Plan) {
				Add(p, "a", Create(GrantTo(Named("all_repo_admn"), Named("docs"))))
			},
			Want: []string{
				"High risk: a role is given that could not be found, and may be mistyped." + unknowns + oneHigh,
				"Role all_repo_admn is given to team docs (a), but no such role was found. It could allow " +
					"anything.",
			},
		},
		{
			Name: "offline",
			Arrange: func(p *Plan) {
				p.Offline = true
				Add(p, "m", Create(Member(Named("docs"), "sam")))
			},
			Want: []string{
				"High risk: the plan does not show all that it does, and could give any " +
					"access." + oneHigh + oneSkipped + " Reviewed offline.",
				"sam joins team docs (m). Offline the team's roles are unknown, so that could give any access.",
			},
		},
		{
			Name: "adoptions",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "m", Import(Member(Named("docs"), "dan")))
				Add(p, "a", Import(p.Grants("all_repo_write", "team:docs")))
			},
			Want: []string{
				"Medium risk: access that was given by hand becomes permanent. Findings: 0 high, 2 medium, 0 " +
					"low.",
				"dan was added to team docs (which has role all_repo_write) outside Terraform. This plan " +
					"makes that permanent (m), and with it write on every repository.",
				"Role all_repo_write was given to team docs outside Terraform. This plan makes that " +
					"permanent (a), and with it write on every repository.",
			},
		},
		{
			Name: "a forgotten grant",
			Arrange: func(p *Plan) {
				p.Grant("all_repo_write", "team:docs")
				Add(p, "a", Forget(p.Grants("all_repo_write", "team:docs")))
			},
			Want: []string{
				"Medium risk: Terraform stops governing access that stays in place." + oneMedium,
				"Terraform stops governing the grant of role all_repo_write to team docs (a). Nothing is " +
					"revoked, so write on every repository stays.",
			},
		},
		{
			Name: "a conflict",
			Arrange: func(p *Plan) {
				Add(p, "a", Delete(Member(Named("docs"), "dan")))
				Add(p, "b", Create(Member(Named("docs"), "dan")))
			},
			Want: []string{
				"High risk: one resource destroys what another keeps." + oneHigh,
				"Two changes undo each other: the membership of dan in team docs is destroyed by a, and is " +
					"also kept or made again.",
			},
		},
		{
			Name: "bypasses",
			Arrange: func(p *Plan) {
				admins := Always(terraform.RepositoryRoleActor, terraform.Ref{ID: 5})
				app := Always(terraform.AppActor, terraform.Ref{ID: 7})
				Add(p, "r", Create(Ruleset(Always(terraform.TeamActor, Named("docs")), admins, app)))
			},
			Want: []string{
				"High risk: somebody new can bypass a ruleset or a branch protection." + unknowns + " Findings: 3 " +
					"high, 0 medium, 0 low.",
				"Team docs can bypass the organization's ruleset main (r). That is dan today.",
				"Everybody with the repository role admin can bypass the organization's ruleset main (r).",
				`The App "id 7" can bypass the organization's ruleset main (r).`,
			},
		},
	})
}

func wantText(t *testing.T, r word.Report, parts ...string) {
	t.Helper()
	text := r.Document().Text()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func TestTheListsOfAllThatAPlanDoes(t *testing.T) {
	p := Acme()
	role := p.AddRole(rbac.Role{Name: "release", Base: rbac.Triage})
	renamed := WithBase(role, rbac.Read)
	renamed.Name = "shipping"
	renamed.Description = "Ships"
	Add(p, "r", Drifted(WithBase(role, rbac.Read), Update(WithBase(role, rbac.Triage), renamed)))
	p.Grant("all_repo_write", "team:platform", "user:olga", "user:sam")
	p.Grant("all_repo_admin", "team:sre")
	Add(p, "a", Delete(p.Grants("all_repo_write", "team:platform", "user:olga")))
	Add(p, "m", Delete(User("sam")))
	Add(p, "t", Update(p.Team("sre", "platform"), p.Team("sre", "")))
	Add(p, "n", Create(terraform.Team{Slug: "new", Parent: Named("docs")}))
	Add(p, "typo", Create(GrantTo(Named("all_repo_admn"), Named("docs"))))
	unknown := Create(GrantTo(Unknown(), Named("docs")))
	unknown.Obstacle = &terraform.Obstacle{File: "main.tf", Line: 3, Cause: "it is late", Fix: "Apply it first."}
	Add(p, "u", unknown)
	wantText(
		t,
		reportOn(p),
		"Did you mean all_repo_admin?",
		"It is unknown because it is late (main.tf:3). Apply it first.",
		"Organization role shipping is updated.\n      Renamed from release\n      Description: Ships\n      Removes: Triage",
		"Its base role goes from triage to read",
		"Role all_repo_write is taken from team platform.",
		"Role all_repo_write is taken from user sam, because the role or its holder goes.",
		"Team sre moves to the top.",
		"Team new is created below docs.",
		"sam leaves the organization.",
		"2 people: kim, sam\n      Loses: Write on every repository",
		"which changes nothing for lee.\n      Still held through role all_repo_admin of team sre",
		"which changes nothing for olga.\n      Still held as an owner",
		"Organization role release was edited, and is set back: base role.",
	)
}

func TestTheHoldersOfARepositoryRoleCount(t *testing.T) {
	p := Acme()
	role := p.AddRole(rbac.Role{Kind: rbac.Repository, Name: "hooks", Base: rbac.Read})
	Add(p, "r", Update(WithBase(role, rbac.Read), WithBase(role, rbac.Maintain)))
	wantText(t, reportOn(p), unknowns, "--repository-roles does that")
	p.Mark(org.AllCollaborators, org.Known)
	wantText(t, reportOn(p), "Nobody holds it.")
	p.GrantOn("api", role.Name, "team:platform")
	wantText(t, reportOn(p), "In all, 2 people gain access. Findings", "Held on api by kim, lee")
}

func TestGuardrailsAndLimitsAreStated(t *testing.T) {
	guardrails := &terraform.Guardrails{
		MaxBaseRole:          new("write"),
		ForbiddenPermissions: []string{"manage_webhooks"},
		TeamsOnly:            true,
		ExemptRoles:          []string{"ops"},
		Unknown:              []string{"teams_only"},
	}
	skipped := terraform.NotReviewed{Address: "x", Reason: "it is new", Attributes: []string{"owners"}}
	r := word.ReportOf(word.Outcome{
		Organizations: []word.Judged{
			{Target: terraform.Target{Org: terraform.Org{Name: "a"}, Guardrails: guardrails}},
			{Target: terraform.Target{Org: terraform.Org{Name: "b"}, GuardrailsDiffer: true}},
			{Target: terraform.Target{Org: terraform.Org{Name: "c"}}},
		},
		NotReviewed:        []terraform.NotReviewed{skipped, skipped},
		Partial:            true,
		FollowedReferences: true,
		SkippedChanges:     true,
	}, terraform.NewSecrets())
	wantText(t, r,
		"What was reviewed changes no GitHub role or access."+oneSkipped,
		"The plan is partial.",
		"Other organizations were left out.",
		"references are taken at face value.",
		"It is new: x\n      Attributes: owners",
		"In a: base role at most write; forbidden: manage_webhooks; teams only; exempt: ops; set to values that",
		"In b: they differ",
		"In c: none are set, as far as the plan shows.",
	)
}

func TestTheJSONHasEveryListAndReachesItsRisk(t *testing.T) {
	p := Acme()
	Add(p, "a", Create(p.Grants("all_repo_write", "team:docs")))
	r := reportOn(p)
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	for _, list := range []string{"roles", "kept", "drift", "memberships", "invited", "not_reviewed", "maintainers"} {
		if !strings.Contains(string(data), `"`+list+`":[]`) {
			t.Errorf("%s is not an empty list in %s", list, data)
		}
	}
	if !r.Reaches(rbac.Medium) || r.Reaches(rbac.High) {
		t.Errorf("the risk is not medium: %s", r.Summary)
	}
}
