package terraform

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// Surroundings are what a command knows of the organization besides its input.
type Surroundings struct {
	// Option is --organization. Organization and Owner are GITHUB_ORGANIZATION and GITHUB_OWNER.
	Option, Organization, Owner string
	// HostOf returns the host that a base URL means, or for none the command's own.
	HostOf func(baseURL string) (string, error)
}

// Target is an organization with what the plans do in it.
type Target struct {
	Org
	Changes Changes
	// Guardrails is nil if there are none, or if the provider's configurations differ in them.
	Guardrails       *Guardrails
	GuardrailsDiffer bool
}

// Placement is the plans' resources, sorted into organizations.
type Placement struct {
	// Targets has every organization that the plans have a resource in, by host and name. One without a name has
	// the resources whose organization cannot be told.
	Targets []Target
	// Notes say what was assumed.
	Notes []string
}

// Notes on how the organization of integrations/github was told.
const (
	assumedNote = "The plan does not show the organization of integrations/github, " +
		"which is taken to be that of this provider."
	suppliedNote = "The owner of integrations/github could not be evaluated, and is taken to be the organization " +
		"that --organization, GITHUB_OWNER or GITHUB_ORGANIZATION names."
	overriddenNote = "GITHUB_OWNER or GITHUB_ORGANIZATION names another organization than the owner argument of " +
		"integrations/github. As in that provider, the variable counts; unset it here if the plan was made without it."
)

var errNoOwner = errors.New("the plan does not show it. Give it with --organization or GITHUB_OWNER")

// unresolvedOwner returns the error for an owner that is unknown or sensitive. The obstacle may be nil.
func unresolvedOwner(obstacle *Obstacle) error {
	const otherFix = "If it is sensitive or the only owner, --organization or GITHUB_OWNER can name it"
	if obstacle == nil {
		return errors.New("the owner of its provider cannot be evaluated, or is sensitive. " +
			"Make it one value that is known while planning. " + otherFix)
	}
	cause := obstacle.Cause
	if obstacle.File != "" {
		cause += fmt.Sprintf(" (%q, line %d)", obstacle.File, obstacle.Line)
	}
	return fmt.Errorf("the owner of its provider cannot be evaluated, because %s. %s %s", cause, obstacle.Fix, otherFix)
}

// Place finds the organization of every resource. It fails if that of a changed one cannot be told.
func (p *Plan) Place(s Surroundings) (Placement, error) {
	var result Placement
	place := placer{Surroundings: s, ours: p.recordedOrganizations()}
	placed := map[*providerGroup]Org{}
	var named []Org
	for _, group := range p.groups {
		orgs, notes, err := place.organizationsOf(group)
		// Many plans manage only repositories, and need not name their organization to pass.
		if err != nil && !group.changes.ConcernOnlyRepositories() {
			first := group.changes[slices.IndexFunc(group.changes, Change.Matters)]
			return result, fmt.Errorf("cannot tell the organization of %q: %w", first.Address, err)
		}
		if group.changes.Matter() {
			result.Notes = append(result.Notes, notes...)
		}
		// A resource that leaves the configuration does not say which of several providers it had.
		if len(orgs) != 1 && group.changes.Matter() {
			orgs = []Org{{}}
		}
		if len(orgs) == 1 {
			placed[group] = orgs[0]
			named = append(named, orgs[0])
		}
	}
	for _, organization := range Distinct(named) {
		target := Target{Org: organization}
		target.Guardrails, target.GuardrailsDiffer = p.guardrailsIn(organization)
		for _, group := range p.groups {
			if in, isPlaced := placed[group]; isPlaced && in.Is(organization) {
				target.Changes = append(target.Changes, group.changes...)
			}
		}
		target.Changes.sort()
		result.Targets = append(result.Targets, target)
	}
	return result, nil
}

// recordedOrganizations returns those that this provider's resources name.
func (p *Plan) recordedOrganizations() (orgs []Org) {
	for _, group := range p.groups {
		if group.owners == nil && group.recorded.Name != "" {
			orgs = append(orgs, group.recorded)
		}
	}
	return Distinct(orgs)
}

// placer finds the organizations of integrations/github's resources.
type placer struct {
	Surroundings
	ours []Org
}

// organizationsOf returns all that a group's resources can be in.
func (p placer) organizationsOf(group *providerGroup) (orgs []Org, notes []string, err error) {
	if group.owners == nil {
		return []Org{group.recorded}, nil, nil
	}
	for _, settings := range group.owners {
		name, note, err := p.nameOf(settings)
		if group.recorded.Name != "" {
			name, note, err = group.recorded.Name, "", nil
		}
		if err != nil {
			return nil, nil, err
		}
		if note != "" {
			notes = append(notes, note)
		}
		host, err := p.HostOf(settings.baseURL)
		if err != nil {
			return nil, nil, fmt.Errorf("its provider's base_url: %w", err)
		}
		found := Org{Host: host, Name: name}
		isSame := func(o Org) bool { return o.Is(found) || (settings.baseURL == "" && rbac.SameName(o.Name, name)) }
		if i := slices.IndexFunc(p.ours, isSame); i >= 0 {
			found = p.ours[i]
		}
		orgs = append(orgs, found)
	}
	return Distinct(orgs), notes, nil
}

// nameOf follows the order of integrations/github: its organization argument, the environment, then its owner.
func (p placer) nameOf(settings ownerSettings) (name, note string, err error) {
	organization := p.printable(settings.organization)
	owner := p.printable(settings.owner)
	environment := cmp.Or(p.Organization, p.Owner)
	supplied := cmp.Or(p.Option, environment)
	switch {
	case organization.Name != "":
		return organization.Name, "", nil
	case organization.Unknown || owner.Unknown:
		// With several owners, the one name that was supplied is likely to be another provider's.
		// A sensitive owner is known, and is another than the one supplied.
		isAnother := organization.Sensitive || owner.Sensitive
		if supplied == "" || !settings.isOnlyOwner || isAnother {
			return "", "", unresolvedOwner(cmp.Or(organization.obstacle, owner.obstacle))
		}
		return supplied, suppliedNote, nil
	case owner.Name == "" && supplied != "":
		return supplied, "", nil
	case owner.Name == "" && len(p.ours) == 1:
		return p.ours[0].Name, assumedNote, nil
	case owner.Name == "":
		return "", "", errNoOwner
	case environment != "" && !rbac.SameName(owner.Name, environment) && !rbac.SameName(owner.Name, p.Option):
		return environment, overriddenNote, nil
	}
	return owner.Name, "", nil
}

// printable takes a sensitive name for unresolved, unless the review has the same name from elsewhere.
func (p placer) printable(setting textSetting) textSetting {
	names := append(group.Map(p.ours, func(o Org) string { return o.Name }), p.Option, p.Organization, p.Owner)
	isPublic := slices.ContainsFunc(names, func(name string) bool { return rbac.SameName(name, setting.Name) })
	if setting.Sensitive && !isPublic {
		return textSetting{Ref: resource.Ref{Unknown: true, Sensitive: true}}
	}
	return setting
}
