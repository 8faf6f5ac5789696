package laris

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"laris/sim"
)

const relay = `vars X, Y:Int; Seen:Bool[Component]; Once:Timeout
	initial skip
	mes a? PING(N:Int; Hue:Colour) = vars L:Int L:= Y + N; keep(L); Seen[Peer]:= true; Peer |> b ! PONG(Seen)
	mes b? PONG(Table:Bool[Component]) = >># Once 1 ! LATE()
	mes b? NUDGE() = skip
	mes ? LATE() = if X > 0 then Inf |> inf ! DONE()
	proc keep(N:Int) = X:= N`

func TestEventsTellTheWholeStory(t *testing.T) {
	d := driveTwo(t, relay).do("settle")
	d.trace.Reset()
	d.do("send C a PING(2,green); send C b NUDGE(); run C; deliver C D; run D; tick; run D")
	var lines []string
	for _, e := range d.trace.Events {
		line := fmt.Sprint(e.Pos.Line(), " ", e.String())
		if e.From+e.Into != "" {
			line += fmt.Sprintf(" [%s+%d>%s]", e.From, e.Behind, e.Into)
		}
		if e.Reads != nil {
			line += fmt.Sprint(" reads ", e.Reads)
		}
		lines = append(lines, line)
	}
	wantText(t, "events", strings.Join(lines, "\n"), `0 C receives a PING(2,green) [+0>buffer(C)]
0 C receives b NUDGE() [+0>buffer(C)]
3 C takes a PING(2,green) [buffer(C)+1>]
3 C sets L := 2
3 C calls keep(2)
7 C.X := 2 reads [C.Y]
3 C.Seen[D] := true reads [C.Peer]
3 C -> D b PONG({(D,true)}:Bool[Component]) [+0>channel(C,D)] reads [C.Peer C.Seen]
3 C ends mes a? PING
0 D receives b PONG({(D,true)}:Bool[Component]) [channel(C,D)+0>buffer(D)]
4 D takes b PONG({(D,true)}:Bool[Component]) [buffer(D)+0>]
4 D.Once := LATE() in 1
4 D ends mes b? PONG
0 time passes
1 D receives LATE() [+0>buffer(D)]
6 D takes LATE() [buffer(D)+0>]
6 D tests X > 0: false reads [D.X]
6 D skips
6 D ends mes ? LATE`)
}

func TestChoicesAndPending(t *testing.T) {
	d := driveTwo(t, relay).do("settle; send D a PING(1,red); run D; send C a PING(1,red); run C; send D b NUDGE()")
	choices, _ := d.model.Choices(t.Context(), d.state, nil)
	wantText(t, "choices", fmt.Sprint(choices), "[run D deliver C D deliver D C tick]")
	pending, _ := d.do("run D").model.Pending(d.state)
	wantText(t, "pending", pending.String(), "deliver C D")
	d.do("settle")
	wantError(t, d.try("run C"), "C has nothing to run")
	wantError(t, d.try("deliver C D"), "the channel from C to D is empty")
}

func TestParse(t *testing.T) {
	m := driveTwo(t, relay).model
	for line, want := range map[string]string{
		"  send\tC a  PING ( -(1 + 2) , red )": "send C a PING(-3,red)",
		"send C b PONG({(D,true), (C,false)})": "send C b PONG({(D,true)}:Bool[Component])",
		"tick  order D.Once C.Once":            "tick order D.Once C.Once",
		"sned C":                               `a LARIS step starts with send, run, deliver, tick or panic, not with "sned"; did you mean send?`,
		"run":                                  "expected run COMPONENT",
		"run C D":                              "expected run COMPONENT",
		"run c":                                "unknown component c; did you mean C?",
		"panic Far":                            "Far is outside the system, so it has no buffer, channels or steps",
		"deliver C C":                          "there is no channel from C to itself",
		"tick order C.X":                       "C.X is no Timeout or Cycler",
		"tick order C.Once C.Once":             "C.Once is named twice",
		"send C b PING(1,red)":                 "C has no flow for PING on port b, only on a",
		"send C a PINK()":                      "C has no flow for PINK on port a; did you mean PING?",
		"send C a LATE()":                      "C has no flow for LATE on port a",
		"send C lgo X()":                       "unknown port lgo; did you mean log?",
		"send C a PING(1)":                     "telegram PING(N:Int; Hue:Colour) takes 2 arguments, not 1",
		"send C a PING(red,red)":               "argument N of telegram PING must be of type Int, but red is of type Colour",
		"send C a PING(1,gren)":                "unknown name gren; did you mean green?",
		"send C a PING(1 div 0,red)":           "this argument is undefined: division by zero",
		"send C a PING(1,red":                  `expected ")" to close the arguments, found the end of the text`,
		"send C a PING(1,red) now":             `expected nothing after the telegram, found "now"`,
		"send C b NUDGE":                       `expected "(" after NUDGE, found the end of the text`,
	} {
		if c, err := m.Parse(line); err != nil {
			wantText(t, line, err.Error(), want)
		} else {
			wantText(t, line, c.String(), want)
		}
	}
}

func TestComplete(t *testing.T) {
	d := driveTwo(t, relay).do("settle; send C a PING(1,red); run C")
	for line, want := range map[string]string{
		"":                          "0 a step: send |run |deliver |tick|panic ",
		"send ":                     "5 a component: C |D ",
		"send C ":                   "7 a port: a |b ",
		"send C b ":                 "9 a telegram: PONG(|NUDGE()",
		"send C b n":                "9 a telegram: NUDGE()",
		"send C a PING(-12":         "14 N: Int: -12,",
		"send C a PING(1, ":         "17 Hue: Colour: red)|green)",
		"send C a PING((1),g":       "18 Hue: Colour: green)",
		"send C a PING(1,red)":      "20 : ",
		"send C b PONG(":            "14 Table: Bool[Component]: {})|{(*,false)})",
		"deliver ":                  "8 a sender and a receiver: C D",
		"send Nobody a ":            "14 : ",
		"send C a PING(1,red,green": "25 : ",
	} {
		c := d.model.Complete(d.state, line)
		var texts []string
		for _, candidate := range c.Candidates {
			texts = append(texts, candidate.Text)
		}
		wantText(t, line, fmt.Sprintf("%d %s: %s", c.Start, c.Expected, strings.Join(texts, "|")), want)
	}
}

func TestEveryPathOfTheTreeCanBeLookedUp(t *testing.T) {
	d := driveTwo(t, relay).do("settle; send C a PING(1,red); settle; send C a PING(2,red); run C; send D b NUDGE()")
	var paths []string
	for node := range d.model.Describe(d.state).Values() {
		d.has(node.Path, node.Value.String())
		paths = append(paths, node.Path)
	}
	wantText(t, "paths", strings.Join(paths, " "),
		"C.Peer C.X C.Y C.Seen C.Once buffer(C) D.Peer D.X D.Y D.Seen D.Once buffer(D) channel(C,D)")
	d.has("green", "green", "Far", "Far", "a", "a", "channel(D,C)", "0", "D.Once.value", "1")
	for _, path := range []string{"", "X", "C.", "C.X.value", "C.Once.due", "Far.X", "buffer(Far)", "buffer(C,D)", "channel(C,C)", "channel(C,D"} {
		if _, ok := d.model.Lookup(path); ok {
			t.Errorf("%q is known", path)
		}
	}
	seen, _ := d.model.Lookup("C.Seen")
	if item, err := seen.Read(d.state).Compound().At(sim.Symbol("D")); err != nil || !item.Bool() {
		t.Errorf("C.Seen[D] is %v, %v", item, err)
	}
	_, err := seen.Read(d.state).Compound().At(sim.Int(1))
	wantError(t, err, "index 1 is not of type Component")
}

func TestStructure(t *testing.T) {
	d := drive(t, `Colour = {red, green}
		LSC hub(Spokes:Component[Int]; Me:Component) = vars initial skip mes ? I(N:Int) = skip panic skip
		LSC spoke(Up:Component) = vars initial if true then q() proc q() = Up |> log ! T(red) panic skip
		System s = External components = {Far} External ports = {}
		H hub({(1,S), (2,Far)}:Component[Int], self) S spoke(Inf)`)
	layout := d.model.Layout()
	wantText(t, "elements", fmt.Sprint(layout.Elements), "[{H hub  false map[]} {S spoke  false map[]} {Inf   true map[]} {Far   true map[]}]")
	wantText(t, "links", fmt.Sprint(layout.Links), "[{H Spokes[1] S  } {H Spokes[2] Far  } {S Up Inf  }]")
	wantText(t, "domains", fmt.Sprint(d.model.Domains()), "[Colour Component Port hub spoke]")
	spokes, _ := d.model.Domain("spoke")
	wantText(t, "spokes", fmt.Sprint(spokes), "[S]")
	signatures := d.model.Signatures()
	if len(signatures) != 2 || signatures[0].Params[0].Type.Name != "Colour" || signatures[1].Class != "hub" {
		t.Errorf("the signatures are %v", signatures)
	}

	d.do("settle")
	var missed []string
	for _, site := range d.model.Sites() {
		if !slices.ContainsFunc(d.trace.Events, func(e sim.Event) bool { return e.Pos == site.Pos }) {
			missed = append(missed, site.Name)
		}
	}
	wantText(t, "sites not covered", strings.Join(missed, ", "), "hub: mes ? I, hub: skip, hub: panic, hub: skip, spoke: panic, spoke: skip")
}

func TestSettingsAndSecondFilesAreRefused(t *testing.T) {
	source := driveTwo(t, relay).model.Source
	wantError(t, Language.Check(sim.Request{Sources: []*sim.Source{source, source}}), "is one file")
	wantError(t, Language.Check(sim.Request{Sources: []*sim.Source{source}, Settings: []sim.Setting{{Name: "N"}}}), "N cannot be given")
}

func FuzzParseChoice(f *testing.F) {
	for _, line := range []string{"send C a PING(-1 + 2,red)", "send D b PONG({(C,true),(*,false)}:Bool[Component])", "tick order C.Once", "deliver C D"} {
		f.Add(line)
	}
	m := driveTwo(f, relay).model
	f.Fuzz(func(t *testing.T, line string) {
		if c := m.Complete(m.Initial(), line); c.Start > len(line) {
			t.Fatalf("a completion starts at %d", c.Start)
		}
		c, err := m.Parse(line)
		if err != nil {
			return
		}
		if again, err := m.Parse(c.String()); err != nil || again.String() != c.String() {
			t.Fatalf("%s reads back as %v, %v", c, again, err)
		}
	})
}
