package drive

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// openMoves returns what a random step chooses from: the system's own moves and
// the offers that are open. Time passes freely unless an offer rules it.
func openMoves(now *session.Moment) []sim.Choice {
	offersTime := slices.ContainsFunc(now.Offers, func(o session.Offer) bool { return o.Choice.Kind() == sim.Delay })
	var moves []sim.Choice
	for _, choice := range now.Choices {
		if choice.Kind() == sim.Internal || choice.Kind() == sim.Delay && !offersTime && timeMatters(now.Model, now.State) {
			moves = append(moves, choice)
		}
	}
	for _, offer := range now.Offers {
		if offer.Open {
			moves = append(moves, offer.Choice)
		}
	}
	if tick, ok := now.Tick(); ok && len(moves) == 0 && !offersTime && timeMatters(now.Model, now.State) {
		moves = append(moves, tick)
	}
	return moves
}

// timeMatters is false if no number of ticks would make anything happen.
func timeMatters(m sim.Model, state sim.State) bool {
	if clocked, ok := m.(sim.Clocked); ok {
		_, expires := clocked.NextExpiry(state)
		return expires
	}
	return true
}

// randomLeap is false if nothing can happen. It needs no seed: the history has the step.
func randomLeap(now *session.Moment) (leap, bool) {
	moves := openMoves(now)
	return leap{name: "taking a random step", next: func(ctx context.Context, state sim.State, taken int) (sim.Choice, error) {
		if taken > 0 {
			return nil, nil
		}
		rng := rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64()))
		choice := moves[rng.IntN(len(moves))]
		if varied, ok := now.Model.(sim.Varied); ok {
			return varied.DrawVariant(ctx, state, choice, rng)
		}
		return choice, nil
	}}, len(moves) > 0
}

const nothingHappens = "nothing can happen by itself: i sends an input, I offers one"

func randomStep(h pane.Host) {
	step, ok := randomLeap(h.Session().Now)
	if !ok {
		pane.Sayf(h, nothingHappens)
		return
	}
	step.start(h)
}

// speeds are in steps a second.
var speeds = []float64{0.5, 1, 2, 4, 8, 16, 32, 64}

// A player replays the steps ahead, and at the end of a branch takes random ones.
type player struct {
	speed   int // an index of speeds
	round   int // counts the starts and stops, so that an old timer does nothing
	playing bool
	replays bool            // it was started before the end of the branch, and stops there
	left    *session.Moment // where it left the run
}

func newPlayer() *player { return &player{speed: slices.Index(speeds, 4)} }

func (p *player) commands() []pane.Command {
	playing := func(pane.Host) bool { return p.playing }
	faster := func(by int) func(pane.Host) {
		return func(h pane.Host) {
			p.speed = min(max(p.speed+by, 0), len(speeds)-1)
			p.tell(h)
		}
	}
	return []pane.Command{
		{Keys: []string{"p"}, Name: "pause", Group: Group, Anytime: true, Applies: playing, Run: p.pause},
		{Keys: []string{"p"}, Name: "play", Help: "play or pause: the steps ahead, or at the end random ones", Group: Group, Run: p.play},
		{Keys: []string{"+", "}"}, Name: "faster", Help: "play faster", Group: Group, Anytime: true, Run: faster(1)},
		{Keys: []string{"-", "{"}, Name: "slower", Help: "play slower", Group: Group, Anytime: true, Run: faster(-1)},
	}
}

func (p *player) tell(h pane.Host) {
	speed := fmt.Sprintf("%g steps a second", speeds[p.speed])
	if p.playing {
		h.Say(canvas.Styled("► playing at "+speed, canvas.Accent).Add(" · p pauses · + faster · - slower", canvas.Faint))
	} else {
		pane.Sayf(h, "p plays at %s", speed)
	}
}

func (p *player) play(h pane.Host) {
	now := h.Session().Now
	p.playing, p.replays, p.left = true, now.Next != nil, now
	p.round++
	p.step(h)
}

func (p *player) pause(h pane.Host) { p.stop(h, "paused") }

func (p *player) stop(h pane.Host, why string) {
	p.playing = false
	if p.round++; why != "" {
		pane.Sayf(h, "%s", why)
	}
}

func (p *player) step(h pane.Host) {
	now := h.Session().Now
	step, ok := randomLeap(now)
	switch {
	case now.Point != p.left.Point:
		p.stop(h, "paused, as you have taken over")
		return
	case now.Next != nil && p.replays:
		step = redoLeap()
	case p.replays:
		p.stop(h, "this is the end of the branch; p goes on with random steps")
		return
	case !ok:
		p.stop(h, nothingHappens)
		return
	}
	round := p.round
	step.then = func(clean bool) {
		if p.left = h.Session().Now; !clean {
			p.stop(h, "")
			return
		}
		h.After(time.Duration(float64(time.Second)/speeds[p.speed]), func() {
			if p.round == round {
				p.step(h)
			}
		})
	}
	p.tell(h)
	step.start(h)
}
