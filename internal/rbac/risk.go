package rbac

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"
)

// Risk ranks how much harm some access can do.
type Risk int

// The levels of risk, lowest first.
const (
	Low Risk = iota + 1
	Medium
	High
)

var riskNames = []string{"none", "low", "medium", "high"}

func (r Risk) String() string { return riskNames[r] }

// MarshalText writes the risk's name.
func (r Risk) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads "low", "medium" or "high".
func (r *Risk) UnmarshalText(text []byte) error {
	i := slices.Index(riskNames, string(text))
	if i < int(Low) {
		return fmt.Errorf("%q is not a risk level; use low, medium or high", text)
	}
	*r = Risk(i)
	return nil
}

func mustRisk(text string) Risk {
	var r Risk
	if err := r.UnmarshalText([]byte(text)); err != nil {
		panic(err)
	}
	return r
}

// Rating is a risk with its reason. Low ratings have no reason.
type Rating struct {
	Risk   Risk
	Reason string
}

// ratingKey is the ID of an item, and the kind of role that gives it.
type ratingKey struct {
	item string
	kind Scope
}

// risk.tsv rates each entry twice: an organization role gives it on every
// repository, a repository role only where it is assigned.
//
//go:embed risk.tsv
var riskTable string

// ratings has the items whose risk is above low.
var ratings = func() map[ratingKey]Rating {
	all := map[ratingKey]Rating{}
	for _, row := range rows(riskTable) {
		cells := map[Scope]string{Organization: row["in_organization_role"], Repository: row["in_repository_role"]}
		for kind, risk := range cells {
			if risk != "" && mustRisk(risk) > Low {
				all[ratingKey{item: row["name"], kind: kind}] = Rating{Risk: mustRisk(risk), Reason: row["reason"]}
			}
		}
	}
	return all
}()

var unknownRating = Rating{Risk: High, Reason: "unknown to the catalog, so it cannot be judged"}

// RatePermission rates a permission given by a role of the given kind. One that the catalog lacks is high risk.
func RatePermission(kind Scope, name string) Rating {
	if _, known := builtin.Lookup(name); !known {
		return unknownRating
	}
	return rateItem(kind, name)
}

// RateBaseRole rates a base role given by a role of the given kind. An unknown level is high risk.
func RateBaseRole(kind Scope, base BaseRole) Rating {
	if !base.Known() {
		return unknownRating
	}
	return rateItem(kind, BaseItem(base))
}

func rateItem(kind Scope, id string) Rating {
	return cmp.Or(ratings[ratingKey{item: id, kind: kind}], Rating{Risk: Low})
}
