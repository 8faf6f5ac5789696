package assertion_test

import (
	"strings"
	"testing"

	"laris/sim"
)

const library = `
property set Line is
  Limit   : constant aadlinteger => 5;
  Twice   : constant aadlinteger => Limit;
  Brake   : constant aadlreal units Line::Rates => -0.8 mpss;
  Warning : constant Time => 2 min;
  Band    : constant range of aadlinteger => 3 .. 9;
  Steps   : constant range of aadlinteger => 3 .. 9 delta 2;
  Stops   : constant list of aadlinteger => (4, 8, 15);
  Home    : constant record (km : aadlinteger; lit : aadlboolean;) => [km => 12; lit => True;];
  Gauge   : aadlinteger => 1435 applies to (all);
end Line;

package Rules
public
  annex Assertion {**
    <<BOTH: : a and not b>>
    <<ABOVE:low, high: (x > low) and (x < high)>>
    <<WAS:p: p^-1>>
    <<DOUBLE:n := 2 * n>>
    <<SPAN:from to := to - from>>
    <<SIGN:n := (n < 0) -> -1, (n = 0) -> 0, (n > 0) -> 1>>
    <<MUDDLE: := (a) -> 1, (not b) -> 2>>
    <<GAP: := (b) -> 1>>
    <<SHOWS:s +=> red -> a, yellow -> b, green -> a -> b>>
    <<GIVEN: : def LENGTH and (LENGTH > 100)>>
    <<LATER: p~time, q~time returns time := (case (p >= q -> p) (q >= p -> q))>>
    <<LOOP: : not LOOP()>>
    <<SHADOW:n: exists i:integer in 1..3 that i = n>>
    <<TRAIN: returns Train := [Train : speed => 40 mode => Mode'O_n]>>
  **};

  device Axle
    features
      count : out data port {Line::Gauge => 1000;};
    properties
      Line::Gauge => 1067;
  end Axle;

  device implementation Axle.narrow
    properties
      BLESS::Invariant => "<<OWN: := self#Line::Gauge>>";
  end Axle.narrow;

  device Plain
  end Plain;
end Rules;
`

// Each row names the rule of the annex that it holds. The value is that in the
// last state of the run.
var semanticRules = []struct{ rule, run, text, want string }{
	{"Y.2.3 S1 and", "", "a and a and b", "false"},
	{"Y.2.3 S1 or", "", "b or b or a", "true"},
	{"Y.2.3 S1 xor", "", "(a xor b) and not (a xor a) and (a xor a xor a)", "true"},
	{"Y.2.3 S1 implies", "", "(b implies a) and not (a implies b)", "true"},
	{"Y.2.3 S1 iff", "", "(b iff b) and not (a iff b)", "true"},
	{"Y.2.3 S1 ->", "", "a -> b", "false"},
	{"Y.2.3.1 S2 not", "", "not x = 8", "true"},
	{"Y.2.3.1 S2 def", "", "def anything", "true"},
	{"Y.2.3.1 S2 def, bound", "", "GIVEN() and (LENGTH() = 107)", "true"},
	{"Y.2.3.2 S3 @", "a=true, a=false | a=true", "a@0", "false"},
	{"Y.2.3.2 S3 @ now", "| b=false, b=true", "b@now", "true"},
	{"Y.2.3.2 S3 ^", "b=true | b=false |", "b^-2 and not (a and b)^(-1)", "true"},
	{"Y.2.3.2 S3 ^ before the run", "", "a^-1", "unknown"},
	{"Y.2.3.2 S3 '", "", "a'", "pending"},
	{"Y.2.3.2 S3 ' seen from later", "| b=true | b=false", "(b')^-2", "true"},
	{"Y.2.3.2 now moves with the time", "| | |", "(now)^-2", "1"},
	{"Y.2.3.3 S4", "x=0 | x=1 | x=2 | x=3 | x=4", "x@(((now * 2) / 4) + (-1))", "1"},
	{"Y.2.3.3 S4 takes a whole expression", "x=0 | x=1 | x=2", "x@now-1", "1"},
	{"Y.2.3.3 a time between slices", "| | |", "x@(now / 2)", "undefined"},
	{"Y.2.3.4 S5 drops the remainder", "x=0 | x=1 | x=2 | x=3", "x^((0 - 5) / 2)", "1"},
	{"Y.2.3.4 S5 takes one value", "x=0 | x=1 | x=2", "x^-2 + 10", "10"},
	{"Y.2.3.5 S6", "", "BOTH() and ABOVE(high: 8, low: 6) and not ABOVE(7, 9)", "true"},
	{"Y.2.3.5 S6 substitutes text", "x=1 | x=2", "WAS(x = 1)", "true"},
	{"Y.2.3.5 S6 captures no variable", "", "all i:integer in 4..5 are not SHADOW(i)", "true"},
	{"Y.2.2.2 a bare label", "", "BOTH", "true"},
	{"Y.2.3.6 S7 relations", "", "x = 7 and x <> 8 and x != 6 and x < 8 and x > 6 and x <= 7 and x >= 7", "true"},
	{"Y.2.3.6 S7 closed", "", "(7 in 7..9) and (9 in 7..9) and not (10 in 7..9)", "true"},
	{"Y.2.3.6 S7 open left", "", "not (7 in 7,.9) and (9 in 7,.9)", "true"},
	{"Y.2.3.6 S7 open right", "", "(7 in 7.,9) and not (9 in 7.,9)", "true"},
	{"Y.2.3.6 S7 open", "", "not (7 in 7,,9) and (7.5 in 7,,9) and not (9 in 7,,9)", "true"},
	{"Y.2.3.6 S8 +=", "x=1 y=4 | x=3, x=5 y=0 |", "(x += y)^-1", "true"},
	{"Y.2.3.6 S8 += waits for the end", "x=1 y=4 | x=5", "x += y", "pending"},
	{"Y.2.3.6 S8 concurrent +=", "x=1 y=4 | x=7 |", "((x += y) and (x += 2))^-1", "true"},
	{"Y.2.3.7 S9", "", "((a) or b) and (b or (a))", "true"},
	{"Y.2.3.8 S10", "", "all i:integer in 0..4 are row[i] >= 10", "true"},
	{"Y.2.3.8 S10 empty", "", "all i:integer in 1,,2 are false", "true"},
	{"Y.2.3.8 S10 two variables", "", "all i, j:integer in 0..2 are (i < j) implies (row[i] < row[j])", "true"},
	{"Y.2.3.8 S10 predicate domain", "", "all i:natural in i < 5 and (i mod 2) = 1 are row[i] = 20", "true"},
	{"Y.2.3.8 S10 alternatives", "", "sum i:integer in i = 7 or (i > -3 and i < 0) or i = 2 of i", "6"},
	{"Y.2.3.8 S10 bounds through inner variables", "", "numberof i, j, k:integer in 0 <= i and i < j and j < k and k <= x that true", "56"},
	{"Y.2.3.8 S10 a lower bound through an inner variable", "", "numberof i, j:integer in i <= 3 and j <= i and j > 0 that true", "6"},
	{"Y.3.1.2 a range with a delta", "", "Line::Steps.upper_bound", "9"},
	{"Y.2.3.8 S10 within its type", "", "numberof i:natural in -5..1 that true", "2"},
	{"Y.2.3.9 S11", "b=true | b=false | |", "exists t:time in t <= now that b@t", "true"},
	{"Y.2.3.9 S11 open", "b=true | b=false | b=true", "exists t:BLESS_Types::Time in 0,,now that b@t", "false"},
	{"Y.2.3.9 S11 which", "", "exists t~time which t < now that true", "false"},
	{"Y.2.3.10 S12 variable", "", "<x> and not <unset>", "true"},
	{"Y.2.3.10 S12 state", "", "<red> and not <S.green> and <Idle>", "true"},
	{"Y.2.3.10 S13", "", "(<x> - <unset>) and not (<x> - <y>)", "true"},
	{"Y.2.3.10 S14", "S.aspect=green | S.aspect=red |", "always(<x>) and never(<yellow>) and not never(<green>)", "true"},
	{"Y.2.3.10 S15", "", "<<not (<x> and <unset>) and (<unset> or <y>) and <x>>>", "true"},
	{"Y.2.4 S1 sum", "", "sum i:integer in 0..2 of row[i]", "60"},
	{"Y.2.4 S1 product", "", "product i:integer in 1..25 of i", "15511210043330985984000000"},
	{"Y.2.4 S1 numberof", "", "numberof i:integer in 0..4 that row[i] = 20", "2"},
	{"Y.2.4 S1 + * -", "", "(x + y + 1) - (2 * y * y)", "-2"},
	{"Y.2.4 S1 /", "", "(x / y) + (1 / 3)", "[-19|6]"},
	{"Y.2.4 S1 **", "", "(y ** 3) + (2 ** y)", "-7.75"},
	{"Y.2.4 S1 mod", "", "(x mod y = -1) and (-x mod 2 = 1)", "true"},
	{"Y.2.4 S1 rem", "", "(x rem y = 1) and (-x rem 2 = -1)", "true"},
	{"Y.2.4 S2", "", "abs y - -x", "9"},
	{"Y.2.4 conversions", "", "integer(-7 / 2) + natural(2.9) + real(1) + rational(0.5) + time(1)", "1.5"},
	{"Y.2.4 no negative natural", "", "natural(y)", "undefined"},
	{"Y.2.4.1 S3", "x=1, x=2 | x=3 | x=4", "(x@0) + (x + 1)^-1 + x^0", "10"},
	{"Y.2.4.2 record term", "", "(train = (speed => 40; mode => On;)) and (train = TRAIN())", "true"},
	{"Y.2.4.3 now and tops", "| |", "(10 * now) + tops", "21"},
	{"Y.2.4.4 S4", "", "(a ?? 1 : 2) + (b ?? 10 : 20) + (if b then 1 / 0 else 100)", "121"},
	{"Y.2.4.5 S5", "", "SIGN(y) + (10 * SIGN(x)) + LATER(p: 100, q: 100)", "109"},
	{"Y.2.4.5 S5 cases that disagree", "", "MUDDLE()", "undefined"},
	{"Y.2.4.5 S5 no case", "", "GAP()", "undefined"},
	{"Y.2.4.6 S6 S7", "", "DOUBLE(x + 1) + SPAN(1 3) + SPAN(to: 1, from: 3)", "16"},
	{"Y.2.4.7 S8 S9", "", "SHOWS(red) and not SHOWS(s: yellow) and not SHOWS(green)", "true"},
	{"Y.2.4.7 S9 of a variable", "S.aspect=yellow", "<<+=>SHOWS(S.aspect)>>", "false"},
	{"Y.2.4.7 as a value", "", "SHOWS()", "red"},
	{"Y.3.1.1 S1", "", "Line::Limit + #line::TWICE + #Line::Gauge", "1445"},
	{"Y.3.1.2 fields", "", "Line::Band.lower_bound + #Line::Band.upper_bound + #Line::Stops[2] + #Line::Home.km", "39"},
	{"Y.3.1.2 of a classifier", "", "Rules::Axle.narrow#Line::Gauge + Plain#Gauge", "2502"},
	{"Y.3.1.2 of a feature, and self", "", "count#Line::Gauge + OWN()", "2067"},
	{"Y.3.2 S1", "", "row[1] + train.speed + row[x / 3]", "90"},
	{"Y.3.2 slices", "", "(row[1..2] = row[3..4]) and (row[0..1] <> row[1..2])", "true"},
	{"Y.3.2 L1", "", "row[y]", "undefined"},
	{"Y.3.2 L2", "", "row[5]", "undefined"},
	{"Y.3.2 L3", "", "row[x..2]", "undefined"},
	{"Y.3.3 a variable as a port", "", "x?", "7"},
	{"Y.4.4.1", "", "1_000 + 2.5E2 + 25.0e-1", "1252.5"},
	{"Y.4.4.2", "", "16#fF# + 2#1_01#E3", "295"},
	{"Y.4.4.3", "", "[1|3] + [-1|-6]", "0.5"},
	{"Y.4.4.4", "", "[1.0:2.0] * [0.0:-1.0]", "[2:-1]"},
	{"Y.4.5", "", "(name = \"say \"\"hi\"\"\") and (`ab' = \"ab\")", "true"},
	{"Y.4.6", "", "x--1", "7"},

	{"integers do not overflow", "", "(9223372036854775807 + x) - 9223372036854775807", "7"},
	{"nor does their negation", "", "-(-9223372036854775807 - 1)", "9223372036854775808"},
	{"a real of the model is the decimal that is shown", "", "speed * 3 = 0.3", "true"},
	{"div rounds down", "", "x div y", "-4"},
	{"a guard hides a fault", "", "(y >= 0 and row[y] = 1) or (b implies (1 / 0 = 1))", "true"},
	{"false and unknown", "", "a^-1 and b", "false"},
	{"true or pending", "", "a' or a", "true"},
	{"unknown and pending", "", "a^-1 and a'", "pending"},
	{"unknown plus pending", "", "x^-1 + x'", "unknown"},
	{"over an enumeration", "", "numberof c:Aspect that c <> S.aspect", "3"},
	{"over a list", "", "sum n in row of n", "110"},
	{"a literal on the left", "", "Idle = mode and stop <> S.aspect and mode'Idle = mode", "true"},
	{"words that are names", "", `sum + "Odd name".n`, "4"},
	{"units", "", "(Line::Warning = 120) and (Line::Brake = -0.8)", "true"},
}

func TestSemanticRules(t *testing.T) {
	scope := scopeWith(t, library, "LENGTH = 100 + x", "unit min = 60", "unit mpss = 1")
	for _, row := range semanticRules {
		t.Run(row.rule, func(t *testing.T) {
			states := run(row.run)
			m, last := follow(compile(t, scope, row.text), states), states[len(states)-1]
			if got := m.Value(last, nil); got != row.want {
				t.Errorf("%s is %s, want %s\n%s", row.text, got, row.want, m.Explain(last, nil))
			}
			if got := m.Explain(last, nil).Value; got != row.want {
				t.Errorf("%s is explained as %s, want %s", row.text, got, row.want)
			}
		})
	}
}

var refusals = []struct{ text, want string }{
	{"a and b or a", `1:9: brackets are needed between "and" and "or", as there is no operator precedence: write (a and b) or a, or a and (b or a)`},
	{"a and b implies a and b", "for the usual reading write (a and b) implies (a and b)"},
	{"a implies b implies a", "write (a implies b) implies a, or a implies (b implies a)"},
	{"x + y * 2 = 3", "write (x + y) * 2, or x + (y * 2)"},
	{"x - y - 1 = 3", "1:7: brackets are needed"},
	{"1 < x < 9", "1:7: relations do not chain"},
	{"x == 1", "the assertion language writes = for that"},
	{"a ∧ b", "1:3: unexpected character ∧ (U+2227 logical and); type and instead"},
	{"(a and b", "expected ) to close the ( at 1:1"},
	{"x = 5 s", `expected an operator or the end, found "s"`},
	{"", "expected a value or a predicate"},
	{"x", "x is an integer, but a truth value is needed here"},
	{"a + 1 = 2", "a is a truth value, but a number is needed here"},
	{"S.aspect = mode", "they can never be equal"},
	{"S.aspect = gren", "1:12: gren is neither a name in the model nor a literal of Aspect; did you mean green?"},
	{"S.aspekt = red", "1:1: the model has no S.aspekt; did you mean S.aspect?"},
	{"aspect = red", "did you mean S.aspect?"},
	{"train.sped = 1", "has no field sped; did you mean speed?"},
	{"row[a] = 1", "1:5: a is a truth value, but an integer is needed here"},
	{"row[3..1] = row", "lower bound 3 is above its upper bound 1"},
	{"a@b", "b is a truth value, but a number is needed here"},
	{"a@1.5", "time is counted in whole slices"},
	{"a^0.5", "0.5 is a number, but an integer is needed here"},
	{"a@(x^-1)", "the time after @ cannot itself have ^ in it"},
	{"x@1 + x@2 = 3", "put brackets round each timed value"},
	{"a^20000", "more than the limit of 10000"},
	{"all i:integer in i > 0 are a", "1:5: this quantifier cannot be evaluated: i has no upper bound"},
	{"(sum i:integer of i) = 0", "i has no lower bound"},
	{"exists t:time in t >= now that a@t", "t has no upper bound"},
	{"all r:real in 0..1 are a", "must be discrete and finite"},
	{"all i:integer in 0..99999999999 are a", "more values than the limit"},
	{"all s:Aspekt are a", "no enumeration or class Aspekt; did you mean Aspect?"},
	{"2 ** 0.5 > 1", "the power has no exact value"},
	{"[1.0:1.0] < 2", "a complex number"},
	{"17#1# = 1", "the base 17 is not from 2 to 16"},
	{"8#9# = 1", "is not a number in base 8"},
	{"[1|0] = 1", "cannot be 0"},
	{"BOHT()", "no assertion has the label BOHT; did you mean BOTH?"},
	{"ABOVE(1)", "ABOVE takes 2 parameters (low, high), but is given 1"},
	{"ABOVE(low: 1, top: 2)", "ABOVE has no parameter top"},
	{"ABOVE(low: 1, low: 2)", "given twice"},
	{"LOOP()", "LOOP is defined in terms of itself"},
	{"GIVEN()", "library.aadl:26:32: the model has no LENGTH; give it a meaning with a line: bind LENGTH = ..."},
	{"SHOWS(stop)", "SHOWS has no pair for stop"},
	{"Line::Limt = 1", "no library declares the property Line::Limt"},
	{"train = (speed => 1)", "lacks the field mode"},
	{"sent(X)", "Toy models have no telegrams"},
	{"not received(_)", "Toy models have no telegrams"},
	{"not panic()", "time-outs or panics"},
	{"not timeout", "time-outs or panics"},
	{strings.Repeat("(", 1_000_000) + "a", "nested deeper than the limit of 200"},
	{strings.Repeat("not ", 100_000) + "a", "nested deeper than the limit of 200"},
	{strings.Repeat("x + ", 100_000) + "x = 1", "longer than the limit of 50000"},
	{strings.Repeat("((", 60) + "x" + strings.Repeat(" in 1..2) ?? 1 : 2)", 60) + " = 1", "larger than the limit of 1000000 terms"},
	{"all i, j, k, l, m, n, o, p, q, r, s, t:Aspect are a", "larger than the limit of 1000000 terms"},
}

func TestRefusals(t *testing.T) {
	scope := scopeWith(t, library)
	for _, row := range refusals {
		_, err := scope.Predicate(sim.NewSource("line", row.text).At(0), row.text)
		if err == nil || !strings.Contains(err.Error(), row.want) {
			t.Errorf("%.60s\n got: %.300v\nwant: %s", row.text, err, row.want)
		}
	}
}

func TestAUnitThatIsNotBoundIsWarnedOf(t *testing.T) {
	e := compile(t, scopeWith(t, library), "Line::Warning = 2")
	if got := e.Warnings().Render(); !strings.Contains(got, "1 min is taken as 1 in the model") {
		t.Errorf("warnings: %s", got)
	}
}

func TestWorkBeyondTheLimitIsNoVerdict(t *testing.T) {
	m := follow(compile(t, scopeWith(t, ""), "all i, j:integer in 0..(x * 1000) are i >= 0"), run(""))
	if _, limited := m.Err().(*sim.LimitError); !limited { //nolint:errorlint // it is not wrapped
		t.Errorf("verdict %v, error %v", m.Verdict(), m.Err())
	}
}
