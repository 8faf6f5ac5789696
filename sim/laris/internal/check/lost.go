package check

import (
	"encoding/binary"
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
	"laris/sim/laris/internal/syntax"
)

// The search for lost telegrams only warns, so it may give up.
const (
	lostSearchBudget = 5_000_000 // statements and operands, over all components
	lostSearchDepth  = 16        // calls
)

// A lostSearch follows the bodies of one component after another with what its
// binding makes known: the parameters of the LSC, and the parameters of a
// procedure that are given known values and are never assigned. It skips the
// branches that those rule out.
type lostSearch struct {
	*program.Program
	report    *syntax.Report
	component *program.Component
	budget    int
	assigned  map[*program.Variable]bool
	warned    map[*program.Stmt]bool
	called    map[string]bool // by the present component, with these values
}

type knownLocals map[*program.Variable]data.Value

// warnOfLostTelegrams warns of each send that evidently cannot arrive.
func warnOfLostTelegrams(p *program.Program, report *syntax.Report) {
	search := &lostSearch{
		Program: p, report: report, budget: lostSearchBudget,
		assigned: map[*program.Variable]bool{}, warned: map[*program.Stmt]bool{}, called: map[string]bool{},
	}
	for _, lsc := range p.LSCs {
		for _, body := range lsc.Bodies {
			for s := range program.Walk(body.Stmts) {
				search.assigned[s.Target] = true
			}
		}
	}
	for _, component := range p.Components {
		search.component = component
		clear(search.called)
		for _, body := range component.LSC.Bodies {
			if search.budget < 0 {
				return
			}
			if !body.IsProc {
				search.follow(body.Stmts, nil, 0)
			}
		}
	}
}

func (l *lostSearch) value(e *program.Expr, locals knownLocals) (data.Value, bool) {
	e.Visit(func(*program.Expr) { l.budget-- })
	v, err := e.Eval(func(leaf *program.Expr) (data.Value, bool) {
		switch {
		case leaf.Op == program.Self:
			return l.component.Self(), true
		case leaf.Variable.Storage == program.InParams:
			return l.component.Args[leaf.Variable.Slot], true
		default:
			v, ok := locals[leaf.Variable]
			return v, ok
		}
	})
	l.budget -= v.Size()
	return v, err == nil
}

// truth returns the value of a condition, also where one operand decides it.
func (l *lostSearch) truth(e *program.Expr, locals knownLocals) (holds, known bool) {
	switch e.Op {
	case program.Not:
		holds, known = l.truth(e.Args[0], locals)
		return !holds, known
	case program.And, program.Or:
		decisive := e.Op == program.Or
		left, leftKnown := l.truth(e.Args[0], locals)
		right, rightKnown := l.truth(e.Args[1], locals)
		if leftKnown && left == decisive || rightKnown && right == decisive {
			return decisive, true
		}
		return !decisive, leftKnown && rightKnown
	default:
		v, ok := l.value(e, locals)
		return v.N != 0, ok
	}
}

func (l *lostSearch) follow(stmts []*program.Stmt, locals knownLocals, depth int) {
	for _, s := range stmts {
		if l.budget--; l.budget < 0 {
			return
		}
		switch s.Kind {
		case program.SendExternal:
			l.send(s, locals)
		case program.Call:
			l.call(s, locals, depth)
		case program.Branch, program.While:
			l.branch(s, locals, depth)
		}
	}
}

func (l *lostSearch) branch(s *program.Stmt, locals knownLocals, depth int) {
	for _, arm := range s.Arms {
		holds, known := l.truth(arm.Cond, locals)
		if holds || !known {
			l.follow(arm.Stmts, locals, depth)
		}
		if holds && known {
			return
		}
	}
	l.follow(s.Else, locals, depth)
}

func (l *lostSearch) call(s *program.Stmt, locals knownLocals, depth int) {
	passed := knownLocals{}
	key := binary.AppendUvarint(nil, uint64(s.Callee.Index))
	for i, param := range s.Callee.Params() {
		if v, ok := l.value(s.Args[i], locals); ok && !l.assigned[param] {
			passed[param] = v
			key = data.AppendKey(binary.AppendUvarint(key, uint64(i)), []data.Value{v})
		}
	}
	if depth < lostSearchDepth && !l.called[string(key)] {
		l.called[string(key)] = true
		l.follow(s.Callee.Stmts, passed, depth+1)
	}
}

func (l *lostSearch) send(s *program.Stmt, locals knownLocals) {
	to, known := l.value(s.To, locals)
	receiver := l.Bound(to)
	if !known || receiver == nil || l.warned[s] || l.report.IsFull() {
		return
	}
	sender, name := l.component, s.Telegram.Name
	var warning sim.Diagnostic
	switch port, known := l.value(s.Port, locals); {
	case receiver == sender:
		warning = sim.Warningf(s.Pos, "%s sends %s to itself here, which is stuck", sender.Name, name)
	case known && receiver.LSC.Flow(s.Telegram, port.N) == nil:
		warning = sim.Warningf(s.Pos, "%s sends %s to %s, which has no flow mes %s? %[2]s and would panic%[5]s",
			sender.Name, name, receiver.Name, l.PortType.Format(port), l.hint(s, receiver))
	case !known && !l.telegramsOf(receiver)[name]:
		warning = sim.Warningf(s.Pos, "%s sends %s to %s, which has no flow for it on any port and would panic%s",
			sender.Name, name, receiver.Name, l.hint(s, receiver))
	default:
		return
	}
	l.warned[s] = true
	l.report.Add(warning.Citing(sender.Pos, sender.Name+" is bound here"))
}

func (l *lostSearch) telegramsOf(c *program.Component) map[string]bool {
	l.budget -= len(c.LSC.Bodies)
	names := map[string]bool{}
	for _, body := range c.LSC.Bodies {
		if body.Telegram != nil && body.Telegram.Owner == nil {
			names[body.Telegram.Name] = true
		}
	}
	return names
}

// hint suggests a spelling for a telegram for which no LSC has a flow.
func (l *lostSearch) hint(s *program.Stmt, receiver *program.Component) string {
	if slices.ContainsFunc(l.LSCs, func(lsc *program.LSC) bool {
		return slices.ContainsFunc(lsc.Bodies, func(b *program.Body) bool { return b.Telegram == s.Telegram })
	}) {
		return ""
	}
	return spell.Hint(s.Telegram.Name, maps.Keys(l.telegramsOf(receiver)))
}
