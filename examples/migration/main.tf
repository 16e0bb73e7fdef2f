resource "ghroles_organization_role" "auditor" {
  name        = "Auditor"
  permissions = ["read_audit_logs"]
}

moved {
  from = github_organization_role.auditor
  to   = ghroles_organization_role.auditor
}

resource "ghroles_repository_role" "labeller" {
  name        = "Labeller"
  description = "Labels"
  base_role   = "read"
  permissions = ["add_label"]
}

moved {
  from = github_organization_repository_role.labeller
  to   = ghroles_repository_role.labeller
}

resource "ghroles_repository_role" "hooks" {
  name        = "Hooks"
  base_role   = "write"
  permissions = ["manage_webhooks"]
}

moved {
  from = github_organization_custom_role.hooks
  to   = ghroles_repository_role.hooks
}

resource "ghroles_team_assignment" "platform" {
  role = ghroles_organization_role.auditor.name
  team = "platform"
}

moved {
  from = github_organization_role_team.platform
  to   = ghroles_team_assignment.platform
}

resource "ghroles_team_assignment" "docs" {
  role = ghroles_organization_role.auditor.name
  team = "docs"
}

moved {
  from = github_organization_role_team_assignment.docs
  to   = ghroles_team_assignment.docs
}

resource "ghroles_user_assignment" "kim" {
  role = ghroles_organization_role.auditor.name
  user = "kim"
}

moved {
  from = github_organization_role_user.kim
  to   = ghroles_user_assignment.kim
}

resource "ghroles_team_assignment" "security" {
  role = "security_manager"
  team = "security"
}

moved {
  from = github_organization_security_manager.security
  to   = ghroles_team_assignment.security
}
