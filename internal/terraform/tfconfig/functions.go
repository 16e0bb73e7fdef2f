package tfconfig

import (
	"errors"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/go-cty-funcs/collection"
	"github.com/hashicorp/go-cty-funcs/crypto"
	"github.com/hashicorp/go-cty-funcs/encoding"
	ctyyaml "github.com/zclconf/go-cty-yaml"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
	"go.yaml.in/yaml/v3"

	"terraform-provider-ghroles/internal/group"
)

// pureFunctions are Terraform's functions of wholly known values. A function that is not listed gives unknown.
var pureFunctions = map[string]function.Function{
	"abs":             stdlib.AbsoluteFunc,
	"alltrue":         truthFunction(false),
	"anytrue":         truthFunction(true),
	"base64decode":    encoding.Base64DecodeFunc,
	"base64encode":    encoding.Base64EncodeFunc,
	"basename":        stringFunction(path.Base),
	"ceil":            stdlib.CeilFunc,
	"chomp":           stdlib.ChompFunc,
	"chunklist":       stdlib.ChunklistFunc,
	"coalesce":        collection.CoalesceFunc,
	"coalescelist":    stdlib.CoalesceListFunc,
	"compact":         stdlib.CompactFunc,
	"concat":          stdlib.ConcatFunc,
	"contains":        stdlib.ContainsFunc,
	"csvdecode":       stdlib.CSVDecodeFunc,
	"dirname":         stringFunction(path.Dir),
	"distinct":        stdlib.DistinctFunc,
	"endswith":        stringTest(strings.HasSuffix),
	"flatten":         stdlib.FlattenFunc,
	"floor":           stdlib.FloorFunc,
	"format":          stdlib.FormatFunc,
	"formatdate":      stdlib.FormatDateFunc,
	"formatlist":      stdlib.FormatListFunc,
	"indent":          stdlib.IndentFunc,
	"index":           indexFunction,
	"join":            stdlib.JoinFunc,
	"jsondecode":      stdlib.JSONDecodeFunc,
	"jsonencode":      stdlib.JSONEncodeFunc,
	"keys":            stdlib.KeysFunc,
	"length":          stdlib.StrlenFunc, // pick counts collections.
	"log":             stdlib.LogFunc,
	"lower":           stdlib.LowerFunc,
	"matchkeys":       matchKeysFunction,
	"max":             stdlib.MaxFunc,
	"md5":             crypto.Md5Func,
	"merge":           stdlib.MergeFunc,
	"min":             stdlib.MinFunc,
	"parseint":        stdlib.ParseIntFunc,
	"pow":             stdlib.PowFunc,
	"range":           stdlib.RangeFunc,
	"regex":           stdlib.RegexFunc,
	"regexall":        stdlib.RegexAllFunc,
	"replace":         replaceFunction,
	"reverse":         stdlib.ReverseListFunc,
	"setintersection": stdlib.SetIntersectionFunc,
	"setproduct":      stdlib.SetProductFunc,
	"setsubtract":     stdlib.SetSubtractFunc,
	"setunion":        stdlib.SetUnionFunc,
	"sha1":            crypto.Sha1Func,
	"sha256":          crypto.Sha256Func,
	"sha512":          crypto.Sha512Func,
	"signum":          stdlib.SignumFunc,
	"slice":           stdlib.SliceFunc,
	"sort":            stdlib.SortFunc,
	"split":           stdlib.SplitFunc,
	"startswith":      stringTest(strings.HasPrefix),
	"strcontains":     stringTest(strings.Contains),
	"strrev":          stdlib.ReverseFunc,
	"substr":          stdlib.SubstrFunc,
	"sum":             sumFunction,
	"timeadd":         stdlib.TimeAddFunc,
	"title":           stdlib.TitleFunc,
	"transpose":       transposeFunction,
	"trim":            stdlib.TrimFunc,
	"trimprefix":      stdlib.TrimPrefixFunc,
	"trimspace":       stdlib.TrimSpaceFunc,
	"trimsuffix":      stdlib.TrimSuffixFunc,
	"upper":           stdlib.UpperFunc,
	"urlencode":       encoding.URLEncodeFunc,
	"values":          stdlib.ValuesFunc,
	"yamldecode":      ctyyaml.YAMLDecodeFunc,
	"yamlencode":      ctyyaml.YAMLEncodeFunc,
	"zipmap":          stdlib.ZipmapFunc,
}

var errArguments = errors.New("the arguments are not valid")

func newFunction(run func(args []cty.Value) (cty.Value, error), types ...cty.Type) function.Function {
	spec := &function.Spec{
		Type: function.StaticReturnType(cty.DynamicPseudoType),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) { return run(args) },
	}
	for _, t := range types {
		spec.Params = append(spec.Params, function.Parameter{Type: t})
	}
	return function.New(spec)
}

func stringFunction(run func(string) string) function.Function {
	return newFunction(func(args []cty.Value) (cty.Value, error) {
		return cty.StringVal(run(args[0].AsString())), nil
	}, cty.String)
}

func stringTest(test func(s, part string) bool) function.Function {
	return newFunction(func(args []cty.Value) (cty.Value, error) {
		return cty.BoolVal(test(args[0].AsString(), args[1].AsString())), nil
	}, cty.String, cty.String)
}

// truthFunction returns anytrue if one true element decides, and alltrue if one false element does. Null is false.
func truthFunction(decisive bool) function.Function {
	return newFunction(func(args []cty.Value) (cty.Value, error) {
		decided := slices.ContainsFunc(args[0].AsValueSlice(), func(v cty.Value) bool {
			return v.RawEquals(cty.True) == decisive
		})
		return cty.BoolVal(decided == decisive), nil
	}, cty.List(cty.Bool))
}

// replaceFunction takes a pattern between slashes for a regular expression.
var replaceFunction = newFunction(func(args []cty.Value) (cty.Value, error) {
	pattern := args[1].AsString()
	if len(pattern) > 1 && strings.HasPrefix(pattern, "/") && strings.HasSuffix(pattern, "/") {
		return stdlib.RegexReplace(args[0], cty.StringVal(pattern[1:len(pattern)-1]), args[2])
	}
	return stdlib.Replace(args[0], args[1], args[2])
}, cty.String, cty.String, cty.String)

// indexFunction finds an element, where cty's function of that name takes one.
var indexFunction = newFunction(func(args []cty.Value) (cty.Value, error) {
	if !args[0].Type().IsListType() && !args[0].Type().IsTupleType() {
		return cty.NilVal, errArguments
	}
	i := slices.IndexFunc(args[0].AsValueSlice(), func(v cty.Value) bool { return v.Equals(args[1]).True() })
	if i < 0 {
		return cty.NilVal, errArguments
	}
	return cty.NumberIntVal(int64(i)), nil
}, cty.DynamicPseudoType, cty.DynamicPseudoType)

var sumFunction = newFunction(func(args []cty.Value) (cty.Value, error) {
	terms := args[0].AsValueSlice()
	if len(terms) == 0 || slices.ContainsFunc(terms, cty.Value.IsNull) {
		return cty.NilVal, errArguments
	}
	total := cty.Zero
	for _, term := range terms {
		total = total.Add(term)
	}
	return total, nil
}, cty.List(cty.Number))

var transposeFunction = newFunction(func(args []cty.Value) (cty.Value, error) {
	input := args[0].AsValueMap()
	keysOf := map[string][]cty.Value{}
	for _, key := range slices.Sorted(maps.Keys(input)) {
		for _, element := range input[key].AsValueSlice() {
			keysOf[element.AsString()] = append(keysOf[element.AsString()], cty.StringVal(key))
		}
	}
	if len(keysOf) == 0 {
		return cty.MapValEmpty(cty.List(cty.String)), nil
	}
	output := map[string]cty.Value{}
	for element, keys := range keysOf {
		output[element] = cty.ListVal(keys)
	}
	return cty.MapVal(output), nil
}, cty.Map(cty.List(cty.String)))

var matchKeysFunction = newFunction(func(args []cty.Value) (cty.Value, error) {
	elements, keys, wanted := args[0].AsValueSlice(), args[1].AsValueSlice(), args[2].AsValueSlice()
	if len(elements) != len(keys) {
		return cty.NilVal, errArguments
	}
	if len(wanted) > 0 && !args[1].Type().Equals(args[2].Type()) {
		return cty.DynamicVal, nil
	}
	var matched []cty.Value
	for i, key := range keys {
		if slices.ContainsFunc(wanted, key.RawEquals) {
			matched = append(matched, elements[i])
		}
	}
	if len(matched) == 0 {
		return cty.ListValEmpty(args[0].Type().ElementType()), nil
	}
	return cty.ListVal(matched), nil
}, cty.List(cty.DynamicPseudoType), cty.List(cty.DynamicPseudoType), cty.List(cty.DynamicPseudoType))

// hugeWidth finds a width or a precision of 100,000 or more in a format.
var hugeWidth = regexp.MustCompile(`%[^a-zA-Z%]*[0-9]{6}`)

// tooCostly recognizes a call whose result could be far larger than its arguments, before it is built.
func tooCostly(name string, args []value) bool {
	textAt := func(i int) string {
		if i < len(args) {
			return args[i].text()
		}
		return ""
	}
	switch name {
	case "setproduct":
		rows := 1
		for _, arg := range args {
			rows = min(rows*arg.length(), maxSize)
		}
		return rows*(len(args)+1) > maxSize
	case "format", "formatlist":
		verbs := strings.Count(textAt(0), "%")
		size := sequence(args).summary().size
		longest := slices.Max(append(group.Map(args, value.length), 1))
		return hugeWidth.MatchString(textAt(0)) || verbs*size > maxSize || longest*len(textAt(0)) > maxTextBytes
	case "indent":
		spaces, _ := wholeNumber(text(textAt(0)))
		return spaces > maxTextBytes/(1+strings.Count(textAt(1), "\n"))
	case "join":
		return len(textAt(0))*sequence(args).summary().size > 4*maxTextBytes
	case "replace":
		return len(textAt(0))*len(textAt(2)) > 4*maxTextBytes
	case "jsondecode":
		return nestsTooDeep([]byte(textAt(0)))
	case "yamldecode":
		return nestsTooDeep([]byte(textAt(0))) || aliasesExplode(textAt(0))
	}
	return false
}

// aliasesExplode reports whether a YAML document is too large once its aliases are written out.
func aliasesExplode(source string) bool {
	if !strings.Contains(source, "*") || !strings.Contains(source, "&") {
		return false
	}
	var document yaml.Node
	if yaml.Unmarshal([]byte(source), &document) != nil {
		return true
	}
	left := maxSize
	var visit func(node *yaml.Node, depth int) bool
	visit = func(node *yaml.Node, depth int) bool {
		left--
		if left < 0 || depth > maxDepth {
			return true
		}
		if node.Alias != nil {
			return visit(node.Alias, depth+1)
		}
		return slices.ContainsFunc(node.Content, func(child *yaml.Node) bool { return visit(child, depth+1) })
	}
	return visit(&document, 0)
}
