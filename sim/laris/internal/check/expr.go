package check

import (
	"fmt"
	"slices"

	"laris/sim"
	"laris/sim/internal/wording"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
	"laris/sim/laris/internal/syntax"
)

// operators gives each binary operator its operation and types. Equality has
// no fixed type of operand.
var operators = map[syntax.Token]struct {
	op              program.Op
	operand, result *data.Type
}{
	syntax.And:      {program.And, data.Bool, data.Bool},
	syntax.Or:       {program.Or, data.Bool, data.Bool},
	syntax.Equal:    {program.Equal, nil, data.Bool},
	syntax.NotEqual: {program.NotEqual, nil, data.Bool},
	syntax.Less:     {program.Less, data.Int, data.Bool},
	syntax.Greater:  {program.Greater, data.Int, data.Bool},
	syntax.AtMost:   {program.AtMost, data.Int, data.Bool},
	syntax.AtLeast:  {program.AtLeast, data.Int, data.Bool},
	syntax.Plus:     {program.Add, data.Int, data.Int},
	syntax.Minus:    {program.Subtract, data.Int, data.Int},
	syntax.Times:    {program.Multiply, data.Int, data.Int},
	syntax.Div:      {program.Div, data.Int, data.Int},
	syntax.Mod:      {program.Mod, data.Int, data.Int},
}

func excerpt(e syntax.Expr) string { return syntax.Excerpt(e.Where().Text()) }

// operation returns an expression, or nil if one of its arguments is faulty.
func operation(op program.Op, t *data.Type, pos sim.Pos, args ...*program.Expr) *program.Expr {
	if slices.Contains(args, nil) {
		return nil
	}
	return &program.Expr{Op: op, Type: t, Pos: pos, Args: args}
}

// typed checks an expression that must have the type want, unless that is nil.
// The role tells what it is for.
func (c *checker) typed(written syntax.Expr, want *data.Type, role string, cited ...sim.Remark) *program.Expr {
	var e *program.Expr
	if array, ok := written.(*syntax.Array); ok && c.outside && array.Type == nil && want.Kind == data.KindArray {
		e = c.entries(array, want)
	} else {
		e = c.expr(written)
	}
	if e == nil || want == nil {
		return nil
	}
	if !e.Type.Same(want) {
		fault := sim.Errorf(written.Where().Pos, "%s must be of type %s, but %s is of type %s", role, want, excerpt(written), e.Type)
		fault.Related = cited
		c.report.Add(fault)
		return nil
	}
	return e
}

func (c *checker) expr(written syntax.Expr) *program.Expr {
	switch e := written.(type) {
	case *syntax.Name:
		return c.name(e)
	case *syntax.Number:
		return c.numeral(e.Pos, e.Text())
	case *syntax.Bracketed:
		return c.expr(e.Inner)
	case *syntax.Unary:
		return c.unary(e)
	case *syntax.Binary:
		return c.binary(e)
	case *syntax.Indexed:
		return c.indexed(e)
	case *syntax.Array:
		return c.array(e)
	default:
		c.report.Errorf(e.Where().Pos, "the wild card can stand only for an index that is written to, not for a value")
		return nil
	}
}

func (c *checker) numeral(pos sim.Pos, digits string) *program.Expr {
	n, ok := c.number(pos, digits)
	if !ok {
		return nil
	}
	return &program.Expr{Op: program.Const, Type: data.Int, Pos: pos, Value: data.Value{N: n}}
}

func (c *checker) name(name *syntax.Name) *program.Expr {
	v := c.variable(name.Name)
	constant, isConstant := c.Constants[name.Name]
	switch {
	case v != nil && v.Type == nil:
	case v != nil && v.Storage == program.InClocks:
		c.report.Errorf(name.Pos, "%[1]s is a %[2]s and has no value of its own; write active %[1]s or value %[1]s", v.Name, v.Type)
	case v != nil:
		return &program.Expr{Op: program.Read, Type: v.Type, Pos: name.Pos, Variable: v}
	case isConstant:
		return &program.Expr{Op: program.Const, Type: constant.Type, Pos: name.Pos, Value: constant.Value}
	case name.Name == "self" && !c.outside:
		return &program.Expr{Op: program.Self, Type: c.ComponentType, Pos: name.Pos}
	case c.lacksSystem: // it may be a component or a port
	default:
		c.unknown(name, c.visibleNames, "unknown name %s", name.Name)
	}
	return nil
}

func (c *checker) unary(e *syntax.Unary) *program.Expr {
	switch e.Op {
	case syntax.Not:
		return operation(program.Not, data.Bool, e.Pos, c.typed(e.Operand, data.Bool, `the operand of "~"`))
	case syntax.Minus:
		// The least number has no positive counterpart.
		if number, ok := e.Operand.(*syntax.Number); ok {
			return c.numeral(e.Pos, "-"+number.Text())
		}
		return operation(program.Subtract, data.Int, e.Pos, c.numeral(e.Pos, "0"), c.typed(e.Operand, data.Int, `the operand of "-"`))
	}
	clock := c.clock(e.Operand.(*syntax.Name), nil, e.Op)
	switch {
	case clock == nil:
		return nil
	case e.Op == syntax.Active:
		return &program.Expr{Op: program.ClockActive, Type: data.Bool, Pos: e.Pos, Variable: clock}
	default:
		return &program.Expr{Op: program.ClockValue, Type: data.Int, Pos: e.Pos, Variable: clock}
	}
}

// clock resolves the name after op, which must be a clock of the type want, or
// of any if that is nil.
func (c *checker) clock(name *syntax.Name, want *data.Type, op syntax.Token) *program.Variable {
	needed := "a clock"
	if want != nil {
		needed = "a " + want.Name
	}
	switch v := c.variable(name.Name); {
	case v == nil:
		c.unknown(name, c.visibleNames, "%q needs %s, but there is no variable %s", op, needed, name.Name)
	case v.Type == nil:
	case v.Storage != program.InClocks || want != nil && v.Type != want:
		c.report.Add(sim.Errorf(name.Pos, "%q needs %s, but %s is of type %s", op, needed, v.Name, v.Type).Citing(v.Pos, "it is declared here"))
	default:
		return v
	}
	return nil
}

func (c *checker) binary(e *syntax.Binary) *program.Expr {
	rule := operators[e.Op]
	if rule.operand == nil {
		return c.equality(rule.op, e.OpPos, c.expr(e.Left), e.Left, e.Right)
	}
	role := `an operand of "` + e.Op.String() + `"`
	return operation(rule.op, rule.result, e.OpPos, c.typed(e.Left, rule.operand, role), c.typed(e.Right, rule.operand, role))
}

// equality compares the checked left side with the right one.
func (c *checker) equality(op program.Op, pos sim.Pos, left *program.Expr, writtenLeft, writtenRight syntax.Expr) *program.Expr {
	switch right := c.expr(writtenRight); {
	case left == nil || right == nil:
	case !left.Type.Same(right.Type):
		c.report.Errorf(pos, "cannot compare %s, of type %s, with %s, of type %s", excerpt(writtenLeft), left.Type, excerpt(writtenRight), right.Type)
	case !left.Type.IsBasic():
		c.report.Errorf(pos, "cannot compare arrays: only values of basic types can be compared")
	default:
		return operation(op, data.Bool, pos, left, right)
	}
	return nil
}

func (c *checker) indexed(e *syntax.Indexed) *program.Expr {
	array := c.expr(e.Array)
	var t *data.Type
	if array != nil {
		t = array.Type
	}
	keys, ok := c.keys(e.Array, t, e.Indices, false)
	if !ok {
		return nil
	}
	return operation(program.Index, t.Item, e.Pos, append([]*program.Expr{array}, keys...)...)
}

// keys checks the indices into something of type t. A wild card gives nil.
func (c *checker) keys(array syntax.Expr, t *data.Type, written []syntax.Expr, wild bool) (keys []*program.Expr, ok bool) {
	switch pos := array.Where().Pos; {
	case t == nil:
	case t.Kind != data.KindArray:
		c.report.Errorf(pos, "%s is of type %s, not an array", excerpt(array), t)
	case len(written) != len(t.Indices):
		c.report.Errorf(pos, "%s is of type %s and takes %s, not %d", excerpt(array), t, wording.Count(len(t.Indices), "index"), len(written))
	default:
		ok = true
	}
	fitting := ok
	for i, key := range written {
		if _, isWild := key.(*syntax.Wildcard); isWild && wild {
			keys = append(keys, nil)
		} else if fitting {
			keys = append(keys, c.typed(key, t.Indices[i].Type, "this index of "+t.Name))
			ok = ok && keys[i] != nil
		} else {
			c.expr(key)
		}
	}
	return keys, ok
}

func (c *checker) array(e *syntax.Array) *program.Expr {
	if e.Type == nil {
		c.report.Errorf(e.Pos, "an array needs its type after it, as in {(*,0)}:Int[Port]")
		return nil
	}
	switch t := c.typeOf(e.Type); {
	case t == nil:
	case t.Kind != data.KindArray:
		c.report.Errorf(e.Type.Name.Pos, "%s is not an array type", t)
	default:
		return c.entries(e, t)
	}
	return nil
}

func (c *checker) entries(e *syntax.Array, t *data.Type) *program.Expr {
	literal, correct := &program.Expr{Op: program.Literal, Type: t, Pos: e.Pos}, true
	last := len(t.Indices)
	for _, entry := range e.Entries {
		if len(entry.Data) != last+1 {
			c.report.Errorf(entry.Pos, "an entry of %s has %s and then a value, but this one has %s",
				t, wording.Count(last, "index"), wording.Count(len(entry.Data), "item"))
			correct = false
			continue
		}
		keys, ok := c.keys(e, t, entry.Data[:last], true)
		item := c.typed(entry.Data[last], t.Item, "a value in "+t.Name)
		literal.Args = append(append(literal.Args, keys...), item)
		correct = correct && ok && item != nil
	}
	if !correct {
		return nil
	}
	return literal
}

// arguments checks those of a call against the parameters declared at pos.
func (c *checker) arguments(call *syntax.Call, what string, params []*program.Variable, pos sim.Pos) []*program.Expr {
	what += " " + call.Name.Name
	cited := sim.Remark{Pos: pos, Message: "its data are fixed here"}
	if len(call.Args) != len(params) {
		c.report.Add(sim.Errorf(call.Name.Pos, "%s%s takes %s, not %d", what, program.FormatParams(params),
			wording.Count(len(params), "argument"), len(call.Args)).Citing(cited.Pos, cited.Message))
		c.untyped(call)
		return nil
	}
	args := make([]*program.Expr, len(params))
	for i, param := range params {
		role := "argument " + param.Name + " of " + what
		if param.Name == "" {
			role = fmt.Sprintf("argument %d of %s", i+1, what)
		}
		args[i] = c.typed(call.Args[i], param.Type, role, cited)
	}
	return args
}

// untyped checks arguments for which no types are known.
func (c *checker) untyped(call *syntax.Call) (args []*program.Expr) {
	for _, arg := range call.Args {
		args = append(args, c.expr(arg))
	}
	return args
}
