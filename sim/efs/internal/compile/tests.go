package compile

import (
	"laris/sim"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

// A Test is a compiled sub-sequence.
type Test struct {
	Decl         *dict.SubSequence
	Old          bool // it runs by the rules of 2013
	SubSteps     []SubStep
	Expectations []Expectation // of all sub-steps, in order
}

// A SubStep is a compiled sub-step.
type SubStep struct {
	Decl        *dict.SubStep
	Name        string // with its test case and step
	Actions     []vm.Stmt
	First, Last int // its expectations are those from First up to Last
}

// An Expectation is a compiled expectation.
type Expectation struct {
	dict.Expectation
	SubStep   int
	Holds     vm.Expr
	Condition vm.Expr // may be nil
}

// Test translates and compiles a sub-sequence, so that it can be run.
func (c *Compiler) Test(s *dict.SubSequence, findings *sim.Diagnostics) *Test {
	u := c.unit(nil, findings)
	u.running = true
	return u.test(s)
}

// CheckTest reports all that is wrong with a sub-sequence.
func (c *Compiler) CheckTest(s *dict.SubSequence, findings *sim.Diagnostics) {
	c.unit(nil, findings).test(s)
}

func (u *unit) test(s *dict.SubSequence) *Test {
	t := &Test{Decl: s, Old: s.Frame.Dictionary.Dialect == syntax.Dialect2013}
	for i, step := range s.Steps {
		subSteps := step.SubSteps
		if step.Translate {
			subSteps = u.translate(s, i)
		}
		for _, decl := range subSteps {
			u.subStep(t, step, decl)
		}
	}
	return t
}

func (u *unit) subStep(t *Test, step *dict.Step, decl *dict.SubStep) {
	sub := SubStep{Decl: decl, Name: step.Name, First: len(t.Expectations), Last: len(t.Expectations) + len(decl.Expectations)}
	if decl.Name != "" && len(step.SubSteps) != 1 {
		sub.Name += " / " + decl.Name
	}
	for _, code := range decl.Actions {
		sub.Actions = append(sub.Actions, u.action(code))
	}
	for _, e := range decl.Expectations {
		compiled := Expectation{Expectation: e, SubStep: len(t.SubSteps), Holds: u.valueOf(e.Code, booleanType, "an expectation").eval}
		if !e.Condition.Blank() {
			compiled.Condition = u.condition(e.Condition).eval
		}
		t.Expectations = append(t.Expectations, compiled)
	}
	t.SubSteps = append(t.SubSteps, sub)
}
