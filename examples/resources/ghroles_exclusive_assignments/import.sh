# By the role's name or number. A kind that the configuration leaves out is let go, not revoked.
terraform import ghroles_exclusive_assignments.admins all_repo_admin
