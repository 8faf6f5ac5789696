package resolve

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
	"laris/sim/internal/spell"
)

// watch tells whether one of the events has happened.
func watch(events term.Events, c context) *term.Term {
	return measured(events, term.Any, term.Boolean, extent(c))
}

func extent(c context) term.Extent {
	if c.slices {
		return term.InSlice
	}
	return term.InStep
}

func measured(events term.Events, measure term.Measure, typ *sim.Type, extent term.Extent) *term.Term {
	events.Measure, events.Extent = measure, extent
	return term.Term{Op: term.Watch, Type: typ, Events: &events}.Finished()
}

func isPort(t *term.Term) bool {
	return t.Op == term.Read && t.Fixed && kindOf(t.Type) == sim.KindSymbol && strings.EqualFold(t.Type.Name, "port") &&
		t.Ref.Path == t.Value.String()
}

// asPort returns the component, which may be "" for any, and the port that x names.
func (r *resolver) asPort(x syntax.Expr, c context) (part, port string, ok bool) {
	p := r.path(x, nil, c.wanting(nil))
	last := len(p.parts) - 1
	if last < 0 {
		return "", "", false
	}
	if t := r.read(p.parts[last]); t == nil || !isPort(t) {
		return "", "", false
	}
	port, part = p.parts[last], c.owner
	if p.parts = p.parts[:last]; p.root != nil || last > 0 {
		t := r.follow(p)
		if !t.Fixed || t.Value.Kind() != value.Symbol {
			return "", "", false
		}
		part = t.Value.String()
	}
	return part, port, r.read(part+"."+port) == nil
}

func (r *resolver) port(x *syntax.Port, c context) *term.Term {
	if part, port, ok := r.asPort(x.X, c); ok {
		return r.portTerm(part, port, x.Attribute, c)
	}
	// A variable is a data port on which each assignment arrives.
	t := r.expression(x.X, c)
	if x.Attribute == "?" {
		return term.New(term.Same, t.Type, t)
	}
	if t = t.Bare(); t.Op != term.Read || t.Fixed {
		r.fail(c, x.Pos, "%.80s is neither a port nor a variable, so it has no attribute %s", x.X.Where(), x.Attribute)
	}
	return attribute(term.Events{Happening: term.Assigned, Path: t.Ref.Path}, x.Attribute, c)
}

func (r *resolver) portTerm(part, port, name string, c context) *term.Term {
	return attribute(term.Events{Happening: term.Received, To: part, Port: port}, name, c)
}

func attribute(arrivals term.Events, name string, c context) *term.Term {
	switch {
	case name == "count":
		return measured(arrivals, term.HowMany, term.Integer, term.InSlice)
	case name == "fresh":
		return measured(arrivals, term.Any, term.Boolean, term.InSlice)
	case name == "updated" || kindOf(c.wanted) == sim.KindBool:
		return watch(arrivals, c)
	default:
		return measured(arrivals, term.Datum, nil, term.InRun)
	}
}

// event reads <x>: an arrival at a port, a variable with a value, or a state.
func (r *resolver) event(x *syntax.Event, c context) *term.Term {
	if part, port, ok := r.asPort(x.X, c); ok {
		return r.portTerm(part, port, "?", c.wanting(term.Boolean))
	}
	var t *term.Term
	err := attempt(func() { t = r.expression(x.X, c.wanting(nil)) })
	if err == nil && !t.Fixed {
		if op := t.Bare().Op; kindOf(t.Type) == sim.KindBool && op != term.Read && op != term.Index {
			return t // a name that is bound to an event
		}
		return term.New(term.Unequal, term.Boolean, t, term.Fixed(value.NoValue, nil))
	}
	if state := r.inState(r.path(x.X, nil, c)); state != nil {
		return state
	}
	if err != nil {
		panic(*err)
	}
	r.fail(c, x.Pos, "%.80s is not a port, a variable or a state", x.X.Where())
	return nil
}

// inState finds the one variable that can have the last part of p as its value.
func (r *resolver) inState(p path) *term.Term {
	if p.root != nil {
		return nil
	}
	last := len(p.parts) - 1
	prefix := strings.Join(p.parts[:last], ".")
	if prefix == "" {
		prefix = p.owner
	}
	var found *term.Term
	for node := range r.Model.Describe(r.initial).Values() {
		if node.Kind != sim.VariableNode || prefix != "" && node.Path != prefix && !strings.HasPrefix(node.Path, prefix+".") {
			continue
		}
		variable := r.read(node.Path)
		if variable == nil {
			continue
		}
		if state, ok := member(variable.Type, p.parts[last]); ok {
			if found != nil {
				r.fail(p.context, p.pos, "both %s and %s can be %s; write which is meant, as in %[2]s = %[3]s", found.Args[0].Ref.Path, node.Path, p.parts[last])
			}
			found = term.New(term.Equal, term.Boolean, variable.Spelt(syntax.Span{Pos: p.pos, Text: node.Path}), state)
		}
	}
	return found
}

func (r *resolver) panicked(x *syntax.Call, c context) *term.Term {
	r.communicating(x.Pos, c)
	events := term.Events{Happening: term.Panicked}
	if len(x.Actuals) > 1 {
		r.fail(c, x.Pos, "expected panic(COMPONENT), or panic() for any component")
	}
	if len(x.Actuals) == 1 {
		events.From = r.component(x.Actuals[0].X, c)
	}
	return watch(events, c)
}

// component refuses a literal of another type, which no event would ever match.
func (r *resolver) component(x syntax.Expr, c context) string {
	name := r.part(x, c)
	if r.read(sim.BufferPath(name)) == nil && !r.isComponentType(r.typeOfPart(name)) {
		r.fail(c, x.Where().Pos, "%s is not a component", name)
	}
	return name
}

func (r *resolver) isComponentType(t *sim.Type) bool {
	for name := range memberNames(t) {
		if r.read(sim.BufferPath(name)) != nil {
			return true
		}
	}
	return false
}

// telegram reads sent(T(data), from: A, to: B, port: p) and received(...).
// What is the same in every state narrows the events; the rest is compared
// with each telegram that is left.
func (r *resolver) telegram(x *syntax.Call, c context) *term.Term {
	r.communicating(x.Pos, c)
	events := term.Events{Happening: term.Sent}
	if x.Name.Text == "received" {
		events.Happening = term.Received
	}
	telegram := r.variable("telegram", nil, x.Pos, &c)
	var tests []*term.Term
	test := func(field string, wanted *term.Term) {
		datum := term.New(term.Index, nil, telegram, term.Fixed(value.Named(field), term.Symbol))
		tests = append(tests, term.New(term.Equal, term.Boolean, datum, wanted))
	}
	ends := map[string]*string{"from": &events.From, "to": &events.To}
	for i, actual := range x.Actuals {
		switch name := actual.Name.Text; {
		case name == "" && i == 0:
			r.telegramPattern(actual.X, &events, test, c)
		case name == "port" && events.Port == "":
			events.Port = r.portName(actual.X, c)
		case ends[name] == nil || *ends[name] != "":
			r.fail(c, actual.X.Where().Pos, "expected %s(TELEGRAM, from: SENDER, to: RECEIVER, port: PORT), with each part at most once", x.Name.Text)
		default:
			if t := r.typed(actual.X, c, term.Symbol); t.Fixed {
				*ends[name] = r.component(actual.X, c)
			} else {
				test(name, t)
			}
		}
	}
	if len(tests) == 0 {
		return watch(events, c)
	}
	return each(term.Or, telegram, joined(term.And, term.Boolean, tests), measured(events, term.Telegrams, nil, extent(c)))
}

func (r *resolver) portName(x syntax.Expr, c context) string {
	name := r.part(x, c)
	if t := r.read(name); t == nil || !isPort(t) {
		r.fail(c, x.Where().Pos, "%s is not a port", name)
	}
	return name
}

func (r *resolver) telegramPattern(x syntax.Expr, events *term.Events, test func(string, *term.Term), c context) {
	call, hasData := x.(*syntax.Call)
	if !hasData {
		call = &syntax.Call{Span: x.Where(), Name: x.Where()}
	}
	if call.Name.Text == "_" {
		return
	}
	p := r.path(&syntax.Name{Span: call.Name, Name: call.Name.Text}, nil, c)
	events.Name = p.String()
	candidates := r.signatures(syntax.Span{Pos: p.pos, Text: events.Name}, p.context)
	if !hasData {
		return
	}
	i := slices.IndexFunc(candidates, func(s sim.Signature) bool { return len(s.Params) == len(call.Actuals) })
	if i < 0 {
		r.fail(c, call.Pos, "%s carries %d values, not %d; _ stands for any value", events.Name, len(candidates[0].Params), len(call.Actuals))
	}
	events.Data = make([]value.Value, len(call.Actuals))
	for n, datum := range call.Actuals {
		if datum.Name.Text != "" {
			r.fail(c, datum.Name.Pos, "the data of a telegram are given in their order, without names")
		}
		if datum.X.Where().Text == "_" {
			continue
		}
		if t := r.typed(datum.X, c, candidates[i].Params[n].Type); t.Fixed && !t.Value.Absent() {
			events.Data[n] = t.Value
		} else {
			test(term.DatumField(n), t)
		}
	}
}

// communicating refuses events that could never happen, and whose absence would pass.
func (r *resolver) communicating(pos sim.Pos, c context) sim.Communicating {
	model, ok := r.Model.(sim.Communicating)
	if !ok || !r.Model.Info().Panics && len(model.Signatures()) == 0 {
		r.fail(c, pos, "%s models have no telegrams, time-outs or panics", r.Model.Info().Language)
	}
	return model
}

// signatures returns those with a name; an internal telegram may share its name.
func (r *resolver) signatures(name syntax.Span, c context) []sim.Signature {
	var found []sim.Signature
	var names []string
	for _, s := range r.communicating(name.Pos, c).Signatures() {
		if names = append(names, s.Name); s.Name == name.Text {
			found = append(found, s)
		}
	}
	if found == nil {
		r.fail(c, name.Pos, "the model has no telegram %s%s", name.Text, spell.Hint(name.Text, slices.Values(names)))
	}
	return found
}
