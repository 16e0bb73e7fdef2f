package fakegithub

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Event is an entry of the audit log. Fields with their zero value are left out of its JSON.
type Event struct {
	Action, Actor string
	At            time.Time
	RoleID        int64
	// Role is a role's name, User a login, Team a slug, and Repository a name without its owner.
	Role, User, Team, Repository string
}

// Log adds entries to the audit log, oldest first. The stand-in itself logs only the requests that assign or revoke a
// role.
func (o *Org) Log(events ...Event) {
	defer o.s.lock()()
	for _, e := range events {
		o.log(e)
	}
}

func (o *Org) log(e Event) {
	e.At = cmp.Or(e.At, o.s.now())
	o.events = append(o.events, e)
}

func (o *Org) eventJSON(e Event) json.RawMessage {
	all := []members{field("action", e.Action), field("@timestamp", e.At.UnixMilli())}
	roleField := "name"
	if strings.HasSuffix(e.Action, ".assign") || strings.HasSuffix(e.Action, ".revoke") {
		roleField = "organization_role_name"
	}
	if e.Team != "" {
		e.Team = o.name + "/" + e.Team
	}
	if e.Repository != "" {
		e.Repository = o.name + "/" + e.Repository
	}
	addUnlessEmpty := func(name, value string) {
		if value != "" {
			all = append(all, field(name, value))
		}
	}
	addUnlessEmpty("actor", e.Actor)
	addUnlessEmpty(roleField, e.Role)
	addUnlessEmpty("user", e.User)
	addUnlessEmpty("team", e.Team)
	addUnlessEmpty("repo", e.Repository)
	if e.RoleID != 0 {
		all = append(all, field("organization_role_id", e.RoleID))
	}
	return object(all...)
}

// listAuditLog answers newest first and pages by cursor. Of the search phrase it understands only a leading "action:".
func listAuditLog(o *Org, r request) reply {
	if !o.hasCustomRoles() {
		return notFound
	}
	query := r.URL.Query()
	action, _, _ := strings.Cut(strings.TrimPrefix(query.Get("phrase"), "action:"), " ")
	events := filter(o.events, func(e Event) bool { return strings.HasPrefix(e.Action+".", action+".") })
	slices.Reverse(events)
	from, _ := strconv.Atoi(query.Get("after"))
	to := min(from+100, len(events))
	answer := ok(array(events[from:to], o.eventJSON))
	if to < len(events) {
		query.Set("after", strconv.Itoa(to))
		answer.link = fmt.Sprintf(`<http://%s%s?%s>; rel="next"`, r.Host, r.URL.Path, query.Encode())
	}
	return answer
}
