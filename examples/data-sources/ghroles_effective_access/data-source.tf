data "ghroles_effective_access" "kim" {
  user       = "kim"
  repository = "api"
}

output "why" {
  value = data.ghroles_effective_access.kim.sources
}
