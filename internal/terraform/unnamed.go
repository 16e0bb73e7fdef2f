package terraform

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"terraform-provider-ghroles/internal/rbac"
)

// groupArguments are those in which a resource names the groups that decide a team's members.
var groupArguments = []string{"group", "group_id", "ldap_dn"}

// unnamedIn returns what a resource says where the review has no team, user or role to name: the expression of each
// argument that stays unknown, the groups of an identity provider, and a protection's place if that is sensitive.
func unnamedIn(e entry, after snapshot, r resolver) (texts []string) {
	unknown := unknownArguments(e.resourceType, after.unknown)
	if kind := kindOf(e.resourceType); kind == IdentityMapping || kind == TeamDefinition {
		var values map[string]json.RawMessage
		// The snapshot was made of the same JSON, so it is well formed.
		_ = json.Unmarshal(e.change.After, &values)
		for _, name := range groupArguments {
			if after.unknown.has(name) {
				unknown = append(unknown, name)
			}
			// However the plan was laid out, the same groups give the same text.
			value := jsontext.Value(values[name])
			if value.Canonicalize() == nil && string(value) != "null" && string(value) != `""` {
				texts = append(texts, name+" is "+string(value))
			}
		}
	}
	if kindOf(e.resourceType) == ProtectionRule && after.values != nil {
		if p := after.protection(); p.Name == Hidden || p.Repository == Hidden {
			name, repository := after.values.protectedPlace()
			texts = append(texts, "protection "+name, "repository "+rbac.Fold(repository))
		}
	}
	if kindOf(e.resourceType) == RepositoryDefinition && after.values != nil {
		unknown = append(unknown, after.unknownSource()...)
	}
	for _, name := range unknown {
		texts = append(texts, name+" = "+r.written(e.address, name))
	}
	if len(unknown) == 0 {
		return texts
	}
	// One expression has another value in each instance, and through a local value it can wait for something else.
	if _, keys, isRepeated := strings.Cut(e.address, "["); isRepeated {
		texts = append(texts, "instance "+keys)
	}
	if after.obstacle != nil {
		texts = append(texts, "because "+after.obstacle.Cause)
	}
	return texts
}

func (e *evaluation) written(address, name string) string { return e.config.Written(address, name) }

// written has only what the plan says an expression refers to.
func (r *references) written(address, name string) string {
	return strings.Join(slices.Sorted(slices.Values(r.config.blocks[blockOf(address)].arguments[name].References)), " ")
}

// Unnamed returns, by address, what the resources say where the review has nothing to name.
// It can hold sensitive values, so it must never be shown.
func (c Changes) Unnamed() map[string][]string {
	unnamed := map[string][]string{}
	addUnnamed(unnamed, c.Roles)
	addUnnamed(unnamed, c.Grants)
	addUnnamed(unnamed, c.Teams)
	addUnnamed(unnamed, c.TeamMembers)
	addUnnamed(unnamed, c.Memberships)
	addUnnamed(unnamed, c.Settings)
	addUnnamed(unnamed, c.GroupMappings)
	addUnnamed(unnamed, c.Protections)
	addUnnamed(unnamed, c.RepositoryGrants)
	return unnamed
}

func addUnnamed[T any](unnamed map[string][]string, changes []Change[T]) {
	for _, c := range changes {
		if len(c.Unnamed) > 0 {
			unnamed[c.Address] = append(unnamed[c.Address], c.Unnamed...)
		}
	}
}
