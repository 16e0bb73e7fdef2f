package github

import (
	"context"

	"golang.org/x/sync/semaphore"

	"terraform-provider-ghroles/internal/github/api"
)

// View is the organization as the provider's resources see it, and their way to change it. It is safe for
// concurrent use. Its own methods on roles and holders include this process's writes; those of its Reader do not.
type View struct {
	*Reader
	writes *writeLog
	// listedHolders is the cache of holders for ReaderSince. It has only what GitHub listed.
	listedHolders *cachedByKey[holderList, holders]

	// writing is held for the whole of each write, so that writes go one at a time.
	writing *semaphore.Weighted
	// changing is held for all the writes of one assignment; see BeginChange.
	changing *semaphore.Weighted
}

// Connect resolves the settings into a view of one organization. It sends no request.
func Connect(ctx context.Context, settings api.Settings, sys api.System) (*View, error) {
	reader, err := Open(ctx, settings, sys)
	if err != nil {
		return nil, err
	}
	v := &View{
		Reader:        reader,
		writes:        newWriteLog(reader.client.Clock()),
		listedHolders: reader.holders,
		writing:       semaphore.NewWeighted(1),
		changing:      semaphore.NewWeighted(1),
	}
	v.holders = newCachedByKey(reader.client.Clock(), v.loadHolders)
	return v, nil
}

// Moment is a point in a run. The zero value is before the first reading.
type Moment struct {
	tick tick
	// ManyNames says that many teams or users will be asked for, so that their list is cheaper than a request for each.
	ManyNames bool
}

// ThisMoment returns the moment of its call.
func ThisMoment() Moment { return Moment{tick: nextTick()} }

// readerFrom returns a reader that accepts only readings that began after a moment.
// Readers that wait for a list at the same time share one.
func (v *View) readerFrom(moment Moment) *Reader {
	later := *v.Reader
	later.since = moment.tick
	later.prefersLists = moment.ManyNames
	return &later
}

// ReaderSince returns a reader that sees all that happened before a moment, whoever did it.
//
// It does not lay this process's writes over the lists, because another provider may have undone one since.
// It reads a list again until that shows the writes, or has had time to.
func (v *View) ReaderSince(moment Moment) *Reader {
	current := v.readerFrom(moment)
	current.holders = v.listedHolders
	current.recent = v.writes.recent()
	return current
}

// BeginChange waits until no other resource is changing grants. Unless it fails, the caller must call done.
func (v *View) BeginChange(ctx context.Context) (done func(), err error) {
	return func() { v.changing.Release(1) }, v.changing.Acquire(ctx, 1)
}
