package resource

import (
	"slices"
	"strings"
)

const (
	secretValues  = "created_at updated_at encrypted_value plaintext_value "
	sealedSecrets = secretValues + "key_id remote_updated_at value value_encrypted "
	theEnterprise = "the enterprise {enterprise_slug}"
)

// actionsTypes are those of secrets, and of what workflows may run and use.
var actionsTypes = map[string]Descriptor{
	"github_actions_secret":    repositorySecret("Actions", sealedSecrets+"repository_id destroy_on_drift"),
	"github_dependabot_secret": repositorySecret("Dependabot", sealedSecrets+"repository_id"),
	"github_codespaces_secret": repositorySecret("Codespaces", secretValues),
	"github_actions_environment_secret": {
		subject:    "the secret {secret_name}",
		repository: "repository",
		keys:       "secret_name environment",
		harmless:   sealedSecrets + "repository_id",
		rules: []rule{
			allows("", "reaches the environment {environment} of {repository}", medium("secret:environment")),
		},
	},
	"github_actions_organization_secret":    sharedSecret("Actions", sealedSecrets+"destroy_on_drift", secretScope...),
	"github_dependabot_organization_secret": sharedSecret("Dependabot", sealedSecrets, secretScope...),
	"github_codespaces_organization_secret": sharedSecret("Codespaces", secretValues, secretScope...),
	"github_codespaces_user_secret":         sharedSecret("Codespaces", secretValues, reachesSelected),

	"github_actions_organization_secret_repositories":    sharedSecret("Actions", "", reachesSelected),
	"github_dependabot_organization_secret_repositories": sharedSecret("Dependabot", "", reachesSelected),
	"github_codespaces_organization_secret_repositories": sharedSecret("Codespaces", "", reachesSelected),
	"github_actions_organization_secret_repository":      sharedSecret("Actions", "", reaches("repository_id")),
	"github_dependabot_organization_secret_repository":   sharedSecret("Dependabot", "", reaches("repository_id")),

	"github_actions_repository_permissions": {
		subject: "{repository}", repository: "repository", computed: "sha_pinning_required",
		defaults: "enabled=true allowed_actions=all", resets: "enabled=true allowed_actions=all",
		rules: append(allowedActions(is("enabled", "true")), pinning,
			allows("enabled", "runs workflows", medium("actions:enabled"))),
	},
	"github_actions_organization_permissions": {
		subject: "the organization", computed: "sha_pinning_required",
		defaults: "allowed_actions=all", resets: "enabled_repositories=all allowed_actions=all",
		rules: append(
			allowedActions(is("enabled_repositories", "all", "selected")),
			pinning,
			scale("enabled_repositories", "runs workflows in {} repositories|", "none selected all",
				medium("actions:enabled:{}")),
			allowsEach("enabled_repositories_config.repository_ids", "runs workflows in {#}", medium("actions:enabled"),
				nil).
				exceptIf(is("enabled_repositories", "all")),
		),
	},
	"github_enterprise_actions_permissions": {
		subject: theEnterprise, keys: "enterprise_slug",
		defaults: "allowed_actions=all", resets: "enabled_organizations=all allowed_actions=all",
		rules: append(
			allowedActions(is("enabled_organizations", "all", "selected")),
			scale("enabled_organizations", "runs workflows in {} organizations|", "none selected all",
				medium("actions:enabled:{}")),
			allowsEach("enabled_organizations_config.organization_ids", "runs workflows in the organization {}",
				medium("actions:enabled:{}"), nil).exceptIf(is("enabled_organizations", "all")),
		),
	},
	"github_actions_repository_access_level": {
		subject: "{repository}", repository: "repository",
		rules: []rule{scale("access_level", "shares its actions with: {}|no longer shares its actions",
			"none user organization enterprise", medium("actions:shared:{}"))},
	},

	"github_workflow_repository_permissions": {subject: "{repository}", repository: "repository", rules: workflowToken},
	"github_actions_organization_workflow_permissions": {
		subject: "the organization {organization_slug}", keys: "organization_slug", rules: workflowToken,
	},
	"github_enterprise_actions_workflow_permissions": {
		subject: theEnterprise, keys: "enterprise_slug", rules: workflowToken,
	},

	"github_actions_organization_oidc_subject_claim_customization_template": {
		subject: "the organization", rules: []rule{oidcClaims},
	},
	"github_actions_repository_oidc_subject_claim_customization_template": {
		subject: "{repository}", repository: "repository",
		rules: []rule{oidcClaims, differs("use_default", "leaves GitHub's claims in OIDC tokens|"+
			"goes back to GitHub's claims in OIDC tokens", medium("oidc:default")).reading("", ownClaims)},
	},

	"github_actions_runner_group": {
		subject: "the runner group {name}", harmless: "default inherited runners_url selected_repositories_url",
		rules: runnerGroup("repositories",
			allowsEach("selected_repository_ids", "serves {#}", medium("runners:repository"), nil)),
	},
	"github_enterprise_actions_runner_group": {
		subject:  "the runner group {name}",
		keys:     "enterprise_slug",
		harmless: "default runners_url selected_organizations_url",
		rules: runnerGroup("organizations", allowsEach("selected_organization_ids", "serves the organization {}",
			medium("runners:organization:{}"), nil)),
	},
	"github_actions_hosted_runner": {
		subject: "the runner {name}",
		harmless: `image.id image.size_gb image.source image_gen image_version last_active_on maximum_runners platform
			public_ip_enabled size status timeouts.delete` + names("cpu_cores id memory_gb storage_gb").under("machine_size_details") +
			names("enabled length prefix").under("public_ips"),
		rules: []rule{differs("runner_group_id", "moves to the group {}|", medium("runners:group:{}")).on(update)},
	},
}

func repositorySecret(product string, harmless names) Descriptor {
	return Descriptor{
		subject: "the " + product + " secret {secret_name}", repository: "repository", keys: "secret_name",
		harmless: harmless, rules: []rule{allows("", "reaches {repository}", medium("secret:repository"))},
	}
}

func sharedSecret(product string, harmless names, rules ...rule) Descriptor {
	return Descriptor{
		subject: "the " + product + " secret {secret_name}", keys: "secret_name", harmless: harmless, rules: rules,
	}
}

func reaches(path string) rule {
	return allowsEach(path, "reaches {#}", medium("secret:repository"), nil)
}

var reachesSelected = reaches("selected_repository_ids")

var secretScope = []rule{
	scale("visibility", "now reaches {} repositories|is deleted", "selected private all", high("secret:{}")),
	amongSelected(reachesSelected),
}

// amongSelected is for the list beside a visibility. "private" reached all of them but the public ones.
func amongSelected(r rule) rule {
	return r.exceptIf(is("visibility", "all")).noting(func(s *Shift, before, _, _ Value) {
		s.IfPublic = before.Get("visibility").Text == "private" && len(s.Repositories) > 0
	})
}

var pinning = demands("sha_pinning_required", "needs actions to be pinned to a commit", medium("actions:unpinned"))

// allowedActions returns the rules of a policy, which allows nothing unless Actions are enabled.
func allowedActions(isEnabled condition) []rule {
	const config, patterns = "allowed_actions_config.", "allowed_actions_config.patterns_allowed"
	// The block counts only while the policy is "selected". A pattern that starts with "!" blocks.
	selected := func(r rule, blocks bool) rule {
		read := func(policy Value) Value {
			if is("allowed_actions", "selected").of(policy).Text == "false" {
				return Value{}
			}
			v := policy.Get(r.path)
			v.Elements = slices.DeleteFunc(slices.Clone(v.Elements), func(pattern Value) bool {
				return !pattern.Unknown && strings.HasPrefix(pattern.Text, "!") != blocks
			})
			return v
		}
		return r.reading("", read).onlyIf(isEnabled).exceptIf(is("allowed_actions", "all"))
	}
	stillSelects := func(_, after, _ Value) bool {
		return isEnabled.of(after).Text != "false" && after.Get("allowed_actions").Text != "local_only"
	}
	return []rule{
		scale("allowed_actions", "now allows {} actions|no longer allows actions", "local_only selected all",
			medium("actions:selected"), high("actions:all")).onlyIf(isEnabled),
		selected(allows(config+"github_owned_allowed", "allows GitHub's actions", medium("actions:github_owned")),
			false),
		selected(allows(config+"verified_allowed", "allows verified creators' actions", high("actions:verified")),
			false),
		selected(allowsEach(patterns, "allows {}", high("action:{}"), coversAction).where(isWildcard), false),
		selected(allowsEach(patterns, "now allows {}|", medium("action:{}"), coversAction).where(not(isWildcard)),
			false),
		selected(demandsEach(patterns, "has the block {}", high("action:{}"), coversAction).where(stillSelects), true),
	}
}

// isWildcard reports whether a pattern can match more than the versions of one action.
func isWildcard(_, _, pattern Value) bool {
	action, _, _ := strings.Cut(pattern.Text, "@")
	return pattern.isOpen() || strings.Contains(action, "*")
}

var workflowToken = []rule{
	scale("default_workflow_permissions", "gives workflows a token that can {}|gives workflows a token that can read",
		"read write", medium("workflow_token:write")),
	// Whoever can write can then approve their own pull request.
	allows("can_approve_pull_request_reviews", "lets workflows approve pull requests", high("workflow_token:approve")),
}

var oidcClaims = differs("include_claim_keys", "puts other claims in OIDC tokens|drops its own claims from OIDC tokens",
	medium("oidc:claims:{}"))

func ownClaims(template Value) Value { return template.Get("use_default").either("", "own") }

func runnerGroup(served string, selected rule) []rule {
	return []rule{
		scale("visibility", "now serves {} "+served+"|is deleted", "selected private all", medium("runners:{}")),
		amongSelected(selected),
		allows("allows_public_repositories", "serves public repositories", medium("runners:public")),
		updatesOnly,
		demands("restricted_to_workflows", "serves only selected workflows", medium("runners:any_workflow")),
		allowsEach("selected_workflows", "serves the workflow {}", medium("runners:workflow:{}"), nil).
			exceptIf(is("restricted_to_workflows", "", "false")),
	}
}
