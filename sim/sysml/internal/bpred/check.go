package bpred

import (
	"slices"
	"strings"
)

// A Meaning is what a name stands for: a variable, a literal or a whole type.
type Meaning struct {
	Type  *Type
	Role  Role
	Index int // the slot of a variable, or the place of a literal
}

// A Role tells the three meanings apart.
type Role uint8

// The roles of a name.
const (
	Variable Role = iota + 1
	Literal
	TypeName
)

// A Scope gives the names of a predicate their meaning.
type Scope struct {
	Slots   int // the number of variables
	Strings *Strings

	// Resolve returns the meaning of a name, or says why it has none.
	Resolve func(name string) (Meaning, error)
}

// A Predicate is a checked B predicate. It is safe for concurrent use.
type Predicate struct {
	Text  string // on one line, without comments
	Reads []int  // the slots of its variables

	root  *term
	holds valueFunc
	slots int // with those of its quantifiers
}

// Compile reads and checks a predicate.
func Compile(text string, scope Scope) (predicate *Predicate, warnings []Problem, problem *Problem) {
	defer rescue(&problem)
	tokens := lex(text)
	p := &parser{tokens: tokens}
	tree := p.formula(1)
	p.expect("")
	c := &checker{scope: scope, slots: scope.Slots}
	root := c.predicate(tree)
	return &Predicate{Text: plain(tokens), Reads: root.freeSlots(), root: root, holds: compileValue(root), slots: c.slots}, p.warnings, nil
}

type checker struct {
	scope Scope
	bound map[string]Meaning
	slots int
	work  int
}

// A category is one of the three things that B keeps apart by their syntax.
type category string

const (
	aPredicate category = "a predicate"
	aValue     category = "a value"
	aSet       category = "a set"
)

func (t *term) category() category {
	switch {
	case t.op >= opType:
		return aSet
	case t.typ == nil:
		return aPredicate
	default:
		return aValue
	}
}

func require(n *syntax, t *term, needed category) *term {
	found, hint := t.category(), ""
	switch {
	case found == needed:
		return t
	case needed == aPredicate && found == aValue && t.typ == Bool:
		hint = "; compare it, as in x = TRUE"
	case needed == aValue && found == aPredicate:
		hint = "; bool(P) is the value of a predicate"
	}
	fail(n.start(), "found %s where %s is needed%s", found, needed, hint)
	return nil
}

func (c *checker) predicate(n *syntax) *term { return require(n, c.term(n), aPredicate) }

func (c *checker) value(n *syntax) *term { return require(n, c.term(n), aValue) }

func (c *checker) set(n *syntax) *term { return require(n, c.term(n), aSet) }

func (c *checker) integer(n *syntax) *term { return requireInteger(n, c.value(n)) }

func requireInteger(n *syntax, t *term) *term {
	if t.typ != nil && t.typ.Kind != Integer {
		fail(n.start(), "found a value of %s where an integer is needed", t.typ.Name)
	}
	return t
}

// common returns the type that two values or sets share.
func common(n *syntax, a, b *Type) *Type {
	if a == nil {
		return b
	}
	if b != nil && !a.fits(b) {
		fail(n.at, "a value of %s cannot be put together with one of %s", a.Name, b.Name)
	}
	return a
}

func (c *checker) term(n *syntax) *term {
	// The set of a quantifier is checked twice, and a pair once for each row.
	if c.work++; c.work > maxTermSize {
		failTooLarge()
	}
	n = n.bare()
	switch {
	case n.kind == numberToken:
		return constant(integers, number(n.token))
	case n.kind == stringToken:
		return constant(texts, c.scope.Strings.Number(strings.Trim(n.text, `"`)))
	case n.bound != nil:
		return c.quantified(n)
	case n.text == "{":
		return c.list(n)
	case len(n.args) == 0:
		return c.name(n)
	case len(n.args) == 1:
		return c.unary(n, n.args[0])
	case priorities[n.text] < priorities["="]:
		return connective(n.text, c.predicate(n.args[0]), c.predicate(n.args[1]))
	case priorities[n.text] == priorities["="]:
		return c.comparison(n, n.args[0], n.args[1])
	default:
		return c.binary(n, n.args[0], n.args[1])
	}
}

func (c *checker) name(n *syntax) *term {
	if number, ok := namedNumbers[n.text]; ok {
		return constant(integers, number)
	}
	if typ := builtIn[n.text]; typ != nil {
		return newTerm(opType, typ)
	}
	switch n.text {
	case "TRUE", "FALSE":
		return constant(Bool, bit(n.text == "TRUE"))
	case "btrue", "bfalse":
		return truth(n.text == "btrue")
	}
	meaning, ok := c.bound[n.text]
	if !ok {
		var err error
		if meaning, err = c.scope.Resolve(n.text); err != nil {
			fail(n.at, "%v", err)
		}
	}
	switch meaning.Role {
	case Literal:
		return constant(meaning.Type, int64(meaning.Index))
	case TypeName:
		return newTerm(opType, meaning.Type)
	default:
		return &term{op: opVariable, typ: meaning.Type, slot: meaning.Index, size: 1}
	}
}

func (c *checker) list(n *syntax) *term {
	var typ *Type
	items := make([]*term, len(n.args))
	for i, arg := range n.args {
		items[i] = c.value(arg)
		typ = common(arg, typ, items[i].typ)
	}
	return newTerm(opList, typ, items...)
}

func (c *checker) unary(n, arg *syntax) *term {
	switch n.text {
	case "not":
		return not(c.predicate(arg))
	case "bool":
		value := *c.predicate(arg)
		value.typ = Bool
		return &value
	case "succ":
		return calculation(opAdd, c.integer(arg), constant(integers, 1))
	case "pred":
		return calculation(opSubtract, c.integer(arg), constant(integers, 1))
	case "card":
		return newTerm(opCard, integers, c.set(arg))
	case "min":
		return extreme(requireInteger(arg, c.set(arg)), opMin, opLesser)
	case "max":
		return extreme(requireInteger(arg, c.set(arg)), opMax, opGreater)
	}
	return calculation(opSubtract, constant(integers, 0), c.integer(arg))
}

func extreme(set *term, ofSet, ofTwo operation) *term {
	if set.op == opList && len(set.args) > 0 {
		return balanced(ofTwo, integers, set.args)
	}
	return newTerm(ofSet, integers, set)
}

func connective(operator string, p, q *term) *term {
	switch operator {
	case "&":
		return and(p, q)
	case "or":
		return newTerm(opOr, nil, p, q)
	case "=>":
		return newTerm(opOr, nil, not(p), q)
	default:
		return newTerm(opEqual, nil, p, q)
	}
}

func (c *checker) comparison(n, left, right *syntax) *term {
	operator, negated := strings.CutPrefix(n.text, "/")
	var t *term
	switch operator {
	case "<":
		t = newTerm(opLess, nil, c.integer(left), c.integer(right))
	case "<=":
		t = atMost(c.integer(left), c.integer(right))
	case ">":
		a, b := c.integer(left), c.integer(right)
		t = newTerm(opLess, nil, b, a)
	case ">=":
		a, b := c.integer(left), c.integer(right)
		t = atMost(b, a)
	case "=":
		t = c.equality(n, left.bare(), right.bare())
	case ":":
		t = c.membership(n, left.bare(), right.bare())
	default:
		a, b := c.set(left), c.set(right)
		common(n, a.typ, b.typ)
		if t = subset(a, b); operator == "<<:" {
			t = and(t, not(subset(b, a)))
		}
	}
	if negated {
		return not(t)
	}
	return t
}

func (c *checker) equality(n, left, right *syntax) *term {
	if left.text == "|->" && right.text == "|->" {
		return and(c.equality(n, left.args[0].bare(), right.args[0].bare()), c.equality(n, left.args[1].bare(), right.args[1].bare()))
	}
	a := c.term(left)
	if a.category() == aSet {
		b := c.set(right)
		common(n, a.typ, b.typ)
		return and(subset(a, b), subset(b, a))
	}
	a, b := require(left, a, aValue), c.value(right)
	common(n, a.typ, b.typ)
	return newTerm(opEqual, nil, a, b)
}

func (c *checker) membership(n, left, right *syntax) *term {
	if left.text == "|->" && right.text == "{" && right.bound == nil {
		var rows []*term
		for _, row := range right.args {
			rows = append(rows, c.equality(n, left, row.bare()))
		}
		return anyOf(rows)
	}
	x, set := c.value(left), c.set(right)
	common(n, x.typ, set.typ)
	return member(x, set)
}

var arithmetic = map[string]operation{
	"+": opAdd, "-": opSubtract, "*": opMultiply, "/": opDivide, "mod": opModulo, "**": opPower,
}

var setOperations = map[string]operation{`\/`: opUnion, `/\`: opIntersection, "-": opDifference}

func (c *checker) binary(n, left, right *syntax) *term {
	if n.text == "|->" {
		fail(n.at, "a pair is supported only where it is compared with pairs that are written out, as in a|->b : {1|->2}")
	}
	a := c.term(left)
	if op, ok := setOperations[n.text]; ok && (n.text != "-" || a.category() == aSet) {
		a, b := require(left, a, aSet), c.set(right)
		return newTerm(op, common(n, a.typ, b.typ), a, b)
	}
	a, b := requireInteger(left, require(left, a, aValue)), c.integer(right)
	if n.text == ".." {
		return newTerm(opInterval, integers, a, b)
	}
	return calculation(arithmetic[n.text], a, b)
}

// quantified checks !x.(x : S & P => Q), #x.(x : S & P) and {x | x : S & P}.
func (c *checker) quantified(n *syntax) *term {
	body := n.args[0].bare()
	guard := body
	if n.text == "!" {
		if body.text != "=>" {
			fail(n.at, "a universal quantifier needs the form !x.(x : SET => ...)")
		}
		guard = body.args[0]
	}
	var binders []*term
	for _, name := range n.bound {
		binders = append(binders, c.bind(name, guard))
		defer delete(c.bound, name.text)
	}
	t := c.predicate(body)
	if n.text == "!" {
		t = not(t)
	}
	for _, binder := range slices.Backward(binders) {
		t = newTerm(opExists, nil, binder.args[0], t)
		t.slot = binder.slot
	}
	switch n.text {
	case "!":
		return not(t)
	case "{":
		t.op, t.typ = opSuchThat, t.args[0].typ
	}
	return t
}

// bind declares a quantified variable, and returns its slot and its set.
func (c *checker) bind(name token, guard *syntax) *term {
	_, err := c.scope.Resolve(name.text)
	if _, nested := c.bound[name.text]; nested || err == nil || IsKeyword(name.text) {
		fail(name.at, "%s already has a meaning; give the quantified variable another name", name)
	}
	domain := domainOf(name.text, guard)
	if domain == nil {
		fail(name.at, "the quantified variable needs a condition %s : SET", name)
	}
	set := c.set(domain)
	if set.typ == nil {
		fail(domain.start(), "%s ranges over the empty set", name)
	}
	if c.bound == nil {
		c.bound = map[string]Meaning{}
	}
	c.bound[name.text] = Meaning{Type: set.typ, Role: Variable, Index: c.slots}
	c.slots++
	return &term{slot: c.slots - 1, args: []*term{set}}
}

// domainOf returns the S of the first conjunct "name : S" of guard, or nil.
func domainOf(name string, guard *syntax) *syntax {
	switch guard = guard.bare(); {
	case guard.text == ":" && guard.args[0].bare().text == name:
		return guard.args[1]
	case guard.text == "&":
		if domain := domainOf(name, guard.args[0]); domain != nil {
			return domain
		}
		return domainOf(name, guard.args[1])
	}
	return nil
}
