data "ghroles_repository_role" "labeller" {
  name = "Labeller"
}

output "labeller_id" {
  value = data.ghroles_repository_role.labeller.role_id
}
