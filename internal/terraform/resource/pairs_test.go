package resource

import "testing"

func declared(kind, settings string) *Declaration {
	return Describe("github_" + kind).Declare(valueOf(settings))
}

func wantShifts(t *testing.T, of any, shifts []Shift, want string) {
	t.Helper()
	if got := listed(shifts, ratingOf); got != want {
		t.Errorf("%+v: got %q", of, got)
	}
}

func TestARenameTakesARepositoryOutOfARuleset(t *testing.T) {
	const include, exclude = " conditions.repository_name.include=", " conditions.repository_name.exclude="
	const lost = "high coverage:renamed:"
	for _, c := range []struct{ was, changes, to, want string }{
		{include + "[prod-*]", "", "pay", lost},
		{include + "[prod-*]", "", "prod-bills", ""},
		{include + "[prod-*]", "", "?", lost + " ?name"},
		{include + "[prod-*]", include + "[prod-*,pay]", "pay", ""},
		{include + "[prod-*]", "enforcement=disabled", "pay", ""},
		{include + "[prod-*] enforcement=evaluate", "enforcement=active", "pay", ""},
		{include + "[test-*]", "", "pay", ""},
		{include + "[~ALL]", "", "?", ""},
		{include + "[~ALL]" + exclude + "[old-*]", "", "old-pay", lost},
		{include + "[~ALL]" + exclude + "[old-*]", "", "?", lost + " ?name"},
		{"conditions.repository_id=[1]", "", "?", ""},
	} {
		was, is := declared("organization_ruleset", c.was), declared("organization_ruleset", c.was+" "+c.changes)
		shifts := is.Protection.LosesRepository(was.Protection, Ref{ID: 1, Name: "prod-pay"}, leafOf(c.to).AsText())
		wantShifts(t, c, shifts, c.want)
	}
}

func TestARenameTakesABranchOutOfAProtection(t *testing.T) {
	const include, exclude = " conditions.ref_name.include=", " conditions.ref_name.exclude="
	const lost = "high coverage:renamed:"
	for _, c := range []struct{ settings, kind, before, after, want string }{
		{include + "[refs/heads/main]", "branch", "branch=main", "branch=old", lost},
		{include + "[refs/heads/main] enforcement=disabled", "branch", "branch=main", "branch=old", ""},
		{include + "[refs/heads/m*]", "branch", "branch=main", "branch=master", ""},
		{include + "[refs/heads/m*]", "branch", "branch=dev", "branch=old", ""},
		{include + "[refs/heads/*]", "branch", "branch=main", "branch=?", lost + " ?branch"},
		{include + "[~ALL]", "branch", "branch=main", "branch=?", ""},
		{include + "[~ALL]" + exclude + "[refs/heads/x]", "branch", "branch=main", "branch=?", lost + " ?branch"},
		{include + "[~DEFAULT_BRANCH]", "branch", "branch=main", "branch=old", ""},
		{include + "[~DEFAULT_BRANCH,refs/heads/main]", "branch", "branch=main", "branch=old", lost},
		{include + "[~DEFAULT_BRANCH,refs/heads/main]", "branch_default", "branch=main", "branch=old rename=true", ""},
		{include + "[refs/heads/main]", "branch_default", absent, "branch=old rename=true", lost + " ?branch"},
		{include + "[refs/tags/v*] target=tag", "branch_default", absent, "branch=old rename=true", ""},
	} {
		p := declared("repository_ruleset", c.settings).Protection
		rename := shiftsOf(c.kind, "repository=api", c.before, c.after)[0].Rename
		wantShifts(t, c, p.LosesBranch(p, Ref{Name: "api"}, *rename), c.want)
	}
	p := declared("branch_protection", "pattern=v*").Protection
	for from, want := range map[string]string{
		"v1": "the protection 'v*' loses 'v1' of <api> by its rename to 'old'",
		"":   "at worst, the protection 'v*' loses the default branch of <api> by its rename to 'old'",
	} {
		rename := Rename{From: Ref{Name: from}, To: Ref{Name: "old"}}
		if got := listed(p.LosesBranch(p, Ref{Name: "api"}, rename), sentenceOf); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAProtectionDisplacesAStricterOne(t *testing.T) {
	const count, pushers = " " + reviewsBlock + "required_approving_review_count=", " restrict_pushes.push_allowances="
	const displaces = "high displaces:main"
	for _, c := range []struct{ other, was, is, want string }{
		{count + "2", absent, count + "1", displaces},
		{count + "2", absent, count + "2", ""},
		{count + "2", absent, count + "?", displaces},
		{count + "0", absent, "", displaces},
		{count + "2 pattern=main", absent, "", displaces},
		{count + "2 pattern=release/*", absent, "", ""},
		{count + "2", absent, "pattern=m*", ""},
		{count + "2", absent, "pattern=?", "high displaces: ?pattern"},
		{count + "2", "pattern=dev", "pattern=m*", "high displaces:m*"},
		{count + "2 pattern=main", "pattern=dev", "pattern=m*", ""},
		{count + "2", "pattern=main", "", ""},
		{"enforce_admins=true", absent, "enforce_admins=?", displaces},
		{"required_status_checks.contexts=[a,b]", absent, "required_status_checks.contexts=[a]", displaces},
		{"", absent, "allows_deletions=true", displaces},
		{"allows_deletions=true", absent, "allows_deletions=true", ""},
		{pushers + "[/kim]", absent, pushers + "[/kim,/lee]", displaces},
		{pushers + "[/kim,/lee]", absent, pushers + "[/kim]", ""},
		{"", absent, pushers + "[/kim]", ""},
		{"", absent, reviewsBlock + "dismissal_restrictions=[/kim]", ""},
		{"", absent, "force_push_bypassers=[/kim]", displaces},
	} {
		other, is := declared(
			"branch_protection",
			"pattern=* "+c.other,
		), declared(
			"branch_protection",
			"pattern=main "+c.is,
		)
		wantShifts(t, c, is.Displaces(declared("branch_protection", c.was), other), c.want)
	}
	other := declared("branch_protection", "pattern=* require_signed_commits=true"+pushers+"[/kim]")
	for settings, want := range map[string]string{
		"require_signed_commits=true restrictions.users=[kim]": "", "restrictions.users=[kim]": displaces,
	} {
		wantShifts(t, settings, declared("branch_protection_v3", "branch=main "+settings).Displaces(nil, other), want)
	}
	ruleset := declared("repository_ruleset", "")
	wantShifts(t, "rulesets", append(ruleset.Displaces(nil, other), other.Displaces(nil, ruleset)...), "")
}
