package main

# effective_permissions has what the base role includes, so base_role = "admin" is caught too.
deny contains message if {
	some resource in written
	resource.type in role_types
	some permission in {"bypass_branch_protection", "edit_repo_protections"}
	permission in resource.change.after.effective_permissions
	not permission in object.get(resource.change, ["before", "effective_permissions"], [])
	message := sprintf("%s adds %s", [resource.address, permission])
}

# A policy cannot judge what the plan does not know.
deny contains message if {
	some resource in written
	resource.type in role_types
	resource.change.after_unknown.effective_permissions == true
	message := sprintf("%s has permissions that are unknown until apply", [resource.address])
}

deny contains message if {
	some resource in written
	resource.type in role_types
	resource.change.after.description == ""
	message := sprintf("%s has no description", [resource.address])
}
