package data

import (
	"errors"
	"math"
)

// The causes for which arithmetic is undefined.
var (
	ErrDivision = errors.New("division by zero")
	ErrOverflow = errors.New("the result does not fit in 64 bits, which is the simulator's limit and not the language's")
)

// Add returns a + b.
func Add(a, b int64) (int64, error) {
	if sum := a + b; (sum > a) == (b > 0) {
		return sum, nil
	}
	return 0, ErrOverflow
}

// Subtract returns a - b.
func Subtract(a, b int64) (int64, error) {
	if difference := a - b; (difference < a) == (b > 0) {
		return difference, nil
	}
	return 0, ErrOverflow
}

// Multiply returns a * b.
func Multiply(a, b int64) (int64, error) {
	product := a * b
	if a != 0 && (product/a != b || a == -1 && b == math.MinInt64) {
		return 0, ErrOverflow
	}
	return product, nil
}

// Div returns a divided by b, rounded toward minus infinity.
func Div(a, b int64) (int64, error) {
	switch {
	case b == 0:
		return 0, ErrDivision
	case a == math.MinInt64 && b == -1:
		return 0, ErrOverflow
	case a%b != 0 && (a < 0) != (b < 0):
		return a/b - 1, nil
	default:
		return a / b, nil
	}
}

// Mod returns the remainder that goes with [Div]: it has the sign of b.
func Mod(a, b int64) (int64, error) {
	switch {
	case b == 0:
		return 0, ErrDivision
	case a%b != 0 && (a < 0) != (b < 0):
		return a%b + b, nil
	default:
		return a % b, nil
	}
}
