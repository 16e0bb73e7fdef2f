package tfconfig

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
)

// call identifies a call with one argument, so that the instances of a module read and decode a file only once.
type call struct {
	expr     *hclsyntax.FunctionCallExpr
	text     string
	marks    marks
	argument *content
}

func (s scope) call(e *hclsyntax.FunctionCallExpr) value {
	name := strings.TrimPrefix(e.Name, "core::")
	if name == "try" || name == "can" {
		return s.attempt(e, name == "can")
	}
	args := s.evalAll(e.Args)
	if failed, ok := firstFailure(args...); ok {
		return failed
	}
	if e.ExpandFinal {
		last := args[len(args)-1]
		if last.shape != sequenceShape || last.unordered {
			return blocked(e.Range(), last)
		}
		args = append(args[:len(args)-1], last.elements()...)
		return s.callFunction(e.Range(), name, args).with(last.marks)
	}
	if len(args) != 1 {
		return s.callFunction(e.Range(), name, args)
	}
	key := call{expr: e, marks: args[0].marks, argument: args[0].content}
	if args[0].isString() {
		key.text = args[0].known.AsString()
		key.argument = nil
	}
	if _, ok := s.calls[key]; !ok {
		s.calls[key] = s.callFunction(e.Range(), name, args)
	}
	return s.calls[key]
}

// attempt evaluates try or can. It moves on from an operand only if Terraform is certain to fail on it.
func (s scope) attempt(e *hclsyntax.FunctionCallExpr, isCan bool) value {
	if e.ExpandFinal {
		return unknown(e.Range(), "this kind of expression is not evaluated", fixSimplify)
	}
	var m marks
	for _, operand := range e.Args {
		v, doubt := s.watch(func() value { return s.eval(operand) })
		m |= v.marks
		if doubt != nil {
			return blocked(e.Range(), *doubt).with(m)
		}
		if isCan {
			return known(cty.BoolVal(v.shape != failedShape)).with(m | lateness(v))
		}
		if v.shape != failedShape {
			return v.with(m | lateness(v))
		}
	}
	return failure(e.Range(), "no operand of try succeeds").with(m)
}

func (s scope) callFunction(at hcl.Range, name string, args []value) value {
	if v, ok := s.callFileFunction(at, name, args); ok {
		return v
	}
	if v, ok := rearrange(at, name, args); ok {
		// These two only pick out what is already there.
		if name != "lookup" && name != "element" {
			s.built += len(v.items) + len(v.fields)
		}
		return v.with(lateness(args...))
	}
	f, ok := pureFunctions[name]
	if !ok {
		return unknown(at, "the function "+name+" is not evaluated before the apply", fixSimplify)
	}
	if tooCostly(name, args) {
		return tooLarge(at)
	}
	return s.apply(at, "the function "+name, f, args)
}

func (s scope) callFileFunction(at hcl.Range, name string, args []value) (value, bool) {
	var run func(paths []string) value
	switch {
	case name == "templatefile" && len(args) == 2:
		return s.templateFile(at, args[0], args[1]), true
	case name == "file" && len(args) == 1:
		run = func(paths []string) value { return s.file(at, paths[0]) }
	case name == "fileexists" && len(args) == 1:
		run = func(paths []string) value { return s.fileExists(at, paths[0]) }
	case name == "fileset" && len(args) == 2:
		run = func(paths []string) value { return s.fileSet(at, paths[0], paths[1]) }
	case name == "abspath" && len(args) == 1:
		run = func(paths []string) value { return text(filepath.ToSlash(s.files.absolute(paths[0]))) }
	default:
		return value{}, false
	}
	var paths []string
	var m marks
	for _, arg := range args {
		if arg.shape != primitiveShape {
			return blocked(at, arg), true
		}
		paths = append(paths, textOf(arg.known))
		m |= arg.marks
	}
	v := run(paths)
	s.built += v.summary().size
	return v.with(m), true
}

// apply is the only way into cty's functions and operators, and it lets only wholly known values through.
// It leaves out their error messages, which can quote values.
func (s scope) apply(at hcl.Range, what string, f function.Function, args []value) value {
	if failed, ok := firstFailure(args...); ok {
		return failed
	}
	all := sequence(args).summary()
	if all.gap != nil {
		return blocked(at, *all.gap).with(all.marks)
	}
	failed := failure(at, what+" fails on its arguments").with(all.marks)
	output, err := s.callInTime(f, all)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return outOfTime(at)
	}
	// A function may refuse a collection only because its type here is not the one that it has in Terraform.
	typeInDoubt := all.marks&loose != 0 && all.size > len(args)+1
	if errors.As(err, new(function.PanicError)) || (err != nil && typeInDoubt) {
		return settled(failed)
	}
	if err != nil {
		return failed
	}
	v := known(output)
	s.built += v.summary().size
	if v.summary().size > maxSize {
		return tooLarge(at)
	}
	return v.with(all.marks)
}

// callInTime gives up on a call with large arguments when the time is up. cty has no way to stop it.
func (s scope) callInTime(f function.Function, args summary) (cty.Value, error) {
	if args.size <= maxUnified {
		return convertAndCall(f, args.whole.AsValueSlice())
	}
	var output cty.Value
	done := make(chan error, 1)
	go func() {
		var err error
		output, err = convertAndCall(f, args.whole.AsValueSlice())
		done <- err
	}()
	select {
	case err := <-done:
		return output, err
	case <-time.After(time.Until(s.deadline)):
		return cty.NilVal, os.ErrDeadlineExceeded
	}
}

func convertAndCall(f function.Function, args []cty.Value) (cty.Value, error) {
	parameters := f.Params()
	for i := range args {
		parameter := f.VarParam()
		if i < len(parameters) {
			parameter = &parameters[i]
		}
		if parameter == nil {
			return cty.NilVal, errArguments
		}
		converted, err := convert.Convert(asList(args[i], parameter.Type), parameter.Type)
		if err != nil {
			return cty.NilVal, err
		}
		args[i] = converted
	}
	return f.Call(args)
}

// lateness marks the result of a function. Most of Terraform's give unknown if any part of an argument is unknown.
func lateness(args ...value) marks {
	for _, arg := range args {
		if s := arg.summary(); s.gap != nil || s.marks&late != 0 {
			return late
		}
	}
	return 0
}

// asList spares cty the search for a common type, which is quadratic, if all elements of a tuple have the same one.
func asList(v cty.Value, wanted cty.Type) cty.Value {
	wantsSequence := wanted.IsListType() || wanted.IsSetType()
	if !wantsSequence || v.IsNull() || !v.Type().IsTupleType() || v.LengthInt() == 0 {
		return v
	}
	types := v.Type().TupleElementTypes()
	for _, t := range types {
		if !t.Equals(types[0]) || t.HasDynamicTypes() {
			return v
		}
	}
	return cty.ListVal(v.AsValueSlice())
}
