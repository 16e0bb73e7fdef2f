package resource

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-ghroles/internal/org"
)

// rulesetActors translates a ruleset's actor_type.
var rulesetActors = map[string]org.HolderKind{
	"Team":              org.Team,
	"User":              org.User,
	"Integration":       App,
	"RepositoryRole":    RepositoryRole,
	"OrganizationAdmin": Owners,
	"DeployKey":         DeployKeys,
}

func (d *Declaration) letPast(way string, actor Holder, mode Ref) {
	target := Target{Kind: org.OnProtection, Ref: Ref{Name: way}}
	d.Grants = append(d.Grants, Grant{Target: target, Holder: actor, Role: mode})
}

func declareRuleset(v Value) Declaration {
	protection := Protection{Name: v.Get("name").AsText(), Repository: v.Get("repository").ByName(), Scope: scopeOf(v)}
	d := Declaration{Protection: &protection}
	if protection.IsOff {
		return d
	}
	protection.Restricts = []string{RulesetWay}
	for _, block := range v.Get(RulesetWay).All() {
		kind, id := block.Get("actor_type"), block.Get("actor_id")
		actor := Holder{Kind: cmp.Or(rulesetActors[kind.Text], Other), Ref: id.ByIDOrName()}
		switch actor.Kind {
		case Owners, DeployKeys:
			// GitHub ignores their id, and answers with 0, 1 or null.
			actor.Ref = Ref{}
		case Other:
			actor.Ref = kind.AsText()
			actor.ID = id.ID()
			actor.Unknown = actor.Unknown || id.AsText().Unknown
		}
		d.letPast(RulesetWay, actor, roleOr(block.Get("bypass_mode"), "always"))
	}
	return d
}

// restrict records that a way is closed to all but its listed actors, if it is or may be.
func (d *Declaration) restrict(way string, closes Value) {
	if closes.mayBeTrue() || len(closes.Elements) > 0 {
		d.Protection.Restricts = append(d.Protection.Restricts, way)
	}
}

const (
	reviewBlock  = "required_pull_request_reviews"
	reviewsBlock = reviewBlock + "."
)

func declareBranchProtection(v Value) Declaration {
	d := Declaration{Protection: &Protection{
		Name: v.Get("pattern").AsText(), Repository: v.Get("repository_id").ByName(), Scope: scopeOf(v),
	}}
	lists := []struct{ way, path string }{
		{way: ForcePushWay, path: ForcePushWay},
		{way: PullRequestWay, path: reviewsBlock + PullRequestWay},
		{way: PushWay, path: "restrict_pushes." + PushWay},
		{way: DismissWay, path: reviewsBlock + DismissWay},
	}
	for _, list := range lists {
		for _, actor := range v.Get(list.path).All() {
			d.letPast(list.way, namedActor(actor), Ref{Name: list.way})
		}
	}
	// integrations/github closes force pushes as soon as anybody is listed.
	if !v.Get("allows_force_pushes").IsTrue() || len(v.Get(ForcePushWay).All()) > 0 {
		d.Protection.Restricts = append(d.Protection.Restricts, ForcePushWay)
	}
	d.restrict(PullRequestWay, v.Get(reviewBlock))
	d.restrict(PushWay, v.Get("restrict_pushes"))
	d.restrict(DismissWay, v.Get(reviewsBlock+"restrict_dismissals"))
	return d
}

// namedActor reads an actor of github_branch_protection: "/login", "organization/slug" or a GraphQL id.
func namedActor(v Value) Holder {
	actor := Holder{Kind: org.Team, Ref: v.ByName()}
	organization, name, hasSlash := strings.Cut(v.Text, "/")
	switch {
	case v.Planned != "":
		return actor
	case !hasSlash:
		actor.Kind = Node
		return actor
	case organization == "":
		actor.Kind = org.User
	}
	actor.Name = name
	return actor
}

func declareBranchProtectionV3(v Value) Declaration {
	d := Declaration{Protection: &Protection{
		Name: v.Get("branch").AsText(), Repository: v.Get("repository").ByName(), Scope: scopeOf(v),
	}}
	lists := []struct{ way, prefix string }{
		{way: PullRequestWay, prefix: reviewsBlock + "bypass_pull_request_allowances."},
		{way: PushWay, prefix: "restrictions."},
		{way: DismissWay, prefix: reviewsBlock + "dismissal_"},
	}
	for _, list := range lists {
		for _, kind := range []org.HolderKind{org.Team, org.User, App} {
			for _, actor := range v.Get(list.prefix + kind.Plural()).All() {
				d.letPast(list.way, Holder{Kind: kind, Ref: holderNamed(kind, actor)}, Ref{Name: list.way})
			}
		}
	}
	d.restrict(PullRequestWay, v.Get(reviewBlock))
	d.restrict(PushWay, v.Get("restrictions"))
	// Dismissals are restricted as soon as anybody is listed.
	if slices.ContainsFunc(d.Grants, func(g Grant) bool { return g.Target.Name == DismissWay }) {
		d.Protection.Restricts = append(d.Protection.Restricts, DismissWay)
	}
	return d
}
