package org

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"terraform-provider-ghroles/internal/rbac"
)

var (
	plainName      = regexp.MustCompile(`^[\p{L}\p{N}_-][\p{L}\p{M}\p{N}._-]*$`)
	repositoryName = regexp.MustCompile(`^[\w.-]*[\w-][\w.-]*$`)
	// decoratedName matches "@login", "org/slug", "@org/slug" and a profile's URL.
	decoratedName = regexp.MustCompile(`^(?:https://[\w.-]+/)?@?(?:[\w-]+/)?((?:ent:)?[\w-][\w.-]*)/?$`)
	displayName   = regexp.MustCompile(`^[\w .&'-]+$`)
	notInSlug     = regexp.MustCompile(`[^a-z0-9_]+`)
)

// CheckName refuses anything but a team slug or a login, and gives the right form where it can.
func (k HolderKind) CheckName(name string) error {
	bare := name
	if k == Team {
		bare = strings.TrimPrefix(rbac.Fold(name), enterprisePrefix)
	}
	if plainName.MatchString(bare) {
		return nil
	}
	meant := undecorated(name)
	if k == User {
		return fmt.Errorf(
			"%q is not a login.%s Write the name in the user's profile URL, without @",
			name, rbac.DidYouMean(meant),
		)
	}
	if meant == "" && displayName.MatchString(name) {
		meant = Slug(name)
	}
	return fmt.Errorf(
		"%q is not a team slug.%s Write the last part of the team's URL, or ent:<slug> for an enterprise team",
		name, rbac.DidYouMean(meant),
	)
}

// CheckOrganization refuses anything but an organization's login.
func CheckOrganization(name string) error {
	if plainName.MatchString(name) {
		return nil
	}
	return fmt.Errorf(
		"%q is not an organization's login.%s Write the name in the organization's URL",
		name, rbac.DidYouMean(undecorated(name)),
	)
}

// CheckRepository refuses anything but a repository's name.
func CheckRepository(name string) error {
	if repositoryName.MatchString(name) {
		return nil
	}
	return fmt.Errorf(
		"%q is not a repository's name.%s Write it without the organization",
		name, rbac.DidYouMean(undecorated(name)),
	)
}

// undecorated returns the bare name in text that decoratedName matches, or "".
func undecorated(name string) string {
	if m := decoratedName.FindStringSubmatch(strings.TrimSpace(name)); m != nil {
		return m[1]
	}
	return ""
}

// Slug returns the slug that GitHub makes of a team's name, as far as that is plain ASCII.
func Slug(name string) string {
	return strings.Trim(notInSlug.ReplaceAllString(strings.ToLower(name), "-"), "-")
}

// AsID reads a name that is all digits as the id that it probably is.
func AsID(name string) (int64, bool) {
	id, err := strconv.ParseUint(name, 10, 63)
	return int64(id), err == nil
}
