// Package drive has the commands that move a run: single steps, settling,
// ticks, random steps and auto-play, back and forth.
package drive

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// The headings of these commands in the help.
const (
	Group      = "Steps"
	TimeGroup  = "History"
	CauseGroup = "Causes, watches and breakpoints"
)

// Commands returns the commands, with an auto-player of their own.
func Commands() []pane.Command {
	play := newPlayer()
	commands := []pane.Command{
		{Keys: []string{"u"}, Name: "undo", Help: "go one step back; the step stays in the history", Group: TimeGroup, Footer: true, Run: undo},
		{Keys: []string{"r"}, Name: "redo", Help: "go one step forward again", Group: TimeGroup, Footer: true, Applies: hasFuture, Run: Redo},
		{Keys: []string{"t"}, Name: "tick", Help: "let one time slice or cycle pass", Group: Group, Footer: true, Applies: hasTime, Run: tick},
		{Keys: []string{"s"}, Name: "settle", Help: "take the system's own steps until nothing is pending", Group: Group, Footer: true, Applies: is[sim.Settler], Run: settle},
		{Keys: []string{"T"}, Name: "tick to clock", Help: "tick until the next clock expires", Group: Group, Applies: is[sim.Clocked], Run: tickToClock},
		{Keys: []string{"x"}, Name: "random", Help: "take one random step", Group: Group, Run: randomStep},
		{Keys: []string{"G"}, Name: "grain", Help: "change the size of a step", Group: Group, Applies: is[sim.Grained], Run: nextGrain},
		{Keys: []string{"U"}, Name: "undo action", Help: "go back to before the environment last acted", Group: TimeGroup, Run: undoAction},
		{Keys: []string{"<"}, Name: "restart", Help: "go to the start; the steps stay in the history", Group: TimeGroup, Run: func(h pane.Host) { h.Goto(history.Root) }},
		{Keys: []string{">"}, Name: "end", Help: "go to the end of this branch", Group: TimeGroup, Run: func(h pane.Host) { h.Goto(h.Session().Now.Tip) }},
		{Keys: []string{"n"}, Name: "next hit", Help: "run forward to a breakpoint or a failing property", Group: CauseGroup, Run: runForward},
		{Keys: []string{"N"}, Name: "last hit", Help: "run backward to a breakpoint or a failing property", Group: CauseGroup, Run: runBackward},
	}
	return append(commands, play.commands()...)
}

func is[T any](h pane.Host) bool {
	_, ok := h.Session().Now.Model.(T)
	return ok
}

func hasFuture(h pane.Host) bool { return h.Session().Now.Next != nil }

func hasTime(h pane.Host) bool {
	_, ok := h.Session().Now.Tick()
	return ok
}

func undo(h pane.Host) {
	now := h.Session().Now
	if now.Point == history.Root {
		pane.Sayf(h, "this is the start of the run")
		return
	}
	h.Goto(now.Parent)
	pane.Sayf(h, "undid %s", now.Choice)
}

// Redo takes the step that follows in the history, at the grain that it had.
func Redo(h pane.Host) { redoLeap().start(h) }

func redoLeap() leap { return leap{name: "redoing", redo: 1} }

func undoAction(h pane.Host) {
	tree := h.Session().History()
	step := h.Session().Now.Step
	for step.Point != history.Root && step.Choice.Kind() == sim.Internal {
		step = tree.Step(step.Parent)
	}
	h.Goto(step.Parent)
}

// Take takes one step.
func Take(h pane.Host, choice sim.Choice) { Try(h, choice, nil) }

// Try is as [Take], but if the model refuses the step, it calls refused instead
// of showing why.
func Try(h pane.Host, choice sim.Choice, refused func()) {
	leap{name: "taking " + choice.String(), next: once(choice), refused: refused}.start(h)
}

// Verbs are the first words of the lines that [Leap] knows.
var Verbs = []string{"settle", "tick"}

// Leap returns what takes the steps of "settle" or "tick N", the lines of a
// scenario that stand for several.
func Leap(h pane.Host, line string) (func(), bool) {
	words := strings.Fields(line)
	if slices.Equal(words, []string{"settle"}) && is[sim.Settler](h) {
		return func() { settle(h) }, true
	}
	if len(words) != 2 || words[0] != "tick" || !hasTime(h) {
		return nil, false
	}
	ticks, err := strconv.Atoi(words[1])
	return func() { passTime(h, ticks) }, err == nil && ticks > 0
}

func tick(h pane.Host) { passTime(h, 1) }

func tickToClock(h pane.Host) {
	now := h.Session().Now
	if ticks, ok := now.Model.(sim.Clocked).NextExpiry(now.State); ok {
		passTime(h, ticks)
	} else {
		pane.Sayf(h, "no clock is running")
	}
}

// passTime takes ticks, and tells if the last could have had another order of clocks.
func passTime(h pane.Host, ticks int) {
	now := h.Session().Now
	choice, _ := now.Tick()
	together := false
	next := func(ctx context.Context, state sim.State, chosen int) (sim.Choice, error) {
		switch chosen {
		case ticks:
			return nil, nil
		case mostTicks:
			return nil, sim.Limitf(sim.Pos{}, "stopped after the limit of %d ticks, with %d to go", mostTicks, ticks-chosen)
		case ticks - 1:
			together = len(session.Orders(ctx, now.Model, state)) > 0
		}
		return choice, nil
	}
	leap{name: "ticking", next: next, then: func(clean bool) {
		if clean && together {
			h.Say(canvas.Styled("clocks expired together, in declaration order; u, then v picks another", canvas.Warning))
		}
	}}.start(h)
}

const mostTicks = 1_000_000

func settle(h pane.Host) {
	now, tree := h.Session().Now, h.Session().History()
	if _, ok := sim.Pending(now.Model, now.State); !ok {
		pane.Sayf(h, "nothing is pending")
		return
	}
	leap{name: "settling", next: func(_ context.Context, state sim.State, taken int) (sim.Choice, error) {
		choice, ok := sim.Pending(now.Model, state)
		switch {
		case !ok:
			return nil, nil
		case taken == history.MaxSettle:
			return nil, tree.NeverSettles(choice)
		}
		return choice, nil
	}}.start(h)
}

func nextGrain(h pane.Host) {
	s := h.Session()
	model := s.Now.Model.(sim.Grained)
	grains := model.Grains()
	grain := grains[(slices.Index(grains, model.Grain())+1)%len(grains)]
	h.Start(pane.Job{Name: "changing the grain", Work: func(context.Context, func(string)) error { return s.History().SetGrain(grain) }})
	pane.Sayf(h, "a step is now one %s", grain)
}
