# GitHub's grants cannot expire. This drops each from the first plan after its date, so it takes a scheduled apply.
terraform {
  required_providers {
    ghroles = { source = "terraform.local/ghroles/ghroles" }
  }
}

variable "temporary_access" {
  description = "Who has which role, and until when (RFC 3339)."
  type        = map(object({ role = string, until = string }))
  default = {
    kim = { role = "all_repo_write", until = "2031-03-31T18:00:00Z" }
  }
}

locals {
  current = { for login, grant in var.temporary_access : login => grant if timecmp(plantimestamp(), grant.until) < 0 }
  ending  = [for login, grant in local.current : "${login} at ${grant.until}" if timecmp(timeadd(plantimestamp(), "168h"), grant.until) >= 0]
}

resource "ghroles_user_assignment" "temporary" {
  for_each = local.current

  role = each.value.role
  user = each.key
}

check "ending_soon" {
  assert {
    condition     = length(local.ending) == 0
    error_message = "Access ends within a week: ${join(", ", local.ending)}."
  }
}
