package promela

import (
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

var failed = typed{text: "0", of: data.Int}

// termPatterns has the operators that are undefined if an operand is.
var termPatterns = map[sim.TermOp]struct {
	pattern string
	result  *data.Type
}{
	sim.TermXor: {"(%s != %s)", data.Bool}, sim.TermIff: {"(%s == %s)", data.Bool},
	sim.TermEqual: {"(%s == %s)", data.Bool}, sim.TermUnequal: {"(%s != %s)", data.Bool},
	sim.TermLess: {"(%s < %s)", data.Bool}, sim.TermAtMost: {"(%s <= %s)", data.Bool},
	sim.TermGreater: {"(%s > %s)", data.Bool}, sim.TermAtLeast: {"(%s >= %s)", data.Bool},
	sim.TermNegate: {"(0 - %s)", data.Int}, sim.TermAbs: {"magnitude(%s)", data.Int},
	sim.TermAdd: {"(%s + %s)", data.Int}, sim.TermSubtract: {"(%s - %s)", data.Int}, sim.TermMultiply: {"(%s * %s)", data.Int},
	sim.TermDiv: {"quotient(%s, %s)", data.Int}, sim.TermMod: {"modulo(%s, %s)", data.Int}, sim.TermRem: {"(%s %% %s)", data.Int},
}

func (t *termWriter) term(term *sim.Term) typed {
	var result typed
	switch term.Op {
	case sim.TermConstant:
		return t.literal(term.Value, term.Pos)
	case sim.TermRef:
		return t.ref(term)
	case sim.TermNot, sim.TermAnd, sim.TermOr, sim.TermImplies:
		return connective(term.Op, t.arguments(term))
	case sim.TermIndex:
		result = t.item(term)
	case sim.TermIf, sim.TermSelect:
		result = t.alternatives(term)
	case sim.TermEqual, sim.TermUnequal:
		if byCase := comparedByCase(term); byCase != nil {
			return t.term(byCase)
		}
		fallthrough
	default:
		result = t.operation(term, t.arguments(term))
	}
	if len(result.text)+len(result.defined) > maxExprSize {
		return t.fail(term.Pos, "this predicate is too long for Spin")
	}
	return result
}

func (t *termWriter) arguments(term *sim.Term) (args []typed) {
	for _, arg := range term.Args {
		operand := t.term(arg)
		if !operand.of.IsBasic() {
			operand = t.fail(arg.Pos, "an array or a clock cannot be used as a whole")
		}
		args = append(args, operand)
	}
	return args
}

func (t *termWriter) alternatives(term *sim.Term) typed {
	args := t.arguments(term)
	var result typed
	if term.Op == sim.TermIf {
		result = choice(args[0], args[1], args[2])
	} else {
		result = selected(args[0], args[1:])
	}
	for i := 2; i < len(args); i += 2 {
		if !args[i].of.Same(result.of) {
			return t.fail(term.Pos, "the values that this can have are of different types")
		}
	}
	return result
}

// comparedByCase moves a comparison with a constant into the cases of a selection,
// for variables of one name may have different types. It is nil for any other.
func comparedByCase(comparison *sim.Term) *sim.Term {
	selection, constant := comparison.Args[0], comparison.Args[1]
	if selection.Op == sim.TermConstant {
		selection, constant = constant, selection
	}
	if selection.Op != sim.TermSelect || constant.Op != sim.TermConstant {
		return nil
	}
	args := slices.Clone(selection.Args)
	for i := 2; i < len(args); i += 2 {
		args[i] = &sim.Term{Op: comparison.Op, Args: []*sim.Term{args[i], constant}, Pos: comparison.Pos}
	}
	return &sim.Term{Op: sim.TermSelect, Args: args, Pos: selection.Pos}
}

func (t *termWriter) operation(term *sim.Term, args []typed) typed {
	rule := termPatterns[term.Op]
	texts := make([]any, len(args))
	for i, arg := range args {
		texts[i] = arg.text
	}
	result := typed{text: fmt.Sprintf(rule.pattern, texts...), of: rule.result, defined: allDefined(args)}
	switch term.Op {
	case sim.TermEqual, sim.TermUnequal:
		if !args[0].of.Same(args[1].of) {
			result.text = fmt.Sprint(term.Op == sim.TermUnequal)
		}
	case sim.TermAdd, sim.TermSubtract:
		t.bound(result, "fits"+result.text)
	case sim.TermMultiply:
		t.bound(result, fmt.Sprintf("product_fits(%s, %s)", texts...))
	case sim.TermDiv, sim.TermMod, sim.TermRem:
		if divisor := term.Args[1]; divisor.Op != sim.TermConstant {
			result.defined = allOf(result.defined, "("+args[1].text+" != 0)")
		} else if divisor.Value.Int() == 0 {
			return t.fail(term.Pos, "this divides by 0")
		}
	}
	return result
}

// bound notes what keeps a number exact wherever it is defined.
func (t *termWriter) bound(number typed, condition string) {
	if number.defined != "" {
		condition = anyOf("!"+number.defined, condition)
	}
	t.bounds = append(t.bounds, condition)
}

func (t *termWriter) fail(pos sim.Pos, why string) typed {
	t.refuse(pos, "%s", why)
	return failed
}

func (t *termWriter) literal(v sim.Value, pos sim.Pos) typed {
	for _, of := range append([]*data.Type{data.Bool, data.Int, t.ComponentType, t.PortType}, t.Enumerations...) {
		if value, ok := of.Import(v); ok {
			return typed{text: t.constant(of, value, pos), of: of}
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
		return typed{text: "len(" + buffer(t.component(names[1])) + ")", of: data.Int}
	case strings.HasPrefix(path, "channel("):
		if i := slices.Index(t.links, link{t.component(names[1]), t.component(names[2])}); i >= 0 {
			return typed{text: fmt.Sprintf("len(channel[%d])", i), of: data.Int}
		}
		return typed{text: "0", of: data.Int}
	}
	c := t.component(names[0])
	v := c.LSC.Names[names[1]]
	switch {
	case len(names) == 2:
		return typed{text: field(c, v), of: v.Type}
	case names[2] == "active":
		return typed{text: field(c, v) + ".on", of: data.Bool}
	default:
		return typed{text: field(c, v) + ".slices", of: data.Int}
	}
}

// constantArray finds the parameter that has become a constant in a predicate.
func (t *termWriter) constantArray(v sim.Value) (typed, bool) {
	for _, c := range t.Components {
		for slot, param := range c.LSC.Params {
			if !param.Type.IsBasic() && param.Type.Export(c.Args[slot]).Equal(v) {
				return typed{text: field(c, param), of: param.Type}, true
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
	var keys, conditions []string
	for i, index := range array.of.Indices {
		written := term.Args[i+1]
		key := t.term(written)
		keys, conditions = append(keys, key.text), append(conditions, key.defined)
		switch constant := written.Op == sim.TermConstant; {
		case !key.of.Same(index.Type) || index.IsNumeral() && constant && !index.Has(written.Value.Int()):
			return t.fail(written.Pos, "this index is outside the range of its array")
		case index.IsNumeral() && !constant:
			conditions = append(conditions, fmt.Sprintf("(%[1]s >= 0 && %[1]s < %[2]d)", key.text, t.extent(index)))
		}
	}
	return typed{text: t.cell(array.text, array.of, keys), of: array.of.Item, defined: allOf(conditions...)}
}
