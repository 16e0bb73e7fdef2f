package rate

import (
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform/resource"
)

var leavesRule = reason("coverage:rule", "A rename that changes which blocks apply", rbac.High,
	"later changes to the repository would need less approval")

// ofRenames adds a finding for each repository whose new name gets it out of an escalation, or into a standing rule.
// Two pull requests could otherwise do what one may not.
func (r *rater) ofRenames() {
	for _, edit := range r.Repositories {
		if edit.Action != forecast.Update {
			continue
		}
		label := r.Accepted.LoosenedBy(r.Live.Name, edit.Before.Name, edit.After.Name)
		if label == "" {
			continue
		}
		from, to := resource.Ref{Name: edit.Before.Name}, resource.Ref{Name: edit.After.Name}
		shift := forecast.Shift{
			Instance: edit.Instance,
			On:       []org.Repository{edit.After},
			Named:    map[resource.Ref]org.Repository{from: edit.Before, to: edit.After},
		}
		shift.Item, shift.Says = leavesRule, []resource.Phrase{
			{Repository: from}, {Words: " is renamed to "}, {Repository: to},
			{Words: ", for which the block "}, {Name: resource.Ref{Name: label}}, {Words: " asks less approval"},
		}
		r.add(Finding{Kind: Protection, Event: forecast.Weakened, Instance: edit.Instance, Shift: &shift})
	}
}
