package machine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"laris/sim"
	"laris/sim/sysml/internal/bpred"
)

// A hosted is a leaf that takes its behaviour from another model.
type hosted struct {
	unit  *unit
	sets  []int
	guest sim.Guest
}

// guestOf returns the index of u among the hosted leaves, or -1.
func (m *model) guestOf(u *unit) int {
	return slices.IndexFunc(m.hosted, func(h hosted) bool { return h.unit == u })
}

// Vacancy implements [sim.Hosting].
func (m *model) Vacancy(part string) (sim.Vacancy, error) {
	u, err := m.unitNamed(part)
	if err != nil {
		return sim.Vacancy{}, err
	}
	if !u.Block.IsLeaf() {
		return sim.Vacancy{}, fmt.Errorf("%s has parts, which are its behaviour; only a leaf can be wired", part)
	}
	vacancy := sim.Vacancy{FirstOutput: u.Block.FirstOutput, FirstLocal: u.Block.FirstLocal}
	for slot := u.base; slot < u.phase; slot++ {
		vacancy.Variables = append(vacancy.Variables, m.ref(slot))
	}
	return vacancy, nil
}

// Host implements [sim.Hosting].
func (m *model) Host(part string, sets []int, guest sim.Guest) sim.Model {
	other := *m
	other.hosted = append(slices.Clip(m.hosted), hosted{m.unitByName[part], sets, guest})
	other.info = sync.OnceValue(other.newInfo)
	return &other
}

// GuestState implements [sim.Hosting].
func (m *model) GuestState(s sim.State, part string) sim.State {
	return s.(*state).guests[m.guestOf(m.unitByName[part])]
}

// WithGuestState implements [sim.Hosting].
func (m *model) WithGuestState(at sim.State, part string, guest sim.State) sim.State {
	s := *at.(*state)
	s.guests = slices.Clone(s.guests)
	s.guests[m.guestOf(m.unitByName[part])] = guest
	return &s
}

// consultGuest runs the schedule of a hosted leaf. Its constraints are then
// checked like those of a composite, since nothing made the guest keep to them.
func (r *run) consultGuest(u *unit) error {
	at := r.guestOf(u)
	h := r.hosted[at]
	variables := make([]sim.Value, len(u.Block.Variables))
	for i, v := range u.Block.Variables {
		variables[i] = r.kernelValue(v.Type, r.values.get(u.base+i))
	}
	next, results, err := h.guest.React(r.ctx, r.guests[at], variables, r.trace)
	if _, limited := errors.AsType[*sim.LimitError](err); limited || r.ctx.Err() != nil {
		return cmp.Or(err, r.ctx.Err())
	}
	if err != nil {
		// To refuse the step would hide from a search that the run can come here.
		r.stick(u, u.Pos, fmt.Sprintf("the model wired to %s cannot go on: %v", u.Name, err))
		return nil
	}
	r.guests = slices.Clone(r.guests)
	r.guests[at] = next
	numbers := make([]int64, len(results))
	for i, result := range results {
		v := &r.variables[u.base+h.sets[i]]
		number, ok := r.number(v.Type, result.Value)
		if numbers[i] = number; !ok {
			r.stick(u, result.Pos, fmt.Sprintf("%s is given %s, but must be %s", v.path, result.Value, v.Type.Describe()))
			return nil
		}
	}
	for i, result := range results {
		r.assign(u.base+h.sets[i], numbers[i], result.Pos, result.Reads)
	}
	return r.conclude(u)
}

// number returns a value of the kernel as one of a type, if it is one.
func (p *program) number(t *bpred.Type, value sim.Value) (int64, bool) {
	switch kind := value.Kind(); {
	case kind == sim.KindBool && t == bpred.Bool:
		return value.Int(), true
	case kind == sim.KindInt && t.Kind == bpred.Integer:
		return value.Int(), t.Has(value.Int())
	case kind == sim.KindText && t.Kind == bpred.String:
		return p.system.Strings.Number(value.String()), true
	default:
		index := slices.Index(t.Literals, value.String())
		return int64(index), kind == sim.KindSymbol && index >= 0
	}
}
