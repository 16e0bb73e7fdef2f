# <role>/<team>, each a name or a number. The last slash separates them.
terraform import ghroles_team_assignment.security security_manager/security
