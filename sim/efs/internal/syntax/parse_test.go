package syntax

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

// grouped prints the operators of an expression with brackets, and all else as it was written.
func grouped(text string, x Expr) string {
	switch x := x.(type) {
	case nil:
		return "_"
	case *Binary:
		return fmt.Sprintf("(%s %s %s)", grouped(text, x.Left), x.Op, grouped(text, x.Right))
	case *Unary:
		return fmt.Sprintf("(%s %s)", x.Op, grouped(text, x.X))
	case *Loop:
		return fmt.Sprintf("%s<%s %s %s %s>", x.Op, x.Var, grouped(text, x.List), grouped(text, x.Cond), grouped(text, x.Body))
	default:
		return text[x.Extent().Start:x.Extent().End]
	}
}

var groupings = []struct {
	dialect    Dialect
	text, want string
}{
	{Dialect2016, "a OR b AND c == d + e * f ^ g", "(a OR (b AND (c == (d + (e * (f ^ g))))))"},
	{Dialect2016, "a - b - c not in d", "(((a - b) - c) not in d)"},
	{Dialect2016, "NOT a.b(c).d == -1.5E3", "((NOT a.b(c).d) == (- 1.5E3))"},
	{Dialect2016, "COUNT X IN L == 0", "(COUNT<X L _ _> == 0)"},
	{Dialect2016, "COUNT X IN L | X == 0 OR b", "COUNT<X L ((X == 0) OR b) _>"},
	{Dialect2016, "SUM A + B | n > 0 USING n IN n + 1", "SUM<n (A + B) (n > 0) (n + 1)>"},
	{Dialect2016, "S.T{a => [1, 'x y'], b <- F(x => 1 2,)}.a", "S.T{a => [1, 'x y'], b <- F(x => 1 2,)}.a"},
	{Dialect2013, "THERE_IS_IN L | X > 3", "THERE_IS<X L (X > 3) _>"},
	{Dialect2013, "MAP L USING X.Size + RESULT", "MAP<X L _ (X.Size + RESULT)>"},
}

func TestOperatorsGroup(t *testing.T) {
	for _, c := range groupings {
		x, err := ParseExpr(c.text, c.dialect)
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
		} else if got := grouped(c.text, x); got != c.want {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

var faults = map[string]string{
	" ":                     "0: the statement is empty",
	"a":                     "0: this is no statement",
	"a = 1":                 "2: unexpected \"=\"",
	"a <- 'b":               "5: this string is never closed",
	"a <- (1":               `7: expected ")" in a bracketed expression, found the end`,
	"a <- [1 2]":            `8: expected "," or "]" in a list, found "2"`,
	"a <- 1 2":              `7: found "2" after the end of the statement`,
	"a <- b ∧ c":            "type AND instead",
	"a <- 9007199254740993": "above the limit",
	"INSERT a ON b":         `9: expected "IN" in INSERT`,

	"a <- " + strings.Repeat("[", 1e6):         "nested deeper than the limit",
	"a <- 1" + strings.Repeat("+1", 1e5):       "nested deeper than the limit",
	"a <- 1" + strings.Repeat("+1", 3e6):       "longer than the limit",
	strings.Repeat("APPLY ", 1e5) + "P() ON L": "nested deeper than the limit",
}

func TestFaultsAreExplained(t *testing.T) {
	for text, want := range faults {
		_, err := ParseStmt(text, Dialect2016)
		if fault, ok := errors.AsType[*Error](err); !ok || !strings.Contains(fmt.Sprintf("%d: %s", fault.Offset, fault), want) {
			t.Errorf("%.30q: got %#v, want %s", text, err, want)
		}
	}
}

func TestOneLineKeepsStrings(t *testing.T) {
	if got := OneLine(" a  <-\n\t'b  c' "); got != "a <- 'b  c'" {
		t.Errorf("got %q", got)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range groupings {
		f.Add("a <- "+c.text, c.dialect == Dialect2013)
	}
	f.Add("APPLY INSERT X IN b WHEN FULL REPLACE c ON L | X; REMOVE ALL X IN L; REPLACE X IN L BY 1", true)
	f.Fuzz(func(t *testing.T, text string, old bool) {
		s, err := ParseStmt(text, map[bool]Dialect{true: Dialect2013, false: Dialect2016}[old])
		if fault, ok := errors.AsType[*Error](err); ok && fault.Offset > len(text) || err == nil && s.Extent().End > len(text) {
			t.Errorf("a place lies outside the text: %v", err)
		}
	})
}
