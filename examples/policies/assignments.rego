package main

# Role names match in any letter case.
deny contains message if {
	some resource in written
	resource.type in {"ghroles_team_assignment", "ghroles_user_assignment"}
	lower(resource.change.after.role) == "all_repo_admin"
	message := sprintf("%s gives all_repo_admin; list its holders in one ghroles_exclusive_assignments", [resource.address])
}

deny contains message if {
	some resource in written
	resource.type in assignment_types
	resource.change.after_unknown.role == true
	message := sprintf("%s gives a role that is unknown until apply", [resource.address])
}
