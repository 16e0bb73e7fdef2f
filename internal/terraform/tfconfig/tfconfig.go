// Package tfconfig works out what a plan leaves unknown, by evaluating the source of its configuration.
//
// A plan's JSON says what an expression refers to, but not what it does with it. This package reads the expression:
//
//	config, err := tfconfig.Open(dir, tfconfig.Plan{Configuration: c, Variables: v, Resources: r})
//	defer config.Close()
//	team := config.Argument(`module.teams["docs"].github_team_membership.m["sam"]`, "team_id")
//	provider, isKnown := config.ProviderOf("github_team.docs")
//	owner := provider.Argument("owner")
//
// [Open] fails unless the folder holds the plan's configuration, so it also tells which of several folders does.
// It parses the source and evaluates no resource. After that, only what is asked for is evaluated, and only once.
//
// Every answer is a [Result]: a known value, a stand-in, a collection of results, or unknown with a [Reason].
// A stand-in is the caller's name for the id of something new. The evaluator moves a stand-in about but never hands it
// to an operator or a function, so a result that depends on the id's value is unknown.
//
// The source is trusted only as far as it reproduces the plan: its blocks, constants and references, the instances of
// each resource that is used, and the known arguments of every instance of the resource that is asked about.
// A plan records neither locals nor files, so an edit to one of those that changes none of these goes unnoticed.
//
// Evaluation runs nothing, and reads only below the git work tree that encloses the folder, or else below the folder.
// A [Config] is not safe for concurrent use.
package tfconfig

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// Plan is what the evaluator needs from the output of `terraform show -json`.
type Plan struct {
	// Configuration and Variables are the plan's members "configuration" and "variables", whole.
	Configuration, Variables json.RawMessage
	// Resources may be nil if the caller only wants to know whether a folder holds the configuration.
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
	Instances(resource string) ([]Instance, bool)
	// StandIn names an attribute of an instance that the plan leaves unknown, if it identifies something new.
	// The attribute must turn out to be text that is not empty, and the same text wherever the stand-in is the same.
	// If the stand-in is a decimal number, the attribute must turn out to be one too.
	StandIn(address, attribute string) (string, bool)
}

// Instance is one instance of a resource or a data source, with the members of its "change" in "resource_changes".
// A data source that was read during the plan is only in "prior_state": give its "values" as After, and its
// "sensitive_values" as AfterSensitive.
type Instance struct {
	Address                                     string
	Before, After, AfterUnknown, AfterSensitive json.RawMessage
	// Predicted holds attributes that the plan leaves unknown and the caller can tell, such as a new team's slug.
	Predicted map[string]string
	// Unchanged is set if the apply leaves the instance as it is: its action is no-op, or the plan has read it.
	// Only then is a null of integrations/github certain to stay null.
	Unchanged bool
}

// ErrMismatch is wrapped by the error of [Open] for a folder that holds another configuration than the plan's.
var ErrMismatch = errors.New("the folder does not hold the configuration that this plan was made from")

// Config is the source of a plan's configuration.
type Config struct {
	files     *repository
	installed moduleFolders
	resources Resources
	partial   bool
	recorded  recordedConfiguration
	variables map[string]struct{ Value json.RawMessage }
	root      *moduleInstance
	// planned holds the instances of the resources that are loaded, and the keys of the module calls that those are in.
	planned cache[place, instancesByKey]
	loaded  cache[string, bool]
	evaluator
}

// Open reads the configuration in dir, and checks it against the plan.
func Open(dir string, plan Plan) (*Config, error) {
	c := &Config{resources: plan.Resources, partial: plan.Partial}
	c.evaluator = evaluator{timeLeft: maxTime, templates: map[string]hclsyntax.Expression{}}
	if err := json.Unmarshal(plan.Configuration, &c.recorded); err != nil {
		return nil, fmt.Errorf("the plan's configuration cannot be read: %w", err)
	}
	if len(plan.Variables) > 0 {
		if err := json.Unmarshal(plan.Variables, &c.variables); err != nil {
			return nil, fmt.Errorf("the plan's variables cannot be read: %w", err)
		}
	}
	files, err := openRepository(dir)
	if err != nil {
		return nil, err
	}
	c.files = files
	c.installed = installedModules(files, plan.DataDir)
	defer c.startClock()()
	root, err := c.loadAsPlanned(plan.Configuration)
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	c.root = &moduleInstance{module: root, config: c}
	return c, nil
}

// Close releases the folder.
func (c *Config) Close() error { return c.files.root.Close() }

// Argument returns an argument of a resource instance, or all of its nested blocks of one type, dynamic ones included.
// Blocks come as a Sequence of Mappings that hold what the source sets; a provider's defaults are not filled in.
// A value that the plan shows whole is returned as the plan shows it.
// An argument that the source leaves null, and that the provider computes, is Unknown.
// One that turns out null only during the apply is Null, whatever the provider then makes of that.
func (c *Config) Argument(address, name string) Result {
	defer c.startClock()()
	r, key, problem := c.findResource(address)
	if r == nil {
		return export(problem)
	}
	return export(r.argument(key, name))
}

// startClock counts the time until the returned function is called toward the limit on evaluation.
func (c *Config) startClock() (stop func()) {
	c.deadline = time.Now().Add(c.timeLeft)
	return func() { c.timeLeft = time.Until(c.deadline) }
}
