package provider_test

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/dev/fakegithub"
	. "terraform-provider-ghroles/internal/dev/tftest"
)

// This model holds applies that go wrong to four rules, and shares no code with the provider:
//
//   - complete: after a successful apply every listed member has the role, nobody else has, and the next plan has
//     only the grants that wait for an invitee.
//   - waits: a revocation waits for the grant that replaces it, unless the holder was added by hand.
//   - goes on: trying again revokes no listed holder, gets further each time, and forgets no grant.
//   - alike: a saved plan and a plain apply end in the same way. Each history runs on two organizations, one for each.
//
// Each resource has two roles to itself, so the organization alone shows what each has done.

const (
	// managedTeam belongs to a github_team, and the configuration refers to that resource's slug.
	managedTeam = "team:ops"
	misspelt    = "-typo"
)

// owner is one assignment resource in the configuration.
type owner struct {
	// kind is "team" or "user" for an additive resource, and "exclusive" otherwise.
	kind  string
	label string
	roles []string

	present bool
	role    string
	holders []string
	// byHand holds the grants of its role that were made outside Terraform just before this step's plan.
	byHand []string
}

func (o *owner) address() string {
	if o.kind == "exclusive" {
		return "ghroles_exclusive_assignments." + o.label
	}
	return fmt.Sprintf("ghroles_%s_assignment.%s", o.kind, o.label)
}

// world is one of the two organizations of a history, with its own state.
type world struct {
	*Workspace
	// savesPlans says how each change is applied.
	savesPlans bool
}

// mishaps is one history.
type mishaps struct {
	worlds []world
	owners []*owner
	// generation counts the teams that have had the managed team's slug.
	generation int
	// invitee is a user with a pending invitation. Another is invited when this one accepts.
	invitee string
	serial  int
	// apart is set from an apply that was cut short, at any of its writes, until one has finished everything.
	apart bool
}

// teamChange is what an apply does to the managed team.
type teamChange string

const (
	teamStays teamChange = "stays"
	// teamIsReplaced deletes the team and makes it again.
	teamIsReplaced teamChange = "is replaced"
	// teamIsSucceeded renames the team, and gives its slug to a new one.
	teamIsSucceeded teamChange = "is succeeded"
)

func (m *mishaps) invite() {
	m.serial++
	m.invitee = fmt.Sprint("user:invited", m.serial)
	for _, w := range m.worlds {
		w.Org.Invite(strings.TrimPrefix(m.invitee, "user:"))
	}
}

func (m *mishaps) expression(holder string) string {
	if holder == managedTeam {
		return fmt.Sprintf("github_team.t%d.slug", m.generation)
	}
	_, name, _ := strings.Cut(holder, ":")
	return strconv.Quote(name)
}

func (m *mishaps) config() []string {
	var blocks []string
	for i := range m.generation + 1 {
		arguments := []string{fmt.Sprintf(`name = "ops-%d"`, i)}
		if i == m.generation {
			arguments[0] = `name = "ops"`
		}
		if i > 0 {
			arguments = append(arguments, fmt.Sprintf("depends_on = [github_team.t%d]", i-1))
		}
		blocks = append(blocks, Official("team", fmt.Sprint("t", i), arguments...))
	}
	for _, o := range m.owners {
		if !o.present {
			continue
		}
		lists := map[string][]string{}
		for _, holder := range o.holders {
			kind, _, _ := strings.Cut(holder, ":")
			lists[kind] = append(lists[kind], m.expression(holder))
		}
		if o.kind == "exclusive" {
			teams := "teams = [" + strings.Join(lists["team"], ", ") + "]"
			users := "users = [" + strings.Join(lists["user"], ", ") + "]"
			blocks = append(blocks, Exclusive(o.label, o.role, teams, users))
		} else {
			role := fmt.Sprintf("role = %q", o.role)
			blocks = append(blocks, Resource(o.kind+"_assignment", o.label, role, o.kind+" = "+lists[o.kind][0]))
		}
	}
	return blocks
}

// edit gives a resource other holders, and sometimes its other role, or takes it out of the configuration.
func (m *mishaps) edit(t *rapid.T, o *owner) {
	o.present = !o.present || !sometimes(t, "remove", 5)
	if o.role == "" || sometimes(t, "other role", 4) {
		o.role = choose(t, "role", o.roles)
	}
	teams := []string{managedTeam, "team:docs", "team:security"}
	users := []string{"user:kim", "user:lee", "user:ana"}
	switch o.kind {
	case "team":
		o.holders = []string{choose(t, "team", teams)}
	case "user":
		o.holders = []string{choose(t, "user", users)}
	default:
		o.holders = slices.DeleteFunc(
			slices.Concat(teams, users),
			func(string) bool { return sometimes(t, "unlisted", 2) },
		)
	}
}

// wanted returns the grants that a resource asks for and that can be made.
func (m *mishaps) wanted(o *owner) (grants []string) {
	for _, holder := range o.holders {
		grant := o.role + "/" + holder
		if o.present && holder != m.invitee && !strings.Contains(grant, misspelt) {
			grants = append(grants, grant)
		}
	}
	return grants
}

// granted returns the grants of a resource's roles that the organization has.
func (w world) granted(o *owner) []string {
	return slices.DeleteFunc(w.Org.Grants(), func(grant string) bool {
		role, _, _ := strings.Cut(grant, "/")
		return !slices.Contains(o.roles, role)
	})
}

func (o *owner) hasTypo() bool {
	return o.present && strings.Contains(o.role+strings.Join(o.holders, ""), misspelt)
}

func (m *mishaps) listsInvitee(o *owner) bool {
	return o.present && slices.Contains(o.holders, m.invitee)
}

// apply applies once, and checks that no listed holder was revoked on the way.
func (m *mishaps) apply(t *rapid.T, w world, options ...string) Result {
	w.Config(m.config()...)
	w.Org.TakeEffects()
	if w.savesPlans {
		w.Plan(append(options, "-out=tfplan")...).OK()
		options = append(slices.DeleteFunc(slices.Clone(options), isForThePlan), "tfplan")
	}
	applied := w.Apply(options...)
	t.Log(applied)
	WantNoText(t, applied.String(), "bug in the provider", "undeclared holders")

	ids := w.Org.IDs()
	revocations := slices.DeleteFunc(w.Org.TakeEffects(), func(e fakegithub.Effect) bool { return e.Granted })
	for _, o := range m.owners {
		for _, grant := range m.wanted(o) {
			role, holder, _ := strings.Cut(grant, "/")
			isThisGrant := func(e fakegithub.Effect) bool { return e.RoleID == ids["role:"+role] && e.HolderID == ids[holder] }
			if slices.ContainsFunc(revocations, isThisGrant) {
				t.Fatalf("goes on: %s was revoked although the configuration lists it", grant)
			}
		}
	}
	return applied
}

func isForThePlan(option string) bool { return !strings.HasPrefix(option, "-parallelism") }

// applyToBoth applies a change to both organizations with GitHub working, judges each, and compares them.
func (m *mishaps) applyToBoth(t *rapid.T, team teamChange, options ...string) {
	switch team {
	case teamIsReplaced:
		options = append(options, fmt.Sprintf("-replace=github_team.t%d", m.generation))
	case teamIsSucceeded:
		m.generation++
	}
	finished := true
	var endings []string
	for _, w := range m.worlds {
		before := map[*owner][]string{}
		for _, o := range m.owners {
			before[o] = m.afterTeamChange(team, w.granted(o))
		}
		applied := m.apply(t, w, options...)
		endings = append(
			endings,
			fmt.Sprint("exit status ", applied.Exit, " and ", slices.Sorted(slices.Values(w.Org.Grants()))),
		)
		finished = m.judge(t, w, before, applied)
	}
	if !m.apart && endings[0] != endings[1] {
		t.Fatalf("alike: the plain apply ends with\n%s\nand the saved plan with\n%s", endings[0], endings[1])
	}
	m.apart = m.apart && !finished
	for _, o := range m.owners {
		o.byHand = nil
	}
}

// afterTeamChange returns grants as they are called once the managed team has changed.
func (m *mishaps) afterTeamChange(team teamChange, grants []string) (renamed []string) {
	for _, grant := range grants {
		switch {
		case team == teamStays || !strings.HasSuffix(grant, managedTeam):
			renamed = append(renamed, grant)
		case team == teamIsSucceeded:
			renamed = append(renamed, fmt.Sprintf("%s-%d", grant, m.generation-1))
		}
	}
	return renamed
}

// judge checks what each resource has left, and reports whether nothing had to be held back.
func (m *mishaps) judge(t *rapid.T, w world, before map[*owner][]string, applied Result) (finished bool) {
	finished = true
	var waiting []string
	for _, o := range m.owners {
		nobodyWouldRemain := m.listsInvitee(o) && len(m.wanted(o)) == 0
		if o.hasTypo() || nobodyWouldRemain {
			m.wantHeldBack(t, o, before[o], w.granted(o))
			finished = false
		} else {
			WantSet(t, "complete: the grants of "+o.address(), w.granted(o), m.wanted(o)...)
		}
		if m.listsInvitee(o) {
			waiting = append(waiting, "update "+o.address())
		}
	}
	if slices.ContainsFunc(m.owners, (*owner).hasTypo) {
		applied.WantError("Cannot give the role")
		return false
	}
	applied.OK()
	if len(waiting) > 0 {
		applied.WantWarning("invitation", strings.TrimPrefix(m.invitee, "user:"))
	}
	// Planning takes long, and the next step holds the other state to the same rules.
	if w.savesPlans {
		WantSet(t, "complete: the changes of the next plan", w.Plan().OK().Changes, waiting...)
	}
	return finished
}

// wantHeldBack checks that a resource whose new grant is missing has kept those whom it drops, and only them.
func (m *mishaps) wantHeldBack(t *rapid.T, o *owner, before, after []string) {
	for _, grant := range before {
		_, holder, _ := strings.Cut(grant, "/")
		hasNewRole := slices.Contains(after, o.role+"/"+holder) && slices.Contains(o.holders, holder)
		isByHand := slices.Contains(o.byHand, grant)
		if isByHand && slices.Contains(after, grant) {
			t.Fatalf("waits: %s was added by hand, and was not revoked", grant)
		}
		if !isByHand && !hasNewRole && !slices.Contains(after, grant) {
			t.Fatalf("waits: %s was revoked although its replacement was not granted", grant)
		}
	}
	for _, grant := range after {
		if !slices.Contains(before, grant) && !slices.Contains(m.wanted(o), grant) {
			t.Fatalf("%s was granted although the configuration does not list it", grant)
		}
	}
	for _, grant := range m.wanted(o) {
		if !slices.Contains(after, grant) {
			t.Fatalf("waits: %s was not granted, although another name is at fault", grant)
		}
	}
}

// applyCutShort applies while a rate limit that outlasts max_wait lets only a few writes through.
func (m *mishaps) applyCutShort(t *rapid.T, w world, writes int, options ...string) {
	w.Inject(fault{
		Match:  "(PUT|DELETE) .*organization-roles",
		Skip:   writes,
		Times:  fakegithub.Always,
		Status: http.StatusTooManyRequests,
		Header: http.Header{"Retry-After": {"3600"}},
	})
	defer w.ClearFaults()
	m.apply(t, w, options...)
}

// writesLeft counts the grants that are still to be made or revoked.
func (m *mishaps) writesLeft(w world) (count int) {
	for _, o := range m.owners {
		granted := w.granted(o)
		wanted := m.wanted(o)
		for _, grant := range slices.Concat(granted, wanted) {
			if slices.Contains(granted, grant) != slices.Contains(wanted, grant) {
				count++
			}
		}
	}
	return count
}

// addByHand gives sam the role of each exclusive resource that is in state and stays in the configuration.
// Terraform 1.11 plans the destroy of a removed resource from the state before the refresh.
func (m *mishaps) addByHand(w world) {
	for _, o := range m.owners {
		attributes, inState := w.State()[o.address()]
		var roleID int64
		_, _ = fmt.Sscan(string(attributes["role_id"]), &roleID)
		for _, role := range o.roles {
			if o.kind == "exclusive" && o.present && inState && w.Org.Role(role).ID == roleID {
				w.Org.Grant(role, "user:sam")
				o.byHand = []string{role + "/user:sam"}
			}
		}
	}
}

// isTainted reports whether a create has failed. Only a refresh tells the retry which holders are its own.
func (w world) isTainted() bool {
	return strings.Contains(w.ReadFile("terraform.tfstate"), `"tainted"`)
}

// step changes the configuration and perhaps the managed team, and applies that with one mishap.
func (m *mishaps) step(t *rapid.T) {
	mishap := choose(t, "mishap", []string{"none", "typo", "role typo", "invitee", "invitee", "cut short"})
	for _, o := range m.owners {
		if sometimes(t, "edit", 2) {
			m.edit(t, o)
		}
	}
	if mishap == "cut short" {
		m.tryRepeatedly(t)
		return
	}
	team := choose(t, "team", []teamChange{teamStays, teamStays, teamIsReplaced, teamIsSucceeded, teamIsSucceeded})
	var options []string
	if sometimes(t, "no refresh", 3) && !slices.ContainsFunc(m.worlds, world.isTainted) {
		options = []string{"-refresh=false"}
	} else if sometimes(t, "add by hand", 3) && !m.apart {
		for _, w := range m.worlds {
			m.addByHand(w)
		}
	}

	victim := choose(t, "victim", m.owners)
	intended := *victim
	switch {
	case mishap == "typo" && len(victim.holders) > 0:
		last := len(victim.holders) - 1
		victim.holders = append(slices.Clone(victim.holders[:last]), victim.holders[last]+misspelt)
	case mishap == "role typo":
		victim.role += misspelt
	case mishap == "invitee":
		m.listInvitee(t, victim)
	}
	// A resource that fails without naming the slug does not learn that it passed on, so the next refresh sees that.
	if team == teamIsSucceeded && victim.hasTypo() && !slices.Contains(victim.holders, managedTeam) {
		team = teamStays
	}
	m.applyToBoth(t, team, options...)
	if mishap != "invitee" {
		victim.role = intended.role
		victim.holders = intended.holders
	}

	if slices.ContainsFunc(m.owners, m.listsInvitee) && sometimes(t, "accepts", 2) {
		for _, w := range m.worlds {
			w.Org.AcceptInvitations()
		}
		m.invite()
	}
}

// listInvitee puts the invitee on a resource's list, or in place of its holders.
func (m *mishaps) listInvitee(t *rapid.T, o *owner) {
	if o.kind == "user" || (o.kind == "exclusive" && sometimes(t, "alone", 4)) {
		o.holders = []string{m.invitee}
	} else if o.kind == "exclusive" && !slices.Contains(o.holders, m.invitee) {
		o.holders = append(o.holders, m.invitee)
	}
}

// tryRepeatedly applies under a rate limit up to three times. Each try must get as far as the limit lets it.
func (m *mishaps) tryRepeatedly(t *rapid.T) {
	// Without the invitee, nothing is held back.
	for _, o := range m.owners {
		if m.listsInvitee(o) {
			m.edit(t, o)
			o.present = true
		}
	}
	m.apart = true
	writes := choose(t, "writes", []int{1, 2})
	for range choose(t, "tries", []int{1, 2, 3}) {
		parallelism := choose(t, "parallelism", []string{"-parallelism=1", "-parallelism=10"})
		for _, w := range m.worlds {
			before := m.writesLeft(w)
			m.applyCutShort(t, w, writes, parallelism)
			if after := m.writesLeft(w); after != max(before-writes, 0) {
				t.Fatalf("goes on: %d writes were left and %d allowed, and now %d are left", before, writes, after)
			}
		}
	}
}

func TestModelWithMishaps(t *testing.T) {
	t.Parallel()
	NeedsCLI(t)
	rapid.Check(t, func(t *rapid.T) {
		m := &mishaps{
			worlds: []world{{Workspace: New(t).WithOfficial()}, {Workspace: New(t).WithOfficial(), savesPlans: true}},
			owners: []*owner{
				{kind: "team", label: "a", roles: []string{"all_repo_read", "all_repo_triage"}},
				{kind: "user", label: "a", roles: []string{"all_repo_write", "all_repo_maintain"}},
				{kind: "exclusive", label: "a", roles: []string{"all_repo_admin", "security_manager"}},
				{kind: "exclusive", label: "b", roles: []string{"ci_cd_admin", "app_manager"}},
			},
		}
		m.invite()
		// The second exclusive resource starts later, so that its create meets a mishap.
		for _, o := range m.owners {
			m.edit(t, o)
		}
		m.owners[3].present = false
		m.applyToBoth(t, teamStays)
		m.owners[3].present = true

		for range 5 {
			m.step(t)
		}
		for _, w := range m.worlds {
			w.Apply(destroy, "-refresh=false").OK()
			WantSet(t, "goes on: the grants after the destroy", w.Org.Grants())
		}
	})
}
