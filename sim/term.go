package sim

// A Translatable predicate can be written in another language.
type Translatable interface {
	Predicate

	// Term returns the predicate as a plain tree. Its error names what has no
	// such form.
	Term() (*Term, error)
}

// A Term is an expression of one state as a plain tree. Invocations and
// quantifiers are written out.
type Term struct {
	Op    TermOp
	Args  []*Term
	Ref   Ref   // for TermRef
	Value Value // for TermConstant
	Pos   Pos
}

// A TermOp is the root of a [Term].
type TermOp uint8

// The operators. TermAnd and TermOr have two or more arguments.
const (
	TermConstant TermOp = iota + 1
	TermRef
	TermIndex // an array, then its indices
	TermNot
	TermAnd
	TermOr
	TermXor
	TermImplies
	TermIff
	TermEqual
	TermUnequal
	TermLess
	TermAtMost
	TermGreater
	TermAtLeast
	TermNegate
	TermAbs
	TermAdd
	TermSubtract
	TermMultiply
	TermDiv // rounds down
	TermMod // has the sign of the divisor
	TermRem // has the sign of the dividend
	TermIf  // a condition, its value, the other value

	// TermSelect has a key, then constants and values by turns. It is the value
	// after the constant that equals the key, and undefined if none does.
	TermSelect
)
