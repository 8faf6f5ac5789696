package export

import (
	"slices"

	"laris/sim/rsl/internal/ground"
	"laris/sim/rsl/internal/spec"
	"laris/sim/rsl/internal/syntax"
	"laris/sim/rsl/internal/term"
)

// transitions writes one rule instance to a line: its guard, the negated guards
// of the rules that take precedence, its updates, and "y' == y" for the rest.
func (r *rttWriter) transitions() {
	var guards, ordinary []term.Term
	if hasPrecedence(r.Def.Rules) {
		r.EachInstance(r.withDead, func(in *ground.Instance) {
			if guards = append(guards, in.Guard); !in.IsElse() {
				ordinary = append(ordinary, in.Guard)
			} else {
				guards[len(guards)-1] = term.Term{Node: elseMark}
			}
		})
	}
	separator := ""
	r.EachInstance(r.withDead, func(in *ground.Instance) {
		start := len(r.text)
		r.pos = in.Command.Pos
		r.write(separator, "(")
		err := r.Try(func() { r.transition(in, outranking(in, guards, ordinary)) })
		switch {
		case err == nil:
			r.write(")")
			separator, r.text = " ||\n", r.out.spill(r.text)
		case r.IsDead(in.Guard):
			r.text = r.text[:start]
		default:
			panic(err)
		}
	})
	if separator == "" {
		r.write("false")
	}
	r.endLine("")
}

func hasPrecedence(rule *spec.Rule) bool {
	return rule != nil &&
		(rule.Ordered || rule.Form == syntax.Command && rule.Guard == nil || slices.ContainsFunc(rule.Parts, hasPrecedence))
}

// elseMark stands for the guard of an else among the guards of all instances.
var elseMark = &term.Node{}

// outranking returns the guards that must be false for an instance to fire.
func outranking(in *ground.Instance, guards, ordinary []term.Term) []term.Term {
	var list []term.Term
	if in.IsElse() {
		list = slices.Clone(ordinary)
	}
	for span := in.Outranked; span != nil; span = span.More {
		for _, guard := range guards[span.From:span.To] {
			switch {
			case guard.Node == elseMark && in.IsElse():
				list = append(list, term.True)
			case guard.Node != elseMark && !in.IsElse():
				list = append(list, guard)
			}
		}
	}
	return list
}

func (r *rttWriter) transition(in *ground.Instance, outranking []term.Term) {
	r.formula(in.Guard, andLevel)
	for _, guard := range outranking {
		if guard != term.False {
			r.write(" && ")
			r.formula(term.Negate(guard), andLevel)
		}
	}
	// written holds, for each slot that an update may reach, when one does.
	written := map[*term.Slot]term.Term{}
	for _, write := range in.Writes {
		r.update(write, written)
	}
	for _, slot := range slices.Backward(r.Slots) {
		switch names := r.slotNames[slot.Index]; written[slot] {
		case term.True:
		case term.False:
			r.write(" && ", names[1], " == ", names[0])
		default:
			r.write(" && (")
			r.formula(written[slot], compareLevel)
			r.write(" || ", names[1], " == ", names[0], ")")
		}
	}
}

func (r *rttWriter) update(write ground.Write, written map[*term.Slot]term.Term) {
	if write.Target.Op() == term.Undefined {
		panic(write.Target.Err())
	}
	r.write(" && ")
	r.formula(r.Binary(term.Equal, write.Source, write.Target, write.Value), andLevel)
	var reach func(target, when term.Term)
	reach = func(target, when term.Term) {
		switch n := target.Node; n.Op {
		case term.ReadNext:
			written[n.Slot] = term.Join(term.Or, written[n.Slot], when)
		case term.Select:
			for i, item := range n.Table.Items {
				reach(item, term.Join(term.And, when, r.hasKey(n, i)))
			}
		}
	}
	reach(write.Target, term.True)
}
