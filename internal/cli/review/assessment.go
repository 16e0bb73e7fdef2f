package review

import (
	"cmp"

	"terraform-provider-ghroles/internal/access"
	"terraform-provider-ghroles/internal/cli/input"
	"terraform-provider-ghroles/internal/org"
)

// assessment words a forecast, hiding what is sensitive.
type assessment struct {
	*forecast
	was, will *org.Census
	secrets   *input.Secrets
}

func assess(f *forecast, secrets *input.Secrets) assessment {
	return assessment{forecast: f, was: f.before.Census(), will: f.after.Census(), secrets: secrets}
}

func (a assessment) role(r access.Role) Role { return Role{Kind: r.Kind, Name: a.secrets.Role(r)} }

func (a assessment) named(account org.Account) Holder {
	return Holder{Kind: account.Kind, Name: a.secrets.Account(account)}
}

func (a assessment) holder(g org.Grant) Holder {
	account, known := a.after.Account(g.Holder())
	if !known {
		account = org.Account{Kind: g.Kind, ID: g.HolderID, Name: g.String()}
	}
	return a.named(account)
}

func (a assessment) difference(kind access.Scope, before, after access.Access) Difference {
	return Difference{
		BaseBefore: a.secrets.Base(cmp.Or(before.Base, access.None)), BaseAfter: a.secrets.Base(cmp.Or(after.Base, access.None)),
		Gains: a.secrets.Items(kind, after.Beyond(before)), Losses: a.secrets.Items(kind, before.Beyond(after)),
	}
}
