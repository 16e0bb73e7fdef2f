package accept

import "testing"

func subject() Subject {
	return Subject{
		Organization: "github.com/acme",
		Holder:       "team platform",
		Access:       []string{"base:admin"},
		People:       []string{"kim", "lee"},
	}
}

func TestTheIDOfASubject(t *testing.T) {
	for _, test := range []struct {
		name   string
		change func(*Subject)
		same   bool
	}{
		{name: "order", change: func(s *Subject) { s.People = []string{"lee", "kim"} }, same: true},
		{name: "repetition", change: func(s *Subject) { s.People = []string{"kim", "lee", "kim"} }, same: true},
		{name: "an empty list", change: func(s *Subject) { s.Details = []string{} }, same: true},
		{name: "organization", change: func(s *Subject) { s.Organization = "github.com/labs" }},
		{name: "repositories", change: func(s *Subject) { s.Repositories = []string{"api"} }},
		{name: "holder", change: func(s *Subject) { s.Holder = "user platform" }},
		{name: "access", change: func(s *Subject) { s.Access = append(s.Access, "read_audit_logs") }},
		{name: "people", change: func(s *Subject) { s.People = []string{"kim", "sam"} }},
		{name: "details", change: func(s *Subject) { s.Details = []string{"restores"} }},
		{name: "a name that spells two", change: func(s *Subject) { s.People = []string{"kim\nperson 3 lee"} }},
		{name: "a name in another field", change: func(s *Subject) {
			s.People = []string{"kim"}
			s.Details = []string{"lee"}
		}},
	} {
		changed := subject()
		test.change(&changed)
		if same := changed.ID() == subject().ID(); same != test.same {
			t.Errorf("%s: the id is the same: %t", test.name, same)
		}
	}
}

// The value is from sha256sum. If it changed, every line that people have approved would stop counting.
func TestIDsStayTheSameAcrossReleases(t *testing.T) {
	if got := subject().ID(); got != "8a674204f2b2f05d" {
		t.Errorf("the id is %s", got)
	}
}
