package laris

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"laris/sim"
)

func TestExpressions(t *testing.T) {
	for expr, want := range map[string]string{
		"-7 div 2": "-4", "7 div -2": "-4", "-7 mod 3": "2", "7 mod -3": "-2",
		"2 + 3 * 4": "14", "9 + 1 mod 4": "2", "9 mod 1 + 4": "4", "10 - 3 + 2": "5", "10 + 3 - 2": "11",
		"24 div 2 * 3": "4", "24 * 2 div 3": "16", "1 + 8 div 2": "5", "- 2 + 3": "1", "-Row[0] - -1": "1",
		"~1 == 2": "true", "~false ^ false": "false", "true | false ^ false": "true", "5 mod 3 == 2": "true",
		"1 <= 1 ^ 1 >= 1 ^ 2 > 1 ^ 1 < 2 ^ red =/= green": "true", "-9223372036854775808": "-9223372036854775808",
		"Hue": "red", "Who": "Log", "Where": "log", "self": "C", "Peer": "D", "active Age": "false", "value Age": "0",
		"{(1,*,false), (1,2,true), (*,2,true)}:Bool[Int,Int]":     "{(1,*,false),(*,2,true)}:Bool[Int,Int]",
		"{(red,1), (green,1)}:Int[Colour]":                        "{(*,1)}:Int[Colour]",
		"{(Peer,a)}:Port[Component][D]":                           "a",
		"{(Row[0],green)}:Colour[2]":                              "{(0,green)}:Colour[2]",
		"1 div 0":                                                 "division by zero",
		"1 mod 0":                                                 "division by zero",
		"false ^ Row[2] == 0":                                     "index 2 is outside the range 0 to 1",
		"true | Row[-1] == 0":                                     "index -1 is outside the range 0 to 1",
		"{(*,1), (2,1)}:Int[2]":                                   "index 2 is outside the range 0 to 1",
		"{(*,1), (0,1 div 0)}:Int[2][0]":                          "division by zero",
		"9223372036854775807 + 1":                                 "the simulator's limit",
		"-(-9223372036854775808)":                                 "the simulator's limit",
		"4294967296 * 4294967296":                                 "the simulator's limit",
		"(-9223372036854775808) div (-1)":                         "the simulator's limit",
		"{(9223372036854775807,1)}:Int[Int][9223372036854775807]": "1",
	} {
		d := driveTwo(t, "vars Row:Int[2]; Hue:Colour; Who:Component; Where:Port; Age:Timer initial Log |> log ! V("+expr+")").do("run C")
		if panics := d.events(sim.Panic); len(panics) == 0 {
			wantText(t, expr, d.said(), "V("+want+")")
		} else if len(want) < 10 || !strings.Contains(panics[0].Detail, want) {
			t.Errorf("%s is stuck (%s), want %s", expr, panics[0].Detail, want)
		}
	}
}

func TestStatementsAndTheirActions(t *testing.T) {
	for _, test := range []struct{ stmt, x, actions string }{
		{"if false then X:= 1", "0", "tau:2"},
		{"if false then X:= 1; X:= X + 2", "2", "assign:1 tau:2"},
		{"if false then X:= 1; X:= X + 2 else X:= X + 4; X:= X + 8", "12", "assign:2 tau:1"},
		{"if false then if true then X:= 1 else X:= 2", "0", "tau:2"},
		{"if false then {if true then X:= 1} else X:= 2", "2", "assign:1 tau:1"},
		{"if true then X:= 1; if false then skip else X:= X + 2; X:= X + 4 else skip", "7", "assign:3 tau:2"},
		{"while X < 2 do X:= X + 1; X:= X * 10", "20", "assign:3 tau:3"},
		{"case X in {1: skip 0: X:= 5; X:= X - L -1: skip 0: X:= 9 otherwise: skip}", "5", "assign:2 tau:2"},
		{"case X in {1: skip 2: skip otherwise: X:= 3}", "3", "assign:1 tau:2"},
		{"case X in {0: X:= 1  1 div 0: skip otherwise: skip}", "1", "assign:1 tau:1"},
		{"L:= 1; M[*]:= 2; Row[L]:= M[0]; X:= Row[1]", "2", "assign:1 entry:1 tau:2"},
		{"M:= Row; Row[0]:= 1; X:= M[0]", "0", "assign:1 entry:1 tau:1"},
		{"byValue(X); byValue(X)", "0", "tau:2"},
		{"fresh(); fresh()", "2", "assign:2 tau:2"},
		{"sum(3)", "6", "assign:4 tau:5"},
		{"X:= 1; Row[2]:= 1; X:= 2", "1", "assign:1 panic:1 send:1"},
		{"byValue(1 div 0)", "0", "panic:1 send:1"},
		{"self |> a ! T()", "0", "panic:1 send:1"},
		{">># Early 0 ! I()", "0", "panic:1 send:1"},
		{"@ Pulse (-1) ! I()", "0", "panic:1 send:1"},
		{"Peer |> a ! T(); Far |> a ! T(); ! I()", "0", "in:1 inchannel:1 send:1"},
		{"start Age; >># Early 2 ! I(); @ Pulse 3 ! I(); X:= value Early + value Pulse; stop Early", "5", "assign:1 cycler:1 stop:1 timeout:1 timer:1"},
	} {
		d := driveTwo(t, `vars X:Int; Row:Int[2]; Age:Timer; Early:Timeout; Pulse:Cycler
			initial vars L:Int; M:Int[2] `+test.stmt+`
			proc byValue(N:Int) = N:= 7
			proc fresh() = vars N:Int N:= N + 1; X:= X + N
			proc sum(N:Int) = if N > 0 then sum(N - 1); X:= X + N
			mes ? I() = skip`).do("run C").has("C.X", test.x)
		wantText(t, test.stmt, fmt.Sprint(d.trace.Actions), "map["+test.actions+"]")
	}
}

const clocks = `vars Age:Timer; Early, Late:Timeout; Pulse:Cycler; N:Int
	initial skip
	mes a? GO() = start Age; N:= 1; >># Early 2 ! DUE(N); N:= 2; >># Late 2 ! DUE(N); @ Pulse 2 ! DUE(3); N:= 9
	mes ? DUE(Tag:Int) = Log |> log ! FELL(Tag, value Age)`

func TestClocks(t *testing.T) {
	d := driveTwo(t, clocks).do("settle")
	if _, ok := d.model.NextExpiry(d.state); ok {
		t.Error("a clock expires before any is set")
	}
	d.do("send C a GO(); settle; tick").has("C.Age", "on for 1", "C.Early", "DUE(1) in 1", "C.Pulse", "DUE(3) in 1, every 2")
	if ticks, _ := d.model.NextExpiry(d.state); ticks != 1 {
		t.Errorf("the next expiry is in %d slices, want 1", ticks)
	}
	d.do("tick").has("C.Early.active", "false", "C.Early.value", "0", "C.Pulse.value", "2", "buffer(C)", "3")
	d.do("settle; tick; tick; tick; settle")
	wantText(t, "outputs", d.said(), "FELL(1,2) FELL(2,2) FELL(3,2) FELL(3,5)")
}

func TestAFlowThatSetsNoClockLeavesThemRunning(t *testing.T) {
	d := driveTwo(t, `vars Age:Timer; Early, Late:Timeout; N:Int
		initial start Age; >># Early 5 ! DUE()
		mes a? NOTE() = N:= value Age * 10 + value Early
		mes a? SET() = >># Late 9 ! DUE(); N:= value Age * 10 + value Early
		mes ? DUE() = Log |> log ! FELL(value Age, value Late)`)
	d.do("settle; tick; send C a NOTE(); settle").has("C.N", "14", "C.Early.value", "4")
	d.do("tick; tick; send C a SET(); settle").has("C.N", "32", "C.Early.value", "2", "C.Late.value", "9")
	d.do("tick; send C a NOTE(); settle; tick; settle").has("C.N", "41")
	wantText(t, "outputs", d.said(), "FELL(5,7)")
}

func TestMoreTruthValuesThanFlags(t *testing.T) {
	var names []string
	for i := range 70 {
		names = append(names, fmt.Sprint("B", i))
	}
	d := driveTwo(t, "vars N:Int; "+strings.Join(names, ",")+`:Bool
		initial skip
		mes a? LOW() = B63:= ~B63; B0:= B63
		mes a? HIGH() = B64:= ~B64; B69:= B64`).do("settle")
	keys := map[string]bool{d.key(): true}
	keys[d.do("send C a LOW(); run C").has("C.B0", "true", "C.B63", "true", "C.B62", "false", "C.B64", "false").key()] = true
	keys[d.do("send C a HIGH(); run C").has("C.B64", "true", "C.B69", "true", "C.B65", "false", "C.N", "0").key()] = true
	keys[d.do("send C a LOW(); send C a HIGH(); settle").key()] = true
	if len(keys) != 3 {
		t.Errorf("got %d states, want 3", len(keys))
	}
}

func TestTelegramsThatAreAlikeStayApart(t *testing.T) {
	d := driveTwo(t, `vars Sum:Int
		initial vars I:Int; A:Int[1] while I < 1000 do {I:= I + 1; A[0]:= I; ! ROW(A); ! ONE(I); Peer |> a ! T(); Peer |> b ! T()}
		mes ? ROW(A:Int[1]) = Sum:= Sum + A[0]
		mes ? ONE(N:Int) = Sum:= Sum + 2 * N
		mes a? T() = Sum:= Sum + 10000000
		mes b? T() = skip`)
	d.do("settle").has("C.Sum", "10001501500")
}

func TestClocksThatExpireTogetherComeInAnyOrder(t *testing.T) {
	d := driveTwo(t, clocks).do("send C a GO(); send D a GO(); settle")
	wantError(t, d.try("tick order C.Late"), "C.Late does not expire with this tick")
	start := d.do("tick").state
	keys := map[string]bool{d.do("tick").key(): true}
	for variant, err := range d.model.Variants(t.Context(), start, plainTick) {
		if d.state = start; err != nil {
			t.Fatal(err)
		}
		key := d.do(variant.String()).key()
		if keys[key] {
			t.Errorf("%s repeats another order", variant)
		}
		keys[key] = true
	}
	if len(keys) != 36 {
		t.Errorf("got %d orders, want 6 for each of two components", len(keys))
	}
	d.state = start
	wantText(t, "outputs", d.do("tick order C.Pulse; settle").said(), "FELL(3,2) FELL(1,2) FELL(2,2)")
}

func TestTheKeyLeavesOutTheTime(t *testing.T) {
	early := driveTwo(t, clocks).do("send C a GO(); settle; tick")
	late := driveTwo(t, clocks).do("tick; panic D; send C a GO(); settle; tick")
	if early.key() != late.key() || early.key() == late.do("tick").key() {
		t.Error("the key must show the clocks, but not the slice or a past panic")
	}
}

func TestPanic(t *testing.T) {
	d := driveTwo(t, `vars X:Int; Early:Timeout
		initial X:= 100
		mes a? BAD() = X:= X + 1; >># Early 5 ! LOST(); ! LOST(); Peer |> b ! BAD(); X:= 1 div 0
		mes ? LOST() = Log |> log ! LOST()
		mes ? KEPT() = Log |> log ! KEPT()
		panic ! KEPT()`)
	d.do("send C a BAD(); panic C").has("C.X", "0", "buffer(C)", "1")
	d.do("run C; send C a BAD(); send C a BAD(); run C").has("C.X", "1", "C.Early.value", "5", "channel(C,D)", "1", "buffer(C)", "1")
	if part := d.firstPart(); part.Status != "panicked" || !part.Alarm || part.Detail != "division by zero (test.laris:3:86)" {
		t.Errorf("C is %s: %s", part.Status, part.Detail)
	}
	d.do("deliver C D; settle").has("D.X", "0")
	wantText(t, "outputs", d.said(), "KEPT() KEPT()")
	wantText(t, "cause", d.events(sim.Panic)[2].Detail, "unexpected telegram b BAD() from C: LSC c has no flow for it")
	wantText(t, "status", d.firstPart().Status, "idle")
}

func TestStatementGrain(t *testing.T) {
	d := driveTwo(t, `vars X:Int; Age:Timer
		initial start Age; outer(value Age); jam()
		proc outer(N:Int) = inner(N + 1)
		proc inner(M:Int) = X:= M; X:= X + 1
		proc jam() = if 1 mod 0 > 0 then skip`)
	// A call takes its arguments only together with the first action of its body.
	d.do("grain statement; run C; tick; tick; run C").has("C.X", "3")
	part := d.firstPart()
	var stack []string
	for _, frame := range part.Stack() {
		stack = append(stack, fmt.Sprint(frame.Name, ":", frame.Pos.Line()))
	}
	wantText(t, "stack", fmt.Sprint(part.Status, stack), "running[proc inner:4 proc outer:3 initial:2]")
	if local := part.Children.At(3); local.Kind != sim.LocalNode || local.Name+local.Value.String() != "M3" {
		t.Errorf("the local is %s = %s", local.Name, local.Value)
	}
	middle := d.state
	part = d.do("run C").firstPart()
	wantText(t, "status", part.Status+": "+part.Detail, "stuck: division by zero (test.laris:5:21)")
	wantText(t, "the panic is a step of its own", d.do("run C").said(), "")
	end := d.do("run C").key()

	d.state = middle
	if d.do("grain flow; run C").key() != end {
		t.Error("a flow step does not finish the flow that is under way")
	}
}

func TestLimitsNameThePlace(t *testing.T) {
	for clauses, want := range map[string]string{
		"initial while true do skip":                       "C is still in initial at the limit of 10000000 actions",
		"initial q() proc q() = q()":                       ":1:81: C reaches the limit of 100000 nested calls",
		"initial while true do Log |> log ! T()":           ":1:80: C is still in initial at the limit of 100000 telegrams",
		"initial ! T() mes ? T() = ! T(); ! T()":           ":1:91: the buffer of C is at the limit of 100000 telegrams",
		"initial ! T() mes ? T() = ! T(); Peer |> a ! T()": ":1:91: the channel from C to D is at the limit",
		"initial X:= 1 div 0 panic X:= 1 mod 0":            ":1:90: the panic clause of C is stuck itself (division by zero)",
		"initial vars A:Int[Int,Int] while X < 2000 do {X:= X + 1; A[X,0]:= X}; while true do {X:= X + 1; A[*,X]:= X}": "limit of",
	} {
		d := driveTwo(t, "vars X:Int "+clauses)
		var err error
		for c := (runChoice{d.model.Components[0]}); err == nil; {
			d.state, err = d.model.Step(t.Context(), d.state, c, nil)
		}
		if _, ok := errors.AsType[*sim.LimitError](err); !ok {
			t.Errorf("%s: %v is no limit", clauses, err)
		}
		wantError(t, err, want)
	}
}

func TestAnEndlessStepCanBeCancelled(t *testing.T) {
	d := driveTwo(t, "vars initial while true do skip")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := d.model.Step(ctx, d.state, runChoice{d.model.Components[0]}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
