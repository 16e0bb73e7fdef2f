package input

import (
	"errors"
	"fmt"
	"io"
)

const stateFix = "Run `terraform show -json > state.json` in the configuration's folder"

// ReadState reads the JSON of a state, and adds what is sensitive in it to secrets.
func ReadState(r io.Reader, secrets *Secrets) ([]Resource, error) {
	d, err := readDocument(r, stateFix)
	switch {
	case err != nil:
		return nil, err
	case d.isPlan():
		return nil, errors.New("it is a plan, which the review command takes, and not a state. " + stateFix)
	case d.Values == nil:
		return nil, nil
	}
	return d.Values.RootModule.resources(secrets)
}

func (m module) resources(secrets *Secrets) (all []Resource, err error) {
	for _, p := range m.Resources {
		if p.resource == nil {
			continue
		}
		var r *Resource
		s, err := newSnapshot(p.resource.AttributeValues, nil, p.resource.SensitiveValues)
		if err == nil {
			r, err = s.resource(p.resource.Address, p.resource.Type, secrets)
		}
		if err == nil && (r == nil || r.Org.ID == 0) {
			err = errors.New("it does not record its organization. Run `terraform apply -refresh-only` first")
		}
		if err != nil {
			return nil, fmt.Errorf("resource %q: %w", p.resource.Address, err)
		}
		all = append(all, *r)
	}
	for _, child := range m.ChildModules {
		more, err := child.resources(secrets)
		if err != nil {
			return nil, err
		}
		all = append(all, more...)
	}
	return all, nil
}
