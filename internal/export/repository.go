package export

import (
	"fmt"
	"regexp"
	"strings"

	"terraform-provider-ghroles/examples/workflows"
	"terraform-provider-ghroles/internal/accept"
)

// Actions is the address of a repository that has this project's GitHub Actions.
type Actions struct {
	// Repository is OWNER/REPOSITORY.
	Repository string
	// Ref is a tag, a branch or a commit.
	Ref string
}

// actionsAddress admits only characters that mean nothing in YAML or in a workflow's expressions.
var actionsAddress = regexp.MustCompile(`^(\w[\w-]*/[\w.-]+)@(\w[\w.+/-]*)$`)

// ParseActions reads OWNER/REPOSITORY@REF.
func ParseActions(address string) (*Actions, error) {
	match := actionsAddress.FindStringSubmatch(address)
	if match == nil {
		return nil, fmt.Errorf(
			"%q is not OWNER/REPOSITORY@REF. Name your copy of this project and a tag, branch or commit of it, "+
				"such as acme/terraform-provider-ghroles@main",
			address,
		)
	}
	// People copy the address from a clone's URL. GitHub allows no name that ends so, and a runner would find none.
	return &Actions{Repository: strings.TrimSuffix(match[1], ".git"), Ref: match[2]}, nil
}

const ignoredByGit = `# States and plans can hold secrets.
*.tfstate
*.tfstate.*
tfplan
*.tfplan
plan.json
crash.log

# terraform init fills this folder. Do commit .terraform.lock.hcl.
.terraform/
`

const acceptedHeading = `# Findings that the access review lets pass.
# A review that fails prints the lines to add here.
# Each line has a finding's id, the last day on which it counts (UTC), and a comment.
#
# AUTHORS CAN ACCEPT THEIR OWN FINDINGS unless CODEOWNERS gives this file to your security team, and a rule on the
# default branch requires a code owner's review and dismisses stale approvals.
`

const codeOwners = `# Write your security team for YOUR-ORGANIZATION/YOUR-SECURITY-TEAM. It needs write access to this repository.
# Keep these lines last, because the last line that matches a file decides.
#
# They bind only under a rule on the default branch that requires a code owner's review and dismisses stale approvals.
/` + accept.FileName + ` @YOUR-ORGANIZATION/YOUR-SECURITY-TEAM
/.github/ @YOUR-ORGANIZATION/YOUR-SECURITY-TEAM
`

// repositoryFiles returns the files of an export that are not configuration. actions may be nil.
func repositoryFiles(actions *Actions) []File {
	files := []File{{
		Name:     ".gitignore",
		Content:  []byte(ignoredByGit),
		YieldsTo: []string{".gitignore"},
		Advice:   "See that it ignores .terraform/, states and saved plans.",
	}}
	if actions == nil {
		return files
	}
	return append(
		files,
		File{Name: ".github/workflows/review.yml", Content: actions.workflow(workflows.Review)},
		File{Name: ".github/workflows/apply.yml", Content: actions.workflow(workflows.Apply)},
		File{Name: ".github/workflows/drift.yml", Content: actions.workflow(workflows.Drift)},
		File{
			Name:     accept.FileName,
			Content:  []byte(acceptedHeading),
			YieldsTo: []string{accept.FileName},
			Advice:   "The workflows accept the findings that it lists.",
		},
		File{
			Name:    ".github/CODEOWNERS",
			Content: []byte(codeOwners),
			// GitHub reads only the first of these that exists, so a new one would switch the others off.
			YieldsTo: []string{".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS"},
			Advice:   "At its end, give /" + accept.FileName + ", /.github/ and that file to your security team.",
		},
	)
}

// workflow returns an example workflow that uses the actions at this address.
func (a Actions) workflow(example string) []byte {
	// An example's first line says how to fill it in by hand.
	_, text, _ := strings.Cut(example, "\n")
	placeholders := strings.NewReplacer("OWNER/terraform-provider-ghroles", a.Repository, "@REF", "@"+a.Ref)
	return []byte(placeholders.Replace(text))
}
