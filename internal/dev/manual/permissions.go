package main

import (
	"cmp"
	"fmt"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

const permissionsIntroduction = `---
page_title: "Permissions and role rules"
subcategory: "Reference"
description: "The rules that a role must follow, and every permission in the provider's catalog."
---

# Permissions and role rules

A role lists its permissions by identifier, such as ~read_audit_logs~. To find the identifier of a permission that you
see on GitHub's pages, search [the catalog](#the-catalog) below for its label. [Concepts](concepts.md) explains base
roles and the two kinds of role.

## Rules

~terraform validate~ checks these rules without credentials, and reports every violation at once.

1. A role with a repository permission needs a base role.
2. A role must not list a permission that its base role includes. GitHub's web page enforces this, although its API
   has accepted such roles.
3. ~push_protected_branch~ can be added only to the base role ~write~. ~maintain~ and ~admin~ include it already.
   Its holders must still follow the rules of a branch's protection, unless they have ~bypass_branch_protection~.
4. A repository role needs a base role other than ~admin~, and cannot have organization permissions.

## Base roles

From the weakest to the strongest, the base roles are ~read~, ~triage~, ~moderate~, ~write~, ~maintain~ and ~admin~.
In an organization role, the base role and the repository permissions apply to every current and future repository.

Somebody with ~moderate~ can edit and moderate issues and pull requests, and cannot push. The provider reads GitHub's
old name for it, ~triage_plus~, as ~moderate~. GitHub does not say whether a custom role can have it as its base role,
so the provider tries, and reports the error if GitHub refuses.

## Permissions that are newer than this release

A name that the catalog does not have gives a warning in ~terraform validate~. When a role's permissions or base role
change, the plan asks GitHub which permissions the organization offers. A newer permission on that list works, and a
name that is not on it is an error. If the list cannot be read, the plan says so, and GitHub decides during the apply.

The commands rate a permission that is not in the catalog as high risk.

## Base roles that are newer than this release

If GitHub adds a base role, the provider cannot tell whether it is above or below any other, even ~admin~. It then
assumes the worst:

- It violates every ~max_base_role~ guardrail, and every guardrail that forbids a repository permission. Changing a role
  from it to another base role counts as new access.
- ~ghroles_effective_access~ sets ~complete = false~, and still reports the highest base role that it knows.
- ~review~ and ~drift~ rate a gain of it as high risk, and still report every other gain and loss.
- ~access~ rates it as high risk and names it under ~unseen~. It matches no ~--can~.

## The catalog

The catalog is the list of permissions that is built into the provider. Its identifiers, and which base role includes
each, come from GitHub's documentation, its API description, and public API output and configurations. The labels are
GitHub's where its documentation has one. The other labels and all [risks](concepts.md#risk) are model-labelled: a
language model wrote them.
`

const repositoryColumns = `
### Repository permissions

- **Included from** is the lowest base role that includes the permission.
- **Evidence** says how sure that is, and so what happens if a role with that base role lists the permission. With
  ~documented~, it is an error. With ~uncertain~, the inclusion is inferred or GitHub's documents disagree, and it is a
  warning. With ~unknown~, it is a warning for ~admin~ alone, which includes every repository permission.
- **Guardrails assume** is the lowest base role that gives the permission according to any document, even in part.
  [Guardrails](guardrails.md) go by this column. Where it says "not known", any base role may give it.

`

// permissionsPage returns the guide on permissions, with its tables written from the catalog. In the texts above, ~
// stands for a backtick.
func permissionsPage() string {
	var b strings.Builder
	b.WriteString(strings.ReplaceAll(permissionsIntroduction, "~", "`"))
	b.WriteString("\n### Organization permissions\n\n| Identifier | Label | Risk |\n|---|---|---|\n")
	for _, p := range rbac.Builtin().All() {
		if p.Scope == rbac.Organization {
			risk := rbac.RatePermission(rbac.Organization, p.Name).Risk
			fmt.Fprintf(&b, "| `%s` | %s | %s |\n", p.Name, p.Label, risk)
		}
	}
	b.WriteString(strings.ReplaceAll(repositoryColumns, "~", "`"))
	b.WriteString("| Identifier | Label | Included from | Evidence | Guardrails assume ")
	b.WriteString("| Risk on every repository | Risk in a repository role |\n|---|---|---|---|---|---|---|\n")
	for _, p := range rbac.Builtin().All() {
		if p.Scope == rbac.Repository {
			fmt.Fprintf(
				&b,
				"| `%s` | %s | %s | %s | %s | %s | %s |\n",
				p.Name,
				p.Label,
				cmp.Or(p.IncludedFrom, rbac.Admin),
				p.Evidence,
				cmp.Or(p.Lowest(), "not known"),
				rbac.RatePermission(rbac.Organization, p.Name).Risk,
				rbac.RatePermission(rbac.Repository, p.Name).Risk,
			)
		}
	}
	return b.String()
}
