package access_test

import (
	"slices"
	"testing"

	"terraform-provider-ghroles/internal/access"
)

func TestAnEditTouchesOnlyWhatDiffers(t *testing.T) {
	role := func(base access.BaseRole, permissions ...string) access.Role {
		return access.Role{Name: "a", Base: base, Permissions: permissions}
	}
	byHand := []string{"delete_issue", "read_audit_logs"}
	for name, c := range map[string]struct {
		before, after access.Role
		// want is the list that is sent to a role that has byHand, or nil for none.
		want []string
	}{
		"a higher base":      {role(access.Read, "delete_tag"), role(access.Write, "delete_tag"), nil},
		"one for another":    {role(access.Read, "delete_issue", "delete_tag"), role(access.Read, "add_label", "delete_tag"), []string{"add_label", "read_audit_logs"}},
		"no base":            {role(access.Read), role(access.None), []string{"read_audit_logs"}},
		"no longer included": {role(access.Write, "close_discussion"), role(access.Read, "close_discussion"), append([]string{"close_discussion"}, byHand...)},
	} {
		edit := access.EditBetween(c.before, c.after)
		if edit.Name != nil || edit.Description != nil || edit.TouchesPermissions() != (c.want != nil) || c.want != nil && !slices.Equal(edit.PermissionsAfter(byHand), c.want) {
			t.Errorf("%s: %+v sends %v", name, edit, edit.PermissionsAfter(byHand))
		}
	}
}

func TestAPartThroughTheBaseRoleDoesNotExcuseTheWhole(t *testing.T) {
	const alerts = "view_secret_scanning_alerts"
	g, level := access.Guardrails{Forbidden: []string{alerts}}, access.Builtin().Level
	for _, c := range []struct {
		before, after access.Access
		existing      bool
	}{
		{level(access.Triage), level(access.Write), false},
		{level(access.Write), level(access.Maintain), true},
		{level(access.Write), level(access.Write, alerts), false},
	} {
		if got := g.JudgeAccess("r", c.before, c.after); len(got) != 1 || got[0].Existing != c.existing {
			t.Errorf("%s to %s: %+v", c.before.Base, c.after.Base, got)
		}
	}
}
