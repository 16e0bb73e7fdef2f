package forecast

import (
	"cmp"
	"slices"

	"terraform-provider-ghroles/internal/group"
	"terraform-provider-ghroles/internal/org"
	"terraform-provider-ghroles/internal/record"
	"terraform-provider-ghroles/internal/terraform"
	"terraform-provider-ghroles/internal/terraform/resource"
)

// TeamEdit is a team that is created, renamed or deleted.
type TeamEdit struct {
	Action Action
	terraform.Instance
	Team org.Account
}

// slugs is what it takes to tell which team a slug means during the apply.
type slugs struct {
	// uncertain holds the planned teams whose slug cannot be told from their name, and unknown those of them whose
	// name is unknown too, so that their slug can be anything.
	uncertain, unknown []int64
	// doomed holds the teams that the plan deletes.
	doomed map[int64]bool
}

// nameTeams gives every team its new slug before any reference is read.
func (d *draft) nameTeams() {
	for _, c := range d.active {
		if c.Deletes && c.Before.Team != nil {
			d.slugs.doomed[c.Before.Team.ID] = true
			old := d.names.Account(d.Before, org.Team, c.Before.Team.Ref)
			d.Teams = append(d.Teams, TeamEdit{Action: Delete, Instance: c.Instance, Team: old})
		}
		if !c.Writes || c.After.Team == nil {
			continue
		}
		declared := c.After.Team
		team := org.Account{Kind: org.Team, ID: declared.ID, Name: cmp.Or(declared.Name, record.UnknownName)}
		if team.ID == 0 {
			team.ID = d.inventFor(c)
			d.plannedTeams[team.ID] = true
			d.Teams = append(d.Teams, TeamEdit{Action: Create, Instance: c.Instance, Team: team})
		} else if was := d.Before.Team(team.ID); was.Name != team.Name {
			d.Teams = append(d.Teams, TeamEdit{Action: Update, Instance: c.Instance, Team: team})
		}
		d.After.PutTeam(team, d.Before.Parent(team.ID))
		d.writtenTeams[c.key()] = team.ID
		if declared.SlugIsUncertain {
			d.slugs.uncertain = append(d.slugs.uncertain, team.ID)
		}
		if declared.Name == "" {
			d.slugs.unknown = append(d.slugs.unknown, team.ID)
		}
	}
}

// teamsMeantBy returns the teams that a reference in a written resource can mean. Without any, it can mean every one.
func (d *draft) teamsMeantBy(c *change, ref resource.Ref) []int64 {
	if id := d.writtenTeams.meantBy(c, ref); id != 0 {
		return []int64{id}
	}
	if ref.Planned != "" || ref.Unknown || ref.IsZero() {
		return nil
	}
	if ref.ID != 0 {
		return []int64{d.names.Account(d.After, org.Team, ref).ID}
	}
	// A slug means its old team until the apply renames that, and nothing orders the two.
	// A slug that the plan frees, or that no team has yet, may also go to a team whose slug cannot be told.
	former, existed := d.Before.AccountNamed(org.Team, ref.Name)
	existed = existed && (d.Offline || former.ID > 0)
	current, exists := d.After.AccountNamed(org.Team, ref.Name)
	var teams []int64
	switch {
	case existed && !exists:
		teams = append([]int64{former.ID}, d.slugs.uncertain...)
	case existed && former.ID != current.ID && !d.slugs.doomed[former.ID]:
		teams = append([]int64{former.ID, current.ID}, d.slugs.unknown...)
	case exists && d.slugs.doomed[current.ID]:
		teams = append([]int64{current.ID}, d.slugs.uncertain...)
	case existed && former.ID == current.ID:
		teams = []int64{current.ID}
	case exists && current.ID != former.ID:
		teams = append([]int64{current.ID}, d.slugs.unknown...)
	default:
		teams = append([]int64{d.names.Account(d.After, org.Team, ref).ID}, d.slugs.uncertain...)
		d.lookUp(d.After.Team(teams[0]))
	}
	slices.Sort(teams)
	return slices.Compact(teams)
}

// DeletedTeams returns the ids of the teams whose resources the plan destroys.
func (f Forecast) DeletedTeams() []int64 {
	deletions := group.Where(f.Teams, func(edit TeamEdit) bool { return edit.Action == Delete })
	return group.Map(deletions, func(edit TeamEdit) int64 { return edit.Team.ID })
}

// IsPlanned reports whether the plan creates a team, so that all its grants and members are in the plan.
func (f Forecast) IsPlanned(team int64) bool { return f.plannedTeams[team] }
