package rate

import (
	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/rbac"
	"terraform-provider-ghroles/internal/review/forecast"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// ofShifts adds a finding for each setting that widens access or weakens a protection.
func (r *rater) ofShifts() {
	for i, shift := range r.Shifts {
		if shift.Effect == resource.Narrows {
			continue
		}
		f := Finding{Kind: Exposure, Event: forecast.Exposed, Instance: shift.Instance, Doubt: shift.Doubt}
		f.Shift = &r.Shifts[i]
		if shift.Effect == resource.Weakens {
			f.Kind, f.Event = Protection, forecast.Weakened
		}
		if shift.IsAdopted {
			f.Kind = Adopted
		}
		areAll := func(matches func(org.Repository) bool) bool {
			return len(shift.On) > 0 && len(group.Where(shift.On, matches)) == len(shift.On)
		}
		switch {
		case areAll(func(on org.Repository) bool { return r.IsNew[on.ID] }):
			f.age = brandNew
		case areAll(func(on org.Repository) bool { return r.ageOf(on) != existing }):
			f.age = mayBeNew
		case shift.IsLowIfArchived && areAll(func(on org.Repository) bool { return r.After.IsArchived(on.ID) }):
			f.extra = []rbac.Item{archived}
		}
		r.add(f)
	}
}
