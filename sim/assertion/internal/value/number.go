package value

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
)

// maxBits is the size of the largest numerator or denominator.
const maxBits = 1 << 16

var (
	zero           = new(big.Rat)
	tooLarge       = faultf("a number is larger than the limit of %d bits", maxBits)
	divisionByZero = faultf("division by 0")
)

// Rational returns r as a value, and keeps r.
func Rational(r *big.Rat) Value { return Pair(r, zero) }

// Pair returns a complex number, and keeps its parts.
func Pair(re, im *big.Rat) Value {
	switch {
	case max(size(re), size(im)) > maxBits:
		return tooLarge
	case im.Sign() != 0:
		return Value{kind: Complex, more: &more{re: re, im: im}}
	case re.IsInt() && re.Num().IsInt64():
		return Int(re.Num().Int64())
	default:
		return Value{kind: Exact, more: &more{re: re, im: zero}}
	}
}

func size(r *big.Rat) int { return max(r.Num().BitLen(), r.Denom().BitLen()) }

// IsNumber tells whether v is a number of any kind.
func (v Value) IsNumber() bool { return v.kind >= Small && v.kind <= Infinite }

// IsInteger tells whether v is a whole number.
func (v Value) IsInteger() bool { return v.kind == Small || v.kind == Exact && v.more.re.IsInt() }

func (v Value) isRational() bool { return v.kind == Small || v.kind == Exact }

func (v Value) isFinite() bool { return v.isRational() || v.kind == Complex }

func (v Value) parts() (re, im *big.Rat) {
	if v.kind == Small {
		return new(big.Rat).SetInt64(v.n), zero
	}
	return v.more.re, v.more.im
}

func (v Value) rat() *big.Rat {
	re, _ := v.parts()
	return re
}

func (v Value) numeral() string {
	switch {
	case v.kind == Infinite && v.n < 0:
		return "-infinity"
	case v.kind == Infinite:
		return "infinity"
	case v.kind == Complex:
		return "[" + numeral(v.more.re) + ":" + numeral(v.more.im) + "]"
	default:
		return numeral(v.rat())
	}
}

func numeral(r *big.Rat) string {
	if digits, exact := r.FloatPrec(); exact {
		return r.FloatString(digits)
	}
	return "[" + r.Num().String() + "|" + r.Denom().String() + "]"
}

// refuse returns the result of an operation that needs what a or b is not.
func refuse(a, b Value, fit func(Value) bool, what string) Value {
	if a.Absent() || b.Absent() {
		return Missing(a, b)
	}
	if fit(a) {
		a = b
	}
	return faultf("%.60s is not %s", a, what)
}

// exactly applies an operation on complex rationals.
func exactly(a, b Value, op func(a, b, c, d *big.Rat) Value) Value {
	if !a.isFinite() || !b.isFinite() {
		return refuse(a, b, Value.isFinite, "a finite number")
	}
	are, aim := a.parts()
	bre, bim := b.parts()
	return op(are, aim, bre, bim)
}

func sum(a, b *big.Rat) *big.Rat        { return new(big.Rat).Add(a, b) }
func difference(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func product(a, b *big.Rat) *big.Rat    { return new(big.Rat).Mul(a, b) }
func quotient(a, b *big.Rat) *big.Rat   { return new(big.Rat).Quo(a, b) }

// Add returns a + b.
func Add(a, b Value) Value {
	if n := a.n + b.n; a.kind == Small && b.kind == Small && (n > a.n) == (b.n > 0) {
		return Int(n)
	}
	return exactly(a, b, func(a, b, c, d *big.Rat) Value { return Pair(sum(a, c), sum(b, d)) })
}

// Subtract returns a - b.
func Subtract(a, b Value) Value {
	if n := a.n - b.n; a.kind == Small && b.kind == Small && (n < a.n) == (b.n > 0) {
		return Int(n)
	}
	return exactly(a, b, func(a, b, c, d *big.Rat) Value { return Pair(difference(a, c), difference(b, d)) })
}

// Multiply returns a * b.
func Multiply(a, b Value) Value {
	if a.kind == Small && b.kind == Small && width(a.n)+width(b.n) < 63 {
		return Int(a.n * b.n)
	}
	return exactly(a, b, func(a, b, c, d *big.Rat) Value {
		return Pair(difference(product(a, c), product(b, d)), sum(product(a, d), product(b, c)))
	})
}

func width(n int64) int { return bits.Len64(uint64(max(n, ^n))) }

// Divide returns a / b, exactly.
func Divide(a, b Value) Value {
	if a.kind == Small && b.kind == Small && b.n > 0 && a.n%b.n == 0 {
		return Int(a.n / b.n)
	}
	return exactly(a, b, func(a, b, c, d *big.Rat) Value {
		norm := sum(product(c, c), product(d, d))
		if norm.Sign() == 0 {
			return divisionByZero
		}
		return Pair(quotient(sum(product(a, c), product(b, d)), norm), quotient(difference(product(b, c), product(a, d)), norm))
	})
}

// Quotient returns a / b without its remainder.
func Quotient(a, b Value) Value { return Truncate(Divide(a, b)) }

// Div returns a / b, rounded down.
func Div(a, b Value) Value { return Floor(Divide(a, b)) }

// Mod returns the remainder that has the sign of b.
func Mod(a, b Value) Value {
	if a.kind == Small && b.kind == Small && a.n >= 0 && b.n > 0 {
		return Int(a.n % b.n)
	}
	return Subtract(a, Multiply(b, Div(a, b)))
}

// Rem returns the remainder that has the sign of a.
func Rem(a, b Value) Value { return Subtract(a, Multiply(b, Quotient(a, b))) }

// Power returns a ** b. Only a whole exponent has an exact result.
func Power(a, b Value) Value {
	switch {
	case !a.isFinite() || b.Absent():
		return refuse(a, b, Value.isFinite, "a finite number")
	case b.kind != Small || b.n == math.MinInt64:
		return faultf("the exponent %.60s is not an integer of 64 bits", b)
	case b.n < 0:
		return Divide(Int(1), Power(a, Int(-b.n)))
	}
	result := Int(1)
	for n := b.n; n > 0; n >>= 1 {
		if n&1 != 0 {
			result = Multiply(result, a)
		}
		if n > 1 {
			a = Multiply(a, a)
		}
	}
	return result
}

// Negate returns -a.
func Negate(a Value) Value {
	if a.kind == Infinite {
		return Value{kind: Infinite, n: -a.n}
	}
	return Subtract(Int(0), a)
}

// Abs returns a if it is at least 0, and else -a.
func Abs(a Value) Value {
	switch negative := Less(a, Int(0)); {
	case negative.Absent():
		return negative
	case negative.IsTrue():
		return Negate(a)
	default:
		return a
	}
}

// Floor returns the largest integer that is at most a.
func Floor(a Value) Value { return rounded(a, (*big.Int).Div) }

// Ceiling returns the smallest integer that is at least a.
func Ceiling(a Value) Value { return Negate(Floor(Negate(a))) }

// Truncate returns a without its fraction.
func Truncate(a Value) Value { return rounded(a, (*big.Int).Quo) }

func rounded(a Value, divide func(z, x, y *big.Int) *big.Int) Value {
	switch a.kind {
	case Small:
		return a
	case Exact:
		return Rational(new(big.Rat).SetInt(divide(new(big.Int), a.more.re.Num(), a.more.re.Denom())))
	default:
		return refuse(a, a, Value.isRational, "a rational number")
	}
}

// Natural returns a without its fraction, unless that is negative.
func Natural(a Value) Value {
	if a = Truncate(a); Less(a, Int(0)).IsTrue() {
		return faultf("%.60s is not a natural number", a)
	}
	return a
}

// Real returns a, unless it is complex.
func Real(a Value) Value {
	if a.isOrdered() {
		return a
	}
	return refuse(a, a, Value.isOrdered, "a real number")
}

func (v Value) isOrdered() bool { return v.isRational() || v.kind == Infinite }

// Less returns a < b.
func Less(a, b Value) Value { return ordered(a, b, -1, -1) }

// AtMost returns a <= b.
func AtMost(a, b Value) Value { return ordered(a, b, -1, 0) }

// Greater returns a > b.
func Greater(a, b Value) Value { return ordered(a, b, 1, 1) }

// AtLeast returns a >= b.
func AtLeast(a, b Value) Value { return ordered(a, b, 0, 1) }

func ordered(a, b Value, from, to int) Value {
	var order int
	switch {
	case a.kind == Small && b.kind == Small:
		order = cmp.Compare(a.n, b.n)
	case !a.isOrdered() || !b.isOrdered():
		return refuse(a, b, Value.isOrdered, "a real number")
	case a.kind == Infinite || b.kind == Infinite:
		order = cmp.Compare(a.infinity(), b.infinity())
	default:
		order = a.rat().Cmp(b.rat())
	}
	return Bool(order >= from && order <= to)
}

func (v Value) infinity() int64 {
	if v.kind == Infinite {
		return v.n
	}
	return 0
}
