package promela

import (
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

// A typed is a Promela expression with its LARIS type.
type typed struct {
	text string
	of   *data.Type
}

var failed = typed{"0", data.Int}

var termPatterns = map[sim.TermOp]struct {
	pattern string
	result  *data.Type
}{
	sim.TermNot: {"(!%s)", data.Bool}, sim.TermImplies: {"(!%s || %s)", data.Bool},
	sim.TermXor: {"(%s != %s)", data.Bool}, sim.TermIff: {"(%s == %s)", data.Bool},
	sim.TermEqual: {"(%s == %s)", data.Bool}, sim.TermUnequal: {"(%s != %s)", data.Bool},
	sim.TermLess: {"(%s < %s)", data.Bool}, sim.TermAtMost: {"(%s <= %s)", data.Bool},
	sim.TermGreater: {"(%s > %s)", data.Bool}, sim.TermAtLeast: {"(%s >= %s)", data.Bool},
	sim.TermNegate: {"(0 - %s)", data.Int}, sim.TermAbs: {"magnitude(%s)", data.Int},
	sim.TermAdd: {"(%s + %s)", data.Int}, sim.TermSubtract: {"(%s - %s)", data.Int}, sim.TermMultiply: {"(%s * %s)", data.Int},
	sim.TermDiv: {"quotient(%s, %s)", data.Int}, sim.TermMod: {"modulo(%s, %s)", data.Int}, sim.TermRem: {"(%s %% %s)", data.Int},
	sim.TermIf: {"(%s -> %s : %s)", nil},
}

func (t *termWriter) term(term *sim.Term) typed {
	switch term.Op {
	case sim.TermConstant:
		return t.literal(term.Value, term.Pos)
	case sim.TermRef:
		return t.ref(term)
	case sim.TermIndex:
		return t.item(term)
	}
	args, texts := t.arguments(term)
	switch term.Op {
	case sim.TermAnd:
		return typed{"(" + strings.Join(texts, " && ") + ")", data.Bool}
	case sim.TermOr:
		return typed{"(" + strings.Join(texts, " || ") + ")", data.Bool}
	case sim.TermEqual, sim.TermUnequal:
		if !args[0].of.Same(args[1].of) {
			return typed{fmt.Sprint(term.Op == sim.TermUnequal), data.Bool}
		}
	case sim.TermDiv, sim.TermMod, sim.TermRem:
		if divisor := term.Args[1]; divisor.Op != sim.TermConstant || divisor.Value.Int() == 0 {
			return t.fail(term.Pos, "a property can divide only by a constant other than 0")
		}
	case sim.TermIf:
		if !args[1].of.Same(args[2].of) {
			return t.fail(term.Pos, "the two values have different types")
		}
	}
	return t.operation(term, args)
}

func (t *termWriter) arguments(term *sim.Term) (args []typed, texts []string) {
	for _, arg := range term.Args {
		operand := t.term(arg)
		if !operand.of.IsBasic() {
			operand = t.fail(arg.Pos, "an array or a clock cannot be used as a whole")
		}
		args, texts = append(args, operand), append(texts, operand.text)
	}
	return args, texts
}

func (t *termWriter) operation(term *sim.Term, args []typed) typed {
	rule := termPatterns[term.Op]
	texts := make([]any, len(args))
	for i, arg := range args {
		texts[i] = arg.text
	}
	result := typed{fmt.Sprintf(rule.pattern, texts...), rule.result}
	switch term.Op {
	case sim.TermIf:
		result.of = args[1].of
	case sim.TermAdd, sim.TermSubtract:
		t.bounds = append(t.bounds, "fits"+result.text)
	case sim.TermMultiply:
		t.bounds = append(t.bounds, fmt.Sprintf("product_fits(%s, %s)", texts...))
	}
	if len(result.text) > maxExprSize {
		return t.fail(term.Pos, "this predicate is too long for Spin")
	}
	return result
}

func (t *termWriter) fail(pos sim.Pos, why string) typed {
	t.refuse(pos, "%s", why)
	return failed
}

func (t *termWriter) literal(v sim.Value, pos sim.Pos) typed {
	for _, of := range append([]*data.Type{data.Bool, data.Int, t.ComponentType, t.PortType}, t.Enumerations...) {
		if value, ok := of.Import(v); ok {
			return typed{t.constant(of, value, pos), of}
		}
	}
	return t.fail(pos, fmt.Sprintf("%.80s is no truth value, whole number or name of the model", v))
}

func (t *termWriter) component(name string) *program.Component {
	v, _ := t.ComponentType.Member(name)
	return t.Bound(v)
}

func (t *termWriter) ref(term *sim.Term) typed {
	if term.Ref.Constant && term.Ref.Type.Kind != sim.KindMap {
		return t.literal(term.Ref.Read(nil), term.Pos)
	}
	names := strings.FieldsFunc(term.Ref.Path, func(r rune) bool { return strings.ContainsRune(".(,)", r) })
	switch path := term.Ref.Path; {
	case strings.HasPrefix(path, "buffer("):
		return typed{"len(" + buffer(t.component(names[1])) + ")", data.Int}
	case strings.HasPrefix(path, "channel("):
		if i := slices.Index(t.links, link{t.component(names[1]), t.component(names[2])}); i >= 0 {
			return typed{fmt.Sprintf("len(channel[%d])", i), data.Int}
		}
		return typed{"0", data.Int}
	}
	c := t.component(names[0])
	v := c.LSC.Names[names[1]]
	switch {
	case len(names) == 2:
		return typed{field(c, v), v.Type}
	case names[2] == "active":
		return typed{field(c, v) + ".on", data.Bool}
	default:
		return typed{field(c, v) + ".slices", data.Int}
	}
}

// constantArray finds the parameter that has become a constant in a predicate.
func (t *termWriter) constantArray(v sim.Value) (typed, bool) {
	for _, c := range t.Components {
		for slot, param := range c.LSC.Params {
			if !param.Type.IsBasic() && param.Type.Export(c.Args[slot]).Equal(v) {
				return typed{field(c, param), param.Type}, true
			}
		}
	}
	return typed{}, false
}

func (t *termWriter) item(term *sim.Term) typed {
	array, ok := t.constantArray(term.Args[0].Value)
	if !ok {
		array = t.term(term.Args[0])
	}
	if len(array.of.Indices) != len(term.Args)-1 {
		return t.fail(term.Pos, "this is no position of an array of the model")
	}
	var keys []string
	for i, index := range array.of.Indices {
		written := term.Args[i+1]
		key := t.term(written)
		if !key.of.Same(index.Type) || index.IsNumeral() && (written.Op != sim.TermConstant || !index.Has(written.Value.Int())) {
			return t.fail(written.Pos, "this index may be outside the range of its array")
		}
		keys = append(keys, key.text)
	}
	return typed{t.cell(array.text, array.of, keys), array.of.Item}
}
