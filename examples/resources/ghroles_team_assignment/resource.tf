resource "ghroles_team_assignment" "security" {
  role = "security_manager"
  team = "security"
}
