package resource

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

// ownName is the attribute by which a github_repository names itself.
const ownName = "name"

func renamesBranch(says string) rule {
	return differs("branch", says, medium("branch_rename:{}")).noting(func(s *Shift, before, after, name Value) {
		s.Rename = &Rename{
			From:      before.Get("branch").AsText(),
			To:        name.AsText(),
			IsDefault: after.Get("rename").IsTrue(),
		}
	})
}

// revalues is for the rule of a custom property's value.
func revalues(path string) note {
	return func(s *Shift, before, after, _ Value) {
		name := cmp.Or(after.Get("property_name").Text, before.Get("property_name").Text)
		s.Revalue = &Revalue{Property: name, From: before.Get(path), To: after.Get(path)}
	}
}

// endsProperty is for a definition that is deleted, and takes every value with it.
func endsProperty(s *Shift, before, _, _ Value) {
	s.Revalue = &Revalue{Property: before.Get("property_name").Text, From: Value{Unknown: true}}
}

// repositoryTypes are those of repositories, and of what gives access to one.
var repositoryTypes = map[string]Descriptor{
	"github_repository": {
		declare:    declareRepository,
		follows:    "name fork source_owner source_repo template.owner template.repository archived archive_on_destroy",
		records:    "repo_id node_id",
		computed:   "fork source_owner source_repo visibility private allow_forking default_branch",
		subject:    "{name}",
		repository: ownName,
		keys:       "repo_id",
		harmless: `allow_auto_merge allow_merge_commit allow_rebase_merge allow_squash_merge allow_update_branch auto_init
			delete_branch_on_merge description full_name git_clone_url gitignore_template has_discussions has_downloads
			has_issues has_projects has_wiki homepage_url html_url http_clone_url ignore_vulnerability_alerts_during_read
			is_template license_template merge_commit_message merge_commit_title primary_language ssh_clone_url svn_url
			squash_merge_commit_message squash_merge_commit_title topics vulnerability_alerts web_commit_signoff_required
			template.include_all_branches pages.cname pages.custom_404 pages.html_url pages.status pages.url`,
		rules: slices.Concat([]rule{
			allows("visibility", "is a new public repository|", low("public")).reading("private", isPublic).on(create),
			allows("archive_on_destroy", "|is archived", grade{}).on(destroy).exceptIf(is("archived", "true")),
			demands("", "|is deleted", high("delete_repository")).exceptIf(is("archive_on_destroy", "true")),
			updatesOnly,
			scale("visibility", "becomes {}|", "private internal public", medium("internal"), high("public")).
				reading("private", visibilityOf),
			// A plan that changes the older argument still shows the visibility that the repository had.
			demands("private", "becomes private|becomes public",
				high("public")).exceptIf(is("visibility", "public", "")),
			demands("archived", "is archived|is unarchived", medium("unarchive")),
			allows("allow_forking", "can be forked|can no longer be forked", medium("members:fork")),
			differs("default_branch", "gets the default branch {}|", medium("default_branch:{}")),
			allows("pages", "publishes a Pages site", medium("pages:site")),
		}, pagesSource("pages."), each(`advanced_security code_security secret_scanning secret_scanning_ai_detection
			secret_scanning_non_provider_patterns secret_scanning_push_protection`, scanning)),
	},
	"github_repository_pages": {
		subject: "{repository}", repository: "repository", computed: "public", defaults: "public=true",
		harmless: "api_url build_status cname custom_404 html_url https_enforced repository_id",
		rules: append([]rule{allows("public", "publishes a Pages site", medium("pages:site")), updatesOnly},
			pagesSource("")...),
	},
	"github_repository_custom_property": {
		subject:    "{repository}",
		repository: "repository",
		keys:       "property_name",
		harmless:   "property_type repository_id",
		rules: []rule{differs("property_value", "gets a new value of the property {property_name}|"+
			"loses the property {property_name}", medium("property:{property_name}={}")).
			noting(revalues("property_value"))},
	},
	"github_repository_file": {
		subject: "{file} of {repository}", repository: "repository", keys: "file branch", computed: "branch",
		harmless: `autocreate_branch autocreate_branch_source_branch autocreate_branch_source_sha commit_author
			commit_email commit_message commit_sha overwrite_on_create ref repository_id sha`,
		rules: []rule{
			allows("file", "is written|is deleted", medium("workflow:{file}")).reading("", isWorkflow.of),
			differs("file", "is written|is deleted", medium("code_owners:{file}")).onlyIf(isCodeOwners),
			updatesOnly,
			differs("content", "is rewritten|is emptied", medium("workflow:{file}")).onlyIf(isWorkflow),
			differs("content", "is rewritten|is emptied", medium("code_owners:{file}")).onlyIf(isCodeOwners),
		},
	},
	"github_branch": {
		subject: "a branch of {repository}", repository: "repository", keys: "source_branch",
		harmless: "ref sha source_sha",
		rules:    []rule{renamesBranch("is renamed to {}|").on(update)},
	},
	"github_branch_default": {
		subject: "{repository}", repository: "repository", harmless: "repository_id wait_for_rename",
		rules: []rule{
			differs("branch", "gets the default branch {}|", medium("default_branch:{}")).where(not(renames)),
			renamesBranch("has its default branch renamed to {}|").reading("rename", at("branch")).where(renames),
		},
	},

	"github_team_repository": {
		declare: declareTeamRepository, follows: "team_id repository permission", records: "id",
	},
	"github_repository_collaborator": {
		declare: declareCollaborator, follows: "username repository permission",
		harmless: "invitation_id permission_diff_suppression",
	},
	"github_repository_collaborators": {
		declare:  declareCollaborators,
		follows:  "repository team.team_id team.permission user.username user.permission ignore_team.team_id",
		harmless: "invitation_ids owner_configured repository_id",
	},
	"github_repository_deploy_key": {
		subject:    "the deploy key {title} of {repository}",
		repository: "repository",
		keys:       "key",
		defaults:   "read_only=true",
		rules: []rule{
			scale("read_only", "can {}|is removed", "none read write", medium("deploy_key:read"),
				high("deploy_key:write")).
				reading("", accessOfKey),
		},
	},
	"github_app_installation_repository": {
		subject: "the App of installation {installation_id}", keys: "installation_id", harmless: "repo_id",
		repository: "repository",
		rules:      []rule{allows("", "reaches {repository}", high("app:{installation_id}"))},
	},
	"github_app_installation_repositories": {
		subject: "the App of installation {installation_id}", keys: "installation_id",
		rules: []rule{allowsEach("selected_repositories", "reaches {@}", high("app:{installation_id}"), sameName)},
	},
	"github_repository_webhook": webhook("a webhook of {repository}", "repository"),
}

// visibilityOf reads a repository as the provider does, which makes it public unless it is told otherwise.
func visibilityOf(repository Value) Value {
	visibility, private := repository.Get("visibility"), repository.Get("private")
	if !isNull(visibility) {
		return visibility
	}
	return private.either("private", "public")
}

func isPublic(repository Value) Value {
	visibility := visibilityOf(repository)
	if visibility.Text == "private" || visibility.Text == "internal" {
		return Value{}
	}
	return Value{Text: strconv.FormatBool(visibility.Text == "public"), Unknown: visibility.Text != "public"}
}

func renames(_, after, _ Value) bool {
	return after.Get("rename").IsTrue() || after.Get("rename").isOpen()
}

func accessOfKey(key Value) Value { return key.Get("read_only").either("read", "write") }

// either turns a bool into one of two words.
func (v Value) either(ifTrue, ifFalse string) Value {
	if v.IsTrue() {
		v.Text = ifTrue
	} else if !v.isOpen() {
		v.Text = ifFalse
	}
	return v
}

func pagesSource(prefix string) []rule {
	return each("build_type source.branch source.path", func(name string) []rule {
		return []rule{differs(prefix+name, "publishes its Pages site from {}|", medium("pages:source:{}"))}
	})
}

// scanning goes by "disabled", since the provider writes nothing for a feature whose block is left out.
func scanning(feature string) []rule {
	status := "security_and_analysis." + feature + ".status"
	says := "has " + spaced(feature) + " turned off|no longer has " + spaced(feature) + " turned off"
	return []rule{allows(status, says, medium("scanning_off:"+feature)).reading("", is(status, "disabled").of)}
}

func sameName(a, b Value) bool { return a.Text != "" && rbac.SameName(a.Text, b.Text) }

var (
	isWorkflow = condition{path: "file", holds: func(file string) bool {
		return strings.HasPrefix(path.Clean("/"+file), "/.github/workflows/")
	}}
	isCodeOwners = condition{path: "file", holds: func(file string) bool {
		return slices.Contains([]string{"/CODEOWNERS", "/.github/CODEOWNERS", "/docs/CODEOWNERS"}, path.Clean("/"+file))
	}}
)
