package github

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"path"
	"slices"
	"time"

	json "github.com/go-json-experiment/json/v1"
	gogithub "github.com/google/go-github/v66/github"

	"terraform-provider-ghroles/internal/github/api"
	"terraform-provider-ghroles/internal/org"
)

const (
	// auditDays is as long as Enterprise Cloud keeps its log. Without a date, it would give three months.
	auditDays = 180
	// maxAuditPages bounds each action's share of the log's own limit of 1,750 requests an hour.
	maxAuditPages = 20
)

// wireEvent is read by hand: go-github's AuditEntry has the role's fields untyped.
// Its Number must come from the decoder that api.Get uses, which takes that of encoding/json for a plain string.
type wireEvent struct {
	Action     string      `json:"action"`
	Actor      string      `json:"actor"`
	Timestamp  int64       `json:"@timestamp"`
	CreatedAt  int64       `json:"created_at"`
	RoleID     json.Number `json:"organization_role_id"`
	RoleName   string      `json:"organization_role_name"`
	Name       string      `json:"name"`
	User       string      `json:"user"`
	UserID     int64       `json:"user_id"`
	Team       string      `json:"team"`
	Repository string      `json:"repo"`
	// Permission is a string where it matters. GitHub does not promise that for every action.
	Permission json.RawMessage `json:"permission"`
	Data       struct {
		Team string `json:"team"`
	} `json:"data"`
}

func (w wireEvent) event() org.Event {
	e := org.Event{Action: w.Action, Actor: w.Actor, Role: cmp.Or(w.RoleName, w.Name)}
	_ = json.Unmarshal(w.Permission, &e.Permission)
	e.RoleID, _ = w.RoleID.Int64()
	if at := cmp.Or(w.Timestamp, w.CreatedAt); at != 0 {
		e.At = time.UnixMilli(at).UTC()
	}
	// Both come with the organization's name before a slash.
	_, e.Team = path.Split(cmp.Or(w.Team, w.Data.Team))
	_, e.Repository = path.Split(w.Repository)
	e.User = org.Account{Kind: org.User, ID: w.UserID, Name: w.User}
	return e
}

// AuditLog reads the entries of some actions, newest first. An action is an event or a category of events.
func (r *Reader) AuditLog(ctx context.Context, actions []string) (org.AuditLog, error) {
	var log org.AuditLog
	for _, action := range actions {
		events, cut, err := r.listEvents(ctx, action)
		if err != nil {
			return org.AuditLog{}, err
		}
		log.Events = append(log.Events, events...)
		log.Cut = log.Cut || cut
	}
	slices.SortStableFunc(log.Events, func(a, b org.Event) int { return b.At.Compare(a.At) })
	return log, nil
}

// listEvents reads the entries of one action. cut is set if there are more than maxAuditPages of them.
func (to routes) listEvents(ctx context.Context, action string) (events []org.Event, cut bool, _ error) {
	oldest := to.client.Now().AddDate(0, 0, -auditDays).Format(time.DateOnly)
	query := url.Values{"per_page": {"100"}, "phrase": {"action:" + action + " created:>=" + oldest}}
	for range maxAuditPages {
		get := api.Get[[]wireEvent](fmt.Sprintf("orgs/%s/audit-log?%s", to.org, query.Encode()))
		var resp *gogithub.Response
		page, err := api.Do(ctx, to.client, api.Call[[]wireEvent]{
			Op:    "read the audit log of " + to.org,
			Valid: func(page []wireEvent) bool { return page != nil },
			Send: func(ctx context.Context, gh *gogithub.Client) (page []wireEvent, _ *gogithub.Response, err error) {
				page, resp, err = get(ctx, gh)
				return page, resp, err
			},
		})
		if err != nil {
			return nil, false, err
		}
		for _, w := range page {
			events = append(events, w.event())
		}
		if resp.After == "" {
			return events, false, nil
		}
		query.Set("after", resp.After)
	}
	return events, true, nil
}
