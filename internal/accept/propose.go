package accept

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// Proposal is a block that would accept some claims.
type Proposal struct {
	Text string
	// undated is a hash of the text without its date. Thousands of findings can share a long block.
	undated [sha256.Size]byte
	// CanStand is set if the block would accept them without its date too, as far as the block itself goes.
	CanStand bool
}

// ID returns a hash of some blocks without their dates, which names their file.
func ID(proposals []*Proposal) string {
	var sum [sha256.Size]byte
	for _, p := range proposals {
		subtle.XORBytes(sum[:], sum[:], p.undated[:])
	}
	return fmt.Sprintf("%x", sum[:6])
}

// The arguments of a draft that are sets.
const (
	access = iota
	repositories
	teams
	people
	roles
	resources
	arguments
)

var argumentNames = [arguments]string{"access", "repositories", "teams", "people", "roles", "resources"}

// draft is a block in the making. A set is nil if its argument is left out.
type draft struct {
	Claim
	// sets are sorted, and shared between drafts, so they are never changed.
	sets [arguments]*set
	// claims holds the positions of those that it accepts.
	claims []int
}

// set is the texts of an argument. Equal sets are one value, so that they are compared by address.
type set struct{ texts []string }

type sets struct {
	byText group.Cache[string, *set]
	// byNames remembers the set for each list of repositories, which many claims share.
	byNames group.Cache[*Name, *set]
}

func (s *sets) of(texts []string) *set {
	texts = rbac.SortedSet(texts)
	return s.byText.Get(strings.Join(texts, "\x00"), func() *set { return &set{texts: texts} })
}

func (s *sets) ofNames(names []Name) *set {
	if len(names) == 0 {
		return nil
	}
	return s.byNames.Get(
		&names[0],
		func() *set { return s.of(slices.Concat(group.Map(names, Name.writtenAmongPatterns)...)) },
	)
}

// Propose returns the block for each claim. Claims that are one decision share a block, as far as that covers no more.
func (l *List) Propose(claims []Claim) []*Proposal {
	var s sets
	drafts := make([]draft, len(claims))
	for i, claim := range claims {
		drafts[i] = s.draftOf(claim)
		drafts[i].claims = []int{i}
	}
	drafts = s.mergeImports(drafts)
	// Everybody in a team has all that the team has.
	drafts = s.merge(drafts, func(d draft) bool { return d.sets[teams] != nil && !d.isImport() }, people, repositories)
	for _, argument := range []int{people, repositories, access, resources} {
		drafts = s.merge(drafts, func(d draft) bool { return !d.isImport() }, argument)
	}
	drafts = absorb(drafts)
	proposals := make([]*Proposal, len(claims))
	for _, d := range drafts {
		p := &Proposal{Text: d.text(l.dayIn(usualDays)), CanStand: !slices.Contains(d.sets[access].texts, Restores)}
		lines := strings.SplitAfterN(p.Text, "\n", 3)
		p.undated = sha256.Sum256([]byte(lines[0] + lines[2]))
		for _, i := range d.claims {
			proposals[i] = p
		}
	}
	return proposals
}

func (s *sets) draftOf(c Claim) draft {
	d := draft{Claim: c}
	d.sets[access] = s.of(accessOf(c))
	d.sets[repositories] = s.ofNames(c.Repositories)
	d.sets[people] = s.peopleOf(c)
	if len(c.Teams) > 0 && !c.isOfRole() {
		d.sets[teams] = s.of(c.Teams[0].writtenAmongPatterns())
	}
	switch {
	case d.isImport():
		d.sets[resources] = s.of([]string{c.ImportedBy})
	case c.isOfRole():
		d.sets[roles] = s.of(c.Role.written())
	case c.Resource != "":
		d.sets[resources] = s.of([]string{c.Resource})
	}
	return d
}

func (d draft) isImport() bool { return d.ImportedBy != "" }

// accessOf leaves out each item that a base role among the others includes.
func accessOf(c Claim) []string {
	ids := slices.Clone(c.Marks)
	if c.ImportedBy != "" {
		ids = append(ids, importItem)
	}
	for _, item := range c.Items {
		takesItIn := func(other Item) bool { return other != item && !other.IsHidden && includes(other.Text, item.Text) }
		if !slices.ContainsFunc(c.Items, takesItIn) {
			ids = append(ids, item.inBlock().written()...)
		}
	}
	return ids
}

// peopleOf returns nil for any member, and for a resource that gives nobody anything.
func (s *sets) peopleOf(c Claim) *set {
	hasOutsider := slices.ContainsFunc(c.People, func(p Person) bool { return p.IsOutsider })
	switch {
	case c.AnyMember && hasOutsider:
		return s.of(Any.written())
	case c.AnyMember || (c.Resource != "" && len(c.People) == 0):
		return nil
	}
	return s.of(slices.Concat(group.Map(c.People, Person.writtenAmongPatterns)...))
}

// mergeImports makes one draft of all that is imported into an organization.
func (s *sets) mergeImports(drafts []draft) []draft {
	imports := group.Where(drafts, draft.isImport)
	drafts = slices.DeleteFunc(drafts, draft.isImport)
	for _, alike := range group.By(imports, func(d draft) string { return d.Organization }) {
		drafts = append(drafts, s.join(alike, access, repositories, teams, people, resources))
	}
	return drafts
}

// merge joins those of the chosen drafts that differ only in some arguments.
func (s *sets) merge(drafts []draft, isChosen func(draft) bool, free ...int) (merged []draft) {
	type likeness struct {
		sets                    [arguments]*set
		organization, marks     string
		everywhere, isWorstCase bool
		alone                   int
	}
	likenessOf := func(d draft) likeness {
		if !isChosen(d) {
			return likeness{alone: d.claims[0] + 1}
		}
		k := likeness{
			sets: d.sets, organization: d.Organization, marks: strings.Join(d.Marks, " "),
			everywhere: d.Everywhere, isWorstCase: d.IsWorstCase,
		}
		for _, argument := range free {
			// An argument that is left out means something else than one that is given.
			if k.sets[argument] != nil {
				k.sets[argument] = s.of(nil)
			}
		}
		return k
	}
	for _, alike := range group.By(drafts, likenessOf) {
		merged = append(merged, s.join(alike, free...))
	}
	return merged
}

// absorb gives the claims of a draft to one that has only more marks, as when somebody joins a team and maintains it.
func absorb(drafts []draft) (left []draft) {
	type likeness struct {
		sets         [arguments]*set
		organization string
	}
	allButAccess := func(d draft) likeness {
		d.sets[access] = nil
		return likeness{sets: d.sets, organization: d.Organization}
	}
	for _, alike := range group.By(drafts, allButAccess) {
		slices.SortStableFunc(alike, func(a, b draft) int { return len(b.Marks) - len(a.Marks) })
		first := len(left)
		for _, d := range alike {
			hasAll := func(other draft) bool { return len(rbac.Without(d.sets[access].texts, other.sets[access].texts)) == 0 }
			if i := slices.IndexFunc(left[first:], hasAll); i >= 0 {
				left[first+i].claims = append(left[first+i].claims, d.claims...)
			} else {
				left = append(left, d)
			}
		}
	}
	return left
}

// join returns the first draft, with all that the others have in some arguments.
func (s *sets) join(drafts []draft, free ...int) draft {
	d := drafts[0]
	for _, other := range drafts[1:] {
		d.claims = append(d.claims, other.claims...)
	}
	for _, argument := range free {
		d.sets[argument] = s.union(drafts, argument)
	}
	return d
}

func (s *sets) union(drafts []draft, argument int) *set {
	distinct := map[*set]bool{}
	for _, d := range drafts {
		distinct[d.sets[argument]] = true
	}
	if len(distinct) == 1 {
		return drafts[0].sets[argument]
	}
	delete(distinct, nil)
	texts := map[string]bool{}
	for one := range distinct {
		for _, text := range one.texts {
			texts[text] = true
		}
	}
	return s.of(slices.Collect(maps.Keys(texts)))
}
