package search

import (
	"cmp"
	"context"
	"runtime/metrics"
	"sync"
	"time"

	"laris/sim"
	"laris/sim/search/internal/bfs"
)

// Limits bound a search. A field that is 0 has its default, or else no limit.
type Limits struct {
	States int
	Depth  int // steps
	Queue  int // messages in one buffer or channel
	Time   time.Duration
	Memory int64 // bytes
}

// The default limits.
const (
	DefaultQueueLimit        = 100
	DefaultMemoryLimit int64 = 4 << 30
)

// Progress tells how far a search has come.
type Progress struct {
	States, Transitions, Depth int64
	Decided                    int64 // properties that have failed, and goals that are reached
	Memory                     int64 // bytes
	Elapsed                    time.Duration
}

const watchInterval = 50 * time.Millisecond

// watch returns a context that ends at the limits on time and memory, and
// reports progress until stop is called.
func watch(parent context.Context, limits Limits, gauge *bfs.Gauge, report func(Progress)) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(parent)
	memoryLimit, started := cmp.Or(limits.Memory, DefaultMemoryLimit), time.Now()
	var watcher sync.WaitGroup
	watcher.Go(func() {
		ticker := time.NewTicker(watchInterval)
		defer ticker.Stop()
		heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			metrics.Read(heap)
			now := Progress{
				States: gauge.States.Load(), Transitions: gauge.Transitions.Load(), Depth: gauge.Depth.Load(), Decided: gauge.Decided.Load(),
				Memory: gauge.Mapped.Load() + int64(heap[0].Value.Uint64()), Elapsed: time.Since(started),
			}
			switch {
			case now.Memory > memoryLimit:
				cancel(sim.Limitf(sim.Pos{}, "the limit of %d MiB of memory was reached", memoryLimit>>20))
			case limits.Time > 0 && now.Elapsed >= limits.Time:
				cancel(sim.Limitf(sim.Pos{}, "the time limit of %s was reached", limits.Time))
			case report != nil:
				report(now)
			}
		}
	})
	return ctx, func() {
		cancel(nil)
		watcher.Wait()
	}
}
