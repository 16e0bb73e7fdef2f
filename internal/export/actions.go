package export

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-ghroles/examples/workflows"
	"terraform-provider-ghroles/internal/accept"
)

// Actions says how to write the workflows and the files that go with them.
type Actions struct {
	// Repository is the OWNER/REPOSITORY that has this project's GitHub Actions, and Ref a tag, branch or commit of it.
	Repository, Ref string
	// Approvers is the slug of the team that owns the accept blocks and the workflows. It may be empty.
	Approvers string
	// Folders hold a configuration that exists already. If there are any, no configuration is exported.
	Folders []string
}

// These admit only characters that mean nothing in YAML, a workflow's expressions, CODEOWNERS or a shell's quotes.
var (
	actionsAddress = regexp.MustCompile(`^(\w[\w-]*/[\w.-]+)@(\w[\w.+/-]*)$`)
	teamSlug       = regexp.MustCompile(`^\w[\w.-]*$`)
	folderName     = regexp.MustCompile(`^[\pL\pN_.][\pL\pM\pN_./ +@-]*$`)
)

// ParseActions reads the options --actions, --approvers and --folder of an export into dir. If dir itself has a
// configuration, that is the default folder.
func ParseActions(dir, address, approvers string, folders []string) (*Actions, error) {
	match := actionsAddress.FindStringSubmatch(address)
	if match == nil {
		return nil, fmt.Errorf("--actions: %q is not OWNER/REPOSITORY@REF. Name your copy of this project and a tag, "+
			"branch or commit of it, such as acme/terraform-provider-ghroles@main", address)
	}
	if approvers != "" && !teamSlug.MatchString(approvers) {
		return nil, fmt.Errorf("--approvers: %q is not a team's slug. Write the name in the team's URL", approvers)
	}
	// People copy the address from a clone's URL. GitHub allows no name that ends so, and a runner would find none.
	a := &Actions{Repository: strings.TrimSuffix(match[1], ".git"), Ref: match[2], Approvers: approvers}
	if len(folders) == 0 && hasConfiguration(dir) {
		folders = []string{"."}
	}
	for _, given := range folders {
		folder := path.Clean(filepath.ToSlash(given))
		switch {
		case !filepath.IsLocal(given) || !folderName.MatchString(folder):
			return nil, fmt.Errorf("--folder: %q is not a plain path inside %s. Write it from there, such as "+
				"terraform/github", given, dir)
		case !hasConfiguration(filepath.Join(dir, folder)):
			return nil, fmt.Errorf("--folder: %s has no .tf files. Give the root of your repository as --out",
				filepath.Join(dir, folder))
		case !slices.Contains(a.Folders, folder):
			a.Folders = append(a.Folders, folder)
		}
	}
	return a, nil
}

const (
	setupScript = ".github/ghroles/setup.sh"
	// anyTeam stands for the approvers until somebody fills them in.
	anyTeam = "YOUR-SECURITY-TEAM"
)

const standingRules = `# The access review passes what a block in this folder covers. A review that fails prints a dated block to add, in a
# file of its own. Blocks without a date, like these examples, say what is routine.
#
# accept "Squads run their own services" {
#   access       = ["base:admin"]
#   repositories = ["svc-*"]
#   teams        = ["squad-*"]
# }
#
# # Write or more on these repositories is high, and only a dated block accepts it.
# escalate "Payments" {
#   access       = ["base:write"]
#   repositories = ["payments-*"]
# }
`

const codeOwnersHeading = `# Without these lines, authors can accept their own findings. They bind only under the ruleset in .github/ghroles.
# Keep them last, because the last line that matches a file decides.
`

// site is the organization and the GitHub on which the workflows run.
type site struct {
	organization string
	// url is that of the web pages, without a final slash.
	url string
}

// files returns the workflows and the files that go with them.
func (a Actions) files(on site) []File {
	approvers := cmp.Or(a.Approvers, anyTeam)
	_, host, _ := strings.Cut(on.url, "://")
	placeholders := strings.NewReplacer(
		"OWNER/terraform-provider-ghroles", a.Repository,
		"@REF", "@"+a.Ref,
		"\n    .\n", "\n    "+cmp.Or(strings.Join(a.Folders, "\n    "), ".")+"\n",
		"YOUR-HOST", host,
		anyTeam, approvers,
	)
	filledIn := func(example string) []byte {
		// An example's first line says how to fill it in by hand.
		_, text, _ := strings.Cut(example, "\n")
		return []byte(placeholders.Replace(text))
	}
	owned := ""
	for _, pattern := range []string{accept.FileName, ".github/", "CODEOWNERS", "docs/CODEOWNERS"} {
		owned += fmt.Sprintf("/%s @%s/%s\n", pattern, on.organization, approvers)
	}
	return []File{
		{Name: ".github/workflows/review.yml", Content: filledIn(workflows.Review)},
		{Name: ".github/workflows/apply.yml", Content: filledIn(workflows.Apply)},
		{Name: ".github/workflows/drift.yml", Content: filledIn(workflows.Drift)},
		{Name: setupScript, Content: filledIn(workflows.Setup)},
		{Name: ".github/ghroles/ruleset.json", Content: []byte(workflows.Ruleset)},
		{
			Name:     accept.FileName + "/standing-rules.hcl",
			Content:  []byte(standingRules),
			YieldsTo: []string{accept.FileName},
			Advice:   "The workflows accept what its blocks cover.",
		},
		{
			Name:    ".github/CODEOWNERS",
			Content: []byte(codeOwnersHeading + owned),
			// GitHub reads only the first of these that exists, so a new one would switch the others off.
			YieldsTo: []string{".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS"},
			Advice:   "End it with these lines, or authors can accept their own findings:\n" + strings.TrimSpace(owned),
		},
	}
}

// appPermissions has what each App needs, by GitHub's names. An empty level is no access.
var appPermissions = []struct{ name, reader, writer string }{
	{name: "organization_custom_org_roles", reader: "read", writer: "write"},
	{name: "organization_custom_roles", reader: "read", writer: "write"},
	{name: "members", reader: "read", writer: "write"},
	// integrations/github cannot even refresh a ruleset or a repository without write access to these three.
	{name: "organization_administration", reader: "read", writer: "write"},
	{name: "administration", reader: "read", writer: "write"},
	{name: "contents", writer: "write"},
	{name: "metadata", reader: "read", writer: "read"},
	{name: "organization_plan", reader: "read", writer: "read"},
}

// maxAppName is the most characters in the name of an App.
const maxAppName = 34

// appLink returns the address of GitHub's form for a new App, filled in for the "reader" or the "writer".
func (a Actions) appLink(on site, kind string) string {
	suffix := "-ghroles-" + kind
	form := url.Values{
		"name":           {fmt.Sprintf("%.*s%s", maxAppName-len(suffix), on.organization, suffix)},
		"url":            {on.url + "/" + a.Repository},
		"public":         {"false"},
		"webhook_active": {"false"},
	}
	for _, permission := range appPermissions {
		level := permission.reader
		if kind == "writer" {
			level = permission.writer
		}
		if level != "" {
			form.Set(permission.name, level)
		}
	}
	return fmt.Sprintf("%s/organizations/%s/settings/apps/new?%s", on.url, on.organization, form.Encode())
}

// nextSteps says what is left to do before the first pull request.
func (a Actions) nextSteps(on site) string {
	text := "\nThe workflows take that folder for the root of a repository. To finish:\n"
	if a.Approvers == "" {
		text += "- Write your security team's slug for " + anyTeam + " in CODEOWNERS and " + setupScript + ".\n"
	}
	return text + `- In each workflow, add the step that signs in to your backend.
- Create each of these Apps, generate its key, and install it on all repositories:
  Reader: ` + a.appLink(on, "reader") + `
  Writer: ` + a.appLink(on, "writer") + `
- Commit and push. Then store the keys and protect the default branch:
  sh ` + setupScript + ` READER_CLIENT_ID READER_KEY_FILE WRITER_CLIENT_ID WRITER_KEY_FILE
Until that has run, authors can accept their own findings.
`
}
