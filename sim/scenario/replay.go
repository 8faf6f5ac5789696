package scenario

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/internal/pasted"
	"laris/sim/internal/spell"
)

// maxTicks is the largest N in "tick N".
const maxTicks = 10_000_000

// ReplayOptions change how a script is replayed. The zero value replays it as
// it is written.
type ReplayOptions struct {
	// Grain, if not "", overrides every grain line.
	Grain string

	// KeepGoing replays the other branches after one has stalled.
	KeepGoing bool

	// IgnoreEffects accepts steps that do not do what was recorded.
	IgnoreEffects bool
}

// Replay takes the steps of the run's script, and leaves the cursor where the
// script ends. Where a line cannot be carried out, the lines from there on are
// kept as a [Stall], the cursor stays before it, and the error is a
// [*LineError]. With KeepGoing that is the error of the branch in which the
// script ends, or else the first. Properties are not judged here.
func (r *Run) Replay(ctx context.Context, options ReplayOptions) error {
	p := player{run: r, tree: r.History, options: options, choices: map[string]sim.Choice{}}
	p.trace.Skip = notEffects
	p.writtenGrain = sim.GrainOf(r.Model())
	if options.Grain != "" {
		if err := r.History.SetGrain(options.Grain); err != nil {
			return err
		}
	}
	r.Warnings = append(r.Warnings, r.script.warnings...)
	var result error
	for lines := r.script.lines; len(lines) > 0; {
		err := p.play(ctx, lines[0])
		if err == nil || p.cutShort(lines[0], err) {
			lines = lines[1:]
			continue
		}
		stall := Stall{At: p.tree.Here(), Err: err, lines: lines, grain: sim.GrainOf(r.Model())}
		if !options.KeepGoing || ctx.Err() != nil {
			r.Stalls = append(r.Stalls, stall)
			return err
		}
		lines = p.skipBranch(&stall)
		r.Stalls = append(r.Stalls, stall)
		if result == nil || stall.final {
			result = err
		}
	}
	return result
}

type player struct {
	run          *Run
	tree         *history.Tree
	options      ReplayOptions
	choices      map[string]sim.Choice
	trace        sim.Trace
	writtenGrain string
	recorded     bool // a step so far had an effect line
}

func (p *player) play(ctx context.Context, l line) *LineError {
	var err error
	switch {
	case isClause(l.keyword):
		var c Clause
		if c, err = p.run.clause(l, p.tree.Here()); err == nil {
			p.run.Clauses = append(p.run.Clauses, c)
		}
	case l.keyword == "grain":
		err = p.setGrain(l.rest)
	case l.keyword == "mark":
		err = p.mark(l)
	case l.keyword == "back":
		err = p.back(l)
	case l.keyword == "settle":
		err = p.settle(ctx, l)
	default:
		return p.step(ctx, l)
	}
	return l.failure(err)
}

func (l line) failure(err error) *LineError {
	if err == nil {
		return nil
	}
	return &LineError{Finding: diagnose(l.pos, err), Cause: err}
}

func (p *player) checkGrain(grain string) error {
	if grain == "" {
		return errors.New("expected the name of a grain, as in: grain flow")
	}
	_, err := sim.AtGrain(p.tree.Model(), grain)
	return err
}

func (p *player) setGrain(grain string) error {
	if err := p.checkGrain(grain); err != nil {
		return err
	}
	if p.writtenGrain = grain; p.options.Grain != "" {
		return nil
	}
	return p.tree.SetGrain(grain)
}

func (p *player) mark(l line) error {
	if l.rest == "" {
		return errors.New("expected a name for this point, as in: mark before the train")
	}
	p.tree.SetMark(l.rest, p.tree.Here())
	return nil
}

// target reads "back", "back N" or "back to NAME".
func (l line) target() (steps int, mark string, err error) {
	if to := split(l.rest, l.pos); to.keyword == "to" && to.rest != "" {
		return 0, to.rest, nil
	}
	if l.rest == "" {
		return 1, "", nil
	}
	if steps, err = strconv.Atoi(l.rest); err != nil || steps < 1 {
		return 0, "", sim.Errorf(l.restPos(), "expected a number of steps, or: back to MARK")
	}
	return steps, "", nil
}

func (p *player) back(l line) error {
	steps, mark, err := l.target()
	if err != nil {
		return err
	}
	if mark == "" {
		return p.retreat(steps)
	}
	point, ok := p.tree.Marked(mark)
	if !ok {
		var names []string
		for _, m := range p.tree.Marks() {
			names = append(names, m.Name)
		}
		return fmt.Errorf("no earlier line marks a point as %q%s", mark, spell.Hint(mark, slices.Values(names)))
	}
	p.tree.Goto(point)
	return nil
}

func (p *player) retreat(steps int) error {
	here := p.tree.Step(p.tree.Here())
	if steps > here.Depth {
		return fmt.Errorf("cannot go back by %d: the number of steps that lead here is %d", steps, here.Depth)
	}
	p.tree.Goto(p.tree.Ancestor(here.Point, here.Depth-steps))
	return nil
}

func (p *player) settle(ctx context.Context, l line) error {
	if l.rest != "" || l.effect != "" {
		return sim.Errorf(l.restPos(), "settle stands alone: nothing follows it, and it has no recorded effect")
	}
	_, err := p.tree.Settle(ctx)
	return err
}

// repetitions returns the choice that a step line names, and how often it is taken.
func (l line) repetitions() (name string, times int, err error) {
	if l.keyword != "tick" || l.rest == "" || !strings.ContainsRune("+-0123456789", rune(l.rest[0])) {
		return l.text, 1, nil
	}
	times, err = strconv.Atoi(l.rest)
	switch {
	case errors.Is(err, strconv.ErrRange) && times > 0, times > maxTicks:
		return "", 0, sim.Limitf(l.restPos(), "%s ticks are more than the limit of %d on one line", l.rest, maxTicks)
	case err != nil || times < 0:
		return "", 0, sim.Errorf(l.restPos(), "expected a whole number of ticks, as in: tick 3")
	case times != 1 && l.effect != "":
		return "", 0, sim.Errorf(l.restPos(), "only a single step can have a recorded effect")
	}
	return "tick", times, nil
}

// parse returns the choice of a step line, and how often it is taken.
func (p *player) parse(l line) (sim.Choice, int, error) {
	name, times, err := l.repetitions()
	if err != nil {
		if _, limit := errors.AsType[*sim.LimitError](err); limit {
			return nil, 0, err
		}
		return nil, 0, withHints(l, diagnose(l.pos, err))
	}
	choice, known := p.choices[name]
	if !known {
		if choice, err = p.tree.Model().Parse(name); err != nil {
			return nil, 0, withHints(l, p.misspeltKeyword(l, err))
		}
		p.choices[name] = choice
	}
	return choice, times, nil
}

// misspeltKeyword adds a hint to err if the line nearly starts with a keyword,
// and its first word is no step by itself.
func (p *player) misspeltKeyword(l line, err error) sim.Diagnostic {
	_, notAStep := p.tree.Model().Parse(l.keyword)
	keywords := append([]string{"format", "model", "given", "wire", "cycles", "grain", "settle", "mark", "back"}, clauseKeywords...)
	d := diagnose(l.pos, err)
	if !strings.Contains(d.Message, "did you mean") && l.keyword != "tick" && notAStep != nil {
		d.Message += spell.Hint(l.keyword, slices.Values(keywords))
	}
	return d
}

// withHints points out what is often the true cause of a step that cannot be read.
func withHints(l line, d sim.Diagnostic) sim.Diagnostic {
	if odd := pasted.In(l.text); odd != "" && !strings.Contains(d.Message, "unexpected character") {
		return d.Citing(sim.Pos{}, odd)
	}
	if strings.Contains(l.text, " "+commentMark) || strings.ContainsAny(l.text[:1], "%/") {
		return d.Citing(sim.Pos{}, "a comment is a line of its own that starts with "+commentMark)
	}
	return d
}

func (p *player) step(ctx context.Context, l line) *LineError {
	choice, times, err := p.parse(l)
	if err != nil {
		return p.refused(ctx, l, err)
	}
	if failure := p.compareEffect(ctx, l, choice); failure != nil {
		return failure
	}
	for range times {
		if _, err := p.tree.Take(ctx, choice, nil); err != nil {
			return p.refused(ctx, l, err)
		}
	}
	if l.cutOff && l.effect == "" && p.recorded {
		p.run.Warnings.Warningf(l.pos, "the recording ends in this line, with no recorded effect: it may have been cut short")
	}
	p.recorded = p.recorded || l.effect != ""
	return nil
}

// compareEffect tries the step aside, so that one that differs stays out of the history.
func (p *player) compareEffect(ctx context.Context, l line, choice sim.Choice) *LineError {
	model := p.tree.Model()
	if l.effect == "" || p.options.IgnoreEffects || sim.GrainOf(model) != p.writtenGrain {
		return nil
	}
	p.trace.Reset()
	here := p.tree.Here()
	if _, err := model.Step(ctx, p.tree.State(here), choice, &p.trace); err != nil {
		return p.refused(ctx, l, err)
	}
	now := effectOf(p.trace.Events)
	switch {
	case now == l.effect:
		return nil
	case l.cutOff && strings.HasPrefix(now, l.effect):
		p.run.Warnings.Warningf(l.pos, "the record of this last step's effect is cut short; the step itself was replayed")
		return nil
	}
	finding := sim.Errorf(l.pos, "step %d, %q, does not do what was recorded", p.tree.Step(here).Depth+1, choice)
	return &LineError{Finding: finding.Citing(sim.Pos{}, difference(l.effect, now)), Differs: true}
}

// refused explains a step that is not possible, with those that are.
func (p *player) refused(ctx context.Context, l line, err error) *LineError {
	failure := l.failure(err)
	if _, limited := errors.AsType[*sim.LimitError](err); limited || ctx.Err() != nil {
		return failure
	}
	open, err := p.tree.Model().Choices(ctx, p.tree.State(p.tree.Here()), nil)
	switch {
	case err != nil:
	case len(open) == 0:
		failure.Finding = failure.Finding.Citing(sim.Pos{}, "no step is possible here")
	default:
		failure.Finding = failure.Finding.Citing(sim.Pos{}, "possible here: "+listed(open, sim.Choice.String))
	}
	return failure
}

// cutShort tells whether l fails because a recording was cut off in it, and if
// so reports that as a warning.
func (p *player) cutShort(l line, err *LineError) bool {
	_, limited := errors.AsType[*sim.LimitError](err)
	interrupted := errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
	if !l.cutOff || l.effect != "" || limited || interrupted || p.check(l) == nil && !p.recorded {
		return false
	}
	p.run.Warnings.Warningf(l.pos, "the last line is cut short and was left out; all before it was replayed")
	return true
}
