package fakegithub

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"strconv"
	"strings"
)

type route struct {
	pattern string
	handle  func(*Org, request) reply
}

// request is a call on a route. Routes outside an organization get a nil Org.
type request struct {
	*http.Request
	s *Server
}

type reply struct {
	status int
	body   json.RawMessage
	link   string
	// location is where a redirect leads.
	location string
}

// at returns a route of the REST API.
func at(method, path string, handle func(*Org, request) reply) route {
	return route{pattern: method + " " + apiRoot + path, handle: handle}
}

// The route that removes all of a holder's roles is left out on purpose: calling it is a complaint.
var routes = []route{
	at("GET", "/orgs/{org}", getOrg),
	at("PATCH", "/orgs/{org}", updateOrg),
	at("GET", "/orgs/{org}/organization-roles", organizationRoles.list),
	at("POST", "/orgs/{org}/organization-roles", organizationRoles.create),
	at("GET", "/orgs/{org}/organization-roles/{role_id}", organizationRoles.get),
	at("PATCH", "/orgs/{org}/organization-roles/{role_id}", organizationRoles.update),
	at("DELETE", "/orgs/{org}/organization-roles/{role_id}", organizationRoles.remove),
	at("GET", "/orgs/{org}/custom-repository-roles", repositoryRoles.list),
	at("POST", "/orgs/{org}/custom-repository-roles", repositoryRoles.create),
	at("GET", "/orgs/{org}/custom-repository-roles/{role_id}", repositoryRoles.get),
	at("PATCH", "/orgs/{org}/custom-repository-roles/{role_id}", repositoryRoles.update),
	at("DELETE", "/orgs/{org}/custom-repository-roles/{role_id}", repositoryRoles.remove),
	at("GET", "/orgs/{org}/organization-fine-grained-permissions", organizationRoles.permissions),
	at("GET", "/orgs/{org}/repository-fine-grained-permissions", repositoryRoles.permissions),
	at("GET", "/orgs/{org}/organization-roles/{role_id}/teams", listRoleTeams),
	at("GET", "/orgs/{org}/organization-roles/{role_id}/users", listRoleUsers),
	at("PUT", "/orgs/{org}/organization-roles/teams/{team_slug}/{role_id}", changeGrant),
	at("DELETE", "/orgs/{org}/organization-roles/teams/{team_slug}/{role_id}", changeGrant),
	at("PUT", "/orgs/{org}/organization-roles/users/{username}/{role_id}", changeGrant),
	at("DELETE", "/orgs/{org}/organization-roles/users/{username}/{role_id}", changeGrant),
	at("GET", "/orgs/{org}/teams", listTeams),
	at("GET", "/orgs/{org}/teams/{team_slug}", onTeam(getTeam)),
	at("POST", "/orgs/{org}/teams", createTeam),
	at("PATCH", "/orgs/{org}/teams/{team_slug}", onTeam(updateTeam)),
	at("DELETE", "/orgs/{org}/teams/{team_slug}", onTeam(deleteTeam)),
	at("GET", "/orgs/{org}/teams/{team_slug}/memberships/{username}", onTeam(getTeamMembership)),
	at("PUT", "/orgs/{org}/teams/{team_slug}/memberships/{username}", onTeam(putTeamMembership)),
	at("DELETE", "/orgs/{org}/teams/{team_slug}/memberships/{username}", onTeam(deleteTeamMembership)),
	at("GET", "/orgs/{org}/teams/{team_slug}/members", onTeam(listTeamMembers)),
	at("GET", "/orgs/{org}/teams/{team_slug}/repos", onTeam(listTeamRepositories)),
	at("GET", "/orgs/{org}/audit-log", listAuditLog),
	at("GET", "/orgs/{org}/members", listMembers),
	at("GET", "/orgs/{org}/invitations", listInvitations),
	at("GET", "/orgs/{org}/invitations/{invitation_id}/teams", listInvitationTeams),
	at("GET", "/orgs/{org}/teams/{team_slug}/invitations", onTeam(listTeamInvitations)),
	at("GET", "/orgs/{org}/memberships/{username}", getMembership),
	at("PUT", "/orgs/{org}/memberships/{username}", putMembership),
	at("DELETE", "/orgs/{org}/memberships/{username}", deleteMembership),
	at("GET", "/users/{username}", getUser),
	at("GET", "/repos/{owner}/{repo}", getRepository),
	at("POST", "/orgs/{org}/repos", createRepository),
	at("PATCH", "/repos/{owner}/{repo}", onRepository(updateRepository)),
	at("DELETE", "/repos/{owner}/{repo}", onRepository(deleteRepository)),
	at("PUT", "/repos/{owner}/{repo}/collaborators/{username}", onRepository(changeCollaborator)),
	at("DELETE", "/repos/{owner}/{repo}/collaborators/{username}", onRepository(changeCollaborator)),
	at("PUT", "/orgs/{org}/teams/{team_slug}/repos/{owner}/{repo}", onRepository(changeTeamRepository)),
	at("DELETE", "/orgs/{org}/teams/{team_slug}/repos/{owner}/{repo}", onRepository(changeTeamRepository)),
	at("GET", "/orgs/{org}/teams/{team_slug}/repos/{owner}/{repo}", onRepository(getTeamRepository)),
	at("POST", "/orgs/{org}/rulesets", organizationRuleset),
	at("GET", "/orgs/{org}/rulesets/{ruleset_id}", organizationRuleset),
	at("PUT", "/orgs/{org}/rulesets/{ruleset_id}", organizationRuleset),
	at("DELETE", "/orgs/{org}/rulesets/{ruleset_id}", organizationRuleset),
	at("POST", "/repos/{owner}/{repo}/rulesets", onRepository(serveRuleset)),
	at("GET", "/repos/{owner}/{repo}/rulesets/{ruleset_id}", onRepository(serveRuleset)),
	at("PUT", "/repos/{owner}/{repo}/rulesets/{ruleset_id}", onRepository(serveRuleset)),
	at("DELETE", "/repos/{owner}/{repo}/rulesets/{ruleset_id}", onRepository(serveRuleset)),
	at("GET", "/repos/{owner}/{repo}/keys", onRepository(listDeployKeys)),
	at("POST", "/repos/{owner}/{repo}/keys", onRepository(createDeployKey)),
	at("GET", "/repos/{owner}/{repo}/keys/{key_id}", onRepository(getDeployKey)),
	at("DELETE", "/repos/{owner}/{repo}/keys/{key_id}", onRepository(deleteDeployKey)),
	at("GET", "/repos/{owner}/{repo}/invitations", onRepository(listRepositoryInvitations)),
	at("GET", "/repos/{owner}/{repo}/teams", listRepositoryTeams),
	at("GET", "/repos/{owner}/{repo}/collaborators", listCollaborators),
	at("GET", "/orgs/{org}/installations", listInstallations),
	at("GET", "/orgs/{org}/installation", getInstallation),
	at("POST", "/app/installations/{installation_id}/access_tokens", createInstallationToken),
	{pattern: "POST " + GraphQLPath, handle: answerGraphQL},
}

// Routes returns the pattern of every route, with the parameter names of GitHub's OpenAPI description.
func Routes() []string {
	patterns := make([]string, len(routes))
	for i, r := range routes {
		patterns[i] = r.pattern
	}
	return patterns
}

// dispatch checks a request's headers and credentials, finds its organization, and sends the route's answer.
func (s *Server) dispatch(rt route, w http.ResponseWriter, r *http.Request) {
	defer s.peek()()
	isREST := r.URL.Path != GraphQLPath
	if isREST && r.Method != http.MethodGet {
		clear(s.roleUsers)
	}
	lacksVersion := isREST && r.Header.Get("X-GitHub-Api-Version") != "2022-11-28"
	if lacksVersion || r.UserAgent() == "" {
		s.complain(r, "no API version or user agent")
	}
	name := cmp.Or(r.PathValue("org"), r.PathValue("owner"))
	org, found := s.org(name)
	var answer reply
	switch {
	case !s.authenticated(r):
		answer = refusal(http.StatusUnauthorized, "Bad credentials")
	case s.overRateLimit(r):
		w.Header().Set("Retry-After", "60")
		answer = refusal(http.StatusForbidden, "You have exceeded a secondary rate limit.")
	case isREST && r.Method != http.MethodGet && request{Request: r}.isFromReader():
		answer = notAccessible
	case name != "" && !found:
		answer = notFound
	default:
		answer = rt.handle(org, request{Request: r, s: s})
	}
	if found && org.options.ServerVersion != "" {
		w.Header().Set("X-GitHub-Enterprise-Version", org.options.ServerVersion)
	}
	if answer.link != "" {
		w.Header().Set("Link", answer.link)
	}
	if answer.location != "" {
		w.Header().Set("Location", answer.location)
	}
	if answer.body != nil {
		w.Header().Set("Content-Type", "application/json; charset=utf-8")
	}
	w.WriteHeader(answer.status)
	_, _ = w.Write(answer.body)
}

var (
	notFound  = refusal(http.StatusNotFound, "Not Found")
	noContent = reply{status: http.StatusNoContent}
)

func refusal(status int, message string) reply {
	return reply{status: status, body: object(field("message", message), field("documentation_url", someURL))}
}

func ok(body json.RawMessage) reply { return reply{status: http.StatusOK, body: body} }

// number returns a path parameter as a number, or 0 if it is none.
func (r request) number(parameter string) int64 {
	n, _ := strconv.ParseInt(r.PathValue(parameter), 10, 64)
	return n
}

// bodyOf decodes a request's body.
func bodyOf[T any](r request) (body T) {
	if err := json.NewDecoder(r.Body).Decode(&body); err != nil {
		r.s.complain(r.Request, err.Error())
	}
	return body
}

// paged answers with the page asked for, 30 items unless told and 100 at most.
func paged[T any](r request, items []T, render func(T) json.RawMessage) reply {
	query := r.URL.Query()
	size := 30
	number := 1
	if n, err := strconv.Atoi(query.Get("per_page")); err == nil {
		size = min(n, 100)
	}
	if n, err := strconv.Atoi(query.Get("page")); err == nil {
		number = n
	}
	from := min((number-1)*size, len(items))
	to := min(number*size, len(items))
	answer := ok(array(items[from:to], render))
	link := func(page int, rel string) string {
		q := maps.Clone(query)
		q.Set("page", strconv.Itoa(page))
		return fmt.Sprintf("<http://%s%s?%s>; rel=%q", r.Host, r.URL.EscapedPath(), q.Encode(), rel)
	}
	var links []string
	if number > 1 {
		links = append(links, link(number-1, "prev"), link(1, "first"))
	}
	if last := (len(items) + size - 1) / size; number < last {
		links = append(links, link(number+1, "next"), link(last, "last"))
	}
	answer.link = strings.Join(links, ", ")
	return answer
}
