package input

import (
	"errors"
	"fmt"
	"io"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"
)

// Plan is what a saved plan does to the provider's resources.
type Plan struct {
	// Changes has every resource, unchanged ones too.
	Changes []Change
	// Drift goes from what state had to what the plan found.
	Drift []Change
	// Partial is set for a plan that leaves some of the configuration out, as with -target.
	Partial bool
	// ChangesMembers is set when another provider changes teams or membership in the same plan.
	ChangesMembers bool
	Secrets        *Secrets
}

// Change is one resource before and after; either may be nil.
type Change struct {
	Before, After *Resource
	// Writes is set when the apply creates or updates After.
	Writes bool
	// Deletes is set when it deletes Before. A resource that is only forgotten has neither.
	Deletes bool
}

// Resource returns the later of the two sides.
func (c Change) Resource() *Resource {
	if c.After != nil {
		return c.After
	}
	return c.Before
}

const planFix = "Run `terraform plan -out=tfplan`, then `terraform show -json tfplan > plan.json`"

// ReadPlan reads the JSON of a saved plan, and adds what is sensitive in it to secrets.
func ReadPlan(r io.Reader, secrets *Secrets) (Plan, error) {
	d, err := readDocument(r, planFix)
	switch {
	case err != nil:
		return Plan{}, err
	case !d.isPlan():
		return Plan{}, errors.New("it is a state, which the drift command takes, and not a plan. " + planFix)
	case d.Errored:
		return Plan{}, errors.New("the plan ended with errors, so it shows only some of the changes. Fix those first. " + planFix)
	}
	plan := Plan{Partial: d.Complete != nil && !*d.Complete, Secrets: secrets}
	plan.ChangesMembers = slices.ContainsFunc(d.ResourceChanges, func(p picked[tfjson.ResourceChange]) bool { return p.changesMembers })
	if plan.Changes, err = readChanges(d.ResourceChanges, plan.Secrets); err == nil {
		plan.Drift, err = readChanges(d.ResourceDrift, plan.Secrets)
	}
	return plan, err
}

func readChanges(all []picked[tfjson.ResourceChange], secrets *Secrets) (changes []Change, err error) {
	for _, p := range all {
		if p.resource == nil {
			continue
		}
		c, err := readChange(p.resource, secrets)
		if err != nil {
			return nil, fmt.Errorf("resource %q: %w", p.resource.Address, err)
		}
		if c.Resource() != nil {
			changes = append(changes, c)
		}
	}
	return changes, nil
}

func readChange(rc *tfjson.ResourceChange, secrets *Secrets) (c Change, err error) {
	if rc.Change == nil || len(rc.Change.Actions) == 0 {
		return c, errors.New("it has no actions. " + planFix)
	}
	for _, action := range rc.Change.Actions {
		switch action {
		case tfjson.ActionCreate, tfjson.ActionUpdate:
			c.Writes = true
		case tfjson.ActionDelete:
			c.Deletes = true
		case tfjson.ActionNoop, tfjson.ActionForget:
		default:
			return c, fmt.Errorf("this release does not know the action %q. Upgrade the provider", action)
		}
	}
	before, err := newSnapshot(rc.Change.Before, nil, rc.Change.BeforeSensitive)
	if err != nil {
		return c, err
	}
	after, err := newSnapshot(rc.Change.After, rc.Change.AfterUnknown, rc.Change.AfterSensitive)
	if err != nil {
		return c, err
	}
	if c.Before, err = before.resource(rc.Address, rc.Type, secrets); err == nil {
		c.After, err = after.resource(rc.Address, rc.Type, secrets)
	}
	if slices.Contains(rc.Change.Actions, tfjson.ActionForget) {
		if c.Before = nil; !c.Writes {
			c.After = nil
		}
	}
	if err == nil && (c.Writes && c.After == nil || c.Deletes && c.Before == nil) {
		err = errors.New("its values are missing. " + planFix)
	}
	return c, err
}

// In returns the plan with only what it does in one organization.
func (p Plan) In(target Org) Plan {
	p.Changes, p.Drift = changesIn(p.Changes, target), changesIn(p.Drift, target)
	return p
}

func changesIn(all []Change, target Org) (own []Change) {
	for _, c := range all {
		if c.Before != nil && !c.Before.Org.Is(target) {
			c.Before, c.Deletes = nil, false
		}
		if c.After != nil && !c.After.Org.Is(target) {
			c.After, c.Writes = nil, false
		}
		if c.Resource() != nil {
			own = append(own, c)
		}
	}
	return own
}
