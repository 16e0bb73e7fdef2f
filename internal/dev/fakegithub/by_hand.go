package fakegithub

// DemoteOwner makes an owner a plain member.
func (o *Org) DemoteOwner(login string) {
	defer o.s.lock()()
	delete(o.owners, o.s.user(login))
}

// MoveTeam puts a team below another, or with "" at the top.
func (o *Org) MoveTeam(slug, parent string) {
	defer o.s.lock()()
	must(o.team(slug)).parent, _ = o.team(parent)
}
