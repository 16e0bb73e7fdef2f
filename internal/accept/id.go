package accept

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
)

// ID names a finding in an accept file.
type ID string

const idLength = 16

// Subject is what a line approves. Approvals in people's files depend on how its ID is made, so a field that is
// added must change only the ids of the findings that use it.
type Subject struct {
	// Organization and Repositories say where. Without repositories, it is the whole organization.
	Organization string
	Repositories []string
	// Holder is the team, user or role that has the access afterwards.
	Holder string
	Access []string
	// People are everybody whom the access reaches, and not only those who gain by it.
	People []string
	// Details hold whatever else tells one approval from another, each with a word that says what it is.
	Details []string
}

// ID returns the subject's id. The order of a list does not matter, and neither does a repetition in it.
func (s Subject) ID() ID {
	hash := sha256.New()
	write := func(field string, values ...string) {
		for _, value := range slices.Compact(slices.Sorted(slices.Values(values))) {
			// With its length before it, no name can pass for two.
			_, _ = fmt.Fprintf(hash, "%s %d %s\n", field, len(value), value)
		}
	}
	write("organization", s.Organization)
	write("repository", s.Repositories...)
	write("holder", s.Holder)
	write("access", s.Access...)
	write("person", s.People...)
	write("detail", s.Details...)
	return ID(hex.EncodeToString(hash.Sum(nil))[:idLength])
}
