# One team has admin on every repository, and nobody has it directly.
resource "ghroles_exclusive_assignments" "admins" {
  role  = "all_repo_admin"
  teams = ["sre"]
  users = []
}
