package terraform

import (
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/terraform/addrs"
	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// evaluation tells what a plan's JSON leaves out, from the source of its configuration. It opens that when it first
// needs it. Without the source, nothing is told.
type evaluation struct {
	source   Source
	document *document
	isOpened bool
	config   *tfconfig.Config
	// err is set if the source was needed, and is not where the user said.
	err error
}

// Obstacle says why a value is unknown.
type Obstacle = tfconfig.Obstacle

var noSource = &Obstacle{
	Cause: "the source of the plan's configuration was not found, or does not match the plan",
	Fix:   "Give its folder with --source.",
}

// open returns nil if there is no source.
func (e *evaluation) open() *tfconfig.Config {
	if d := e.document; !e.isOpened && d.config.blocks != nil {
		e.isOpened = true
		d.values.addHeld(d.changes)
		e.config, e.err = e.source.open(tfconfig.Plan{
			Configuration: d.config.Recorded, Variables: d.config.variables, Resources: e, Partial: d.isPartial(),
		})
	}
	return e.config
}

func (e *evaluation) close() {
	if e.config != nil {
		_ = e.config.Close()
	}
}

// fill puts what can be told in the place of a resource's unknown arguments. It returns why the rest stays unknown.
func (e *evaluation) fill(address string, descriptor *resource.Descriptor, after resource.Value) (obstacle *Obstacle) {
	for _, name := range after.Names() {
		planned := after.Attributes[name]
		if !planned.HasUnknown() || !descriptor.IsWorthEvaluating(name) {
			continue
		}
		if e.open() == nil {
			return noSource
		}
		evaluated, found := e.argument(address, name)
		after.Attributes[name] = merged(planned, evaluated)
		// An obstacle with a place says more than that the provider computes an argument.
		if after.Attributes[name].HasUnknown() && found != nil && (obstacle == nil || found.File != "") {
			obstacle = found
		}
	}
	return obstacle
}

// merged keeps all that a plan knows of a value, since the source lacks the defaults that a provider fills in.
func merged(planned, evaluated resource.Value) resource.Value {
	isOneBlock := len(planned.Elements) == 1 && len(evaluated.Elements) == 1
	switch {
	case !planned.HasUnknown() || (evaluated.Unknown && evaluated.Elements == nil):
		return planned
	case planned.Exists() && evaluated.Exists():
		for name, attribute := range planned.Attributes {
			planned.Attributes[name] = merged(attribute, evaluated.Attributes[name])
		}
		return planned
	case isOneBlock:
		evaluated.Elements[0] = merged(planned.Elements[0], evaluated.Elements[0])
	}
	evaluated.Sensitive = evaluated.Sensitive || planned.HasSensitive()
	return evaluated
}

// argument keeps an empty value from passing for nobody. A provider then picks the value: data.github_user, for one,
// finds whoever applies the plan.
func (e *evaluation) argument(address, name string) (resource.Value, *Obstacle) {
	v, obstacle := e.config.Argument(address, name)
	isEmpty := v.ByName().IsZero() && v.Elements == nil && !v.Exists()
	// For these two, an empty value means none.
	if isEmpty && name != "parent_team_id" && name != "ldap_dn" {
		return resource.Value{Unknown: true, Sensitive: v.Sensitive}, &Obstacle{
			Cause: "a value is empty, so its provider decides what it means",
			Fix:   "Write the value in the configuration.",
		}
	}
	return v, obstacle
}

// setting is [tfconfig.Config.Setting].
func (e *evaluation) setting(provider, user, path string) (resource.Value, *Obstacle) {
	if e.open() == nil {
		return resource.Value{Unknown: true}, noSource
	}
	return e.config.Setting(provider, user, path)
}

// ignored returns the attributes under a resource's ignore_changes, as far as they can be told.
func (e *evaluation) ignored(address string) []string {
	if e.open() == nil {
		return nil
	}
	return e.config.IgnoredChanges(address)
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

// StandIn implements [tfconfig.Resources].
func (*evaluation) StandIn(address, attribute string) (isNumber, isStandIn bool) {
	resourceType := addrs.Type(address)
	_, isLookup := lookups[resourceType]
	isRepository := strings.HasSuffix(resourceType, "github_repository")
	isRole := resource.Describe(resourceType) != nil && strings.HasSuffix(resourceType, "_role")
	names := slices.Contains(standInAttributes, attribute) || (resourceType == repositoryLookup && attribute == "name")
	// A repository's id is its name.
	isNumber = attribute == "role_id" || attribute == "repo_id" || (attribute == "id" && !isRepository)
	return isNumber, names && (isLookup || isRepository || isRole || resourceType == teamType)
}

// Behind implements [tfconfig.Resources]. It returns the resource that a stand-in is for, or the name by which its
// data source looks something up.
func (e *evaluation) Behind(address, attribute string) (resource.Value, *Obstacle) {
	lookup, isLookup := lookups[addrs.Type(address)]
	if !isLookup {
		return resource.Value{Planned: address}, nil
	}
	name, obstacle := e.argument(address, lookup.argument)
	if addrs.Type(address) == repositoryLookup && name.Unknown {
		name, obstacle = e.argument(address, "full_name")
		name.Text = name.Text[strings.LastIndex(name.Text, "/")+1:]
	}
	if attribute == "node_id" && name.Text != "" {
		name.Text = lookup.actorPrefix + name.Text
	}
	return name, obstacle
}

// Instances implements [tfconfig.Resources]. A value that passes through terraform_data is put off until the apply on
// purpose, and stays unknown.
func (e *evaluation) Instances(block string) ([]tfconfig.Instance, bool) {
	instances := e.document.values.instances[block]
	hasUnknownOutput := func(instance tfconfig.Instance) bool {
		values, _ := resource.Parse(instance.After, instance.AfterUnknown, nil, nil)
		return values.Get("output").HasUnknown()
	}
	isPutOff := addrs.Type(block) == "terraform_data" && slices.ContainsFunc(instances, hasUnknownOutput)
	return instances, !isPutOff && !e.document.values.dropped[hash(block)]
}
