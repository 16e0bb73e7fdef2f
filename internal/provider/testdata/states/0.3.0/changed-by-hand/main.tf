resource "ghroles_team_assignment" "a" {
  role = "all_repo_write"
  team = "docs"
}

resource "ghroles_exclusive_assignments" "a" {
  role  = "all_repo_read"
  teams = ["docs"]
  users = ["kim", "sam"]
}
