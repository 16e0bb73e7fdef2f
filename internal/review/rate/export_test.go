package rate

import "terraform-provider-ghroles/internal/org"

// Joiners returns those whom a finding's block lists although they gain nothing today.
func (f *Finding) Joiners() []org.Account { return f.joiners }
