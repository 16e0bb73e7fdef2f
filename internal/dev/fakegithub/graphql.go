package fakegithub

import (
	"encoding/json"
	"strconv"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"
)

// GraphQLPath is where Enterprise Server has its GraphQL API.
const GraphQLPath = "/api/graphql"

// node is a value in an answer: a scalar, a list, or an object whose fields are worked out when they are asked for.
type node struct {
	scalar   json.RawMessage
	items    []node
	typeName string
	fields   fields
}

// fields holds the resolver of each field of an object.
type fields = map[string]func(arguments) node

// scalar returns the resolver of a field whose value is already known.
func scalar[T string | int64 | int | bool | *string](value T) func(arguments) node {
	return func(arguments) node {
		encoded, _ := json.Marshal(value)
		return node{scalar: encoded}
	}
}

// nested returns the resolver of a field whose value is an object.
func nested(f fields) func(arguments) node { return func(arguments) node { return node{fields: f} } }

var nullNode = node{scalar: null}

// arguments holds the arguments of a field, as text. An argument that is null is left out.
type arguments map[string]string

// list returns the elements of an argument that is a list of strings in a variable.
func (a arguments) list(name string) (elements []string) {
	_ = json.Unmarshal([]byte(a[name]), &elements)
	return elements
}

// query is one request being answered.
type query struct {
	request
	variables map[string]json.RawMessage
	errors    []json.RawMessage
}

// fail adds an error to the answer, and returns the null that takes the failed field's place.
func (q *query) fail(kind, message string, path ...string) node {
	q.errors = append(q.errors, object(field("type", kind), field("message", message), field("path", path)))
	return nullNode
}

func answerGraphQL(_ *Org, r request) reply {
	var body struct {
		Query     string
		Variables map[string]json.RawMessage
	}
	if err := json.NewDecoder(r.Body).Decode(&body); err != nil {
		r.s.complain(r.Request, err.Error())
	}
	document, err := parser.ParseQuery(&ast.Source{Input: body.Query})
	if err != nil || len(document.Operations) != 1 {
		r.s.complain(r.Request, "not one operation: "+body.Query)
		return invalid("Invalid query")
	}
	q := &query{request: r, variables: body.Variables}
	if q.nodesAskedFor(document.Operations[0].SelectionSet) > r.s.queryLimit.Nodes {
		return r.s.queryLimit.answer()
	}
	root := q.root()
	if document.Operations[0].Operation == ast.Mutation {
		root = q.mutations()
	}
	data := field("data", q.render(root, document.Operations[0].SelectionSet))
	if q.errors != nil {
		return ok(object(data, field("errors", array(q.errors, func(e json.RawMessage) json.RawMessage { return e }))))
	}
	return ok(object(data))
}

// render returns the JSON of the parts of a node that the query selects.
func (q *query) render(n node, selections ast.SelectionSet) json.RawMessage {
	switch {
	case n.scalar != nil:
		return n.scalar
	case n.fields == nil:
		return array(n.items, func(item node) json.RawMessage { return q.render(item, selections) })
	}
	return object(q.members(n, selections))
}

// members renders the selected fields of an object, including those of inline fragments on its type.
func (q *query) members(n node, selections ast.SelectionSet) members {
	var all []members
	for _, selection := range selections {
		switch s := selection.(type) {
		case *ast.InlineFragment:
			if s.TypeCondition == n.typeName {
				all = append(all, q.members(n, s.SelectionSet))
			}
		case *ast.Field:
			if q.includes(s) {
				all = append(all, field(s.Alias, q.render(q.resolve(n, s), s.SelectionSet)))
			}
		}
	}
	return join(all...)
}

// includes applies a field's directive @include.
func (q *query) includes(f *ast.Field) bool {
	directive := f.Directives.ForName("include")
	return directive == nil || q.argumentsOf(&ast.Field{Arguments: directive.Arguments})["if"] == "true"
}

// resolve returns the value of one field of an object.
func (q *query) resolve(n node, f *ast.Field) node {
	if f.Name == "__typename" {
		return scalar(n.typeName)(nil)
	}
	if n.fields[f.Name] == nil {
		q.s.complain(q.Request, "the field "+f.Name+" is not modelled")
		return nullNode
	}
	return n.fields[f.Name](q.argumentsOf(f))
}

// argumentsOf returns a field's arguments with the variables filled in. A list of one stands for its element.
func (q *query) argumentsOf(f *ast.Field) arguments {
	given := arguments{}
	for _, a := range f.Arguments {
		value := a.Value
		if value.Kind == ast.ListValue && len(value.Children) == 1 {
			value = value.Children[0].Value
		}
		text := value.Raw
		if value.Kind == ast.Variable {
			text = string(q.variables[text])
			_ = json.Unmarshal([]byte(text), &text)
		}
		if text != "null" && text != "" {
			given[a.Name] = text
		}
	}
	return given
}

// connection returns the page of items that the arguments "first" and "after" select. The function edge gives the
// fields of an item's edge, and that edge's "node" is also the item's entry in "nodes".
func connection[T any](q *query, a arguments, items []T, edge func(T) fields) node {
	size, _ := strconv.Atoi(a["first"])
	from, _ := strconv.Atoi(a["after"])
	if size < 1 || size > 100 {
		q.s.complain(q.Request, "a connection needs first, from 1 to 100")
	}
	from = min(from, len(items))
	to := min(from+size, len(items))
	list := func(of func(T) node) func(arguments) node {
		return func(arguments) (page node) {
			for _, item := range items[from:to] {
				page.items = append(page.items, of(item))
			}
			return page
		}
	}
	pageInfo := node{fields: fields{
		"hasNextPage": scalar(to < len(items)),
		"endCursor":   scalar(strconv.Itoa(to)),
	}}
	return node{fields: fields{
		"totalCount": scalar(len(items)),
		"edges":      list(func(item T) node { return node{fields: edge(item)} }),
		"nodes":      list(func(item T) node { return edge(item)["node"](nil) }),
		"pageInfo":   func(arguments) node { return pageInfo },
	}}
}
