package terraform

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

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

	// standIns holds what is behind each stand-in, and numbers the one that stands for each resource's number.
	standIns map[string]standIn
	numbers  map[string]int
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
		standIns:  map[string]standIn{},
		numbers:   map[string]int{},
	}
}

func (v *plannedValues) hasRoom() bool {
	if v.needed {
		return v.size < budgetForEvaluation
	}
	return v.size < budgetOnSpeculation
}

// addChange keeps what the apply leaves of a resource. addHeld does that for those that the review holds anyway.
func (v *plannedValues) addChange(e entry) {
	v.changed[hash(e.address)] = true
	if e.change.leavesInstance() && !isHeldWhole(e) {
		instance := instanceOf(e)
		instance.Before = nil
		v.add(instance)
	}
}

func isHeldWhole(e entry) bool { return e.concernsAccess() && !e.isRepository() }

// addPrior keeps a data source that the plan has read, or a resource that it leaves as it is.
func (v *plannedValues) addPrior(e entry) {
	if !v.changed[hash(e.address)] {
		v.add(
			tfconfig.Instance{Address: e.address, After: e.values, AfterSensitive: e.sensitiveValues, Unchanged: true},
		)
	}
}

func (v *plannedValues) add(instance tfconfig.Instance) {
	block := addrs.Block(instance.Address)
	if instance.After == nil || !v.hasRoom() {
		v.dropped[hash(block)] = true
		return
	}
	v.size += len(instance.After) + len(instance.AfterUnknown) + len(instance.AfterSensitive)
	v.instances[block] = append(v.instances[block], instance)
}

// addHeld keeps the changed resources that are in memory anyway.
func (v *plannedValues) addHeld(changes []entry) {
	// In JSON whose members were sorted, the prior state comes before the changes that outdate it.
	isOutdated := func(instance tfconfig.Instance) bool { return instance.Unchanged && v.changed[hash(instance.Address)] }
	for block, instances := range v.instances {
		v.instances[block] = slices.DeleteFunc(instances, isOutdated)
	}
	givenUp := slugsGivenUp(changes)
	for _, e := range changes {
		if !e.change.writes() || !isHeldWhole(e) {
			continue
		}
		instance := instanceOf(e)
		// As text, a slug that passes from one team to another would not say which of the two is meant.
		if slug, certain := slugOf(e); certain && !givenUp[slug] {
			instance.Predicted = map[string]string{"slug": slug}
			instance.AfterSensitive = withSlugAsSensitiveAsName(instance.AfterSensitive)
		}
		block := addrs.Block(e.address)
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
	if e.resourceType != teamType || !e.change.writes() {
		return "", false
	}
	after, _ := e.after()
	if declared := e.descriptor().Declare(after); declared != nil {
		return declared.Team.Name, !declared.Team.SlugIsUncertain
	}
	return "", false
}

const teamType = "github_team"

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
		if e.resourceType != teamType || !e.change.Actions.Update() {
			continue
		}
		before, _ := e.before()
		if slug, _ := slugOf(e); before.Get("slug").Text != slug {
			slugs[before.Get("slug").Text] = true
		}
	}
	return slugs
}

// Instances implements tfconfig.Resources. A value that passes through terraform_data is put off until the apply on
// purpose, and stays unknown.
func (v *plannedValues) Instances(block string) ([]tfconfig.Instance, bool) {
	isPutOff := func(instance tfconfig.Instance) bool {
		values, _ := resource.Parse(instance.After, instance.AfterUnknown, nil, nil)
		return values.Get("output").HasUnknown()
	}
	if addrs.Type(block) == "terraform_data" && slices.ContainsFunc(v.instances[block], isPutOff) {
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

// repositoryLookup takes a full_name in place of the name.
const repositoryLookup = "data.github_repository"

// standInAttributes are those by which a team, a user, a role or a repository can be named.
var standInAttributes = []string{"id", "role_id", "repo_id", "node_id", "slug", "login", "full_name"}

// firstStandIn is above every id that GitHub has given.
const firstStandIn = 1 << 40

// StandIn implements tfconfig.Resources. The stand-in for a number is a number, since ids are often made into one.
func (v *plannedValues) StandIn(address, attribute string) (string, bool) {
	resourceType := addrs.Type(address)
	_, isLookup := lookups[resourceType]
	isRepository := strings.HasSuffix(resourceType, "github_repository")
	isRole := !isLookup && resource.Describe(resourceType) != nil && strings.HasSuffix(resourceType, "_role")
	names := slices.Contains(standInAttributes, attribute) || (resourceType == repositoryLookup && attribute == "name")
	if !names || (!isLookup && !isRepository && !isRole && resourceType != teamType) {
		return "", false
	}
	// A repository's id is its name.
	isNumber := attribute == "role_id" || attribute == "repo_id" || (attribute == "id" && !isRepository)
	id := fmt.Sprint(address, " ", attribute)
	if isNumber {
		if v.numbers[address] == 0 {
			v.numbers[address] = firstStandIn + len(v.numbers)
		}
		id = strconv.Itoa(v.numbers[address])
	}
	v.standIns[id] = standIn{address: address, isNodeID: attribute == "node_id"}
	return id, true
}
