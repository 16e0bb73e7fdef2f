list "ghroles_organization_role" "all" {
  provider = ghroles
}

list "ghroles_repository_role" "all" {
  provider = ghroles
}

list "ghroles_team_assignment" "all" {
  provider = ghroles
}

list "ghroles_user_assignment" "all" {
  provider = ghroles
}
