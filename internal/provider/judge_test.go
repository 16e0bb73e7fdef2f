package provider_test

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"sync"

	tfjson "github.com/hashicorp/terraform-json"
	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/typename"
)

// grantID is a grant by the ids of its role and its holder.
type grantID struct{ role, holder int64 }

// values are a resource's attributes in a plan or a state. What is unknown is zero.
type values struct {
	RoleID        int64 `json:"role_id"`
	TeamID        int64 `json:"team_id"`
	UserID        int64 `json:"user_id"`
	Teams         []string
	Users         []string
	TeamIDs       map[string]int64 `json:"team_ids"`
	UserIDs       map[string]int64 `json:"user_ids"`
	ListedTeamIDs []int64          `json:"listed_team_ids"`
	ListedUserIDs []int64          `json:"listed_user_ids"`
	Strays        []string         `json:"stray_grants"`

	Name, Description string
	Base              string `json:"base_role"`
	Permissions       []string
}

// holderID returns the id that the values have for "team:<slug>" or "user:<login>".
func (v *values) holderID(holder string) int64 {
	kind, name, _ := strings.Cut(holder, ":")
	ids := v.UserIDs
	if kind == "team" {
		ids = v.TeamIDs
	}
	for written, id := range ids {
		if strings.EqualFold(written, name) {
			return id
		}
	}
	return v.additiveHolderID()
}

// listedIDs returns the ids on an exclusive resource's lists, which a plan shows even beside an unknown name.
func (v *values) listedIDs() []int64 { return slices.Concat(v.ListedTeamIDs, v.ListedUserIDs) }

// additiveHolderID returns the id of an additive resource's one holder, and zero for any other resource.
func (v *values) additiveHolderID() int64 { return cmp.Or(v.TeamID, v.UserID) }

// grants returns the grants whose ids the values have, without an exclusive resource's lists of the given kinds.
func (v *values) grants(exceptKinds ...string) []grantID {
	if v == nil {
		return nil
	}
	all := []grantID{{role: v.RoleID, holder: v.additiveHolderID()}}
	addList := func(kind string, names []string) {
		if slices.Contains(exceptKinds, kind) {
			return
		}
		for _, name := range names {
			all = append(all, grantID{role: v.RoleID, holder: v.holderID(kind + ":" + name)})
		}
	}
	addList("team", v.Teams)
	addList("user", v.Users)
	for _, stray := range v.Strays {
		parts := strings.Split(stray, "/") // <role id>/<kind>/<holder id>
		role, _ := strconv.ParseInt(parts[0], 10, 64)
		holder, _ := strconv.ParseInt(parts[2], 10, 64)
		all = append(all, grantID{role: role, holder: holder})
	}
	return slices.DeleteFunc(all, func(g grantID) bool { return g.role == 0 || g.holder == 0 })
}

// plannedChange is one of the resource_changes in a plan's JSON.
type plannedChange struct {
	Address, Type string
	Change        struct {
		Actions       tfjson.Actions
		Before, After *values
	}
	// block is the resource in the configuration, with its role's name. It is zero for one that is destroyed.
	block block
}

// judge checks that each apply did only what its plan showed, and that no grant is lost from state. It shares no logic
// with the provider.
type judge struct {
	w    *Workspace
	plan []plannedChange
	// owed holds the grants that must be in state for as long as they exist: those that the provider made or has had
	// in state, unless a resource stopped governing them.
	owed map[grantID]bool

	// mu guards the fields below, because the second actor also runs inside the stand-in's requests.
	mu sync.Mutex
	// meanings holds every id that a name has had since the plan.
	meanings map[string][]int64
	// atPlan holds the id that each name had when the plan was made.
	atPlan map[string]int64
	// touched holds the ids of the teams, users and roles that the second actor has changed since the plan.
	touched map[int64]bool
	// byHand holds the grants that the second actor made, which the provider need not know of.
	byHand map[grantID]bool
}

func newJudge(w *Workspace) *judge {
	return &judge{
		w:        w,
		owed:     map[grantID]bool{},
		meanings: map[string][]int64{},
		touched:  map[int64]bool{},
		byHand:   map[grantID]bool{},
	}
}

// observe notes what every name means now, and that the subject, if any, is being changed.
func (j *judge) observe(subject string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	for name, id := range j.w.Org.IDs() {
		j.meanings[name] = append(j.meanings[name], id)
		j.touched[id] = j.touched[id] || name == subject
	}
}

// begin reads the saved plan, which was made from config, as the one to judge the next apply by.
func (j *judge) begin(t *rapid.T, config configuration) {
	var shown struct {
		Changes []plannedChange `json:"resource_changes"`
	}
	Must(t, json.Unmarshal([]byte(j.w.Run("show", "-json", "tfplan").OK().Stdout), &shown))
	j.plan = shown.Changes
	j.meanings = map[string][]int64{}
	j.touched = map[int64]bool{}
	j.atPlan = j.w.Org.IDs()
	j.observe("")
	for i, c := range j.plan {
		for label, b := range config.blocks {
			if b.address(label) == c.Address && c.Change.After != nil {
				b.role = config.roleName(b.role)
				j.plan[i].block = b
			}
		}
	}
}

// ungoverned returns the kinds of holder that an exclusive resource's update leaves alone.
func (c plannedChange) ungoverned() (kinds []string) {
	for _, kind := range []string{"team", "user"} {
		if c.Change.Actions.Update() && c.block.isExclusive() && !slices.Contains(c.block.governs, kind) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// wants reports whether the plan shows the resource holding a grant. An unknown id is any that the name has had since.
func (j *judge) wants(c plannedChange, g grantID) bool {
	after := c.Change.After
	if after == nil {
		return false
	}
	if slices.Contains(after.grants(), g) {
		return true
	}
	mayMean := func(name string, id, planned, prior int64) bool {
		if id == planned {
			return true
		}
		nameHasHadID := id == prior || slices.Contains(j.meanings[name], id)
		return planned == 0 && nameHasHadID
	}
	before := cmp.Or(c.Change.Before, &values{})
	isRole := mayMean("role:"+c.block.role, g.role, after.RoleID, before.RoleID)
	return isRole && slices.ContainsFunc(c.block.entries, func(e entry) bool {
		governed := !c.block.isExclusive() || slices.Contains(c.block.governs, e.kind())
		if planKnewIt := !e.late && j.atPlan[e.holder] != 0; planKnewIt && c.block.isExclusive() {
			return governed && slices.Contains(after.listedIDs(), g.holder)
		}
		return governed && mayMean(e.holder, g.holder, after.holderID(e.holder), before.holderID(e.holder))
	})
}

// releases reports whether the plan shows, or leaves open, that the resource gives a grant up.
func (c plannedChange) releases(g grantID) bool {
	keptByUpdate := c.Change.Actions.Update() && slices.Contains(c.Change.After.grants(), g)
	kept := c.Change.Actions.NoOp() || keptByUpdate
	return !kept && slices.Contains(c.Change.Before.grants(c.ungoverned()...), g)
}

// inPlan reports whether any planned change matches.
func (j *judge) inPlan(match func(plannedChange) bool) bool {
	return slices.ContainsFunc(j.plan, match)
}

// judgeApply checks each thing that the apply changed on GitHub against the plan, and then the state that it left.
func (j *judge) judgeApply(t *rapid.T, applied Result) {
	j.observe("")
	j.judgeDiagnostics(t, applied)
	j.noteOwed()
	revoked := map[grantID]bool{}
	for _, e := range j.w.Org.TakeEffects() {
		g := grantID{role: e.RoleID, holder: e.HolderID}
		switch {
		case e.HolderID == 0:
			j.judgeEdit(t, e)
		case e.Granted:
			j.owed[g] = true
			shown := j.inPlan(func(c plannedChange) bool {
				unchanged := !c.Change.Actions.Replace() && slices.Contains(c.Change.Before.grants(), g)
				// A grant that the plan shows as unchanged may be written only to repair this apply's own revocation.
				mayWrite := !unchanged || revoked[g]
				return j.wants(c, g) && mayWrite
			})
			if !shown {
				t.Fatalf("%v was granted, which the plan did not show", g)
			}
		default:
			revoked[g] = true
			if !j.inPlan(func(c plannedChange) bool { return c.releases(g) }) {
				t.Fatalf("%v was revoked, which the plan did not show", g)
			}
		}
	}
	j.excuseHalfReplaced(applied)
	j.judgeState(t)
}

// excuseHalfReplaced allows for the manual's known gap: a tainted resource's destroy has left its grants to the create,
// the apply has stopped before that create, and a warning says so.
func (j *judge) excuseHalfReplaced(applied Result) {
	if applied.Exit == 0 || !strings.Contains(applied.String(), "Grants kept through the replacement") {
		return
	}
	for _, c := range j.plan {
		createBegan := strings.Contains(applied.Stdout, c.Address+": Creating...")
		if !c.Change.Actions.Replace() || createBegan {
			continue
		}
		for _, g := range c.Change.Before.grants() {
			delete(j.owed, g)
		}
	}
}

// judgeState checks that every owed grant which still exists is in state, and drops the others from owed.
func (j *judge) judgeState(t *rapid.T) {
	inState := j.inState(t)
	for g := range j.owed {
		gone := !j.w.Org.Holds(g.role, g.holder)
		secondActorsOwn := j.byHand[g] && !inState[g]
		if gone || secondActorsOwn {
			delete(j.owed, g)
		} else if !inState[g] {
			t.Fatalf("%v exists and is in no state", g)
		}
	}
}

// noteOwed adds to owed the grants that the plan found in state. It then takes out those that an exclusive resource
// stops governing, unless another resource is to revoke them.
func (j *judge) noteOwed() {
	for _, c := range j.plan {
		for _, g := range c.Change.Before.grants() {
			j.owed[g] = true
		}
	}
	for _, c := range j.plan {
		for _, g := range c.Change.Before.grants() {
			letGo := !slices.Contains(c.Change.Before.grants(c.ungoverned()...), g)
			revokes := func(other plannedChange) bool { return other.releases(g) && !j.wants(other, g) }
			if letGo && !j.inPlan(revokes) {
				delete(j.owed, g)
			}
		}
	}
}

// inState returns the grants in the state file.
func (j *judge) inState(t *rapid.T) map[grantID]bool {
	var file struct {
		Resources []struct {
			Instances []struct{ Attributes *values }
		}
	}
	Must(t, json.Unmarshal([]byte(j.w.ReadFile("terraform.tfstate")), &file))
	held := map[grantID]bool{}
	for _, r := range file.Resources {
		for _, instance := range r.Instances {
			for _, g := range instance.Attributes.grants() {
				held[g] = true
			}
		}
	}
	return held
}

// judgeEdit checks that the plan showed an edit that the apply made to a role.
func (j *judge) judgeEdit(t *rapid.T, e fakegithub.Effect) {
	if !j.inPlan(func(c plannedChange) bool { return c.showsEdit(e) }) {
		t.Fatalf("role %s became %s, which the plan did not show", e.Before, e.After)
	}
}

// showsEdit reports whether this is the role's update, and changes every attribute and permission that the edit did.
func (c plannedChange) showsEdit(e fakegithub.Effect) bool {
	before := c.Change.Before
	after := c.Change.After
	if c.Type != typename.OrganizationRole || !c.Change.Actions.Update() || before.RoleID != e.RoleID {
		return false
	}
	for _, name := range slices.Concat(e.Before.Permissions, e.After.Permissions) {
		written := slices.Contains(e.Before.Permissions, name) != slices.Contains(e.After.Permissions, name)
		shown := slices.Contains(before.Permissions, name) != slices.Contains(after.Permissions, name)
		if written && !shown {
			return false
		}
	}
	hidesName := e.Before.Name != e.After.Name && before.Name == after.Name
	hidesBase := e.Before.Base != e.After.Base && before.Base == after.Base
	hidesDescription := e.Before.Description != e.After.Description && before.Description == after.Description
	return !hidesName && !hidesBase && !hidesDescription
}

// judgeDiagnostics allows Terraform's "bug in the provider" for one cause only: the
// plan showed the id of a name, and the second actor took the name from that holder or role.
func (j *judge) judgeDiagnostics(t *rapid.T, r Result) {
	for _, d := range r.Diagnostics {
		excused := d.Summary == "Provider produced inconsistent final plan" && j.inPlan(func(c plannedChange) bool {
			return strings.Contains(d.Detail, c.Address+" ") && j.pinsTouchedID(c)
		})
		if strings.Contains(d.Detail, "bug in the provider") && !excused {
			t.Fatalf("%s: %s", d.Summary, d.Detail)
		}
	}
}

// pinsTouchedID reports whether the plan shows the id of a role or holder that the second actor has changed since.
func (j *judge) pinsTouchedID(c plannedChange) bool {
	after := cmp.Or(c.Change.After, &values{})
	shown := append(after.listedIDs(), after.RoleID, after.additiveHolderID())
	return slices.ContainsFunc(shown, func(id int64) bool { return j.touched[id] })
}

// summaries returns the summaries of a command's diagnostics of one severity.
func summaries(r Result, severity tfjson.DiagnosticSeverity) (all []string) {
	for _, d := range r.Diagnostics {
		if d.Severity == severity {
			all = append(all, d.Summary)
		}
	}
	return all
}

// unordered are the refusals that depend on the order of planning. That order is open where an assignment spells a
// managed role's name out.
var unordered = []string{"Assignment does not depend on its role", "Role changed outside Terraform"}

// conflicts are what the second actor, or a careless edit, can bring a configuration into.
var conflicts = append([]string{
	"Role has undeclared holders",
	"Holder listed twice",
	"Exclusive and additive assignments conflict",
	"Two resources for one grant",
	"Two exclusive resources for one role",
	"Role destroyed while still assigned",
}, unordered...)

// accepted reports whether a plan succeeded, and fails the test if it was refused for anything but a conflict.
func (j *judge) accepted(t *rapid.T, planned Result) bool {
	if unexpected := rbac.Without(summaries(planned, tfjson.DiagnosticSeverityError), conflicts); len(unexpected) > 0 {
		t.Fatal(planned)
	}
	return planned.Exit == 0
}

// wantSameVerdict checks that two plans of one input both succeed or both fail, unless the order may decide.
func (j *judge) wantSameVerdict(t *rapid.T, a, b Result) {
	refusals := slices.Concat(
		summaries(a, tfjson.DiagnosticSeverityError),
		summaries(b, tfjson.DiagnosticSeverityError),
	)
	if a.Exit != b.Exit && len(rbac.Without(refusals, unordered)) > 0 {
		t.Fatalf("one input has two verdicts:\n%s\n%s", a, b)
	}
}

// judgeCalmApply judges a whole plan that nobody disturbed: it does what it showed, and leaves nothing to do.
func (j *judge) judgeCalmApply(t *rapid.T, planned, applied Result) {
	failures := summaries(applied, tfjson.DiagnosticSeverityError)
	hadUnknowns := j.inPlan(func(c plannedChange) bool {
		return slices.ContainsFunc(c.block.entries, func(e entry) bool { return e.late }) || c.block.literal
	})
	said := slices.Concat(failures, summaries(applied, tfjson.DiagnosticSeverityWarning))
	namesConflict := slices.ContainsFunc(said, func(summary string) bool { return slices.Contains(conflicts, summary) })
	if hadUnknowns && namesConflict {
		return // The plan could not see this conflict.
	}
	for _, d := range applied.Diagnostics {
		// A plan only warns of a role or holder that does not exist, so the apply may fail to give the role.
		excused := d.Summary == "Cannot give the role" || strings.Contains(d.Detail, "was to take the grant over")
		if d.Severity == tfjson.DiagnosticSeverityError && !excused {
			t.Fatalf("the apply refused what the plan accepted: %s", applied)
		}
	}
	roleMissing := strings.Contains(applied.String(), "has no role")
	for g := range j.owed {
		wanted := j.inPlan(func(c plannedChange) bool { return j.wants(c, g) })
		if !roleMissing && !wanted && j.inPlan(func(c plannedChange) bool { return c.releases(g) }) {
			t.Fatalf("%v was not revoked, although the plan showed that", g)
		}
	}
	if applied.Exit == 0 && !strings.Contains(planned.String(), "may be interrupted") {
		j.wantNothingLeft(t)
	}
}

// wantNothingLeft checks that the next plan, unless a conflict stops it, is empty.
func (j *judge) wantNothingLeft(t *rapid.T) {
	next := j.w.Plan()
	if j.accepted(t, next) && len(next.Changes) > 0 {
		t.Fatalf("the apply left something to do: %s", next)
	}
}

// judgeDestroy applies an empty configuration, and checks that no owed grant is left.
func (j *judge) judgeDestroy(t *rapid.T) {
	j.w.Config()
	j.w.Plan("-out=tfplan").OK()
	j.begin(t, configuration{})
	j.judgeApply(t, j.w.Apply("tfplan").OK())
	if len(j.owed) > 0 {
		t.Fatalf("the destroy left %v", j.owed)
	}
}

// grantByHand gives a role as the second actor, and notes the grant in byHand if it is new.
func (j *judge) grantByHand(role, holder string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	ids := j.w.Org.IDs()
	g := grantID{role: ids["role:"+role], holder: ids[holder]}
	j.byHand[g] = j.byHand[g] || !j.w.Org.Holds(g.role, g.holder)
	j.w.Org.Grant(role, holder)
}
