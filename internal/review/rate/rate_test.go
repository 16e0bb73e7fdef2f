package rate_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/dev/orgtest"
	. "terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/rate"
)

func outline(p *Plan) []string { return outlineOf(p.Findings()) }

// outlineOf gives a line for each finding: its risk, kind, event, role, sites, holder, people and remarks.
// A question mark after the people says that there may be others.
func outlineOf(findings []*rate.Finding) (lines []string) {
	for _, f := range findings {
		words := []string{fmt.Sprint(f.Risk, " ", f.Kind, " ", f.Event), f.Power.Role.Name}
		if f.IsOnRepositories() && f.Power.Role.ID == 0 {
			words = append(words, f.Power.Name)
		}
		for _, site := range f.Power.Sites.All() {
			words = append(words, "@"+site.Repository.Name)
		}
		words = append(words, f.Holder.Name, namesOf(f.People))
		if !f.PeopleAreKnown {
			words = append(words, "?")
		}
		for _, item := range f.Reasons {
			if rate.IsRemark(item.ID) || item.ID == rbac.OwnerID || item.ID == accept.Loss || f.Shift != nil {
				words = append(words, item.ID)
			}
		}
		if len(f.Candidates) > 0 {
			words = append(words, "if", namesOf(f.Candidates))
		}
		if len(f.Maintainers) > 0 {
			words = append(words, "maintainers", namesOf(f.Maintainers))
		}
		lines = append(lines, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	return lines
}

func namesOf(accounts []org.Account) string {
	var names []string
	for _, account := range accounts {
		names = append(names, account.Name)
	}
	return fmt.Sprint(names)
}

// after returns an outline of plans that are first changed in a way that no statement has.
func after(change func(*Plan)) func(*Plan) []string {
	return func(p *Plan) []string {
		change(p)
		return outline(p)
	}
}

func TestWhoeverGainsIsNamed(t *testing.T) {
	CheckStories(t, outline, []Story{
		{
			"a new member of a team that is lowered",
			"-docs has all_repo_admin; +docs has all_repo_maintain; +sam in docs",
			"high membership joins all_repo_maintain sam [sam]",
		},
		{
			"a new grant speaks for those who join its team",
			"+docs has all_repo_write; +sam in docs",
			"medium grant granted all_repo_write docs [dan sam]",
		},
		{
			"but not for who can hand it out",
			"+docs has all_repo_write; +sam in docs maintainer",
			"medium grant granted all_repo_write docs [dan sam] maintainers [sam]; medium membership becomes_maintainer all_repo_write sam [] maintainer",
		},
		{
			"nor if it is partly an exchange",
			"-docs has all_repo_write; +docs has all_repo_admin; +sam in docs",
			"high grant granted all_repo_admin docs [dan sam]",
		},
		{
			"a wider role names its holders",
			"role release read>admin; security has release; sam has release",
			"high role role_widens release [ana sam]",
		},
		{
			"a wider repository role does too",
			"repository_role hooks read>maintain; docs on api hooks; sam on web hooks",
			"medium role role_widens hooks [dan sam]",
		},
		{
			"an invitee gets the base permission through a team",
			"everyone in acme write; docs has all_repo_admin; +newt in docs",
			"high membership invited all_repo_admin newt [newt]; medium membership invited newt [newt]",
		},
		{
			"and through a membership",
			"everyone in acme read; +newt in acme; +boss in acme owner",
			"high membership invited boss [boss] owner; low membership invited newt [newt]",
		},
		{
			"a new owner",
			"sam in acme member>owner",
			"high membership becomes_owner sam [sam] owner",
		},
		{
			"the base permission",
			"platform has all_repo_write; docs has all_repo_write; +everyone in acme write",
			"medium base_permission base_permission [ana sam]",
		},
		{
			"a team that moves",
			"docs has all_repo_write; sre below platform>docs",
			"medium membership team_moves all_repo_write sre [lee]",
		},
		{
			"a new team below one that has a role",
			"docs has all_repo_admin; docs on api admin; +team ops; +ops below docs",
			"high membership team_created all_repo_admin ops []",
		},
	})
}

func TestAGainWithoutARecordedCauseIsStillNamed(t *testing.T) {
	CheckStories(t, func(p *Plan) []string {
		f := p.Forecast()
		f.Edits[0].Target.ID = p.Holder("team:security").ID
		return outlineOf(rate.Findings(f, compare.Of(f), p.Guardrails, p.Check))
	}, []Story{
		{
			"a join",
			"docs has all_repo_admin; +sam in docs",
			"high unknown undecided all_repo_admin sam [sam] unknown:cause",
		},
	})
}

func TestWhatGivesNobodyMoreToday(t *testing.T) {
	CheckStories(t, outline, []Story{
		{
			"a grant to those who have as much",
			"dan has all_repo_admin; +docs has all_repo_maintain; +olga has all_repo_read",
			"high grant granted all_repo_maintain docs []; medium grant granted all_repo_read olga [] direct_grant",
		},
		{
			"a join by who has as much",
			"dan has all_repo_admin; security has all_repo_admin; +dan in security",
			"high membership joins all_repo_admin dan []",
		},
		{
			"a new role is a finding unless it is given at once",
			"+role idle write; +role used read; +docs has used",
			"medium role role_widens idle []; low grant granted used docs [dan]",
		},
		{
			"a mapping hands on even a new grant",
			"+docs has all_repo_write; +idp fills docs",
			"medium grant granted all_repo_write docs [dan]; medium membership mapped all_repo_write docs [] ? directory",
		},
		{
			"adoptions are rated by what they keep",
			"import docs has all_repo_write; import dan in docs; import everyone in acme read",
			"medium adopted granted all_repo_write docs []; medium adopted joins all_repo_write dan []; low adopted base_permission []",
		},
		{"a role that was widened by hand", "role ops read>admin>admin", "high adopted role_widens ops []"},
		{"a plain membership that is adopted", "import sam in acme", ""},
		{"ownership that is adopted", "import olga in acme owner", "high adopted becomes_owner olga [] owner"},
		{
			"a grant that was made by hand and rises",
			"docs on api none>write>admin",
			"high repository granted admin @api docs [dan]",
		},
		{
			"a place that was made by hand and rises",
			"docs has all_repo_admin; dan in docs none>member>maintainer",
			"high membership becomes_maintainer all_repo_admin dan [] maintainer; high adopted joins all_repo_admin dan []",
		},
		{
			"what leaves the state",
			"forget docs has all_repo_write; forget olga in acme owner; forget sam in acme",
			"high control forgotten olga [] owner ungoverned; medium control forgotten all_repo_write docs [] ungoverned",
		},
		{"a role that leaves the state", "forget role ops admin", "high control forgotten ops [] ungoverned"},
		{
			"a place that leaves the state",
			"docs has all_repo_admin; forget dan in docs",
			"high control forgotten all_repo_admin dan [] ungoverned",
		},
		{
			"the base permission leaves the state",
			"-everyone in acme write",
			"medium control base_permission [] ungoverned; medium exposure exposed [] ? members:create_internal_repositories",
		},
		{
			"a list that ends",
			"forget list all_repo_write",
			"medium control teams_ungoverned all_repo_write [] ? ungoverned; medium control users_ungoverned all_repo_write [] ? ungoverned",
		},
		{"a conflict is always high", "-dan in docs; +dan in docs", "high conflict contested dan [] conflict"},
		{
			"a conflict on a repository is too",
			"-docs on api read; keep docs on api read",
			"high conflict contested read @api docs [dan] conflict",
		},
		{
			"it has the worst of its rivals",
			"keep docs on api admin; +docs on api read",
			"high conflict contested read @api docs [dan] conflict",
		},
	})
}

func TestAnExchangeIsNoFinding(t *testing.T) {
	CheckStories(t, outline, []Story{
		{"a lesser role", "-docs has all_repo_admin; +docs has all_repo_write", ""},
		{"a team for a grant", "docs has all_repo_admin; -sam has all_repo_admin; +sam in docs", ""},
		{
			"but maintaining it is one",
			"docs has all_repo_admin; -sam has all_repo_admin; +sam in docs maintainer",
			"high membership becomes_maintainer all_repo_admin sam [] maintainer",
		},
		{
			"an owner who steps down",
			"docs has all_repo_admin; olga in acme owner>member; +olga in docs maintainer",
			"",
		},
		{"a team for a team", "platform has all_repo_write; docs has all_repo_write; -lee in sre; +lee in docs", ""},
		{
			"a team does not pay for a grant",
			"platform has all_repo_write; -lee in sre; +lee has all_repo_write",
			"medium grant granted all_repo_write lee [] direct_grant",
		},
		{"a parent for a parent", "platform has all_repo_write; docs has all_repo_write; sre below platform>docs", ""},
		{
			"a role for its copy",
			"-role old admin; -docs has old; +role new admin; +docs has new",
			"",
		},
		{"every repository for one", "-docs has all_repo_admin; +docs on api admin", ""},
		{
			"less than is given does not pay",
			"-docs has all_repo_write; +docs on api admin",
			"high repository granted admin @api docs [dan]",
		},
		{
			"ownership for one repository",
			"olga in acme owner>member; +olga on api admin",
			"",
		},
		{
			"but not if the owner leaves",
			"-olga in acme owner; +olga on api admin",
			"high repository granted admin @api olga [] outside_collaborator",
		},
		{
			"nor if a member does",
			"-sam has all_repo_admin; -sam in acme; +sam on api admin",
			"high repository granted admin @api sam [] outside_collaborator",
		},
		{"a lowered grant", "docs on api admin>maintain", ""},
		{"a parent that gave as much", "platform on api admin; docs on api admin; sre below platform>docs", ""},
		{
			"a base permission that was recorded",
			"everyone in acme admin>read; security on api admin; +sam in security",
			"",
		},
	})
}

func TestWhatWasGivenByHandPaysForNothing(t *testing.T) {
	const join = "security on api admin; +sam in security; "
	CheckStories(t, outline, []Story{
		{"a raised grant", join + "sam on api triage>admin>triage", "high repository joins admin @api sam []"},
		{
			"ownership",
			join + "sam in acme member>owner>member",
			"high repository joins admin @api sam []",
		},
		{"a role", join + "list all_repo_admin; sam has all_repo_admin", "high repository joins admin @api sam []"},
		{"a widened role", join + "role ops read>admin>read; sam has ops", "high repository joins admin @api sam []"},
		{"a base permission", join + "everyone in acme read>admin>read", "high repository joins admin @api sam []"},
		{
			"a parent",
			"team empty; platform on api admin; security on api admin; empty below none>platform>security",
			"high repository team_moves admin @api empty []",
		},
		{
			"a role, for a grant",
			"list all_repo_admin; docs has all_repo_admin; +docs has all_repo_write",
			"medium grant granted all_repo_write docs []",
		},
		{
			"a place",
			"docs has all_repo_write; security has all_repo_write; +list docs; +dan in security",
			"medium membership joins all_repo_write dan []",
		},
	})
}

func TestRisksOnSingleRepositories(t *testing.T) {
	const helper = "repository_role helper "
	CheckStories(t, outline, []Story{
		{
			"each level",
			"+docs on api admin; +docs on web maintain; +sam on web write",
			"high repository granted admin @api docs [dan]; medium repository granted maintain @web docs [dan]; low repository granted write @web sam [sam]",
		},
		{
			"a custom role",
			helper + "write,bypass_branch_protection; +sam on api helper",
			"high repository granted helper @api sam [sam]",
		},
		{"a role that does not exist", "+sam on api typo", "high repository granted typo @api sam [sam]"},
		{
			"an outsider",
			"+jo on api triage; +jo on web write",
			"medium repository granted write @web jo [jo] outside_collaborator; low repository granted triage @api jo [jo]",
		},
		{"a grant outlasts ownership", "+olga on api maintain", "medium repository granted maintain @api olga []"},
		{
			"a new repository",
			"+repository web; +docs on web admin; +jo on web admin",
			"high repository granted admin @web jo [jo] outside_collaborator; low repository granted admin @web docs [dan] new_repository",
		},
		{"a grant made by hand", "security on api none>admin>admin", "high adopted granted admin @api security []"},
		{
			"a forgotten grant",
			"forget security on api admin",
			"high control forgotten admin @api security [] ungoverned",
		},
		{
			"each level of a team that is joined",
			"docs on api admin; docs on web write; +sam in docs",
			"high repository joins admin @api sam [sam]; low repository joins write @web sam [sam]",
		},
		{"a join without a gain", "security on api admin; +olga in security", ""},
		{
			"a maintainer hands out what is above too",
			"sre on api admin; platform on web admin; lee in sre member>maintainer",
			"high repository becomes_maintainer admin @api @web lee [] maintainer",
		},
		{
			"what is of low risk is then no finding",
			"docs on api maintain; docs on web write; dan in docs member>maintainer",
			"medium repository becomes_maintainer maintain @api dan [] maintainer",
		},
		{
			"nor is what every member has",
			"everyone in acme maintain; docs on api maintain; dan in docs member>maintainer",
			"",
		},
		{"an owner as a maintainer", "security on api admin; +olga in security maintainer", ""},
		{
			"an owner's place that was made by hand",
			"security on api admin; olga in security none>maintainer>maintainer",
			"",
		},
		{
			"a team moves below one that gets the grant",
			"docs below none>sre; +sre on api admin",
			"high repository granted admin @api sre [dan lee]",
		},
		{
			"an empty team moves",
			"team empty; security on api admin; empty below none>security",
			"high repository team_moves admin @api empty []",
		},
		{
			"a move outlasts what its people have",
			"security on api admin; security on web admin; dan on web admin; docs below none>security",
			"high repository team_moves admin @api @web docs [dan]",
		},
		{
			"a directory",
			"docs on api maintain; +idp fills docs",
			"medium repository mapped maintain @api docs [] ? directory",
		},
		{
			"a widened role makes an outsider a writer",
			helper + "read>write; jo on api helper; sam on api helper",
			"medium role role_widens helper [jo sam] outside_collaborator",
		},
		{
			"a join to old and new repositories",
			"+repository web; docs on api admin; +docs on web admin; +sam in docs",
			"high repository joins admin @api sam [sam]; low repository granted admin @web docs [dan sam] new_repository",
		},
	})
}

func TestWaysPastAProtection(t *testing.T) {
	const platform = "keep platform bypasses acme; "
	CheckStories(t, outline, []Story{
		{
			"each new actor",
			"+platform bypasses acme; +owners bypasses acme",
			"high protection may_bypass @ platform [kim lee] bypass; high protection may_bypass @ [] ? bypass actor:owners",
		},
		{"a wider mode", "sam bypasses api pull_request>always", "high protection may_bypass @api sam [sam] bypass"},
		{"a narrower mode", "sam bypasses api always>pull_request", ""},
		{"a join below an actor", platform + "+sam in sre", "high protection joins @ sam [sam] bypass"},
		{"an invitation", platform + "+newt in platform", "high protection invited @ newt [newt] bypass"},
		{"an unknown team", platform + "+sam in ?", "high unknown joins @ sam [sam] ? bypass unknown:team"},
		{"who is below it already, or an owner", platform + "+lee in platform; +olga in platform", ""},
		{
			"an admin who steps down to a role that is an actor",
			"keep role:maintain bypasses api; sam on api admin>maintain",
			"",
		},
		{
			"or to a custom one",
			"repository_role helper read; keep role:helper bypasses api; sam on api admin>helper",
			"",
		},
		{"another team", platform + "+sam in docs", ""},
		{
			"a maintainer",
			platform + "lee in sre member>maintainer",
			"high protection becomes_maintainer @ lee [] bypass maintainer",
		},
		{"a move", platform + "docs below none>sre", "high protection team_moves @ docs [dan] bypass"},
		{"a directory", platform + "+idp fills sre", "high protection mapped @ sre [] ? bypass directory"},
		{"an adopted place", platform + "import lee in sre", "high adopted joins @ lee [] bypass"},
		{
			"the rulesets of repositories are one finding",
			platform + "keep sre bypasses api; keep sre bypasses web; +sam in sre",
			"high protection joins @api @web sam [sam] bypass; high protection joins @ sam [sam] bypass",
		},
		{
			"a role that is an actor",
			"keep role:maintain bypasses api; +sam on api maintain; +dan on api write",
			"high protection granted @api sam [sam] bypass; medium repository granted maintain @api sam [sam]; low repository granted write @api dan [dan]",
		},
		{
			"an admin has the repository's own ruleset anyway",
			"keep role:maintain bypasses api; +sam on api admin",
			"high repository granted admin @api sam [sam]",
		},
		{
			"a custom role that widens into an actor",
			"keep role:write bypasses acme; repository_role helper read>write; sam on api helper",
			"high protection role_widens helper @api [sam] bypass; low role role_widens helper [sam]",
		},
		{
			"a role becomes an actor",
			"+role:maintain bypasses api; sam on api maintain",
			"high protection may_bypass @api maintain [] ? bypass actor:repository_role:maintain",
		},
	})
}

func TestWhatIsUnknownIsRatedByTheWorst(t *testing.T) {
	CheckStories(t, outline, []Story{
		{
			"a team can be any that has a role",
			"docs has all_repo_admin; sre has all_repo_read; security has all_repo_read; +sam in ?",
			"high unknown joins all_repo_admin sam [sam] ? unknown:team if [docs]; low unknown joins all_repo_read sam [sam] ? unknown:team if [security sre]",
		},
		{
			"or a repository",
			"security on api admin; docs on web admin; +sam in ?",
			"high unknown joins admin @api @web sam [sam] ? unknown:team",
		},
		{"it is no finding if no team has anything", "+sam in ?", ""},
		{
			"a member can be an outsider",
			"everyone in acme write; docs has all_repo_read; +? in docs",
			"medium unknown invited [] ? unknown:members; low unknown joins all_repo_read [] ? unknown:members",
		},
		{
			"an invitee gets the base permission",
			"everyone in acme write; +? in acme",
			"medium unknown invited [] ? unknown:user",
		},
		{"a role can be anything", "+docs has ?", "high unknown granted docs [dan] ? unknown:role"},
		{
			"a user gets a direct grant",
			"+? has all_repo_read",
			"medium unknown granted all_repo_read [] ? direct_grant unknown:user",
		},
		{"a mistyped role", "+docs has all_repo_admn", "high grant granted all_repo_admn docs [] ? unknown:definition"},
		{"a role for an outsider", "+jo has all_repo_read", "medium grant granted all_repo_read jo [] direct_grant"},
		{
			"an empty team may get a member",
			"team empty; team idle; +empty has all_repo_admin; +idle has all_repo_admin; +? in empty",
			"high grant granted all_repo_admin empty [] ?; high grant granted all_repo_admin idle []; high unknown joins all_repo_admin [] ? unknown:members",
		},
		{"a permission", "+docs on api ?", "high unknown granted admin @api docs [dan] ? unknown:permission"},
		{
			"a collaborator may be an outsider",
			"+? on api write",
			"medium unknown granted write @api [] ? outside_collaborator unknown:user",
		},
		{
			"a repository",
			"+docs on ? admin",
			"high unknown granted admin @(known after apply) docs [dan] ? unknown:repository",
		},
		{
			"a parent",
			"security has all_repo_admin; docs below none>?",
			"high unknown team_moves all_repo_admin docs [dan] ? unknown:parent if [security]",
		},
		{
			"a place's role",
			"docs has all_repo_admin; +sam in docs ?",
			"high unknown becomes_maintainer all_repo_admin sam [sam] ? maintainer unknown:role; high membership joins all_repo_admin sam [sam]",
		},
	})
}

func TestASlugThatPassesOnCanMeanEitherTeamAndNoThird(t *testing.T) {
	const renames = "team docs docs>manuals; team security security>docs; "
	CheckStories(t, after(func(p *Plan) { p.Create("github_team_membership.m", Seat("docs", "sam")) }), []Story{
		{
			"a role",
			renames + "docs has all_repo_write; platform has all_repo_admin",
			"medium unknown joins all_repo_write sam [sam] ? unknown:team if [manuals]",
		},
		{
			"a repository",
			renames + "security on api admin; platform on web admin",
			"high unknown joins admin @api sam [sam] ? unknown:team",
		},
	})
}

func TestARoleWhosePermissionsAreUnknownCanAllowAnything(t *testing.T) {
	p := Acme().Tell(Facts("role ops read"))
	p.Update("ghroles_organization_role.r", p.Role("ops"), p.Role("ops").With(Values{"permissions": Unknown}))
	orgtest.Want(t, outline(p), "high unknown undecided ops [] ? unknown:permissions")
}

func TestATeamThatNobodyHasYet(t *testing.T) {
	CheckStories(t, after(func(p *Plan) {
		p.Create("github_team_membership.m", Seat("ghosts", "sam"))
		p.Create("ghroles_team_assignment.a", Values{"role": "all_repo_read", "team": "ghosts"})
	}), []Story{
		{
			"can have anything, and anybody",
			"",
			"high unknown joins sam [sam] ? unknown:roles; low unknown granted all_repo_read ghosts [sam] ? unknown:members",
		},
	})
	CheckStories(t, after(func(p *Plan) {
		p.Create("github_team.t", Values{"name": "new", "create_default_maintainer": true})
	}), []Story{
		{"gives its creator nothing", "", ""},
	})
}

func TestWhatTheCredentialsCannotSee(t *testing.T) {
	CheckStories(t, after(func(p *Plan) { p.Offline = true }), []Story{
		{
			"offline, an invitee gets the base permission of the plan",
			"keep everyone in acme write; +newt in acme",
			"medium membership invited newt [newt] ?",
		},
		{
			"offline, a team can have any role",
			"keep docs on api maintain; +sam in docs",
			"high unknown invited sam [sam] ? unknown:base_permission; high unknown joins sam [sam] ? unknown:roles; medium repository joins maintain @api sam [sam] ?",
		},
		{
			"offline, a move",
			"keep docs on api maintain; security below none>docs",
			"high unknown team_moves security [] ? unknown:roles; medium repository team_moves maintain @api security [] ?",
		},
		{"offline, a grant has unknown people", "+sre has all_repo_read", "low grant granted all_repo_read sre [] ?"},
		{
			"offline, a custom role can allow anything",
			"role ops read; +sre has ops",
			"high unknown granted ops sre [] ? unknown:definition",
		},
		{"offline, who leaves gains nothing", "keep docs on api maintain; -dan in docs", ""},
		{
			"offline, the holder of a widened role may be an outsider",
			"repository_role helper read>write; keep jo on api helper",
			"medium role role_widens helper [jo] ? outside_collaborator",
		},
		{
			"offline, a new team has only what the plan gives it",
			"+team ops; +sam in ops",
			"high unknown invited sam [sam] ? unknown:base_permission",
		},
	})
	CheckStories(t, after(func(p *Plan) { p.SetRepositoryCounts(org.RepositoryCounts{Total: 9, Visible: 1}) }), []Story{
		{
			"a team may have more repositories",
			"+sam in docs",
			"high unknown joins admin @(known after apply) sam [sam] unknown:repositories",
		},
		{
			"so may an unknown one",
			"+sam in ?",
			"high unknown joins admin @(known after apply) sam [sam] ? unknown:repositories",
		},
		{
			"and the parent of a new one",
			"+team ops; +ops below docs; +sam in ops",
			"high unknown joins admin @(known after apply) sam [sam] unknown:repositories",
		},
		{"an owner has those anyway", "+olga in docs", ""},
		{
			"a new repository may exist",
			"+repository web; +docs on web admin; +sam on web read",
			"high unknown granted admin @web docs [dan] unknown:repository; low repository granted read @web sam [sam]",
		},
	})
	CheckStories(t, after(func(p *Plan) { p.SetBase(""); p.Mark(org.BasePermission, org.Hidden) }), []Story{
		{
			"an invitee gets a base permission that is hidden",
			"+newt in acme",
			"high unknown invited newt [newt] unknown:base_permission",
		},
		{
			"a hidden base permission may rise",
			"everyone in acme admin>write",
			"medium unknown base_permission [ana dan kim lee sam] unknown:base_permission; low unknown undecided [] ? unknown:losses",
		},
	})
	CheckStories(t, after(func(p *Plan) { p.Mark(org.RolesOf(rbac.Repository), org.Hidden) }), []Story{
		{
			"a custom role",
			"+sam on api helper; +dan on api write",
			"high unknown granted helper @api sam [sam] unknown:definition; low repository granted write @api dan [dan]",
		},
	})
}

func TestAWayThatComesWithARoleIsAFinding(t *testing.T) {
	CheckStories(t, outline, []Story{
		{
			"a lesser role comes back",
			"repository_role helper read; keep role:helper bypasses api; sam on api helper>write>helper",
			"high protection granted helper @api sam [sam] bypass",
		},
		{
			"a team without members gets a lesser role",
			"team idle; repository_role helper read; keep role:helper bypasses api; idle on api write>helper",
			"high protection granted helper @api idle [] bypass",
		},
		{
			"the repository is unknown",
			"keep role:maintain bypasses api; +sam on ? maintain",
			"high unknown granted @api sam [sam] ? bypass unknown:repository; " +
				"medium unknown granted maintain @(known after apply) sam [sam] ? unknown:repository",
		},
		{
			"a grant is adopted while its role widens",
			"repository_role helper read>triage; keep role:helper bypasses api; sam on api none>helper>helper",
			"high adopted granted helper @api sam [] bypass; low adopted granted helper @api sam []; " +
				"low role role_widens helper [sam]",
		},
	})
}

func TestARoleBeneathAGreaterOneIsNoFinding(t *testing.T) {
	CheckStories(t, outline, []Story{{
		"a move",
		"platform on api maintain; platform on web maintain; sre on api admin; +docs below sre",
		"high repository team_moves admin @api docs [dan]; medium repository team_moves maintain @web docs [dan]",
	}})
}

func TestATeamInvitesNobodyBackUnasked(t *testing.T) {
	const gives = "docs on api write; "
	CheckStories(t, outline, []Story{
		{
			"a leaver",
			gives + "restore jo in docs",
			"high membership invited jo [jo] restores; low repository invited write @api jo [jo] restores",
		},
		{"a member", gives + "restore sam in docs", "low repository joins write @api sam [sam] restores"},
		{"somebody new", gives + "+jo in docs", "low repository invited write @api jo [jo]"},
		{
			"a membership in the configuration",
			gives + "restore jo in acme; restore jo in docs",
			"low repository invited write @api jo [jo] restores",
		},
	})
}

func TestWhichFindingsRestore(t *testing.T) {
	const admin = "platform has all_repo_admin; "
	gravest := func(p *Plan) []string {
		if findings := p.Findings(); len(findings) == 0 || findings[0].Risk != rbac.High {
			return []string{"nothing of high risk"}
		}
		restores := func(f *rate.Finding) bool { return f.Fails && f.Restores && f.Has(accept.Restores) }
		return []string{fmt.Sprint(slices.ContainsFunc(p.Findings(), restores))}
	}
	CheckStories(t, gravest, []Story{
		{"an outsider's grant", "restore jo on api admin", "true"},
		{"an outsider in a list", "list api; restore jo on api admin", "true"},
		{"another in place of the one who was removed", "jo on api admin>none>none; +max on api admin", "false"},
		{"a deleted team's repository", "restore team ops; restore ops on api admin", "true"},
		{"a new team's repository", "+team ops; +ops on api admin", "false"},
		{
			"a new grant for a deleted team's member",
			"restore team ops; restore sam in ops; +ops has all_repo_admin",
			"true",
		},
		{"a new grant for a member who was removed below", "+platform has all_repo_admin; restore sam in sre", "true"},
		{
			"a removed member who returns to a team below",
			admin + "sam in platform member>none>none; +sam in sre",
			"true",
		},
		{"a member who was removed elsewhere", admin + "sam in docs member>none>none; +sam in sre", "false"},
		{
			"a new grant beside a member who was removed elsewhere",
			"+platform has all_repo_admin; restore sam in docs",
			"false",
		},
		{
			"a role that allows the same as the revoked one",
			"role ops admin; platform has all_repo_admin held>none>none; +platform has ops",
			"true",
		},
		{
			"a role that allows more than the revoked one",
			"platform has all_repo_read held>none>none; +platform has all_repo_admin",
			"false",
		},
		{"a new grant of a deleted role", "restore role ops admin; +platform has ops", "true"},
		{"a role that was narrowed by hand", "role ops admin>read>admin", "true"},
		{
			"a maintainer who was demoted by hand",
			"docs has all_repo_admin; dan in docs maintainer>member>maintainer",
			"true",
		},
		{"a first maintainer", "docs has all_repo_admin; dan in docs member>maintainer", "false"},
		{
			"a raised grant beside a holder who was removed",
			"list api; docs on api read>admin; jo on api admin>none>none",
			"false",
		},
		{"a team's group", "docs has all_repo_admin; restore idp fills docs", "true"},
		{"a team's first group", "docs has all_repo_admin; +idp fills docs", "false"},
		{"an actor", "restore docs bypasses api", "true"},
	})
}

func TestWhoLoses(t *testing.T) {
	limit := func(most int) func(*Plan) { return func(p *Plan) { p.Check.MaxLosses = &most } }
	const revocations = "-platform has all_repo_write; -docs has all_repo_write; dan has all_repo_write"
	CheckStories(t, after(limit(2)), []Story{
		{"at the limit", revocations, ""},
	})
	CheckStories(t, after(limit(0)), []Story{
		{"beyond the limit", revocations, "high loss loses_access [kim lee] loss"},
		{"who leaves the organization with nothing else to lose", "-sam in acme", "high loss loses_access [sam] loss"},
		{"who leaves a team that has nothing", "-dan in docs", ""},
		{
			"who has less on a repository",
			"-platform on api write; kim on api write",
			"high loss loses_access [lee] loss",
		},
		{
			"the holders of a role that shrinks",
			"repository_role helper write>read; docs on api helper; sam on api helper",
			"high loss loses_access [dan sam] loss",
		},
	})
	CheckStories(t, after(func(p *Plan) {
		limit(0)(p)
		p.SetRepositoryCounts(org.RepositoryCounts{Total: 9, Visible: 1})
	}), []Story{
		{"who leaves a team with unseen repositories", "-dan in docs", "high loss loses_access [dan] loss"},
		{
			"the people of a team that leaves such a parent",
			"sre below platform>none",
			"high loss loses_access [lee] loss",
		},
		{"the people of such a team that is deleted", "-team docs", "high loss loses_access [dan] loss"},
	})
	CheckStories(
		t,
		after(func(p *Plan) { limit(0)(p); p.SetBase(""); p.Mark(org.BasePermission, org.Hidden) }),
		[]Story{
			{
				"anybody, if the base permission is hidden",
				"everyone in acme admin>read",
				"high unknown undecided [] ? unknown:losses; low unknown base_permission [ana dan kim lee sam] unknown:base_permission",
			},
		},
	)
}

func TestAGainBeyondTheGuardrailsIsHigh(t *testing.T) {
	CheckStories(t, after(func(p *Plan) {
		p.Guardrails = rbac.Guardrails{MaxBase: rbac.Read, TeamsOnly: true, Exempt: []string{"all_repo_write"}}
	}), []Story{
		{
			"a grant",
			"+docs has all_repo_triage; +sre has all_repo_read; +security has all_repo_write",
			"high grant granted all_repo_triage docs [dan] guardrails; medium grant granted all_repo_write security [ana]; low grant granted all_repo_read sre [lee]",
		},
		{
			"a direct grant",
			"+sam has all_repo_read",
			"high grant granted all_repo_read sam [sam] guardrails direct_grant",
		},
		{
			"a join",
			"docs has all_repo_triage; security has all_repo_read; +sam in docs; +dan in security",
			"high membership joins all_repo_triage sam [sam] guardrails; low membership joins all_repo_read dan []",
		},
		{"an import is no gain", "import docs has all_repo_triage", "low adopted granted all_repo_triage docs []"},
	})
}

func TestSettings(t *testing.T) {
	key := func(repository string) func(*Plan) {
		return func(p *Plan) {
			p.Create("github_repository_deploy_key.k", Values{"repository": repository, "read_only": false})
		}
	}
	CheckStories(t, after(key("api")), []Story{
		{"a deploy key", "repository api", "high exposure exposed [] ? deploy_key:write"},
		{"comes with a new repository", "+repository api", "low exposure exposed [] ? deploy_key:write new_repository"},
	})
	CheckStories(t, after(func(p *Plan) { key("api")(p); p.Offline = true }), []Story{
		{"whose name may be taken", "+repository api", "high unknown exposed [] ? deploy_key:write unknown:repository"},
	})
	CheckStories(t, after(func(p *Plan) { p.Delete("github_repository_ruleset.r", Ruleset("api")) }), []Story{
		{"a ruleset ends", "repository api", "high protection weakened [] ? protection_off"},
	})
	CheckStories(t, after(func(p *Plan) {
		p.Delete("github_repository_ruleset.r", Ruleset("api"))
		p.SetArchived(p.AddRepository("api").ID, true)
	}), []Story{
		{"with its repository archived", "", "low protection weakened [] ? protection_off archived_repository"},
	})
	CheckStories(t, after(func(p *Plan) { p.Create("github_repository_ruleset.r", Ruleset("api")) }), []Story{
		{"what narrows is no finding", "repository api", ""},
	})
}
