package input

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

const stateFix = "Run `terraform show -json > state.json` in the configuration's folder"

// ReadState reads the roles and grants of every state in an input, and adds what is sensitive in them to secrets.
func ReadState(r io.Reader, secrets *Secrets) (all []Resource, err error) {
	err = eachDocument(r, stateFix, func(d document) error {
		if d.isPlan {
			return wrongInput("it is a plan, which the review command takes, and not a state")
		}
		for _, e := range d.state {
			if !strings.HasPrefix(e.kind, "ghroles_") {
				continue
			}
			resource, err := e.resource(secrets)
			if err != nil {
				return fmt.Errorf("resource %q: %w", e.address, err)
			}
			all = append(all, *resource)
		}
		return nil
	})
	return all, err
}

func (e entry) resource(secrets *Secrets) (*Resource, error) {
	s, err := newSnapshot(e.parts["values"], nil, e.parts["sensitive_values"])
	if err != nil {
		return nil, err
	}
	r, err := s.resource(e.address, e.kind, secrets)
	if err == nil && (r == nil || r.Org.ID == 0 && !r.Official()) {
		err = errors.New("it does not record its organization. Run `terraform apply -refresh-only` first")
	}
	return r, err
}
