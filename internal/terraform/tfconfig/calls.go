package tfconfig

import (
	"errors"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"

	"terraform-provider-ghroles/internal/group"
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
	if (name == "try" || name == "can") && !e.ExpandFinal {
		return s.attempt(e, name == "can")
	}
	args := group.Map(e.Args, s.eval)
	if e.ExpandFinal {
		last := args[len(args)-1]
		if !last.isOrdered() {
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
		key.text, key.argument = args[0].text(), nil
	}
	return s.calls.get(key, func() value { return s.callFunction(e.Range(), name, args) })
}

// attempt evaluates try or can. It moves on from an operand only if Terraform is certain to fail on it.
func (s scope) attempt(e *hclsyntax.FunctionCallExpr, isCan bool) value {
	var m marks
	for _, operand := range e.Args {
		tried := s.watch(s.eval, operand)
		m |= tried.marks &^ loose
		switch {
		case tried.doubt != nil:
			return settled(blocked(e.Range(), *tried.doubt)).with(m)
		case isCan:
			return boolean(tried.failure == nil).with(m | lateness(tried.value))
		case tried.failure == nil:
			return tried.with(m | lateness(tried.value))
		}
	}
	return failure(e.Range(), "no operand of try succeeds").with(m)
}

func (s scope) callFunction(at hcl.Range, name string, args []value) value {
	if name == "templatefile" && len(args) == 2 {
		return s.templateFile(at, args[0], args[1])
	}
	if tooCostly(name, args) {
		return tooLarge(at)
	}
	if v, ok := pick(at, name, args); ok {
		// These two only return what is already there.
		if name != "lookup" && name != "element" {
			s.built += v.length()
		}
		return v.with(lateness(args...))
	}
	f, ok := pureFunctions[name]
	if !ok {
		f, ok = s.files.functions(s.deadline)[name]
	}
	if !ok {
		return unknown(at, "the function "+name+" is not evaluated before the apply", fixSimplify)
	}
	return s.apply(at, "the function "+name, f, args)
}

// apply is the only way into cty's functions and operators, and it lets only wholly known values through.
// It leaves out their error messages, which can quote values.
func (s scope) apply(at hcl.Range, what string, f function.Function, args []value) value {
	all := sequence(args).summary()
	if all.gap != nil {
		return blocked(at, *all.gap).with(all.marks)
	}
	failed := failure(at, what+" fails on its arguments").with(all.marks)
	// A function may refuse a collection only because its type here is not the one that it has in Terraform.
	typeInDoubt := all.marks&loose != 0 && all.size > len(args)+1
	output, err := s.callInTime(f, all)
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return outOfTime(at)
	case errors.As(err, new(fileError)):
		return unreadable(at, err).with(all.marks)
	case errors.As(err, new(function.PanicError)) || (err != nil && typeInDoubt):
		return settled(failed)
	case err != nil:
		return failed
	}
	size := sizeOf(output)
	s.built += size
	if size > maxSize {
		return tooLarge(at)
	}
	return known(output).with(all.marks)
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

func convertAndCall(f function.Function, args []cty.Value) (_ cty.Value, err error) {
	parameters := f.Params()
	for i, arg := range args {
		parameter := f.VarParam()
		if i < len(parameters) {
			parameter = &parameters[i]
		}
		if parameter == nil {
			return cty.NilVal, errArguments
		}
		// As a list, a tuple spares cty the search for a common type, which is quadratic.
		wantsSequence := parameter.Type.IsListType() || parameter.Type.IsSetType()
		if wantsSequence && !arg.IsNull() && arg.Type().IsTupleType() && arg.LengthInt() > 0 && isOfOneType(arg) {
			arg = cty.ListVal(arg.AsValueSlice())
		}
		if args[i], err = convert.Convert(arg, parameter.Type); err != nil {
			return cty.NilVal, err
		}
	}
	return f.Call(args)
}

// lateness marks the result of a function. Most of Terraform's give unknown if any part of an argument is unknown.
func lateness(args ...value) marks {
	if all := sequence(args).summary(); all.gap != nil || all.marks&late != 0 {
		return late
	}
	return 0
}

// isOfOneType reports whether all elements of a sequence have the same type.
func isOfOneType(v cty.Value) bool {
	if !v.Type().IsTupleType() {
		return true
	}
	types := v.Type().TupleElementTypes()
	return !slices.ContainsFunc(types, func(t cty.Type) bool { return !t.Equals(types[0]) || t.HasDynamicTypes() })
}
