package forecast

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Shift is a change to a setting, with its repositories.
type Shift struct {
	resource.Shift
	terraform.Instance
	// IsAdopted is set if somebody has made the change by hand, and the plan keeps it.
	IsAdopted bool
	// On holds the repositories that it concerns, and Named the one for each Phrase that has one.
	On    []org.Repository
	Named map[resource.Ref]org.Repository
	// Doubt is set if the shift has unknown attributes.
	Doubt *Doubt
}

func (d *draft) findShifts() {
	for _, c := range d.changes {
		for i, given := range slices.Concat(c.Shifts, c.Adopts) {
			if d.holds(c, given.Premise) {
				d.addShift(c, given, i >= len(c.Shifts))
			}
		}
	}
	d.findPairs()
}

func (d *draft) addShift(c *change, given resource.Shift, isAdopted bool) {
	shift := Shift{Shift: given, Instance: c.Instance, IsAdopted: isAdopted}
	d.raisePublicCopy(c, &shift)
	shift.Named = map[resource.Ref]org.Repository{}
	for _, ref := range given.Repositories {
		shift.On = append(shift.On, d.repositoryOf(c, shift, ref))
	}
	for _, phrase := range shift.Says {
		if !phrase.Repository.IsZero() {
			shift.Named[phrase.Repository] = d.repositoryOf(c, shift, phrase.Repository)
		}
	}
	if len(given.Unknown) > 0 {
		shift.Doubt = doubtOf(c, NoMore, given.Unknown...)
		if c.Obstacle == nil {
			shift.Doubt.Obstacle = notUnderstood
		}
	}
	if !d.isExcused(c, &shift) {
		d.Shifts = append(d.Shifts, shift)
	}
}

// isExcused reports whether what GitHub shows of a shift's repository makes it none. If GitHub does not show that,
// the shift gets a doubt.
func (d *draft) isExcused(c *change, shift *Shift) bool {
	mayKeep := func(branch string) bool { return c.After.Protection.MayKeep(shift.LostRef, branch) }
	mayBeExcused := shift.IfPublic || (shift.LostRef != "" && mayKeep(""))
	if !mayBeExcused || len(shift.On) != 1 || shift.Doubt != nil || d.createdRepositories[shift.On[0].ID] {
		return false
	}
	repository, exists := d.Live.Repository(shift.On[0].ID)
	what, shown := "visibility", d.Live.Visibility(repository.ID)
	if !shift.IfPublic {
		what, shown = "default_branch", d.Live.DefaultBranch(repository.ID)
	}
	switch {
	case !exists:
		d.lookUpRepository(shift.On[0].Name)
	case !shift.IfPublic:
		d.wish(org.DefaultBranchOf(repository.Name))
	}
	switch {
	case shown == "":
		shift.Doubt = d.Unseen(c.Instance, what, HiddenRepositories, NoMore)
		return false
	case shift.IfPublic:
		return shown != public
	}
	return mayKeep(shown)
}

// raisePublicCopy rates a new public repository as one that becomes public, if it may start with content of the
// organization that is not.
func (d *draft) raisePublicCopy(c *change, shift *Shift) {
	if shift.Item.ID != public || !c.Writes || actionOf(c) == Update || c.After == nil || c.After.Repository == nil {
		return
	}
	planned := c.After.Repository
	owner := planned.SourceOwner.Name
	isAnotherOwners := owner != "" && d.Live.Name != "" && !rbac.SameName(owner, d.Live.Name)
	if planned.Source.IsZero() || isAnotherOwners {
		return
	}
	visibility := d.visibilityOfSource(planned)
	if visibility == public {
		return
	}
	shift.Item.Risk = rbac.High
	shift.Says = append(slices.Clip(shift.Says),
		resource.Phrase{Words: " with the content of "}, resource.Phrase{Repository: planned.Source})
	if visibility == "" {
		shift.Doubt = d.Unseen(c.Instance, "source", HiddenRepositories, NoMore)
	}
}

// repositoryOf returns the repository that a shift means, which the plan may destroy.
func (d *draft) repositoryOf(c *change, shift Shift, ref resource.Ref) org.Repository {
	if ref.ID != 0 && ref.Name == "" && shift.Effect != resource.Narrows {
		d.wish(org.AllCollaborators)
	}
	isOfOldOne := !c.Writes || (c.Deletes && c.Before != nil && c.Before.Repository != nil)
	if old, isDestroyed := d.destroyed[rbac.Fold(ref.Name)]; isDestroyed && isOfOldOne {
		return old
	}
	if shift.Item.Risk <= rbac.Low && ref.Name != "" {
		return d.names.Repository(d.After, ref)
	}
	if shift.IsLowIfArchived {
		d.lookUpRepository(ref.Name)
	}
	return d.repositoryAmong(d.repositoriesMeantBy(c, ref))
}

// holds reports whether a premise is true, as none is.
func (d *draft) holds(c *change, p *resource.Premise) bool {
	if p == nil {
		return true
	}
	was := d.names.Repository(d.Before, p.Before)
	d.lookUpRepository(p.Before.Name)
	d.lookUpRepository(p.After.Name)
	is := d.writtenRepositories.meantBy(c, p.After)
	if is == 0 && !p.After.Unknown {
		is = d.names.Repository(d.After, p.After).ID
	}
	return p.AreSame == (is == was.ID)
}
