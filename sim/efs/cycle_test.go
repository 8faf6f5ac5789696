package efs_test

import (
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/internal/simtest"
)

func open(t *testing.T, dialect string, content ...string) sim.Model {
	t.Helper()
	return simtest.Load(t, efs.Language, request(dialect, common, namespace("N", content...)))
}

func state(name string, inner string, more ...string) string {
	return tag("States", "", tag("State", attr("Name", name), append(more, inner)...))
}

func machine(initial string, content ...string) string {
	return tag("StateMachine", `Name="M" `+attr("InitialState", initial), content...)
}

// on turns rules into those of an EnterAction or a LeaveAction.
func on(element, rules string) string {
	return strings.NewReplacer("<Rules", "<"+element, "</Rules", "</"+element).Replace(rules)
}

// logs returns an action that appends a digit to N.log at once.
func logs(digit string) string { return "Log(" + digit + ")" }

var logger = variables("log:Integer") + procedure("Log", "digit:Integer", always("Append", "log <- log * 10 + digit"))

const modes = `<Enumerations><Enum Name="Mode" Default="FS"><Values><EnumValue Name="SB"/></Values><SubEnums>
<Enum Name="Moving" Default="OS"><Values><EnumValue Name="FS"/><EnumValue Name="OS"/><EnumValue Name="SH"/></Values></Enum>
<Enum Name="Slow" Default="SH"><Values><EnumValue Name="SH"/></Values></Enum></SubEnums></Enum></Enumerations>`

var cycleCases = []struct {
	name, dialect string
	model         []string
	steps, want   string // both separated by semicolons
}{
	{"direct writes are simultaneous", "2016", []string{variables("a:Integer=1", "b:Integer=2"), always("Swap", "a <- b", "b <- a")},
		"cycle", "N.a = 2; N.b = 1"},
	{"2013 writes follow one another", "2013", []string{variables("a:Integer=1", "b:Integer=2"), always("Swap", "a <- b; b <- a + 1;")},
		"cycle", "N.a = 2; N.b = 3"},
	{"selection precedes all writes", "2013", []string{variables("a:Integer", "b:Integer"), always("A", "a <- 1"), rule("B", "Processing", when("a == 1", "b <- 1"))},
		"cycle", "N.b = 0"},
	{"a procedure writes at once and loses to a direct write", "2016",
		[]string{logger, variables("seen:Integer"), always("R", "log <- 9", logs("1"), "seen <- log")}, "cycle", "N.seen = 1; N.log = 9"},
	{"phases run in order, and a rule without one never", "2016", []string{logger,
		rule("E", "CleanUp", when("", logs("5"))), rule("D", "UpdateOUT", when("", logs("4"))), always("C", logs("3")),
		rule("B", "UpdateINTERNAL", when("", logs("2"))), rule("A", "Verification", when("", logs("1"))), rule("Z", "", when("", logs("9")))},
		"cycle", "N.log = 12345"},
	{"namespaces, then sub-rules, then rules, then variables", "2016", []string{logger,
		structure("S", "x:Integer", always("Own", logs("4"))), collection("C", "S", 5), variables("s:S", "gone:S=EMPTY", "c:C=[S{}, S{}]"),
		rule("R", "Processing", when("False", logs("9")), when("", logs("3"), always("Sub", logs("2"))), when("", logs("8"))),
		namespace("Inner", always("First", logs("1")))}, "cycle", "N.log = 123444"},
	{"a sub-rule has its own phase", "2016", []string{logger, rule("R", "CleanUp", when("", logs("2"), rule("Sub", "Verification", when("", logs("1")))))},
		"cycle", "N.log = 12"},
	{"structures are copied and lists shared", "2016", []string{variables("a:Box=Box{items => [Item{}]}", "b:Box")},
		"do N.b <- N.a; do N.a.item.n <- 1; do (FIRST X IN N.a.items).n <- 2; do INSERT Item{} IN N.a.items",
		"N.b.item.n = 0; N.b.items = [Item{n => 2, at => 7}]; N.a.items[1].n = 0"},
	{"a list literal shares the structure in it", "2016", []string{variables("i:Item", "l:Items")},
		"do N.l <- [N.i]; do N.i.n <- 3; do N.i <- Item{n => 4}", "N.l[0].n = 3"},
	{"arguments and results are not copied", "2016", []string{variables("i:Item", "j:Item"), function("J:Item", "", "j"),
		procedure("Bump", "p:Item", always("R", "p.n <- p.n + 1", "p <- Item{n => 50}", "J().at <- p.n"))},
		"do N.Bump(N.i); do N.Bump(Item{})", "N.i.n = 1; N.j.at = 50"},
	{"an equal write is skipped", "2016", nil, "do L <- [3, 2, 1]; do B.r <- 99999.0", "L = [1, 2, 3]; B.r = Top"},
	{"list statements", "2016", []string{variables("a:Numbers=[1, 2, 1]", "b:Numbers=[1, 2, 1]", "c:Numbers=[1, 2, 1]", "d:Numbers=[1, 2, 1]")},
		"do REMOVE X == 1 IN N.a; do REMOVE LAST X == 1 IN N.b; do REMOVE ALL X == 1 IN N.c; do REPLACE X == 1 IN N.d BY X + 4; do REMOVE IN None.items",
		"N.a = [2, 1]; N.b = [1, 2]; N.c = [2]; N.d = [5, 2, 1]"},
	{"queued inserts add up, and compute their value late", "2016", []string{variables("a:Integer", "l:Numbers"),
		always("R", "a <- 5", "INSERT a IN l", "APPLY INSERT X IN l ON L | X > 1")}, "cycle", "N.l = [5, 2, 3]"},
	{"a full list", "2016", []string{variables("l:Items", "free:Items=[]")},
		"do APPLY INSERT Item{n => X} IN N.l WHEN FULL REPLACE FIRST Y IN N.l ON L; do APPLY INSERT Item{} IN N.free ON L",
		"N.l[0].n = 3; N.l[1].n = 2; N.l[2] = EMPTY; N.free[2].at = 7"},
	{"procedures of a structure", "2016", []string{variables("s:S"), structure("S", "x:Integer",
		procedure("Twice", "", always("R", "Once()", "THIS.Once()")), procedure("Once", "", always("R", "x <- x + 1")))}, "do N.s.Twice()", "N.s.x = 2"},
	{"a function's cache sees writes to fields and to shared items", "2016", []string{variables("l:Items=[Item{n => 1}]", "m:Items", "a:Integer", "b:Integer"),
		function("Total:Integer", "", "SUM l USING X IN (SUM L + L + L USING Y IN X.n)"),
		procedure("P", "", always("R", "m <- l", "a <- Total()", "(FIRST X IN m).n <- 2", "b <- Total()"))}, "do N.P()", "N.a = 9; N.b = 18"},
	{"and is not kept for a default that reads the instance", "2016", []string{variables("a:S=S{x => 1, y => 0}", "b:S=S{x => 2, y => 0}"),
		structure("S", "x:Integer y:Integer", procedure("P", "", always("R", "y <- T{}.copy"))),
		structure("T", "x:Integer copy:Integer=x+Minus(0,Minus(0,Minus(0,Minus(0,Minus(0,Minus(0,0))))))")},
		"do N.a.P(); do N.b.P()", "N.a.y = 1; N.b.y = 2"},
	{"states, with leave and enter rules", "2016", []string{logger, variables("m:M"), tag("StateMachines", "", machine("A",
		state("A", machine("A1", state("A1", machine("", rule("Go", "Processing", when("THIS in A", logs("1"), "THIS <- B"))), on("LeaveAction", always("L", logs("3")))),
			always("Outer", logs("2"))), on("LeaveAction", always("L", logs("4")))),
		state("B", machine("B1", state("B1", "", on("EnterAction", rule("E", "", when("THIS == A.A1", logs("5")))))), on("EnterAction", always("E", logs("6"))))))},
		"cycle; do N.m <- A; do N.m <- B", "N.log = 123456; N.m = B.B1"},
	{"a machine inside a structure", "2016", []string{variables("s:S"), function("Of:Integer", "s:S", "s.x"), structure("S", "x:Integer=1 m:M",
		procedure("Twice", "", always("R", "x <- Of(THIS) * 2")),
		tag("StateMachines", "", machine("A", state("A", machine("", rule("Go", "Processing", when("Of(ENCLOSING) == x", "Twice()", "THIS <- B")))), state("B", ""))))},
		"cycle; cycle", "N.s.x = 2; N.s.m = B"},
	{"a 2013 procedure holds a state", "2013", []string{logger,
		procedure("P", "", always("Reset", "CurrentState <- A"), machine("A", state("A", machine("", always("Go", "CurrentState <- B"))), state("B", machine("B1", state("B1", ""))))),
		rule("Watch", "UpdateOUT", when("P.CurrentState in B && N.P.CurrentState == P.B.B1", logs("1")))}, "cycle; do N.P()", "N.log = 1; N.P.CurrentState = A"},
	{"so does that of a structure, for each instance", "2013", []string{variables("a:S=S{go => True}", "b:S"), structure("S", "go:Boolean",
		tag("Procedures", "", tag("StructureProcedure", `Name="P"`, machine("A", state("A", machine("", rule("Go", "Processing", when("go", "CurrentState <- B")))), state("B", "")))))},
		"cycle", "N.a.P.CurrentState = B; N.b.P.CurrentState = A"},
	{"a nested state needs no prefix in 2013 if no other has its name", "2013", []string{logger,
		procedure("P", "", machine("A", state("A", ""), state("B", machine("B1", state("B1", ""), state("B2", ""))))),
		rule("R", "Processing", when("P.CurrentState in [B2]", logs("2")), when("", "P.CurrentState <- B2", logs("1")))}, "cycle; cycle", "N.log = 12"},
	{"nor does the value of a sub-enumeration", "2013", []string{modes, variables("a:Mode", "b:Mode", "same:Boolean"),
		always("R", "b <- Mode.OS; same <- b == Mode.Moving.OS")}, "cycle", "N.a = FS; N.b = OS; N.same = True"},
	{"targets have the precision of their fields", "2013", []string{variables("n:Integer"),
		always("R", "n <- COUNT Targets(Steps, One, One) | X.Speed == 40 AND X.Length <= 200"),
		"</NameSpace><NameSpace Name='Kernel'>", namespace("SpeedAndDistanceMonitoring", namespace("TargetSupervision",
			structure("Target", "Speed:Integer Location:Integer Length:Integer")))}, "cycle", "N.n = 1"},
	{"a function passes the check of a range", "2016", []string{variables("r:Real")}, "do N.r <- MIN(-2000.0, 1.0)", "N.r = -2000.0"},
	{"Allocate in 2013", "2013", []string{variables("l:Items", "n:Numbers")}, "do Allocate(N.l).n <- 4; do Allocate(N.n) <- 6", "N.l = [Item{n => 4, at => 7}]; N.n = [6]"},
	{"which takes a value twice", "2013", []string{collection("Colours", "Colour", 2), variables("c:Colours")},
		"do Allocate(N.c) <- Red; do Allocate(N.c) <- Red", "N.c = [Red, Red]"},
	{"a variable holds a function", "2013", []string{variables("f:One", "y:Real")}, "do N.f <- FUNCTION d : Real => Steps(d); do N.y <- N.f(150.0)", "N.y = 40.0"},
	{"the longest full name wins for a dotted name", "2016", []string{variables("got:Integer"), namespace("A", variables("x:Integer=1")),
		namespace("Deep", namespace("A", variables("x:Integer=2")), always("R", "got <- A.x"))}, "cycle", "N.got = 2"},
}

func TestStatementsAndCycles(t *testing.T) {
	for _, c := range cycleCases {
		t.Run(c.name, func(t *testing.T) {
			m := open(t, c.dialect, c.model...)
			s, events := play(t, m, m.Initial(), strings.Split(c.steps, "; ")...)
			wantValues(t, m, s, strings.Split(c.want, "; ")...)
			if broken := ofKind(events, sim.Violation); broken != nil {
				t.Error(broken)
			}
		})
	}
}

func TestFaultyStatementsChangeNothing(t *testing.T) {
	m := open(t, "2016", variables("s:Small", "l:Items", "c:Colours"), collection("Colours", "Colour", 5))
	s, _ := play(t, m, m.Initial(), "do INSERT Item{} IN N.l", "do INSERT Red IN N.c")
	for line, want := range map[string]string{
		"do N.s <- 10":                          "outside Default.Small",
		"do L <- [1, 2, 3, 4]":                  "holds at most 3 items",
		"do None.r <- 1.0":                      "its structure is EMPTY",
		"do INSERT FIRST X IN N.l IN N.l":       "in the list already",
		"do INSERT Red IN N.c":                  "in the list already",
		"do APPLY INSERT Item{} IN N.l ON L":    "the list is full",
		"do REPLACE X == 9 IN L BY 1":           "no item of the list matches",
		"do N.s <- True":                        "must be of type Default.Small",
		"N.s <- 1":                              "typed after do",
		"cycel":                                 "did you mean cycle?",
		"substep":                               "no sub-sequence is open",
		`cycle last "N.Nothing"`:                "there is no rule condition",
		"do APPLY N.s <- X ON [1]":              "must be a variable",
		"do INSERT Item{} IN None.items":        "a list is needed here, not EMPTY",
		"do N.s <- 1; N.s <- 2":                 "belongs to the 2013 dialect",
		"do N.s <- Minus(1)":                    "lacks its argument b",
		"do Minus(1, 2)":                        "its result would be lost",
		"do Small.Top <- 1":                     "only a variable or a field can be written",
		"do N.s ← 1":                            "type <- instead",
		"do N.s <- " + strings.Repeat("(", 1e6): "nested deeper than the limit",
	} {
		c, err := m.Parse(line)
		if err == nil {
			_, err = m.Step(t.Context(), s, c, nil)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", line, err, want)
		}
	}
	wantValues(t, m, s, "N.l = [Item{n => 0, at => 7}]")
}

func TestAProcedureOnEmptyRunsWithANote(t *testing.T) {
	m := open(t, "2016", logger, variables("s:S=EMPTY"), structure("S", "x:Integer", procedure("P", "", rule("R", "", when("x == EMPTY", logs("1"))))))
	s, events := play(t, m, m.Initial(), "do N.s.P()")
	wantValues(t, m, s, "N.log = 1")
	if notes := ofKind(events, sim.Note); len(notes) != 1 || !strings.Contains(notes[0], "called on EMPTY") {
		t.Errorf("notes: %q", notes)
	}
}

func TestRuleDisabling(t *testing.T) {
	r := request("2013", namespace("N", logger, always("A", logs("1")), always("B", logs("2")), always("C", logs("3"))))
	r.Sources = append(r.Sources, source(`<RuleDisabling><RuleDisabling Rule="N.A"/><RuleDisabling Rule="N.C.If"/></RuleDisabling>`))
	m := simtest.Load(t, efs.Language, r)
	s, _ := play(t, m, m.Initial(), "cycle")
	wantValues(t, m, s, "N.log = 2")
}

// marked gives the first named element more attributes.
func marked(xml, attrs string) string { return strings.Replace(xml, " Name=", " "+attrs+" Name=", 1) }

func TestThePartsOfAReplacedElementCanBeRemoved(t *testing.T) {
	r := request("2016", namespace("N", logger, marked(procedure("P", "", marked(always("A", logs("1")), `Guid="a"`)), `Guid="p"`)))
	r.Sources = append(r.Sources,
		source(namespace("Second", marked(procedure("P", "", marked(always("A", logs("1")), `Updates="a" IsRemoved="TRUE"`),
			marked(always("B", logs("2")), `Guid="b"`), always("C", logs("3"))), `Updates="p"`))),
		source(namespace("Third", marked(always("B"), `Updates="b" IsRemoved="TRUE"`))))
	m := simtest.Load(t, efs.Language, r)
	s, _ := play(t, m, m.Initial(), "do N.P()")
	wantValues(t, m, s, "N.log = 3")
}

func TestADictionaryPatchesAnother(t *testing.T) {
	r := request("2016", marked(namespace("N", logger, marked(function("F:Integer", "", "1"), `Guid="f"`),
		marked(always("Old", logs("9")), `Guid="old"`), always("Use", logs("F()"))), `Guid="n"`))
	r.Sources = append(r.Sources, source(marked(namespace("N", marked(function("F:Integer", "", "2"), `Updates="f"`),
		marked(always("Old"), `Updates="old" IsRemoved="TRUE"`), always("New", logs("3"))), `Updates="n"`)))
	m := simtest.Load(t, efs.Language, r)
	s, _ := play(t, m, m.Initial(), "cycle")
	wantValues(t, m, s, "N.log = 23")

	r.Sources = r.Sources[1:]
	if findings := efs.Language.Check(r); !strings.Contains(findings.Error(), "no earlier dictionary has") {
		t.Errorf("a patch without its base: %v", findings)
	}
}
