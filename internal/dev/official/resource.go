package official

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math/big"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// record is a resource's attributes.
type record map[string]tftypes.Value

func recordOf(value tftypes.Value) record {
	attributes := map[string]tftypes.Value{}
	_ = value.As(&attributes)
	return maps.Clone(attributes)
}

// text returns a string or number attribute as text, and "" for null.
func (r record) text(name string) (text string) {
	var number big.Float
	if r[name].Type().Is(tftypes.Number) && r[name].As(&number) == nil {
		return number.String()
	}
	_ = r[name].As(&text)
	return text
}

// elements returns the elements of a set attribute or of a set of blocks.
func (r record) elements(name string) (all []tftypes.Value) {
	_ = r[name].As(&all)
	return all
}

// compute sets an attribute that the plan left unknown.
func (r record) compute(name, text string) {
	if r[name].IsKnown() {
		return
	}
	if number, ok := new(big.Float).SetString(text); ok && r[name].Type().Is(tftypes.Number) {
		r[name] = tftypes.NewValue(tftypes.Number, number)
	} else {
		r[name] = tftypes.NewValue(tftypes.String, text)
	}
}

// decode fills a struct, whose JSON names are those of attributes. What is unknown counts as null.
func decode[T any](r record) (into T) {
	encoded, _ := json.Marshal(
		plain(tftypes.NewValue(tftypes.Object{AttributeTypes: r.types()}, map[string]tftypes.Value(r))),
	)
	if err := json.Unmarshal(encoded, &into); err != nil {
		panic(err)
	}
	return into
}

func (r record) types() map[string]tftypes.Type {
	all := map[string]tftypes.Type{}
	for name, value := range r {
		all[name] = value.Type()
	}
	return all
}

// plain returns a value in a form that encoding/json takes.
func plain(value tftypes.Value) any {
	var (
		text       string
		flag       bool
		number     big.Float
		elements   []tftypes.Value
		attributes map[string]tftypes.Value
	)
	switch {
	case !value.IsKnown() || value.IsNull():
		return nil
	case value.As(&text) == nil:
		return text
	case value.As(&flag) == nil:
		return flag
	case value.As(&number) == nil:
		return json.Number(number.Text('f', -1))
	case value.As(&elements) == nil:
		list := []any{}
		for _, element := range elements {
			list = append(list, plain(element))
		}
		return list
	}
	_ = value.As(&attributes)
	object := map[string]any{}
	for name, attribute := range attributes {
		object[name] = plain(attribute)
	}
	return object
}

// record sets the attributes that a struct has under their JSON names.
func (r record) record(from any) error {
	encoded, _ := json.Marshal(from)
	var attributes map[string]json.RawMessage
	err := json.Unmarshal(encoded, &attributes)
	for name, text := range attributes {
		value, conversionErr := tfprotov6.RawState{JSON: text}.Unmarshal(r[name].Type())
		r[name], err = value, errors.Join(err, conversionErr)
	}
	return err
}

// operation sends the requests for one step in the life of a resource.
type operation func(ctx context.Context, c client, r record) error

// resourceType is what differs between the types.
type resourceType struct {
	name   string
	schema schema.Schema
	// replacedBy holds the arguments whose change forces a replacement.
	replacedBy []string
	// stable holds the computed attributes that an update keeps, besides the id.
	stable []string
	// write creates or updates the object, and remove deletes it.
	write, remove operation
	// check fails with errNotFound if the object is gone, and may record other drift. It is nil for a type whose drift
	// the imitation ignores.
	check operation
}

// imitatedResource serves one resource type.
type imitatedResource struct {
	resourceType
	client client
}

func (res imitatedResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = res.name
}

func (res imitatedResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = res.schema
}

func (res imitatedResource) ModifyPlan(
	_ context.Context,
	req resource.ModifyPlanRequest,
	resp *resource.ModifyPlanResponse,
) {
	if req.State.Raw.IsNull() || req.Plan.Raw.IsNull() {
		return
	}
	state := recordOf(req.State.Raw)
	plan := recordOf(req.Plan.Raw)
	for _, name := range res.replacedBy {
		if !plan[name].Equal(state[name]) {
			resp.RequiresReplace.Append(path.Root(name))
		}
	}
	for _, name := range append(res.stable, "id") {
		slugChanges := name == "slug" && !plan["name"].Equal(state["name"])
		if !slugChanges && !plan[name].IsKnown() {
			plan[name] = state[name]
		}
	}
	resp.Plan.Raw = tftypes.NewValue(req.Plan.Raw.Type(), map[string]tftypes.Value(plan))
}

func (res imitatedResource) apply(ctx context.Context, plan tfsdk.Plan, state *tfsdk.State, diags *diag.Diagnostics) {
	r := recordOf(plan.Raw)
	if err := res.write(ctx, res.client, r); err != nil {
		diags.AddError("Cannot write", err.Error())
		return
	}
	r.compute("id", res.name)
	state.Raw = tftypes.NewValue(plan.Raw.Type(), map[string]tftypes.Value(r))
}

func (res imitatedResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	res.apply(ctx, req.Plan, &resp.State, &resp.Diagnostics)
}

func (res imitatedResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	res.apply(ctx, req.Plan, &resp.State, &resp.Diagnostics)
}

func (res imitatedResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	if res.check == nil {
		return
	}
	r := recordOf(req.State.Raw)
	err := res.check(ctx, res.client, r)
	resp.State.Raw = tftypes.NewValue(req.State.Raw.Type(), map[string]tftypes.Value(r))
	if errors.Is(err, errNotFound) {
		resp.State.RemoveResource(ctx)
	} else if err != nil {
		resp.Diagnostics.AddError("Cannot read", err.Error())
	}
}

func (res imitatedResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	if err := res.remove(ctx, res.client, recordOf(req.State.Raw)); err != nil && !errors.Is(err, errNotFound) {
		resp.Diagnostics.AddError("Cannot delete", err.Error())
	}
}
