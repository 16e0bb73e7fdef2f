package resource

import (
	"slices"
	"strings"
)

const (
	rulesetFollows = "name bypass_actors.actor_id bypass_actors.actor_type bypass_actors.bypass_mode "
	// Copilot's review blocks nothing.
	rulesetHarmless = `node_id ruleset_id rules.pull_request.allowed_merge_methods
		rules.copilot_code_review.review_draft_pull_requests rules.copilot_code_review.review_on_push
		rules.branch_name_pattern.name rules.tag_name_pattern.name rules.commit_message_pattern.name
		rules.commit_author_email_pattern.name rules.committer_email_pattern.name `
	oneReviewByDefault = reviewsBlock + "required_approving_review_count=1"
	theEnvironment     = "the environment {environment} of {repository}"
)

// protectionTypes are rulesets, branch protections and environments. Their actors are followed, as grants.
var protectionTypes = map[string]Descriptor{
	"github_organization_ruleset": {
		declare: declareRuleset, follows: rulesetFollows, harmless: rulesetHarmless,
		subject: "the ruleset {name} of the organization",
		rules:   slices.Concat(rulesetRules, repositoryConditions, requiredWorkflows),
	},
	"github_repository_ruleset": {
		declare: declareRuleset, follows: rulesetFollows,
		subject: "the ruleset {name} of {repository}", repository: "repository",
		harmless: rulesetHarmless + names(`check_response_timeout_minutes max_entries_to_build max_entries_to_merge
			merge_method min_entries_to_merge min_entries_to_merge_wait_minutes`).under("rules.merge_queue"),
		rules: slices.Concat(rulesetRules, []rule{
			allows("rules.update_allows_fetch_and_merge", "lets a fork pull from upstream",
				medium("rule_change:update")).
				exceptIf(is("rules.update", "", "false")),
			ruleOff("rules.merge_queue", "needs a merge queue"),
			scale("rules.merge_queue.grouping_strategy", "checks its merge queue by {}|", "ALLGREEN HEADGREEN",
				medium("rule_change:merge_queue")),
			ruleOff("rules.required_deployments", "needs deployments"),
			demandsEach("rules.required_deployments.required_deployment_environments", "needs a deployment to {}",
				medium("check:deployment:{}"), nil),
		}),
	},
	"github_branch_protection": {
		declare: declareBranchProtection,
		follows: `pattern repository_id force_push_bypassers restrict_pushes.push_allowances
			required_pull_request_reviews.pull_request_bypassers required_pull_request_reviews.dismissal_restrictions`,
		subject: "{pattern} of {repository_id}", repository: "repository_id", defaults: oneReviewByDefault,
		rules: slices.Concat([]rule{
			allowsEach("pattern", newProtection, medium("new_protection:{}"), nil),
			isProtected,
			demandsEach("pattern", "|takes the protection away from {}", high("coverage:ref:{}"), coversRef),
		}, anyBranchRules, branchRules),
	},
	"github_branch_protection_v3": {
		declare: declareBranchProtectionV3,
		follows: "branch repository restrictions.teams restrictions.users restrictions.apps" +
			names("teams users apps").under(reviewsBlock+"bypass_pull_request_allowances"),
		subject:    "{branch} of {repository}",
		repository: "repository",
		keys:       "branch",
		defaults:   oneReviewByDefault,
		harmless:   reviewsBlock + "include_admins required_status_checks.include_admins",
		rules: slices.Concat(
			[]rule{allows("", newProtection, medium("new_protection:{branch}")).on(create), isProtected},
			anyBranchRules, branchRulesV3,
		),
	},

	"github_repository_environment": {
		subject: theEnvironment, repository: "repository", keys: "environment", defaults: "can_admins_bypass=true",
		harmless: "repository_id",
		rules: []rule{
			demands("", "|is deleted", medium("environment:deleted")),
			allows("can_admins_bypass", "lets administrators bypass its rules", medium("environment:admins_bypass")),
			demands("prevent_self_review", "keeps people from approving their own jobs",
				medium("environment:self_review")),
			atLeast("wait_timer", "waits {} minute{s}|no longer waits", medium("environment:wait:{}")),
			demands("reviewers", "needs a review", medium("environment:no_review")).
				reading("", anyOf(names("teams users").under("reviewers"))),
			// The approval of any one reviewer is enough.
			allowsEach("reviewers.teams", "takes the approval of the team {}", medium("environment:team:{}"), nil),
			allowsEach("reviewers.users", "takes the approval of the user {}", medium("environment:user:{}"), nil),
			demands("deployment_branch_policy", "limits which branches deploy", medium("environment:any_branch")),
			allows("deployment_branch_policy.protected_branches", "lets protected branches deploy",
				medium("environment:protected_branches")),
			allows("deployment_branch_policy.custom_branch_policies", "lets listed branches deploy",
				medium("environment:listed_branches")),
		},
	},
	"github_repository_environment_deployment_policy": {
		subject: theEnvironment, repository: "repository", keys: "environment", harmless: "policy_id repository_id",
		rules: []rule{deploysFrom("branch_pattern", "branch"), deploysFrom("tag_pattern", "tag")},
	},
	"github_repository_deployment_branch_policy": {
		subject:    "the environment {environment_name} of {repository}",
		repository: "repository",
		keys:       "environment_name",
		rules:      []rule{deploysFrom("name", "branch")},
	},
}

func deploysFrom(path, ref string) rule {
	return allowsEach(path, "lets the "+ref+" {} deploy", medium("environment:"+ref+":{}"), coversRef)
}

// ruleOff is for a rule whose item is named for its attribute.
func ruleOff(path, says string) rule {
	return demands(path, says, high("rule_off:"+path[strings.LastIndex(path, ".")+1:]))
}

// reviewRules returns the rules of a block that demands pull requests. The types differ in the names of two attributes.
func reviewRules(block, stale, codeOwners string) []rule {
	return []rule{
		atLeast(block+".required_approving_review_count", "needs {} review{s}|no longer needs a review",
			high("reviews:{}")),
		demands(block, "needs a pull request", high("rule_off:pull_request")),
		demands(block+"."+stale, "dismisses stale reviews", high("rule_off:dismiss_stale_reviews")),
		demands(block+"."+codeOwners, "needs a code owner's review", high("rule_off:require_code_owner_review")),
		ruleOff(block+".require_last_push_approval", "needs the last push to be approved"),
	}
}

func checkRules(block, strict string, more ...rule) []rule {
	return append([]rule{
		demands(block, "needs status checks", medium("rule_off:required_status_checks")),
		demands(block+"."+strict, "needs branches to be up to date", medium("rule_off:strict_status_checks")),
	}, more...)
}

func needsCheck(path string, covers covering) rule {
	return demandsEach(path, "needs the check {}", medium("check:status:{}"), covers)
}

const newProtection = "gets a protection that may displace another|"

var (
	isProtected = demands("", "|is no longer protected", high("protection_off"))

	anyBranchRules = slices.Concat(
		reviewRules("required_pull_request_reviews", "dismiss_stale_reviews", "require_code_owner_reviews"),
		checkRules("required_status_checks", "strict", needsCheck("required_status_checks.contexts", nil)),
		[]rule{
			ruleOff("enforce_admins", "holds administrators to its rules"),
			demands("require_signed_commits", "needs signed commits", high("rule_off:required_signatures")),
			demands("require_conversation_resolution", "needs conversations to be resolved",
				high("rule_off:required_review_thread_resolution")),
		})
	branchRules = []rule{
		allows("allows_deletions", "allows its deletion", high("rule_off:deletion")),
		allows("allows_force_pushes", "allows force pushes",
			high("rule_off:non_fast_forward")).reading("", allowsForcePushes),
		ruleOff("lock_branch", "refuses every push"),
		ruleOff("required_linear_history", "needs a linear history"),
		ruleOff("restrict_pushes", "restricts who can push"),
		ruleOff("restrict_pushes.blocks_creations", "restricts who can create it"),
		ruleOff(reviewsBlock+"restrict_dismissals", "restricts who can dismiss reviews"),
	}
	branchRulesV3 = []rule{
		// A check is "context" or "context:app", and one from a given App is stricter than one from any.
		needsCheck("required_status_checks.checks", func(a, b Value) bool {
			return a.Text[:max(0, strings.LastIndex(a.Text, ":"))] == b.Text
		}),
		demands("restrictions", "restricts who can push", high("rule_off:restrict_pushes")),
		demands(reviewsBlock+"dismissal_users", "restricts who can dismiss reviews",
			high("rule_off:restrict_dismissals")).
			reading(dismissers, anyOf(dismissers)),
	}
	dismissers = names("dismissal_users dismissal_teams dismissal_apps").under("required_pull_request_reviews")
)

// allowsForcePushes goes by what the provider writes, which is false as soon as any actor may force-push.
func allowsForcePushes(protection Value) Value {
	isAllowed, actors := protection.Get("allows_force_pushes"), protection.Get(ForcePushWay)
	if actors.isOn() {
		return Value{}
	}
	if isAllowed.IsTrue() && actors.Unknown {
		return actors
	}
	return isAllowed
}

// anyOf reads whether one of several lists has an element.
func anyOf(lists names) func(Value) Value {
	return func(resource Value) (found Value) {
		for _, path := range lists.all() {
			list := resource.Get(path)
			if list.isOn() {
				return list
			}
			found.Unknown = found.Unknown || list.Unknown
		}
		return found
	}
}

var isEnforced = is("enforcement", "active")

var rulesetRules = slices.Concat(
	[]rule{
		demands("", "|is deleted", high("protection_off")).reading("enforcement", isEnforced.of).on(destroy),
		demands("", "is now enforced|is no longer enforced",
			high("protection_off")).reading("enforcement", isEnforced.of),
		differs("target", "gets the target {}|", high("coverage:target:{}")),
		demandsEach(refNames+".include", "covers {}", high("coverage:ref:{}"), coversRef).
			noting(func(s *Shift, _, _, pattern Value) { s.LostRef = pattern.Text }),
		allowsEach(refNames+".exclude", "leaves out {}", high("coverage:ref:{}"), coversRef).
			where(wasIncluded(refNames, mayShareRef)),

		ruleOff("rules.creation", "restricts creation"),
		ruleOff("rules.update", "restricts updates"),
		ruleOff("rules.deletion", "restricts deletion"),
		ruleOff("rules.non_fast_forward", "blocks force pushes"),
		ruleOff("rules.required_linear_history", "needs a linear history"),
		ruleOff("rules.required_signatures", "needs signed commits"),
	},
	reviewRules("rules.pull_request", "dismiss_stale_reviews_on_push", "require_code_owner_review"),
	checkRules("rules.required_status_checks", "strict_required_status_checks_policy",
		needsCheck("rules.required_status_checks.required_check", coversCheck).of("context integration_id"),
		exemptsCreation("required_status_checks")),
	[]rule{
		ruleOff("rules.pull_request.required_review_thread_resolution", "needs conversations to be resolved"),
		demandsEach("rules.pull_request.required_reviewers", "needs more review from the team {}|"+
			"needs less review from the team {}", high("reviews:team:{}"), coversReviewer).
			of("reviewer.id reviewer.type file_patterns minimum_approvals"),
		ruleOff("rules.required_code_scanning", "needs code scanning"),
		demandsEach("rules.required_code_scanning.required_code_scanning_tool", "demands more of the scanner {}|"+
			"demands less of the scanner {}", medium("check:scanner:{}"), coversScanner).
			of("tool alerts_threshold security_alerts_threshold"),
		ruleOff("rules.file_path_restriction", "restricts paths"),
		demandsEach("rules.file_path_restriction.restricted_file_paths", "blocks the path {}",
			high("rule_change:file_path_restriction:{}"), nil),
		ruleOff("rules.file_extension_restriction", "restricts extensions"),
		demandsEach("rules.file_extension_restriction.restricted_file_extensions", "blocks the extension {}",
			high("rule_change:file_extension_restriction:{}"), nil),
	},
	each("max_file_size max_file_path_length", func(name string) []rule {
		what := spaced(strings.TrimPrefix(name, "max_"))
		return []rule{
			ruleOff("rules."+name, "limits the "+what),
			atMost("rules."+name+"."+name, "limits the "+what+" to {}|", medium("rule_change:"+name+":{}")),
		}
	}),
	each("branch_name tag_name commit_message commit_author_email committer_email", func(what string) []rule {
		name := what + "_pattern"
		parts := names("pattern operator negate").under("rules." + name)
		return []rule{
			ruleOff("rules."+name, "restricts the "+spaced(what)),
			differs("rules."+name+".pattern", "has another pattern for the "+spaced(what)+"|",
				high("rule_change:"+name+"{}")).
				reading(parts, together(parts)),
		}
	}),
)

const (
	refNames           = "conditions.ref_name"
	repositoryNames    = "conditions.repository_name"
	repositoryIDs      = "conditions.repository_id"
	repositoryProperty = "conditions.repository_property"
	propertyAttributes = "name source property_values"
)

var repositoryConditions = []rule{
	demandsEach(repositoryNames+".include", "covers the repositories {}", high("coverage:name:{}"),
		coversRepositoryName),
	allowsEach(repositoryNames+".exclude", "leaves out the repositories {}", high("coverage:name:{}"),
		coversRepositoryName).
		where(wasIncluded(repositoryNames, mayShareRepository)),
	demands(repositoryNames+".protected", "prevents renames", medium("rule_off:rename")),
	demandsEach(repositoryIDs, "covers {#}", high("coverage:repository"), nil).where(not(includesAll)),
	demands(repositoryProperty, "picks repositories by their properties",
		high("coverage:properties")).where(not(includesAll)),
	// A repository must meet every condition that includes, and none that excludes.
	allowsEach(repositoryProperty+".include", "asks more of the property {}|asks less of the property {}",
		high("coverage:property:{}"), func(a, b Value) bool { return hasValuesOf(b, a) }).of(propertyAttributes),
	allowsEach(repositoryProperty+".exclude", "leaves out more by the property {}|leaves out less by the property {}",
		high("coverage:property:{}"), hasValuesOf).of(propertyAttributes),
}

var requiredWorkflows = []rule{
	allowsEach(workflowBlocks, "now runs the workflow {}|", medium("workflow:{}"), nil).of(workflowAttributes),
	ruleOff("rules.required_workflows", "needs workflows"),
	demandsEach(workflowBlocks, "|no longer needs the workflow {}", medium("check:workflow:{}"),
		nil).of(workflowAttributes),
	exemptsCreation("required_workflows"),
}

const workflowBlocks, workflowAttributes = "rules.required_workflows.required_workflow", "path ref repository_id"

func exemptsCreation(name string) rule {
	return allows("rules."+name+".do_not_enforce_on_create", "exempts new branches from its "+spaced(name),
		medium("rule_change:"+name))
}

// together reads several attributes as one value.
func together(paths names) func(Value) Value {
	return func(resource Value) Value {
		whole := Value{Attributes: map[string]Value{}}
		for _, path := range paths.all() {
			whole.Attributes[path] = resource.Get(path)
		}
		return whole
	}
}

// wasIncluded tells whether an exclusion can take away anything that a ruleset had.
func wasIncluded(block string, mayShare func(a, b string) bool) filter {
	return func(before, _, exclusion Value) bool {
		included := before.Get(block + ".include").Elements
		return len(included) == 0 || exclusion.isOpen() ||
			slices.ContainsFunc(included, func(pattern Value) bool { return mayShare(pattern.Text, exclusion.Text) })
	}
}

func includesAll(_, after, _ Value) bool {
	return slices.ContainsFunc(after.Get(repositoryNames+".include").Elements, func(pattern Value) bool {
		return coversRepositoryName(pattern, Value{Text: everything})
	})
}

func agreeOn(a, b Value, paths names) bool {
	return together(paths)(a).canonical() == together(paths)(b).canonical()
}

func hasAllOf(a, b Value, list string) bool { return beyond(b.Get(list), a.Get(list), nil) == nil }

func hasValuesOf(a, b Value) bool {
	return agreeOn(a, b, "name source") && hasAllOf(a, b, "property_values")
}

// coversCheck holds a check from a given App to be stricter than one from any.
func coversCheck(a, b Value) bool {
	return agreeOn(a, b, "context") && b.Get("integration_id").canonical() == ""
}

// coversReviewer wants equal patterns, since one that is added may be a negation.
func coversReviewer(a, b Value) bool {
	return agreeOn(a, b, "reviewer file_patterns") && a.Get("minimum_approvals").ID() >= b.Get("minimum_approvals").ID()
}

// thresholds goes from the fewest alerts to the most, for both kinds of alert.
var thresholds = names("none errors errors_and_warnings critical high_or_higher medium_or_higher all").all()

func coversScanner(a, b Value) bool {
	isAsStrict := func(path string) bool {
		wanted := slices.Index(thresholds, b.Get(path).Text)
		return agreeOn(a, b, names(path)) || (wanted >= 0 && slices.Index(thresholds, a.Get(path).Text) >= wanted)
	}
	return agreeOn(a, b, "tool") && isAsStrict("alerts_threshold") && isAsStrict("security_alerts_threshold")
}
