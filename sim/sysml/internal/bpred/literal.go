package bpred

import (
	"slices"
	"strconv"
	"strings"

	"laris/sim/internal/spell"
)

// A Value is a value that is written out.
type Value struct {
	Text   string // as B writes it
	Number int64

	// Foreign marks a value of an open type that is not an integer.
	Foreign bool
}

var namedNumbers = map[string]int64{"MAXINT": MaxInt, "MININT": MinInt}

// ParseValue reads text that must be just one value of a type.
func ParseValue(text string, t *Type, pool *Strings) (value Value, problem *Problem) {
	defer rescue(&problem)
	p := &parser{tokens: lex(text)}
	value = p.value(t, pool)
	if rest := p.peek(); rest.kind != endToken {
		fail(rest.at, "found %s after %s; write just the value", rest, value.Text)
	}
	return value, nil
}

// ParseSet reads values of a type: "a", "a..b", or a list of these in braces.
// The ends of an interval may be outside the type.
func ParseSet(text string, t *Type, pool *Strings) (set Set, problem *Problem) {
	defer rescue(&problem)
	p := &parser{tokens: lex(text)}
	listed := p.accept("{")
	for more := true; more; more = listed && p.accept(",") {
		set = append(set, p.span(t, pool))
	}
	if listed {
		p.expect("}")
	}
	p.expect("")
	return SetOf(set...), nil
}

func (p *parser) span(t *Type, pool *Strings) Span {
	if t.Kind != Integer {
		return point(p.value(t, pool).Number)
	}
	at := p.peek().at
	written := point(p.value(integers, pool).Number)
	if p.accept("..") {
		written.Hi = p.value(integers, pool).Number
	}
	if written.Meet(t.Span).isEmpty() {
		fail(at, "%s has no value of %s", written, t.Name)
	}
	return written.Meet(t.Span)
}

func (p *parser) value(t *Type, pool *Strings) Value {
	first := p.next()
	if first.text == "-" && (p.peek().kind == numberToken || p.peek().kind == realToken) {
		digits := p.next()
		first.kind, first.text = digits.kind, "-"+digits.text
	}
	value := Value{Text: first.text}
	named, isNamed := namedNumbers[first.text]
	switch {
	case first.kind == endToken:
		fail(first.at, "a value of %s is missing: %s", t.Name, t.Describe())
	case t.Kind == Integer && isNamed:
		value.Number = named
	case t.Kind == Integer && first.kind == numberToken:
		value.Number = number(first)
	case t.Kind == String && first.kind == stringToken:
		value.Number = pool.Number(strings.Trim(first.text, `"`))
	case t.Open && first.kind != symbolToken && !IsKeyword(first.text):
		value.Foreign = true
	default:
		if value.Number = int64(slices.Index(t.Literals, first.text)); value.Number < 0 {
			fail(first.at, "%s is not a value of %s, which is %s%s", first, t.Name, t.Describe(), spell.Hint(first.text, slices.Values(t.Literals)))
		}
	}
	if !t.Has(value.Number) && !value.Foreign {
		fail(first.at, "%s is not a value of %s, which is %s", first, t.Name, t.Describe())
	}
	return value
}

func number(t token) int64 {
	n, err := strconv.ParseInt(t.text, 10, 64)
	if err != nil {
		fail(t.at, "this number is beyond the limit of 64 bits")
	}
	return n
}
