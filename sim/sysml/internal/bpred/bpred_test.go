package bpred

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	colour    = NewEnumeration("Colour", []string{"red", "amber", "green"})
	testNames = []string{"a", "x", "y", "b", "c", "s"}
	testTypes = []*Type{builtIn["INT"], builtIn["INT"], builtIn["NAT"], Bool, colour, texts}
)

func testScope() Scope {
	return Scope{Slots: len(testNames), Strings: &Strings{}, Resolve: func(name string) (Meaning, error) {
		if i := slices.Index(testNames, name); i >= 0 {
			return Meaning{testTypes[i], Variable, i}, nil
		}
		if i := slices.Index(colour.Literals, name); i >= 0 {
			return Meaning{colour, Literal, i}, nil
		}
		if name == colour.Name {
			return Meaning{Type: colour, Role: TypeName}, nil
		}
		return Meaning{}, errors.New("unknown name " + name)
	}}
}

func mustCompile(text string) *Predicate {
	p, _, problem := Compile(text, testScope())
	if problem != nil {
		panic(text + ": " + problem.Message)
	}
	return p
}

// Each is judged with a = -7, x = 2, y = 0, b = TRUE, c = amber and s = "".
var truths = map[string]string{
	"x = 2 or x = 3 & y = 1":                         "false",
	"x = 3 & y = 1 or x = 2":                         "true",
	"x = 3 => y = 1 => x = 4":                        "false",
	"x = 3 & y = 1 <=> x = 4":                        "false",
	"not(x = 3) & (b = TRUE <=> c /= red)":           "true",
	"a / x = -3 & 7 mod x = 1 & 1 + x * 3 - 1 = 6":   "true",
	"2 ** 3 ** 2 = 512 & -x ** 2 = 4 & 0 ** 0 = 1":   "true",
	"10 - 3 - x = 5 & succ(x) = pred(4)":             "true",
	"x : 1..1+1 & x /: 3..1 & a /: NAT & y /: NAT1":  "true",
	"c : {red, green}":                               "false",
	`c : Colour - {red} & x : {1} \/ 2..3 /\ NAT`:    "true",
	"{x, y} <: 0..2 & {x, y} <<: 0..2 & 0..2 /<: {}": "true",
	"0..2 <<: {y, 1, x}":                             "false",
	"{y, 1, x} = 0..2 & NAT - NAT1 = {0}":            "true",
	"card({x, 2, y}) = 2 & card(Colour) = 3":         "true",
	"min({x, a}) = a & max(a..x) = 2":                "true",
	"b = bool(x > y) & bool(x < y) = FALSE":          "true",
	"c|->x : {red|->2, (amber, 2)}":                  "true",
	"!i.(i : 1..x => i * i <= 4)":                    "true",
	"#(i,j).(i : 0..3 & j : 0..i & i * j = 5)":       "false",
	"{i | i : 0..5 & i mod 2 = 0} = {0, x, 4}":       "true",
	`s = "" & s /= "a" /* a comment */ // another`:   "true",
	"MAXINT + 1 /: INT & MININT : INT & btrue":       "true",
	"y /= 0 => x / y = 1":                            "true",
	"x / y = 1 or btrue":                             "it divides by zero",
	"a mod x = 1":                                    "B does not define -7 mod 2",
	"card(NATURAL) > 0":                              "it measures an infinite set",
	"x ** 64 > 0":                                    "a result is beyond the limit of 64 bits",
	"!i.(i : NAT => i >= 0)":                         "a quantifier takes more than the limit of 5000000 steps",
}

func TestPredicatesMeanWhatBSays(t *testing.T) {
	for text, want := range truths {
		holds, err := mustCompile(text).Holds([]int64{-7, 2, 0, 1, 1, 0})
		got := fmt.Sprint(holds)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

var refusals = map[string]string{
	"":                          "0: found the end where a value or a predicate is needed",
	"b & x = 1":                 "0: found a value where a predicate is needed; compare it",
	"b = (x > 1)":               "5: found a predicate where a value is needed; bool(P)",
	"c = 1":                     "2: a value of Colour cannot be put together with one of INTEGER",
	"c < green":                 "0: found a value of Colour where an integer is needed",
	"x == 1":                    "2: B writes =, not ==",
	"x = 1 and y = 1":           "6: B writes &, not and",
	"x<-1":                      "1: B writes < -, not <-",
	"x ≤ 1":                     "type <= instead",
	"x = 1 ∧ y = 1":             "type & instead",
	"x.f = 1":                   "1: a field of a structured port is written port_field",
	"x : NAT --> NAT":           "8: the operator --> is not supported",
	"size(s) = 1":               "0: the function size is not supported",
	"x = 1.5":                   "4: real numbers are not supported",
	"(x = 1":                    "6: found the end where ) is needed",
	"x = 1) or (y = 1":          "5: found ) where an operator or the end is needed",
	"z = 1":                     "0: unknown name z",
	"!(x = 1)":                  "a negation is written not(...)",
	"#x.(x : NAT)":              "1: x already has a meaning",
	"#i.(i > 1)":                "1: the quantified variable needs a condition i : SET",
	"s = \"\x1b[2J\"":           "4: a string may not hold a control character",
	"x = 99999999999999999999":  "4: this number is beyond the limit of 64 bits",
	"x = 1 /* open":             "6: this comment is never closed",
	strings.Repeat("(", 1000):   "nested deeper than the limit",
	strings.Repeat("1**", 1000): "nested deeper than the limit",
	strings.Repeat("1+", 20000): "longer than the limit",
	strings.Repeat("bool(", 40) + "b" + strings.Repeat(" : {b, b})", 40) + " = b": "larger than the limit",
}

func TestFaultyPredicatesAreRefusedAtTheirPlace(t *testing.T) {
	for text, want := range refusals {
		_, _, problem := Compile(text, testScope())
		if problem == nil || !strings.Contains(fmt.Sprintf("%d: %s", problem.Offset, problem), want) {
			t.Errorf("%.40s: got %#v, want %s", text, problem, want)
		}
	}
}

func TestSurprisingGroupingIsWarnedOf(t *testing.T) {
	for text, want := range map[string]int{
		"x = 1 or x = 2 & y = 1": 1, "(x = 1 or x = 2) & y = 1": 0, "x = 1 & y = 1 or x = 2": 0,
		"b = TRUE <=> x > 0 & x < 5": 1, "x < 0 or x > 5 <=> b = TRUE": 1, "(b = TRUE <=> x > 0) & x < 5": 0,
	} {
		if _, warnings, _ := Compile(text, testScope()); len(warnings) != want {
			t.Errorf("%s: got %v, want %d warnings", text, warnings, want)
		}
	}
}

func TestTextLosesOnlyCommentsAndLayout(t *testing.T) {
	if got, want := mustCompile(" x<=1/* END */&\r\n\ty = 2 // rest").Text, "x<=1 & y = 2"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestKeywordListsAreSorted(t *testing.T) {
	if !slices.IsSorted(keywords) || !slices.IsSorted(treeKeywords) {
		t.Error("binary search needs sorted lists")
	}
}

func TestEveryStringKeepsItsNumber(t *testing.T) {
	var pool Strings
	for _, text := range []string{"", "a", "5", "text5", "text05", "text0", "text-1"} {
		if got := pool.Text(pool.Number(text)); got != text {
			t.Errorf("%q came back as %q", text, got)
		}
	}
}

func FuzzCompile(f *testing.F) {
	for text := range truths {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = ParseValue(text, colour, &Strings{})
		_, _ = ParseSet(text, integers, &Strings{})
		p, _, problem := Compile(text, testScope())
		if problem != nil {
			return
		}
		if again := mustCompile(p.Text); again.Text != p.Text {
			t.Errorf("%q is read back as %q", p.Text, again.Text)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond) // the solver's own limit is too slow for fuzzing
		defer cancel()
		if solution, _ := firstSolution(ctx, 3, p); solution != nil {
			if holds, err := p.Holds(solution); !holds {
				t.Errorf("%v is no solution: %v", solution, err)
			}
		}
	})
}
