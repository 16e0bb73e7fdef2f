package accessreport

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
)

// The kinds of source that no person has, and that so never reach the JSON.
const (
	fromApp        rbac.SourceKind = "app"
	fromDeployKey  rbac.SourceKind = "deploy_key"
	fromInvitation rbac.SourceKind = "invitation"
)

// App is an installed GitHub App.
type App struct {
	org.App
	Risk rbac.Risk `json:"risk"`
}

// DeployKey is a key with its repository.
type DeployKey struct {
	org.DeployKey
	Repository   string    `json:"repository"`
	RepositoryID int64     `json:"repository_id"`
	Risk         rbac.Risk `json:"risk"`
}

// MachineChange is an App or a deploy key that came or went. One whose access changed is both lost and gained.
type MachineChange struct {
	Direction Direction `json:"change"`
	machine
}

// machine is an App or a deploy key in the form that filters, comparisons and sections take.
type machine struct {
	App       *App       `json:"app,omitempty"`
	DeployKey *DeployKey `json:"deploy_key,omitempty"`

	source Source
	// identity has all that decides the access, and no name.
	identity string
	what     line
}

// wideningPermissions let an App that can write them hand out any access in the organization.
var wideningPermissions = []string{
	"members", "organization_administration", "organization_custom_org_roles", "organization_custom_roles",
}

func (a App) canWrite(permission string) bool {
	return !a.Suspended && cmp.Or(a.Permissions[permission], "read") != "read"
}

// reach says how far an App can widen access. It is empty if the App cannot.
func (a App) reach() Reach {
	switch {
	case slices.ContainsFunc(wideningPermissions, a.canWrite):
		return Anything
	case !a.canWrite("administration"):
		return ""
	case a.RepositorySelection == "selected":
		return SomeRepositories
	}
	return EveryRepository
}

func ratedApp(installed org.App) App {
	a := App{App: installed, Risk: rbac.Low}
	if a.reach() != "" {
		a.Risk = rbac.High
	} else if slices.ContainsFunc(slices.Collect(maps.Keys(a.Permissions)), a.canWrite) {
		a.Risk = rbac.Medium
	}
	return a
}

func (a App) machine() machine {
	source := Source{Kind: fromApp, RoleID: a.ID, BaseRole: rbac.None, Risk: a.Risk}
	switch {
	case a.canWrite("administration"):
		source.BaseRole = rbac.Admin
	case a.canWrite("contents"):
		source.BaseRole = rbac.Write
	case a.Permissions["contents"] != "" && !a.Suspended:
		source.BaseRole = rbac.Read
	}
	withLevel := func(permission string) string { return permission + ":" + a.Permissions[permission] }
	with, on := names(group.Map(slices.Sorted(maps.Keys(a.Permissions)), withLevel)), name(a.RepositorySelection)
	what := say("App %s, on %s repositories%s, with %s", name(a.Slug), on, sayIf(a.Suspended, ", suspended"), with)
	return machine{App: &a, source: source, identity: fmt.Sprint(a.ID, on, a.Suspended, with), what: what}
}

func (k DeployKey) machine() machine {
	level, risk, can := rbac.Write, rbac.High, words("can write")
	if !k.Enabled {
		level, risk, can = rbac.None, rbac.Low, "is disabled"
	} else if k.ReadOnly {
		level, risk, can = rbac.Read, rbac.Medium, "can read"
	}
	on := []Repository{{Name: k.Repository, ID: k.RepositoryID}}
	source := Source{Kind: fromDeployKey, BaseRole: level, Risk: risk, on: on}
	identity := fmt.Sprint(k.RepositoryID, k.Fingerprint, level)
	what := say("deploy key %s, which %s", name(k.Title), can)
	return machine{DeployKey: &k, source: source, identity: identity, what: what}
}

func (m machine) entry() entry {
	about := []reach{{source: &m.source}}
	return entry{Risk: m.source.Risk, Line: slices.Concat(m.what, m.source.howHeld()), brief: m.what, about: about}
}

func (r Report) machines() []machine {
	return append(group.Map(r.Apps, App.machine), group.Map(r.DeployKeys, DeployKey.machine)...)
}

// listsMachines is false if a filter asks about people, teams, roles or a permission, of which machines have none.
func (f Filters) listsMachines() bool {
	_, isLevel := rbac.ParseBaseItem(f.Can)
	return !f.narrowsPeople() && !f.namesHolders() && (f.Can == "" || isLevel)
}

func (f Filters) keyParts() []org.Part {
	switch {
	case !f.listsMachines() || !f.withLevels():
		return nil
	case len(f.Repositories) > 0:
		return group.Map(f.Repositories, org.DeployKeysOn)
	}
	return []org.Part{org.AllDeployKeys}
}

const (
	appGap = "The credentials cannot list the installed Apps. That takes read access to the organization's Administration."
	keyGap = "The credentials cannot list the deploy keys. That takes read access to each repository's Administration."
)

func hiddenAmong(o *org.Organization, parts []org.Part) []org.Part {
	return group.Where(parts, func(part org.Part) bool { return o.Knowledge(part) == org.Hidden })
}

// addMachines adds the Apps and keys that pass the filters, and returns all Apps.
func (r *Report) addMachines(q Question, o *org.Organization) []App {
	apps := group.Map(o.Apps(), ratedApp)
	if o.Knowledge(org.InstalledApps) == org.Hidden {
		r.Unseen = append(r.Unseen, appGap)
	} else if q.listsMachines() {
		r.Apps = group.Where(apps, func(a App) bool { return q.matches(a.machine().source) })
	}
	if parts := q.keyParts(); len(hiddenAmong(o, parts)) > 0 {
		r.Unseen = append(r.Unseen, keyGap)
	} else if parts != nil {
		var keys []DeployKey
		for _, repository := range r.Coverage.Repositories {
			for _, found := range o.DeployKeys(repository.ID) {
				key := DeployKey{DeployKey: found, Repository: repository.Name, RepositoryID: repository.ID}
				key.Risk = key.machine().source.Risk
				keys = append(keys, key)
			}
		}
		r.DeployKeys = group.Where(keys, func(k DeployKey) bool { return q.matches(k.machine().source) })
	}
	return apps
}

// machines returns those of one report that the other would list, and does not.
func (c comparison) machines() (changes []MachineChange) {
	listed := map[string]bool{}
	for _, m := range c.other.report.machines() {
		listed[m.identity] = true
	}
	for _, m := range c.one.report.machines() {
		wouldList := c.other.report.Apps != nil
		if m.DeployKey != nil {
			_, isCovered := c.other.seen[m.DeployKey.RepositoryID]
			wouldList = c.other.report.DeployKeys != nil && (isCovered || c.other.Elsewhere.Users)
		}
		if wouldList && c.other.matches(m.source) && !listed[m.identity] {
			changes = append(changes, MachineChange{Direction: c.direction, machine: m})
		}
	}
	return changes
}
