resource "ghroles_organization_role" "release" {
  name        = "Release engineer"
  description = "Ships"
  base_role   = "write"
  permissions = ["close_discussion", "read_audit_logs"]
}

resource "ghroles_repository_role" "labeller" {
  name        = "Labeller"
  base_role   = "read"
  permissions = ["add_label"]
  depends_on  = [ghroles_organization_role.release]
}

resource "ghroles_team_assignment" "release" {
  role = ghroles_organization_role.release.name
  team = "Platform"
}

resource "ghroles_user_assignment" "security" {
  role = "security_manager"
  user = "ana"
}

resource "ghroles_exclusive_assignments" "readers" {
  role  = "all_repo_read"
  teams = ["docs"]
  users = ["Kim"]
}
