# By name or by number.
terraform import ghroles_repository_role.community "Community manager"
