terraform {
  required_providers {
    ghroles = { source = "terraform.local/ghroles/ghroles" }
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

resource "ghroles_exclusive_assignments" "security" {
  role  = "security_manager"
  teams = ["security"]
  users = ["ana", "kim"]
}

resource "ghroles_exclusive_assignments" "admins" {
  role  = "all_repo_admin"
  teams = []
  users = []
}
