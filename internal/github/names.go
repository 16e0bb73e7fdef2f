package github

import (
	"context"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// Names says what names stand for, from lists that were read no earlier than some moment.
type Names struct {
	reader *Reader
	writes *writeLog
}

// Names uses the lists however old they are, which is right for a plan.
func (v *View) Names() Names { return Names{reader: v.Reader, writes: v.writes} }

// NamesSince sees all that happened before a moment: during an apply, other providers create and rename things.
// It first lets the changes in the queue finish, so that the resources that waited share one reading.
func (v *View) NamesSince(ctx context.Context, moment Moment) Names {
	if done, err := v.BeginChange(ctx); err == nil {
		done()
	}
	return Names{reader: v.readerFrom(moment), writes: v.writes}
}

// Roles returns every role of a kind, as it is after this process's writes.
func (n Names) Roles(ctx context.Context, kind rbac.Scope) (org.Roles, error) {
	listed, err := n.reader.Roles(ctx, kind)
	if err != nil {
		return nil, err
	}
	return n.writes.applyToRoles(kind, listed), nil
}

// Account finds a team or member by name, in any letter case.
func (n Names) Account(ctx context.Context, kind org.HolderKind, name string) (org.Account, bool, error) {
	return n.reader.accountNamed(ctx, kind, name)
}

// AccountByID finds a team or member under its current name.
func (n Names) AccountByID(ctx context.Context, kind org.HolderKind, id int64) (org.Account, bool, error) {
	return n.reader.AccountByID(ctx, kind, id)
}
