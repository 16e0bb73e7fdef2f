// Package plantest builds the changes of a plan, for the tests of the review's steps.
//
// A resource is written as its provider writes it, so a scenario also goes through the type's descriptor:
//
//	p.Create("github_team_membership.a", Values{"team_id": "sre", "username": "sam"})
package plantest

import (
	"fmt"
	"maps"
	"strings"
	"time"

	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/dev/orgtest"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/review/rate"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Plan is an organization, and changes to it.
type Plan struct {
	*orgtest.Builder
	Changes terraform.Changes
	// Offline makes the forecast without the organization.
	Offline    bool
	Guardrails rbac.Guardrails
	Check      rate.Check
}

// Today is the day of every review.
var Today = time.Date(2027, 1, 2, 12, 0, 0, 0, time.UTC)

// Acme returns a plan without changes for orgtest.Acme, under --fail-on high.
func Acme() *Plan {
	check := rate.Check{FailOn: rbac.High, Accepted: accept.NewList(Today), Secrets: terraform.NewSecrets()}
	return &Plan{Builder: orgtest.Acme(), Check: check}
}

// Target returns the changes in their organization.
func (p *Plan) Target() terraform.Target {
	return terraform.Target{Org: terraform.Org{Name: p.Name}, Changes: p.Changes}
}

// Forecast applies the changes.
func (p *Plan) Forecast() forecast.Forecast {
	if p.Offline {
		return forecast.Of(nil, p.Target())
	}
	return forecast.Of(p.Organization, p.Target())
}

// Findings rates the changes.
func (p *Plan) Findings() []*rate.Finding {
	f := p.Forecast()
	return rate.Findings(f, compare.Of(f), p.Guardrails, p.Check)
}

// Accept adds the blocks of an accept file.
func (p *Plan) Accept(text string) {
	if err := p.Check.Accepted.Add("accepted.hcl", []byte(text)); err != nil {
		panic(err)
	}
}

// Values are a resource's attributes, as loosely typed as a plan has them. Each is a text, a number, a bool,
// a resource.Value, a list of texts, or nested Values or Blocks.
type Values map[string]any

// Blocks are nested blocks of one type.
type Blocks []Values

// Unknown is a value that the apply decides.
var Unknown = resource.Value{Unknown: true}

// Planned is the id or name of what a resource of the same plan creates.
func Planned(address string) resource.Value { return resource.Value{Planned: address} }

func valueOf(given any) (v resource.Value) {
	switch given := given.(type) {
	case nil:
		return v
	case resource.Value:
		return given
	case Values:
		if given == nil {
			return v
		}
		v.Attributes = map[string]resource.Value{}
		for name, attribute := range given {
			v.Attributes[name] = valueOf(attribute)
		}
		return v
	case Blocks:
		return listOf(given)
	case []string:
		return listOf(given)
	case []resource.Value:
		return listOf(given)
	}
	return resource.Value{Text: fmt.Sprint(given)}
}

func listOf[T any](elements []T) resource.Value {
	v := resource.Value{Elements: []resource.Value{}}
	for _, element := range elements {
		v.Elements = append(v.Elements, valueOf(element))
	}
	return v
}

// add returns the change for further edits, which must come before the next one is added.
func (p *Plan) add(address string, before, after Values, c terraform.Change) *terraform.Change {
	c.Address = address
	c.Type, _, _ = strings.Cut(address, ".")
	descriptor := resource.Describe(c.Type)
	c.Before, c.After = descriptor.Declare(valueOf(before)), descriptor.Declare(valueOf(after))
	c.Recorded = c.Before
	if c.Writes || c.Deletes {
		c.Shifts = descriptor.Shifts(valueOf(before), valueOf(after))
	}
	p.Changes = append(p.Changes, c)
	return &p.Changes[len(p.Changes)-1]
}

// Create adds a new resource.
func (p *Plan) Create(address string, after Values) *terraform.Change {
	return p.add(address, nil, after, terraform.Change{Writes: true})
}

// Delete adds a resource that is destroyed.
func (p *Plan) Delete(address string, before Values) *terraform.Change {
	return p.add(address, before, nil, terraform.Change{Deletes: true})
}

// Forget adds a resource that leaves the state and stays on GitHub.
func (p *Plan) Forget(address string, before Values) *terraform.Change {
	return p.add(address, before, nil, terraform.Change{Forgets: true})
}

// Keep adds an unchanged resource.
func (p *Plan) Keep(address string, values Values) *terraform.Change {
	c := p.add(address, values, nil, terraform.Change{})
	c.After = c.Before
	return c
}

// Import adds a resource that comes into the state unchanged.
func (p *Plan) Import(address string, values Values) *terraform.Change {
	c := p.Keep(address, values)
	c.Recorded, c.Imports = nil, true
	return c
}

// Update adds a resource that changes in place.
func (p *Plan) Update(address string, before, after Values) *terraform.Change {
	return p.add(address, before, after, terraform.Change{Writes: true})
}

// Replace adds a resource that is destroyed and then created.
func (p *Plan) Replace(address string, before, after Values) *terraform.Change {
	return p.add(address, before, after, terraform.Change{Writes: true, Deletes: true})
}

// Drifted gives a change other values in state than the refresh found.
func Drifted(c *terraform.Change, recorded Values) {
	c.Recorded = resource.Describe(c.Type).Declare(valueOf(recorded))
}

// With returns the values with some more.
func (v Values) With(more Values) Values {
	all := maps.Clone(v)
	maps.Copy(all, more)
	return all
}

// Assignment is a ghroles_team_assignment or ghroles_user_assignment of a role to "team:<slug>" or "user:<login>".
func (p *Plan) Assignment(role, reference string) Values {
	holder := p.Holder(reference)
	kind := string(holder.Kind)
	return Values{
		"organization_id": 1,
		"role":            role,
		"role_id":         p.Named(role).ID,
		kind:              holder.Name,
		kind + "_id":      holder.ID,
	}
}

// Exclusive is a ghroles_exclusive_assignments that owns a role's teams and users.
func (p *Plan) Exclusive(role string, references ...string) Values {
	values := Values{"organization_id": 1, "role": role, "role_id": p.Named(role).ID}
	for _, kind := range org.HolderKinds {
		names, ids := []string{}, Values{}
		for _, reference := range references {
			if holder := p.Holder(reference); holder.Kind == kind {
				names, ids[holder.Name] = append(names, holder.Name), holder.ID
			}
		}
		values[kind.Plural()], values[string(kind)+"_ids"] = names, ids
	}
	return values
}

// Role is the resource of either provider for a role that exists.
func (p *Plan) Role(name string) Values {
	role := p.Named(name)
	return Values{
		"organization_id": 1, "id": role.ID, "role_id": role.ID, "name": name,
		"base_role": role.Base, "permissions": role.Permissions,
	}
}

// Team is the github_team of a team that exists, below a parent or with "" at the top.
func (p *Plan) Team(slug, parent string) Values {
	return Values{"id": p.Holder("team:" + slug).ID, "name": slug, "slug": slug, "parent_team_id": parent}
}

// Seat is a github_team_membership. A login that ends in * is a maintainer's.
func Seat(team, login string) Values {
	name, maintains := strings.CutSuffix(login, "*")
	seat := Values{"team_id": team, "username": name, "role": org.Member}
	if maintains {
		seat["role"] = org.Maintainer
	}
	return seat
}

// Roster is a github_team_members, with logins as Seat takes them.
func Roster(team string, logins ...string) Values {
	members := Blocks{}
	for _, login := range logins {
		members = append(members, Seat(team, login))
	}
	return Values{"team_id": team, "members": members}
}

// On is a github_team_repository or github_repository_collaborator for "team:<slug>" or "user:<login>".
func On(repository, reference, permission string) Values {
	kind, name, _ := strings.Cut(reference, ":")
	argument := map[string]string{"team": "team_id", "user": "username"}[kind]
	return Values{"repository": repository, argument: name, "permission": permission}
}

// OnlyOn is a github_repository_collaborators with a block for each "team:<slug>=<permission>" or
// "user:<login>=<permission>".
func OnlyOn(repository string, grants ...string) Values {
	blocks := map[string]Blocks{}
	for _, grant := range grants {
		reference, permission, _ := strings.Cut(grant, "=")
		kind, _, _ := strings.Cut(reference, ":")
		blocks[kind] = append(blocks[kind], On(repository, reference, permission))
	}
	return Values{"repository": repository, "team": blocks["team"], "user": blocks["user"]}
}

// Ruleset is an active ruleset named main with some actors. With "" as its repository, it is for all of them.
func Ruleset(repository string, actors ...Values) Values {
	all := Blocks{{"include": []string{"~ALL"}, "exclude": []string{}}}
	conditions := Values{"ref_name": all}
	if repository == "" {
		conditions["repository_name"] = all
	}
	return Values{
		"name": "main", "repository": repository, "target": "branch", "enforcement": "active",
		"conditions": Blocks{conditions}, "rules": Blocks{{"deletion": true}}, "bypass_actors": Blocks(actors),
	}
}

// Always lets an actor of a type, such as Team, bypass a ruleset in every way.
func Always(actorType string, id int64) Values {
	return Values{"actor_type": actorType, "actor_id": id, "bypass_mode": "always"}
}
