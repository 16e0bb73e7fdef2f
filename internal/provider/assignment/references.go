package assignment

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/glue"
)

// Assignments are written by name and tracked by id. An unchanged name keeps its
// id, whatever that is called now; a changed name is looked up.

// tracked is a name as state has it, with the id it stood for. The zero value is nothing.
type tracked struct {
	name string
	id   int64
}

func (t tracked) is(name string) bool { return t.id != 0 && access.SameName(t.name, name) }

// roleRef is the role that an assignment names. Its id is zero until the role exists.
type roleRef struct {
	access.Role
	// continues is set when it is the role in state, or that role's replacement.
	continues bool
}

func (r *Needs) planRole(ctx context.Context, name string, prior tracked, diags *diag.Diagnostics) roleRef {
	// A role is planned before whatever refers to it.
	claim, claimed := r.Roles.Named(access.Organization, name)
	if claimed && (claim.NewName || !prior.is(name) || claim.Role.ID == prior.id) {
		return roleRef{Role: claim.Role, continues: prior.is(name) && r.replaces(claim.Role, prior.id) || prior.id != 0 && claim.Role.ID == prior.id}
	}
	if r.Live == nil {
		role, _ := access.PredefinedRole(name)
		if role.Name = name; prior.is(name) {
			role.ID = prior.id
		}
		return roleRef{Role: role, continues: role.ID != 0}
	}
	roles, err := r.Live.Roles(ctx, access.Organization)
	if glue.Failed(diags, glue.ReadFailed, err) {
		return roleRef{}
	}
	if role, found := roles.ByID(prior.id); found && prior.is(name) {
		if !access.SameName(role.Name, name) {
			diags.AddAttributeWarning(path.Root("role"), "Role renamed", fmt.Sprintf(
				"Role %q is now called %q. The assignment stays with it; write the new name to end this warning.", name, role.Name))
		}
		return roleRef{Role: role, continues: true}
	}
	role, err := roles.One(name)
	if len(roles.Named(name)) == 0 {
		diags.AddAttributeWarning(path.Root("role"), "Role does not exist yet", glue.Sentence(err)+" "+createdInThisRun)
		return roleRef{Role: access.Role{Name: name}}
	}
	glue.FailedAt(diags, path.Root("role"), "Ambiguous role name", err)
	return roleRef{Role: role, continues: role.ID == prior.id}
}

func (r *Needs) replaces(planned access.Role, old int64) bool {
	if planned.ID == 0 || r.Live == nil {
		return planned.ID == 0
	}
	deleted, _ := r.Live.DeletedRole(access.Organization, planned.Name)
	return deleted.ID == old
}

const createdInThisRun = "Unless something else in this run creates it first, the apply will fail; if something does, refer to that resource so that Terraform keeps the order."

// planHolder returns the account that a name stands for, with a zero id if there is none yet.
// priorRole is the role that state has the holder in.
func (r *Needs) planHolder(ctx context.Context, kind org.HolderKind, name string, prior tracked, priorRole int64, at path.Path, diags *diag.Diagnostics) org.Account {
	pending := org.Account{Kind: kind, Name: name}
	if r.Live == nil {
		if prior.is(name) {
			pending.ID = prior.id
		}
		return pending
	}
	if prior.is(name) {
		account, found, err := r.findHolder(ctx, org.Grant{RoleID: priorRole, Kind: kind, HolderID: prior.id})
		if glue.Failed(diags, glue.ReadFailed, err) {
			return pending
		}
		if found && !access.SameName(account.Name, name) {
			diags.AddAttributeWarning(at, "Holder renamed", fmt.Sprintf(
				"The %s written %q is now called %q. The grant stays with it (id %d), and does not pass to whoever takes the old name. Write the new name to end this warning.",
				kind, name, account.Name, account.ID))
		}
		if found {
			return account
		}
	}
	account, found, err := r.Live.AccountByName(ctx, kind, name)
	if glue.Failed(diags, glue.ReadFailed, err) {
		return pending
	}
	if !found {
		summary := map[org.HolderKind]string{org.Team: "Team does not exist yet", org.User: "User is not a member yet"}[kind]
		diags.AddAttributeWarning(at, summary, r.Live.WhyMissing(ctx, kind, name)+" "+createdInThisRun)
		return pending
	}
	return account
}

// findHolder looks among the role's holders first, which Read has already fetched.
func (r *Needs) findHolder(ctx context.Context, g org.Grant) (org.Account, bool, error) {
	if account, held, err := r.Live.Granted(ctx, g, time.Time{}); err != nil || held {
		return account, held, err
	}
	return r.Live.AccountByID(ctx, g.Kind, g.HolderID)
}

// renamed reports whether a holder that lost its grant goes by another name now. State
// then remembers its id, so that the repair goes to it and not to whoever has the old name.
func (r *Needs) renamed(ctx context.Context, kind org.HolderKind, t tracked) (bool, error) {
	account, found, err := r.Live.AccountByID(ctx, kind, t.id)
	return found && !access.SameName(account.Name, t.name), err
}

// roleToWrite returns the role that a plan pinned, or else the one with its name.
func (r *Needs) roleToWrite(ctx context.Context, name types.String, id types.Int64) (access.Role, error) {
	roles, err := r.Live.Roles(ctx, access.Organization)
	if err != nil {
		return access.Role{}, err
	}
	if !glue.Known(id) {
		return roles.One(name.ValueString())
	}
	role, found := roles.ByID(id.ValueInt64())
	if !found {
		err = fmt.Errorf("role %s (id %d) no longer exists. Plan again", name, id.ValueInt64())
	}
	return role, err
}

// holderToWrite returns the account that a plan pinned, or else the one with its name.
func (r *Needs) holderToWrite(ctx context.Context, kind org.HolderKind, planned tracked) (org.Account, error) {
	if planned.id != 0 {
		return org.Account{Kind: kind, ID: planned.id, Name: planned.name}, nil
	}
	account, found, err := r.Live.AccountByName(ctx, kind, planned.name)
	if err == nil && !found {
		err = errors.New(r.Live.WhyMissing(ctx, kind, planned.name))
	}
	return account, err
}
