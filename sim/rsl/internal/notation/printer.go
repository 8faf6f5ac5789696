// Package notation writes checked expressions and types as RSL* text, with the
// values of their bound names filled in.
package notation

import (
	"strconv"

	"laris/sim"
	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// maxText bounds the text of one declaration, rule or assertion.
const maxText = 256 << 20

// A Printer appends to Text. It is used inside [ground.World.Do].
type Printer struct {
	World *ground.World
	Text  []byte

	// Names, if not nil, makes the printer unfold: it expands quantifiers and
	// writes each member of a generic value as a name of its own.
	Names *Names

	// Missing is why the text is wrong, if it had to name a member that does not exist.
	Missing error

	inSubtype bool
}

// Show returns an expression as it is written, with the values that env has.
func Show(w *ground.World, e *spec.Expr, env *ground.Env) string {
	p := Printer{World: w}
	p.Expr(e, env, syntax.LevelBinder)
	return string(p.Text)
}

// Write appends plain text.
func (p *Printer) Write(parts ...string) {
	for _, part := range parts {
		p.Text = append(p.Text, part...)
	}
}

func (p *Printer) bracketIf(needed bool, bracket byte) {
	if needed {
		p.Text = append(p.Text, bracket)
	}
}

// Expr appends an expression, in brackets if it binds less tightly than least.
func (p *Printer) Expr(e *spec.Expr, env *ground.Env, least syntax.Level) {
	if len(p.Text) > maxText {
		panic(sim.Limitf(e.Pos, "written out, this is longer than the limit of %d MiB", maxText>>20))
	}
	switch e.Form {
	case spec.Literal:
		p.literal(e)
	case spec.Bound:
		p.bound(e.Binder, env, least)
	case spec.Named:
		p.named(e, env, least)
	case spec.Operation, spec.If:
		p.withoutMissing(e, env, least)
	case spec.Call, spec.Lookup:
		p.Expr(e.Args[0], env, syntax.LevelPostfix)
		p.list("(", e.Args[1:], env, ")")
	case spec.Element:
		p.Expr(e.Args[0], env, syntax.LevelPostfix)
		p.list("[", e.Args[1:], env, "]")
	case spec.Quantified:
		p.quantified(e, env, least)
	case spec.Let, spec.Case:
		p.matching(e, env)
	case spec.Typed:
		p.Write("(")
		p.Expr(e.Args[0], env, syntax.LevelPrefix)
		p.Write(" : ")
		p.Type(e.Type, env)
		p.Write(")")
	case spec.ArrayOf:
		p.list("{. ", e.Args, env, " .}")
	case spec.SetOf:
		p.list("{", e.Args, env, "}")
	default:
		p.mapOf(e, env)
	}
}

func (p *Printer) literal(e *spec.Expr) {
	if e.Type.Kind == spec.Text {
		p.Text = term.AppendText(p.Text, e.Text)
	} else {
		p.value(e.Number, e.Type, syntax.LevelBinder)
	}
}

func (p *Printer) bound(b *spec.Binder, env *ground.Env, least syntax.Level) {
	switch t := env.Of(b); {
	case !t.IsConst():
		p.Write(p.BinderName(b))
	case p.Names != nil && b.Type.Item != nil:
		// The literal of a collection does not always tell its type.
		p.Write("(", p.World.Show(t.Value, b.Type), " : ")
		p.Type(b.Type, env)
		p.Write(")")
	default:
		p.value(t.Value, b.Type, least)
	}
}

func (p *Printer) value(value int64, t *spec.Type, least syntax.Level) {
	if t.Kind != spec.Int {
		p.Text = p.World.Append(p.Text, value, t)
		return
	}
	bracket := value < 0 && least >= syntax.LevelSum
	p.bracketIf(bracket, '(')
	p.Text = strconv.AppendInt(p.Text, value, 10)
	p.bracketIf(bracket, ')')
}

func (p *Printer) list(open string, items []*spec.Expr, env *ground.Env, closer string) {
	p.Write(open)
	for i, item := range items {
		if i > 0 {
			p.Write(", ")
		}
		p.Expr(item, env, syntax.LevelBinder)
	}
	p.Write(closer)
}

func (p *Printer) mapOf(e *spec.Expr, env *ground.Env) {
	p.Write("[")
	for i, arg := range e.Args {
		if i > 0 {
			p.Write([...]string{", ", " +> "}[i%2])
		}
		p.Expr(arg, env, syntax.LevelImplies)
	}
	p.Write("]")
}

// withoutMissing writes an operation or an if. Where that names a member that
// does not exist in a part that is never evaluated, as "s < max /\ x[s + 1]"
// does for the last s, it writes what the expression comes to instead.
func (p *Printer) withoutMissing(e *spec.Expr, env *ground.Env, least syntax.Level) {
	start, earlier := len(p.Text), p.Missing
	p.Missing = nil
	if e.Form == spec.If {
		p.list("if ", e.Args[:1], env, " then ")
		p.list("", e.Args[1:2], env, " else ")
		p.list("", e.Args[2:], env, " end")
	} else {
		p.operation(e, env, least)
	}
	if p.Missing != nil {
		p.fold(e, env, least, start)
	}
	if earlier != nil {
		p.Missing = earlier
	}
}

func (p *Printer) fold(e *spec.Expr, env *ground.Env, least syntax.Level, start int) {
	if e.Form == spec.If {
		if condition := p.World.Reduce(e.Args[0], env); condition.IsConst() {
			p.Text, p.Missing = p.Text[:start], nil
			p.Expr(e.Args[2-condition.Value], env, least)
		}
	} else if t := p.World.Reduce(e, env); t.IsConst() {
		p.Text, p.Missing = p.Text[:start], nil
		p.value(t.Value, e.Type, least)
	}
}

func (p *Printer) operation(e *spec.Expr, env *ground.Env, least syntax.Level) {
	switch {
	case e.Op.IsTemporal() && (e.Op != syntax.Until || !p.World.Spec.NewDialect):
		p.list(e.Op.String()+"(", e.Args, env, ")")
		return
	case len(e.Args) == 1:
		p.prefix(e, env, least)
		return
	}
	level := e.Op.Level()
	p.bracketIf(level < least, '(')
	for i, arg := range e.Args {
		if i > 0 {
			p.Write(" ", e.Op.String(), " ")
		}
		p.Expr(arg, env, operandLevel(level, i))
	}
	p.bracketIf(level < least, ')')
}

// operandLevel asks for more brackets than the grammar does, since tools
// differ on how the connectives bind.
func operandLevel(level syntax.Level, operand int) syntax.Level {
	switch {
	case level == syntax.LevelAnd:
		return level
	case level <= syntax.LevelUntil:
		return syntax.LevelCompare
	case operand == 0 && (level == syntax.LevelSum || level == syntax.LevelProduct):
		return level
	default:
		return level + 1
	}
}

func (p *Printer) prefix(e *spec.Expr, env *ground.Env, least syntax.Level) {
	bracket := least > syntax.LevelPrefix
	p.bracketIf(bracket, '(')
	if p.Write(e.Op.String()); e.Op > syntax.Not {
		p.Write(" ")
	}
	p.Expr(e.Args[0], env, syntax.LevelPostfix)
	p.bracketIf(bracket, ')')
}
