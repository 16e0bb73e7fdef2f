package accept

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// The items that make access more than itself. A block must list them beside the access.
const (
	Maintainer = "maintainer"
	Restores   = "restores"
	Directory  = "directory"
	Ungoverned = "ungoverned"
)

// The items of a review that are no access by themselves.
const (
	Bypass     = "bypass"
	Loss       = "loss"
	Conflict   = "conflict"
	Outsider   = "outside_collaborator"
	Guardrails = "guardrails"
	// ActorPrefix starts the item for an actor that is neither a team nor a user, and UnknownPrefix that for a doubt.
	ActorPrefix   = "actor:"
	UnknownPrefix = "unknown:"
)

// The reasons that a review and drift both give.
var (
	OutsiderReason = rbac.Item{
		ID: Outsider, Label: "Write access from outside the organization", Risk: rbac.Medium,
		Reason: "they are not known to be a member, so no team or membership shows or ends their access",
	}
	MaintainerReason = rbac.Item{
		ID: Maintainer, Label: "Maintaining a team", Risk: rbac.Low, Reason: "they can give its access to any member",
	}
	EscalatedReason = rbac.Item{
		ID:     "escalated",
		Label:  "Escalated",
		Risk:   rbac.High,
		Reason: "an escalate block says that it always needs approval",
	}
)

// importItem limits a block to what its resources import. That gives nobody more, so one block can have all of it.
const importItem = "import"

// otherItems are those that are neither a permission, a base role nor a setting.
var otherItems = []string{
	rbac.OwnerID, rbac.DirectGrantID, importItem,
	Maintainer, Restores, Directory, Ungoverned,
	Bypass, Loss, Conflict, Outsider, Guardrails,
}

// isItem reports whether this release knows an id.
func isItem(id string) bool {
	_, isPermission := rbac.Builtin().Lookup(id)
	level, isLevel := rbac.ParseBaseItem(id)
	role, isUnlisted := rbac.ParseUnlistedItem(id)
	_, isPredefined := rbac.PredefinedRole(role)
	isAccess := isPermission || (isLevel && level.Known()) || (isUnlisted && isPredefined)
	isOpenEnded := strings.HasPrefix(id, ActorPrefix) || strings.HasPrefix(id, UnknownPrefix) || isHash(id) ||
		bypassItem.MatchString(id)
	return isAccess || isOpenEnded || resource.IsItem(id) || slices.Contains(otherItems, id)
}

func unknownItemError(id string) error {
	level := strings.TrimPrefix(strings.TrimPrefix(id, "base:"), "all_repo_")
	meant := rbac.BaseItem(rbac.BaseRoleFromAPI(level))
	if !isItem(meant) {
		ids := slices.Concat(otherItems, rbac.Builtin().Owner().Permissions)
		for _, level := range []rbac.BaseRole{rbac.Read, rbac.Triage, rbac.Write, rbac.Maintain, rbac.Admin} {
			ids = append(ids, rbac.BaseItem(level))
		}
		meant = rbac.SuggestName(id, ids)
	}
	return fmt.Errorf("%q is no item of access.%s Write a permission, a base role such as base:write, "+
		"or an item of a block that a review prints", id, rbac.DidYouMean(meant))
}

// inBlock returns the item as a block must list it. The check of spelling would refuse what is newer than this
// release, so that is written as unknown.
func (i Item) inBlock() Name {
	if !i.IsHidden && !isItem(i.Text) {
		return Name{Text: UnknownPrefix + i.Text}
	}
	return i.Name
}

// isWithin reports whether some items have this one, or one that includes it.
func (i Item) isWithin(ids []string) bool {
	isIncluded := slices.ContainsFunc(ids, func(id string) bool { return includes(id, i.Text) })
	return isIncluded || i.isListedIn(ids) || i.inBlock().isListedIn(ids)
}

// mayInclude reports whether the item is, or may include, any of some items.
func (i Item) mayInclude(ids []string) bool {
	level, isLevel := rbac.ParseBaseItem(i.Text)
	isGraveDoubt := strings.HasPrefix(i.Text, UnknownPrefix) && i.Risk == rbac.High
	mayBeAnything := i.Text == rbac.OwnerID || (isLevel && !level.Known()) || isGraveDoubt
	includesOne := slices.ContainsFunc(ids, func(id string) bool {
		return includes(i.Text, id) || (id == Bypass && includes(id, i.Text))
	})
	return mayBeAnything || includesOne || i.isListedIn(ids)
}

// reachesRepositories reports whether the item, if it holds across the organization, gives anything on a repository.
func (i Item) reachesRepositories() bool {
	permission, _ := rbac.Builtin().Lookup(i.Text)
	return permission.Scope != rbac.Organization && i.Text != rbac.DirectGrantID && i.Text != Loss
}

// BypassOf returns the item for one mode of getting past one protection. The plain item includes all of these.
func BypassOf(mode, protection string) string { return Bypass + ":" + mode + ":" + protection }

var bypassItem = regexp.MustCompile(`^` + Bypass + `:(\w+):(.+)$`)

// bypassModes are those of a ruleset, each of which includes the ones before it.
var bypassModes = []string{"pull_request", "always", "exempt"}

// includes reports whether one item is a base role or a bypass that includes another.
func includes(whole, part string) bool {
	if strings.HasPrefix(whole, Bypass) {
		outer, inner := bypassItem.FindStringSubmatch(whole), bypassItem.FindStringSubmatch(part)
		if outer == nil || inner == nil {
			return whole == Bypass && inner != nil
		}
		mode := slices.Index(bypassModes, inner[1])
		return outer[2] == inner[2] && mode >= 0 && mode <= slices.Index(bypassModes, outer[1])
	}
	level, isLevel := rbac.ParseBaseItem(whole)
	if !isLevel {
		return false
	}
	if other, isLevelToo := rbac.ParseBaseItem(part); isLevelToo {
		return level.Covers(other)
	}
	return rbac.Builtin().Includes(level, part)
}
