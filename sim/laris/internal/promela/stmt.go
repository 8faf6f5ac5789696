package promela

import (
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/program"
)

// An inline is a body under its Promela name.
type inline struct {
	name string
	code
}

func (in *inline) call() code {
	return code{lines: []string{in.name + "();"}, sticks: in.sticks}
}

// body writes a body, whose callees have been written. A caller sets the
// parameters of a procedure; a flow takes its own from the telegram.
func (x *exporter) body(out *text, lsc *program.LSC, body *program.Body) {
	var parts []code
	field := 0
	for i, v := range body.Locals {
		name, cells := x.variable(v), x.cells(v.Type, v.Pos)
		switch {
		case i >= body.Arity && v.Type.IsBasic():
			parts = append(parts, statement("%s = 0", name))
		case i >= body.Arity:
			parts = append(parts, statement("clear(%s, %d)", name, cells))
		case body.IsProc:
		case v.Type.IsBasic():
			parts = append(parts, statement("%s = datum[%d]", name, field))
		default:
			parts = append(parts, statement("copy(%s, %d, datum[%d + k])", name, cells, field))
		}
		field += cells
	}
	in := &inline{x.fresh("do", lsc.Name, body.Name), concatenated(append(parts, x.stmts(body.Stmts))...)}
	x.inlines[body] = in
	out.addf("\n/* %s, line %d */", body.Name, body.Pos.Line())
	x.define(out, in, body.Pos)
}

func (x *exporter) define(out *text, in *inline, pos sim.Pos) {
	lines := indented("  ", in.lines)
	written := x.measure(lines...)
	if x.inlineSizes[in.name] = written; written.characters > maxTextSize {
		x.refuse(pos, "this body is too long for Spin")
	}
	out.addf("inline %s() {", in.name)
	out.add(append(lines, "}")...)
}

func (x *exporter) stmts(stmts []*program.Stmt) code {
	var parts []code
	for _, s := range stmts {
		parts = append(parts, x.stmt(s)...)
	}
	return sequence(parts...)
}

func (x *exporter) stmt(s *program.Stmt) []code {
	v := &evaluation{exporter: x}
	switch s.Kind {
	case program.Assign:
		return v.then(x.assignment(s.Target, v.expr(s.Value), s.Pos))
	case program.AssignEntry:
		keys, item := v.keys(s.Target.Type, s.Args), v.expr(s.Value)
		return v.then(x.write(x.variable(s.Target), s.Target.Type, s.Args, keys, item)...)
	case program.SendExternal:
		return v.send(s)
	case program.SendInternal:
		fields := append([]string{telegramName(s.Telegram), "0"}, v.fields(s.Args)...)
		return v.then(statement("put(inbox, %s)", x.padded(fields...)))
	case program.StartTimer:
		return []code{statement("start(%s)", x.variable(s.Target))}
	case program.StopClock:
		return []code{x.stop(s.Target)}
	case program.SetTimeout, program.SetCycler:
		return v.countDown(s)
	case program.Call:
		return v.call(s)
	case program.Branch:
		return x.branch(s.Arms, s.Else)
	case program.While:
		return []code{x.loop(s.Arms[0])}
	default:
		return []code{statement("skip")}
	}
}

func (x *exporter) assignment(to *program.Variable, value string, pos sim.Pos) code {
	if to.Type.IsBasic() {
		return statement("%s = %s", x.variable(to), bare(value))
	}
	return statement("copy(%s, %d, %s[k])", x.variable(to), x.cells(to.Type, pos), value)
}

func (v *evaluation) send(s *program.Stmt) []code {
	to, port, fields := v.expr(s.To), v.expr(s.Port), v.fields(s.Args)
	links := v.receivers[s]
	if len(links) == 0 {
		output := statement("skip")
		output.lines[0] += " /* output: " + inert(s.Text) + " */"
		return v.then(output)
	}
	if slices.ContainsFunc(links, func(l link) bool { return l.from == l.to }) {
		v.add(require("%s != self", to))
	}
	fields = append([]string{telegramName(s.Telegram), bare(port)}, fields...)
	return v.then(statement("send(%s, %s)", bare(to), v.padded(fields...)))
}

func (v *evaluation) countDown(s *program.Stmt) []code {
	delay, fields := v.expr(s.Value), v.fields(s.Args)
	if s.Value.Op != program.Const || s.Value.Value.N < 1 {
		v.add(require("%s >= 1", delay))
	}
	// The delay and the data may read the clock, so they are computed first.
	steps := []code{statement("item = %s", bare(delay))}
	for i := range v.width {
		value := "0"
		if i < len(fields) {
			value = fields[i]
		}
		steps = append(steps, statement("held[%d] = %s", i, value))
	}
	setter := map[program.StmtKind]string{program.SetTimeout: "set_timeout", program.SetCycler: "set_cycler"}[s.Kind]
	set := statement("%s(%s, %s)", setter, v.variable(s.Target), telegramName(s.Telegram))
	return v.then(oneLine(concatenated(append(steps, set)...)))
}

func (x *exporter) stop(clock *program.Variable) code {
	if isTimer(clock) {
		return statement("stop_timer(%s)", x.variable(clock))
	}
	return statement("stop(%s)", x.variable(clock))
}

func (v *evaluation) call(s *program.Stmt) []code {
	var passing []code
	for i, arg := range s.Args {
		passing = append(passing, v.assignment(s.Callee.Locals[i], v.expr(arg), arg.Pos))
	}
	return v.then(oneLine(concatenated(append(passing, v.inlines[s.Callee].call())...)))
}

func (x *exporter) branch(arms []program.Arm, orElse []*program.Stmt) []code {
	v := &evaluation{exporter: x}
	var options []option
	for _, arm := range arms[:max(exclusiveArms(arms), 1)] {
		options = append(options, option{v.expr(arm.Cond), x.stmts(arm.Stmts)})
	}
	arms = arms[len(options):]
	rest := option{guard: "else"}
	if len(arms) > 0 {
		rest.body = sequence(x.branch(arms, orElse)...)
	} else {
		rest.body = x.stmts(orElse)
	}
	return v.then(selection("if", append(options, rest)...))
}

// exclusiveArms counts the first arms of a case statement that have different
// constants as labels, so that their order does not matter.
func exclusiveArms(arms []program.Arm) int {
	labels := map[int64]bool{}
	for _, arm := range arms {
		if arm.Cond.Op != program.Equal || arm.Cond.Args[1].Op != program.Const || labels[arm.Cond.Args[1].Value.N] {
			break
		}
		labels[arm.Cond.Args[1].Value.N] = true
	}
	return len(labels)
}

func (x *exporter) loop(arm program.Arm) code {
	v := &evaluation{exporter: x}
	cond, body := "in_time && "+v.expr(arm.Cond), concatenated(statement("count_round()"), x.stmts(arm.Stmts))
	leave := option{"else", statement("break")}
	if body.sticks || len(v.steps) > 0 {
		cond = "!stuck && " + cond
	}
	if len(v.steps) == 0 {
		return selection("do", option{cond, body}, leave)
	}
	test := selection("if", option{cond, body}, leave)
	return selection("do", option{"!stuck", concatenated(sequence(v.steps...), test)}, leave)
}
