package search

import (
	"maps"
	"testing"

	"laris/sim/search/internal/bfs"
)

// idleStates returns the keys of the states in which nothing is pending, or nil
// if there are too many states.
func (d *desk) idleStates(p *Problem, full bool) map[string]bool {
	task := p.task(Options{Full: full, Limits: small})
	task.KeepGraph = true
	var err error
	if task.Start, err = p.start(d.Context()); err != nil {
		d.Fatal(err)
	}
	s, err := bfs.Run(d.Context(), task)
	if err != nil {
		d.Fatal(err)
	}
	defer s.Close()
	if s.Cut != nil {
		return nil
	}
	keys := map[string]bool{}
	for id := range s.States {
		state, _, err := s.Visit(d.Context(), id)
		if err != nil {
			d.Fatal(err)
		}
		if idle(p.model, state) {
			keys[string(p.model.AppendKey(nil, state))] = true
		}
	}
	return keys
}

// A run that is taken first lies on every way to an idle state, so if it does
// commute, none of those is lost. That shows a wrong reduction far sooner than
// a verdict does.
func TestReductionKeepsEveryIdleState(t *testing.T) {
	eachGenerated(t, func(d *desk, p *Problem) {
		p.compile(nil)
		if full := d.idleStates(p, true); full != nil && !maps.Equal(full, d.idleStates(p, false)) {
			d.Error("the reduced search has other idle states")
		}
	})
}

const pair = `LSC node () =
  vars On:Bool; Seen:Int
  initial skip
  mes log? PING() = Log |> log ! PONG()
  mes log? LIGHT() = On:= true; Log |> log ! LIT()
  mes log? SPIN() = while true do skip
  mes log? ECHO() = ! NOTE()
  mes log? MARK() = if Seen == 0 then On:= true
  mes ? NOTE() = Seen:= 1
  panic skip
System pair =
  External components = {}
  External ports = {}
  A node()
  B node()
`

// In each case the property fails only if A's run comes late.
func TestReductionLeavesTheOrdersThatMatter(t *testing.T) {
	for name, lines := range map[string]string{
		"a value that is read":     "send A log LIGHT()\nsend B log LIGHT()\nalways [p] A.On or not B.On",
		"an event that is watched": "send A log PING()\nsend B log LIGHT()\nalways [p] not (B.On and sent(PONG))",
		"a step with no event":     "send A log PING()\nsend B log LIGHT()\nalways [p] sent(LIT) or not B.On",
		"the next state":           "send A log PING()\nsend B log LIGHT()\nltl [p] X (not B.On)",
		"an endless flow":          "grain statement\nsend A log SPIN()\nsend B log LIGHT()\nalways [p] not B.On",
		"a telegram to itself":     "send A log ECHO()\noffer send A log MARK() times 1\nalways [p] not A.On",
	} {
		d := newDesk(t, "pair.laris", pair)
		if v := d.explore(d.problem("settle\n"+lines), Options{}).Verdicts[0]; v.Status != Fails {
			t.Errorf("%s: the property %s", name, v.Status)
		}
	}
}
