package terraform

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"
)

// Plan is what one or more saved plans do to GitHub's roles and to who has them.
type Plan struct {
	// NotReviewed has the changes that are neither modelled nor known to be harmless.
	NotReviewed []NotReviewed
	// HasState is set if a plan starts from a state that has some resource, of any provider.
	HasState bool
	// Partial is set if a plan leaves some of its configuration out, as with -target.
	Partial bool
	// FollowedReferences is set if a reference was taken at face value, because the source was missing.
	FollowedReferences bool
	Secrets            *Secrets

	// groups holds the modelled resources, which Targets sorts into organizations.
	groups []*providerGroup
	// guarded holds every configuration of this provider.
	guarded []guardedProvider
	// runs counts the plans.
	runs int
}

const planFix = "Run `terraform plan -out=tfplan`, then `terraform show -json tfplan > plan.json`"

// Read adds every plan in an input, and what is sensitive in them to p.Secrets.
func (p *Plan) Read(r io.Reader, source Source) error {
	return eachDocument(r, planFix, func(d *document) error {
		switch {
		case !d.isPlan:
			return wrongInput("it is a state, which the drift command takes, and not a plan")
		case d.errored:
			return wrongInput("the plan ended with errors, so it shows only some of the changes. Fix those first")
		}
		p.runs++
		return p.add(d, source)
	})
}

// planReader turns the entries of one plan into typed changes.
type planReader struct {
	plan     *Plan
	document *document
	resolver resolver
	groups   map[groupKey]*providerGroup
	// position is that of the entry that is being read.
	position int
}

func (p *Plan) add(d *document, source Source) error {
	fallback := &references{config: &d.config, pending: pendingIn(d.changes), outlines: source.outlines(d)}
	reader := planReader{plan: p, document: d, resolver: fallback, groups: map[groupKey]*providerGroup{}}
	if source.isNeededBy(d) {
		evaluator, err := source.open(d, fallback)
		if err != nil {
			return err
		}
		if evaluator != nil {
			defer func() { _ = evaluator.config.Close() }()
			reader.resolver = evaluator
		}
	}
	d.values = nil
	vanished := d.vanished()
	for i, e := range d.changes {
		// Its JSON is as large as what is made of it.
		d.changes[i] = entry{}
		reader.position = i
		if err := reader.read(e); err != nil {
			return fmt.Errorf("resource %q: %w", e.address, err)
		}
	}
	for _, e := range vanished {
		if err := reader.read(e); err != nil {
			return fmt.Errorf("resource %q: %w", e.address, err)
		}
	}
	for _, group := range reader.groups {
		p.Secrets.notePlanned(group.changes)
	}
	p.guarded = append(p.guarded, reader.guardedProviders()...)
	p.NotReviewed = append(p.NotReviewed, d.notReviewed...)
	p.FollowedReferences = p.FollowedReferences || fallback.followed
	p.HasState = p.HasState || d.hasState
	p.Partial = p.Partial || d.isPartial()
	return nil
}

// vanished returns the resources that the refresh found deleted, and for which the plan has no change.
func (d *document) vanished() (entries []entry) {
	for _, address := range slices.Sorted(maps.Keys(d.drift)) {
		if e := d.drift[address]; e.change.Actions.Delete() && !d.coverage.planned[hash(address)] {
			e.hasVanished = true
			entries = append(entries, e)
		}
	}
	return entries
}

func (d *document) isPartial() bool {
	if d.complete != nil {
		return !*d.complete
	}
	return d.coverage.partial()
}

func (r planReader) read(e entry) error {
	if err := e.checkType(); err != nil {
		return err
	}
	switch kindOf(e.resourceType) {
	case RoleDefinition:
		return collect(r, e, snapshot.role, func(c *Changes) *[]Change[Role] { return &c.Roles })
	case Assignment:
		return collect(r, e, snapshot.grants, func(c *Changes) *[]Change[Grants] { return &c.Grants })
	case TeamDefinition:
		return collect(r, e, snapshot.team, func(c *Changes) *[]Change[Team] { return &c.Teams })
	case TeamMemberList:
		return collect(r, e, snapshot.teamMembers, func(c *Changes) *[]Change[TeamMembers] { return &c.TeamMembers })
	case OrganizationMembership:
		return collect(r, e, snapshot.membership, func(c *Changes) *[]Change[Membership] { return &c.Memberships })
	case BasePermission:
		return collect(r, e, snapshot.settings, func(c *Changes) *[]Change[Settings] { return &c.Settings })
	case IdentityMapping:
		return collect(
			r,
			e,
			snapshot.groupMapping,
			func(c *Changes) *[]Change[GroupMapping] { return &c.GroupMappings },
		)
	case RepositoryDefinition:
		return collect(r, e, snapshot.repository, func(c *Changes) *[]Change[Repository] { return &c.Repositories })
	case RepositoryGrantList:
		listIn := func(c *Changes) *[]Change[RepositoryGrants] { return &c.RepositoryGrants }
		return collect(r, e, snapshot.repositoryGrants, listIn)
	case ProtectionRule:
		return collect(r, e, snapshot.protection, func(c *Changes) *[]Change[Protection] { return &c.Protections })
	}
	return nil
}

// collect decodes an entry, and adds the change to the right list of its organization.
func collect[T any](r planReader, e entry, decode func(snapshot) T, listIn func(*Changes) *[]Change[T]) error {
	change, err := newChange[T](e, r.plan.runs)
	if err != nil {
		return err
	}
	before, after, err := r.snapshots(e)
	if err != nil {
		return err
	}
	if e.hasVanished {
		list := listIn(&r.groupOf(e, before.organization(), false).vanished)
		*list = append(*list, Change[T]{Instance: change.Instance, Recorded: valueOf(before, decode)})
		return nil
	}
	change.Before = valueOf(before, decode)
	change.After = change.Before
	change.Obstacle = after.obstacle
	if change.Writes {
		change.Unnamed = unnamedIn(e, after, r.resolver)
	}
	change.position = r.position
	if after.values != before.values {
		change.After = valueOf(after, decode)
	}
	if (change.Writes && change.After == nil) || (change.Deletes && change.Before == nil) {
		return wrongInput("its values are missing")
	}
	if change.Forgets && !change.Writes {
		change.After = nil
	}
	if change.Recorded, err = recordedOf(r, e, change.Before, decode); err != nil {
		return err
	}
	if e.change.Actions.Update() && updatesNothingModelled(e, change) {
		change.Writes = false
		change.Repeats = kindOf(e.resourceType) == TeamDefinition && !after.team().Parent.IsZero()
	}
	if change.Latest() == nil || opensNoBypass(change.After, e) {
		return nil
	}

	add := func(organization Org, part Change[T]) {
		list := listIn(&r.groupOf(e, organization, part.After != nil).changes)
		*list = append(*list, part)
	}
	switch {
	case change.After == nil:
		add(before.organization(), change)
	case change.Before == nil || before.organization().Is(after.organization()):
		add(after.organization(), change)
	default:
		add(before.organization(), change.withoutAfter())
		add(after.organization(), change.withoutBefore())
	}
	return nil
}

// updatesNothingModelled reports whether an update is of a team's description, or of another such setting.
func updatesNothingModelled[T any](e entry, change Change[T]) bool {
	hasOtherSettings := slices.Contains([]Kind{TeamDefinition, BasePermission, ProtectionRule}, kindOf(e.resourceType))
	return hasOtherSettings && reflect.DeepEqual(change.Before, change.After)
}

// opensNoBypass reports whether a resource is a protection that nobody can bypass after the apply.
func opensNoBypass[T any](after *T, e entry) bool {
	protection, _ := any(after).(*Protection)
	return kindOf(e.resourceType) == ProtectionRule && (protection == nil || len(protection.Bypasses) == 0)
}

func newChange[T any](e entry, run int) (Change[T], error) {
	change := Change[T]{
		Instance:    Instance{Address: e.address, Type: e.resourceType, Run: run},
		DeletesLast: e.change.Actions.CreateBeforeDestroy(),
	}
	if len(e.change.Actions) == 0 {
		return change, wrongInput("it has no actions")
	}
	for _, action := range e.change.Actions {
		switch action {
		case tfjson.ActionCreate, tfjson.ActionUpdate:
			change.Writes = true
		case tfjson.ActionDelete:
			change.Deletes = true
		case tfjson.ActionForget:
			change.Forgets = true
		default:
			if action != tfjson.ActionNoop {
				return change, fmt.Errorf("this release does not know the action %q. Upgrade the provider", action)
			}
		}
	}
	return change, nil
}

// snapshots returns the same one for both sides of an unchanged resource, which most are.
func (r planReader) snapshots(e entry) (before, after snapshot, err error) {
	change := e.change
	before, err = newSnapshot(e.resourceType, change.Before, nil, change.BeforeSensitive)
	if err != nil {
		return before, after, err
	}
	r.plan.Secrets.note(before)
	sameValues := bytes.Equal(change.Before, change.After)
	if change.Actions.NoOp() && sameValues && bytes.Equal(change.BeforeSensitive, change.AfterSensitive) {
		return before, before, nil
	}
	after, err = resolve(e, r.resolver)
	if err != nil {
		return before, after, err
	}
	r.plan.Secrets.note(after)
	// An update of github_team_members goes to the slug that is configured, and the plan still shows the old id.
	_, isBySlug := r.document.config.blocks[blockOf(e.address)].arguments["team_slug"]
	if e.resourceType == "github_team_members" && isBySlug && change.writes() && after.values != nil {
		after.values.TeamID = scalar{}
	}
	// The provider computes fork unless it is configured, so only then does an unknown value mean a possible fork.
	_, configuresFork := r.document.config.blocks[blockOf(e.address)].arguments["fork"]
	if configuresFork && after.unknown.has("fork") && after.values != nil {
		after.values.Fork = "true"
	}
	return before, after, nil
}

func valueOf[T any](s snapshot, decode func(snapshot) T) *T {
	if s.values == nil {
		return nil
	}
	return new(decode(s))
}

const ignoredDriftReason = "it was changed outside Terraform, and ignore_changes keeps that"

// recordedOf returns what state had. That is what the refresh found, unless the resource is imported or has drifted
// in something that is modelled. Drift under ignore_changes is not the plan's doing, and is only listed.
func recordedOf[T any](r planReader, e entry, refreshed *T, decode func(snapshot) T) (*T, error) {
	if e.change.Importing {
		return nil, nil
	}
	drift, drifted := r.document.drift[e.address]
	if !drifted {
		return refreshed, nil
	}
	read := func(values []byte) (*T, error) {
		s, err := newSnapshot(e.resourceType, values, nil, drift.change.BeforeSensitive)
		if err != nil {
			return nil, err
		}
		r.plan.Secrets.note(s)
		if recorded := valueOf(s, decode); recorded != nil && !reflect.DeepEqual(recorded, refreshed) {
			return recorded, nil
		}
		return refreshed, nil
	}
	recorded, err := read(drift.change.Before)
	if err != nil || recorded == refreshed || !r.document.keepsDrift(e) {
		return recorded, err
	}
	ignored := r.resolver.ignored(e.address)
	if len(ignored) == 0 {
		return recorded, nil
	}
	withIgnored, err := read(withoutIgnoredDrift(drift.change.Before, e.change.Before, ignored))
	if !reflect.DeepEqual(withIgnored, recorded) {
		unjudged := NotReviewed{Address: e.address, Type: e.resourceType, Reason: ignoredDriftReason}
		r.plan.NotReviewed = append(r.plan.NotReviewed, unjudged)
	}
	return withIgnored, err
}
