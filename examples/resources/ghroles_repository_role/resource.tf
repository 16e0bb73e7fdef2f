resource "ghroles_repository_role" "community" {
  name        = "Community manager"
  base_role   = "triage"
  permissions = ["manage_settings_wiki", "set_interaction_limits"]
}
