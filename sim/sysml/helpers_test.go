package sysml_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/sysml"
	"laris/sim/sysml/internal/umltest"
)

// plant has a composite between a source and a sink. Its gain stage may exceed
// what the composite promises.
const plant = `
enum Mode: slow; fast
data Order: speed NAT = 1; mode Mode = slow
block Source: out o Order; rule range o_speed : 0..2
block Gain: in i Order; out y NAT = 0; var k NAT = 1; rule small k : 1..2; rule product y = k * i_speed
block Flag: in y NAT = 0; out high Boolean = FALSE; rule iff high = TRUE <=> y > 2
block Box: in i Order; out y NAT = 0; out high Boolean = FALSE; var limit NAT = 9; part flag Flag; part gain Gain; link i gain.i; link flag.y gain.y; link gain.y y; link flag.high high; rule capped y <= limit
block Sink: in y NAT = 0
block Top: part sink Sink; part box Box; part source Source; link source.o box.i; link box.y sink.y
instance Top_1 Top: source Source_1; box Box_1; sink Sink_1
instance Box_1 Box: gain Gain_1; flag Flag_1; limit = 3
instance Source_1 Source
instance Gain_1 Gain
instance Flag_1 Flag
instance Sink_1 Sink
`

// lone describes a model of one leaf, X, with the given members.
func lone(members string) string { return "block Lone: " + members + "\ninstance X Lone\n" }

// request takes settings as "NAME=VALUE".
func request(xml string, settings ...string) sim.Request {
	r := sim.Request{Sources: []*sim.Source{sim.NewSource("m.uml", xml)}}
	for _, s := range settings {
		name, value, _ := strings.Cut(s, "=")
		r.Settings = append(r.Settings, sim.Setting{Name: name, Value: value})
	}
	return r
}

func load(t *testing.T, description string, settings ...string) sim.Model {
	t.Helper()
	return simtest.Load(t, sysml.Language, request(umltest.XML(description), settings...))
}

func coffeeMachine(t *testing.T) sim.Request {
	t.Helper()
	return simtest.Request(t, simtest.Corpus(t, "sysml", "coffee-machine", "model.uml"))
}

func atGrain(t *testing.T, m sim.Model, grain string) sim.Model {
	t.Helper()
	m, err := sim.AtGrain(m, grain)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// play takes steps from the initial state, up to the first that is refused.
func play(t *testing.T, m sim.Model, trace *sim.Trace, lines ...string) (sim.State, error) {
	s := m.Initial()
	for _, line := range lines {
		c, err := m.Parse(line)
		if err != nil {
			return s, err
		}
		next, err := m.Step(t.Context(), s, c, trace)
		if err != nil {
			return s, err
		}
		s = next
	}
	return s, nil
}

func mustPlay(t *testing.T, m sim.Model, trace *sim.Trace, lines ...string) sim.State {
	t.Helper()
	s, err := play(t, m, trace, lines...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// proposal returns the one choice that is open.
func proposal(t *testing.T, m sim.Model, s sim.State) sim.Choice {
	t.Helper()
	choices, err := m.Choices(t.Context(), s, nil)
	if err != nil || len(choices) != 1 {
		t.Fatalf("got the choices %v, %v", choices, err)
	}
	return choices[0]
}

func step(t *testing.T, m sim.Model, s sim.State, c sim.Choice, trace *sim.Trace) sim.State {
	t.Helper()
	next, err := m.Step(t.Context(), s, c, trace)
	if err != nil {
		t.Fatalf("%s: %v", c, err)
	}
	return next
}

// values returns the values at some paths, with blanks between them.
func values(m sim.Model, s sim.State, paths ...string) string {
	var shown []string
	for _, path := range paths {
		ref, ok := m.Lookup(path)
		if !ok {
			return "no path " + path
		}
		shown = append(shown, ref.Read(s).String())
	}
	return strings.Join(shown, " ")
}

func same(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func mentions(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got  %v\nwant an error with %s", err, want)
	}
}

func summary(findings sim.Diagnostics) string {
	var lines []string
	for _, d := range findings {
		lines = append(lines, fmt.Sprintf("%s: %s", d.Severity, d.Message))
	}
	return strings.Join(lines, "\n")
}

// translate returns the files of the B project by name.
func translate(t *testing.T, r sim.Request, options sysml.BOptions) map[string]string {
	t.Helper()
	files, findings := sysml.TranslateToB(r, options)
	if files == nil {
		t.Fatal(findings.Render())
	}
	texts := map[string]string{}
	for file := range files {
		texts[file.Name] = string(file.Text)
	}
	return texts
}

var (
	bComment = regexp.MustCompile(`(?s)/\*.*?\*/`)
	bToken   = regexp.MustCompile(`\w+|<--|:=|=>|<=|>=|\|\||\S`)
)

// tokens returns B text with no comments and one blank between its tokens.
func tokens(text string) string {
	return strings.Join(bToken.FindAllString(bComment.ReplaceAllString(text, " "), -1), " ")
}
