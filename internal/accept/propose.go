package accept

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
)

// Proposal is a block that would accept some claims.
type Proposal struct {
	Text string
	// undated is the text without its date.
	undated string
	// CanStand is set if the block would accept them without its date too, as far as the block itself goes.
	CanStand bool
}

// ID returns a hash of some blocks without their dates, which names their file.
func ID(proposals []*Proposal) string {
	hash := sha256.New()
	for _, p := range proposals {
		hash.Write([]byte(p.undated))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:6])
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
	byText map[string]*set
	// byNames remembers the set for each list of repositories, which many claims share.
	byNames map[*Name]*set
}

func (s sets) of(texts []string) *set {
	texts = rbac.SortedSet(texts)
	key := strings.Join(texts, "\x00")
	if s.byText[key] == nil {
		s.byText[key] = &set{texts: texts}
	}
	return s.byText[key]
}

func (s sets) ofNames(names []Name) *set {
	if len(names) == 0 {
		return nil
	}
	if s.byNames[&names[0]] == nil {
		var texts []string
		for _, name := range names {
			texts = append(texts, name.written()...)
		}
		s.byNames[&names[0]] = s.of(texts)
	}
	return s.byNames[&names[0]]
}

// written returns what a block must list for a name.
func (n Name) written() (texts []string) {
	for _, spelling := range n.spellings() {
		if n.IsHidden {
			spelling = hashOf(spelling)
		}
		texts = append(texts, spelling)
	}
	return texts
}

// Propose returns the block for each claim. Claims that are one decision share a block, as far as that covers no more.
func (l *List) Propose(claims []Claim) []*Proposal {
	s := sets{byText: map[string]*set{}, byNames: map[*Name]*set{}}
	drafts := make([]draft, len(claims))
	for i, claim := range claims {
		drafts[i] = s.draftOf(claim)
		drafts[i].claims = []int{i}
	}
	// Everybody in a team has all that the team has, and an import changes nobody's access.
	drafts = s.merge(drafts, func(d draft) bool { return len(d.Teams) > 0 }, people, repositories)
	drafts = s.merge(drafts, func(d draft) bool { return d.IsImport }, access, repositories, teams, people, resources)
	for _, argument := range []int{people, repositories, access, resources} {
		drafts = s.merge(drafts, func(draft) bool { return true }, argument)
	}
	proposals := make([]*Proposal, len(claims))
	for _, d := range drafts {
		p := &Proposal{
			Text:     d.text(l.lastDay(usualDays)),
			undated:  d.text(""),
			CanStand: !slices.Contains(d.sets[access].texts, Restores),
		}
		for _, i := range d.claims {
			proposals[i] = p
		}
	}
	return proposals
}

func (s sets) draftOf(c Claim) draft {
	d := draft{Claim: c}
	var items, logins []string
	for _, item := range c.Items {
		isIncluded := func(other Item) bool { return other != item && !other.IsHidden && includes(other.Text, item.Text) }
		switch {
		case slices.ContainsFunc(c.Items, isIncluded):
			continue
		case !item.IsHidden && !isItem(item.Text):
			// The check of spelling would refuse what is newer than this release.
			item.Text = UnknownPrefix + item.Text
		}
		items = append(items, item.written()...)
	}
	d.sets[access] = s.of(append(items, c.Marks...))
	d.sets[repositories] = s.ofNames(c.Repositories)
	if len(c.Teams) > 0 {
		d.sets[teams] = s.of(c.Teams[0].written())
	}
	for _, person := range c.People {
		logins = append(logins, person.written()...)
	}
	switch hasOutsider := slices.ContainsFunc(c.People, func(p Person) bool { return p.IsOutsider }); {
	case c.AnyMember && hasOutsider:
		d.sets[people] = s.of(Any.written())
	case c.AnyMember:
		d.sets[people] = nil
	case c.Resource == "" || c.IsImport || len(logins) > 0:
		d.sets[people] = s.of(logins)
	}
	if c.Resource != "" {
		d.sets[resources] = s.of([]string{c.Resource})
	} else if c.Role != (Name{}) {
		d.sets[roles] = s.of(c.Role.written())
	}
	return d
}

// merge joins those of the chosen drafts that differ only in some arguments.
func (s sets) merge(drafts []draft, isChosen func(draft) bool, free ...int) (merged []draft) {
	type likeness struct {
		sets                            [arguments]*set
		organization, marks             string
		everywhere, anyMember, isImport bool
		isWorstCase                     bool
		alone                           int
	}
	likenessOf := func(d draft) likeness {
		if !isChosen(d) {
			return likeness{alone: d.claims[0] + 1}
		}
		k := likeness{
			sets: d.sets, organization: d.Organization, marks: strings.Join(d.Marks, " "),
			everywhere: d.Everywhere, anyMember: d.AnyMember, isImport: d.IsImport, isWorstCase: d.IsWorstCase,
		}
		for _, argument := range free {
			// An argument that is left out means something else than one that is given.
			if k.sets[argument] != nil || d.IsImport {
				k.sets[argument] = s.of(nil)
			}
		}
		return k
	}
	for _, alike := range group.By(drafts, likenessOf) {
		d := alike[0]
		for _, other := range alike[1:] {
			d.claims = append(d.claims, other.claims...)
		}
		for _, argument := range free {
			d.sets[argument] = s.union(alike, argument)
		}
		merged = append(merged, d)
	}
	return merged
}

func (s sets) union(drafts []draft, argument int) *set {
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

func (d draft) text(until string) string {
	file := hclwrite.NewEmptyFile()
	body := file.Body().AppendNewBlock(acceptType, []string{d.label()}).Body()
	if until != "" {
		body.SetAttributeValue("until", cty.StringVal(until))
	}
	if d.Organization != "" {
		body.SetAttributeValue("organization", cty.StringVal(d.Organization))
	}
	for argument, s := range d.sets {
		if s != nil {
			body.SetAttributeRaw(argumentNames[argument], listOf(s.texts))
		}
	}
	return string(hclwrite.Format(file.Bytes()))
}

// listOf writes a list on one line if that is short, and otherwise on several.
func listOf(texts []string) hclwrite.Tokens {
	const width = 90
	var lines []string
	line := ""
	for _, text := range texts {
		literal := string(hclwrite.TokensForValue(cty.StringVal(text)).Bytes())
		if line != "" && len(line)+len(literal) > width {
			lines, line = append(lines, line), ""
		}
		line += literal + ", "
	}
	list := strings.TrimSuffix(line, ", ")
	if lines != nil {
		list = "\n" + strings.Join(append(lines, line), "\n") + "\n"
	}
	return hclwrite.Tokens{{Bytes: []byte("[" + list + "]")}}
}

func (d draft) label() string {
	if d.IsImport {
		return "import of what exists"
	}
	label := d.What
	switch {
	case d.sets[teams] != nil:
		label += " for team " + d.sets[teams].few("teams")
	case d.sets[people] != nil && len(d.sets[people].texts) > 0 && d.sets[roles] == nil:
		label += " for " + d.sets[people].few("people")
	}
	if d.sets[repositories] != nil {
		label += " on " + d.sets[repositories].few("repositories")
	}
	if d.IsWorstCase {
		label += ", the worst that an unknown value could be"
	}
	return label
}

// few names one or two, and counts more.
func (s *set) few(plural string) string {
	if len(s.texts) > 2 {
		return fmt.Sprint(len(s.texts), " ", plural)
	}
	names := slices.Clone(s.texts)
	for i, name := range names {
		if strings.HasPrefix(name, hashPrefix) {
			names[i] = "(hidden)"
		}
	}
	return strings.Join(names, " and ")
}
