package terraform

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// changeOf reads one entry of a plan.
func (r planReader) changeOf(e entry) (Change, error) {
	c := Change{Instance: Instance{Address: e.address, Type: e.resourceType, Run: r.plan.runs}}
	c.Imports = e.imports()
	if err := e.checkType(); err != nil {
		return c, err
	}
	if e.isSettled {
		c.Before, c.After, c.Recorded = e.declared, e.declared, e.declared
		return c, r.readDrift(e, &c, resource.Value{})
	}
	if err := c.readActions(e.change.Actions); err != nil {
		return c, err
	}
	descriptor := e.descriptor()
	before, err := e.before()
	if err != nil {
		return c, err
	}
	after, err := e.after()
	if err != nil {
		return c, err
	}
	if (c.Writes && !after.Exists()) || (c.Deletes && !before.Exists()) {
		return c, wrongInput("its values are missing")
	}
	if c.Writes {
		descriptor.AsConfigured(after, r.document.config.setsOn(e.address))
		c.Obstacle = r.evaluation.fill(e.address, descriptor, after)
	}
	c.Before, c.After = descriptor.Declare(before), descriptor.Declare(after)
	c.Recorded = c.Before
	switch {
	case c.Forgets && c.Writes:
		c.Shifts = descriptor.Shifts(resource.Value{}, after)
	case c.Forgets:
		c.After = nil
	case c.Writes || c.Deletes:
		c.Shifts = descriptor.Shifts(before, after)
	}
	if e.change.Actions.Update() && c.Before != nil {
		c.settleUpdate()
	}
	if !c.Imports {
		return c, r.readDrift(e, &c, after)
	}
	c.Recorded = nil
	// A repository and a protection are no way in by themselves, as a key or a webhook is.
	if !descriptor.Declares() {
		c.adopt(descriptor.Shifts(resource.Value{}, after))
	}
	return c, nil
}

func (c *Change) readActions(actions tfjson.Actions) error {
	if len(actions) == 0 {
		return wrongInput("it has no actions")
	}
	c.DeletesLast = actions.CreateBeforeDestroy()
	for _, action := range actions {
		switch action {
		case tfjson.ActionCreate, tfjson.ActionUpdate:
			c.Writes = true
		case tfjson.ActionDelete:
			c.Deletes = true
		case tfjson.ActionForget:
			c.Forgets = true
		case tfjson.ActionNoop:
			continue
		default:
			return fmt.Errorf("this release does not know the action %q. Upgrade the provider", action)
		}
	}
	return nil
}

// settleUpdate takes an update for no write if it leaves alone what the resource declares. That is so for an edit of
// another setting, and for an assignment that is planned again only because it waits for an invitee.
func (c *Change) settleUpdate() {
	had := *c.Before
	isWaiting := slices.ContainsFunc(had.Grants, func(g resource.Grant) bool { return g.IsPending })
	if isWaiting {
		had.Grants = slices.DeleteFunc(slices.Clone(had.Grants), func(g resource.Grant) bool { return g.IsStray })
		for i := range had.Grants {
			had.Grants[i].IsPending = false
		}
	}
	hasOtherSettings := had.Team != nil || had.Repository != nil || had.Protection != nil ||
		had.Leaves == resource.Everything
	if (isWaiting || hasOtherSettings) && reflect.DeepEqual(&had, c.After) {
		c.After = c.Before
		c.Repeats = had.Team != nil && len(had.Grants) > 0
		c.Writes = c.Repeats
	}
}

// readDrift sets what state had, if the refresh found something else. after is null if the plan changes nothing.
// What ignore_changes keeps is not the plan's doing.
func (r planReader) readDrift(e entry, c *Change, after resource.Value) error {
	drift, drifted := r.document.drift[e.address]
	if !drifted {
		return nil
	}
	recorded, err := drift.before()
	if err != nil || !recorded.Exists() {
		return err
	}
	refreshed, err := drift.after()
	if err != nil {
		return err
	}
	stays := refreshed.Exists() && !c.Deletes && !c.Forgets
	if stays {
		takeRefreshed(recorded, refreshed, r.evaluation.ignored(e.address))
	}
	if declared := e.descriptor().Declare(recorded); !reflect.DeepEqual(declared, c.Before) {
		c.Recorded = declared
	}
	if !stays {
		return nil
	}
	if !after.Exists() {
		after = refreshed
	}
	// Nor is a setting that the configuration leaves to GitHub.
	isConfigured := r.document.config.setsOn(e.address)
	takeRefreshed(recorded, refreshed, slices.DeleteFunc(refreshed.Names(), func(name string) bool {
		return isConfigured(name) || refreshed.Attributes[name].Elements != nil
	}))
	c.adopt(e.descriptor().Shifts(recorded, after))
	return nil
}

// derivedAttributes holds what this provider computes from an argument, and so drifts with it.
var derivedAttributes = map[string][]string{
	"teams": {"team_ids"},
	"users": {"user_ids", "pending_users"},
}

// takeRefreshed puts some of the refreshed attributes in the place of the recorded ones.
func takeRefreshed(recorded, refreshed resource.Value, names []string) {
	if slices.Contains(names, tfconfig.AllAttributes) {
		maps.Copy(recorded.Attributes, refreshed.Attributes)
	}
	for _, argument := range names {
		for _, name := range append([]string{argument}, derivedAttributes[argument]...) {
			recorded.Attributes[name] = refreshed.Attributes[name]
		}
	}
}

// adopt adds the shifts that widen something, unless the apply has the same.
func (c *Change) adopt(shifts []resource.Shift) {
	for _, shift := range shifts {
		isSame := func(other resource.Shift) bool { return other.Item.ID == shift.Item.ID }
		if shift.Effect != resource.Narrows && !slices.ContainsFunc(c.Shifts, isSame) {
			c.Adopts = append(c.Adopts, shift)
		}
	}
}
