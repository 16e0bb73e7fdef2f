# <role>/<user>, each a name or a number. The last slash separates them.
terraform import ghroles_user_assignment.ci ci_cd_admin/kim
