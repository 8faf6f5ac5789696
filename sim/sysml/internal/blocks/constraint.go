package blocks

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/sysml/internal/bpred"
)

// errWithheld stands for a name whose declaration has an error of its own, or
// that comes after more errors than are listed.
var errWithheld = errors.New("withheld")

func (r *reader) readConstraints(b *block) {
	scope := bpred.Scope{Slots: len(b.Variables), Strings: r.system.Strings, Resolve: func(name string) (bpred.Meaning, error) {
		return r.resolve(b, name)
	}}
	uses := map[string]int{}
	for e := range b.element.Named("ownedRule") {
		n := nameOf(e, "constraint", b.Name)
		if predicate := r.readPredicate(n, scope); predicate != nil {
			b.Constraints = append(b.Constraints, Constraint{predicate, uniqueName(n.name, uses), n.pos()})
		}
	}
}

// uniqueName returns name as one word, with a number if it was used before.
func uniqueName(name string, uses map[string]int) string {
	words := strings.FieldsFunc(shortened(name), func(r rune) bool { return !bpred.IsIdentifier("a" + string(r)) })
	base := cmp.Or(strings.Join(words, "_"), "constraint")
	for name = base; uses[name] > 0; name = fmt.Sprintf("%s_%d", base, uses[base]) {
		uses[base]++
	}
	uses[name]++
	return name
}

func (r *reader) readPredicate(n named, scope bpred.Scope) *bpred.Predicate {
	specification := n.element.Child("specification")
	if specification == nil {
		r.errorf(n, "has no specification; give it a B predicate as an opaque expression")
		return nil
	}
	if kind := r.files.Kind(specification); kind != "OpaqueExpression" {
		r.errorf(n, "is given as a %s; it must be an opaque expression", kind)
		return nil
	}
	text, ok := r.body(n, specification)
	if !ok {
		return nil
	}
	if isBlank(text.Value) {
		r.errorf(n, "has an empty specification; give it a B predicate")
		return nil
	}
	predicate, warnings, problem := bpred.Compile(text.Value, scope)
	if problem != nil && problem.Message != errWithheld.Error() {
		r.findings.Errorf(text.At(problem.Offset), "in %s: %v", n, problem)
	}
	for _, warning := range warnings {
		r.findings.Warningf(text.At(warning.Offset), "in %s: %s", n, warning.Message)
	}
	return predicate
}

func (r *reader) resolve(b *block, name string) (bpred.Meaning, error) {
	if slot, ok := b.slots[name]; ok {
		return bpred.Meaning{Type: b.Variables[slot].Type, Role: bpred.Variable, Index: slot}, nil
	}
	for _, table := range []map[string]declared{r.literals, r.enumerations} {
		if d, ok := table[name]; ok {
			return d.meaning, nil
		}
	}
	if t := r.primitives[name]; t != nil {
		return bpred.Meaning{Type: t.scalar, Role: bpred.TypeName}, nil
	}
	if b.partial || len(r.findings) > sim.MaxDiagnostics {
		return bpred.Meaning{}, errWithheld
	}
	return bpred.Meaning{}, unknownName{r, b, name}
}

// An unknownName is worded only when it is shown: quantifiers look for names
// that they hope not to find.
type unknownName struct {
	reader *reader
	block  *block
	name   string
}

func (u unknownName) Error() string {
	for _, v := range u.block.Variables {
		if strings.HasPrefix(v.Name, u.name+"_") {
			return fmt.Sprintf("%s is not a variable; a field of a structured port is written as in %s", u.name, v.Name)
		}
	}
	known := slices.Concat(slices.Collect(maps.Keys(u.block.slots)), slices.Collect(maps.Keys(u.reader.literals)), bpred.Bool.Literals)
	return fmt.Sprintf("%s is not a port or property of %s, nor a literal%s", shortened(u.name), u.block.named, spell.Hint(u.name, slices.Values(known)))
}
