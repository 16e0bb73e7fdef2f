package rate_test

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"pgregory.net/rapid"

	"terraform-provider-ghroles/internal/rbac"
)

// This file says who has what, one atom at a time. Of the product it uses only the catalog.

// atom is one item for a person or team: on a repository, or everywhere. With a ruleset, the item is a mode of bypass.
type atom struct{ subject, item, repository, ruleset string }

// route is one way in which somebody has an atom.
type route struct {
	atom
	// teams runs up to the grant's holder, and actor is set if a ruleset lists the grant's role.
	teams               []string
	holder, role, actor string
	// isImplied is set for a permission or a bypass that comes with the grant's level.
	isImplied bool
}

var levels = []string{"read", "triage", "write", "maintain", "admin"}

// included holds the permissions of each level.
var included = func() map[string][]string {
	all := map[string][]string{}
	for _, level := range levels {
		all[level] = rbac.Builtin().Included(rbac.BaseRole(level))
	}
	return all
}()

func (w world) live(subject, relation, object string) string {
	for _, f := range w {
		if f.Subject == subject && f.Relation == relation && f.Object == object {
			return f.Live
		}
	}
	return ""
}

// itemsOf returns what a level or a role allows, and says of each item whether the level includes it.
func (w world) itemsOf(role string) map[string]bool {
	definition := w.live(role, "role", "") + w.live(role, "repository_role", "")
	parts := strings.Split(definition, ",")
	if definition == "" {
		parts = []string{strings.TrimPrefix(role, "all_repo_")}
	}
	items := map[string]bool{}
	for _, permission := range parts[1:] {
		items[permission] = false
	}
	for _, permission := range included[parts[0]] {
		items[permission] = true
	}
	for _, level := range levels[:slices.Index(levels, parts[0])+1] {
		items["base:"+level] = false
	}
	return items
}

// waysOf returns the lines of teams from a person or team upward, with every start of each.
func (w world) waysOf(subject string) (ways [][]string) {
	for _, team := range teams {
		if team != subject && w.live(subject, "in", team) == "" {
			continue
		}
		for way := []string{team}; team != ""; way = append(slices.Clip(way), team) {
			ways = append(ways, way)
			team = w.live(team, "below", "")
		}
	}
	return ways
}

func (w world) routes() (routes []route) {
	for _, subject := range holders {
		if w.live(subject, "in", "acme") == "owner" {
			routes = append(routes, route{atom: atom{subject: subject, item: "owner"}})
		}
		if w.live(subject, "in", "acme") != "" {
			base := route{atom: atom{subject: subject}, holder: "everyone", role: w.live("everyone", "in", "acme")}
			routes = append(routes, w.expand(base)...)
		}
		ways := w.waysOf(subject)
		if slices.Contains(people, subject) {
			ways = append(ways, nil)
		}
		for _, way := range ways {
			routes = append(routes, w.routesBy(subject, way)...)
		}
	}
	return routes
}

func (w world) routesBy(subject string, way []string) (routes []route) {
	holder := subject
	if way != nil {
		holder = way[len(way)-1]
	}
	for _, f := range w {
		r := route{atom: atom{subject: subject}, teams: way, holder: holder}
		switch {
		case f.Subject != holder || f.Live == "":
			continue
		case f.Relation == "has":
			r.role = f.Object
			routes = append(routes, w.expand(r)...)
		case f.Relation == "on":
			r.role, r.repository = f.Live, f.Object
			routes = append(routes, w.expand(r)...)
		case f.Relation == "bypasses":
			r.ruleset, r.repository = f.Object, strings.Replace(f.Object, "acme", "", 1)
			routes = append(routes, inModes(r, f.Live)...)
		}
	}
	return routes
}

func inModes(r route, widest string) (routes []route) {
	for _, r.item = range slices.Compact([]string{"pull_request", widest}) {
		routes = append(routes, r)
	}
	return routes
}

// expand returns a route for each item of a grant's role, and for each ruleset that lets that role past.
func (w world) expand(grant route) (routes []route) {
	items := w.itemsOf(grant.role)
	for item, isImplied := range items {
		r := grant
		r.item, r.isImplied = item, isImplied
		routes = append(routes, r)
	}
	_, isAdmin := items["base:admin"]
	for _, f := range w {
		actor, isRole := strings.CutPrefix(f.Subject, "role:")
		_, hasLevel := items["base:"+actor]
		r := grant
		r.ruleset, r.actor = f.Object, actor
		if f.Object != "acme" {
			// A repository's admin can change its own rulesets anyway.
			r.repository, r.isImplied = f.Object, isAdmin
		}
		isCovered := grant.repository == "" || grant.repository == r.repository
		if isRole && f.Live != "" && isCovered && (hasLevel || actor == grant.role || r.isImplied) {
			routes = append(routes, inModes(r, f.Live)...)
		}
	}
	return routes
}

// atoms is all that everybody has.
type atoms map[atom]bool

func (w world) atoms() atoms {
	all := atoms{}
	for _, r := range w.routes() {
		all[r.atom] = true
	}
	return all
}

// has counts what is had everywhere, and by ownership.
func (all atoms) has(a atom) bool {
	everywhere := a
	everywhere.repository = ""
	return all[a] || all[everywhere] || all[atom{subject: a.subject, item: "owner"}]
}

func (r route) isHigh() bool {
	scope := rbac.Organization
	if r.repository != "" {
		scope = rbac.Repository
	}
	switch level, isLevel := rbac.ParseBaseItem(r.item); {
	case r.ruleset != "" || r.item == "owner":
		return !r.isImplied
	case isLevel:
		return rbac.RateBaseRole(scope, level).Risk == rbac.High
	}
	return !r.isImplied && rbac.RatePermission(scope, r.item).Risk == rbac.High
}

// block holds the lists of a printed block. One that is left out is nil.
type block map[string][]string

func blocksIn(t *rapid.T, text string) (blocks []block) {
	file, diagnostics := hclsyntax.ParseConfig([]byte(text), "accepted.hcl", hcl.InitialPos)
	if diagnostics.HasErrors() {
		t.Fatal(diagnostics)
	}
	for _, written := range file.Body.(*hclsyntax.Body).Blocks {
		b := block{}
		for name, attribute := range written.Body.Attributes {
			if value, _ := attribute.Expr.Value(nil); value.CanIterateElements() {
				b[name] = []string{}
				for _, element := range value.AsValueSlice() {
					b[name] = append(b[name], element.AsString())
				}
			}
		}
		blocks = append(blocks, b)
	}
	return blocks
}

// lists takes a team or repository by either of its names.
func (b block) lists(argument string, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		return slices.ContainsFunc(b[argument], func(entry string) bool {
			return entry == name || entry == name+"x" || entry == "*"
		})
	})
}

// allows reports whether a reader of the block would expect a route of the world after the apply.
func (b block) allows(r route, after world) bool {
	if b.lists("access", "import") {
		return false
	}
	where := b.lists("repositories", r.repository) || (b["repositories"] == nil && r.repository == "")
	if r.actor != "" && b.lists("access", "actor:repository_role:"+r.actor) {
		return where || b["repositories"] == nil
	}
	what := b.lists("access", r.item, "unknown:role", "unknown:permission") ||
		(r.ruleset != "" && b.lists("access", "bypass", "bypass:always:main", "bypass:"+r.item+":main"))
	for _, level := range levels {
		_, isIncluded := after.itemsOf(level)[r.item]
		what = what || (isIncluded && b.lists("access", "base:"+level))
	}
	who := b.lists("people", r.subject) || (b["people"] == nil && after.live(r.subject, "in", "acme") != "")
	how := b.lists("teams", r.teams...) || (r.teams == nil && b["teams"] == nil)
	switch {
	case b["roles"] != nil:
		how = b.lists("roles", r.role)
	case b["resources"] != nil:
		how = r.holder == "everyone" && strings.Contains(b["resources"][0], "github_organization_settings")
	}
	return what && where && who && how
}
