package accessreport

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/report"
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
	Direction Direction  `json:"change"`
	App       *App       `json:"app,omitempty"`
	DeployKey *DeployKey `json:"deploy_key,omitempty"`

	machine machine
}

// machine is an App or a deploy key in the form that filters, comparisons and sections take.
type machine struct {
	Source
	// identity has all that decides the access, and no name.
	identity string
	what     line
	app      *App
	key      *DeployKey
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
	m := machine{Source: Source{Kind: fromApp, RoleID: a.ID, BaseRole: rbac.None, Risk: a.Risk}, app: &a}
	switch {
	case a.canWrite("administration"):
		m.BaseRole = rbac.Admin
	case a.canWrite("contents"):
		m.BaseRole = rbac.Write
	case a.Permissions["contents"] != "" && !a.Suspended:
		m.BaseRole = rbac.Read
	}
	var permissions report.Names
	for _, permission := range slices.Sorted(maps.Keys(a.Permissions)) {
		permissions = append(permissions, permission+":"+a.Permissions[permission])
	}
	m.identity = fmt.Sprint(a.ID, a.RepositorySelection, a.Suspended, permissions)
	m.what = line{words("App "), name(a.Slug), words(", on "), name(a.RepositorySelection), words(" repositories")}
	if a.Suspended {
		m.what = append(m.what, words(", suspended"))
	}
	m.what = append(m.what, words(", with "), permissions)
	return m
}

func (k DeployKey) machine() machine {
	level, can := rbac.Write, words("can write")
	if !k.Enabled {
		level, can = rbac.None, "is disabled"
	} else if k.ReadOnly {
		level, can = rbac.Read, "can read"
	}
	on := []Repository{{Name: k.Repository, ID: k.RepositoryID}}
	return machine{
		Source:   Source{Kind: fromDeployKey, BaseRole: level, Risk: keyRisks[level], on: on},
		identity: fmt.Sprint(k.RepositoryID, k.Fingerprint, level),
		what:     line{words("deploy key "), name(k.Title), words(", which "), can},
		key:      &k,
	}
}

var keyRisks = map[rbac.BaseRole]rbac.Risk{rbac.Write: rbac.High, rbac.Read: rbac.Medium, rbac.None: rbac.Low}

func (m machine) entry() entry {
	about := []reach{{source: &m.Source}}
	return entry{Risk: m.Risk, Line: slices.Concat(m.what, m.howHeld()), brief: m.what, about: about}
}

func (r Report) machines() []machine {
	return append(mapped(r.Apps, App.machine), mapped(r.DeployKeys, DeployKey.machine)...)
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
		return mapped(f.Repositories, org.DeployKeysOn)
	}
	return []org.Part{org.AllDeployKeys}
}

const (
	appGap = "The credentials cannot list the installed Apps. That takes read access to the organization's Administration."
	keyGap = "The credentials cannot list the deploy keys. That takes read access to each repository's Administration."
)

func hiddenAmong(o *org.Organization, parts []org.Part) []org.Part {
	return where(parts, func(part org.Part) bool { return o.Knowledge(part) == org.Hidden })
}

// addMachines adds the Apps and keys that pass the filters, and returns all Apps.
func (r *Report) addMachines(q Question, o *org.Organization) []App {
	apps := mapped(o.Apps(), ratedApp)
	if o.Knowledge(org.InstalledApps) == org.Hidden {
		r.Unseen = append(r.Unseen, appGap)
	} else if q.listsMachines() {
		r.Apps = where(apps, func(a App) bool { return q.matches(a.machine().Source) })
	}
	if parts := q.keyParts(); len(hiddenAmong(o, parts)) > 0 {
		r.Unseen = append(r.Unseen, keyGap)
	} else if parts != nil {
		var keys []DeployKey
		for _, repository := range r.Coverage.Repositories {
			for _, found := range o.DeployKeys(repository.ID) {
				key := DeployKey{DeployKey: found, Repository: repository.Name, RepositoryID: repository.ID}
				key.Risk = key.machine().Risk
				keys = append(keys, key)
			}
		}
		r.DeployKeys = where(keys, func(k DeployKey) bool { return q.matches(k.machine().Source) })
	}
	return apps
}

// machinesBeyond returns the machines of one report that the other would list, and does not.
func (r Report) machinesBeyond(other Report, s *survey, direction Direction) (changes []MachineChange) {
	listed := map[string]bool{}
	for _, m := range other.machines() {
		listed[m.identity] = true
	}
	for _, m := range r.machines() {
		wouldList := other.Apps != nil
		if m.key != nil {
			_, isCovered := s.seen[m.key.RepositoryID]
			wouldList = other.DeployKeys != nil && (isCovered || s.Elsewhere.Users)
		}
		if wouldList && s.matches(m.Source) && !listed[m.identity] {
			changes = append(changes, MachineChange{Direction: direction, App: m.app, DeployKey: m.key, machine: m})
		}
	}
	return changes
}

func (c *Changes) machineEntries(direction Direction) []entry {
	changes := where(c.Machines, func(m MachineChange) bool { return m.Direction == direction })
	return mapped(changes, func(m MachineChange) entry { return m.machine.entry() })
}
