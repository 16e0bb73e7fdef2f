data "ghroles_organization_roles" "custom" {
  source = "Organization"
}

output "custom_roles" {
  value = data.ghroles_organization_roles.custom.roles[*].name
}
