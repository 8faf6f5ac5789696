package promela

import (
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/laris/internal/data"
)

// A typed is a Promela expression with its LARIS type. A part of a property may
// be undefined, as after a division by 0, and is then neither true nor false.
type typed struct {
	text    string // not to be evaluated where it is undefined
	of      *data.Type
	defined string // "" if it always is

	// whenFalse is set for a connective that may be undefined. Its text is then
	// safe everywhere, and tells whether it is true.
	whenFalse string
}

// isTrue returns an expression that is safe to evaluate in any state.
func (v typed) isTrue() string {
	if v.whenFalse != "" {
		return v.text
	}
	return allOf(v.defined, v.text)
}

func (v typed) isFalse() string {
	if v.whenFalse != "" {
		return v.whenFalse
	}
	return allOf(v.defined, "(!"+v.text+")")
}

// allOf joins conditions, of which "" is true.
func allOf(conditions ...string) string {
	conditions = slices.DeleteFunc(conditions, func(c string) bool { return c == "" })
	if len(conditions) <= 1 {
		return strings.Join(conditions, "")
	}
	return "(" + strings.Join(conditions, " && ") + ")"
}

func anyOf(conditions ...string) string { return "(" + strings.Join(conditions, " || ") + ")" }

func allDefined(args []typed) string {
	var conditions []string
	for _, arg := range args {
		conditions = append(conditions, arg.defined)
	}
	return allOf(conditions...)
}

// connective lets a side that decides hide another that is undefined.
func connective(op sim.TermOp, args []typed) typed {
	var truths, denials []string
	for _, arg := range args {
		truths, denials = append(truths, arg.isTrue()), append(denials, arg.isFalse())
	}
	var yes, no string
	switch op {
	case sim.TermNot:
		yes, no = denials[0], truths[0]
	case sim.TermAnd:
		yes, no = allOf(truths...), anyOf(denials...)
	case sim.TermOr:
		yes, no = anyOf(truths...), allOf(denials...)
	default:
		yes, no = anyOf(denials[0], truths[1]), allOf(truths[0], denials[1])
	}
	if !slices.ContainsFunc(args, func(arg typed) bool { return arg.defined != "" }) {
		return typed{text: yes, of: data.Bool}
	}
	return typed{yes, data.Bool, anyOf(yes, no), no}
}

// choice returns (condition ?? a : b), which needs only the value that it takes.
func choice(condition, a, b typed) typed {
	result := typed{text: fmt.Sprintf("(%s -> %s : %s)", condition.text, a.text, b.text), of: a.of, defined: condition.defined}
	if a.defined != "" || b.defined != "" {
		result.defined = anyOf(allOf(condition.isTrue(), a.defined), allOf(condition.isFalse(), b.defined))
	}
	return result
}

// selected returns the value that is paired with a key, of names and values by turns.
func selected(key typed, pairs []typed) typed {
	var text strings.Builder
	var cases []string
	for pair := range slices.Chunk(pairs, 2) {
		match := key.text + " == " + pair[0].text
		if cases = append(cases, allOf(match, pair[1].defined)); len(cases) < len(pairs)/2 {
			fmt.Fprintf(&text, "(%s -> %s : ", match, pair[1].text)
		}
	}
	text.WriteString(pairs[len(pairs)-1].text + strings.Repeat(")", len(cases)-1))
	return typed{text: text.String(), of: pairs[1].of, defined: allOf(key.defined, anyOf(cases...))}
}
