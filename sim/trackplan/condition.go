package trackplan

import (
	"slices"
	"strconv"

	"laris/sim"
	"laris/sim/internal/spell"
)

// A condition is tests joined by "and", or by "or".
type condition struct {
	tests []test
	any   bool
}

// A test compares a variable with a constant.
type test struct {
	name, constant word // a test of a truth value has no constant
	negated        bool

	ref  sim.Ref
	want sim.Value
}

func (c condition) holds(s sim.State) bool {
	for _, t := range c.tests {
		if passed := t.ref.Read(s).Equal(t.want) != t.negated; passed == c.any {
			return passed
		}
	}
	return !c.any
}

// condition = test {"and" test} | test {"or" test}
func (l *line) condition() (condition, error) {
	var c condition
	for {
		t, err := l.test()
		if err != nil {
			return c, err
		}
		c.tests = append(c.tests, t)
		joint := l.peek()
		if !l.skip("and") && !l.skip("or") {
			return c, nil
		}
		if len(c.tests) > 1 && c.any != (joint.text == "or") {
			return c, sim.Errorf(joint.pos, `one condition cannot have both "and" and "or"`)
		}
		c.any = joint.text == "or"
	}
}

// test = ["not"] NAME | NAME ("=" | "/=") CONSTANT
func (l *line) test() (t test, err error) {
	t.negated = l.skip("not")
	if t.name, err = l.name("a variable"); err != nil || t.negated {
		return t, err
	}
	if t.negated = l.skip("/="); t.negated || l.skip("=") || l.skip("==") {
		if t.constant = l.next(); t.constant.text == "" {
			return t, t.constant.unexpected("a value")
		}
	}
	return t, nil
}

// bind returns c with its names resolved for one component.
func (b *builder) bind(c condition, component string) (condition, error) {
	c.tests = slices.Clone(c.tests)
	for i := range c.tests {
		t := &c.tests[i]
		var err error
		if t.ref, err = b.variable(t.name, component); err != nil {
			return c, err
		}
		if t.want, err = t.wanted(); err != nil {
			return c, err
		}
	}
	return c, nil
}

// variable finds a variable of the component, or else one that is named in full.
func (b *builder) variable(name word, component string) (sim.Ref, error) {
	for _, path := range []string{component + "." + name.text, name.text} {
		if ref, ok := b.model.Lookup(path); ok && ref.Owner != "" && ref.Type != nil {
			return ref, nil
		}
	}
	var names []string
	for part := range b.model.Describe(b.model.Initial()).Parts.All() {
		if part.Path == component {
			for child := range part.Children.All() {
				names = append(names, child.Name)
			}
		}
	}
	return sim.Ref{}, sim.Errorf(name.pos, "%s has no variable %s%s", component, name.text, spell.Hint(name.text, slices.Values(names)))
}

func (t *test) wanted() (sim.Value, error) {
	kind, text := t.ref.Type.Kind, t.constant.text
	if text == "" && kind != sim.KindBool {
		return sim.Value{}, sim.Errorf(t.name.pos, "%s is of type %s: compare it with a value", t.name.text, t.ref.Type.Name)
	}
	if kind == sim.KindBool && (text == "" || text == "true" || text == "false") {
		return sim.Bool(text != "false"), nil
	}
	if n, err := strconv.ParseInt(text, 10, 64); kind == sim.KindInt && err == nil {
		return sim.Int(n), nil
	}
	var members []string
	for _, member := range t.ref.Type.Members {
		if member.String() == text {
			return member, nil
		}
		members = append(members, member.String())
	}
	return sim.Value{}, sim.Errorf(t.constant.pos, "%s is not a value of type %s%s", text, t.ref.Type.Name, spell.Hint(text, slices.Values(members)))
}
