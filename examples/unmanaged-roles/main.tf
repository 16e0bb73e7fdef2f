terraform {
  required_providers {
    ghroles = { source = "terraform.local/ghroles/ghroles" }
  }
}

resource "ghroles_organization_role" "managed" {
  for_each = {
    "Runner operator" = ["write_organization_runners_and_runner_groups"]
  }

  name        = each.key
  permissions = each.value
}

data "ghroles_organization_roles" "custom" {
  source = "Organization"
}

locals {
  unmanaged = setsubtract(data.ghroles_organization_roles.custom.roles[*].name, keys(ghroles_organization_role.managed))
}

# Warns, in every plan and apply, of custom roles that this configuration does not manage.
check "every_role_is_managed" {
  assert {
    condition     = length(local.unmanaged) == 0
    error_message = "Roles that this configuration does not manage: ${join(", ", local.unmanaged)}."
  }
}
