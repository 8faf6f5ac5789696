package machine

import (
	"slices"
	"sync"

	"laris/sim"
	"laris/sim/laris/internal/program"
)

// A Machine is a compiled program. It is safe for concurrent use.
type Machine struct {
	*program.Program
	entries []*instr // by the index of the body
	instrs  int
	paths   []lazyPaths // by the index of the component
}

// An instr is one action, or a call. Together they form a graph, so there are
// no jumps; nil stands for the end of a body.
type instr struct {
	kind     program.StmtKind // a Branch tests one arm
	next     *instr
	orElse   *instr // where a test that fails goes on
	value    evaluator
	to, port evaluator
	args     []evaluator
	cost     int // its share of MaxActions

	usesClock, loops bool // see Outcome

	stmt     *program.Stmt
	operands []*program.Expr
	body     *program.Body
	pos      sim.Pos
	text     string
	number   int

	reads     []*program.Variable // see Runner.reads
	readsOnce sync.Once
}

// Costly statements count as several actions, so that a limit is reached soon.
const (
	operandsPerAction = 32
	actionsPerRun     = 8 // of an array that is built anew
)

// Compile turns a program into closures.
func Compile(p *program.Program) *Machine {
	m := &Machine{Program: p, paths: make([]lazyPaths, len(p.Components))}
	for _, lsc := range p.LSCs {
		for _, body := range lsc.Bodies {
			m.entries = append(m.entries, m.sequence(body, body.Stmts, nil))
		}
	}
	return m
}

// sequence returns the first instruction of statements that lead on to next.
func (m *Machine) sequence(body *program.Body, stmts []*program.Stmt, next *instr) *instr {
	for _, s := range slices.Backward(stmts) {
		switch s.Kind {
		case program.Branch:
			next = m.branch(body, s, next)
		case program.While:
			test := m.test(body, s, s.Arms[0])
			test.next, test.orElse = m.sequence(body, s.Arms[0].Stmts, test), next
			next = test
		default:
			next = m.action(body, s, next)
		}
	}
	return next
}

func (m *Machine) newInstr(body *program.Body, s *program.Stmt, operands ...*program.Expr) *instr {
	m.instrs++
	in := &instr{kind: s.Kind, stmt: s, operands: operands, body: body, pos: s.Pos, text: s.Text, number: m.instrs}
	in.loops = s.Kind == program.While || s.Kind == program.Call
	in.usesClock = s.Target != nil && s.Target.Storage == program.InClocks
	size := 0
	for _, e := range operands {
		e.Visit(func(e *program.Expr) {
			size++
			in.usesClock = in.usesClock || e.Op == program.ClockActive || e.Op == program.ClockValue
		})
	}
	if s.Callee != nil {
		size += len(s.Callee.Locals)
	}
	in.cost = 1 + size/operandsPerAction
	return in
}

func (m *Machine) action(body *program.Body, s *program.Stmt, next *instr) *instr {
	in := m.newInstr(body, s, s.Operands()...)
	in.next, in.value, in.to, in.port, in.args = next, compile(s.Value), compile(s.To), compile(s.Port), compileAll(s.Args)
	return in
}

func (m *Machine) test(body *program.Body, s *program.Stmt, arm program.Arm) *instr {
	in := m.newInstr(body, s, arm.Cond)
	in.kind, in.pos, in.text, in.value = program.Branch, arm.Pos, arm.Text, compile(arm.Cond)
	return in
}

func (m *Machine) branch(body *program.Body, s *program.Stmt, next *instr) *instr {
	orElse := s.Else
	if len(orElse) == 0 {
		orElse = []*program.Stmt{{Kind: program.Skip, Pos: s.Pos, Text: "skip"}}
	}
	rest := m.sequence(body, orElse, next)
	for _, arm := range slices.Backward(s.Arms) {
		test := m.test(body, s, arm)
		test.next, test.orElse = m.sequence(body, arm.Stmts, next), rest
		rest = test
	}
	return rest
}
