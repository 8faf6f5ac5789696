package bpred

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Span is the integers from Lo to Hi. It is empty if Lo is above Hi.
type Span struct{ Lo, Hi int64 }

var everything = Span{math.MinInt64, math.MaxInt64}

func point(n int64) Span { return Span{n, n} }

// String returns "Lo..Hi", or the one member.
func (s Span) String() string {
	if s.isPoint() {
		return fmt.Sprint(s.Lo)
	}
	return fmt.Sprintf("%d..%d", s.Lo, s.Hi)
}

// Has tells whether n is a member.
func (s Span) Has(n int64) bool { return s.Lo <= n && n <= s.Hi }

// Nearest returns the member that is nearest to n.
func (s Span) Nearest(n int64) int64 { return min(max(n, s.Lo), s.Hi) }

// Width is one less than the number of members.
func (s Span) Width() uint64 { return uint64(s.Hi) - uint64(s.Lo) }

// Meet returns the members of both.
func (s Span) Meet(t Span) Span { return Span{max(s.Lo, t.Lo), min(s.Hi, t.Hi)} }

func (s Span) isEmpty() bool { return s.Lo > s.Hi }

func (s Span) isPoint() bool { return s.Lo == s.Hi }

// Around returns the members that are at most radius away from n.
func (s Span) Around(n, radius int64) Span {
	if lo, ok := subtract(n, radius); ok {
		s.Lo = max(s.Lo, lo)
	}
	if hi, ok := add(n, radius); ok {
		s.Hi = min(s.Hi, hi)
	}
	return s
}

// A Set is a list of spans that are sorted, apart and not empty.
type Set []Span

// SetOf returns the members of any spans, which it reorders.
func SetOf(spans ...Span) Set {
	slices.SortFunc(spans, func(a, b Span) int { return cmp.Compare(a.Lo, b.Lo) })
	var set Set
	for _, s := range spans {
		switch last := len(set) - 1; {
		case s.isEmpty():
		case last >= 0 && (s.Lo <= set[last].Hi || s.Lo-1 == set[last].Hi):
			set[last].Hi = max(set[last].Hi, s.Hi)
		default:
			set = append(set, s)
		}
	}
	return set
}

// Has tells whether n is a member.
func (set Set) Has(n int64) bool {
	return slices.ContainsFunc(set, func(s Span) bool { return s.Has(n) })
}

func (set Set) union(other Set) Set { return SetOf(slices.Concat(set, other)...) }

func (set Set) minus(other Set) Set { return set.complement().union(other).complement() }

func (set Set) intersection(other Set) Set { return set.minus(other.complement()) }

func (set Set) complement() Set {
	var gaps Set
	from := everything.Lo
	for _, s := range set {
		if s.Lo > from {
			gaps = append(gaps, Span{from, s.Lo - 1})
		}
		if s.Hi == everything.Hi {
			return gaps
		}
		from = s.Hi + 1
	}
	return append(gaps, Span{from, everything.Hi})
}

// Members yields the members in order.
func (set Set) Members(yield func(int64) bool) {
	for _, s := range set {
		for n := s.Lo; ; n++ {
			if !yield(n) {
				return
			}
			if n == s.Hi {
				break
			}
		}
	}
}

// Size returns the number of members. It is false if that is beyond 64 bits.
func (set Set) Size() (size int64, ok bool) {
	for _, s := range set {
		if s.Lo == everything.Lo || s.Hi == everything.Hi || s.Width() >= math.MaxInt64 {
			return 0, false
		}
		if size, ok = add(size, int64(s.Width())+1); !ok {
			return 0, false
		}
	}
	return size, true
}

// The arithmetic below is false where the result is beyond 64 bits.

func add(a, b int64) (int64, bool) { return a + b, (a+b > a) == (b > 0) }

func subtract(a, b int64) (int64, bool) { return a - b, (a-b < a) == (b > 0) }

func multiply(a, b int64) (int64, bool) {
	return a * b, a == 0 || a*b/a == b && (a != -1 || b != math.MinInt64)
}

func divide(a, b int64) (int64, bool) { return a / b, a != math.MinInt64 || b != -1 }

func power(base, exponent int64) (result int64, ok bool) {
	if -1 <= base && base <= 1 && exponent > 2 {
		exponent = 2 - exponent%2
	}
	result, ok = 1, true
	for ; ok && exponent > 0; exponent-- {
		result, ok = multiply(result, base)
	}
	return result, ok
}
