package efs_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/internal/simtest"
)

func TestCheckNamesTheElementAndTheCause(t *testing.T) {
	condition := func(code string) string { return rule("R", "Processing", when(code)) }
	for model, want := range map[string]string{
		condition("Lat > 1"):                        "N.R.If: unknown name Lat; did you mean Late?",
		condition("B.colour == Blue"):               "did you mean Colour.Blue?",
		condition("B.itme == EMPTY"):                "B has no member itme; did you mean item?",
		condition("Late"):                           "a condition must be of type Boolean, but this is of type Integer",
		condition("Late == 1.0"):                    "== cannot compare",
		condition("B.colour < Colour.Red"):          "< needs two numbers",
		condition("NOT Late == 1"):                  "binds tighter",
		condition("2 * 1.5 == 3.0"):                 "an Integer refuses a double",
		condition("Late in Late"):                   "needs a list or a state",
		condition("Item == EMPTY"):                  "Item is a type, but a value is needed",
		condition("Item.n == 1"):                    "is a field of the type Default.Item, not of a variable",
		condition("Item{m => 1} == EMPTY"):          "has no field m",
		condition("Minus(a => 1, c => 2) == 0"):     "has no parameter c",
		condition("Minus(1, 2, 3) == 0"):            "too many arguments",
		condition("Where(B) == 0"):                  "the argument p of Where must be of type Default.Placed",
		condition("Colour(1) == EMPTY"):             "there is no cast",
		condition("[1, True] == []"):                "like the items before it",
		condition("THERE_IS X IN Late"):             "needs a list",
		condition("THERE_IS_IN L"):                  "belongs to the 2013 dialect",
		condition("THIS == EMPTY"):                  "unknown name THIS",
		condition("Late<-1"):                        "write < -",
		condition("Late ≤ 1"):                       "type <= instead",
		function("F:Boolean", "", "1"):              "N.F: the result must be of type Boolean",
		variables("v:Smal"):                         "N.v: unknown name Smal; did you mean Small?",
		variables("v:Integer", "v:Boolean"):         "the variable N.v is declared twice",
		variables("v:Integer=w", "w:Integer=v"):     "depends on itself",
		variables("v:S") + structure("S", "self:S"): "nested deeper than the limit",
		rule("R", "Later"):                          `Priority cannot be "Later"`,

		strings.ReplaceAll(condition("True"), "PreConditions", "PreConditons"):                       "did you mean PreConditions?",
		structure("S", "x:Integer", `<Interfaces><StructureRef Name="Placed"/></Interfaces>`):        "lacks the field at",
		tag("StateMachines", "", machine("A", state("A", machine("")+machine("B", state("B", ""))))): "can have only one <StateMachine>",
		tag("StateMachines", "", machine("Z", state("A", ""))):                                       "has no state Z to start in",
	} {
		if got := efs.Language.Check(request("2016", common, namespace("N", model))).Error(); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("got %q, want one error with %q", got, want)
		}
	}
}

func TestCheckTellsWhatA2013ModelWouldMisread(t *testing.T) {
	condition := func(code string) string { return rule("R", "Processing", when(code)) }
	nested := procedure("P", "", machine("A", state("A", machine("X", state("X", ""))), state("B", machine("X", state("X", "")))))
	for model, want := range map[string]string{
		condition("Available(MAP L USING X)"):                           "has no MaxSize",
		procedure("P", "p:Items", always("R", "Allocate(p).n <- 1")):    "Allocate needs a variable or a field",
		procedure("P", "p:Numbers", always("R", "Allocate(p) <- 1")):    "Allocate needs a variable or a field",
		variables("s:Small") + always("R", "s <- s * 0.5"):              "not converted back to the integers of Default.Small",
		nested + condition("P.CurrentState == A"):                       "A has sub-states",
		nested + condition("P.CurrentState in X"):                       "unknown name X",
		modes + condition("Mode.SB == Mode.SH"):                         "Mode has no member SH",
		`<Ranges><Range Name="R" MinValue="5" MaxValue="50"/></Ranges>`: "it is 0, which is outside the range",
		always("R", "Late = 1"):                                         "assign with <-",
	} {
		if got := efs.Language.Check(request("2013", common, namespace("N", model))); len(got) != 1 || !strings.Contains(got[0].Message, want) {
			t.Errorf("got %q, want one finding with %q", got.Render(), want)
		}
	}
}

func TestADictionaryGivenTwiceGetsOneMessage(t *testing.T) {
	r := request("2016", common)
	r.Sources = append(r.Sources, sim.NewSource("./d.efs", r.Sources[0].Text))
	if got := efs.Language.Check(r); len(got) != 1 || !strings.Contains(got.Error(), "given twice, the second time as ./d.efs") {
		t.Errorf("got %s", got.Render())
	}
}

func TestCheckPointsIntoEscapedCode(t *testing.T) {
	text := "<Dictionary><NameSpaces><NameSpace Name='N'><Variables>\n<Variable Name='v' Type='Boolean' DefaultValue='1 &lt; 2 AND\n 2 &lt; w'/></Variables></NameSpace></NameSpaces></Dictionary>"
	got := efs.Language.Check(sim.Request{Sources: []*sim.Source{sim.NewSource("d.efs", text)}}).Error()
	if want := "d.efs:3:9: N.v: unknown name w"; !strings.HasPrefix(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestStrictRefusesWhatRealFilesDo(t *testing.T) {
	r := request("2013", common, namespace("N", always("R", "Item.n <- 1")))
	if findings := efs.Language.Check(r); len(findings) != 1 || findings.HasErrors() {
		t.Errorf("want one warning, got %s", findings.Render())
	}
	if r.Strict = true; !efs.Language.Check(r).HasErrors() {
		t.Error("strict accepts it")
	}
}

func TestAChainWhoseGroupingMattersGetsAWarning(t *testing.T) {
	for code, warnings := range map[string]int{"9 - 3 - 1 > 0": 1, "2 * 3 / 2 > 0": 1, "2.0 * 3.0 / 2.0 > 0.0": 0, "1 + 2 - 3 * 4 * 5 > 0": 0} {
		if findings := efs.Language.Check(request("2013", namespace("N", function("F:Boolean", "", code)))); len(findings) != warnings {
			t.Errorf("%s: want %d warnings, got %s", code, warnings, findings.Render())
		}
	}
}

func TestTheDialectIsRecognised(t *testing.T) {
	swap := namespace("N", variables("a:Integer=1", "b:Integer"), always("R", "a <- 2", "b <- a"))
	for sign, want := range map[string]string{
		"":                                 "2",
		`<Tests><Frame Name="F"/></Tests>`: "2",
		`<Tests><Frame Name="F" CycleDuration="0.1"/></Tests>`:                 "1",
		`<NameSpaces><NameSpace Name="M" Guid="g"/></NameSpaces>`:              "1",
		namespace("M", function("F:Integer", "", "COUNT X IN [1]")):            "1",
		namespace("M", function("F:Integer", "", "COUNT X IN [1]")) + test(""): "1",
		namespace("M", function("F:Boolean", "", "THERE_IS_IN [1] | X > 0")):   "2",
	} {
		m := simtest.Load(t, efs.Language, sim.Request{Sources: []*sim.Source{source(swap, sign)}})
		s, _ := play(t, m, m.Initial(), "cycle")
		wantValues(t, m, s, "N.b = "+want)
	}
}

func TestASplitDictionary(t *testing.T) {
	folder := t.TempDir()
	write := func(name, text string) {
		name = filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	check := func() string { return efs.Language.Check(simtest.Request(t, filepath.Join(folder, "d.efs"))).Render() }
	write("d.efs", `<Dictionary><Specification Name="S"><ChapterRef Name="1"/></Specification>
		<NameSpaces><NameSpaceRef Name="A"/></NameSpaces><Tests><FrameRef Name="a &lt;b"/>
		<FrameRef Name="RBC/RBC"/><FrameRef Name="../up"/></Tests></Dictionary>`)
	write("d/TestFrames/RBC/RBC.efs_tst", `<Frame Name="RBC/RBC"/>`)
	write("d/TestFrames/_../up.efs_tst", `<Frame Name="../up"/>`)
	write("d/Specifications/1.efs_ch", `<Chapter><Paragraph id="1.1" Guid="p"/></Chapter>`)
	write("D/a.EFS_NS", "")
	write("d/A.efs_ns", `<NameSpace Name="A"><NameSpaces><NameSpaceRef Name="B"/></NameSpaces></NameSpace>`)
	write("d/TestFrames/A _B.efs_tst", `<Frame Name="a &lt;b"/>`)
	write("d/A/Leftover.efs_ns", "")
	if got := check(); !strings.Contains(got, `A.efs_ns:1:33: error: the namespace "B" is missing`) {
		t.Errorf("a missing part: %s", got)
	}
	for text, want := range map[string]string{
		"":                     "B.efs_ns:1:1: error: the file is empty",
		"<NameSpace>\n<Rules>": "B.efs_ns:2:1: error: the file ends before this <Rules> is closed",
		"<Frame/>":             "its root element is <Frame>, not <NameSpace>",
	} {
		if write("d/A/B.efs_ns", text); !strings.Contains(check(), want) {
			t.Errorf("got %s, want %s", check(), want)
		}
	}
	write("d/A/B.efs_ns", `<NameSpace Name="B"><Rules><Rule Name="R"><ReqRef Id="p"/></Rule></Rules></NameSpace>`)
	if got := check(); got != "" {
		t.Error(got)
	}
}

func TestExponentialModelsAreRefused(t *testing.T) {
	var wide, slow string
	for i := range 40 {
		wide += structure(fmt.Sprint("S", i), fmt.Sprintf("a:S%d b:S%[1]d", i+1))
		slow += procedure(fmt.Sprint("P", i), "", always("R", fmt.Sprintf("P%d()", i+1), fmt.Sprintf("P%d()", i+1)))
	}
	if got := efs.Language.Check(request("2016", namespace("N", wide, structure("S40", ""), variables("v:S0")))).Error(); !strings.Contains(got, "more structures than the limit") {
		t.Errorf("got %q", got)
	}
	m := open(t, "2016", slow, procedure("P40", ""))
	c, _ := m.Parse("do N.P0()")
	if _, err := m.Step(t.Context(), m.Initial(), c, nil); err == nil || !strings.Contains(err.Error(), "more than the limit") {
		t.Errorf("got %v", err)
	}
}

func TestDeepCallsOfDeepExpressionsAreRefused(t *testing.T) {
	const depth = 450
	m := open(t, "2016", function("F:Integer", "", strings.Repeat("Minus(1, ", depth)+"F()"+strings.Repeat(")", depth)))
	ref, _ := m.Lookup("N.F")
	if got := ref.Read(m.Initial()).String(); !strings.Contains(got, "nested deeper than the limit of 100000") {
		t.Errorf("got %s", got)
	}
}

// exercise loads a dictionary, and steps and describes it if it can.
func exercise(t *testing.T, r sim.Request) {
	t.Helper()
	if m, _ := efs.Language.Load(r); m != nil {
		c, _ := m.Parse("cycle")
		if s, err := m.Step(t.Context(), m.Initial(), c, &sim.Trace{}); err == nil {
			tree := m.Describe(s)
			outline(tree.Parts, 3)
			outline(tree.Panels, 6)
			m.AppendKey(nil, s)
		}
	}
	if suite, _ := efs.LoadSuite(r); suite != nil {
		tests, _ := suite.Tests()
		for _, test := range tests {
			suite.Run(t.Context(), test, true)
		}
	} else if !efs.Language.Check(r).HasErrors() {
		t.Error("it does not load, but check finds no error")
	}
}

func FuzzDictionary(f *testing.F) {
	for _, c := range cycleCases {
		f.Add(source(common, namespace("N", c.model...)).Text)
	}
	f.Add(source(counter, test("", subStep("", actions("Kernel.a <- 1"), expect(`DeadLine="2"`, "Kernel.n == 3")))).Text)
	f.Add(source(translated, translation(`<SourceText Name="Go"/>`, "level <- %Level"), test(`Level="L1"`, described("", "Go"))).Text)
	f.Fuzz(func(t *testing.T, text string) {
		exercise(t, sim.Request{Sources: []*sim.Source{sim.NewSource("d.efs", strings.ToValidUTF8(text, "?"))}})
	})
}

func FuzzCode(f *testing.F) {
	for _, c := range cycleCases {
		for step := range strings.SplitSeq(c.steps, "; ") {
			f.Add(strings.TrimPrefix(step, "do "), c.dialect == "2013")
		}
	}
	for code := range strings.Lines(operatorTruths + curveTruths + predefinedTruths) {
		f.Add("N.ok <- "+code, false)
	}
	for code := range strings.Lines(documentTruths) {
		f.Add("N.ok <- "+code, true)
	}
	own := namespace("N", variables("ok:Boolean", "a:Box", "b:Box", "l:Items", "i:Item", "f:One"))
	models := map[bool]sim.Model{}
	for old, dialect := range map[bool]string{false: "2016", true: "2013"} {
		r := request(dialect, common, own)
		r.Sources = append(r.Sources, source(curves))
		models[old] = simtest.Load(f, efs.Language, r)
	}
	f.Fuzz(func(t *testing.T, code string, old bool) {
		m := models[old]
		m.(sim.Completer).Complete(m.Initial(), "do "+code)
		c, err := m.Parse("do " + code)
		if err != nil {
			return
		}
		if again, err := m.Parse(c.String()); err != nil || again.String() != c.String() {
			t.Fatalf("%q does not read back: %v", c, err)
		}
		var trace sim.Trace
		if s, err := m.Step(t.Context(), m.Initial(), c, &trace); err == nil {
			ofKind(trace.Events, sim.Assign)
			m.AppendKey(nil, s)
		}
	})
}
