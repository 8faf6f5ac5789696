package search

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"laris/sim"
	"laris/sim/search/internal/bfs"
	"laris/sim/search/internal/parallel"
	"laris/sim/search/internal/property"
)

// RandomOptions say which random runs to make. Run number i, from 0, has the
// seed Seed+i, and depends on nothing else.
type RandomOptions struct {
	Seed    uint64
	Runs    int
	Steps   int // of each run, at most
	Workers int // 0 for every core
	Time    time.Duration

	// KeepLength leaves the traces of the verdicts as long as they were found.
	KeepLength bool

	// Progress, if not nil, is called from another goroutine several times a
	// second. Its States are the runs so far, and its Transitions their steps.
	Progress func(Progress)

	// Coverage, if not nil, is given the places that the runs reach.
	Coverage *Coverage
}

// A RandomResult is what random runs have found. They never show that a
// property holds, or that a goal cannot be reached.
type RandomResult struct {
	Runs  int
	Steps int64
	Ended int // the runs in which nothing more could happen

	// Cut is the first reason why a run was cut short, or nil.
	Cut error

	Verdicts []Verdict
}

// Random makes random runs. Unless the limit on time or the context cuts it
// short, the result is the same for any number of workers.
func Random(ctx context.Context, p *Problem, options RandomOptions) (*RandomResult, error) {
	gauge := &bfs.Gauge{}
	limited, stop := watch(ctx, Limits{Time: options.Time}, gauge, options.Progress)
	defer stop()
	start, err := p.start(limited)
	if err != nil {
		return &RandomResult{Cut: context.Cause(limited), Verdicts: p.worthListing(p.openVerdicts())}, nil
	}
	t := &tally{first: map[int]int{}, gauge: gauge, properties: len(p.set.Properties)}
	var sites map[sim.Pos][]int
	if options.Coverage != nil {
		sites = indexSites(p.model)
	}
	// Small batches let an interruption end the loop.
	const batch = 4096
	for done := 0; done < options.Runs && limited.Err() == nil; done += batch {
		parallel.Each(workers(options.Workers), min(batch, options.Runs-done), func(_, i int) {
			if limited.Err() == nil {
				w := p.newWalk(start, options.Seed+uint64(done+i), sites)
				t.add(done+i, w, w.run(limited, options.Steps))
			}
		})
	}
	if err := p.gather(limited, start, t, options); err != nil {
		return nil, err
	}
	if limited.Err() != nil {
		t.result.Cut = context.Cause(limited)
	}
	return &t.result, nil
}

// A tally adds up runs, in any order.
type tally struct {
	mu         sync.Mutex
	result     RandomResult
	cutRun     int
	properties int
	gauge      *bfs.Gauge

	// By property, and past those by site: the first run that decides or visits
	// it, and after how many steps.
	first map[int]int
	steps map[int]int
}

func (t *tally) add(number int, w *walk, cut error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.result.Runs++
	t.result.Steps += int64(w.steps)
	if w.ended {
		t.result.Ended++
	}
	for _, limit := range append([]error{cut}, w.follower.Limits...) {
		if limit != nil && (t.result.Cut == nil || number < t.cutRun) {
			t.result.Cut, t.cutRun = limit, number
		}
	}
	for i, d := range w.follower.Decisions {
		if d != nil && t.claim(i, number, d.Steps-w.startSteps) {
			t.gauge.Decided.Add(1)
		}
	}
	for site, steps := range w.visits {
		t.claim(t.properties+site, number, steps)
	}
	t.gauge.States.Store(int64(t.result.Runs))
	t.gauge.Transitions.Store(t.result.Steps)
}

// claim records a run for a mark, and tells whether it is the first to be added.
func (t *tally) claim(mark, number, steps int) bool {
	earlier, known := t.first[mark]
	if !known || number < earlier {
		if t.steps == nil {
			t.steps = map[int]int{}
		}
		t.first[mark], t.steps[mark] = number, max(steps, 0)
	}
	return !known
}

// gather makes the runs that matter again, to get their steps.
func (p *Problem) gather(ctx context.Context, start *property.Follower, t *tally, options RandomOptions) error {
	calm, verdicts := context.WithoutCancel(ctx), p.openVerdicts()
	for i := range verdicts {
		number, decided := t.first[i]
		if !decided {
			continue
		}
		v := &verdicts[i]
		v.Seed = options.Seed + uint64(number)
		trace := p.repeat(calm, start, v.Seed, t.steps[i])
		if kind := p.set.Properties[i].Kind; kind == property.NoError || len(p.set.Properties[i].Temporal) > 0 {
			// The end of the run may be what decides.
			trace = p.repeatToDecision(calm, start, v, min(t.steps[i]+1, options.Steps))
		}
		if err := p.confirm(calm, start, v, trace); err != nil {
			return err
		}
		if !options.KeepLength {
			if err := p.shrinkTrace(ctx, start, v); err != nil {
				return err
			}
		}
	}
	t.result.Verdicts = p.worthListing(verdicts)
	if options.Coverage == nil {
		return nil
	}
	lengths := map[int]int{}
	for mark, number := range t.first {
		if mark >= t.properties {
			lengths[number] = max(lengths[number], t.steps[mark])
		}
	}
	for _, number := range append([]int{-1}, slices.Sorted(maps.Keys(lengths))...) {
		if err := options.Coverage.addTrace(calm, p, p.repeat(calm, start, options.Seed+uint64(number), lengths[number])); err != nil {
			return err
		}
	}
	return nil
}

// RandomTrace returns the steps of the random run with a seed.
func (p *Problem) RandomTrace(ctx context.Context, seed uint64, steps int) (Trace, error) {
	start, err := p.start(ctx)
	if err != nil {
		return Trace{}, err
	}
	return p.repeat(ctx, start, seed, steps), ctx.Err()
}

func (p *Problem) rewalk(ctx context.Context, start *property.Follower, seed uint64, steps int) *walk {
	w := p.newWalk(start, seed, nil)
	w.keep = true
	_ = w.run(ctx, steps) // a limit is reported by the first making of the run
	return w
}

func (p *Problem) repeat(ctx context.Context, start *property.Follower, seed uint64, steps int) Trace {
	return Trace{Steps: p.rewalk(ctx, start, seed, steps).taken, Loop: NoLoop}
}

func (p *Problem) repeatToDecision(ctx context.Context, start *property.Follower, v *Verdict, steps int) Trace {
	w := p.rewalk(ctx, start, v.Seed, steps)
	t := Trace{Steps: w.taken, Loop: NoLoop}
	switch {
	case v.Name == NoError && w.faulty != nil:
		t.Steps = append(t.Steps, w.faulty)
	case v.Name != NoError && w.ended:
		t.Loop = len(t.Steps)
	}
	return t
}
