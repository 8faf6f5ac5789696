package blocks

import (
	"slices"
	"strings"

	"laris/sim/sysml/internal/bpred"
)

// isOperator tells whether a name is one of B's keywords in small letters, many
// of which are everyday words: first, id, size.
func isOperator(name string) bool { return bpred.IsKeyword(name) && name == strings.ToLower(name) }

// checkName applies the rules that hold for every name.
func (r *reader) checkName(n named) bool {
	switch {
	case n.name == "":
		r.errorf(n, "needs a name")
	case len(n.name) > MaxNameLength:
		r.errorf(n, "has a name longer than the limit of %d characters", MaxNameLength)
	case !bpred.IsIdentifier(n.name):
		r.errorf(n, "has the name %q, which is not a B identifier: use a letter, then letters, digits and _ (all ASCII)", n.name)
	case bpred.IsKeyword(n.name) && !isOperator(n.name):
		r.errorf(n, "has a B keyword as its name")
	default:
		return true
	}
	return false
}

// warnOfOperator is for a name that never stands alone in the generated B.
func (r *reader) warnOfOperator(n named) {
	if isOperator(n.name) {
		r.warnf(n, "has a B keyword as its name, though that does not harm the translation")
	}
}

// checkBName is checkName for a name that stands alone in the generated B.
func (r *reader) checkBName(n named) bool {
	if !r.checkName(n) {
		return false
	}
	if isOperator(n.name) {
		r.errorf(n, "has a B keyword as its name")
		return false
	}
	if n.name == Parameter || n.name == Result || n.name == Phases.Name || slices.Contains(Phases.Literals, n.name) {
		r.errorf(n, "has a name that the generated B uses itself")
		return false
	}
	if bpred.IsTreeKeyword(n.name) {
		r.warnf(n, "has a name that Atelier B reserves for an operator on trees")
	}
	return true
}

func (r *reader) clash(n, earlier named) {
	r.findings.Add(finding(n, "has the same name as %s", earlier).Citing(earlier.pos(), "the other is here"))
}

// A namespace holds names that must differ.
type namespace map[string]named

// claim reports n if its name is taken.
func (r *reader) claim(names namespace, n named) bool {
	earlier, taken := names[n.name]
	if taken {
		r.clash(n, earlier)
	} else {
		names[n.name] = n
	}
	return !taken
}

// checkNamesApart compares the names that every machine sees with its own.
func (r *reader) checkNamesApart() {
	for _, property := range r.properties {
		if literal, ok := r.literals[property.name]; ok {
			r.clash(property, literal.named)
		}
	}
	for _, b := range r.blockList {
		for _, v := range b.Variables {
			if enumeration, ok := r.enumerations[v.Name]; ok {
				r.findings.Warningf(v.Pos, "variable %s.%s has the same name as %s, which B tools refuse", b.Name, v.Name, enumeration.named)
			}
		}
		r.warnOfOperationNames(b)
	}
	for _, enumeration := range r.system.Enumerations {
		if literal, ok := r.literals[enumeration.Name]; ok {
			r.clash(literal.named, r.enumerations[enumeration.Name].named)
		}
	}
	slices.SortFunc(r.system.Enumerations, func(a, b *bpred.Type) int { return strings.Compare(a.Name, b.Name) })
	r.checkMachineNames()
}

// warnOfOperationNames looks for what is called as an operation of b is.
func (r *reader) warnOfOperationNames(b *block) {
	check := func(kind CallKind, variable int) {
		name := b.operation(kind, variable)
		if slot, ok := b.slots[name]; ok {
			r.findings.Warningf(b.Variables[slot].Pos, "variable %s.%s has the same name as an operation of its machine, which B tools refuse", b.Name, name)
		} else if literal, ok := r.literals[name]; ok {
			r.warnf(literal.named, "has the same name as an operation of %s, which B tools refuse", b.named)
		}
	}
	for input := range b.FirstOutput {
		check(CallWrite, input)
	}
	for output := b.FirstOutput; output < b.FirstLocal; output++ {
		check(CallRead, output)
	}
	if b.HasPhase() {
		check(CallPhaseIn, 0)
		check(CallPhaseScheduleReq, 0)
	}
}

// checkMachineNames keeps the generated files apart, also where letter case
// does not tell names of files apart.
func (r *reader) checkMachineNames() {
	machines := map[string]named{}
	for _, i := range r.instanceList {
		if !r.checkBName(i.named) {
			continue
		}
		folded := strings.ToLower(i.name)
		earlier, taken := machines[folded]
		switch {
		case folded == "main" || folded == "main_i" || folded == "def_types":
			r.errorf(i.named, "has the name of a machine that is always generated")
		case taken && earlier.name == i.name:
			r.clash(i.named, earlier)
		case taken:
			r.errorf(i.named, "differs from %s only in letter case, so their files would overwrite each other on many systems", earlier)
		default:
			machines[folded] = i.named
		}
	}
	for _, i := range r.instanceList {
		if stem, ok := strings.CutSuffix(strings.ToLower(i.name), "_i"); ok && machines[stem].element != nil {
			r.errorf(i.named, "has the name of the implementation of %s", machines[stem])
		}
	}
}
