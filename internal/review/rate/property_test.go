package rate_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/dev/plantest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/rate"
)

// A few plans from a fixed seed keep the test quick and repeatable. -rapid.checks and -rapid.seed override both.
func init() {
	for name, value := range map[string]string{"rapid.checks": "8", "rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

func failing(p *plantest.Plan) []*rate.Finding {
	return slices.DeleteFunc(p.Findings(), func(f *rate.Finding) bool { return !f.Fails })
}

// printed returns the blocks that a review asks for.
func printed(p *plantest.Plan) string {
	var proposals []*accept.Proposal
	var text strings.Builder
	for _, f := range failing(p) {
		for _, proposal := range f.Proposals {
			if !slices.Contains(proposals, proposal) {
				proposals = append(proposals, proposal)
				text.WriteString(proposal.Text)
			}
		}
	}
	return text.String()
}

func TestModelPrintedBlocksAcceptWhatIsLeftOfARandomPlan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		blocks := printed(w.plan(""))
		if left := failing(w.plan(blocks)); len(left) > 0 {
			t.Fatalf("%s\n%s\ndo not accept %q", w, blocks, outlineOf(left))
		}
		for range 4 {
			rest := w.applied(func() bool { return oneOf(t, false, true) })
			// The apply may have decided what was unknown.
			for i := range rest {
				if rest[i].unknown != "" && oneOf(t, false, true) {
					rest[i].unknown = ""
				}
			}
			needsNewApproval := func(f *rate.Finding) bool {
				return isHalfAnExchange(f, w, rest) || isOnCreatedRepository(f, w, rest) || isContested(f, w)
			}
			if left := slices.DeleteFunc(failing(rest.plan(blocks)), needsNewApproval); len(left) > 0 {
				t.Fatalf("%q\ncome of %s\nwhich is left of %s\nunder\n%s", outlineOf(left), rest, w, blocks)
			}
		}
	})
}

// isHalfAnExchange reports whether a finding gives somebody something where the failed apply took something from them.
// The whole plan gave them nothing there, so no block says that they may have it. A block that did would also let the
// access come back after it was revoked on purpose.
func isHalfAnExchange(f *rate.Finding, w, rest world) bool {
	subjects := slices.Concat([]org.Account{f.Holder}, f.People, f.Joiners())
	remaining := rest.routes()
	return slices.ContainsFunc(w.routes(), func(r route) bool {
		isConcerned := slices.ContainsFunc(
			subjects,
			func(a org.Account) bool { return originalName(a.Name) == r.subject },
		)
		isThere := r.repository == "" || slices.Contains(repositoriesOf(f), r.repository) || f.Kind == rate.WiderRole
		isSame := func(other route) bool {
			return other.atom == r.atom && other.role == r.role && slices.Equal(other.teams, r.teams)
		}
		return isConcerned && isThere && !slices.ContainsFunc(remaining, isSame)
	})
}

// isOnCreatedRepository reports whether a finding is on a repository that the failed apply has created. Access to a
// new one needed no block, and nothing shows that it is still empty.
func isOnCreatedRepository(f *rate.Finding, w, rest world) bool {
	return slices.ContainsFunc(repositoriesOf(f), func(name string) bool {
		return w.live(name, "repository", "") == "" && rest.live(name, "repository", "") != ""
	})
}

// isContested reports whether a finding is on a repository where two resources write one grant. They take turns, also
// after an apply that succeeds, so the next plan is another one.
func isContested(f *rate.Finding, w world) bool {
	return f.Kind != rate.Conflict && slices.ContainsFunc(w, func(a fact) bool {
		isRival := func(b fact) bool { return b.isAbout(a) && b.Planned != a.Planned }
		isThere := slices.Contains(repositoriesOf(f), a.Object) || f.Kind == rate.WiderRole
		return isThere && slices.ContainsFunc(w, isRival)
	})
}

func originalName(name string) string { return strings.TrimSuffix(name, "x") }

func repositoriesOf(f *rate.Finding) (names []string) {
	for _, site := range f.Power.Sites.All() {
		names = append(names, originalName(site.Repository.Name))
	}
	return names
}

func TestModelARandomPlanThatPassesGivesNothingHighOutsideTheBlocks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		approved := drawWorld(t)
		text := printed(approved.plan(""))
		blocks := blocksIn(t, text)
		for changes := range 6 {
			w := approved.changed(t, min(changes, 2))
			if len(failing(w.plan(text))) > 0 {
				continue
			}
			after := w.done()
			for gain, routes := range highGains(w, after) {
				isAllowed := func(r route) bool {
					return slices.ContainsFunc(blocks, func(b block) bool { return b.allows(r, after) })
				}
				if !slices.ContainsFunc(routes, isAllowed) {
					t.Fatalf("%+v\ncomes of %s\nwhich passes under\n%s", gain, w, text)
				}
			}
		}
	})
}

// changed returns the world after some further changes: to the configuration, or by hand.
func (w world) changed(t *rapid.T, count int) world {
	w = slices.Clone(w)
	for range count {
		shape := oneOf(t, shapes...)
		f := fact{}
		f.Subject, f.Relation, f.Object = oneOf(t, shape.subjects...), shape.relation, oneOf(t, shape.objects...)
		f = oneOf(t, f, oneOf(t, w...))
		if !slices.ContainsFunc(w, f.isAbout) {
			w = append(w, f)
		}
		i := slices.IndexFunc(w, f.isAbout)
		switch {
		case f.Relation == "list":
			continue
		case f.takesMembership() && w[i].unknown == "" && oneOf(t, false, true):
			w[i].Live, w[i].Verb = oneOf(t, valuesOf(f.Fact)...), ""
		default:
			w[i].Planned, w[i].Verb = oneOf(t, valuesOf(f.Fact)...), ""
		}
	}
	w.makePossible()
	return w
}

// highGains returns each atom of high risk that a person has only after an apply, with the routes that give it.
func highGains(before, after world) map[atom][]route {
	had, has := before.atoms(), after.atoms()
	gains := map[atom][]route{}
	for _, r := range after.routes() {
		wider := r.atom
		wider.repository = ""
		// Each is said once, as the widest thing that has it.
		isPartOfWider := (r.item != "owner" && has[atom{subject: r.subject, item: "owner"}]) ||
			(wider != r.atom && has[wider])
		isOnNewRepository := r.repository != "" && before.live(r.repository, "repository", "") == "" &&
			after.live(r.subject, "in", "acme") != ""
		if slices.Contains(people, r.subject) && r.isHigh() && !had.has(r.atom) && !isPartOfWider &&
			!isOnNewRepository {
			gains[r.atom] = append(gains[r.atom], r)
		}
	}
	// A way that a repository's admin has anyway counts with that level, whatever else gives it.
	for _, r := range after.routes() {
		wasAdmin := had.has(atom{subject: r.subject, item: "base:admin", repository: r.ruleset})
		if r.ruleset != "" && (r.isImplied || (wasAdmin && r.ruleset != "acme")) {
			delete(gains, r.atom)
		}
	}
	return gains
}

func TestModelTheComparisonOfRandomGroupsEqualsThatOfPairs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		// The forecast takes the worst of what is unknown or contested, where the oracle has one outcome.
		for i, f := range w {
			if w[i].unknown = ""; slices.IndexFunc(w, f.isAbout) < i {
				w[i].Subject, w[i].Recorded, w[i].Live, w[i].Planned = "nobody", "", "", ""
			}
		}
		d := compare.Of(w.plan("").Forecast())
		gains, losses, traced := atoms{}, atoms{}, atoms{}
		for _, change := range d.Changes {
			gains.add(change.People, change.Sites, *change.Gains)
			losses.add(change.People, change.Sites, *change.Losses)
		}
		for _, gain := range d.Gains {
			if gain.IsNet && gain.Kind != compare.FromBypass {
				traced.add(gain.People, gain.Sites, *gain.Access)
			}
		}
		had, has := w.atoms(), w.done().atoms()
		if got, want := gains.String(), has.beyond(had).String(); got != want {
			t.Fatalf("%s\ngains\n%s\nwant\n%s", w, got, want)
		}
		if got, want := losses.String(), had.beyond(has).String(); got != want {
			t.Fatalf("%s\nloses\n%s\nwant\n%s", w, got, want)
		}
		for gain := range gains {
			if !traced[gain] {
				t.Fatalf("%s\nhas no cause for %+v", w, gain)
			}
		}
	})
}

func (all atoms) add(people []org.Account, sites compare.Sites, access rbac.Access) {
	items := slices.Clone(access.Permissions)
	if !access.Base.IsNone() {
		items = append(items, rbac.BaseItem(access.Base))
	}
	places := sites.All()
	if sites.IsEverywhere() {
		places = []compare.Site{{}}
	}
	for _, person := range people {
		for _, place := range places {
			for _, item := range items {
				all[atom{subject: person.Name, item: item, repository: originalName(place.Repository.Name)}] = true
			}
		}
	}
}

// beyond returns what people have here and not in others, in the terms of compare.Change: an owner has every
// permission, a repository has only what is not had everywhere, and a level stands for those below it.
func (all atoms) beyond(others atoms) atoms {
	spelt := maps.Clone(all)
	for a := range all {
		if a.item == "owner" {
			for _, item := range append(rbac.Builtin().Owner().Permissions, "base:admin") {
				spelt[atom{subject: a.subject, item: item}] = true
			}
		}
	}
	left := atoms{}
	for a := range spelt {
		isHadEverywhere := a.repository != "" && all.has(atom{subject: a.subject, item: a.item})
		isBelowAnother := false
		if i := slices.Index(levels, strings.TrimPrefix(a.item, "base:")); i >= 0 && a.item != "base:admin" {
			isBelowAnother = all.has(atom{subject: a.subject, item: "base:" + levels[i+1], repository: a.repository})
		}
		isAccess := slices.Contains(people, a.subject) && a.ruleset == "" && a.item != "owner"
		if isAccess && !others.has(a) && !isHadEverywhere && !isBelowAnother {
			left[a] = true
		}
	}
	return left
}

func (all atoms) String() string {
	var lines []string
	for a := range all {
		lines = append(lines, fmt.Sprint(a.subject, " ", a.repository, " ", a.item))
	}
	return strings.Join(rbac.SortedSet(lines), ", ")
}
