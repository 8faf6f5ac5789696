package check

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
)

// defaultSystem ends a chunk that has no System of its own.
const defaultSystem = "\nSystem s = External components = {Far} External ports = {p}\nC c()\n"

var expectation = regexp.MustCompile("(error|warning|note) `([^`]*)`")

// chunks returns the specifications of a file, which lines of "---" separate.
// Each keeps its line numbers.
func chunks(tb testing.TB, name string) (sources []*sim.Source) {
	tb.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		tb.Fatal(err)
	}
	lines := 0
	for chunk := range strings.SplitSeq(string(text), "\n---\n") {
		padded := strings.Repeat("\n", lines) + chunk
		lines += strings.Count(chunk, "\n") + 2
		if !strings.Contains(chunk, "System") {
			padded += defaultSystem
		}
		sources = append(sources, sim.NewSource(name, padded))
	}
	return sources
}

// TestFindings checks testdata/*.laris. A comment such as % error `text` expects
// a finding with that text on its line. A missing and a surplus error or warning
// both fail; a note is checked only where one is expected.
func TestFindings(t *testing.T) {
	names, _ := filepath.Glob("testdata/*.laris")
	for _, name := range names {
		for _, source := range chunks(t, name) {
			checked, findings := Source(source, strings.Contains(source.Text, "% strict"))
			if (checked == nil) != findings.HasErrors() {
				t.Errorf("%s: a program must come exactly without errors", name)
			}
			for _, surplus := range withoutExpected(t, source, findings) {
				t.Errorf("unexpected %s", surplus.Render())
			}
		}
	}
}

func withoutExpected(t *testing.T, source *sim.Source, findings sim.Diagnostics) sim.Diagnostics {
	var notes []sim.Remark
	for _, d := range findings {
		notes = append(notes, d.Related...)
	}
	for line := 1; line <= source.Lines(); line++ {
		for _, want := range expectation.FindAllStringSubmatch(source.Line(line), -1) {
			at := slices.IndexFunc(findings, func(d sim.Diagnostic) bool {
				return d.Pos.Line() == line && d.Severity.String() == want[1] && strings.Contains(d.Message, want[2])
			})
			noted := want[1] == "note" && slices.ContainsFunc(notes, func(r sim.Remark) bool {
				return r.Pos.Line() == line && strings.Contains(r.Message, want[2])
			})
			if at >= 0 {
				findings = slices.Delete(findings, at, at+1)
			} else if !noted {
				t.Errorf("%s:%d: missing %s", source.Name, line, want[0])
			}
		}
	}
	return findings
}

func TestDriebergen(t *testing.T) {
	read := func(name string, strict bool) sim.Diagnostics {
		_, findings := Source(simtest.Request(t, simtest.Corpus(t, "laris", name)).Sources[0], strict)
		return findings
	}
	if findings := read("driebergen.laris", false); findings.HasErrors() || len(findings) == 0 {
		t.Errorf("want warnings only, got:\n%s", findings.Render())
	}
	if !read("driebergen.laris", true).HasErrors() {
		t.Error("the strict check accepts the book's departures")
	}
	printed := read("driebergen-printed.laris", false).Error()
	for _, fault := range []string{
		":47:8: telegram A06 carries (RN:Bool",
		":93:15: cannot compare C,",
		`:106:13: an operand of ">=" must be of type Int, but SCP`,
		":158:47: unknown name TSub; did you mean TSUb?",
		":162:47: unknown name TSuA; did you mean TSUa?",
		":271:8: telegram A07 carries (VP:Bool; VT:Bool)",
		":387:1: mes a? F01 is defined twice",
		":394:8: telegram I01 carries (TS:Bool) here, but ()",
		":441:37: telegram B01(TO:Bool) takes 1 argument, not 0",
	} {
		if !strings.Contains(printed, fault) {
			t.Errorf("the printed listing lacks the fault %s", fault)
		}
	}
}

func TestLimitsOfTheReader(t *testing.T) {
	const n = 100_000
	lsc := func(stmt string) string {
		return "LSC c() = vars X:Int; B:Bool initial " + stmt + " panic skip" + defaultSystem
	}
	for _, test := range []struct{ name, text, want string }{
		{"empty", " % nothing\n", "the file is empty"},
		{"another kind", "<?xml version=\"1.0\"?>\n<a/>", "not a LARIS specification"},
		{"brackets", lsc("X:= " + strings.Repeat("(", n) + "1" + strings.Repeat(")", n)), "limit of 1000 levels"},
		{"braces", lsc(strings.Repeat("{", n) + "skip" + strings.Repeat("}", n)), "limit of 1000 levels"},
		{"ifs", lsc(strings.Repeat("if B then ", n) + "skip"), "limit of 1000 levels"},
		{"negations", lsc("B:= " + strings.Repeat("~", n) + "B"), "limit of 1000 levels"},
		{"sum", lsc("X:= 1" + strings.Repeat("+1", n)), "limit of 10000 operators"},
		{"sums in brackets", lsc("X:= " + strings.Repeat("(", 900) + "1" + strings.Repeat(strings.Repeat("+1", 100)+")", 900)), "limit of 10000 operators"},
		{"indexing", lsc("X:= X" + strings.Repeat("[1]", n)), "limit of 10000 operators"},
		{"name", lsc(strings.Repeat("x", n) + ":= 1"), "limit of 1000 characters"},
		{"indices", lsc("vars A:Int[2" + strings.Repeat(",2", 40) + "] skip"), "limit of 32"},
		{"faults", lsc(strings.Repeat("$ ", n)), "unexpected character"},
	} {
		checked, findings := Source(sim.NewSource(test.name, test.text), false)
		if checked != nil || !strings.Contains(findings.Error(), test.want) {
			t.Errorf("%s: got %.200q, want %q", test.name, findings.Error(), test.want)
		}
	}
}

func FuzzSource(f *testing.F) {
	names, _ := filepath.Glob("testdata/*.laris")
	for _, name := range names {
		for _, source := range chunks(f, name) {
			f.Add(regexp.MustCompile(`%.*`).ReplaceAllString(strings.TrimSpace(source.Text), ""))
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		checked, findings := Source(sim.NewSource("fuzz.laris", strings.ToValidUTF8(text, "?")), false)
		if (checked == nil) != findings.HasErrors() {
			t.Fatalf("a program must come exactly without errors:\n%s", findings.Render())
		}
		for _, d := range findings {
			if !d.Pos.IsValid() || d.Render() == "" {
				t.Fatalf("%q has no place", d.Message)
			}
		}
	})
}
