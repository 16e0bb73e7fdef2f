package org

import "time"

// Event is an entry of the audit log. GitHub promises none of its fields.
type Event struct {
	Action string
	Actor  string
	At     time.Time
	RoleID int64
	Role   string
	// Team is a slug, and Repository a name without its owner.
	Team, Repository string
	User             Account
	// Permission is "admin" in an entry that makes somebody an owner.
	Permission string
}

// AuditLog is the entries of some actions, newest first.
type AuditLog struct {
	Events []Event
	// Cut is set when the log has more entries than were read.
	Cut bool
}
