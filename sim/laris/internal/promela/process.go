package promela

import (
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/program"
)

// class writes the bodies of an LSC, and the process that its components run.
func (x *exporter) class(out *text, lsc *program.LSC) {
	heading := fmt.Sprintf("\n\n/* ---- LSC %[1]s ---- */\n\n#undef my\n#define my vars_%[1]s[me]", lsc.Name)
	x.learn(heading)
	out.add(heading)
	for _, body := range x.bodies[lsc] {
		x.body(out, lsc, body)
	}
	panics := x.panicking(out, lsc)
	out.addf("\nproctype lsc_%s(byte self; byte me) {\nend:\n  do", lsc.Name)
	for _, body := range lsc.Bodies {
		x.flowStep(out, lsc, body, panics)
	}
	for i, l := range x.links {
		if l.to.LSC == lsc {
			x.deliveryStep(out, i, panics)
		}
	}
	for i, offer := range x.Offers {
		if offer.To != nil && offer.To.LSC == lsc && offer.Telegram == nil {
			guard, spend := offerGuard(i, offer)
			x.step(out, offer.Pos, "offer "+offer.Name, "self == "+own(offer.To.Name)+" && "+guard, spend, panics.call())
		}
	}
	out.add("  od", "}")
}

// panicking writes what a panic does. The clause starts again if it sticks itself.
func (x *exporter) panicking(out *text, lsc *program.LSC) *inline {
	clause := x.inlines[lsc.Panic].call()
	body := concatenated(statement("empty_inbox()"), statement("my.started = true"), statement("stuck = false"), clause)
	if clause.sticks {
		again := selection("if", option{"stuck && in_time", concatenated(statement("note_panic()"), statement("count_round()"))}, option{"else", statement("break")})
		body = selection("do", option{"true", concatenated(body, again)})
	}
	in := &inline{x.fresh("panics", lsc.Name), body}
	out.add("")
	x.define(out, in, lsc.Panic.Pos)
	return in
}

func (x *exporter) flowStep(out *text, lsc *program.LSC, body *program.Body, panics *inline) {
	var guard string
	var first code
	switch {
	case body == lsc.Initial:
		guard, first = "!my.started", statement("my.started = true; pending--")
	case body.Telegram != nil:
		guard = fmt.Sprintf("my.started && inbox?[%s, %s%s]", telegramName(body.Telegram), x.portOf(body.Telegram.Owner == nil, body.Port), x.numbered("_"))
		first = statement("take(inbox)")
	default:
		return
	}
	flow := x.inlines[body].call()
	if flow.sticks {
		flow = concatenated(flow, oneLine(selection("if", option{"stuck", oneLine(concatenated(statement("note_panic()"), panics.call()))}, option{guard: "else"})))
	}
	x.step(out, body.Pos, "", guard, first, flow)
}

func (x *exporter) deliveryStep(out *text, index int, panics *inline) {
	l := x.links[index]
	var expected []string
	for _, telegram := range x.Signatures {
		var ports []string
		for _, body := range l.to.LSC.Bodies {
			if body.Telegram == telegram && telegram.Owner == nil {
				ports = append(ports, "port == "+x.portOf(true, body.Port))
			}
		}
		if ports != nil && x.mayCarry(l, telegram) {
			expected = append(expected, fmt.Sprintf("(telegram == %s && (%s))", telegramName(telegram), strings.Join(ports, " || ")))
		}
	}
	arrival := concatenated(statement("note_panic()"), panics.call())
	if expected != nil {
		accept := statement("put(inbox, telegram, port%s)", x.numbered("datum[#]"))
		arrival = selection("if", option{strings.Join(expected, " ||\n           "), accept}, option{"else", oneLine(arrival)})
	}
	guard := fmt.Sprintf("self == %s && len(channel[%d]) > 0", own(l.to.Name), index)
	x.step(out, l.to.Pos, "deliver "+l.from.Name+" "+l.to.Name, guard, statement("take(channel[%d])", index), arrival)
}

// mayCarry tells whether a telegram can ever be in a channel.
func (x *exporter) mayCarry(l link, telegram *program.Signature) (may bool) {
	x.eachStmt(l.from.LSC, func(s *program.Stmt) { may = may || s.Telegram == telegram && slices.Contains(x.receivers[s], l) })
	for _, channel := range x.Channels {
		for _, held := range channel.Telegrams {
			may = may || held.Signature == telegram && l == link{channel.From, channel.To}
		}
	}
	return may
}

// step writes one option of a process, which is one step of the simulator.
func (x *exporter) step(out *text, pos sim.Pos, remark, guard string, parts ...code) {
	body := concatenated(append(parts, statement("end_step()"))...)
	if x.measure(body.lines...).statements > maxStepSize {
		x.refuse(pos, "with its calls written out, this step has more than the %d statements that Spin takes at once", maxStepSize)
	}
	if remark != "" {
		remark = " /* " + inert(remark) + " */"
	}
	if len(body.lines) <= 3 {
		body = oneLine(body)
	}
	out.addf("  :: d_step { %s ->%s", guard, remark)
	body.lines[len(body.lines)-1] = strings.TrimSuffix(body.lines[len(body.lines)-1], ";") + " }"
	out.add(indented("       ", body.lines)...)
}

// offerGuard returns when an offer is open, and what counts its use.
func offerGuard(index int, offer Offer) (guard string, spend code) {
	var conditions []string
	if offer.Times >= 0 {
		conditions, spend = append(conditions, fmt.Sprintf("uses_left[%d] > 0", index)), statement("uses_left[%d]--", index)
	}
	if offer.WhenIdle {
		conditions = append(conditions, "pending == 0")
	}
	if conditions == nil {
		return "true", spend
	}
	return strings.Join(conditions, " && "), spend
}
