resource "ghroles_user_assignment" "ci" {
  role = "ci_cd_admin"
  user = "kim"
}
