package assertion_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/internal/simtest"
)

func check(text string) (int, sim.Diagnostics) {
	return assertion.Check(sim.Request{Sources: []*sim.Source{sim.NewSource("f.aadl", text)}})
}

func TestEveryAssertionOfTheCorpusIsParsed(t *testing.T) {
	table, err := os.ReadFile(simtest.Corpus(t, "bless", "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		columns := strings.Fields(row)
		inLibraries, _ := strconv.Atoi(columns[1])
		inStrings, _ := strconv.Atoi(columns[2])
		count, findings := assertion.Check(simtest.Request(t, simtest.Corpus(t, "bless", columns[0])))
		if count != inLibraries+inStrings || findings.HasErrors() {
			t.Errorf("%s: %d assertions, want %d\n%v", columns[0], count, inLibraries+inStrings, findings)
		}
	}
}

// departures has the forms that real files use and the annex does not have.
const departures = `
package Depot public
  annex EMV2 {** it's "<<not one>>" > ' **};
  ANNEX assertion {**
    ghost variables def SPEED ~ quantity mps  def GO ~ boolean  def SEG ~ Types::segment.impl
    -- <<COMMENTED: : out>>
    <<OPEN: : GO^(-1) and GO^-1 and GO' and GO?@now>>
    <<RATE: := ((GO) -> 1, (not GO) -> 2)>>
    <<PICK: returns quantity mps := [ (GO)-> 0.5 mps, (not GO)-> -SPEED ]>>
    <<NULL: returns segment := [ segment : len => 1.0 m  top => SPEED  n => 1  k => 2 ]>>
    <<LOG: := (speed=>SPEED;time=>now;)>>
    <<MODE:x~mode+=> Idle -> not GO, O_n -> GO -> OPEN$()>>
    <<USE: : MODE(x:mode'Idle) and MODE(Idle) and (MODE() = Types::mode#Idle) and SPEED + 1 m < 2 m>>
    <<PAIRS: : all m~int, n~int in 0 .. 3 are exists t~time which t<now that (m = n- 1)@t>>
    <<SPLIT:r: (1 in 0.5.,1.5) and (1 in -2..-1) and (1 in r.lo.,r.hi) and (1 in 1,.5) and (now in 1,,now)>>
    <<def A and def B>>
  **};
  thread Brake
    features
      cmd : out data port {BLESS::Assertion => "<<+=>MODE(x)>>";};
      ok  : in event port {BLESS::Value =>
        "<<returns boolean := -- a comment with >> in it
           LOCAL()>>";};
    properties
      bless::invariant=>"<<ok>>"; BLESS::Typed => "boolean";
    annex BLESS {** assert <<LOCAL: : true>> states s : initial state; **};
  end Brake;
end Depot;`

func TestDeparturesAreAccepted(t *testing.T) {
	if count, findings := check(departures); count != 13 || len(findings) > 0 {
		t.Errorf("%d assertions, want 13\n%s", count, findings.Render())
	}
}

func TestStrictRefusesTheLaterDialect(t *testing.T) {
	_, findings := assertion.Check(sim.Request{Sources: []*sim.Source{sim.NewSource("f.aadl", departures)}, Strict: true})
	for _, form := range []string{"ghost variables", "returns", "units", "which", "type'literal", "cases in square", "records in square", "arithmetic in a relation"} {
		if !strings.Contains(findings.Render(), "error: the Assertion annex does not have "+form) {
			t.Errorf("%s is accepted", form)
		}
	}
}

func TestWhatCannotBeReadIsRefusedWhereItIsUsed(t *testing.T) {
	scope := scopeWith(t, `package P public thread T properties Stops +=> (3);
		annex BLESS {** assert <<MIXED:n := 1 + n * 3>> **}; end T; end P;`)
	for text, want := range map[string]string{
		"MIXED(2)":   "brackets are needed",
		"T#Stops[0]": "has no value that an assertion can use",
	} {
		if _, err := scope.Expression(sim.Pos{}, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestFindings(t *testing.T) {
	for annex, want := range map[string]string{
		"<<A: : true and>> <<B: : (true>> <<C: : true>>":       `1 error:16 expected a value or a predicate, found ">>" | error:31 expected ) to close the ( at 2:26, found ">>"`,
		"<<A: true and false>>":                                "0 error:3 a labelled predicate needs a second colon after its parameters, if any, as in <<A: : ...>>",
		"<<A:x, x: true>>":                                     "1 error:8 x is declared twice in this list",
		"<<A:x: x>> <<A()>> <<A(y: 1)>>":                       "3 error:14 A takes 1 parameter (x), but is given 0 | error:24 A has no parameter y; it takes 1 parameter (x)",
		"<<A: : true>> <<A: : false>>":                         "2 warning:17 the label A is defined again",
		"<<A: : B()>> <<B: : A()>>":                            "2 warning:21 A is defined in terms of itself, so it cannot be evaluated",
		"<<E:x +=> P -> true, P -> false>>":                    "1 error:22 the enumeration literal P is given twice",
		"<<A:x: x>> <<+=>A(1)>>":                               "2 error:17 +=> needs an enumeration assertion, and A is not one",
		"<<def SPEED and SPEDE and SPEDE>>":                    "1 warning:17 the name SPEDE is not declared in the files that were read; did you mean SPEED?",
		"<<NOWHERE(Set::Limit)>>":                              "1 warning:3 no assertion has the label NOWHERE in the files that were read | warning:11 the property Set::Limit is not declared in the files that were read",
		"<<1 + 2 * 3 - 4 = 3>>":                                `0 error:9 brackets are needed between "+" and "*", as there is no operator precedence: for the usual reading write (1 + (2 * 3)) - 4`,
		"<<A:x: x>> <<not A>>":                                 "2 warning:18 A takes 1 parameter (x), but is given 0",
		"<<1 = numberof i:integer in 1..2 that true or true>>": `0 error:44 brackets are needed to show whether "or" is inside numberof: write that (... or ...), or (numberof ...)`,
		"<<true and true or true>>":                            `0 error:17 brackets are needed between "and" and "or", as there is no operator precedence: write (true and true) or true, or true and (true or true)`,
		"<<1 ≤ 2>>":                                            "0 error:5 unexpected character ≤ (U+2264 less-than or equal to); type <= instead",
	} {
		count, findings := check("annex Assertion {**\n" + annex + "\n**};")
		var found []string
		for _, d := range findings {
			found = append(found, fmt.Sprintf("%v:%d %s", d.Severity, d.Pos.Column(), d.Message))
		}
		if got := fmt.Sprint(count, " ", strings.Join(found, " | ")); got != want {
			t.Errorf("%s\n got: %s\nwant: %s", annex, got, want)
		}
	}
}

func TestBrokenFiles(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                                 "the file is empty",
		"LSC lamp () = initial skip":          "this is not AADL",
		"package P annex Assertion {** <<a>>": "1:27: this {** is never closed with **}",
		`package P data D properties BLESS::Assertion => "<<a>>; end D;`:           `this " is never closed`,
		`package P data D properties BLESS::Assertion => "a > b"; end D;`:          "expected << to start the assertion",
		`package P data D properties BLESS::Assertion => “<<true>>”; end D;`:       `type " instead`,
		"package P annex Assertion <<true>>":                                       "expected {** after annex Assertion",
		"package P annex EMV2 {** x *}; annex Assertion {** <<true>> **}; end P;":  "1:22: this {** is not closed with **} before the next annex",
		"package P annex Assertions {** <<true>> **}; end P;":                      "is called Assertion, not Assertions",
		"package P data D properties BLESS::Assertion => <<true>>; end D; end P;":  "stands in a string",
		`package P data D properties BLESS::Asertion => "<<true>>"; end D; end P;`: "BLESS::Asertion is none of",
		"package A::B public data D end D;":                                        `no "end A::B;", so it may have been cut short`,
		"property set S is N : constant aadlinteger => 1;":                         `no "end S;"`,
	} {
		if _, findings := check(text); !strings.Contains(findings.Error()+findings.Render(), want) {
			t.Errorf("%s\n got: %v\nwant: %s", text, findings, want)
		}
	}
}

func TestTheFilesThatAWithNamesAreRead(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"main.aadl":   "package Main public with Limits; annex Assertion {** <<FAST: : Limits::Top < 8>> **}; end Main;",
		"limits.aadl": "property set Limits is Top : constant aadlinteger => 7; end Limits;",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	request, scope := simtest.Request(t, filepath.Join(folder, "main.aadl")), assertion.NewScope(theWorld)
	if findings := scope.Load(request.Reader, request.Sources...); len(findings) > 0 {
		t.Fatal(findings.Render())
	}
	if holds, err := compile(t, scope, "FAST()").Holds(theWorld.Initial()); !holds || err != nil {
		t.Errorf("FAST() is %v, %v", holds, err)
	}
}

func FuzzLibrary(f *testing.F) {
	f.Add(library)
	f.Add(departures)
	f.Fuzz(func(t *testing.T, text string) {
		source := sim.NewSource("f.aadl", strings.ToValidUTF8(text, ""))
		_, findings := assertion.Check(sim.Request{Sources: []*sim.Source{source}})
		for _, d := range findings {
			if d.Pos.Source != source || d.Pos.Offset < 0 || d.Pos.Offset > len(source.Text) || d.Render() == "" {
				t.Fatalf("a finding has no place in the file: %v", d)
			}
		}
		scope := assertion.NewScope(theWorld)
		_ = scope.Load(nil, source)
		for _, text := range []string{"BOTH", "SIGN(x)", "SHOWS()", "OWN()", "TRAIN()", "Line::Twice", "Line::Home", "Line::Stops"} {
			evaluate(scope.Expression(sim.Pos{}, text))
		}
	})
}

func FuzzExpression(f *testing.F) {
	for _, row := range semanticRules {
		f.Add(row.text)
	}
	scope := scopeWith(f, library)
	f.Fuzz(func(_ *testing.T, text string) {
		pos := sim.NewSource("line", text).At(0)
		evaluate(scope.Expression(pos, text))
		evaluate(scope.Invariant(pos, text))
		evaluate(scope.Assumption(pos, text))
		_, _ = scope.Formula(pos, text)
		_ = assertion.NewScope(theWorld).Bind(pos, text)
	})
}

// evaluate uses all that a compiled expression offers.
func evaluate(e *assertion.Expression, err error) {
	if err != nil {
		return
	}
	_, _ = e.Term()
	m := e.Monitor()
	for _, s := range run("x=0 | x=1, a=false | |") {
		m = m.Step(s, nil)
		_, _, _ = m.Explain(s, nil), m.AppendKey(nil), m.Err()
	}
}

// BenchmarkCheck reads a file of about the size of the largest real one, and
// one ten times as large.
func BenchmarkCheck(b *testing.B) {
	for _, copies := range []int{40, 400} {
		var text strings.Builder
		for i := range copies {
			text.WriteString(strings.ReplaceAll(departures, "Depot", fmt.Sprint("Depot", i)))
		}
		b.Run(fmt.Sprint(text.Len()/1000, "kB"), func(b *testing.B) {
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				if count, _ := check(text.String()); count != 13*copies {
					b.Fatal(count)
				}
			}
		})
	}
}
