package terraform

import (
	"errors"
	"fmt"
	"io"

	"terraform-provider-ghroles/internal/terraform/resource"
)

// Resource is a resource in a state, with what it declares.
type Resource struct {
	Instance
	*resource.Declaration
}

const stateFix = "Run `terraform show -json > state.json` in the configuration's folder"

// States are the resources of one or more states.
type States struct {
	// Resources holds those that declare anything. The Run of each tells its state from the others.
	Resources []Resource
	Secrets   *Secrets
	count     int
}

// Read adds every state in an input, and what is sensitive in them to s.Secrets.
func (s *States) Read(r io.Reader) error {
	return eachDocument(r, stateFix, func(d *document) error {
		if d.isPlan {
			return wrongInput("it is a plan, which the review command takes, and not a state")
		}
		s.count++
		s.Secrets.hide(d.sensitive...)
		for _, e := range d.state {
			declared, err := e.declaration()
			if err != nil {
				return fmt.Errorf("resource %q: %w", e.address, err)
			}
			if declared != nil {
				s.Secrets.note(declared)
				instance := Instance{Address: e.address, Type: e.resourceType, Run: s.count}
				s.Resources = append(s.Resources, Resource{Instance: instance, Declaration: declared})
			}
		}
		return nil
	})
}

// declaration reads a resource of a state. It returns nil for one that declares nothing.
func (e entry) declaration() (*resource.Declaration, error) {
	if err := e.checkType(); err != nil || !e.descriptor().Declares() {
		return nil, err
	}
	values, err := e.after()
	if err != nil {
		return nil, err
	}
	declared := e.descriptor().Declare(values)
	if declared == nil || (resource.IsOurs(e.resourceType) && declared.Org.ID == 0) {
		return nil, errors.New("it does not record its organization. Run `terraform apply -refresh-only` first")
	}
	return declared, nil
}
