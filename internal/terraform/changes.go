package terraform

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/terraform/resource"
)

// Instance identifies a resource instance in one of the plans or states that were read.
type Instance struct {
	Address, Type string
	// Run tells plans apart: each is applied by a process of its own.
	Run int
	// Imports is set if the plan brings the resource into its state.
	Imports bool
}

// Official reports whether the resource is of integrations/github.
func (i Instance) Official() bool { return resource.IsOfficial(i.Type) }

// Change is what a plan does to one resource.
type Change struct {
	Instance
	// Before is the resource as the refresh found it, and After as the apply leaves it. Either may be nil.
	Before, After *resource.Declaration
	// Recorded is the resource as state had it. It is the same pointer as Before unless something was changed
	// outside Terraform, and nil for an import. A resource that was deleted by hand and from the configuration has
	// nothing else.
	Recorded *resource.Declaration
	// Writes is set when the apply creates or updates After, and Deletes when it deletes Before.
	Writes, Deletes bool
	// Repeats is set for a write that only sends a team's parent to GitHub again, as an edit of its description does.
	Repeats bool
	// DeletesLast is set for a replacement under create_before_destroy.
	DeletesLast bool
	// Forgets is set when Before leaves the state and stays on GitHub.
	Forgets bool
	// Shifts holds what the apply does besides, and Adopts the wider settings that were made by hand and that it keeps.
	Shifts, Adopts []resource.Shift
	// Obstacle says why some of the change is unknown, if it is.
	Obstacle *Obstacle
	// position is the resource's place in its plan.
	position int
}

// Latest returns the later of the two sides, or nil if the resource declares nothing.
func (c Change) Latest() *resource.Declaration { return cmp.Or(c.After, c.Before) }

// Sides returns those of Before and After that exist.
func (c Change) Sides() []*resource.Declaration { return presentSides(c.Before, c.After) }

// Active reports whether the apply changes what the resource declares, on GitHub or in what state governs.
func (c Change) Active() bool {
	return c.Latest() != nil && (c.Writes || c.Deletes || c.Forgets || c.Recorded != c.Before)
}

// Matters reports whether there is anything in the change to review.
func (c Change) Matters() bool { return c.Active() || len(c.Shifts) > 0 || len(c.Adopts) > 0 }

// Changes are the resources of one organization, unchanged ones too.
type Changes []Change

// Matter reports whether there is anything in the changes to review.
func (all Changes) Matter() bool { return slices.ContainsFunc(all, Change.Matters) }

// ConcernOnlyRepositories reports whether the apply leaves the organization's roles, teams and members as they are.
func (all Changes) ConcernOnlyRepositories() bool {
	return !slices.ContainsFunc(all, func(c Change) bool {
		return c.Active() && !c.Repeats && !c.Latest().ConcernsOnlyRepositories()
	})
}

func (all Changes) sort() {
	slices.SortStableFunc(all, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.Run, b.Run), cmp.Compare(a.position, b.position))
	})
}

// declarations returns Sides and what the state had.
func (c Change) declarations() []*resource.Declaration {
	return presentSides(c.Recorded, c.Before, c.After)
}

func presentSides(sides ...*resource.Declaration) []*resource.Declaration {
	return slices.DeleteFunc(slices.Compact(sides), func(d *resource.Declaration) bool { return d == nil })
}
