# Policies over `terraform show -json PLANFILE`. Run them with either of:
#   conftest test --policy policies plan.json
#   opa eval --fail-defined --data policies --input plan.json 'data.main.deny[_]'
package main

role_types := {"ghroles_organization_role", "ghroles_repository_role"}

assignment_types := {"ghroles_team_assignment", "ghroles_user_assignment", "ghroles_exclusive_assignments"}

# The resources that the plan creates, updates or replaces.
written contains resource if {
	some resource in input.resource_changes
	resource.mode == "managed"
	some action in resource.change.actions
	action in {"create", "update"}
}
