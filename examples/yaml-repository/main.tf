terraform {
  required_providers {
    ghroles = { source = "terraform.local/ghroles/ghroles" }
  }
}

provider "ghroles" {
  guardrails {
    max_base_role = "write"
    teams_only    = true
  }
}

locals {
  config = yamldecode(file("${path.module}/roles.yaml"))
}

resource "ghroles_organization_role" "this" {
  for_each = local.config.organization_roles

  name        = each.key
  description = try(each.value.description, "")
  base_role   = try(each.value.base_role, "none")
  permissions = provider::ghroles::additional_permissions(try(each.value.base_role, "none"), try(each.value.permissions, []))
}

resource "ghroles_repository_role" "this" {
  for_each = local.config.repository_roles

  name        = each.key
  description = try(each.value.description, "")
  base_role   = each.value.base_role
  permissions = provider::ghroles::additional_permissions(each.value.base_role, try(each.value.permissions, []))
}

resource "ghroles_exclusive_assignments" "this" {
  for_each = local.config.holders

  role  = try(ghroles_organization_role.this[each.key].name, each.key)
  teams = try(each.value.teams, [])
  users = try(each.value.users, [])
}
