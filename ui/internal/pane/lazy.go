package pane

import (
	"context"
	"time"
)

// A Lazy holds a value that is worked out in the background whenever its key
// changes. The zero Lazy is ready for use.
type Lazy[K comparable, V any] struct {
	// Patience is how long Get waits for a new value; a few milliseconds if zero.
	Patience time.Duration

	key    K
	value  V
	cancel context.CancelFunc
	result chan V // nil unless a computation is under way
}

const defaultPatience = 4 * time.Millisecond

// Get returns the value for a key. While that is not ready it returns the one
// before and false, and the screen is drawn again when it is. A computation for
// another key is cancelled, and its result dropped. As compute runs beside the
// interface, it may use a Moment and the history, but not the Session.
func (l *Lazy[K, V]) Get(h Host, key K, compute func(context.Context) V) (V, bool) {
	if l.cancel == nil || key != l.key {
		l.start(h, key, compute)
	}
	select {
	case l.value = <-l.result:
		l.result = nil
	default:
	}
	return l.value, l.result == nil
}

func (l *Lazy[K, V]) start(h Host, key K, compute func(context.Context) V) {
	l.Stop()
	ctx, cancel := context.WithCancel(context.Background())
	result := make(chan V, 1)
	l.key, l.cancel, l.result = key, cancel, result
	h.Go(func() { result <- compute(ctx) })

	patience := time.NewTimer(max(l.Patience, defaultPatience))
	defer patience.Stop()
	select {
	case l.value = <-result:
		l.result = nil
	case <-patience.C:
	}
}

// Stop cancels a computation that is under way. The next Get starts anew.
func (l *Lazy[K, V]) Stop() {
	if l.cancel != nil {
		l.cancel()
	}
	l.cancel, l.result = nil, nil
}
