package assignment

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-ghroles/internal/github"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/guard"
	"terraform-provider-ghroles/internal/provider/private"
)

// planner turns the names of one resource into ids. A name that state has an id for follows trackedName.meaning,
// and any other is looked up.
type planner struct {
	*baseResource
	// prior is the resource's state, and is empty for a create.
	prior   contents
	private private.State
	req     resource.ModifyPlanRequest
	resp    *resource.ModifyPlanResponse
	diags   *diag.Diagnostics
	// names is asked for only when it is needed, because outside a plan it waits and reads again.
	names func() github.Names
	// listLength is how many names an exclusive resource lists.
	listLength int

	// missingRole is why the role's name stands for no role, if it does not.
	missingRole error
	// hasAbsentHolder is set when a new holder is not in the organization, or not yet.
	hasAbsentHolder bool
}

func (r *baseResource) newPlanner(
	ctx context.Context,
	prior contents,
	req resource.ModifyPlanRequest,
	resp *resource.ModifyPlanResponse,
) *planner {
	r.NoteCall(ctx)
	p := &planner{baseResource: r, prior: prior, req: req, resp: resp, diags: &resp.Diagnostics}
	p.private = private.LoadForPlan(ctx, req, resp)
	p.names = sync.OnceValue(func() github.Names { return r.Names(ctx, p.listLength > maxNamesToAskFor) })
	return p
}

// maxNamesToAskFor is the length of a list up to which asking for each name is cheaper than listing all.
const maxNamesToAskFor = 10

// guard judges a planned grant, unless that must wait for the write. Nothing can be given to a holder who has left,
// and a role that is unknown or not found may turn out to be the one that the holder has.
func (p *planner) guard(ctx context.Context, role roleRef, holder holderRef, holdsPriorRole bool) {
	roleIsUnknown := role.Name == ""
	mayBePriorRole := role.Origin == "" && holdsPriorRole
	if holder.departed || roleIsUnknown || mayBePriorRole {
		return
	}
	held := role.continues && (holdsPriorRole || holder.recreated)
	grant := guard.Grant{Role: role.Role, Holder: holder.Account, Held: held, At: p.holderPath(holder.Kind)}
	p.Guard.Grant(ctx, grant, p.diags)
}

// unknownHolder stands in messages for a team or user that the plan cannot name yet.
func unknownHolder(kind org.HolderKind) org.Account {
	return org.Account{Kind: kind, Name: "(known after apply)"}
}

// guardUnknown warns of a guardrail that a holder whom the plan cannot name yet may run into.
func (p *planner) guardUnknown(role roleRef, kind org.HolderKind) {
	if role.Name != "" {
		p.Guard.UnknownHolder(role.Role, unknownHolder(kind), p.holderPath(kind), p.diags)
	}
}

// mayWait reports whether a plan gives the role to one of the users anew. The apply may then have to wait for an
// invitation, so the plan cannot say who is pending or which revocations are held back.
//
// It does not ask who is a member: that can change before the apply, and a known value must not become unknown.
func (p *planner) mayWait(role roleRef, users []org.Account) bool {
	return len(org.GrantsWithout(org.GrantsTo(role.pinned, users), p.prior.grants())) > 0
}
