data "ghroles_permissions" "organization" {
  scope = "organization"
}

output "organization_permissions" {
  value = data.ghroles_permissions.organization.permissions[*].name
}
