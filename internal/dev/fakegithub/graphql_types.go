package fakegithub

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// root returns the object at which every query starts.
func (q *query) root() node {
	return node{fields: fields{
		"organization": func(a arguments) node {
			o, found := q.s.org(a["login"])
			if !found {
				return q.fail("NOT_FOUND", "Could not resolve to an Organization with the login of '"+a["login"]+"'.")
			}
			return q.organization(o)
		},
		"node": q.nodeWithID,
		"user": func(a arguments) node {
			u, found := q.s.userNamed(a["login"])
			if !found {
				return q.fail("NOT_FOUND", "Could not resolve to a User with the login of '"+a["login"]+"'.")
			}
			return u.node(nil)
		},
		"nodes": func(a arguments) (found node) {
			for _, id := range a.list("ids") {
				found.items = append(found.items, q.teamWithNodeID(id))
			}
			return found
		},
		"repository": func(a arguments) node {
			name := strings.ToLower(a["name"])
			o, found := q.s.org(a["owner"])
			if !found || o.repos[name] == nil {
				return q.fail("NOT_FOUND", "Could not resolve to a Repository.")
			}
			return q.repository(o, name)
		},
	}}
}

func (q *query) organization(o *Org) node {
	return node{typeName: "Organization", fields: fields{
		"teams": func(a arguments) node {
			teams := filter(o.teams, func(t *team) bool { return !t.isEnterprise() })
			if login := a["userLogins"]; login != "" {
				u, _ := q.s.userNamed(login)
				teams = filter(teams, func(t *team) bool { return t.hasDirectMember(u) })
			}
			return connection(q, a, teams, q.teamEdge)
		},
		"repositories": func(a arguments) node {
			return connection(q, a, slices.Sorted(maps.Keys(o.repos)), func(name string) fields {
				return fields{"node": func(arguments) node { return q.repository(o, name) }}
			})
		},
		"team": func(a arguments) node {
			t, _ := o.team(a["slug"])
			return q.team(t)
		},
	}}
}

func (q *query) teamWithNodeID(id string) node {
	number, _ := strconv.ParseInt(strings.TrimPrefix(id, "T_"), 10, 64)
	for _, o := range q.s.orgs {
		if t, found := find(o.teams, func(t *team) bool { return t.id == number }); found {
			return q.team(t)
		}
	}
	return q.fail("NOT_FOUND", "Could not resolve to a node with the global id of '"+id+"'.", "nodes")
}

// teamRepositories gives only the level of a custom role.
func (q *query) teamRepositories(t *team, a arguments) node {
	return connection(q, a, q.s.repositoriesOf(t), func(e teamRepository) fields {
		permission := []string{"READ", "TRIAGE", "MODERATE", "WRITE", "MAINTAIN", "ADMIN"}[max(e.owner.level(e.role), 0)]
		return fields{
			"permission": scalar(permission),
			"node":       func(arguments) node { return q.repository(e.owner, e.name) },
		}
	})
}

// team returns null for an enterprise team, which GraphQL does not show.
func (q *query) team(t *team) node {
	if t == nil || t.isEnterprise() {
		return nullNode
	}
	return node{typeName: "Team", fields: fields{
		"id":           scalar(fmt.Sprint("T_", t.id)),
		"databaseId":   scalar(t.id),
		"slug":         scalar(t.slug),
		"repositories": func(a arguments) node { return q.teamRepositories(t, a) },
		"parentTeam":   func(arguments) node { return q.team(t.parent) },
		"ancestors":    func(a arguments) node { return connection(q, a, t.parent.lineage(), q.teamEdge) },
		"members": func(a arguments) node {
			if a["membership"] != "IMMEDIATE" {
				q.s.complain(q.Request, "only immediate members are modelled")
			}
			matching := filter(t.members, func(u *user) bool { return strings.Contains(u.login, a["query"]) })
			return connection(q, a, matching, func(u *user) fields {
				return fields{"role": scalar(strings.ToUpper(t.roleOf(u))), "node": u.node}
			})
		},
	}}
}

func (u *user) node(arguments) node {
	return node{typeName: "User", fields: fields{
		"id":         scalar(fmt.Sprint("U_", u.id)),
		"databaseId": scalar(u.id),
		"login":      scalar(u.login),
	}}
}

func (q *query) teamEdge(t *team) fields {
	return fields{"node": func(arguments) node { return q.team(t) }}
}

func (q *query) repository(o *Org, name string) node {
	repo := o.repos[name]
	collaborators := func(a arguments) node {
		if repo.withheld {
			const message = "You do not have permission to view repository collaborators."
			return q.fail("FORBIDDEN", message, "repository", "collaborators")
		}
		if a["affiliation"] != "DIRECT" {
			q.s.complain(q.Request, "only direct collaborators are modelled")
		}
		return connection(q, a, repo.collaborators, func(u *user) fields {
			sources := []node{o.permissionSource("Repository", repo.roles[u.id])}
			if o.owners[u] {
				sources = append(sources, o.permissionSource("Repository", "admin"))
			}
			for _, t := range o.teamsOf(u) {
				if repo.roles[t.id] != "" {
					sources = append(sources, o.permissionSource("Team", repo.roles[t.id]))
				}
			}
			return fields{"node": u.node, "permissionSources": func(arguments) node {
				if o.options.WithholdsPermissionSources {
					const message = "Resource not accessible by integration"
					return q.fail("FORBIDDEN", message, "repository", "collaborators", "edges", "permissionSources")
				}
				return node{items: sources}
			}}
		})
	}
	return node{typeName: "Repository", fields: fields{
		"id":            scalar(repo.nodeID()),
		"databaseId":    scalar(repo.id),
		"name":          scalar(name),
		"nameWithOwner": scalar(o.name + "/" + name),
		"visibility":    scalar(strings.ToUpper(repo.visibility)),
		"isArchived":    scalar(repo.archived),
		"collaborators": collaborators,
		"deployKeys":    func(a arguments) node { return q.deployKeys(o, repo, a) },
	}}
}

// permissionSource says that a collaborator has a role from a "Repository" or a "Team". Its "permission" is coarser
// than its "roleName": triage and moderate show as READ, and maintain as WRITE.
func (o *Org) permissionSource(kind, role string) node {
	permission := []string{"NONE", "READ", "READ", "READ", "WRITE", "WRITE", "ADMIN"}[o.level(role)+1]
	return node{
		fields: fields{
			"roleName":   scalar(role),
			"permission": scalar(permission),
			"source":     func(arguments) node { return node{typeName: kind, fields: fields{}} },
		},
	}
}
