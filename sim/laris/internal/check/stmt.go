package check

import (
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
	"laris/sim/laris/internal/syntax"
)

// stmts appends the statements that one of the source stands for.
func (c *checker) stmts(list []*program.Stmt, written syntax.Stmt) []*program.Stmt {
	switch written := written.(type) {
	case nil:
		return list
	case *syntax.Block:
		for _, inner := range written.Stmts {
			list = c.stmts(list, inner)
		}
		return list
	default:
		return append(list, c.stmt(written))
	}
}

func (c *checker) stmt(written syntax.Stmt) *program.Stmt {
	s := &program.Stmt{Kind: program.Skip, Pos: written.Where().Pos}
	switch written := written.(type) {
	case *syntax.Assign:
		c.assign(s, written)
	case *syntax.Send:
		c.send(s, written)
	case *syntax.ClockStmt:
		c.clockStmt(s, written)
	case *syntax.Call:
		c.call(s, written)
	case *syntax.IfStmt:
		s.Kind, s.Text = program.Branch, "if "+excerpt(written.Cond)
		s.Arms = []program.Arm{c.arm(s, written.Cond, written.Then)}
		s.Else = c.stmts(nil, written.Else)
	case *syntax.WhileStmt:
		s.Kind, s.Text = program.While, "while "+excerpt(written.Cond)
		s.Arms = []program.Arm{c.arm(s, written.Cond, written.Body)}
	case *syntax.CaseStmt:
		c.caseStmt(s, written)
	}
	if s.Text == "" {
		s.Text = syntax.Excerpt(written.Where().Text())
	}
	return s
}

func (c *checker) arm(s *program.Stmt, cond syntax.Expr, body syntax.Stmt) program.Arm {
	return program.Arm{Pos: s.Pos, Text: excerpt(cond), Cond: c.typed(cond, data.Bool, "a condition"), Stmts: c.stmts(nil, body)}
}

func (c *checker) caseStmt(s *program.Stmt, written *syntax.CaseStmt) {
	s.Kind, s.Text = program.Branch, "case "+written.Subject.Name
	subject := c.name(written.Subject)
	for i, clause := range written.Clauses {
		arm := program.Arm{Pos: clause.Label.Where().Pos, Text: written.Subject.Name + " == " + excerpt(clause.Label)}
		arm.Cond = c.equality(program.Equal, arm.Pos, subject, written.Subject, clause.Label)
		arm.Stmts = c.stmts(nil, clause.Body)
		if i == 0 {
			arm.Pos = s.Pos
		}
		s.Arms = append(s.Arms, arm)
	}
	s.Else = c.stmts(nil, written.Otherwise)
}

func (c *checker) assign(s *program.Stmt, written *syntax.Assign) {
	s.Kind, s.Target = program.Assign, c.target(written.Target)
	var t *data.Type
	var cited []sim.Remark
	if s.Target != nil {
		t, cited = s.Target.Type, []sim.Remark{{Pos: s.Target.Pos, Message: s.Target.Name + " is declared here"}}
	}
	if written.Indices != nil {
		s.Kind = program.AssignEntry
		s.Args, _ = c.keys(written.Target, t, written.Indices, true)
		if t != nil {
			t = t.Item
		}
	}
	s.Value = c.typed(written.Value, t, "the value for "+written.Target.Name, cited...)
}

// target resolves the name on the left of an assignment.
func (c *checker) target(name *syntax.Name) *program.Variable {
	v := c.variable(name.Name)
	_, isConstant := c.Constants[name.Name]
	switch {
	case v == nil && (isConstant || name.Name == "self"):
		c.report.Errorf(name.Pos, "cannot assign to %s, which is a constant", name.Name)
	case v == nil:
		c.unknown(name, c.visibleNames, "unknown variable %s", name.Name)
	case v.Storage == program.InParams:
		c.report.Add(sim.Errorf(name.Pos, "cannot assign to %s, which is a parameter of the LSC", v.Name).Citing(v.Pos, "it is declared here"))
	case v.Storage == program.InClocks:
		c.report.Add(sim.Errorf(name.Pos, "cannot assign to %s, which is a %s", v.Name, v.Type).Citing(v.Pos, "it is declared here"))
	default:
		return v
	}
	return nil
}

func (c *checker) send(s *program.Stmt, written *syntax.Send) {
	call := written.Telegram
	if written.To == nil {
		s.Kind = program.SendInternal
		c.internalTelegram(s, call)
		return
	}
	s.Kind = program.SendExternal
	s.To = c.typed(written.To, c.ComponentType, "the receiver")
	s.Port = c.typed(written.Port, c.PortType, "the port")
	if s.Telegram = c.external[call.Name.Name]; s.Telegram != nil {
		s.Args = c.arguments(call, "telegram", s.Telegram.Params, s.Telegram.Pos)
		return
	}
	// No LSC has a flow for it, so this send fixes its data.
	if s.Args = c.untyped(call); !slices.Contains(s.Args, nil) {
		params := make([]*program.Variable, len(s.Args))
		for i, arg := range s.Args {
			params[i] = &program.Variable{Type: arg.Type}
		}
		s.Telegram = c.externalTelegram(call.Name, params)
	}
}

func (c *checker) internalTelegram(s *program.Stmt, call *syntax.Call) {
	name := call.Name.Name
	if s.Telegram = c.class.internal[name]; s.Telegram == nil {
		c.unknown(call.Name, maps.Keys(c.class.internal), "LSC %s has no flow mes ? %s for this internal telegram", c.class.Name, name)
		c.untyped(call)
		return
	}
	s.Args = c.arguments(call, "internal telegram", s.Telegram.Params, s.Telegram.Pos)
}

func (c *checker) clockStmt(s *program.Stmt, written *syntax.ClockStmt) {
	var want *data.Type
	switch written.Op {
	case syntax.Start:
		s.Kind, want = program.StartTimer, data.Timer
	case syntax.SetTimeout:
		s.Kind, want = program.SetTimeout, data.Timeout
	case syntax.SetCycler:
		s.Kind, want = program.SetCycler, data.Cycler
	default:
		s.Kind = program.StopClock
	}
	s.Target = c.clock(written.Clock, want, written.Op)
	if written.Telegram != nil {
		s.Value = c.typed(written.Delay, data.Int, "the delay")
		c.internalTelegram(s, written.Telegram)
	}
}

func (c *checker) call(s *program.Stmt, call *syntax.Call) {
	name := call.Name.Name
	s.Kind, s.Callee = program.Call, c.class.procs[name]
	switch {
	case s.Callee != nil:
		s.Args = c.arguments(call, "procedure", s.Callee.Params(), s.Callee.Pos)
		return
	case c.class.internal[name] != nil:
		c.unknown(call.Name, maps.Keys(c.class.procs), "unknown procedure %[1]s; to send the internal telegram, write ! %[1]s(...)", name)
	default:
		c.unknown(call.Name, maps.Keys(c.class.procs), "unknown procedure %s", name)
	}
	c.untyped(call)
}
