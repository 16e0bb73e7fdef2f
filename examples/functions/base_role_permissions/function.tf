output "write_includes" {
  value = provider::ghroles::base_role_permissions("write")
}
