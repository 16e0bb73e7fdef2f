package org

// The topics of what has access without being a person.
const (
	TopicApps       Topic = "installed Apps"
	TopicDeployKeys Topic = "deploy keys"
)

// InstalledApps is the Apps that are installed in the organization, and AllDeployKeys the keys of every repository.
// Reading AllDeployKeys reads AllCollaborators too.
var (
	InstalledApps = Part{Topic: TopicApps}
	AllDeployKeys = Part{Topic: TopicDeployKeys}
)

// DeployKeysOn is the deploy keys of one repository.
func DeployKeysOn(repository string) Part { return Part{Topic: TopicDeployKeys, Name: repository} }

// App is an installation of a GitHub App.
type App struct {
	ID   int64  `json:"id"`
	Slug string `json:"slug"`
	// Permissions has "read", "write" or "admin" for each of GitHub's names, such as "members".
	Permissions map[string]string `json:"permissions"`
	// RepositorySelection is "all" or "selected". GitHub does not tell another App which were selected.
	RepositorySelection string `json:"repository_selection"`
	Suspended           bool   `json:"suspended"`
}

// DeployKey is an SSH key with access to one repository.
type DeployKey struct {
	Title string `json:"title"`
	// Fingerprint is as ssh-keygen -l and GitHub's pages show it.
	Fingerprint string `json:"fingerprint"`
	ReadOnly    bool   `json:"read_only"`
	// Enabled is false while a policy forbids deploy keys.
	Enabled bool `json:"enabled"`
}

// SetApps records the installed Apps.
func (o *Organization) SetApps(apps []App) { o.apps = apps }

// Apps returns the installed Apps that are known. The slice must not be changed.
func (o *Organization) Apps() []App { return o.apps }

// SetDeployKeys records the keys of a known repository.
func (o *Organization) SetDeployKeys(repository int64, keys []DeployKey) {
	o.repositories[repository].deployKeys = keys
}

// DeployKeys returns the known keys of a repository. The slice must not be changed.
func (o *Organization) DeployKeys(repository int64) []DeployKey {
	return o.repositoryWithID(repository).deployKeys
}
