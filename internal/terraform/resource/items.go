package resource

import (
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

const unknownItem = "unknown"

// kinds has what the ids of shifts can begin with.
var kinds = map[string]struct {
	effect        Effect
	label, reason string
}{
	"protection_off": {Weakens, "A protection that ends", "none of its rules holds any more"},
	"coverage":       {Weakens, "A protection that covers less", "its rules no longer hold there"},
	"rule_off":       {Weakens, "A rule that is turned off", "what it forbade is allowed"},
	"rule_change":    {Weakens, "A rule that changes", "it may allow what it forbade"},
	"reviews":        {Weakens, "Fewer required reviews", "fewer people must agree to a change"},
	"check":          {Weakens, "A required check that is dropped", "a change can be merged without it"},
	"new_protection": {Weakens, "A new branch protection", "only one applies to a branch, so it may displace another"},
	"displaces":      {Weakens, "A protection that displaces a stricter one", "only one applies to a branch"},
	"environment":    {Weakens, "A weaker environment", "more jobs can deploy, and read its secrets"},
	"default_branch": {Weakens, "Another default branch", "protections and workflows go by the default branch"},
	"branch_rename":  {Weakens, "A renamed branch", "protections go by a branch's name"},
	"property":       {Weakens, "A custom property", "rulesets can go by it"},
	"code_owners":    {Weakens, "A CODEOWNERS file", "it decides who must review"},
	"scanning_off":   {Weakens, "Scanning that is turned off", "secrets or faults can be pushed unnoticed"},

	"public":              {Exposes, "A public repository", "anybody can read and copy it"},
	"internal":            {Exposes, "An internal repository", "everybody in the enterprise can read it"},
	"unarchive":           {Exposes, "An unarchived repository", "its grants and keys can write again"},
	"delete_repository":   {Exposes, "A deleted repository", "its content and protections go with it"},
	"delete_organization": {Exposes, "A deleted organization", "all its repositories go with it"},
	"pages":               {Exposes, "A Pages site", "it can publish what a private repository holds"},
	"deploy_key":          {Exposes, "A deploy key", "whoever holds it needs no account"},
	"account_key":         {Exposes, "A key of the provider's account", "whoever holds it acts as that account"},
	"app":                 {Exposes, "An App on a repository", "it has all its permissions there"},
	"enterprise_owner":    {Exposes, "An owner made through the enterprise", "they control the whole organization"},
	"secret":              {Exposes, "A secret", "whoever can write to a repository can read its secrets"},
	"webhook":             {Exposes, "A webhook", "it sends what happens to an address outside GitHub"},
	"workflow":            {Exposes, "A workflow", "it runs with the repository's token and secrets"},
	"workflow_token":      {Exposes, "A stronger token for workflows", "whoever can start a workflow can use it"},
	"action":              {Exposes, "An allowed action", "its code runs with a repository's token and secrets"},
	"actions":             {Exposes, "A wider policy for Actions", "more code can run with tokens and secrets"},
	"runners":             {Exposes, "Wider use of runners", "a job reaches whatever its runner does"},
	"oidc":                {Exposes, "Other claims in OIDC tokens", "cloud roles trust workflows by them"},
	"members":             {Exposes, "More that members may do", "no owner has to agree"},
	"ip_address":          {Exposes, "An allowed IP address", "the enterprise can be reached from there"},
	"invitation":          {Exposes, "An accepted invitation", "the account gets the access that it offers"},
	"unblock":             {Exposes, "An unblocked user", "they can take part again"},
	unknownItem:           {Exposes, "A change that is not understood", "it could give any access"},
}

// IsItem reports whether a shift can have an item with this id, as far as the part before any colon tells.
func IsItem(id string) bool {
	kind, _, _ := strings.Cut(id, ":")
	_, isKnown := kinds[kind]
	return isKnown
}

func itemOf(g grade, id string) (Effect, rbac.Item) {
	name, _, _ := strings.Cut(g.id, ":")
	kind := kinds[name]
	return kind.effect, rbac.Item{ID: id, Label: kind.label, Risk: g.risk, Reason: kind.reason}
}
