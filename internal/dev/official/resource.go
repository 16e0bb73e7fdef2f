package official

import (
	"context"
	"errors"
	"maps"
	"math/big"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// record is a resource's attributes.
type record map[string]tftypes.Value

func recordOf(value tftypes.Value) record {
	attributes := map[string]tftypes.Value{}
	_ = value.As(&attributes)
	return maps.Clone(attributes)
}

// text returns a string or a number, and "" for null.
func (r record) text(name string) (text string) {
	var number big.Float
	if r[name].Type().Is(tftypes.Number) && r[name].As(&number) == nil {
		return number.String()
	}
	_ = r[name].As(&text)
	return text
}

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

type operation func(ctx context.Context, c client, r record) error

// resourceType is what differs between the types.
type resourceType struct {
	name   string
	schema schema.Schema
	// replacedBy holds the arguments whose change forces a replacement; stable, the computed attributes that an update keeps.
	replacedBy, stable []string
	// write creates and updates. check fails with errNotFound if the object is gone; it is nil where the imitation sees no drift.
	write, remove, check operation
}

type bound struct {
	resourceType
	client client
}

func (b bound) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = b.name
}

func (b bound) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = b.schema
}

func (b bound) ModifyPlan(_ context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.State.Raw.IsNull() || req.Plan.Raw.IsNull() {
		return
	}
	state, plan := recordOf(req.State.Raw), recordOf(req.Plan.Raw)
	for _, name := range b.replacedBy {
		if !plan[name].Equal(state[name]) {
			resp.RequiresReplace.Append(path.Root(name))
		}
	}
	for _, name := range append(b.stable, "id") {
		if name != "slug" || plan["name"].Equal(state["name"]) {
			plan[name] = state[name]
		}
	}
	resp.Plan.Raw = tftypes.NewValue(req.Plan.Raw.Type(), map[string]tftypes.Value(plan))
}

func (b bound) apply(ctx context.Context, plan tfsdk.Plan, state *tfsdk.State, diags *diag.Diagnostics) {
	r := recordOf(plan.Raw)
	if err := b.write(ctx, b.client, r); err != nil {
		diags.AddError("Cannot write", err.Error())
		return
	}
	r.compute("id", b.name)
	state.Raw = tftypes.NewValue(plan.Raw.Type(), map[string]tftypes.Value(r))
}

func (b bound) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	b.apply(ctx, req.Plan, &resp.State, &resp.Diagnostics)
}

func (b bound) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	b.apply(ctx, req.Plan, &resp.State, &resp.Diagnostics)
}

func (b bound) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	if b.check == nil {
		return
	}
	if err := b.check(ctx, b.client, recordOf(req.State.Raw)); errors.Is(err, errNotFound) {
		resp.State.RemoveResource(ctx)
	} else if err != nil {
		resp.Diagnostics.AddError("Cannot read", err.Error())
	}
}

func (b bound) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	if err := b.remove(ctx, b.client, recordOf(req.State.Raw)); err != nil && !errors.Is(err, errNotFound) {
		resp.Diagnostics.AddError("Cannot delete", err.Error())
	}
}
