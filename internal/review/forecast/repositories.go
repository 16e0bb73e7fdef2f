package forecast

import (
	"cmp"
	"fmt"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

type repositoryChange = terraform.Change[terraform.Repository]

// RepositoryEdit is a repository that is created, renamed, replaced or destroyed. A side that does not exist is zero.
type RepositoryEdit struct {
	Action        Action
	Address       string
	Before, After org.Repository
	// CopyOf is the source of a new fork or the template of a new copy, as owner/name.
	CopyOf string
	// planned is the resource after the apply, or nil.
	planned *terraform.Repository
	// nameIsFree is set if no repository has the planned name before the apply, as far as is known.
	nameIsFree bool
}

// applyRepositories gives up names first, since another repository can take one in the same plan.
func applyRepositories(d *draft, changes []repositoryChange) {
	for _, c := range changes {
		if c.Deletes && !c.Before.Archives {
			destroyRepository(d, c)
		}
	}
	renameRepositories(d, changes)
	for _, c := range changes {
		if c.Writes && (c.Before == nil || c.Deletes) {
			createRepository(d, c)
		}
	}
}

// lookUpRepository asks whether GitHub has a repository, unless a list has shown that already.
func (d *draft) lookUpRepository(name string) {
	if known, found := d.Before.RepositoryNamed(name); (!found || known.ID < 0) && org.CheckRepository(name) == nil {
		d.wish(org.LookupRepository(name))
	}
}

// ensureRepository returns a repository as o has it. One that o lacks is added.
func (d *draft) ensureRepository(o *org.Organization, name string) org.Repository {
	repository, found := o.RepositoryNamed(name)
	if !found {
		repository = org.Repository{ID: d.invent("repository", rbac.Fold(name)), Name: name}
		o.PutRepository(repository)
	}
	return repository
}

// destroyRepository needs no lookup: a repository that nothing else has read has no grants to lose.
func destroyRepository(d *draft, c repositoryChange) {
	old := d.ensureRepository(d.After, c.Before.Name)
	d.After.DeleteRepository(old.ID)
	if !c.Writes || !rbac.SameName(c.Before.Name, c.After.Name) || getsOtherContent(c) {
		d.Repositories = append(d.Repositories, RepositoryEdit{Action: Delete, Address: c.Address, Before: old})
		return
	}
	// A replacement starts without grants, and is compared with the repository whose name it takes.
	d.After.PutRepository(old)
	d.readGrantsOn(c.Instance, old.Name)
	d.Repositories = append(
		d.Repositories,
		RepositoryEdit{Action: Replace, Address: c.Address, Before: old, After: old},
	)
}

// getsOtherContent reports whether a replacement may be a copy of something that the old repository was no copy of.
// Access to the old one then says nothing about who may see the new one.
func getsOtherContent(c repositoryChange) bool {
	// A template can be added to the state of a repository that was never made from it. A fork's source cannot.
	isSameFork := c.After.IsFork && rbac.SameName(c.After.ForkOf, c.Before.ForkOf)
	return c.After.CopyOf() != "" && !isSameFork
}

// holderOfName returns the repository that has a name after the changes so far. A former name leads to a repository
// too, but another can take it.
func (d *draft) holderOfName(name string) (org.Repository, bool) {
	repository, found := d.After.RepositoryNamed(name)
	return repository, found && rbac.SameName(repository.Name, name)
}

// renameRepositories makes every rename that some order allows. The others fail, and a grant under the new name
// reaches the repository that has it.
func renameRepositories(d *draft, changes []repositoryChange) {
	type rename struct {
		terraform.Instance
		from, to org.Repository
	}
	var waiting []rename
	for _, c := range changes {
		if !c.Writes || c.Before == nil || c.Deletes {
			continue
		}
		d.lookUpRepository(c.Before.Name)
		d.lookUpRepository(c.After.Name)
		from := d.ensureRepository(d.After, c.Before.Name)
		to := org.Repository{ID: from.ID, Name: cmp.Or(c.After.Name, UnknownName)}
		d.plannedRepositories[keyOf(c.Instance)] = from.ID
		waiting = append(waiting, rename{Instance: c.Instance, from: from, to: to})
	}
	for len(waiting) > 0 {
		var blocked []rename
		for _, r := range waiting {
			if other, taken := d.holderOfName(r.to.Name); taken && other.ID != r.to.ID && r.to.Name != UnknownName {
				blocked = append(blocked, r)
				continue
			}
			d.After.PutRepository(r.to)
			edit := RepositoryEdit{Action: Update, Address: r.Address, Before: r.from, After: r.to}
			d.Repositories = append(d.Repositories, edit)
		}
		if len(blocked) == len(waiting) {
			break
		}
		waiting = blocked
	}
	for _, r := range waiting {
		d.skip(r.Instance, "another repository has its new name")
	}
}

// changesHands reports whether a name leads to one repository before the apply and to another afterwards, while the
// first one still exists.
func (d *draft) changesHands(name string) bool {
	former, existed := d.Before.RepositoryNamed(name)
	current, exists := d.After.RepositoryNamed(name)
	_, formerStays := d.After.Repository(former.ID)
	return existed && exists && formerStays && former.ID != current.ID
}

// createRepository takes a repository that exists for the one that the plan means. Creating it then fails,
// but a grant that spells its name out is made all the same.
func createRepository(d *draft, c repositoryChange) {
	if existing, taken := d.holderOfName(c.After.Name); taken {
		d.plannedRepositories[keyOf(c.Instance)] = existing.ID
		return
	}
	created := org.Repository{
		ID:   d.invent("planned repository", fmt.Sprint(keyOf(c.Instance))),
		Name: cmp.Or(c.After.Name, UnknownName),
	}
	_, nameWasTaken := d.Before.RepositoryNamed(c.After.Name)
	d.After.PutRepository(created)
	d.plannedRepositories[keyOf(c.Instance)] = created.ID
	d.Repositories = append(d.Repositories, RepositoryEdit{
		Action:     Create,
		Address:    c.Address,
		After:      created,
		CopyOf:     c.After.CopyOf(),
		planned:    c.After,
		nameIsFree: !nameWasTaken && !c.After.Unknown,
	})
}

// checkIsNew decides whether a repository that gets a grant starts without content that is worth protecting.
// Offline there is only the plan's word for that.
func (d *draft) checkIsNew(edit RepositoryEdit) {
	name := edit.After.Name
	d.lookUpRepository(name)
	d.wish(org.RepositoryCount)
	isAbsent := d.Before.Knows(org.LookupRepository(name)) && !d.Before.HasUnseenRepositories()

	template := edit.planned.Template
	startsEmpty := template.IsZero()
	if template.Name != "" && rbac.SameName(edit.planned.TemplateOwner, d.Before.Name) {
		d.wish(org.LookupRepository(template.Name))
		source, _ := d.Before.RepositoryNamed(template.Name)
		afterwards, _ := d.After.RepositoryNamed(template.Name)
		startsEmpty = d.Before.Visibility(source.ID) == "public" && afterwards.ID == source.ID
	}
	d.NewRepositories[edit.After.ID] = edit.nameIsFree && (isAbsent || !d.Live) && startsEmpty && !edit.planned.IsFork
}

// The reasons that a change on single repositories is not wholly reviewed.
const (
	offlineRepositoryReason = "offline, only the plan tells whether the repository exists and who else has access to it"
	changesHandsReason      = "the name of its repository passes from one repository to another, " +
		"so the order of the apply decides which one it changes"
	archivedReason = "its repository is archived. If GitHub refuses to remove a grant there, " +
		"integrations/github drops it from the state all the same, and the access stays"
	unseenRepositoryReason = "the credentials do not see its repository, which may exist all the same, so the " +
		"grant is rated as on one that is not new. " +
		"Give them the scope repo, or read access to Metadata and Administration on every repository"
	hiddenTeamsReason = "the credentials cannot list a repository's teams, so it is rated by what else they see. " +
		"Give them the scope repo, or read access to the repository's Administration"
	hiddenCollaboratorsReason = "the credentials cannot see what the repository's collaborators were given, so it is " +
		"rated by what else they see. Give them the scopes repo and admin:org, or read access to the Administration " +
		"of the repository and of the organization"
)

// readGrantsOn asks for all grants on a repository that a resource changes, or lists the resource as not reviewed.
func (d *draft) readGrantsOn(resource terraform.Instance, name string) {
	if !d.Live {
		d.skip(resource, offlineRepositoryReason)
		return
	}
	d.lookUpRepository(name)
	repository, found := d.Before.RepositoryNamed(name)
	if !found || repository.ID < 0 {
		d.skip(resource, unseenRepositoryReason)
		return
	}
	teams := org.GrantsOn(repository.Name, org.Team)
	collaborators := org.DirectGrantsOn(repository.Name)
	d.wish(teams)
	d.wish(collaborators)
	if !d.Before.Knows(teams) {
		d.skip(resource, hiddenTeamsReason)
	} else if !d.Before.Knows(collaborators) {
		d.skip(resource, hiddenCollaboratorsReason)
	}
}
