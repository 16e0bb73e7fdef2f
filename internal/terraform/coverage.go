package terraform

import (
	"hash/maphash"
	"slices"

	"terraform-provider-ghroles/internal/terraform/addrs"
)

// coverage tells a partial plan by what it leaves out, for OpenTofu, whose plans do not say.
// It keeps only hashes of addresses.
type coverage struct {
	// expected holds the instances in the prior state, and configured the blocks that have an instance for certain.
	expected, configured []uint64
	planned              map[uint64]bool
	// deletes and keeps say what the changes do.
	deletes, keeps bool
}

var seed = maphash.MakeSeed()

func hash(address string) uint64 { return maphash.String(seed, address) }

func (c *coverage) noteChange(e entry) {
	c.planned[hash(e.address)] = true
	// OpenTofu leaves out a for_each that refers to nothing, so a block with instances can pass for a single one.
	c.planned[hash(addrs.Block(e.address))] = true
	c.deletes = c.deletes || e.change.Actions.Delete()
	c.keeps = c.keeps || !e.change.Actions.Delete()
}

// partial reports whether the plan leaves something out. One that destroys has nothing for what is only configured.
func (c *coverage) partial() bool {
	destroys := c.deletes && !c.keeps
	missing := func(address uint64) bool { return !c.planned[address] }
	return slices.ContainsFunc(c.expected, missing) || (!destroys && slices.ContainsFunc(c.configured, missing))
}
