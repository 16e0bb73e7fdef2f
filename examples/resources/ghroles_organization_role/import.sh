# By name or by number. Pre-defined and enterprise roles cannot be imported.
terraform import ghroles_organization_role.release "Release engineer"
