package terraform

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// entry is a resource in a list of changes or in a state. Its values stay undecoded.
type entry struct {
	address, resourceType string
	isData                bool
	// isSettled is set if the plan leaves the resource as it is. Only what it declares then counts, and no JSON.
	isSettled bool
	declared  *resource.Declaration
	change    *tfconfig.Change
}

func (e entry) writes() bool {
	return slices.Contains(e.change.Actions, tfjson.ActionCreate) ||
		slices.Contains(e.change.Actions, tfjson.ActionUpdate)
}

func (e entry) imports() bool { return e.change.Importing != nil }

// leavesInstance reports whether the instance exists after the apply.
func (e entry) leavesInstance() bool {
	return e.writes() || e.change.Actions.NoOp() || e.change.Actions.Read()
}

// descriptor returns nil for a data source, and for a resource that cannot concern access.
func (e entry) descriptor() *resource.Descriptor {
	if e.isData {
		return nil
	}
	return resource.Describe(e.resourceType)
}

// concernsAccess reports whether the entry is read. So is an unknown type of ours, to be refused.
func (e entry) concernsAccess() bool {
	return e.descriptor() != nil || (!e.isData && resource.IsOurs(e.resourceType))
}

// isLookup reports whether the entry is a data source of either provider.
func (e entry) isLookup() bool {
	return e.isData && (resource.IsOurs(e.resourceType) || resource.IsOfficial(e.resourceType))
}

func (e entry) isRepository() bool { return e.resourceType == "github_repository" }

func (e entry) checkType() error {
	if e.descriptor() == nil {
		return fmt.Errorf("this release does not know the type %q. Use the release that made the file", e.resourceType)
	}
	return nil
}

// before and after read the attributes of a change that can matter.
func (e entry) before() (resource.Value, error) {
	return resource.Parse(e.change.Before, nil, e.change.BeforeSensitive, e.descriptor().Reads)
}

func (e entry) after() (resource.Value, error) {
	return resource.Parse(e.change.After, e.change.AfterUnknown, e.change.AfterSensitive, e.descriptor().Reads)
}

// withoutHarmless returns the entry without the JSON of the attributes that cannot matter. A repository has sixty,
// and a plan can have thousands of repositories.
func (e entry) withoutHarmless() entry {
	c := *e.change
	for _, values := range []*json.RawMessage{&c.Before, &c.After, &c.AfterUnknown, &c.BeforeSensitive, &c.AfterSensitive} {
		if members := tfconfig.Members(*values); len(members) > 0 {
			maps.DeleteFunc(members, func(name string, _ json.RawMessage) bool { return !e.descriptor().Reads(name) })
			// The members are JSON already, so this cannot fail.
			*values, _ = json.Marshal(members)
		}
	}
	e.change = &c
	return e
}
