package rate

import (
	"terraform-provider-ghroles/internal/accept"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform/resource"
)

var leavesRule = reason("coverage:rule", "A rename that changes which blocks apply", rbac.High,
	"later changes to it would need less approval")

// ofRenames adds a finding for each repository or team whose new name needs less approval than its old one.
// Two pull requests could otherwise do what one may not.
func (r *rater) ofRenames() {
	add := func(shift forecast.Shift, from, to resource.Phrase, label string) {
		shift.Item, shift.Says = leavesRule, append(shift.Says, []resource.Phrase{
			from, {Words: " is renamed to "}, to,
			{Words: ", for which the block "}, named(label), {Words: " asks less approval"},
		}...)
		if label != "" {
			r.add(Finding{Kind: Protection, Event: forecast.Weakened, Instance: shift.Instance, Shift: &shift})
		}
	}
	for _, edit := range r.Repositories {
		if edit.Action == forecast.Update {
			from, to := resource.Ref{Name: edit.Before.Name}, resource.Ref{Name: edit.After.Name}
			shift := forecast.Shift{Instance: edit.Instance, On: []org.Repository{edit.After}}
			shift.Named = map[resource.Ref]org.Repository{from: edit.Before, to: edit.After}
			label := r.Accepted.LoosenedBy(r.Live.Name, accept.Name{Text: to.Name, Former: from.Name})
			add(shift, resource.Phrase{Repository: from}, resource.Phrase{Repository: to}, label)
		}
	}
	for _, edit := range r.Teams {
		if was := r.Before.Team(edit.Team.ID); edit.Action == forecast.Update {
			shift := forecast.Shift{Instance: edit.Instance}
			shift.Says = []resource.Phrase{{Words: "team "}}
			label := r.Accepted.LeftBy(r.Live.Name, accept.Name{Text: edit.Team.Name, Former: was.Name})
			add(shift, named(was.Name), named(edit.Team.Name), label)
		}
	}
}

func named(name string) resource.Phrase { return resource.Phrase{Name: resource.Ref{Name: name}} }
