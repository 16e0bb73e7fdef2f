package tfconfig

import (
	"fmt"
	"time"

	"github.com/hashicorp/hcl/v2"
)

// Obstacle says why a value is unknown. It holds no value, so it is safe to show.
type Obstacle struct {
	// File is relative to the configuration's folder. It is empty if no one expression is the cause.
	File string `json:"file"`
	Line int    `json:"line"`
	// Cause is a clause in lower case, and Fix is a sentence that says how to make the value known.
	Cause string `json:"cause"`
	Fix   string `json:"fix"`
}

// The limits on evaluation.
const (
	maxTime      = 20 * time.Second
	maxFileBytes = 8 << 20
	// maxSize limits a value. Each element counts as one, and so does each bytesPerElement of a string.
	maxSize         = 1 << 20
	bytesPerElement = 16
	maxTextBytes    = maxSize * bytesPerElement
	// maxBuilt limits all that functions, templates and for expressions produce, in the unit of maxSize.
	maxBuilt = 16 * maxSize
	maxDepth = 1000
)

const (
	fixApplyFirst = "Apply what it depends on first, or write the value in the configuration."
	fixDirect     = "Pass the id on unchanged, or apply the resource that it comes from first."
	fixSource     = "Use the checkout that the plan was made from, or make the plan again."
	fixSimplify   = "Simplify the expression, or write the value in the configuration."
)

// nowhere is the place of a problem that no one expression causes.
var nowhere hcl.Range

func unknown(at hcl.Range, cause, fix string) value {
	obstacle := &Obstacle{File: at.Filename, Line: at.Start.Line, Cause: cause, Fix: fix}
	return value{content: &content{shape: unknownShape, obstacle: obstacle}}
}

// failure is an error that Terraform is certain to raise too. It is the only thing that try and can catch.
func failure(at hcl.Range, cause string) value {
	v := unknown(at, cause, fixSource)
	v.shape = failedShape
	return v
}

func stale(at hcl.Range, what string) value {
	return unknown(at, "the source does not reproduce "+what+" in the plan", fixSource)
}

// settled turns a failure into an unknown, which try and can do not catch.
func settled(v value) value {
	if v.shape != failedShape {
		return v
	}
	return value{content: &content{shape: unknownShape, obstacle: v.obstacle}, marks: v.marks}
}

func overLimit(at hcl.Range, format string, limits ...any) value {
	return unknown(at, fmt.Sprintf(format, limits...), fixSimplify)
}

func tooLarge(at hcl.Range) value {
	return overLimit(at, "a value is over the limit of %d elements or %d MiB of text", maxSize, maxTextBytes>>20)
}

func outOfTime(at hcl.Range) value {
	return overLimit(at, "evaluation has taken longer than the limit of %s", maxTime)
}

// blocked returns the result of an operation that needs to look into v and cannot.
func blocked(at hcl.Range, v value) value {
	switch v.shape {
	case failedShape:
		return v
	case unknownShape:
		if v.obstacle.File == "" {
			return unknown(at, v.obstacle.Cause, v.obstacle.Fix).with(v.marks)
		}
		return value{content: &content{shape: unknownShape, obstacle: v.obstacle}, marks: v.marks}
	case standInShape:
		cause := "the result depends on the value of an id that exists only after the apply"
		return unknown(at, cause, fixDirect).with(v.marks)
	}
	if v.unordered {
		cause := "the order and the length of a set depend on values that are known only after the apply"
		return unknown(at, cause, "Use a map with fixed keys.").with(v.marks)
	}
	return failure(at, "a value has the wrong type").with(v.marks)
}
