package terraform

import (
	"slices"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// The plan streams past once, and whether an expression needs a resource shows only later. So the values of
// resources that are not modelled are kept within a budget of bytes. What does not fit is unknown to the evaluation.
const (
	budgetOnSpeculation = 2 << 20
	budgetForEvaluation = 64 << 20
)

// plannedValues holds what a plan knows of its resources and data sources, for the evaluation of its source.
type plannedValues struct {
	// needed is set once something is certain to be evaluated.
	needed bool
	size   int
	// instances holds those of each block.
	instances map[string][]tfconfig.Instance
	// changed holds the hashes of the instances whose prior values do not count, and dropped those of the blocks of
	// which an instance did not fit.
	changed, dropped map[uint64]bool
}

func newPlannedValues() *plannedValues {
	return &plannedValues{
		instances: map[string][]tfconfig.Instance{},
		changed:   map[uint64]bool{},
		dropped:   map[uint64]bool{},
	}
}

// addChange keeps what the apply leaves of a resource. addHeld does that for those that the review holds anyway.
func (v *plannedValues) addChange(e entry) {
	v.changed[hash(e.address)] = true
	if e.leavesInstance() && !isHeldWhole(e) {
		v.add(e)
	}
}

func isHeldWhole(e entry) bool { return e.concernsAccess() && !e.isRepository() }

// addPrior keeps a data source that the plan has read, or a resource that it leaves as it is.
func (v *plannedValues) addPrior(e entry) {
	if !v.changed[hash(e.address)] {
		v.add(e)
	}
}

func (v *plannedValues) add(e entry) {
	block, change := addrs.Block(e.address), *e.change
	change.Before, change.BeforeSensitive = nil, nil
	if change.After == nil || v.size >= budgetForEvaluation || (v.size >= budgetOnSpeculation && !v.needed) {
		v.dropped[hash(block)] = true
		return
	}
	v.size += len(change.After) + len(change.AfterUnknown) + len(change.AfterSensitive)
	v.instances[block] = append(v.instances[block], tfconfig.Instance{Address: e.address, Change: new(change)})
}

// addHeld keeps the changed resources that are in memory anyway.
func (v *plannedValues) addHeld(changes []entry) {
	// In JSON whose members were sorted, the prior state comes before the changes that outdate it.
	isOutdated := func(i tfconfig.Instance) bool { return i.Actions.NoOp() && v.changed[hash(i.Address)] }
	for block, instances := range v.instances {
		v.instances[block] = slices.DeleteFunc(instances, isOutdated)
	}
	givenUp := slugsGivenUp(changes)
	for _, e := range changes {
		if !e.writes() || !isHeldWhole(e) {
			continue
		}
		instance := tfconfig.Instance{Address: e.address, Change: e.change}
		// As text, a slug that passes from one team to another would not say which of the two is meant.
		if slug, certain := slugOf(e); certain && !givenUp[slug.Text] {
			instance.Predicted = map[string]resource.Value{"slug": slug}
		}
		block := addrs.Block(e.address)
		v.instances[block] = append(v.instances[block], instance)
	}
}

// slugOf returns the slug of a team that is created or renamed. Configurations often look a team up by it.
func slugOf(e entry) (slug resource.Value, certain bool) {
	if e.resourceType != teamType || !e.writes() {
		return slug, false
	}
	after, _ := e.after()
	if declared := e.descriptor().Declare(after); declared != nil {
		slug = resource.Value{Text: declared.Team.Name, Sensitive: after.Get("name").Sensitive}
		certain = !declared.Team.SlugIsUncertain
	}
	return slug, certain
}

const teamType = "github_team"

// slugsGivenUp returns the slugs of the teams that a plan renames.
func slugsGivenUp(changes []entry) map[string]bool {
	slugs := map[string]bool{}
	for _, e := range changes {
		if e.resourceType != teamType || !e.change.Actions.Update() {
			continue
		}
		before, _ := e.before()
		if slug, _ := slugOf(e); before.Get("slug").Text != slug.Text {
			slugs[before.Get("slug").Text] = true
		}
	}
	return slugs
}
