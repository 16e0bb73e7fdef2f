terraform {
  required_providers {
    ghroles = { source = "terraform.local/ghroles/ghroles" }
  }
}

# Credentials come from the environment, or from `gh auth token`.
provider "ghroles" {
  organization = "acme"

  guardrails {
    max_base_role         = "write"
    forbidden_permissions = ["bypass_branch_protection"]
    exempt_roles          = ["all_repo_admin"]
  }
}

resource "ghroles_organization_role" "release" {
  name        = "Release engineer"
  base_role   = "write"
  permissions = ["read_audit_logs", "push_protected_branch"]
}

resource "ghroles_team_assignment" "release" {
  role = ghroles_organization_role.release.name
  team = "release-eng"
}
