data "ghroles_repository_roles" "all" {}

output "repository_roles" {
  value = data.ghroles_repository_roles.all.roles[*].name
}
