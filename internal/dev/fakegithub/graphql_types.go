package fakegithub

import (
	"slices"
	"strings"
)

type fields = map[string]func(arguments) node

func (q *query) root() node {
	return node{fields: fields{"organization": func(a arguments) node {
		o, found := q.s.org(a["login"])
		if !found {
			return q.fail("NOT_FOUND", "Could not resolve to an Organization with the login of '"+a["login"]+"'.")
		}
		return q.organization(o)
	}}}
}

func (q *query) organization(o *Org) node {
	return node{typeName: "Organization", fields: fields{
		"teams": func(a arguments) node {
			own := slices.DeleteFunc(slices.Clone(o.teams), (*team).isEnterprise)
			return connection(q, a, own, func(t *team) fields { return fields{"node": func(arguments) node { return q.team(t) }} })
		},
		"team": func(a arguments) node {
			t, _ := o.team(a["slug"])
			return q.team(t)
		},
	}}
}

func (q *query) team(t *team) node {
	if t == nil || t.isEnterprise() {
		return nullNode
	}
	return node{typeName: "Team", fields: fields{
		"databaseId": scalar(t.id), "slug": scalar(t.slug),
		"parentTeam": func(arguments) node { return q.team(t.parent) },
		"members": func(a arguments) node {
			if a["membership"] != "IMMEDIATE" {
				q.s.complain(q.Request, "only immediate members are modelled")
			}
			return connection(q, a, t.members, func(u *user) fields {
				return fields{"role": scalar(strings.ToUpper(t.seat(u))), "node": u.node}
			})
		},
	}}
}

func (u *user) node(arguments) node {
	return node{typeName: "User", fields: fields{"databaseId": scalar(u.id), "login": scalar(u.login)}}
}
