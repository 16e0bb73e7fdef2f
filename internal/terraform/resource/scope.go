package resource

// Scope is where a protection applies, and what it demands there.
type Scope struct{}

func scopeOf(Value) Scope { return Scope{} }

// CoversRepository reports whether a ruleset of the organization may apply to a repository.
func (Scope) CoversRepository(name string, id int64) bool { return true }
