package terraform

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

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

	// standIns holds what is behind each stand-in id, by its number.
	standIns []standIn
	numbers  map[standIn]int
}

// standIn is a resource or a data source, as one of its attributes names it.
type standIn struct {
	address  string
	isNodeID bool
}

func newPlannedValues() *plannedValues {
	return &plannedValues{
		instances: map[string][]tfconfig.Instance{},
		changed:   map[uint64]bool{},
		dropped:   map[uint64]bool{},
		numbers:   map[standIn]int{},
	}
}

func (v *plannedValues) hasRoom() bool {
	if v.needed {
		return v.size < budgetForEvaluation
	}
	return v.size < budgetOnSpeculation
}

// addChange keeps what the apply leaves of a resource that is not modelled.
func (v *plannedValues) addChange(e entry) {
	v.changed[hash(e.address)] = true
	if e.change.leavesInstance() {
		instance := instanceOf(e)
		instance.Before = nil
		v.add(instance)
	}
}

// addPrior keeps a data source that the plan has read, or a resource that it leaves as it is.
func (v *plannedValues) addPrior(e entry) {
	if !v.changed[hash(e.address)] {
		v.add(
			tfconfig.Instance{Address: e.address, After: e.values, AfterSensitive: e.sensitiveValues, Unchanged: true},
		)
	}
}

func (v *plannedValues) add(instance tfconfig.Instance) {
	block := blockOf(instance.Address)
	if instance.After == nil || !v.hasRoom() {
		v.dropped[hash(block)] = true
		return
	}
	v.size += len(instance.After) + len(instance.AfterUnknown) + len(instance.AfterSensitive)
	v.instances[block] = append(v.instances[block], instance)
}

// addModelled keeps the resources that the review reads, which are in memory anyway.
func (v *plannedValues) addModelled(changes []entry) {
	givenUp := slugsGivenUp(changes)
	for _, e := range changes {
		// A repository's entry has only some of its values, and addChange has kept them all.
		if !e.change.leavesInstance() || kindOf(e.resourceType) == RepositoryDefinition {
			continue
		}
		instance := instanceOf(e)
		// As text, a slug that passes from one team to another would not say which of the two is meant.
		if slug, certain := slugOf(e); certain && !givenUp[slug] {
			instance.Predicted = map[string]string{"slug": slug}
			instance.AfterSensitive = withSlugAsSensitiveAsName(instance.AfterSensitive)
		}
		block := blockOf(e.address)
		v.instances[block] = append(v.instances[block], instance)
	}
}

func instanceOf(e entry) tfconfig.Instance {
	return tfconfig.Instance{
		Address:        e.address,
		Before:         e.change.Before,
		After:          e.change.After,
		AfterUnknown:   e.change.AfterUnknown,
		AfterSensitive: e.change.AfterSensitive,
		Unchanged:      e.change.Actions.NoOp(),
	}
}

// slugOf returns the slug of a team that is created or renamed. Configurations often look a team up by it.
func slugOf(e entry) (slug string, certain bool) {
	if kindOf(e.resourceType) != TeamDefinition || !e.change.writes() {
		return "", false
	}
	s, err := newSnapshot(e.resourceType, e.change.After, nil, nil)
	if err != nil || s.values == nil {
		return "", false
	}
	team := s.team()
	return team.Slug, !team.SlugIsUncertain
}

// withSlugAsSensitiveAsName marks a slug that is predicted from a sensitive name.
func withSlugAsSensitiveAsName(sensitive json.RawMessage) json.RawMessage {
	var byName map[string]json.RawMessage
	if json.Unmarshal(sensitive, &byName) != nil || string(byName["name"]) != "true" {
		return sensitive
	}
	byName["slug"] = byName["name"]
	return jsonOf(byName)
}

// slugsGivenUp returns the slugs of the teams that a plan renames.
func slugsGivenUp(changes []entry) map[string]bool {
	slugs := map[string]bool{}
	for _, e := range changes {
		if kindOf(e.resourceType) != TeamDefinition || !e.change.Actions.Update() {
			continue
		}
		before, err := newSnapshot(e.resourceType, e.change.Before, nil, nil)
		if slug, _ := slugOf(e); err == nil && before.values != nil && before.team().Slug != slug {
			slugs[before.team().Slug] = true
		}
	}
	return slugs
}

// Instances implements tfconfig.Resources. A value that passes through terraform_data is put off until the apply on
// purpose, and stays unknown.
func (v *plannedValues) Instances(block string) ([]tfconfig.Instance, bool) {
	isPutOff := func(instance tfconfig.Instance) bool {
		var unknown marks
		return json.Unmarshal(instance.AfterUnknown, &unknown) == nil && unknown.has("output")
	}
	if typeOf(block) == "terraform_data" && slices.ContainsFunc(v.instances[block], isPutOff) {
		return nil, false
	}
	return v.instances[block], !v.dropped[hash(block)]
}

// lookups holds the argument by which a data source finds a team, a user, a role or a repository. Terraform puts off
// reading one that depends on a changed resource, and its id is then unknown although that argument tells it.
// With actorPrefix before it, the argument names the same actor in a branch protection as the node_id does.
var lookups = map[string]struct{ argument, actorPrefix string }{
	"data.github_team":               {argument: "slug", actorPrefix: "organization/"},
	"data.github_user":               {argument: "username", actorPrefix: "/"},
	"data.ghroles_organization_role": {argument: "name"},
	repositoryLookup:                 {argument: "name"},
}

// repositoryLookup takes a full_name in place of the name, and its id is the name.
const repositoryLookup = "data.github_repository"

// firstStandIn is above every id that GitHub has given. A stand-in is a number, since ids are often made into one.
const firstStandIn = 1 << 40

// StandIn implements tfconfig.Resources.
func (v *plannedValues) StandIn(address, attribute string) (string, bool) {
	resourceType := typeOf(address)
	kind := kindOf(resourceType)
	isNew := (kind == TeamDefinition || kind == RoleDefinition) && attribute != "name"
	if kind == RepositoryDefinition {
		// Both are made of the repository's name.
		isNew = attribute == "id" || attribute == "full_name"
	}
	isLookup := lookups[resourceType].argument != "" && attribute != "name"
	if resourceType == repositoryLookup {
		isLookup = attribute == "id" || attribute == "name"
	}
	names := slices.Contains(standInAttributes, attribute) || attribute == "login"
	if !names || (!isNew && !isLookup) {
		return "", false
	}
	key := standIn{address: address, isNodeID: isLookup && attribute == "node_id"}
	if _, seen := v.numbers[key]; !seen {
		v.numbers[key] = len(v.standIns)
		v.standIns = append(v.standIns, key)
	}
	return fmt.Sprint(firstStandIn + v.numbers[key]), true
}

// behind returns what StandIn returned an id for.
func (v *plannedValues) behind(id string) standIn {
	number, _ := strconv.Atoi(id)
	return v.standIns[number-firstStandIn]
}
