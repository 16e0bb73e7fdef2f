package tfconfig

import (
	"fmt"
)

// Kind says which fields of a [Result] hold the answer.
type Kind int

const (
	// Unknown has a Reason. If it is a list or a set, Elements holds the elements that it is known to have.
	Unknown Kind = iota
	// Null is also the result for an argument that is not set.
	Null
	// Known is a string, a number or a bool, in Text.
	Known
	// StandIn has in Text what [Resources.StandIn] returned.
	StandIn
	// Sequence is a list, a set, a tuple or nested blocks, in Elements. Any element can be Unknown.
	Sequence
	// Mapping is a map, an object or one block, in Attributes. Any attribute can be Unknown.
	Mapping
)

// Result is the value of an expression, as far as it can be known before the apply.
type Result struct {
	Kind Kind
	// Text is the value as Terraform's tostring gives it.
	Text       string
	Elements   []Result
	Attributes map[string]Result
	// Sensitive says that the value must not be shown. It is also set on everything inside a sensitive collection.
	Sensitive bool
	Reason    Reason
}

// Reason says why a value is unknown. It never holds a value, so it is safe to show.
type Reason struct {
	// File is relative to the configuration's folder. It is empty if no one expression is the cause.
	File string
	Line int
	// Cause is a clause in lower case, and Fix is a sentence that says how to make the value known.
	Cause, Fix string
}

func (r Reason) String() string {
	if r.File == "" {
		return r.Cause + ". " + r.Fix
	}
	return fmt.Sprintf("%s (%s:%d). %s", r.Cause, r.File, r.Line, r.Fix)
}

// Get returns an attribute of a Mapping, or of the only block in a Sequence, such as a provider's guardrails.
// An attribute that is not set is Null, and any attribute of something Unknown is Unknown.
func (r Result) Get(name string) Result {
	if r.Kind == Unknown {
		return Result{Kind: Unknown, Reason: r.Reason, Sensitive: r.Sensitive}
	}
	if r.Kind == Sequence && len(r.Elements) == 1 {
		return r.Elements[0].Get(name)
	}
	if len(r.Elements) > 1 {
		return Result{Kind: Unknown, Reason: Reason{Cause: "there are several blocks", Fix: "Keep only one."}}
	}
	if attribute, ok := r.Attributes[name]; ok {
		return attribute
	}
	return Result{Kind: Null, Sensitive: r.Sensitive}
}

// export refuses a value that is too large or contains itself, and otherwise turns it into a Result.
func export(v value) Result {
	if v.summary().size > maxSize {
		return resultOf(tooLarge(nowhere).with(v.marks))
	}
	return resultOf(v)
}

func resultOf(v value) Result {
	r := Result{Sensitive: v.marks&sensitive != 0}
	switch v.shape {
	case unknownShape, failedShape:
		r.Reason = *v.reason
	case standInShape:
		r.Kind = StandIn
		r.Text = v.standIn
	case nullShape:
		r.Kind = Null
	case primitiveShape:
		r.Kind = Known
		r.Text = v.text()
	case sequenceShape:
		r.Kind = Sequence
	case mappingShape:
		r.Kind = Mapping
		r.Attributes = map[string]Result{}
		for _, key := range v.keys {
			r.Attributes[key] = resultOf(v.attribute(key))
		}
		return r
	}
	for _, element := range v.elements() {
		r.Elements = append(r.Elements, resultOf(element))
	}
	return r
}
