package resource

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const absent = "absent"

// valueOf reads settings such as "name=api rules.deletion=true". A later one replaces an earlier one.
//
// A value is text, ? for unknown, >address for a planned id, ^text for sensitive, [a,b] for a set, {} for a block
// that holds nothing, or nothing for null. "block#1.name" is in the second block.
func valueOf(settings string) Value {
	if strings.HasSuffix(settings, absent) {
		return Value{}
	}
	v := Value{Attributes: map[string]Value{}}
	for setting := range strings.FieldsSeq(settings) {
		path, text, _ := strings.Cut(setting, "=")
		holder, parts := v, strings.Split(path, ".")
		for _, part := range parts[:len(parts)-1] {
			name, number, _ := strings.Cut(part, "#")
			i, _ := strconv.Atoi(number)
			blocks := holder.Attributes[name]
			if i == len(blocks.Elements) {
				blocks.Elements = append(blocks.Elements, valueOf(""))
			}
			holder.Attributes[name] = blocks
			holder = blocks.Elements[i]
		}
		holder.Attributes[parts[len(parts)-1]] = leafOf(text)
	}
	return v
}

func leafOf(text string) Value {
	switch {
	case text == "?":
		return Value{Unknown: true}
	case text == "{}":
		return Value{Elements: []Value{valueOf("")}}
	case strings.HasPrefix(text, ">"):
		return Value{Planned: text[1:]}
	case strings.HasPrefix(text, "^"):
		return Value{Text: text[1:], Sensitive: true}
	case strings.HasPrefix(text, "["):
		set := Value{Elements: []Value{}}
		for element := range strings.FieldsFuncSeq(text[1:len(text)-1], func(r rune) bool { return r == ',' }) {
			set.Elements = append(set.Elements, leafOf(element))
		}
		return set
	}
	return Value{Text: text}
}

func spelt(r Ref) string {
	switch {
	case r.Sensitive:
		return "^"
	case r.Unknown:
		return "?"
	case r.ID != 0:
		return fmt.Sprint("#", r.ID)
	}
	return r.Name + r.Planned
}

// sentenceOf writes a name in quotes, and a repository in angle brackets.
func sentenceOf(s Shift) (text string) {
	for _, p := range s.Says {
		text += p.Words
		if p.Name != (Ref{}) {
			text += "'" + spelt(p.Name) + "'"
		}
		if p.Repository != (Ref{}) {
			text += "<" + spelt(p.Repository) + ">"
		}
	}
	return text
}

func ratingOf(s Shift) string {
	text := "narrows"
	if s.Effect != Narrows {
		text = fmt.Sprint(s.Item.Risk, " ", s.Item.ID)
	}
	if s.Unknown != nil {
		text += " ?" + strings.Join(s.Unknown, ",")
	}
	if s.Premise != nil {
		text += map[bool]string{true: " if renamed", false: " if moved"}[s.Premise.AreSame]
	}
	return text
}

func shiftsOf(kind, both, before, after string) []Shift {
	return Describe("github_"+kind).Shifts(valueOf(both+" "+before), valueOf(both+" "+after))
}

func listed(shifts []Shift, write func(Shift) string) string {
	var texts []string
	for _, s := range shifts {
		texts = append(texts, write(s))
	}
	return strings.Join(texts, "; ")
}

// row is a change and its ratings. Where back is not empty, it has those of the opposite change.
type row struct{ before, after, want, back string }

const (
	narrows = "narrows"
	nothing = "nothing"
)

func check(t *testing.T, kind, both string, rows []row) {
	t.Helper()
	for _, r := range rows {
		for _, c := range [][3]string{{r.before, r.after, r.want}, {r.after, r.before, r.back}} {
			got := listed(shiftsOf(kind, both, c[0], c[1]), ratingOf)
			if c[2] != "" && got != strings.TrimSuffix(c[2], nothing) {
				t.Errorf("%s from %q to %q:\n got %s\nwant %s", kind, c[0], c[1], got, c[2])
			}
		}
	}
}

func TestRepositories(t *testing.T) {
	const scanning = "security_and_analysis.secret_scanning.status="
	check(t, "repository", "name=api repo_id=1 visibility=private", []row{
		{"", "visibility=public", "high public", narrows},
		{"", "visibility=internal", "medium internal", narrows},
		{"visibility=internal", "visibility=public", "high public", narrows},
		{"", "visibility=?", "high public ?visibility", ""},
		{"", "visibility=>github_team.t", "high public ?visibility", ""},
		{"", "visibility=later", "high public ?visibility", nothing},
		{"visibility=public", "visibility=?", nothing, ""},
		{"private=true", "private=false", "high public", narrows},
		{"private=true", "private=false visibility=public", "high public", narrows},
		{"visibility= private=true", "visibility= private=false", "high public", narrows},
		{absent, "", nothing, "high delete_repository"},
		{absent, "visibility=internal allow_forking=true default_branch=main", nothing, ""},
		{absent, "visibility=", "low public", ""},
		{absent, "visibility= private=true", nothing, ""},
		{absent, "visibility=?", "low public ?visibility", ""},
		{absent, "visibility= private=?", "low public ?visibility", ""},
		{"archive_on_destroy=true", absent, narrows, nothing},
		{"archive_on_destroy=true archived=true", absent, nothing, ""},
		{"archived=true", absent, "high delete_repository", ""},
		{"", "repo_id=?", "high delete_repository", ""},
		{"", "repo_id=? archive_on_destroy=true visibility=public", "high delete_repository; low public", ""},
		{"archived=true", "archived=false", "medium unarchive", narrows},
		{"", "name=site archive_on_destroy=true description=x", nothing, nothing},
		{"allow_forking=", "allow_forking=false pages=[]", nothing, nothing},
		{"", "allow_forking=true", "medium members:fork", narrows},
		{"default_branch=main", "default_branch=0", "medium default_branch:0", ""},
		{"default_branch=main", "default_branch=?", "medium unknown:default_branch ?default_branch", ""},
		{"", "pages={}", "medium pages:site", narrows},
		{"pages.source.path=/docs", "pages.source.path=/", "medium pages:source:/", ""},
		{scanning + "enabled", scanning + "disabled", "medium scanning_off:secret_scanning", narrows},
		{scanning + "enabled", "", nothing, nothing},
	})
	check(t, "repository_pages", "repository=api source.branch=main", []row{
		{absent, "", "medium pages:site", narrows},
		{absent, "public=false", nothing, nothing},
		{"public=false", "public=true", "medium pages:site", narrows},
	})
	check(t, "repository_custom_property", "repository=api property_name=tier", []row{
		{"property_value=[a]", "property_value=[b,c]", "medium property:tier=b,c", ""},
		{"property_value=[a,b]", "property_value=[b,a]", nothing, ""},
		{"property_value=[a]", absent, "medium property:tier=", "medium property:tier=a"},
	})
	check(t, "repository_file", "repository=api content=a file=.github/workflows/ci.yml", []row{
		{absent, "", "medium workflow:.github/workflows/ci.yml", narrows},
		{"", "content=b", "medium workflow:.github/workflows/ci.yml", ""},
		{"", "content=?", "medium workflow:.github/workflows/ci.yml ?content", ""},
		{"", "commit_message=b", nothing, ""},
		{
			absent,
			"file=./docs/CODEOWNERS",
			"medium code_owners:./docs/CODEOWNERS",
			"medium code_owners:./docs/CODEOWNERS",
		},
		{"file=CODEOWNERS", "file=CODEOWNERS content=", "medium code_owners:CODEOWNERS", ""},
		{absent, "file=README.md", nothing, nothing},
		{"file=README.md", "file=README.md content=?", nothing, ""},
		{absent, "file=?", "medium unknown:file ?file; medium unknown:file ?file", ""},
	})
	check(t, "branch", "repository=api branch=main", []row{
		{absent, "", nothing, nothing},
		{"", "branch=old", "medium branch_rename:old", ""},
		{"", "branch=old source_branch=dev", nothing, ""},
	})
	check(t, "branch_default", "repository=api branch=main", []row{
		{absent, "", "medium default_branch:main", nothing},
		{"", "branch=old rename=true", "medium branch_rename:old", "medium default_branch:main"},
		{"", "branch=old rename=?", "medium branch_rename:old", ""},
		{"", "rename=true", nothing, nothing},
	})
}

func TestKeysAppsAndWebhooks(t *testing.T) {
	check(t, "repository_deploy_key", "repository=api title=ci key=AAAA", []row{
		{absent, "", "medium deploy_key:read", narrows},
		{absent, "read_only=false", "high deploy_key:write", narrows},
		{absent, "read_only=?", "high deploy_key:write ?read_only", ""},
		{absent, "repository=?", "medium deploy_key:read ?repository", ""},
		{absent, "repository=>github_repository.new key=?", "medium deploy_key:read", ""},
		{"read_only=true", "read_only=false", "high deploy_key:write", narrows},
		{"", "title=other repository=API", nothing, ""},
		{"", "key=BBBB", "narrows; medium deploy_key:read", ""},
		{"", "key=?", "narrows; medium deploy_key:read ?key", ""},
		{"", "repository=?", "narrows; medium deploy_key:read ?repository", ""},
		{"", "repository=site key=BBBB", "narrows; medium deploy_key:read", ""},
		{"", "repository=site", "narrows if moved; medium deploy_key:read if moved", ""},
		{
			"", "repository=site read_only=false",
			"narrows if moved; high deploy_key:write if moved; high deploy_key:write if renamed", "",
		},
	})
	check(t, "app_installation_repository", "installation_id=7 repository=api", []row{
		{absent, "", "high app:7", narrows},
		{"", "installation_id=8", "narrows; high app:8", ""},
		{absent, "installation_id=?", "high unknown:installation_id ?installation_id", ""},
	})
	check(t, "app_installation_repositories", "installation_id=7 selected_repositories=[api]", []row{
		{"", "selected_repositories=[API,site]", "high app:7", narrows},
		{"", "selected_repositories=?", "high app:7 ?selected_repositories", ""},
	})
	// These end in half the SHA-256 of each address.
	const toA, toB = "medium webhook:new:44f833239a3830c06cd05a0469cc989d", "medium webhook:address:4d50e35b22de0e2eac6a64d75133f401"
	check(t, "repository_webhook", "repository=api events=[push] configuration.url=^https://a", []row{
		{absent, "", toA, narrows},
		{absent, "active=false", nothing, nothing},
		{absent, "active=?", toA + " ?active", ""},
		{"active=false", "active=true", toA, narrows},
		{"active=false", "active=false events=[*]", nothing, ""},
		{"", "configuration.url=^https://b", toB, ""},
		{"", "configuration.url=?", "medium unknown:configuration.url ?configuration.url", ""},
		{"", "configuration.secret=^s", nothing, ""},
		{"", "configuration.insecure_ssl=true", "medium webhook:insecure_ssl", narrows},
		{"", "events=[*]", "medium webhook:event:*", narrows},
	})
	check(t, "user_ssh_key", "key=AAAA title=t", []row{{absent, "", "high account_key:ssh", narrows}})
}

func TestOrganizationsAndEnterprises(t *testing.T) {
	check(t, "organization_settings", "billing_email=a", []row{
		{absent, "", nothing, "medium members:create_internal_repositories"},
		{"members_can_create_internal_repositories=true", absent, nothing, ""},
		{absent, "members_can_create_pages=true", "medium members:create_pages", ""},
		{"", "members_can_fork_private_repositories=true", "medium members:fork_private_repositories", narrows},
		{"secret_scanning_enabled_for_new_repositories=true", "", "medium scanning_off:secret_scanning", narrows},
		{"", "default_repository_permission=admin", nothing, nothing},
	})
	check(t, "organization_block", "username=eve", []row{{"", absent, "low unblock:eve", narrows}})
	check(t, "organization_custom_properties", "property_name=tier", []row{
		{absent, "default_value=a", nothing, "medium property:tier"},
		{"", "values_editable_by=org_and_repo_actors", "medium members:set_property", ""},
		{"default_value=true", "default_value=false", "medium property:tier=false", ""},
	})
	check(t, "enterprise_organization", "name=acme database_id=1 admin_logins=[boss]", []row{
		{"", "admin_logins=[Boss,jo]", "high enterprise_owner:jo", narrows},
		{"", absent, "high delete_organization", "high enterprise_owner:boss"},
		{"", "admin_logins=[boss,?]", "high unknown:admin_logins ?admin_logins", ""},
	})
	check(t, "enterprise_ip_allow_list_entry", "enterprise_slug=e ip=192.0.2.1", []row{
		{absent, "", "medium ip_address:192.0.2.1", narrows},
		{absent, "is_active=false", nothing, nothing},
	})
	check(t, "enterprise_security_analysis_settings", "enterprise_slug=e", []row{
		{
			"advanced_security_enabled_for_new_repositories=true",
			absent,
			"medium scanning_off:advanced_security",
			narrows,
		},
	})
}

func TestSecrets(t *testing.T) {
	const reaches = "medium secret:repository"
	check(t, "actions_organization_secret", "secret_name=S visibility=selected selected_repository_ids=[1]", []row{
		{absent, "", reaches, narrows},
		{"", "selected_repository_ids=[1,2]", reaches, narrows},
		{"", "selected_repository_ids=[>github_repository.new]", reaches + "; narrows", ""},
		{"", "selected_repository_ids=?", reaches + " ?selected_repository_ids", ""},
		{"", "visibility=all selected_repository_ids=", "high secret:all", narrows},
		{"", "visibility=private selected_repository_ids=", "high secret:private; narrows", "narrows; " + reaches},
		{absent, "visibility=all", "high secret:all", narrows},
		{"", "secret_name=T", "narrows; " + reaches, ""},
		{"", "plaintext_value=^new", nothing, ""},
	})
	check(t, "dependabot_organization_secret_repository", "secret_name=S repository_id=1", []row{
		{absent, "", reaches, narrows},
		{absent, "repository_id=>github_repository.new", reaches, ""},
		{absent, "repository_id=?", reaches + " ?repository_id", ""},
	})
	check(t, "actions_secret", "secret_name=S repository=api", []row{{absent, "", reaches, narrows}})
	check(t, "actions_environment_secret", "secret_name=S repository=api environment=prod", []row{
		{"", "environment=test", "narrows; medium secret:environment", ""},
	})
}

func TestActions(t *testing.T) {
	const patterns = " allowed_actions_config.patterns_allowed="
	check(t, "actions_repository_permissions", "repository=api allowed_actions=selected"+patterns+"[a/b@v1]", []row{
		{"", "allowed_actions=all", "high actions:all", narrows},
		{"", "allowed_actions=", "high actions:all", ""},
		{"", absent, "high actions:all", "medium actions:selected; medium action:a/b@v1; medium actions:enabled"},
		{"allowed_actions=all", absent, nothing, ""},
		{"allowed_actions=local_only", "", "medium actions:selected; medium action:a/b@v1", "narrows; narrows"},
		{"", patterns + "[a/b@*]", "medium action:a/b@*", narrows},
		{"", patterns + "[a/*]", "high action:a/*", narrows},
		{patterns + "[*]", patterns + "[a/b/c@v1]", narrows, ""},
		{
			"",
			patterns + "[a/b@v1,?]",
			"high unknown:allowed_actions_config.patterns_allowed ?" + patterns[1:len(patterns)-1],
			"",
		},
		{patterns + "[a/*,!a/b@*]", patterns + "[a/*]", "high action:!a/b@*", narrows},
		{patterns + "[!a/b@*]", "allowed_actions=local_only", narrows, ""},
		{patterns + "[!a/b@*]", "enabled=false", "narrows; narrows", ""},
		{"", "allowed_actions_config.verified_allowed=true", "high actions:verified", narrows},
		{"", "allowed_actions_config.github_owned_allowed=true", "medium actions:github_owned", narrows},
		{"sha_pinning_required=true", "", "medium actions:unpinned", narrows},
		{"enabled=false", "enabled=false allowed_actions=all", nothing, ""},
		{
			"enabled=false",
			"enabled=? allowed_actions=all",
			"high actions:all ?enabled; medium actions:enabled ?enabled",
			"",
		},
		{
			"enabled=false allowed_actions=all", patterns + "[*]",
			"medium actions:selected; high action:*; medium actions:enabled", "",
		},
	})
	const ids = " enabled_repositories_config.repository_ids="
	check(
		t,
		"actions_organization_permissions",
		"allowed_actions=local_only enabled_repositories=selected"+ids+"[1]",
		[]row{
			{"", ids + "[1,2]", "medium actions:enabled", narrows},
			{"", "enabled_repositories=all" + ids, "medium actions:enabled:all", narrows},
			{"", absent, "high actions:all; medium actions:enabled:all", ""},
		},
	)
	check(t, "workflow_repository_permissions", "repository=api default_workflow_permissions=read", []row{
		{absent, "", nothing, nothing},
		{absent, "default_workflow_permissions=write", "medium workflow_token:write", narrows},
		{"", "can_approve_pull_request_reviews=true", "high workflow_token:approve", narrows},
	})
	check(t, "actions_repository_access_level", "repository=api", []row{
		{"access_level=user", "access_level=enterprise", "medium actions:shared:enterprise", narrows},
	})
	check(t, "actions_repository_oidc_subject_claim_customization_template", "repository=api use_default=true", []row{
		{absent, "", nothing, nothing},
		{"", "use_default=false", "medium oidc:default", "medium oidc:default"},
		{"include_claim_keys=[repo,ref]", "include_claim_keys=[repo]", "medium oidc:claims:repo", ""},
	})
	const restricted = "restricted_to_workflows=true selected_workflows="
	check(t, "actions_runner_group", "name=g visibility=selected", []row{
		{absent, restricted + "[a]", nothing, nothing},
		{absent, "visibility=all", "medium runners:all", narrows},
		{"", "selected_repository_ids=[1]", "medium runners:repository", narrows},
		{"", "allows_public_repositories=true", "medium runners:public", narrows},
		{restricted + "[a]", "", "medium runners:any_workflow", narrows},
		{restricted + "[a]", restricted + "[a,b]", "medium runners:workflow:b", narrows},
	})
	check(t, "actions_hosted_runner", "name=r runner_group_id=1", []row{
		{absent, "", nothing, nothing},
		{"", "runner_group_id=2", "medium runners:group:2", ""},
	})
}

func TestBranchProtections(t *testing.T) {
	const reviews, count = "required_pull_request_reviews", reviewsBlock + "required_approving_review_count="
	for kind, both := range map[string]string{
		"branch_protection": "repository_id=api pattern=main", "branch_protection_v3": "repository=api branch=main",
	} {
		check(t, kind, both, []row{
			{absent, count + "2 enforce_admins=true", "medium new_protection:main", "high protection_off"},
			{count + "2", count + "1", "high reviews:1", narrows},
			{count + "1", count + "0", "high reviews:0", narrows},
			{count + "1", reviews + "={}", nothing, nothing},
			{count + "0", "", "high rule_off:pull_request", narrows},
			{
				count + "2 " + reviewsBlock + "dismiss_stale_reviews=true", "",
				"high reviews:0; high rule_off:pull_request", "narrows; narrows",
			},
			{count + "2", count + "?", "high reviews:0 ?" + strings.TrimSuffix(count, "="), ""},
			{count + "0", count + "?", nothing, ""},
			{count + "0", reviews + "=?", "high rule_off:pull_request ?" + reviews, ""},
			{"", reviews + "=? enforce_admins=?", nothing, ""},
			{
				reviewsBlock + "require_code_owner_reviews=true",
				count + "1",
				"high rule_off:require_code_owner_review",
				narrows,
			},
			{"enforce_admins=true", "enforce_admins=false", "high rule_off:enforce_admins", narrows},
			{"require_signed_commits=true", "", "high rule_off:required_signatures", narrows},
			{"required_status_checks={}", "", "medium rule_off:required_status_checks", narrows},
			{
				"required_status_checks.contexts=[a,b]",
				"required_status_checks.contexts=[b]",
				"medium check:status:a",
				narrows,
			},
			{
				"required_status_checks.contexts=[0]",
				"required_status_checks.contexts=[false]",
				"medium check:status:0; narrows",
				"",
			},
			{
				"required_status_checks.contexts=[a,b]", "required_status_checks.contexts=[b,?]",
				"medium check:status:a ?required_status_checks.contexts", "",
			},
		})
	}
	check(t, "branch_protection", "repository_id=api pattern=main", []row{
		{"", "pattern=dev", "medium new_protection:dev; high coverage:ref:main", ""},
		{"", "pattern=*", "medium new_protection:*", "medium new_protection:main; high coverage:ref:*"},
		{"", "repository_id=R_1", "high protection_off if moved; medium new_protection:main if moved", ""},
		{"", "allows_deletions=true", "high rule_off:deletion", narrows},
		{"", "allows_force_pushes=true", "high rule_off:non_fast_forward", narrows},
		{"", "allows_force_pushes=true force_push_bypassers=[/kim]", nothing, ""},
		{
			"",
			"allows_force_pushes=true force_push_bypassers=?",
			"high rule_off:non_fast_forward ?allows_force_pushes",
			"",
		},
		{"", "force_push_bypassers=?", nothing, ""},
		{"restrict_pushes.push_allowances=[/kim]", "", "high rule_off:restrict_pushes", narrows},
		{"restrict_pushes={}", "restrict_pushes.push_allowances=[/kim]", nothing, nothing},
		{reviewsBlock + "restrict_dismissals=true", count + "1", "high rule_off:restrict_dismissals", narrows},
	})
	const checks = "required_status_checks.checks="
	check(t, "branch_protection_v3", "repository=api branch=main", []row{
		{"", "branch=dev", "high protection_off; medium new_protection:dev", ""},
		{checks + "[ci:7]", checks + "[ci]", "medium check:status:ci:7", narrows},
		{"restrictions={}", "", "high rule_off:restrict_pushes", narrows},
		{"restrictions={}", "restrictions.users=[kim]", nothing, nothing},
		{reviewsBlock + "dismissal_apps=[a]", count + "1", "high rule_off:restrict_dismissals", narrows},
		{reviewsBlock + "dismissal_apps=[a]", reviewsBlock + "dismissal_teams=[t]", nothing, nothing},
		{
			reviewsBlock + "dismissal_users=[a]", reviewsBlock + "dismissal_users=?",
			"high rule_off:restrict_dismissals ?" + reviewsBlock + "dismissal_users", "",
		},
	})
}

func TestRulesets(t *testing.T) {
	const (
		include, exclude = " conditions.ref_name.include=", " conditions.ref_name.exclude="
		checks           = " rules.required_status_checks."
		reviewer         = " rules.pull_request.required_reviewers."
		reviewers        = reviewer + "reviewer.id=7" + reviewer + "file_patterns=[*]" + reviewer + "minimum_approvals="
		tool             = " rules.required_code_scanning.required_code_scanning_tool."
		scanner          = tool + "tool=ql" + tool + "alerts_threshold=errors" + tool + "security_alerts_threshold="
		message          = " rules.commit_message_pattern."
		size             = " rules.max_file_size.max_file_size="
	)
	rows := []row{
		{"", absent, "high protection_off", narrows},
		{"", "enforcement=disabled rules.deletion=false", "high protection_off", narrows},
		{"", "enforcement=evaluate", "high protection_off", narrows},
		{"", "enforcement=?", "high protection_off ?enforcement", ""},
		{"enforcement=evaluate", absent, nothing, nothing},
		{"enforcement=disabled", "enforcement=evaluate rules.deletion=false", nothing, nothing},
		{"enforcement=disabled", "enforcement=? rules.deletion=false", nothing, ""},
		{"", "name=other bypass_actors.actor_id=1", nothing, nothing},
		{"", "rules.deletion=false", "high rule_off:deletion", narrows},
		{"", "target=tag", "high coverage:target:tag", ""},
		{include + "[~ALL]", include + "[~DEFAULT_BRANCH]", "high coverage:ref:~ALL", narrows},
		{include + "[refs/heads/v*]", include + "[refs/heads/v1]", "high coverage:ref:refs/heads/v*", narrows},
		{
			include + "[~ALL]",
			include + "[~ALL]" + exclude + "[refs/heads/a]",
			"high coverage:ref:refs/heads/a",
			narrows,
		},
		{include + "[refs/heads/main]", include + "[~ALL]" + exclude + "[refs/heads/a]", narrows, ""},
		{
			include + "[refs/heads/main]", include + "[refs/heads/main]" + exclude + "?",
			"high unknown:conditions.ref_name.exclude ?conditions.ref_name.exclude", "",
		},
		{"rules.pull_request={}", "", "high rule_off:pull_request", narrows},
		{"", checks + "do_not_enforce_on_create=true", narrows, ""},
		{
			checks + "do_not_enforce_on_create=",
			checks + "do_not_enforce_on_create=true",
			"medium rule_change:required_status_checks",
			narrows,
		},
		{
			checks + "required_check.context=a" + checks + "required_check#1.context=b",
			checks + "required_check.context=b",
			"medium check:status:a",
			narrows,
		},
		{
			checks + "required_check.context=a" + checks + "required_check.integration_id=7",
			checks + "required_check.context=a" + checks + "required_check.integration_id=0",
			"medium check:status:a=",
			narrows,
		},
		{reviewers + "2", reviewers + "1", "high reviews:team:7=*,1", narrows},
		{reviewers + "0", reviewers, nothing, nothing},
		{reviewers + "1", reviewers + "1" + reviewer + "file_patterns=[a]", "high reviews:team:7=a,1; narrows", ""},
		{scanner + "all", scanner + "critical", "medium check:scanner:ql=errors,critical", narrows},
		{scanner + "none", scanner + "critical", narrows, ""},
		{scanner + "all", scanner + "all" + tool + "alerts_threshold=all", narrows, ""},
		{scanner + "later", scanner + "all", "medium check:scanner:ql=errors,all; narrows", ""},
		{
			scanner + "all",
			scanner + "all" + tool + "alerts_threshold=none",
			"medium check:scanner:ql=none,all",
			narrows,
		},
		{scanner + "all", scanner + "all" + tool + "tool=other", "medium check:scanner:ql; narrows", ""},
		{message + "pattern=a", "", "high rule_off:commit_message_pattern", narrows},
		{
			message + "pattern=a",
			message + "pattern=a" + message + "negate=true",
			"high rule_change:commit_message_pattern=true,a",
			"",
		},
		{message + "pattern=a", message + "pattern=a" + message + "negate=false" + message + "name=n", nothing, ""},
		{size + "1", size + "2", "medium rule_change:max_file_size:2", narrows},
		{size + "1", size + "1", nothing, ""},
		{
			size + "1",
			size + "?",
			"medium unknown:rules.max_file_size.max_file_size ?rules.max_file_size.max_file_size",
			"",
		},
		{size + "1", "", "high rule_off:max_file_size", narrows},
	}
	const ruleset = "name=guard enforcement=active target=branch rules.deletion=true"
	check(t, "repository_ruleset", ruleset+" repository=api", slices.Concat(rows, []row{
		{
			"rules.update=true",
			"rules.update=true rules.update_allows_fetch_and_merge=true",
			"medium rule_change:update",
			narrows,
		},
		{"", "rules.update=true rules.update_allows_fetch_and_merge=true", narrows, ""},
		{"rules.merge_queue={}", "", "high rule_off:merge_queue", narrows},
		{"", "repository=site", "high protection_off if moved; narrows if moved", ""},
	}))

	const (
		names, ids = " conditions.repository_name.", " conditions.repository_id="
		wants      = " conditions.repository_property.include."
		tier       = wants + "name=tier" + wants + "property_values="
		shuns      = " conditions.repository_property.exclude."
		sandbox    = shuns + "name=kind" + shuns + "property_values="
		workflow   = " rules.required_workflows.required_workflow."
	)
	check(t, "organization_ruleset", ruleset, slices.Concat(rows, []row{
		{names + "include=[~ALL]", names + "include=[prod-*]", "high coverage:name:~ALL", narrows},
		{names + "include=[*]", names + "include=[~ALL]", nothing, nothing},
		{names + "include=[a*]", names + "include=[a*]" + names + "exclude=[API]", "high coverage:name:API", narrows},
		{names + "include=[a*]", names + "include=[*]" + names + "exclude=[b*]", narrows, ""},
		{ids + "[1,2]", ids + "[2]", "high coverage:repository", narrows},
		{ids + "[1]", names + "include=[~ALL]", narrows, ""},
		{ids + "[1]", names + "include=[a]", "narrows; high coverage:repository", ""},
		{ids + "[1]", names + "include=[~ALL]" + names + "exclude=[a]", "narrows; high coverage:name:a", ""},
		{tier + "[a,b]", tier + "[a]", "high coverage:property:tier=a", narrows},
		{tier + "[a]", tier + "[a]" + wants + "name=other", "high coverage:property:other=a; narrows", ""},
		{sandbox + "[a]", sandbox + "[a,b]", "high coverage:property:kind=a,b", narrows},
		{tier + "[a]", ids + "[1]", "narrows; high coverage:properties", ""},
		{tier + "[a]", names + "include=[~ALL]", narrows, "high coverage:name:~ALL; narrows"},
		{"", workflow + "path=ci.yml", "medium workflow:ci.yml=; narrows", "high rule_off:required_workflows"},
		{
			workflow + "path=ci.yml", workflow + "path=ci.yml" + workflow + "ref=dev",
			"medium workflow:ci.yml=dev; medium check:workflow:ci.yml=dev", "",
		},
	}))
}

func TestEnvironments(t *testing.T) {
	const policy = " deployment_branch_policy."
	check(t, "repository_environment", "repository=api environment=prod", []row{
		{absent, "reviewers.users=[1]", nothing, "medium environment:deleted"},
		{"can_admins_bypass=false", "", "medium environment:admins_bypass", narrows},
		{"wait_timer=5", "wait_timer=1", "medium environment:wait:1", narrows},
		{"reviewers.users=[1]", "reviewers={}", "medium environment:no_review", narrows},
		{
			"reviewers.users=[1]",
			"reviewers.users=[1] reviewers.teams=[>github_team.t]",
			"medium environment:team:github_team.t",
			"",
		},
		{policy + "protected_branches=true", "", "medium environment:any_branch", narrows},
		{
			policy + "protected_branches=true",
			policy + "custom_branch_policies=true",
			"narrows; medium environment:listed_branches",
			"",
		},
	})
	check(t, "repository_environment_deployment_policy", "repository=api environment=prod", []row{
		{absent, "tag_pattern=v*", "medium environment:tag:v*", narrows},
		{"branch_pattern=main", "branch_pattern=*", "medium environment:branch:*", narrows},
	})
}

func TestWhatThisReleaseDoesNotKnow(t *testing.T) {
	const later = "high unknown:later ?later"
	check(t, "team", "name=eng", []row{
		{absent, "later=1", later, nothing},
		{absent, "later=false other=[] more=0", nothing, ""},
		{absent, "later={}", later, ""},
		{"later=true", "later=false", later, later},
		{"later=a", "later=?", later, ""},
		{"later=[a,b]", "later=[b,a] name=other", nothing, ""},
		{"later.a=1", "later.a=1 later.b=false", nothing, ""},
		{"later.a=1", "later.b=1", later, ""},
	})
	check(t, "repository_ruleset", "repository=api enforcement=active", []row{
		{"rules.later={}", "", "high unknown:rules.later ?rules.later", ""},
		{"", "bypass_actors.later=1", "high unknown:bypass_actors.later ?bypass_actors.later", ""},
	})
	check(t, "later", "", []row{
		{absent, "b=1 a=2", "high unknown:github_later ?a,b", "high unknown:github_later ?a,b"},
		{absent, "a=", "high unknown:github_later ?id", ""},
		{"a=1 b=1", "a=1 b=2", "high unknown:github_later ?b", ""},
		{"a=1", "a=1", nothing, ""},
	})
}

func TestSentences(t *testing.T) {
	const main, count = "repository_id=api pattern=main", reviewsBlock + "required_approving_review_count="
	const hook = "repository=api configuration.url="
	for _, c := range []struct{ kind, both, before, after, want string }{
		{"branch_protection", main, count + "2", count + "0", "'main' of <api> no longer needs a review (was 2)"},
		{"branch_protection", main, count + "2", count + "1", "'main' of <api> needs 1 review (was 2)"},
		{"branch_protection", main, count + "0", count + "2", "'main' of <api> needs 2 reviews"},
		{"branch_protection", main, count + "^2", count + "^1", "'main' of <api> needs '^' reviews (was '^')"},
		{"branch_protection", main, "", absent, "'main' of <api> is no longer protected"},
		{"branch_protection", main, "", "allows_deletions=?", "at worst, 'main' of <api> now allows its deletion"},
		{"repository", "name=api", "visibility=private", "visibility=public", "<api> becomes public (was private)"},
		{"repository", "name=api", "visibility=*x*", "visibility=public", "<api> becomes 'public' (was '*x*')"},
		{"repository", "name=^api", absent, "", "<^> is a new public repository"},
		{"repository_deploy_key", "repository=api title=ci", absent, "key=A", "the deploy key 'ci' of <api> can read"},
		{"repository_webhook", hook + "https://a", "", hook + "https://b", "a webhook of <api> sends to another address"},
		{"repository_file", "repository=api file=CODEOWNERS", "content=a", "content=b", "'CODEOWNERS' of <api> is rewritten"},
		{"branch", "repository=api", "branch=a", "branch=?", "at worst, a branch of <api> is renamed to '?' (was 'a')"},
		{
			"actions_organization_secret_repositories", "secret_name=S", "selected_repository_ids=[1]",
			"selected_repository_ids=[2]", "the Actions secret 'S' now reaches <#2>; the Actions secret 'S' no longer reaches <#1>",
		},
		{
			"app_installation_repositories", "installation_id=7", absent, "selected_repositories=[2048]",
			"the App of installation '7' now reaches <2048>",
		},
		{"team", "", "", "later=1", "the attribute 'later' changes, and this release does not know it"},
	} {
		if got := listed(shiftsOf(c.kind, c.both, c.before, c.after), sentenceOf); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestWhatAShiftConcerns(t *testing.T) {
	concerns := func(s Shift) string {
		var names []string
		for _, r := range s.Repositories {
			names = append(names, spelt(r))
		}
		return fmt.Sprint([]string{"narrows", "weakens", "exposes"}[s.Effect], names, s.IsLowIfArchived)
	}
	for _, c := range []struct{ kind, before, after, want string }{
		{"branch_protection", "repository_id=R_1 pattern=main", absent, "weakens[R_1] true"},
		{"branch_protection", "repository_id=api lock_branch=true", "repository_id=api", "weakens[api] false"},
		{"organization_ruleset", "enforcement=active", absent, "weakens[] false"},
		{"repository", "name=api", absent, "exposes[api] false"},
		{"repository", "name=api", "name=api later=1", "exposes[api] false"},
		{"actions_secret", "repository=api", "repository=>new", "narrows[api] false; exposes[new] false"},
		{"actions_organization_secret", absent, "selected_repository_ids=[1,2]", "exposes[#1] false; exposes[#2] false"},
	} {
		if got := listed(shiftsOf(c.kind, "", c.before, c.after), concerns); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
	moved := shiftsOf("actions_secret", "", "repository=a", "repository=b")[1]
	if *moved.Premise != (Premise{Before: Ref{Name: "a"}, After: Ref{Name: "b"}}) || moved.Item.Label != "A secret" {
		t.Errorf("got %+v", moved)
	}
}

func TestAnItemSaysWhetherItIsSensitive(t *testing.T) {
	const reviewer = " rules.pull_request.required_reviewers."
	const reviewers = "enforcement=active" + reviewer + "reviewer.id=7" + reviewer + "minimum_approvals="
	for _, c := range []struct {
		kind, before, after string
		want                bool
	}{
		{"repository_custom_property", absent, "property_name=n property_value=[a,^b]", true},
		{"repository_custom_property", absent, "property_name=^n property_value=[a]", true},
		{"repository_custom_property", absent, "property_name=n property_value=[a] repository=^api", false},
		{"repository_ruleset", reviewers + "2", reviewers + "^1", true},
		{"repository_webhook", "configuration.url=^a", "configuration.url=^b", false},
	} {
		if s := shiftsOf(c.kind, "", c.before, c.after)[0]; s.IsItemSensitive != c.want {
			t.Errorf("%+v: got %+v", c, s)
		}
	}
}
