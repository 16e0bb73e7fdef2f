package plantest

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform"
)

// Story is a scenario in statements, and the lines that one step of a review should make of it, with semicolons between.
type Story = struct{ Name, Facts, Want string }

// CheckStories is Check for stories.
func CheckStories(t *testing.T, outline func(*Plan) []string, stories []Story) {
	t.Helper()
	for _, s := range stories {
		t.Run(s.Name, func(t *testing.T) {
			if got := strings.Join(outline(Acme().Tell(Facts(s.Facts))), "; "); got != s.Want {
				t.Errorf("got\n  %s\nwant\n  %s", got, s.Want)
			}
		})
	}
}

// Tell makes facts true of the organization, which is then known whole, and adds their resources to the plan.
func (p *Plan) Tell(facts []Fact) *Plan {
	t := teller{Plan: p, things: map[string]Fact{}}
	for _, f := range facts {
		t.define(f)
	}
	for _, f := range facts {
		t.makeTrue(f)
	}
	count := len(p.Repositories())
	p.SetRepositoryCounts(org.RepositoryCounts{Total: count, Visible: count, IsEmpty: count == 0})
	p.MarkAll(org.Known, org.Members, org.AllCollaborators, org.EnterpriseTeams, org.RepositoryCount)
	for _, r := range ResourcesOf(facts) {
		t.addResource(r)
	}
	return p
}

// FactResource is a resource, and the positions of its facts.
type FactResource struct {
	Address   string
	Positions []int
	facts     []Fact
}

// ResourcesOf sorts facts into resources. Two statements of the same thing are two resources, unless a list has it.
func ResourcesOf(facts []Fact) (resources []FactResource) {
	positions := map[string]int{}
	for i, f := range facts {
		address := sharedAddressOf(f, facts)
		if address == "" {
			address = fmt.Sprintf("%s.r%d", singleTypeOf(f), i)
		}
		if _, seen := positions[address]; !seen {
			positions[address] = len(resources)
			resources = append(resources, FactResource{Address: address})
		}
		r := &resources[positions[address]]
		r.Positions, r.facts = append(r.Positions, i), append(r.facts, f)
	}
	return resources
}

// sharedAddressOf returns the address of the resource that has a fact beside others, or that others refer to.
func sharedAddressOf(f Fact, facts []Fact) string {
	target := cmp.Or(f.Object, f.Subject)
	isListed := slices.ContainsFunc(facts, func(l Fact) bool { return l.Relation == "list" && l.Subject == target })
	switch {
	case f.Relation == "team" || f.Relation == "below":
		return "github_team." + target
	case f.Relation == "repository":
		return "github_repository." + target
	case f.Relation == "role":
		return "ghroles_organization_role." + target
	case f.Relation == "repository_role":
		return "ghroles_repository_role." + target
	case f.Relation == "bypasses" && target == "acme":
		return "github_organization_ruleset.acme"
	case f.Relation == "bypasses":
		return "github_repository_ruleset." + target
	case isListed && f.Relation != "fills":
		return "list." + target
	}
	return ""
}

// singleTypeOf returns the type of the resource for one fact, or nothing if that depends on its holder.
func singleTypeOf(f Fact) string {
	switch {
	case f.Subject == "everyone":
		return "github_organization_settings"
	case f.Object == "acme":
		return "github_membership"
	}
	return map[string]string{"in": "github_team_membership", "fills": "github_emu_group_mapping"}[f.Relation]
}

type teller struct {
	*Plan
	// things holds the statements of teams, repositories and roles, by their names.
	things map[string]Fact
}

// phase is the position of a fact's value: recorded, live or planned.
type phase int

const (
	recorded phase = iota
	live
	planned
)

func (f Fact) at(when phase) string { return []string{f.Recorded, f.Live, f.Planned}[when] }

// goneID is the recorded id of a team or role that was deleted by hand.
const goneID = 9999

func (t teller) define(f Fact) {
	if f.Object != "" || f.Relation == "below" || f.Relation == "list" {
		return
	}
	t.things[f.Subject] = f
	_, isTeam := t.AccountNamed(org.Team, f.Subject)
	switch {
	case f.Live == "" && f.Relation == "repository":
		t.Mark(org.LookupRepository(f.Planned), org.Known)
	case f.Live == "":
		return
	case f.Relation == "repository":
		t.AddRepository(f.Live)
	case f.Relation == "team" && !isTeam:
		t.AddTeam("", f.Live)
	case f.Relation != "team":
		t.AddRole(roleOf(f, f.Live))
	}
}

func roleOf(f Fact, value string) rbac.Role {
	parts := strings.Split(value, ",")
	role := rbac.Role{Kind: rbac.Organization, Name: f.Subject, Base: rbac.BaseRole(parts[0]), Permissions: parts[1:]}
	if f.Relation == "repository_role" {
		role.Kind = rbac.Repository
	}
	return role
}

// liveName returns the name that something has on GitHub, or nothing if it is not there.
func (t teller) liveName(name string) string {
	if f, isTold := t.things[name]; isTold && (f.Live == "" || f.Relation == "team" || f.Relation == "repository") {
		return f.Live
	}
	return name
}

func (t teller) kindOf(subject string) org.HolderKind {
	if _, isTeam := t.AccountNamed(org.Team, subject); isTeam || subject == "?team" ||
		t.things[subject].Relation == "team" {
		return org.Team
	}
	return org.User
}

func (t teller) team(name string) org.Account {
	team, _ := t.AccountNamed(org.Team, t.liveName(name))
	return team
}

func (t teller) makeTrue(f Fact) {
	if name := t.liveName(f.Object); (f.Relation == "on" || f.Relation == "bypasses") && name != "" && name != "?" &&
		name != "acme" {
		t.AddRepository(name)
	}
	holder := t.team(f.Subject)
	if _, hasObject := usualValues[f.Relation]; hasObject && f.Relation != "fills" && f.Subject != "everyone" &&
		t.kindOf(f.Subject) == org.User && org.User.CheckName(f.Subject) == nil && f.Subject != "owners" {
		holder = t.Outsider(f.Subject)
	}
	if f.Live == "" && f.Recorded == "" {
		return
	}
	reference := string(holder.Kind) + ":" + holder.Name
	switch {
	case f.Subject == "everyone":
		t.SetBase(rbac.BaseRoleFromAPI(f.Live))
	case f.Relation == "below" && holder.ID != 0:
		t.PutTeam(holder, t.team(f.Live).ID)
	case f.Relation == "in" && f.Object == "acme":
		t.SetRoleAt(org.Place{Holder: holder.Key()}, strings.Replace(f.Live, "owner", org.Owner, 1))
	case f.Relation == "in" && t.team(f.Object).ID != 0:
		t.SetTeamRole(t.team(f.Object).ID, holder, org.TeamRole(f.Live))
	case f.Relation == "has" && f.Live != "":
		t.Grant(f.Object, reference)
	case f.Relation == "on" && f.Live != "":
		t.GrantOn(t.liveName(f.Object), f.Live, reference)
	}
}

// nameAt returns how a resource names a team, a repository, a role or a user.
func (t teller) nameAt(name string, when phase) any {
	thing, isTold := t.things[name]
	switch {
	case strings.HasPrefix(name, "?"):
		return Unknown
	case isTold && thing.Live == "" && when == planned:
		return Planned(sharedAddressOf(thing, nil))
	case thing.Relation == "team" || thing.Relation == "repository":
		return cmp.Or(thing.at(when), thing.Live)
	}
	return name
}

// idAt returns the id by which a resource refers to a team, a role or a user.
func (t teller) idAt(name string, when phase) any {
	user, isUser := t.AccountNamed(org.User, name)
	role, err := slices.Concat(t.Roles(rbac.Organization), t.Roles(rbac.Repository)).One(name)
	switch thing, isTold := t.things[name]; {
	case isTold && thing.Live == "" && when == recorded:
		return goneID
	case t.team(name).ID != 0:
		return t.team(name).ID
	case isUser:
		return user.ID
	case err == nil:
		return role.ID
	}
	return t.nameAt(name, when)
}

func (t teller) addResource(r FactResource) {
	var sides [planned + 1]Values
	address := r.Address
	for when := range sides {
		var resourceType string
		resourceType, sides[when] = t.valuesOf(r, phase(when))
		if _, name, _ := strings.Cut(r.Address, "."); resourceType != "" {
			address = resourceType + "." + name
		}
	}
	was, is, will := sides[recorded], sides[live], sides[planned]
	var c *terraform.Change
	switch verb := r.facts[0].Verb; {
	case will == nil && was == nil:
		return
	case will == nil && is == nil:
		c = t.add(address, nil, nil, terraform.Change{})
	case verb == "import":
		t.Import(address, is)
		return
	case verb == "forget":
		c = t.Forget(address, is)
	case was == nil || is == nil:
		c, is = t.Create(address, will), nil
	case will == nil:
		c = t.Delete(address, is)
	case reflect.DeepEqual(is, will):
		c = t.Keep(address, is)
	default:
		c = t.Update(address, is, will)
	}
	if was != nil && !reflect.DeepEqual(was, is) {
		Drifted(c, was)
	}
}

// valuesOf returns a resource's attributes, or nil if it is not there. It returns a type if the address lacks that.
func (t teller) valuesOf(r FactResource, when phase) (resourceType string, values Values) {
	f := r.facts[0]
	present := slices.DeleteFunc(slices.Clone(r.facts), func(f Fact) bool { return f.at(when) == "" })
	switch {
	case strings.HasPrefix(r.Address, "list."):
		return t.ownerOf(cmp.Or(f.Object, f.Subject), r.facts, when)
	case strings.HasPrefix(r.Address, "github_team."):
		return "", t.teamOf(r.facts, when)
	case f.Relation == "bypasses":
		return "", t.rulesetOf(f.Object, present, when)
	case len(present) == 0:
		return "", nil
	}
	return t.single(f, when)
}

func (t teller) single(f Fact, when phase) (resourceType string, values Values) {
	var value any = f.at(when)
	if value == "?" {
		value = Unknown
	}
	kind, subject := t.kindOf(f.Subject), t.nameAt(f.Subject, when)
	switch {
	case f.Subject == "everyone":
		return "", Values{"default_repository_permission": value}
	case f.Object == "acme" && value == "owner":
		return "", Values{"username": subject, "role": org.Owner}
	case f.Object == "acme":
		return "", Values{"username": subject, "role": value}
	case f.Relation == "in":
		return "", Values{"team_id": t.idAt(f.Object, when), "username": subject, "role": value}
	case f.Relation == "fills":
		return "", Values{"team_slug": t.nameAt(f.Object, when), "group_id": f.Subject}
	case f.Relation == "has":
		return "ghroles_" + string(kind) + "_assignment", Values{
			"organization_id": 1, "role": t.nameAt(f.Object, when), "role_id": t.idAt(f.Object, when),
			string(kind): subject, string(kind) + "_id": t.idAt(f.Subject, when),
		}
	case f.Relation == "on" && kind == org.Team:
		return "github_team_repository",
			Values{"repository": t.nameAt(f.Object, when), "team_id": t.idAt(f.Subject, when), "permission": value}
	case f.Relation == "on":
		return "github_repository_collaborator",
			Values{"repository": t.nameAt(f.Object, when), "username": subject, "permission": value}
	case f.Relation == "repository" && f.Live == "":
		return "", Values{"name": value, "visibility": "private"}
	case f.Relation == "repository":
		return "", Values{"name": value, "visibility": "private", "repo_id": orgtest.Repositories(f.Live)[0].ID}
	}
	role := roleOf(f, f.at(when))
	values = Values{"organization_id": 1, "name": role.Name, "base_role": role.Base, "permissions": role.Permissions}
	if f.Live != "" || when == recorded {
		values["id"], values["role_id"] = t.idAt(f.Subject, when), t.idAt(f.Subject, when)
	}
	return "", values
}

func (t teller) teamOf(facts []Fact, when phase) Values {
	subject := facts[0].Subject
	thing, isTold := t.things[subject]
	// A team is managed if its parent is.
	isManaged := slices.ContainsFunc(facts, func(f Fact) bool { return f.Recorded+f.Planned != "" })
	name := cmp.Or(thing.at(when), thing.Live, subject)
	if !isManaged || (isTold && thing.Recorded+thing.Planned != "" && thing.at(when) == "") {
		return nil
	}
	values := Values{"name": name, "slug": name}
	if t.team(subject).ID != 0 || when == recorded {
		values["id"] = t.idAt(subject, when)
	}
	for _, f := range facts {
		if f.Relation == "below" && f.at(when) != "" {
			values["parent_team_id"] = t.idAt(f.at(when), when)
		}
	}
	return values
}

func (t teller) rulesetOf(target string, facts []Fact, when phase) Values {
	var actors []Values
	for _, f := range facts {
		actor := Values{"actor_type": "User", "actor_id": t.idAt(f.Subject, when), "bypass_mode": f.at(when)}
		switch role, isRole := strings.CutPrefix(f.Subject, "role:"); {
		case isRole:
			actor["actor_type"] = "RepositoryRole"
			actor["actor_id"] = cmp.Or(map[string]any{"maintain": 2, "write": 4, "admin": 5}[role], t.idAt(role, when))
		case f.Subject == "owners":
			actor["actor_type"] = "OrganizationAdmin"
		case t.kindOf(f.Subject) == org.Team:
			actor["actor_type"] = "Team"
		}
		actors = append(actors, actor)
	}
	if target == "acme" {
		return Ruleset("", actors...)
	}
	return Ruleset(target, actors...).With(Values{"repository": t.nameAt(target, when)})
}

// ownerOf returns the resource that owns the holders of a team, a role or a repository.
func (t teller) ownerOf(target string, facts []Fact, when phase) (resourceType string, values Values) {
	blocks := map[org.HolderKind]Blocks{}
	exists := false
	for _, f := range facts {
		if f.Relation == "list" {
			exists = f.at(when) != "" || f.Recorded+f.Planned == ""
		} else if f.at(when) != "" {
			_, block := t.single(f, when)
			delete(block, map[string]string{"in": "team_id", "on": "repository"}[f.Relation])
			blocks[t.kindOf(f.Subject)] = append(blocks[t.kindOf(f.Subject)], block)
		}
	}
	_, notARole := t.Roles(rbac.Organization).One(target)
	switch {
	case !exists:
		return "", nil
	case t.kindOf(target) == org.Team:
		return "github_team_members", Values{"team_id": t.idAt(target, when), "members": blocks[org.User]}
	case notARole != nil:
		return "github_repository_collaborators",
			Values{"repository": t.nameAt(target, when), "team": blocks[org.Team], "user": blocks[org.User]}
	}
	values = Values{"organization_id": 1, "role": target, "role_id": t.idAt(target, when)}
	for _, kind := range org.HolderKinds {
		names, ids := valueOf([]string{}), Values{}
		for _, block := range blocks[kind] {
			names.Elements = append(names.Elements, valueOf(block[string(kind)]))
			ids[fmt.Sprint(block[string(kind)])] = block[string(kind)+"_id"]
		}
		values[kind.Plural()], values[string(kind)+"_ids"] = names, ids
	}
	return "ghroles_exclusive_assignments", values
}
