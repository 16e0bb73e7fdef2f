package assignment

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/provider/glue"
)

type exclusiveModel struct {
	assignmentFields
	Teams   types.Set `tfsdk:"teams"`
	Users   types.Set `tfsdk:"users"`
	TeamIDs types.Map `tfsdk:"team_ids"`
	UserIDs types.Map `tfsdk:"user_ids"`
}

func newExclusiveModel(role access.Role, owner glue.Ownership) exclusiveModel {
	m := exclusiveModel{assignmentFields: assignmentFields{Ownership: owner, Role: types.StringValue(role.Name), StrayGrants: straySet(nil)}}
	m.pin(role.ID)
	for _, kind := range org.HolderKinds {
		m.setRoster(kind, newRoster())
	}
	return m
}

func (m *exclusiveModel) pin(role int64) {
	if m.ID, m.RoleID = types.StringUnknown(), glue.Pinned(role); role != 0 {
		m.ID = types.StringValue(glue.FormatID(role))
	}
}

// identity comes from id, which outlasts a role_id that is null.
func (m exclusiveModel) identity() (identity glue.RoleIdentity) {
	_, _ = fmt.Sscan(m.ID.ValueString(), &identity.RoleID)
	return identity
}

func (m *exclusiveModel) attributes(kind org.HolderKind) (names *types.Set, ids *types.Map) {
	if kind == org.Team {
		return &m.Teams, &m.TeamIDs
	}
	return &m.Users, &m.UserIDs
}

// roster is one kind's members.
type roster struct {
	// byFolded holds the members, and renamed holders who lost the grant and are only remembered.
	byFolded map[string]member
}

type member struct {
	tracked
	held bool
}

func newRoster() *roster { return &roster{byFolded: map[string]member{}} }

// roster returns nil for a kind that is not governed.
func (m exclusiveModel) roster(kind org.HolderKind) *roster {
	names, ids := m.attributes(kind)
	if names.IsNull() {
		return nil
	}
	r := newRoster()
	for name, value := range ids.Elements() {
		id, _ := value.(types.Int64)
		r.put(member{tracked: tracked{name, id.ValueInt64()}})
	}
	listed, _ := glue.StringsIn(*names)
	for _, name := range listed {
		r.put(member{tracked{name, r.named(name).id}, true})
	}
	return r
}

func (m *exclusiveModel) setRoster(kind org.HolderKind, r *roster) {
	names, ids := m.attributes(kind)
	if r == nil {
		*names, *ids = types.SetNull(types.StringType), types.MapNull(types.Int64Type)
		return
	}
	var listed []string
	elements := map[string]attr.Value{}
	for _, member := range r.all() {
		if elements[member.name] = glue.Pinned(member.id); member.held {
			listed = append(listed, member.name)
		}
	}
	*names, *ids = glue.StringSet(listed), types.MapValueMust(types.Int64Type, elements)
}

// held returns every grant that the state answers for.
func (m exclusiveModel) held() []org.Grant {
	grants := straysIn(m.StrayGrants)
	for _, kind := range org.HolderKinds {
		for _, member := range m.roster(kind).all() {
			if member.held {
				grants = append(grants, org.Grant{RoleID: m.RoleID.ValueInt64(), Kind: kind, HolderID: member.id})
			}
		}
	}
	return grants
}

func (r *roster) put(m member) { r.byFolded[access.Fold(m.name)] = m }

// add lists a holder. If its name is still written for a renamed one, its id tells them apart.
func (r *roster) add(t tracked) {
	if other := r.named(t.name); other.id != 0 && other.id != t.id {
		t.name = fmt.Sprintf("%s (id %d)", t.name, t.id)
	}
	r.put(member{t, true})
}

func (r *roster) named(name string) member {
	if r == nil {
		return member{}
	}
	return r.byFolded[access.Fold(name)]
}

func (r *roster) all() []member {
	if r == nil {
		return nil
	}
	members := make([]member, 0, len(r.byFolded))
	for _, folded := range slices.Sorted(maps.Keys(r.byFolded)) {
		members = append(members, r.byFolded[folded])
	}
	return members
}

// restrict drops the members that keep does not accept.
func (r *roster) restrict(keep func(member) bool) {
	if r != nil {
		maps.DeleteFunc(r.byFolded, func(_ string, m member) bool { return !keep(m) })
	}
}

func grantSet(grants []org.Grant) map[org.Grant]bool {
	set := make(map[org.Grant]bool, len(grants))
	for _, g := range grants {
		set[g] = true
	}
	return set
}
