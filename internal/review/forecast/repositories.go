package forecast

import (
	"cmp"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// RepositoryEdit is a repository that is created, renamed, replaced or destroyed. A side that does not exist is zero.
type RepositoryEdit struct {
	Action Action
	terraform.Instance
	Before, After org.Repository
	// Planned is the resource after the apply, or nil.
	Planned *resource.Repository
}

// applyRepositories gives up names first, since another repository can take one in the same plan.
func (d *draft) applyRepositories() {
	var created, updated []*change
	for _, c := range d.active {
		if c.Latest().Repository == nil {
			continue
		}
		if c.Deletes {
			d.destroyRepository(c)
		}
		if c.Writes && actionOf(c) == Update {
			updated = append(updated, c)
		} else if c.Writes {
			created = append(created, c)
		}
	}
	d.updateRepositories(updated)
	for _, c := range created {
		d.createRepository(c)
	}
}

// destroyRepository needs no lookup: a repository that nothing else has read has no grants to lose.
func (d *draft) destroyRepository(c *change) {
	was := c.Before.Repository
	old := d.names.Repository(d.After, was.Ref)
	if was.Archives {
		d.After.SetArchived(old.ID, true)
		return
	}
	d.After.DeleteRepository(old.ID)
	d.destroyed[rbac.Fold(old.Name)] = old
	edit := RepositoryEdit{Action: Delete, Instance: c.Instance, Before: old}
	// A replacement starts without grants, and is compared with the repository whose name it takes.
	if c.Writes && rbac.SameName(was.Name, c.After.Repository.Name) && !getsOtherContent(was, c.After.Repository) {
		d.After.PutRepository(old)
		for _, kind := range org.HolderKinds {
			d.readGrantsOn(old, kind)
		}
		edit.Action, edit.After = Replace, old
	}
	d.Repositories = append(d.Repositories, edit)
}

// getsOtherContent reports whether a replacement may be a copy of something that the old repository was no copy of.
// Access to the old one then says nothing about who may see the new one.
func getsOtherContent(old, planned *resource.Repository) bool {
	// A template can be added to the state of a repository that was never made from it. A fork's source cannot.
	hasSameOwner := rbac.SameName(planned.SourceOwner.Name, old.SourceOwner.Name)
	hasSameSource := hasSameOwner && !planned.Source.Unknown && rbac.SameName(planned.Source.Name, old.Source.Name)
	isSameFork := planned.IsFork && old.IsFork && hasSameSource
	return (planned.IsFork || !planned.Source.IsZero()) && !isSameFork
}

// holderOfName returns the repository that has a name after the changes so far. A former name leads to a repository
// too, but another can take it. One that only a resource names does not count.
func (d *draft) holderOfName(name string) (org.Repository, bool) {
	repository, found := d.After.RepositoryNamed(name)
	isOnlyNamed := repository.ID < 0 && !d.Offline
	return repository, found && !isOnlyNamed && rbac.SameName(repository.Name, name)
}

// updateRepositories makes every rename that some order allows. The others fail, and a grant under the new name
// reaches the repository that has it.
func (d *draft) updateRepositories(updated []*change) {
	var ready []RepositoryEdit
	// waiting holds the renames that want the name of each repository.
	waiting := map[int64][]RepositoryEdit{}
	for _, c := range updated {
		was, will := c.Before.Repository, c.After.Repository
		from := d.names.Repository(d.After, was.Ref)
		d.writtenRepositories[c.key()] = from.ID
		d.After.SetArchived(from.ID, will.IsArchived)
		if will.Name != was.Name {
			d.lookUpRepository(was.Name)
			d.lookUpRepository(will.Name)
			to := org.Repository{ID: from.ID, Name: cmp.Or(will.Name, record.UnknownName)}
			ready = append(ready, RepositoryEdit{Action: Update, Instance: c.Instance, Before: from, After: to})
		}
	}
	for i := 0; i < len(ready); i++ {
		edit := ready[i]
		other, isTaken := d.holderOfName(edit.After.Name)
		if isTaken && other.ID != edit.After.ID && other.Name != record.UnknownName {
			waiting[other.ID] = append(waiting[other.ID], edit)
			continue
		}
		d.After.PutRepository(edit.After)
		d.Repositories = append(d.Repositories, edit)
		ready = append(ready, waiting[edit.After.ID]...)
		delete(waiting, edit.After.ID)
	}
	for _, c := range updated {
		is, _ := d.After.Repository(d.writtenRepositories[c.key()])
		if name := c.After.Repository.Name; name != "" && name != c.Before.Repository.Name && name != is.Name {
			d.Doubts = append(d.Doubts, *doubtOf(c, AFailure, "name").because(nameIsTaken))
		}
	}
}

// createRepository takes a repository that exists for the one that the plan means. Creating it then fails,
// but a grant that spells its name out is made all the same.
func (d *draft) createRepository(c *change) {
	planned := c.After.Repository
	if existing, isTaken := d.holderOfName(planned.Name); isTaken && planned.Name != "" {
		d.writtenRepositories[c.key()] = existing.ID
		return
	}
	created := org.Repository{ID: d.inventFor(c), Name: cmp.Or(planned.Name, record.UnknownName)}
	former, _ := d.Before.RepositoryNamed(planned.Name)
	d.After.PutRepository(created)
	d.createdRepositories[created.ID] = true
	d.writtenRepositories[c.key()] = created.ID
	edit := RepositoryEdit{Action: Create, Instance: c.Instance, After: created, Planned: planned}
	d.Repositories = append(d.Repositories, edit)
	nameWasTaken := former.ID > 0 || (former.ID < 0 && d.Offline)
	if !nameWasTaken && !planned.Unknown && !planned.IsFork {
		d.newRepositories[created.ID] = planned
	}
}

// checkIsNew decides whether a repository that gets something starts without content that is worth protecting.
func (d *draft) checkIsNew(repository int64) {
	planned := d.newRepositories[repository]
	if planned == nil {
		return
	}
	delete(d.newRepositories, repository)
	d.lookUpRepository(planned.Name)
	d.wish(org.RepositoryCount)
	startsEmpty := planned.Source.IsZero() || d.visibilityOfSource(planned) == public
	counts := d.Live.RepositoryCounts()
	seesAll := !d.Live.HasUnseenRepositories() && (counts.Total > 0 || counts.IsEmpty)
	isAbsent := d.Live.Knows(org.LookupRepository(planned.Name)) && seesAll
	d.IsNew[repository] = startsEmpty && isAbsent
	d.MayBeNew[repository] = startsEmpty && !isAbsent
}

const public = "public"

// visibilityOfSource returns that of the repository which a new one is a copy of. It is empty if that is another
// owner's, was not seen, or may lose its name to another during the apply.
func (d *draft) visibilityOfSource(planned *resource.Repository) string {
	if planned.Source.Name == "" || !rbac.SameName(planned.SourceOwner.Name, d.Live.Name) {
		return ""
	}
	d.lookUpRepository(planned.Source.Name)
	source, _ := d.Live.RepositoryNamed(planned.Source.Name)
	if afterwards, _ := d.After.RepositoryNamed(planned.Source.Name); afterwards.ID != source.ID {
		return ""
	}
	return d.Live.Visibility(source.ID)
}

// repositoriesMeantBy returns the repositories that a reference in a written resource can mean. Without any, it can
// mean every one.
func (d *draft) repositoriesMeantBy(c *change, ref resource.Ref) []int64 {
	if id := d.writtenRepositories.meantBy(c, ref); id != 0 {
		d.checkIsNew(id)
		return []int64{id}
	}
	if ref.Name == "" && ref.ID == 0 {
		return nil
	}
	current := d.names.Repository(d.After, ref)
	d.checkIsNew(current.ID)
	// Nothing orders a grant and the renames by which its repository's name passes from one to another.
	former, existed := d.Before.RepositoryNamed(ref.Name)
	_, formerStays := d.After.Repository(former.ID)
	if existed && formerStays && former.ID != current.ID && (former.ID > 0 || d.Offline) {
		return []int64{former.ID, current.ID}
	}
	return []int64{current.ID}
}
