package sim

// A Specified model states temporal properties of its own.
type Specified interface {
	Properties() []Property
}

// A Property is a named formula that every run must satisfy.
type Property struct {
	Name    string
	Pos     Pos
	Formula *Formula
}

// A Formula is a formula of linear temporal logic.
type Formula struct {
	Op          Operator
	Left, Right *Formula  // a unary operator has only Left
	Atom        Predicate // for OpAtom
}

// A Predicate is a test of one state. It is safe for concurrent use.
type Predicate interface {
	String() string
	Holds(s State) (bool, error)
}

// An Operator is the root of a [Formula].
type Operator uint8

// The operators.
const (
	OpAtom Operator = iota + 1
	OpNot
	OpAnd
	OpOr
	OpImplies
	OpNext
	OpAlways
	OpEventually
	OpUntil
)
