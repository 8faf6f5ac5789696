package search

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/scenario"
	"laris/sim/search/internal/bfs"
	"laris/sim/search/internal/property"
)

// Options say how to explore. The zero value uses every core and every
// reduction, within the default limits.
type Options struct {
	Workers int
	Full    bool // no reduction
	First   bool // stop once a property fails or a goal is reached
	Limits  Limits

	// Progress, if not nil, is called from another goroutine several times a second.
	Progress func(Progress)

	// Coverage, if not nil, is given the places that the search reaches.
	Coverage *Coverage

	plain bool // take every step in the model itself
}

// A Result is what a search has found.
type Result struct {
	States      int
	Transitions int64
	Depth       int
	Reduced     bool

	// Bounds says which of the model's behaviours were left out on purpose.
	Bounds []string

	// Cut is the first reason why states were left out, or nil if none were.
	Cut error

	Verdicts []Verdict
}

// Complete tells whether every reachable state was searched, up to the reduction.
func (r *Result) Complete() bool { return r.Cut == nil }

const (
	// Past this many states, the built-in properties alone do not keep a search
	// going that has a failure to report.
	patience = 2_000_000

	// A reduced search finds traces that may not be the shortest. A full one
	// looks for those among this many states.
	shortestBudget = 2_000_000
)

var (
	errFirst    = errors.New("the search stopped at its first answer")
	errAnswered = errors.New("the search stopped when every stated property had its answer")
)

// Explore searches the states of a problem breadth first. Unless a limit on
// time or memory or the context cuts it short, the result is the same for any
// number of workers. The error is an internal fault.
func Explore(ctx context.Context, p *Problem, options Options) (*Result, error) {
	task := p.task(options)
	limited, stop := watch(ctx, options.Limits, task.Gauge, options.Progress)
	defer stop()
	result := &Result{Bounds: task.Model.Info().Bounds, Verdicts: p.openVerdicts()}
	var err error
	if task.Start, err = p.start(limited); err != nil {
		result.Cut, result.Verdicts = context.Cause(limited), p.worthListing(result.Verdicts)
		return result, nil
	}
	if err := p.search(limited, task, options.Coverage, result); err != nil {
		return nil, err
	}
	if result.Reduced {
		if err := p.shorten(limited, task, result); err != nil {
			return nil, err
		}
	}
	if _, focusable := p.model.(sim.Focusable); focusable {
		result.Reduced = !p.focus(options.Full).Everything
	}
	result.Verdicts = p.worthListing(result.Verdicts)
	return result, nil
}

func (p *Problem) task(options Options) bfs.Task {
	task := bfs.Task{
		Model: p.model, Offers: p.offers, Gauge: &bfs.Gauge{},
		Workers: workers(options.Workers), Reduce: !options.Full, Plain: options.plain,
		MaxStates: options.Limits.States, MaxDepth: options.Limits.Depth, MaxQueue: cmp.Or(options.Limits.Queue, DefaultQueueLimit),
	}
	if focusable, ok := p.model.(sim.Focusable); ok {
		task.Model = focusable.Focused(p.focus(options.Full))
	}
	if p.fairness != nil {
		task.Fairness = p.fairness.class
	}
	switch {
	case options.Coverage != nil:
		task.Sites = sitesOf(p.model)
	case options.First:
		task.Enough = func(decided []bool, _ *bfs.Search) error {
			if slices.Contains(decided, true) {
				return errFirst
			}
			return nil
		}
	case options.Limits.States == 0:
		task.Enough = func(decided []bool, s *bfs.Search) error {
			// A full search is how states are counted, so it goes on while it can be complete.
			if s.States < patience || options.Full && s.Cut == nil {
				return nil
			}
			return p.answered(decided)
		}
	}
	return task
}

// focus returns what the properties look at.
func (p *Problem) focus(everything bool) sim.Focus {
	focus := sim.Focus{Everything: everything}
	for _, atom := range p.set.Atoms {
		focus.Paths = append(focus.Paths, atom.Paths...)
		focus.Everything = focus.Everything || !atom.Declared || atom.Events.Has(sim.Assign)
		if e, ok := atom.Predicate.(*assertion.Expression); ok {
			focus.Comparisons = append(focus.Comparisons, e.Comparisons()...)
		}
	}
	for _, offer := range p.offers {
		focus.Inputs = append(focus.Inputs, offer.Choice)
	}
	// A lasso must come back to the very state in which its loop starts.
	for _, prop := range p.set.Properties {
		focus.Everything = focus.Everything || len(prop.Temporal) > 0
	}
	return focus
}

func workers(asked int) int {
	const most = 256
	if asked <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return min(asked, most)
}

func (p *Problem) answered(decided []bool) error {
	failed := false
	for i, prop := range p.set.Properties {
		stated := prop.Kind == property.Formula || prop.Kind == property.Monitored || prop.Kind == property.Goal
		if stated && !decided[i] {
			return nil
		}
		failed = failed || stated && prop.Kind != property.Goal
	}
	if failed {
		return errAnswered
	}
	return nil
}

func (p *Problem) search(ctx context.Context, task bfs.Task, coverage *Coverage, result *Result) error {
	s, err := bfs.Run(ctx, task)
	if err != nil {
		return err
	}
	defer s.Close()
	result.States, result.Transitions, result.Depth, result.Reduced, result.Cut = s.States, s.Transitions, s.Depth, s.Reduced, s.Cut

	// What was found is reported also after an interruption.
	calm, faulty := context.WithoutCancel(ctx), false
	for i := range result.Verdicts {
		v := &result.Verdicts[i]
		if err := p.adopt(calm, s, task.Start, v); err != nil {
			return err
		}
		faulty = faulty || v.Name == NoError && v.Status == Fails
	}
	for i := range result.Verdicts {
		if v := &result.Verdicts[i]; v.Trace == nil {
			if err := p.settle(ctx, s, task.Start, v, faulty); err != nil {
				return err
			}
		}
	}
	if coverage != nil {
		return coverage.addSearch(calm, p, s)
	}
	return nil
}

// adopt gives v the trace that a search has found for it, if there is one.
func (p *Problem) adopt(ctx context.Context, s *bfs.Search, start *property.Follower, v *Verdict) error {
	t, err := s.Trace(ctx, v.property)
	if t == nil {
		return err
	}
	return p.confirm(ctx, start, v, Trace{t.Steps, t.Loop, !s.Reduced})
}

// settle gives the verdict on a property that no single state or step decides.
func (p *Problem) settle(ctx context.Context, s *bfs.Search, start *property.Follower, v *Verdict, faulty bool) error {
	obstacle := s.Limits[v.property]
	if len(p.set.Properties[v.property].Temporal) > 0 {
		lasso, err := s.Lasso(ctx, v.property)
		switch {
		case lasso != nil:
			return p.confirm(context.WithoutCancel(ctx), start, v, Trace{Steps: lasso.Steps, Loop: lasso.Loop})
		case err != nil && ctx.Err() != nil:
			obstacle = context.Cause(ctx)
		case property.IsLimit(err):
			obstacle = err
		case err != nil:
			return err
		case faulty:
			obstacle = errors.New("some runs end in a fault of the model")
		}
	}
	switch tidings := s.Tidings(v.property); {
	case s.Cut != nil:
	case obstacle != nil:
		v.Cause = obstacle.Error()
	case v.Goal:
		v.Status = Fails
	case tidings != 0 && tidings&property.WasTrue == 0:
		v.Cause = "it is never decided: it needs slices before the start or after the end of every run"
	case tidings&property.WasPending != 0 && !slices.ContainsFunc(p.offers, offersEndlessTime):
		v.Status, v.Cause = Holds, "as far as time is offered; it may still be pending where a run ends"
	case p.claims[v.property].falseAtStart:
		v.Status, v.Cause = Holds, "it is not true where the search starts, but an always line is judged only after a step"
	default:
		v.Status = Holds
	}
	return nil
}

func offersEndlessTime(o scenario.Offer) bool {
	return o.Times == scenario.Unlimited && o.Choice.Kind() == sim.Delay
}

// shorten replaces the traces of a reduced search by shortest ones where a full
// search of moderate size finds them, and shrinks the others.
func (p *Problem) shorten(ctx context.Context, task bfs.Task, result *Result) error {
	var wanted []*Verdict
	for i := range result.Verdicts {
		if v := &result.Verdicts[i]; v.Trace != nil && v.Trace.Loop == NoLoop {
			wanted = append(wanted, v)
		}
	}
	if len(wanted) == 0 || ctx.Err() != nil {
		return nil
	}
	task.Reduce, task.Sites = false, nil
	task.Enough = func(decided []bool, s *bfs.Search) error {
		if s.States < shortestBudget && slices.ContainsFunc(wanted, func(v *Verdict) bool { return !decided[v.property] }) {
			return nil
		}
		return errAnswered
	}
	s, err := bfs.Run(ctx, task)
	if err != nil {
		return err
	}
	defer s.Close()
	for _, v := range wanted {
		if err := p.adopt(context.WithoutCancel(ctx), s, task.Start, v); err != nil {
			return err
		}
		if !v.Trace.Shortest {
			if err := p.shrinkTrace(ctx, task.Start, v); err != nil {
				return err
			}
		}
	}
	return nil
}
