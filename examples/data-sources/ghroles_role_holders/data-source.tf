data "ghroles_role_holders" "auditors" {
  role = "Auditor"
}

output "auditors" {
  value = data.ghroles_role_holders.auditors.users[*].login
}
