package terraform

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Hidden stands in for a value that Terraform marks sensitive, and Private for a name that the public may not see.
const (
	Hidden  = "(sensitive value)"
	Private = "(private)"
)

// Secrets are what a report may not show. A sensitive value is hidden by its text and by its id, wherever it turns up,
// because the live organization would otherwise give the same names back.
type Secrets struct {
	// Public is set if anybody can read the output. A repository or team is then named only if it is known to be
	// open to view, or a plan or state names it.
	Public bool

	// texts holds folded names, and items the ids of items of access.
	texts, items map[string]bool
	ids          map[mention]bool
	// named holds what the plans or states name. A team does not make a repository of the same name known.
	named map[mention]bool
	// planned holds the addresses of the resources whose team, role or repository a sensitive value stands for.
	planned map[string]bool
}

// mention is the id or the folded name of a holder of some kind, of a role of some scope, or of a repository.
type mention struct {
	kind, name string
	id         int64
}

// The kinds that are neither a holder's nor a role's scope.
const (
	aRepository  = "a repository"
	anythingElse = ""
)

// NewSecrets returns an empty set.
func NewSecrets() *Secrets {
	return &Secrets{
		texts:   map[string]bool{},
		named:   map[mention]bool{},
		items:   map[string]bool{},
		ids:     map[mention]bool{},
		planned: map[string]bool{},
	}
}

func (s *Secrets) hide(texts ...string) {
	for _, text := range texts {
		s.texts[rbac.Fold(text)] = text != ""
	}
}

func (s *Secrets) noteRef(kind string, ref resource.Ref) {
	if s.Public {
		s.named[mention{kind: kind, name: rbac.Fold(ref.Name)}] = true
	}
	if ref.Sensitive {
		s.hide(ref.Name)
		s.ids[mention{kind: kind, id: ref.ID}] = ref.ID != 0
		s.planned[ref.Planned] = true
	}
}

// targetKinds holds the kind under which the id of each target is hidden.
var targetKinds = map[org.TargetKind]string{
	org.OnTeam:          string(org.Team),
	org.OnRole:          string(rbac.Organization),
	org.OnOneRepository: aRepository,
}

func (s *Secrets) noteChange(c Change) {
	for _, declared := range c.declarations() {
		s.note(declared)
	}
	for _, shift := range slices.Concat(c.Shifts, c.Adopts) {
		if shift.IsItemSensitive {
			s.items[shift.Item.ID] = true
		}
		for _, phrase := range shift.Says {
			s.noteRef(anythingElse, phrase.Name)
			s.noteRef(aRepository, phrase.Repository)
		}
		for _, repository := range shift.Repositories {
			s.noteRef(aRepository, repository)
		}
	}
}

func (s *Secrets) note(d *resource.Declaration) {
	for _, g := range d.Grants {
		s.noteRef(targetKinds[g.Target.Kind], g.Target.Ref)
		s.noteRef(string(g.Holder.Kind), g.Holder.Ref)
		// A mark on a whole block is usually for its holder, and to hide a level is to hide it in the whole report.
		level := rbac.BaseRole(g.Role.Name)
		hasLevel := g.Target.Kind == org.OnOneRepository || g.Holder.Kind == org.Everyone
		if hasLevel && g.Role.Sensitive && (!g.Holder.Sensitive || !level.Known()) {
			s.hide(g.Role.Name)
			s.items[rbac.BaseItem(level)] = true
		}
	}
	for _, list := range d.Lists {
		s.noteRef(targetKinds[list.Target.Kind], list.Target.Ref)
		for _, team := range list.Except {
			s.noteRef(string(org.Team), team)
		}
	}
	switch {
	case d.Role != nil:
		s.noteRole(d.Role)
	case d.Team != nil:
		team := d.Team.Ref
		team.Sensitive = team.Sensitive || slices.ContainsFunc(d.Grants, func(g resource.Grant) bool {
			return g.Target.Sensitive
		})
		s.noteRef(string(org.Team), team)
	case d.Repository != nil:
		s.noteRef(aRepository, d.Repository.Ref)
		s.noteRef(anythingElse, d.Repository.SourceOwner)
		s.noteRef(aRepository, d.Repository.Source)
	case d.Protection != nil:
		s.noteRef(anythingElse, d.Protection.Name)
		s.noteRef(aRepository, d.Protection.Repository)
	}
}

func (s *Secrets) noteRole(role *resource.Role) {
	for _, attribute := range role.Sensitive {
		switch attribute {
		case "name":
			s.noteRef(string(role.Kind), resource.Ref{ID: role.ID, Name: role.Name, Sensitive: true})
		case "description":
			s.hide(role.Description)
		case "base_role":
			s.hideItems(append(rbac.Builtin().Included(role.Base), rbac.BaseItem(role.Base)))
		case "permissions":
			s.hideItems(role.Permissions)
		}
	}
}

func (s *Secrets) hideItems(ids []string) {
	for _, id := range ids {
		s.items[id] = true
	}
}

// notePlanned hides the names of the plan's teams, roles and repositories that a sensitive value stands for.
func (s *Secrets) notePlanned(changes Changes) {
	for _, c := range changes {
		switch d, isMeant := c.After, s.planned[c.Address]; {
		case d == nil:
			continue
		case d.Team != nil && (isMeant || s.Text(d.Team.NodeID) == Hidden):
			s.hide(d.Team.Name)
		case d.Repository != nil && isMeant:
			s.hide(d.Repository.Name)
		case d.Role != nil && isMeant:
			s.hide(d.Role.Name)
		}
	}
}

// Text returns a text unless it is sensitive.
func (s *Secrets) Text(text string) string { return s.withID(anythingElse, text, 0) }

func (s *Secrets) withID(kind, text string, id int64) string {
	if s.texts[rbac.Fold(text)] || s.ids[mention{kind: kind, id: id}] {
		return Hidden
	}
	return text
}

func (s *Secrets) withholds(kind, name string) bool {
	return s.Public && !s.named[mention{kind: kind, name: rbac.Fold(name)}]
}

// Role returns a role's name, unless it is sensitive.
func (s *Secrets) Role(r rbac.Role) string { return s.withID(string(r.Kind), r.Name, r.ID) }

// Account returns the name of a holder in an organization, unless it may not be shown.
func (s *Secrets) Account(o *org.Organization, a org.Account) string {
	// What has a negative id is known only from a plan or a state.
	mayBeSecret := a.Kind == org.Team && a.ID >= 0 && !o.IsVisibleTeam(a.ID)
	switch {
	case s.withID(string(a.Kind), a.Name, a.ID) == Hidden || s.Text(o.NodeID(a.Key())) == Hidden:
		return Hidden
	case mayBeSecret && s.withholds(string(org.Team), a.Name):
		return Private
	}
	return a.Name
}

// Repository returns the name of a repository in an organization, unless it may not be shown.
func (s *Secrets) Repository(o *org.Organization, r org.Repository) string {
	mayBePrivate := r.ID > 0 && o.Visibility(r.ID) != "public"
	switch {
	case s.withID(aRepository, r.Name, r.ID) == Hidden:
		return Hidden
	case mayBePrivate && s.withholds(aRepository, r.Name):
		return Private
	}
	return r.Name
}

// Base returns a level, unless some role's is that one and sensitive.
func (s *Secrets) Base(base rbac.BaseRole) string {
	if s.items[rbac.BaseItem(base)] {
		return Hidden
	}
	return string(base)
}

// Item returns an item of access, which is reduced to its risk if it is sensitive or has a sensitive name in its id.
func (s *Secrets) Item(item rbac.Item) rbac.Item {
	_, isLevel := rbac.ParseBaseItem(item.ID)
	isHidden := s.items[item.ID]
	// A name is the end of an id, after one of its colons.
	for name, found := item.ID, !isLevel; found && !isHidden; {
		_, name, found = strings.Cut(name, ":")
		isHidden = s.Text(name) == Hidden
	}
	if isHidden {
		return rbac.Item{ID: Hidden, Risk: item.Risk, Implied: item.Implied}
	}
	return item
}

// Items returns a list with each sensitive item reduced to its risk.
func (s *Secrets) Items(items []rbac.Item) []rbac.Item { return group.Map(items, s.Item) }

var quoted = regexp.MustCompile(`((?:repository|team) )?("(?:[^"\\]|\\.)*")`)

// kindsByNoun holds the kind of name that each noun of quoted comes before.
var kindsByNoun = map[string]string{"repository ": aRepository, "team ": string(org.Team)}

// Message hides the names that an error or a log line quotes, and that may not be shown.
func (s *Secrets) Message(message string) string {
	return quoted.ReplaceAllStringFunc(message, func(match string) string {
		parts := quoted.FindStringSubmatch(match)
		noun, literal := parts[1], parts[2]
		switch text, _ := strconv.Unquote(literal); {
		case s.Text(text) == Hidden:
			return noun + Hidden
		case noun != "" && s.withholds(kindsByNoun[noun], text):
			return noun + Private
		}
		return match
	})
}
