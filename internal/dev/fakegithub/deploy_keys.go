package fakegithub

import (
	"encoding/json"
	"net/http"
	"slices"
)

// DeployKey is an SSH key with access to one repository.
type DeployKey struct {
	ID       int64  `json:"id"`
	Title    string `json:"title"`
	Key      string `json:"key"`
	ReadOnly bool   `json:"read_only"`
}

// AddDeployKey gives a key access to a repository.
func (o *Org) AddDeployKey(repository string, key DeployKey) {
	defer o.s.lock()()
	o.addDeployKey(repository, key)
}

func (o *Org) addDeployKey(repository string, key DeployKey) DeployKey {
	key.ID = o.s.nextID()
	o.repos[repository].deployKeys = append(o.repos[repository].deployKeys, key)
	return key
}

// DeployKeys returns the keys of a repository.
func (o *Org) DeployKeys(repository string) []DeployKey {
	defer o.s.peek()()
	return slices.Clone(o.repos[repository].deployKeys)
}

func (k DeployKey) json() json.RawMessage {
	return object(field("id", k.ID), field("title", k.Title), field("key", k.Key), field("read_only", k.ReadOnly),
		field("url", someURL), field("verified", true), dates)
}

func createDeployKey(o *Org, name string, r request) reply {
	return reply{status: http.StatusCreated, body: o.addDeployKey(name, bodyOf[DeployKey](r)).json()}
}

func (r request) namesKey(k DeployKey) bool { return k.ID == r.number("key_id") }

func getDeployKey(o *Org, name string, r request) reply {
	key, found := find(o.repos[name].deployKeys, r.namesKey)
	if !found {
		return notFound
	}
	return ok(key.json())
}

func deleteDeployKey(o *Org, name string, r request) reply {
	o.repos[name].deployKeys = slices.DeleteFunc(o.repos[name].deployKeys, r.namesKey)
	return noContent
}
