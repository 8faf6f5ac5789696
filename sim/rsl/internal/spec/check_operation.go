package spec

import (
	"laris/sim"
	"laris/sim/internal/wording"
	"laris/sim/rsl/internal/syntax"
)

func isConnective(op syntax.Token) bool {
	return op == syntax.Not || op == syntax.And || op == syntax.Or || op == syntax.Implies || op.IsTemporal()
}

func (c *checker) operation(op syntax.Token, pos sim.Pos, args []*syntax.Expr, temporal bool) *Expr {
	if op.IsTemporal() {
		operands := 1
		if op == syntax.Until {
			operands = 2
		}
		switch {
		case !temporal:
			return c.invalid(pos, "the temporal operator %s is allowed only among the connectives of an ltl_assertion", op)
		case len(args) != operands:
			return c.invalid(pos, "%s takes %s, not %d", op, wording.Count(operands, "operand"), len(args))
		}
	}
	e := &Expr{Form: Operation, Op: op, Pos: pos, Args: make([]*Expr, len(args))}
	for i, arg := range args {
		// Between truth values, = is RSL's "if and only if".
		e.Args[i] = c.formula(arg, temporal && (isConnective(op) || op == syntax.Equal || op == syntax.NotEqual))
	}
	switch {
	case isConnective(op):
		for _, arg := range e.Args {
			if !fits(arg.Type, BoolType) {
				c.require(arg, BoolType, "an operand of "+op.String())
			}
		}
		e.Type = BoolType
	case len(args) == 1:
		if e.Type = prefixType(op, e.Args[0].Type); e.Type == nil {
			return c.invalid(pos, "%s cannot be applied to a value of type %s", op, e.Args[0].Type)
		}
	default:
		if e.Type = infixType(op, e.Args[0].Type, e.Args[1].Type); e.Type == nil {
			return c.invalid(pos, "%s cannot be applied to values of types %s and %s", op, e.Args[0].Type, e.Args[1].Type)
		}
	}
	return e
}

// prefixType returns the type of the result, or nil if the operand does not fit.
func prefixType(op syntax.Token, t *Type) *Type {
	switch {
	case t.Kind == Invalid:
		return t
	case op == syntax.Card && (t.Kind == Set || t.Kind == Map):
		return IntType
	case op == syntax.Dom && t.Kind == Map:
		return setOf(t.Key)
	case op == syntax.Rng && t.Kind == Map:
		return setOf(t.Item)
	case op == syntax.Head && t.Kind == Set:
		return t.Item
	case op == syntax.Head && t.Kind == Map:
		return t.Key
	case (op == syntax.Plus || op == syntax.Minus || op == syntax.Abs) && fits(t, IntType):
		return IntType
	default:
		return nil
	}
}

// infixType returns the type of the result, or nil if the operands do not fit.
func infixType(op syntax.Token, a, b *Type) *Type {
	if a.Kind == Invalid || b.Kind == Invalid {
		return invalidType
	}
	numbers := fits(a, IntType) && fits(b, IntType)
	both := func(kind Kind) bool { return a.Kind == kind && b.Kind == kind && fits(a, b) }
	var result *Type
	give := func(t *Type, holds bool) {
		if holds && result == nil {
			result = t
		}
	}
	switch op {
	case syntax.Equal, syntax.NotEqual:
		give(BoolType, fits(a, b) && a.Kind != Func && b.Kind != Func)
	case syntax.Less, syntax.AtMost, syntax.Greater, syntax.AtLeast:
		give(BoolType, numbers)
	case syntax.In, syntax.NotIn:
		give(BoolType, a.Kind != Func && (b.Kind == Set && fits(a, b.Item) || b.Kind == Map && fits(a, b.Key)))
	case syntax.ProperSubset, syntax.Subset, syntax.ProperSuperset, syntax.Superset:
		give(BoolType, both(Set))
	case syntax.Union:
		give(merged(a, b), both(Set) || both(Map))
	case syntax.Inter:
		give(merged(a, b), both(Set))
	case syntax.Override:
		give(merged(a, b), both(Map))
	case syntax.Backslash, syntax.Slash:
		give(a, a.Kind == Map && b.Kind == Set && fits(a.Key, b.Item))
		give(merged(a, b), op == syntax.Backslash && both(Set))
		give(IntType, numbers)
	default:
		give(IntType, numbers)
	}
	return result
}
