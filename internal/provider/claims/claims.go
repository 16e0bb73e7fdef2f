// Package claims is the bookkeeping across the resources of one run: what each wants, and where that conflicts.
//
// Its invariants, each with the behaviour of Terraform that it rests on:
//
//   - A conflict is found in every order. Unrelated resources are planned in any order and
//     at the same time, so each check is made from both sides, and the later resource reports it.
//   - A resource never conflicts with itself. -replace plans it twice, the second time without
//     its state but with the private data of the first, which carries its Key.
//   - A role in state that nobody keeps or destroys may be created again. A tainted resource
//     is read, and then planned as a create only.
//   - Of two states that hold one grant, only one revokes it. The apply runs in a new process and
//     never sees an unchanged resource, so the plan settles which, through private state.
package claims

// Key identifies a resource; Terraform does not tell a provider addresses.
type Key string
