package ground

import (
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// An Instance is a command with a value for each of its binders.
type Instance struct {
	Command *spec.Rule
	Values  []int64

	// Way counts from 1 where a transition relation leaves the next state open.
	Way int

	// Guard is true for else, which is enabled when no other guard holds.
	Guard  term.Term
	Writes []Write

	// Outranked lists the instances whose guards must all be false.
	Outranked *Span
}

// IsElse tells whether the command is an else.
func (in *Instance) IsElse() bool { return in.Command.Guard == nil }

// A Span is a run of instances, numbered from 0 in order, and a list of others.
type Span struct {
	From, To int
	More     *Span
}

// A Write gives a slot, or a part of the value in it, a new value.
type Write struct {
	Target term.Term // a ReadNext, or a choice among those
	Keys   []Key     // lead to the part
	Value  term.Term
	Source *spec.Expr
}

// Terms returns all that the write evaluates.
func (w Write) Terms() []term.Term {
	terms := []term.Term{w.Value, w.Target}
	for _, key := range w.Keys {
		terms = append(terms, key.Term)
	}
	return terms
}

// A Key picks an element of an array with Item, or an entry of a map with Lookup.
type Key struct {
	Op   term.Op
	Term term.Term
}

// EachInstance visits the instances of the rules in order: all of them, or only
// those that are not evidently dead.
func (s *System) EachInstance(withDead bool, visit func(*Instance)) {
	if s.Def.Rules != nil {
		e := expansion{System: s, withDead: withDead, visit: visit}
		e.rule(s.Def.Rules, nil, nil)
	}
}

type expansion struct {
	*System
	withDead bool
	visit    func(*Instance)
	count    int
}

func (e *expansion) rule(rule *spec.Rule, env *Env, outranked *Span) {
	first := e.count
	part := func(inner *spec.Rule, env *Env) {
		if rule.Ordered && e.count > first {
			e.rule(inner, env, &Span{first, e.count, outranked})
		} else {
			e.rule(inner, env, outranked)
		}
	}
	switch e.at = rule.Pos; rule.Form {
	case syntax.Command:
		e.command(rule, env, outranked)
	case syntax.Choice:
		for _, inner := range rule.Parts {
			part(inner, env)
		}
	default:
		for inner := range e.RuleBindings(rule, env, e.withDead) {
			part(rule.Parts[0], inner)
		}
	}
}

func (e *expansion) command(command *spec.Rule, env *Env, outranked *Span) {
	guard := e.Guard(command, env)
	if !e.withDead && e.IsDead(guard) {
		return
	}
	in := Instance{Command: command, Values: env.Values(command.Binders), Guard: guard, Outranked: outranked}
	instances := []Instance{in}
	if e.Def.Relation == nil {
		instances[0].Writes = e.Writes(command, env)
	} else {
		instances = e.ways(in)
	}
	for i := range instances {
		e.count++
		e.visit(&instances[i])
	}
}

// Guard reduces the guard of a command.
func (s *System) Guard(command *spec.Rule, env *Env) term.Term {
	if command.Guard == nil {
		return term.True
	}
	return s.Reduce(command.Guard, env)
}

// ways solves an alternative of a transition relation for the next state.
func (s *System) ways(alternative Instance) []Instance {
	var ways []Instance
	solver := s.newSolver(term.ReadNext, alternative.Command.Pos)
	solver.found = func(guard term.Term) {
		way := alternative
		way.Guard, way.Way = guard, len(ways)+1
		for i, slot := range s.Slots {
			if solver.values[i] != slot.Now {
				s.spend(instanceCost)
				way.Writes = append(way.Writes, Write{Target: slot.Next, Value: solver.values[i], Source: way.Command.Guard})
			}
		}
		s.spend(instanceCost)
		ways = append(ways, way)
	}
	if solver.solve(alternative.Guard); len(ways) == 1 {
		ways[0].Way = 0
	}
	return ways
}

// instanceCost charges for what is kept, so that the budget bounds memory too.
const instanceCost = 20

// Writes reduces the updates of a command.
func (s *System) Writes(command *spec.Rule, env *Env) []Write {
	var writes []Write
	for _, u := range command.Updates {
		for inner := range s.Bindings(u.Binders, env) {
			write := s.target(u.Target, inner)
			write.Value = s.Reduce(u.Value, inner)
			writes = s.appendElementwise(writes, write, u.Target.Type)
		}
	}
	return writes
}

func (s *System) target(e *spec.Expr, env *Env) Write {
	if e.Form == spec.Named {
		return Write{Target: s.Reduce(e, env), Source: e}
	}
	write, key := s.target(e.Args[0], env), s.Reduce(e.Args[1], env)
	switch {
	case term.HasParts(write.Target):
		write.Target = s.Binary(term.Item, e, write.Target, key)
	case e.Form == spec.Element:
		write.Keys = append(write.Keys, Key{term.Item, key})
	default:
		write.Keys = append(write.Keys, Key{term.Lookup, key})
	}
	write.Source = e
	return write
}

// appendElementwise splits a write to an array of slots into one for each slot.
func (s *System) appendElementwise(writes []Write, write Write, t *spec.Type) []Write {
	s.spend(instanceCost)
	if !term.HasParts(write.Target) {
		return append(writes, write)
	}
	length, _ := s.Length(t, nil)
	fits := s.Binary(term.Equal, write.Source, s.Unary(term.Length, write.Source, write.Value), term.Of(int64(length)))
	for i := range length {
		index := term.Of(int64(i))
		element := Write{Target: s.Binary(term.Item, write.Source, write.Target, index), Source: write.Source}
		element.Value = term.Choose(fits,
			func() term.Term { return s.Binary(term.Item, write.Source, write.Value, index) },
			func() term.Term {
				return term.Undefinedf(write.Source, "the new array does not have the %d elements of %s", length, t)
			})
		writes = s.appendElementwise(writes, element, t.Item)
	}
	return writes
}
