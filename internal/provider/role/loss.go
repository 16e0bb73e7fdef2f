package role

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/diagnostic"
	"terraform-provider-ghroles/internal/rbac"
)

// loss is who loses a role when it is deleted.
type loss struct {
	role    rbac.Role
	holders []org.Account
	// unlisted describes the holders when they were not listed.
	unlisted string
}

// lossOf lists a role's direct holders. Those of a repository role would take a search of every repository.
func (r *roleResource) lossOf(ctx context.Context, role rbac.Role) loss {
	if r.kind == rbac.Repository {
		return loss{role: role, unlisted: "every team and collaborator that has it on a repository"}
	}
	l := loss{role: role}
	for _, kind := range org.HolderKinds {
		direct, err := r.Live.DirectHolders(ctx, role.ID, kind)
		if err != nil {
			return loss{role: role, unlisted: fmt.Sprintf("all who hold it (%v)", err)}
		}
		l.holders = append(l.holders, direct...)
	}
	return l
}

// entries returns the value of replacement_revokes. inState is the value that an earlier replacement left in state.
func (l loss) entries(inState []string) []string {
	var entries []string
	if l.unlisted != "" {
		entries = append(entries, l.unlisted)
	}
	for _, holder := range l.holders {
		entries = append(entries, string(holder.Kind)+":"+holder.Name)
	}
	// A plan hides the elements that do not change, so one more element repeats them.
	if hidden := rbac.Without(entries, rbac.Without(entries, inState)); len(hidden) > 0 {
		entries = append(entries, fmt.Sprintf("again, with role %d: %s", l.role.ID, strings.Join(hidden, ", ")))
	}
	return entries
}

// ending is how a role comes to be deleted, as the first word of a sentence.
type ending string

const (
	destroying ending = "Destroying"
	replacing  ending = "Replacing"
)

// sentence says who loses the role. It is empty if nobody loses it.
func (l loss) sentence(doing ending) string {
	if l.unlisted != "" {
		return fmt.Sprintf("%s %s role %q takes it from %s.", doing, l.role.Kind, l.role.Name, l.unlisted)
	}
	if len(l.holders) == 0 {
		return ""
	}
	text := fmt.Sprintf("%s role %q takes it from %s, and from all who inherit it from them.",
		doing, l.role.Name, diagnostic.NameAll(l.holders))
	if doing == replacing {
		text += " Only assignments that refer to the role's resource are made again in this apply."
	}
	return text
}

// warn adds the sentence as a warning, if anybody loses the role.
func (l loss) warn(doing ending, diags *diag.Diagnostics) {
	if text := l.sentence(doing); text != "" {
		diags.AddWarning(diagnostic.RoleLost, text)
	}
}
