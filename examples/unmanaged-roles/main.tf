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

# Warns, in every plan and apply, of custom roles that this configuration does not manage.
check "every_role_is_managed" {
  data "ghroles_organization_roles" "custom" {
    source = "Organization"
  }

  assert {
    condition = length(setsubtract(data.ghroles_organization_roles.custom.roles[*].name, keys(ghroles_organization_role.managed))) == 0
    error_message = format("Roles that this configuration does not manage: %s.",
      join(", ", setsubtract(data.ghroles_organization_roles.custom.roles[*].name, keys(ghroles_organization_role.managed)))
    )
  }
}
