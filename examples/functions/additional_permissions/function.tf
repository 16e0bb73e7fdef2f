variable "base_role" {
  type    = string
  default = "triage"
}

# The list holds all that the role needs, whatever its base role is.
resource "ghroles_repository_role" "support" {
  name        = "Support"
  base_role   = var.base_role
  permissions = provider::ghroles::additional_permissions(var.base_role, ["close_issue", "manage_settings_wiki"])
}
