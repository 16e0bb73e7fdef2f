resource "ghroles_exclusive_assignments" "a" {
  role  = "all_repo_read"
  users = ["ana", "dan", "new"]
}
