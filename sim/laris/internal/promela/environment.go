package promela

import (
	"fmt"
	"slices"

	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// setupChunk is the number of statements in one d_step of the set-up.
const setupChunk = 50

func isTimer(clock *program.Variable) bool { return clock.Type == data.Timer }

// field returns a parameter, variable or clock of a component.
func field(c *program.Component, v *program.Variable) string {
	return "at_" + c.Name + "." + own(v.Name)
}

func buffer(c *program.Component) string { return "buffer_of(" + own(c.Name) + ")" }

// environment writes the process that sets up the start and makes the offers.
func (x *exporter) environment(out *text) {
	out.add("\n\n/* ---- The start, and the environment ---- */\n", "init {", "  atomic {")
	for chunk := range slices.Chunk(x.setup(), setupChunk) {
		out.add(indented("    ", indivisible(concatenated(chunk...)))...)
	}
	for _, c := range x.Components {
		out.addf("    run lsc_%s(%s, %d);", c.LSC.Name, own(c.Name), slices.Index(x.instances[c.LSC], c))
	}
	out.add("    d_step { end_step(); ready = true }", "  };", "end:", "  do")
	before := out.Len()
	for i, offer := range x.Offers {
		switch guard, spend := offerGuard(i, offer); {
		case offer.To == nil:
			x.tick(out, offer, guard, spend)
		case offer.Telegram != nil:
			x.step(out, offer.Pos, "offer "+offer.Name, guard, spend, statement("put(%s, %s)", buffer(offer.To), x.message(offer.Telegram, offer.Pos)))
		}
	}
	if out.Len() == before {
		out.add("  :: d_step { !ready -> skip } /* nothing is offered */")
	}
	out.add("  od", "}")
}

// setup returns the statements that make the start from a state of zeros.
func (x *exporter) setup() (steps []code) {
	starting := 0
	for i, c := range x.Components {
		part := x.Parts[i]
		for slot, v := range c.LSC.Params {
			steps = append(steps, x.setValue(c, v, c.Args[slot])...)
		}
		for _, v := range c.LSC.Vars {
			steps = append(steps, x.setValue(c, v, part.Local.Var(v))...)
		}
		for slot, v := range c.LSC.Clocks {
			steps = append(steps, x.setClock(c, v, part.Local.Clocks[slot])...)
		}
		for _, telegram := range part.Buffer {
			steps = append(steps, statement("put(%s, %s)", buffer(c), x.message(telegram, telegram.Pos)))
		}
		if part.Local.Started {
			steps = append(steps, statement("at_%s.started = true", c.Name))
		} else {
			starting++
		}
	}
	for i, l := range x.links {
		steps = append(steps, statement("route(%s, %s) = %d", own(l.from.Name), own(l.to.Name), i+1))
	}
	for _, channel := range x.Channels {
		for _, telegram := range channel.Telegrams {
			steps = append(steps, statement("put(channel[%d], %s)", slices.Index(x.links, link{channel.From, channel.To}), x.message(telegram, telegram.Pos)))
		}
	}
	for i, offer := range x.Offers {
		if offer.Times > 0 {
			steps = append(steps, statement("uses_left[%d] = %d", i, offer.Times))
		}
	}
	if starting > 0 {
		steps = append(steps, statement("pending = pending + %d", starting))
	}
	return steps
}

func (x *exporter) setValue(c *program.Component, v *program.Variable, value data.Value) (steps []code) {
	if value == (data.Value{}) {
		return nil
	}
	contents := x.contents(v.Type, value, v.Pos)
	if v.Type.IsBasic() {
		return []code{statement("%s = %s", field(c, v), contents[0])}
	}
	zero := x.constant(v.Type.Item, data.Value{}, v.Pos)
	for i, item := range contents {
		if item != zero {
			steps = append(steps, statement("%s[%d] = %s", field(c, v), i, item))
		}
	}
	return steps
}

func (x *exporter) setClock(c *program.Component, v *program.Variable, clock machine.Clock) (steps []code) {
	set := func(part, value string) { steps = append(steps, statement("%s.%s = %s", field(c, v), part, value)) }
	if clock.Active {
		set("on", "true")
		set("slices", x.constant(data.Int, data.Value{N: clock.Value}, v.Pos))
	}
	if clock.CountsDown() {
		set("period", x.constant(data.Int, data.Value{N: clock.Period}, v.Pos))
		set("sends", telegramName(clock.Telegram.Signature))
		for i, item := range x.dataOf(clock.Telegram, v.Pos) {
			set(fmt.Sprintf("carries[%d]", i), item)
		}
	}
	return steps
}

// tick writes the one step that is not deterministic: the clocks of a component
// that expire together enter its buffer in any order.
func (x *exporter) tick(out *text, offer Offer, guard string, spend code) {
	out.addf("  :: atomic { %s -> /* offer %s */", guard, inert(offer.Name))
	lines := spend.lines
	for _, c := range x.Components {
		var aging []code
		var expiries []option
		for _, clock := range c.LSC.Clocks {
			name := field(c, clock)
			if isTimer(clock) {
				aging = append(aging, statement("count_up(%s)", name))
				continue
			}
			aging = append(aging, statement("count_down(%s)", name))
			expiries = append(expiries, option{guard: fmt.Sprintf("d_step { expired(%[1]s) -> expire(%[1]s, %[2]s) }", name, buffer(c))})
		}
		for chunk := range slices.Chunk(aging, setupChunk) {
			lines = append(lines, indivisible(concatenated(chunk...))...)
		}
		if expiries != nil {
			lines = append(lines, selection("do", append(expiries, option{"else", statement("break")})...).lines...)
		}
	}
	out.add(indented("       ", append(lines, "d_step { end_step() } }"))...)
}
