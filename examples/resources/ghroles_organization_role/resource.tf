resource "ghroles_organization_role" "release" {
  name        = "Release engineer"
  description = "Cuts releases in every repository"
  base_role   = "write"
  permissions = ["read_audit_logs", "push_protected_branch"]
}
