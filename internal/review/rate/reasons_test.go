package rate_test

import (
	"testing"

	"terraform-provider-ghroles/internal/review/rate"
)

func TestARemarkIsNoPieceOfAccess(t *testing.T) {
	for id, want := range map[string]bool{
		rate.DirectGrantID:   true,
		rate.OutsiderID:      true,
		rate.NewRepositoryID: true,
		rate.UnknownTeamID:   true,
		rate.OwnerID:         false,
		"read_audit_logs":    false,
	} {
		if got := rate.IsRemark(id); got != want {
			t.Errorf("%s is a remark: %t", id, got)
		}
	}
}

func TestWhichReasonsNameAnUnknownArgument(t *testing.T) {
	for id, want := range map[string]string{
		rate.UnknownTeamID: "team",
		rate.UnknownRoleID: "role",
		// A role that does not exist is not decided during the apply.
		rate.MissingRoleID: "",
		rate.DirectGrantID: "",
	} {
		argument, isUnknown := rate.UnknownArgument(id)
		if isUnknown != (want != "") || (isUnknown && argument != want) {
			t.Errorf("%s gives %q and %t, want %q", id, argument, isUnknown, want)
		}
	}
}
