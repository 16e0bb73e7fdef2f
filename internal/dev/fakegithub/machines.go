package fakegithub

import "encoding/json"

// Installation is an App in an organization, other than the one whose credentials the server accepts.
type Installation struct {
	Slug        string
	Permissions map[string]string
	// OnSelected limits it to some repositories.
	OnSelected, Suspended bool

	id int64
}

// AddInstallation installs an App.
func (o *Org) AddInstallation(i Installation) {
	defer o.s.lock()()
	i.id = o.s.nextID()
	o.installations = append(o.installations, i)
}

func listInstallations(o *Org, r request) reply {
	answer := paged(r, o.installations, func(i Installation) json.RawMessage {
		permissions, _ := json.Marshal(i.Permissions)
		selection, suspendedAt := "all", ""
		if i.OnSelected {
			selection = "selected"
		}
		if i.Suspended {
			suspendedAt = "2020-01-01T00:00:00Z"
		}
		return object(
			field("id", i.id),
			field("account", object(o.identity(), field("node_id", ""), userFiller, each("name slug", o.name), dates)),
			field("app_slug", i.Slug),
			field("repository_selection", selection),
			field("permissions", json.RawMessage(permissions)),
			field("suspended_at", orNull(suspendedAt)),
			field("target_type", "Organization"),
			field("events", []string{}),
			urls("access_tokens repositories html"),
			each("app_id target_id", 1),
			nulls("single_file_name suspended_by"),
			dates,
		)
	})
	answer.body = object(field("total_count", len(o.installations)), field("installations", answer.body))
	return answer
}

func listDeployKeys(o *Org, name string, r request) reply {
	if o.options.WithholdsDeployKeys {
		return notAccessible
	}
	return paged(r, o.repos[name].deployKeys, DeployKey.json)
}

func (q *query) deployKeys(o *Org, repo *repository, a arguments) node {
	if o.options.WithholdsDeployKeys {
		return q.fail("FORBIDDEN", "Resource not accessible by integration", "repository", "deployKeys")
	}
	return connection(q, a, repo.deployKeys, func(k DeployKey) fields {
		key := fields{"title": scalar(k.Title), "key": scalar(k.Key), "readOnly": scalar(k.ReadOnly)}
		if o.options.ServerVersion == "" {
			key["enabled"] = scalar(true)
		}
		return fields{"node": func(arguments) node { return node{typeName: "DeployKey", fields: key} }}
	})
}
