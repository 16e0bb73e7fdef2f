package terraform

import (
	"encoding/json"
	"slices"

	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// resolver tells what a plan's JSON leaves out. It evaluates the configuration's source or, without that, follows
// the simplest references.
type resolver interface {
	// argument returns the value of a resource's argument that the plan has as unknown, in whole or in part.
	argument(address, name string, planned json.RawMessage) resolved
	// setting returns the value of a provider's argument that is not constant. Its path may start with a block.
	setting(provider providerConfig, path []string, given expression) resolved
	// written returns as much of an argument's expression as can be had, to tell it from another.
	written(address, name string) string
	// ignored returns the attributes under a resource's ignore_changes.
	ignored(address string) []string
}

// resolved is a value as a plan would have it, with a plannedValue for what a new team or role gives.
type resolved struct {
	value json.RawMessage
	// partial is set if some of the value stays unknown, and is null for that reason.
	partial   bool
	sensitive bool
	obstacle  *Obstacle
	// lacksModule is set if some of the value is unknown because a module's source is missing.
	lacksModule bool
}

// standInAttributes are those by which a new team, role or repository can be named.
var standInAttributes = []string{"id", "slug", "node_id", "role_id", "name", "full_name"}

// resolvable holds, for each kind, the arguments that are worth resolving when they are unknown.
var resolvable = map[Kind][]string{
	RoleDefinition:         {"name", "base_role", "permissions"},
	Assignment:             {"role", "team", "user", "teams", "users"},
	TeamDefinition:         {"name", "parent_team_id", "ldap_dn"},
	TeamMemberList:         {"team_id", "team_slug", "username", "role", "members"},
	OrganizationMembership: {"username", "role"},
	BasePermission:         {"default_repository_permission"},
	IdentityMapping:        {"team_slug"},
	ProtectionRule:         bypassAttributes,
	RepositoryDefinition:   {"name"},
	RepositoryGrantList:    {"repository", "team_id", "username", "permission", "team", "user", "ignore_team"},
}

// unknownArguments returns the arguments of a resource that are unknown and that matter.
func unknownArguments(resourceType string, unknown marks) []string {
	names := resolvable[kindOf(resourceType)]
	if kindOf(resourceType) == Assignment && isOfficial(resourceType) {
		names = []string{"role_id", "team_slug", "login"}
	}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !unknown.has(name) })
}

func hasUnknownArguments(e entry) bool {
	change := e.change
	var unknown marks
	if !change.writes() || unmarshalIfGiven(change.AfterUnknown, &unknown) != nil {
		return false
	}
	if e.resourceType != "github_team_members" || change.Actions.Update() {
		return len(unknownArguments(e.resourceType, unknown)) > 0
	}
	// A new github_team_members takes either team_id or team_slug, and the other is always unknown.
	s, err := newSnapshot(e.resourceType, change.After, nil, nil)
	return unknown.has("members") || (err == nil && s.values != nil && s.teamMembers().Team.Unknown)
}

// resolve returns what an apply leaves of a resource, with as many unknown arguments filled in as can be told.
func resolve(e entry, r resolver) (snapshot, error) {
	change := e.change
	after, err := newSnapshot(e.resourceType, change.After, change.AfterUnknown, change.AfterSensitive)
	arguments := unknownArguments(e.resourceType, after.unknown)
	if err != nil || after.values == nil || len(arguments) == 0 {
		return after, err
	}
	var values map[string]json.RawMessage
	if json.Unmarshal(change.After, &values) != nil {
		return after, errValues
	}
	for _, name := range arguments {
		result := r.argument(e.address, name, values[name])
		// An obstacle with a place says more than that the provider computes an argument.
		if after.obstacle == nil || (result.obstacle != nil && result.obstacle.File != "") {
			after.obstacle = result.obstacle
		}
		isEmpty := result.value == nil || string(result.value) == "null"
		if (result.partial && isEmpty) || !fitsAttribute(name, result.value) {
			continue
		}
		values[name] = result.value
		after.unknown.set(name, result.partial)
		after.sensitive.set(name, result.sensitive || after.sensitive.has(name))
	}
	after.values = nil
	return after, json.Unmarshal(jsonOf(values), &after.values)
}

// fitsAttribute reports whether a value has the shape that the attribute of that name has.
func fitsAttribute(name string, value json.RawMessage) bool {
	return json.Unmarshal(jsonOf(map[string]json.RawMessage{name: value}), &attributes{}) == nil
}

// pendingIn returns what is unknown in each team, role and repository that a plan writes.
func pendingIn(changes []entry) map[string]marks {
	pending := map[string]marks{}
	for _, e := range changes {
		kind := kindOf(e.resourceType)
		if !slices.Contains([]Kind{TeamDefinition, RoleDefinition, RepositoryDefinition}, kind) || !e.change.writes() {
			continue
		}
		var unknown marks
		if unmarshalIfGiven(e.change.AfterUnknown, &unknown) == nil {
			pending[e.address] = unknown
		}
	}
	return pending
}

// derivedAttributes holds what this provider computes from an argument, and so drifts with it.
var derivedAttributes = map[string][]string{
	"teams": {"team_ids"},
	"users": {"user_ids"},
}

// withoutIgnoredDrift returns a resource's recorded values with the refreshed ones in place of those that it ignores.
func withoutIgnoredDrift(recorded, refreshed json.RawMessage, ignored []string) json.RawMessage {
	var values, found map[string]json.RawMessage
	if json.Unmarshal(recorded, &values) != nil || json.Unmarshal(refreshed, &found) != nil || values == nil {
		return recorded
	}
	if slices.Contains(ignored, tfconfig.AllAttributes) {
		return refreshed
	}
	for _, argument := range ignored {
		for _, name := range append([]string{argument}, derivedAttributes[argument]...) {
			values[name] = found[name]
		}
	}
	return jsonOf(values)
}
