package trackplan

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
)

var shapeNames = map[string]Shape{"section": Section, "point": Point, "signal": Signal, "crossing": Crossing, "train": Train}

// indications lists what each shape can show, and how many of the first of
// those it must: drawn without them, it would look clear or at danger for ever.
var indications = map[Shape]struct {
	all    []Indication
	needed int
}{
	Section:  {[]Indication{Occupied, Locked, Failed}, 1},
	Point:    {[]Indication{Normal, Reverse, Occupied, Locked, Failed}, 2},
	Signal:   {[]Indication{Proceed, Failed}, 1},
	Crossing: {[]Indication{Warning, Closed, Occupied, Locked, Failed}, 1},
}

type builder struct {
	model    sim.Model
	plan     Plan
	findings sim.Diagnostics

	elements map[string]sim.Element
	classes  map[string][]string
	figures  map[string]*Figure
	drawnAt  map[*Figure]sim.Pos
	places   [][]place
}

// A place is one mention of a component on a track.
type place struct {
	word
	arrow string // "<", ">" or ""
}

func newBuilder(model sim.Model, layout sim.Layout) *builder {
	b := &builder{
		model: model, elements: map[string]sim.Element{}, classes: map[string][]string{},
		figures: map[string]*Figure{}, drawnAt: map[*Figure]sim.Pos{},
	}
	for _, e := range layout.Elements {
		b.elements[e.Name] = e
		if !e.External {
			b.classes[e.Class] = append(b.classes[e.Class], e.Name)
		}
	}
	return b
}

func (b *builder) build(lines []*line) {
	start := lines[0].peek().pos
	for _, l := range lines {
		if len(b.findings) < sim.MaxDiagnostics {
			b.report(b.hint(l))
		}
	}
	// The later checks would only repeat what is wrong with a line.
	if len(b.findings) > 0 {
		return
	}
	if len(b.places) == 0 {
		b.report(sim.Errorf(start, "there is no track line, so nothing has a place"))
	}
	b.checkIndications()
	b.arrange()
}

func (b *builder) report(err error) {
	if d, ok := errors.AsType[sim.Diagnostic](err); ok {
		d.Severity, d.Message = sim.Warning, "drawing hint: "+d.Message
		b.findings.Add(d)
	}
}

func (b *builder) hint(l *line) error {
	switch keyword := l.next(); keyword.text {
	case "track":
		return b.track(l)
	case "draw":
		return b.draw(l)
	default:
		return keyword.unexpected(`"track" or "draw"`)
	}
}

func (b *builder) figure(name string) *Figure {
	f := b.figures[name]
	if f == nil {
		f = &Figure{Name: name, shows: map[Indication]condition{}}
		if b.elements[name].External {
			f.Shape = Boundary
		}
		b.figures[name] = f
		b.plan.Figures = append(b.plan.Figures, f)
	}
	return f
}

// track = "track" place {place}
// place = NAME | NAME ">" | "<" NAME
func (b *builder) track(l *line) (err error) {
	var places []place
	for len(places) == 0 || l.peek().text != "" {
		var p place
		if l.skip("<") {
			p.arrow = "<"
		}
		if p.word, err = l.name("a component"); err != nil {
			return err
		}
		if p.arrow == "" && l.skip(">") {
			p.arrow = ">"
		}
		if _, ok := b.elements[p.text]; !ok {
			return sim.Errorf(p.pos, "the system has no component %s%s", p.text, spell.Hint(p.text, maps.Keys(b.elements)))
		}
		places = append(places, p)
	}
	b.places = append(b.places, places)
	return nil
}

// draw = "draw" (LSC | COMPONENT) "as" SHAPE ":" showing {"," showing}
func (b *builder) draw(l *line) error {
	subject, err := l.name("an LSC or a component")
	if err != nil {
		return err
	}
	names := b.classes[subject.text]
	if e, ok := b.elements[subject.text]; ok && !e.External {
		names = []string{e.Name}
	}
	if names == nil {
		known := slices.Concat(slices.Collect(maps.Keys(b.classes)), slices.Collect(maps.Keys(b.elements)))
		known = slices.DeleteFunc(known, func(name string) bool { return name == subject.text })
		return sim.Errorf(subject.pos, "the system binds no component or LSC %s%s", subject.text, spell.Hint(subject.text, slices.Values(known)))
	}
	if err := l.expect("as"); err != nil {
		return err
	}
	shapeName := l.next()
	shape, ok := shapeNames[shapeName.text]
	if !ok {
		return shapeName.unexpected("section, point, signal, crossing or train")
	}
	var figures []*Figure
	for _, name := range names {
		f := b.figure(name)
		if f.Shape != Unshaped && f.Shape != shape {
			return sim.Errorf(shapeName.pos, "%s already has another shape", name).Citing(b.drawnAt[f], "it is drawn here")
		}
		f.Shape, b.drawnAt[f] = shape, shapeName.pos
		figures = append(figures, f)
	}
	for err = l.expect(":"); err == nil; err = l.expect(",") {
		if err := b.showing(l, figures); err != nil || l.peek().text == "" {
			return err
		}
	}
	return err
}

// showing = INDICATION "if" condition | "at" NAME
func (b *builder) showing(l *line, figures []*Figure) error {
	if figures[0].Shape == Train {
		return b.position(l, figures)
	}
	w, possible := l.next(), indications[figures[0].Shape].all
	if !slices.Contains(possible, Indication(w.text)) {
		var names []string
		for _, i := range possible {
			names = append(names, string(i))
		}
		return w.unexpected("one of " + strings.Join(names, ", "))
	}
	if err := l.expect("if"); err != nil {
		return err
	}
	c, err := l.condition()
	for i := 0; i < len(figures) && err == nil; i++ {
		figures[i].shows[Indication(w.text)], err = b.bind(c, figures[i].Name)
	}
	return err
}

func (b *builder) position(l *line, trains []*Figure) error {
	if err := l.expect("at"); err != nil {
		return err
	}
	name, err := l.name("a variable")
	if err != nil {
		return err
	}
	for _, f := range trains {
		ref, err := b.variable(name, f.Name)
		if err != nil {
			return err
		}
		if ref.Type.Name != "Component" {
			return sim.Errorf(name.pos, "%s is of type %s, but a train is at a Component", name.text, ref.Type.Name)
		}
		f.positions = append(f.positions, ref)
	}
	return nil
}

func (b *builder) checkIndications() {
	reported := map[sim.Pos]bool{}
	for _, f := range b.plan.Figures {
		shape := indications[f.Shape]
		for _, i := range shape.all[:shape.needed] {
			if at := b.drawnAt[f]; !f.Tells(i) && !reported[at] {
				reported[at] = true
				b.report(sim.Errorf(at, `%s also needs "%s if ..."`, f.Name, i))
			}
		}
	}
}
