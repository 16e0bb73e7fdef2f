package terraform

import (
	"cmp"
	"slices"
)

// Instance identifies a resource instance in one of the plans that were read.
type Instance struct {
	Address, Type string
	// Run tells plans apart: each is applied by a process of its own.
	Run int
}

// Official reports whether the resource is of integrations/github.
func (i Instance) Official() bool { return isOfficial(i.Type) }

// Change is what a plan does to one resource, whose values are a T.
type Change[T any] struct {
	Instance
	// Before is the resource as the refresh found it, and After as the apply leaves it. Either may be nil.
	Before, After *T
	// Recorded is the resource as state had it. It is the same pointer as Before unless something was changed
	// outside Terraform, and nil for an import.
	Recorded *T
	// Writes is set when the apply creates or updates After, and Deletes when it deletes Before.
	Writes, Deletes bool
	// Repeats is set for an update that changes nothing modelled, and sends a team's parent to GitHub again.
	Repeats bool
	// DeletesLast is set for a replacement under create_before_destroy.
	DeletesLast bool
	// Forgets is set when Before leaves the state and stays on GitHub.
	Forgets bool
	// Obstacle says why some of After is unknown, if it is.
	Obstacle *Obstacle
	// Unnamed is what the resource says where the review has nothing to name. It can be sensitive.
	Unnamed []string
	// position is the resource's place in its plan.
	position int
}

// Obstacle says why the configuration does not tell a value. It holds no value, so it is safe to show.
type Obstacle struct {
	// File is relative to the configuration's folder. It is empty if no one expression is the cause.
	File string `json:"file"`
	Line int    `json:"line"`
	// Cause is a clause in lower case, and Fix is a sentence that says how to make the value known.
	Cause string `json:"cause"`
	Fix   string `json:"fix"`
}

// Latest returns the later of the two sides.
func (c Change[T]) Latest() *T { return cmp.Or(c.After, c.Before) }

// Active reports whether the apply changes anything, on GitHub or in what state governs.
func (c Change[T]) Active() bool { return c.Writes || c.Deletes || c.Forgets || c.Recorded != c.Before }

// withoutAfter is the part of a change that ends the resource, and withoutBefore the part that starts it.
func (c Change[T]) withoutAfter() Change[T] {
	c.After = nil
	c.Writes = false
	return c
}

func (c Change[T]) withoutBefore() Change[T] {
	return Change[T]{
		Instance: c.Instance,
		After:    c.After,
		Writes:   c.Writes,
		Obstacle: c.Obstacle,
		Unnamed:  c.Unnamed,
		position: c.position,
	}
}

// Changes are the resources of one organization, unchanged ones too.
type Changes struct {
	Roles         []Change[Role]
	Grants        []Change[Grants]
	Teams         []Change[Team]
	TeamMembers   []Change[TeamMembers]
	Memberships   []Change[Membership]
	Settings      []Change[Settings]
	GroupMappings []Change[GroupMapping]
	// Protections leaves out those that nobody can bypass, and those that no team can and that stay as state has them.
	Protections []Change[Protection]
	// Repositories has only those that are created, renamed or destroyed.
	Repositories     []Change[Repository]
	RepositoryGrants []Change[RepositoryGrants]
}

// Active returns the resources in which the apply changes anything.
func (c Changes) Active() []Instance {
	return slices.Concat(
		activeAmong(c.Roles),
		activeAmong(c.Grants),
		activeAmong(c.Teams),
		activeAmong(c.TeamMembers),
		activeAmong(c.Memberships),
		activeAmong(c.Settings),
		activeAmong(c.GroupMappings),
		activeAmong(c.Protections),
		c.activeOnRepositories(),
	)
}

// WithRepeats returns the changes with every update that Repeats as a write, and whether there is one.
// Such an update changes something only if GitHub differs from the plan's prior state, so it matters only online.
func (c Changes) WithRepeats() (Changes, bool) {
	if !slices.ContainsFunc(c.Teams, func(team Change[Team]) bool { return team.Repeats }) {
		return c, false
	}
	c.Teams = slices.Clone(c.Teams)
	for i, team := range c.Teams {
		c.Teams[i].Writes = team.Writes || team.Repeats
	}
	return c, true
}

// ConcernOnlyRepositories reports whether the apply changes nothing but repositories, the grants on them, and the
// rulesets and branch protections that guard them.
func (c Changes) ConcernOnlyRepositories() bool {
	return len(c.Active()) == len(c.activeOnRepositories())+len(activeAmong(c.Protections))
}

// activeOnRepositories leaves out the repositories that are created, which matter only to the grants on them.
func (c Changes) activeOnRepositories() []Instance {
	active := activeAmong(c.RepositoryGrants)
	for _, change := range c.Repositories {
		if change.Before != nil && change.Active() {
			active = append(active, change.Instance)
		}
	}
	return active
}

func activeAmong[T any](changes []Change[T]) (active []Instance) {
	for _, change := range changes {
		if change.Active() {
			active = append(active, change.Instance)
		}
	}
	return active
}

func (c *Changes) add(more Changes) {
	c.Roles = inPlanOrder(c.Roles, more.Roles)
	c.Grants = inPlanOrder(c.Grants, more.Grants)
	c.Teams = inPlanOrder(c.Teams, more.Teams)
	c.TeamMembers = inPlanOrder(c.TeamMembers, more.TeamMembers)
	c.Memberships = inPlanOrder(c.Memberships, more.Memberships)
	c.Settings = inPlanOrder(c.Settings, more.Settings)
	c.GroupMappings = inPlanOrder(c.GroupMappings, more.GroupMappings)
	c.Protections = inPlanOrder(c.Protections, more.Protections)
	c.Repositories = inPlanOrder(c.Repositories, more.Repositories)
	c.RepositoryGrants = inPlanOrder(c.RepositoryGrants, more.RepositoryGrants)
}

func inPlanOrder[T any](some, more []Change[T]) []Change[T] {
	if len(some) == 0 {
		return slices.Clip(more)
	}
	all := slices.Concat(some, more)
	slices.SortStableFunc(all, func(a, b Change[T]) int {
		return cmp.Or(cmp.Compare(a.Run, b.Run), cmp.Compare(a.position, b.position))
	})
	return all
}
