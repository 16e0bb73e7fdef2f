// Package tfconfig works out what a plan leaves unknown, by evaluating the source of its configuration.
//
// A plan's JSON says what an expression refers to, but not what it does with it. This package reads the expression:
//
//	config, err := tfconfig.Open(dir, tfconfig.Plan{Configuration: c, Variables: v, Resources: r})
//	defer config.Close()
//	team, obstacle := config.Argument(`module.teams["docs"].github_team_membership.m["sam"]`, "team_id")
//	owner, obstacle := config.Setting("github", "github_team.docs", "owner")
//
// [Open] fails unless the folder holds the plan's configuration, so it also tells which of several folders does.
// It parses the source and evaluates no resource. After that, only what is asked for is evaluated, and only once.
//
// Any part of an answer can be unknown, and an [Obstacle] then says why. The id of something new is a stand-in, which
// the evaluator moves about but never hands to an operator or a function, so a result that depends on it is unknown.
//
// The source is trusted only as far as it reproduces the plan: its blocks, constants and references, the instances of
// each resource that is used, and the known arguments of every instance of the resource that is asked about.
// A plan records neither locals nor files, so an edit to one of those that changes none of these goes unnoticed.
//
// Evaluation runs nothing, and reads only below the git work tree that encloses the folder, or else below the folder.
// A [Config] is not safe for concurrent use.
package tfconfig

import (
	"cmp"
	"encoding/json"
	"errors"
	"time"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Plan is what the evaluator needs from the output of `terraform show -json`.
type Plan struct {
	Configuration Recorded
	// Variables is the plan's member "variables", whole.
	Variables json.RawMessage
	Resources Resources
	// Partial is set if the plan may lack some instances of a resource, as it does with -target.
	Partial bool
	// DataDir is TF_DATA_DIR, where modules are installed if that is not .terraform.
	DataDir string
}

// Resources looks up what a plan says about resources and data sources.
type Resources interface {
	// Instances returns the instances that a resource has after the apply, in all instances of its module.
	// Instances that are only destroyed or forgotten, and deposed objects, are left out.
	// The address has no keys, as [addrs.Block] returns it: "module.teams.data.github_team.all".
	// The answer is false if the caller did not keep this resource. Each resource is asked for at most once.
	Instances(block string) ([]Instance, bool)
	// StandIn reports whether an attribute that the plan leaves unknown identifies something new.
	// It must then turn out to be text that is not empty, and with isNumber a decimal number.
	StandIn(address, attribute string) (isNumber, isStandIn bool)
	// Behind returns what an answer has in the place of a stand-in. It may call [Config.Argument].
	Behind(address, attribute string) (resource.Value, *Obstacle)
}

// Instance is one instance of a resource or a data source.
type Instance struct {
	Address string
	*Change
	// Predicted holds texts that the plan leaves unknown and the caller can tell, such as a new team's slug.
	Predicted map[string]resource.Value
}

// Change is what a plan does to an instance. One that is only in the prior state, such as a data source that the plan
// has read, has the action no-op, and its values as After.
type Change struct {
	Actions         tfjson.Actions  `json:"actions"`
	Before          json.RawMessage `json:"before"`
	After           json.RawMessage `json:"after"`
	AfterUnknown    json.RawMessage `json:"after_unknown"`
	BeforeSensitive json.RawMessage `json:"before_sensitive"`
	AfterSensitive  json.RawMessage `json:"after_sensitive"`
	Importing       *struct{}       `json:"importing"`
}

// ErrMismatch is wrapped by the error of [Open] for a folder that holds another configuration than the plan's.
var ErrMismatch = errors.New("the folder does not hold the configuration that this plan was made from")

// Config is the source of a plan's configuration.
type Config struct {
	plan      Plan
	variables value
	files     *repository
	// installed holds the folders of downloaded modules, by their addresses without keys.
	installed map[string]string
	root      *moduleInstance
	// planned holds the instances of the resources that are loaded, and the keys of the module calls that those are in.
	planned cache[place, instancesByKey]
	loaded  cache[string, bool]
	evaluator
}

// Open reads the configuration in dir, and checks it against the plan.
func Open(dir string, plan Plan) (*Config, error) {
	files, err := openRepository(dir)
	if err != nil {
		return nil, err
	}
	c := &Config{plan: plan, variables: decodeJSON(plan.Variables, nil, nil), files: files}
	c.installed = installedModules(files, plan.DataDir)
	c.evaluator = evaluator{timeLeft: maxTime, templates: map[string]hclsyntax.Expression{}}
	defer c.startClock()()
	root, err := c.loadAsPlanned()
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	c.root = &moduleInstance{module: root, config: c}
	return c, nil
}

// Close releases the folder.
func (c *Config) Close() error { return c.files.root.Close() }

// Argument returns an argument of a resource instance, or all of its nested blocks of one type, dynamic ones included.
// Blocks hold what the source sets; a provider's defaults are not filled in.
// A value that the plan shows whole is returned as the plan shows it.
// An argument that the source leaves null, and that the provider computes, is unknown.
// One that turns out null only during the apply is null, whatever the provider then makes of that.
func (c *Config) Argument(address, name string) (resource.Value, *Obstacle) {
	return c.answer(func() value {
		r, key, problem := c.findResource(address)
		if r == nil {
			return problem
		}
		return r.argument(key, name)
	})
}

// startClock counts the time until the returned function is called toward the limit on evaluation.
func (c *Config) startClock() (stop func()) {
	c.deadline = time.Now().Add(c.timeLeft)
	return func() { c.timeLeft = time.Until(c.deadline) }
}

// answer computes every part of a value, and refuses one that is too large or contains itself.
func (c *Config) answer(compute func() value) (resource.Value, *Obstacle) {
	stop := c.startClock()
	v := compute()
	if v.summary().size > maxSize {
		v = tooLarge(nowhere).with(v.marks)
	}
	stop()
	return c.export(v)
}

// export converts a value, with the obstacle of its last unknown part. All inside a sensitive value is marked too.
func (c *Config) export(v value) (resource.Value, *Obstacle) {
	exported, obstacle := resource.Value{Text: v.text(), Unknown: v.opaque()}, v.obstacle
	part := func(inner value) resource.Value {
		converted, found := c.export(inner)
		obstacle = cmp.Or(found, obstacle)
		return converted
	}
	switch {
	case v.shape == standInShape:
		exported, obstacle = c.plan.Resources.Behind(v.standIn.address, v.standIn.attribute)
	case v.shape == mappingShape:
		exported.Attributes = map[string]resource.Value{}
		for _, key := range v.keys {
			exported.Attributes[key] = part(v.attribute(key))
		}
	case v.shape == sequenceShape || v.length() > 0:
		exported.Elements = group.Map(v.elements(), part)
	}
	exported.Sensitive = exported.Sensitive || v.marks&sensitive != 0
	return exported, obstacle
}
