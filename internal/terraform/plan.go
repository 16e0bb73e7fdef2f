package terraform

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
)

// Plan is what one or more saved plans do to access on GitHub.
type Plan struct {
	// HasState is set if a plan starts from a state that has some resource, of any provider.
	HasState bool
	// Partial is set if a plan leaves some of its configuration out, as with -target.
	Partial bool
	Secrets *Secrets

	// groups holds the resources, which Place sorts into organizations.
	groups []*providerGroup
	// guarded holds every configuration of this provider.
	guarded []guardedProvider
	// runs counts the plans.
	runs int
}

const planFix = "Run `terraform plan -out=tfplan`, then `terraform show -json tfplan > plan.json`"

// Read adds every plan in an input, and what is sensitive in them to p.Secrets.
func (p *Plan) Read(r io.Reader, source Source) error {
	return eachDocument(r, planFix, func(d *document) error {
		switch {
		case !d.isPlan:
			return wrongInput("it is a state, which the drift command takes, and not a plan")
		case d.errored:
			return wrongInput("the plan ended with errors, so it shows only some of the changes. Fix those first")
		}
		p.runs++
		return p.add(d, source)
	})
}

// planReader turns the entries of one plan into changes.
type planReader struct {
	plan       *Plan
	document   *document
	evaluation *evaluation
	groups     map[groupKey]*providerGroup
}

func (p *Plan) add(d *document, source Source) error {
	r := planReader{
		plan:       p,
		document:   d,
		evaluation: &evaluation{source: source, document: d},
		groups:     map[groupKey]*providerGroup{},
	}
	defer r.evaluation.close()
	p.Secrets.hide(slices.Concat(d.sensitive, d.config.sensitiveTexts())...)
	for position, e := range slices.Concat(d.changes, d.vanished()) {
		change, err := r.changeOf(e)
		if err != nil {
			return fmt.Errorf("resource %q: %w", e.address, err)
		}
		change.position = position
		r.place(e, change)
	}
	for _, group := range r.groups {
		for _, change := range group.changes {
			d.nameRepositoriesIn(change)
			p.Secrets.noteChange(change)
		}
	}
	for _, group := range r.groups {
		p.Secrets.notePlanned(group.changes)
	}
	p.guarded = append(p.guarded, r.guardedProviders()...)
	p.HasState = p.HasState || d.hasState
	p.Partial = p.Partial || d.isPartial()
	return r.evaluation.err
}

// vanished returns the resources that the refresh found deleted, and for which the plan has no change.
func (d *document) vanished() (entries []entry) {
	for _, address := range slices.Sorted(maps.Keys(d.drift)) {
		if e := d.drift[address]; e.change.Actions.Delete() && !d.coverage.planned[hash(address)] {
			e.isSettled = true
			entries = append(entries, e)
		}
	}
	return entries
}

func (d *document) isPartial() bool {
	if d.complete != nil {
		return !*d.complete
	}
	return d.coverage.partial()
}

// place adds a change to the group of its organization. It makes two of one whose sides are different objects:
// because it moves to another organization, or because it forgets one object and creates another.
func (r planReader) place(e entry, change Change) {
	r.document.noteRepository(cmp.Or(change.Before, change.After))
	add := func(in Org, part Change) {
		group := r.groupOf(e, in, e.leavesInstance() && (part.After != nil || part.Before == nil))
		group.changes = append(group.changes, part)
	}
	declared := cmp.Or(change.After, change.Before, change.Recorded)
	leavesOldOne := change.Forgets && change.Writes
	switch {
	case declared == nil && change.Matters():
		add(Org{}, change)
	case declared == nil:
		return
	case change.Before == nil || (change.Before.Org.Is(declared.Org) && !leavesOldOne):
		add(declared.Org, change)
	default:
		ending := change
		ending.After, ending.Writes, ending.Shifts = nil, false, nil
		add(change.Before.Org, ending)
		add(declared.Org, Change{
			Instance: change.Instance, After: change.After, Writes: change.Writes, Obstacle: change.Obstacle,
			Shifts: change.Shifts, position: change.position,
		})
	}
}

// nameRepositoriesIn gives a change's repositories their names, where it has only their ids.
func (d *document) nameRepositoriesIn(c Change) {
	for _, declared := range c.declarations() {
		if declared.Protection != nil {
			d.nameRepository(&declared.Protection.Repository)
		}
	}
	for _, shift := range slices.Concat(c.Shifts, c.Adopts) {
		for i := range shift.Repositories {
			d.nameRepository(&shift.Repositories[i])
		}
		if shift.Premise != nil {
			d.nameRepository(&shift.Premise.Before)
			d.nameRepository(&shift.Premise.After)
		}
		for i := range shift.Says {
			d.nameRepository(&shift.Says[i].Repository)
		}
	}
}
