package resolve

import (
	"slices"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
	"laris/sim/assertion/internal/term"
	"laris/sim/assertion/internal/value"
)

// Invariant resolves an assertion of one part, or of each part of a class.
func (s *Scope) Invariant(a *syntax.Attachment) (*term.Term, sim.Diagnostics) {
	return s.run(func(r *resolver) *term.Term {
		return r.forOwners(a, func(c context) *term.Term { return r.claim(a.Predicate, c) })
	})
}

// Contract resolves what must hold of each telegram that a part sends or
// receives. It also returns those telegrams.
func (s *Scope) Contract(a *syntax.Attachment, happening term.Happening) (*term.Term, []*term.Events, sim.Diagnostics) {
	var triggers []*term.Events
	t, findings := s.run(func(r *resolver) *term.Term {
		return r.forOwners(a, func(c context) *term.Term {
			events := r.contractEvents(a, happening, c)
			triggers = append(triggers, &events)
			return r.contract(a, events, c)
		})
	})
	return t, triggers, findings
}

func (r *resolver) forOwners(a *syntax.Attachment, resolve func(context) *term.Term) *term.Term {
	of := func(part string) context { return context{place: place{owner: part}} }
	name := a.Owner.Text
	class := r.finiteType(name)
	if class == nil || r.isPart(name) {
		if !r.isPart(name) {
			r.fail(context{}, a.Owner.Pos, "the model has no component or class %s%s", name, r.typeHint(name))
		}
		return resolve(of(name))
	}
	var instances []*term.Term
	for part := range memberNames(class) {
		if !r.isPart(part) {
			r.fail(context{}, a.Owner.Pos, "%s is not a class of components: %s is none", name, part)
		}
		instances = append(instances, instance("self = "+part, resolve(of(part))))
	}
	return joined(term.And, term.Boolean, instances).Spelt(syntax.Span{Pos: a.Owner.Pos, Text: "every " + name})
}

func (r *resolver) isPart(name string) bool {
	return r.read(sim.BufferPath(name)) != nil || hasPart(r.Model.Describe(r.initial).Parts, name)
}

func hasPart(nodes sim.Nodes, name string) bool {
	for node := range nodes.All() {
		if node.Kind == sim.PartNode && node.Path == name {
			return true
		}
		if (node.Kind == sim.PartNode || node.Kind == sim.GroupNode) && hasPart(node.Children, name) {
			return true
		}
	}
	return false
}

func (r *resolver) contractEvents(a *syntax.Attachment, happening term.Happening, c context) term.Events {
	events := term.Events{Happening: happening, Name: a.Telegram.Text, From: c.owner}
	if happening == term.Received {
		events.From, events.To = "", c.owner
	}
	if a.Port.Text != "*" {
		events.Port = r.portName(&syntax.Name{Span: a.Port, Name: a.Port.Text}, c.at(place{}))
	}
	return events
}

func (r *resolver) contract(a *syntax.Attachment, events term.Events, c context) *term.Term {
	candidates := r.signatures(a.Telegram, c)
	i := slices.IndexFunc(candidates, func(s sim.Signature) bool { return a.Data == nil || len(s.Params) == len(a.Data) })
	if i < 0 {
		r.fail(c, a.Telegram.Pos, "%s carries %d values, not %d", a.Telegram.Text, len(candidates[0].Params), len(a.Data))
	}
	telegram := r.variable(a.Telegram.Text, nil, a.Telegram.Pos, &c)
	for n, param := range candidates[i].Params {
		if a.Data != nil {
			param.Name = a.Data[n].Text
		}
		c = c.with(param.Name, term.New(term.Index, param.Type, telegram, term.Fixed(value.Named(term.DatumField(n)), term.Symbol)))
	}
	t := each(term.And, telegram, r.predicate(a.Predicate, c), measured(events, term.Telegrams, nil, term.InStep))
	return t.Spelt(a.Span)
}
