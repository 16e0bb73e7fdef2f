package terraform

import (
	"bytes"
	"encoding/json"
	"fmt"

	jsonv2 "github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-ghroles/internal/terraform/resource"
	"terraform-provider-ghroles/internal/terraform/tfconfig"
)

// document is what is kept of one plan or state.
type document struct {
	formatVersion               string
	rawVersion                  json.RawMessage
	isPlan, isRawState, errored bool
	complete                    *bool

	// hasState is set if a plan has a resource that it neither creates nor imports, or that the refresh found changed.
	hasState bool

	changes, state []entry
	// drift holds, by address, the resources that the refresh found changed.
	drift    map[string]entry
	config   configuration
	coverage coverage
	values   *plannedValues
	// repositories holds the name of each repository that the plan has, by a reference to its number or its GraphQL id.
	repositories map[resource.Ref]resource.Ref
	// sensitive holds the texts that Terraform hides in data sources.
	sensitive []string
}

// readDocument reads the rest of an object whose opening brace has been read.
func readDocument(decoder *jsontext.Decoder) (*document, error) {
	d := &document{drift: map[string]entry{}, values: newPlannedValues(), repositories: map[resource.Ref]resource.Ref{}}
	d.coverage.planned = map[uint64]bool{}
	for {
		name, err := decoder.ReadToken()
		if err != nil || name.Kind() == '}' {
			return d, err
		}
		if err := d.readMember(name.String(), decoder); err != nil {
			return nil, err
		}
	}
}

func (d *document) readMember(name string, decoder *jsontext.Decoder) error {
	switch name {
	case "format_version":
		return jsonv2.UnmarshalDecode(decoder, &d.formatVersion)
	case "resource_changes":
		d.isPlan = true
		return eachResource[[]streamed](decoder, d.readChange)
	case "resource_drift":
		return eachResource[[]streamed](decoder, d.readDrift)
	case "prior_state":
		return eachResource[stateTree](decoder, d.readPrior)
	case "configuration":
		return d.config.read(decoder, &d.coverage)
	case "variables":
		return jsonv2.UnmarshalDecode(decoder, &d.config.variables)
	case "errored":
		return jsonv2.UnmarshalDecode(decoder, &d.errored)
	case "complete":
		return jsonv2.UnmarshalDecode(decoder, &d.complete)
	case "values":
		return eachResource[stateTree](decoder, d.readState)
	case "version":
		return jsonv2.UnmarshalDecode(decoder, &d.rawVersion)
	case "resources":
		return eachResource[[]streamed](decoder, d.readRawState)
	case "planned_values":
		d.isPlan = true
	case "lineage":
		d.isRawState = true
	case "encrypted_data":
		return wrongInput("it is an encrypted state")
	case "valid", "provider_schemas":
		return errShape
	case "@level":
		return wrongInput("it is the line stream of `plan -json`, which holds no values")
	}
	return decoder.SkipValue()
}

// readChange keeps little of a resource that stays as it is, which most do.
func (d *document) readChange(r wireResource) {
	e := r.entry()
	actions := e.change.Actions
	if !e.isData {
		d.coverage.noteChange(e)
		d.hasState = d.hasState || (!actions.Create() && !e.imports())
	}
	if !actions.NoOp() {
		d.values.addChange(e)
	}
	switch {
	case !e.concernsAccess():
		return
	case actions.NoOp() && !e.imports() && e.descriptor() != nil:
		e = settled(e)
	case e.isRepository():
		e = e.withoutHarmless()
	}
	d.values.needed = d.values.needed || waitsForAnother(e)
	d.changes = append(d.changes, e)
}

var noChange = &tfconfig.Change{Actions: tfjson.Actions{tfjson.ActionNoop}}

// settled decodes an unchanged resource. One whose values are wrong stays as it is, to be refused with its address.
func settled(e entry) entry {
	if e.descriptor().Declares() {
		values, err := e.after()
		if err != nil {
			return e
		}
		e.declared = e.descriptor().Declare(values)
	}
	e.isSettled, e.change = true, noChange
	return e
}

// waitsForAnother reports whether an argument that matters may be unknown because of another resource. Much of a new
// repository is unknown only because its provider computes it.
func waitsForAnother(e entry) bool {
	if !e.writes() || e.descriptor() == nil {
		return false
	}
	unknown, _ := resource.Parse(e.change.AfterUnknown, e.change.AfterUnknown, nil, e.descriptor().IsWorthEvaluating)
	if e.isRepository() {
		return unknown.Get("name").Unknown
	}
	return unknown.HasUnknown()
}

// readDrift leaves out a change that cannot matter. Every push is one to a repository.
func (d *document) readDrift(r wireResource) {
	d.hasState = true
	e := r.entry()
	if e.descriptor() == nil {
		return
	}
	if e = e.withoutHarmless(); !bytes.Equal(e.change.Before, e.change.After) {
		d.drift[e.address] = e
	}
}

func (d *document) readPrior(r wireResource) {
	e := r.stateEntry()
	d.values.addPrior(e)
	if !e.isData {
		d.coverage.expected = append(d.coverage.expected, hash(e.address))
	} else if e.isLookup() {
		d.noteLookup(e)
	}
}

func (d *document) readState(r wireResource) {
	if e := r.stateEntry(); e.isLookup() {
		d.noteLookup(e)
	} else if e.concernsAccess() {
		d.state = append(d.state, e)
	}
}

func (d *document) readRawState(r wireResource) {
	for _, instance := range r.Instances {
		d.readState(r.asShown(instance))
	}
}

// noteLookup keeps the names that a data source gives, and those that Terraform hides in it.
func (d *document) noteLookup(e entry) {
	// A data source that cannot be read has no name to give or to hide.
	values, _ := resource.Parse(e.change.After, nil, e.change.AfterSensitive, nil)
	d.sensitive = append(d.sensitive, values.SensitiveTexts()...)
	if !e.isRepository() {
		return
	}
	// The provider takes the name out of the full name, and the mark does not follow it.
	if values.Get("full_name").Sensitive {
		d.sensitive = append(d.sensitive, values.Get("name").Text)
	}
	d.noteRepository(resource.Describe(e.resourceType).Declare(values))
}

func (d *document) noteRepository(declared *resource.Declaration) {
	if declared == nil || declared.Repository == nil {
		return
	}
	r := declared.Repository
	name := resource.Ref{Name: r.Name, Sensitive: r.Sensitive}
	d.repositories[resource.Ref{Name: r.NodeID}] = name
	d.repositories[resource.Ref{ID: r.ID}] = name
}

// nameRepository replaces a repository's number or GraphQL id with its name, if the plan has that.
func (d *document) nameRepository(ref *resource.Ref) {
	id := resource.Ref{ID: ref.ID, Name: ref.Name}
	if name, isKnown := d.repositories[id]; isKnown && !id.IsZero() {
		*ref = resource.Ref{Name: name.Name, Sensitive: name.Sensitive || ref.Sensitive}
	}
}

// check refuses what is neither a plan nor a state.
func (d *document) check() error {
	switch {
	case d.isRawState && string(d.rawVersion) != "4":
		return wrongInput("it is a raw state file of another version than 4")
	case d.isRawState:
		return nil
	case d.formatVersion == "":
		return errShape
	case (&tfjson.Plan{FormatVersion: d.formatVersion}).Validate() != nil:
		const tooNew = "its format version, %q, is newer than this release reads. Upgrade the provider"
		return fmt.Errorf(tooNew, d.formatVersion)
	}
	return nil
}
