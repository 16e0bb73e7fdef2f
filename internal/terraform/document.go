package terraform

import (
	"fmt"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"
)

// document is what is kept of one plan or state.
type document struct {
	formatVersion, rawVersion          string
	isPlan, isRawState, isOther, isLog bool
	errored, isEncrypted               bool
	complete                           *bool

	// hasState is set if a plan has a resource that it neither creates nor imports, or that the refresh found changed.
	hasState bool

	changes, state []entry
	// newRepositories counts the repositories that a plan creates.
	newRepositories int
	// drift holds, by address, the resources that the refresh found changed.
	drift       map[string]entry
	config      configuration
	coverage    coverage
	values      *plannedValues
	notReviewed []NotReviewed
}

func (w *walker) document() *document {
	d := &document{drift: map[string]entry{}, values: newPlannedValues()}
	for name := range w.members() {
		switch name {
		case "format_version":
			d.formatVersion = w.text()
		case "planned_values":
			d.isPlan = true
		case "resource_changes":
			d.isPlan = true
			w.elements(func() { d.readChange(w) })
		case "resource_drift":
			w.elements(func() { d.readDrift(w) })
		case "prior_state":
			w.stateResources(func() { d.readPrior(w) })
		case "configuration":
			d.config.read(w, &d.coverage)
		case "variables":
			d.config.readVariables(w)
		case "errored":
			d.errored = decode[bool](w)
		case "complete":
			d.complete = decode[*bool](w)
		case "values":
			w.stateResources(func() { d.readState(w) })
		case "lineage":
			d.isRawState = true
		case "version":
			d.rawVersion = string(w.raw())
		case "encrypted_data":
			d.isEncrypted = true
		case "resources":
			d.state = w.rawState()
		case "valid", "provider_schemas":
			d.isOther = true
		case "@level":
			d.isLog = true
		}
	}
	return d
}

// stateResources calls read for each resource of a state's "values", in all its modules.
func (w *walker) stateResources(read func()) {
	for name := range w.members() {
		switch name {
		case "values", "root_module":
			w.stateResources(read)
		case "resources":
			w.elements(read)
		case "child_modules":
			w.elements(func() { w.stateResources(read) })
		}
	}
}

// readChange judges at once what is not modelled, so that thousands of repositories need not be kept.
func (d *document) readChange(w *walker) {
	e := w.entry(func(e entry) bool { return e.concernsAccess() || d.values.hasRoom() })
	if !e.isData() {
		d.coverage.noteChange(e)
		isNewToState := e.change.Actions.Create() || e.change.Importing
		d.hasState = d.hasState || !isNewToState
	}
	if e.concernsAccess() && isOfficial(e.resourceType) {
		if unjudged, found := notReviewed(e); found {
			d.notReviewed = append(d.notReviewed, unjudged)
		}
	}
	switch {
	case e.isModelled() && kindOf(e.resourceType) == RepositoryDefinition:
		d.keepRepository(e)
	case e.isModelled() && !d.isSettledProtection(e):
		d.changes = append(d.changes, e)
		d.values.changed[hash(e.address)] = true
		d.values.needed = d.values.needed || hasUnknownArguments(e) || d.keepsDrift(e)
	case !e.change.Actions.NoOp():
		d.values.addChange(e)
	}
}

// keepsDrift reports whether a resource was changed outside Terraform and stays, which ignore_changes may explain.
func (d *document) keepsDrift(e entry) bool {
	_, drifted := d.drift[e.address]
	return drifted && (e.change.Actions.NoOp() || e.change.Actions.Update())
}

// isSettledProtection reports whether an entry is a protection that stays as state has it, and that nobody can come
// to bypass by joining a team.
func (d *document) isSettledProtection(e entry) bool {
	_, drifted := d.drift[e.address]
	if kindOf(e.resourceType) != ProtectionRule || !e.change.Actions.NoOp() || e.change.Importing || drifted {
		return false
	}
	s, err := newSnapshot(e.resourceType, e.change.After, nil, nil)
	mayBeTeam := func(b Bypass) bool { return b.Kind == TeamActor || b.Kind == NodeActor }
	return err != nil || s.values == nil || !slices.ContainsFunc(s.protection().Bypasses, mayBeTeam)
}

func (d *document) readDrift(w *walker) {
	d.hasState = true
	if e := w.entry(entry.mayDrift); e.mayDrift() {
		d.drift[e.address] = e
	}
}

func (d *document) readPrior(w *walker) {
	e := w.entry(func(e entry) bool { return d.values.hasRoom() && !d.values.changed[hash(e.address)] })
	if !e.isData() {
		d.coverage.notePrior(e)
	}
	d.values.addPrior(e)
}

func (d *document) readState(w *walker) {
	if e := w.entry(entry.isInState); e.isInState() {
		d.state = append(d.state, e)
	}
}

// check refuses what is neither a plan nor a state.
func (d *document) check() error {
	switch {
	case d.isLog:
		return wrongInput("it is the line stream of `plan -json`, which holds no values")
	case d.isEncrypted:
		return wrongInput("it is an encrypted state")
	case d.isRawState && d.rawVersion != "4":
		return wrongInput("it is a raw state file of another version than 4")
	case d.isRawState:
		return nil
	case d.formatVersion == "" || d.isOther:
		return errShape
	case (&tfjson.Plan{FormatVersion: d.formatVersion}).Validate() != nil:
		return fmt.Errorf(
			"its format version, %q, is newer than this release reads. Upgrade the provider",
			d.formatVersion,
		)
	}
	return nil
}
