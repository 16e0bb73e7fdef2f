package assignment

// trackedName is what is known of a role's or a holder's name that state has an id for.
type trackedName struct {
	// id is the one in state, and exists says that the organization still has that role or holder.
	id     int64
	exists bool
	// owner is the id of whoever has the name now. It is zero if nobody has.
	owner int64
	// seenChangingHands is set when the last refresh found the name with another owner.
	seenChangingHands bool
}

// meaning is whom a name in state stands for.
type meaning int

const (
	// unchanged is the one in state, who still has the name.
	unchanged meaning = iota
	// renamed is the one in state, under another name.
	renamed
	// succeeded is the name's new owner, while the one in state lives on under another name.
	succeeded
	// recreated is the name's new owner, after the one in state was deleted.
	recreated
	// gone is nobody: the one in state was deleted, and the name is free.
	gone
)

// meaning is the one rule for names, in every phase: a name means whoever has it, unless a refresh saw it change hands.
//
// The apply plans each change again, and is not told which names the first plan left unknown. Following a name is
// right for those, such as the slug of a team that the apply replaces. For any other, the first plan showed an id,
// and Terraform stops the change if the second plan has another. So following a name never goes against the plan.
func (n trackedName) meaning() meaning {
	hasOwner := n.owner != 0
	switch {
	case n.owner == n.id:
		return unchanged
	case !n.exists && hasOwner:
		return recreated
	case !n.exists:
		return gone
	case hasOwner && !n.seenChangingHands:
		return succeeded
	}
	return renamed
}
