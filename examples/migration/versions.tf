# Both providers must be installed until the moves have been applied.
terraform {
  required_providers {
    ghroles = { source = "terraform.local/ghroles/ghroles" }
    github  = { source = "integrations/github" }
  }
}
