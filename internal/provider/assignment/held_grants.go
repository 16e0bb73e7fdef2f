package assignment

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/claims"
	"terraform-provider-ghroles/internal/provider/glue"
)

// A change of grants takes several writes. When it fails part-way, what exists
// and no longer fits the arguments goes into stray_grants, so that it is not forgotten.

var strayGrantsAttribute = schema.SetAttribute{
	Computed: true, ElementType: types.StringType,
	MarkdownDescription: "Grants left by an update that failed part-way, as `<role id>/<team or user>/<holder id>`. " +
		"The next apply or destroy revokes those that the configuration does not ask for. Normally empty.",
}

func straySet(grants []org.Grant) types.Set {
	texts := make([]string, len(grants))
	for i, g := range grants {
		texts[i] = g.String()
	}
	return glue.StringSet(access.SortedSet(texts))
}

func straysIn(set types.Set) []org.Grant {
	var grants []org.Grant
	texts, _ := glue.StringsIn(set)
	for _, text := range texts {
		if g, ok := org.ParseGrant(text); ok {
			grants = append(grants, g)
		}
	}
	return grants
}

// existing returns those of grants that GitHub still has.
func (r *Needs) existing(ctx context.Context, grants []org.Grant, written time.Time) (found []org.Grant, err error) {
	for _, g := range grants {
		_, held, err := r.Live.Granted(ctx, g, written)
		if err != nil {
			return nil, err
		}
		if held {
			found = append(found, g)
		}
	}
	return found, nil
}

// planRelease tells other resources what a destroy does with the grants in its state.
func (r *Needs) planRelease(ctx context.Context, held []org.Grant, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	m := glue.LoadMemo(ctx, req.Private, &resp.Diagnostics)
	// Terraform 1.11 plans a removed resource before it reads it, so its marks may be old.
	m.Shared = r.Trackers.Track(m.Key, held)
	m.Shared, _ = r.Trackers.Decide(ctx, held, m.Key, m.Shared, func(org.Grant) claims.Verdict { return claims.Revokes })
	m.Save(ctx, resp.Private, &resp.Diagnostics)
}

// release revokes grants in order until one fails, and returns those it did not get to.
func (r *Needs) release(ctx context.Context, grants []org.Grant, m glue.Memo, diags *diag.Diagnostics) (left []org.Grant, err error) {
	var shared []string
	for i, g := range grants {
		if slices.Contains(m.Shared, g) {
			shared = append(shared, g.String())
		} else if err := r.Live.Revoke(ctx, g, m.Written); err != nil {
			return grants[i:], err
		}
	}
	if len(shared) > 0 {
		diags.AddWarning("Grant left to another resource", fmt.Sprintf(
			"Another resource's state also held %s when this was planned, so this resource did not revoke it.", strings.Join(shared, ", ")))
	}
	return nil, nil
}
