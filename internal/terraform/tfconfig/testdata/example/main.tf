locals {
  company = "acme"
  teams   = { docs = github_team.docs.id, admins = "7" }
}

provider "github" {
  owner = "${local.company}-prod"
}

resource "github_team" "docs" {
  name = "Docs"
}

resource "github_team_members" "docs" {
  team_id = local.teams.docs

  members {
    username = "lee"
  }

  dynamic "members" {
    for_each = ["sam", "${github_team.docs.slug}-bot"]
    content {
      username = members.value
    }
  }
}
