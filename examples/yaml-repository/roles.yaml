# List all that a role needs; what its base role includes is left out for you.
organization_roles:
  Release engineer:
    description: Cuts releases in every repository
    base_role: write
    permissions: [push_protected_branch, close_pull_request, read_audit_logs]
  Runner operator:
    description: Runs the build fleet
    permissions: [write_organization_runners_and_runner_groups]

repository_roles:
  Community manager:
    base_role: triage
    permissions: [close_issue, manage_settings_wiki]

# Exactly these teams and users hold each role directly. Pre-defined roles go here too.
holders:
  Release engineer:
    teams: [release-eng]
  Runner operator:
    teams: [sre]
  security_manager:
    teams: [security]
  all_repo_admin: {}
