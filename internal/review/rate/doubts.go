package rate

import (
	"slices"

	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/review/compare"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform"
)

// ofDoubts adds the doubts that are part of no edit, once for each resource.
func (r *rater) ofDoubts() {
	seen := map[[2]string]bool{}
	for i, doubt := range r.Doubts {
		if key := [2]string{doubt.Address, doubt.Unknown[0]}; !seen[key] {
			seen[key] = true
			f := Finding{Kind: Unknown, Event: forecast.Undecided, Instance: doubt.Instance, Doubt: &r.Doubts[i]}
			for _, edit := range r.Roles {
				if edit.Instance == doubt.Instance && edit.Outcome == forecast.Changed {
					f.Power.Role = edit.After
				}
			}
			r.add(f)
		}
	}
}

// addIfGrave adds the finding for a doubt that matters although no access is known to come of it.
func (r *rater) addIfGrave(f Finding) {
	if f.Doubt != nil && f.Doubt.Worst != forecast.NoMore {
		r.add(f)
	}
}

type doubtKey struct {
	instance terraform.Instance
	what     string
}

// unseen returns a doubt about what GitHub did not show. It is the same for the same resource, so that the findings
// which have it can be one.
func (r *rater) unseen(in terraform.Instance, what string, why terraform.Obstacle) *forecast.Doubt {
	return r.doubts.Get(doubtKey{in, what}, func() *forecast.Doubt { return r.Unseen(in, what, why, forecast.NoMore) })
}

// doubtAbout returns an edit's own doubt, or one for a base permission or a team that the review cannot find.
func (r *rater) doubtAbout(e *forecast.Edit) *forecast.Doubt {
	isOnlyNamed := e.Holder.Kind == org.Team && e.Holder.ID < 0 && !r.IsPlanned(e.Holder.ID)
	switch {
	case e.Outcome != forecast.Changed:
		return e.Doubt
	case e.Holder.Kind == org.Everyone && r.Before.Base() == "":
		return r.unseen(e.Instance, "base_permission", forecast.HiddenBase)
	case isOnlyNamed && !r.Offline:
		return r.unseen(e.Instance, "members", forecast.NoSuchTeam)
	}
	return nil
}

// isUnread reports whether a power is that of a role whose definition the review could not read.
func (r *rater) isUnread(power compare.Power) bool {
	if power.On == org.OnOneRepository && power.Role.ID == 0 {
		return len(power.Access.UnknownLevels()) > 0 && r.Hides(org.RolesOf(rbac.Repository))
	}
	return record.IsOpaque(power.Role) && r.Offline
}

// ofUnseenTeam adds a finding if the team of a place may have more than the review can see, and reports whether it did.
func (r *rater) ofUnseenTeam(e *forecast.Edit, f Finding, repositoriesCount bool) bool {
	teams := teamsMeantBy(e)
	f.People = r.reachOf(e.Holder).people
	for _, meant := range teams {
		team, inherits := r.firstExistingFrom(meant)
		isMissing := team != anyTeam && len(teams) == 1 && !r.Live.HasTeam(team)
		switch {
		case !inherits:
			continue
		case r.Offline || isMissing:
			f.Doubt = r.Unseen(e.Instance, "roles", forecast.NoSuchTeam, forecast.AnyAccess)
			f.PeopleAreKnown, f.ways = false, []way{{teams: r.wayTo(e, r.team(team))}}
			r.add(f)
			return true
		case repositoriesCount && r.hidesRepositoriesOf(team):
			f.Doubt = r.unseen(e.Instance, "repositories", forecast.HiddenRepositories)
			worst := r.will.At(org.Target{Kind: org.OnOneRepository}, r.team(team), string(rbac.Admin))[0]
			r.give(f, worst, r.wayTo(e, r.team(team)))
			return true
		}
	}
	return false
}

// firstExistingFrom returns a team or, if the plan creates that, the nearest above it that is there already.
// A new team has only the grants in the plan, and what it inherits.
func (r *rater) firstExistingFrom(team int64) (id int64, isFound bool) {
	if !r.IsPlanned(team) {
		return team, true
	}
	for _, above := range r.After.Lineage(team) {
		if !r.IsPlanned(above) {
			return above, true
		}
	}
	return 0, false
}

func (r *rater) hidesRepositoriesOf(team int64) bool {
	return r.hidesRepositories.Get(team, func() bool {
		if team != anyTeam {
			return r.Live.HasTeam(team) && !r.Live.SeesRepositoriesOf(team)
		}
		hides := func(team org.Account) bool { return !team.IsEnterpriseTeam() && r.hidesRepositoriesOf(team.ID) }
		return slices.ContainsFunc(r.Live.Teams(), hides)
	})
}
