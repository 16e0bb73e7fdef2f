data "ghroles_organization_role" "security" {
  name = "security_manager"
}

output "security_manager_permissions" {
  value = data.ghroles_organization_role.security.effective_permissions
}
