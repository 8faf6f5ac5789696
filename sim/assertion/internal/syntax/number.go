package syntax

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

const (
	maxDigits   = 1000
	maxExponent = 1000
)

// parseNumber returns the exact value of a decimal or based literal, and
// whether it is an integer literal.
func parseNumber(text string) (*big.Rat, bool, error) {
	if len(text) > maxDigits {
		return nil, false, fmt.Errorf("this number is longer than the limit of %d digits", maxDigits)
	}
	if strings.Contains(text, "__") || strings.HasSuffix(text, "_") {
		return nil, false, errors.New("an underscore in a number must stand between two digits")
	}
	base, digits, exponent, err := splitNumber(strings.ToLower(strings.ReplaceAll(text, "_", "")))
	if err != nil {
		return nil, false, err
	}
	power := 0
	if exponent != "" {
		if power, err = strconv.Atoi(exponent); err != nil || max(power, -power) > maxExponent {
			return nil, false, fmt.Errorf("this exponent is beyond the limit of %d", maxExponent)
		}
	}
	whole, fraction, hasPoint := strings.Cut(digits, ".")
	mantissa, ok := new(big.Int).SetString(whole+fraction, base)
	if !ok {
		return nil, false, fmt.Errorf("%q is not a number in base %d", digits, base)
	}
	integer := !hasPoint && power >= 0
	power -= len(fraction)
	scale := new(big.Int).Exp(big.NewInt(int64(base)), big.NewInt(int64(max(power, -power))), nil)
	if power < 0 {
		return new(big.Rat).SetFrac(mantissa, scale), integer, nil
	}
	return new(big.Rat).SetInt(mantissa.Mul(mantissa, scale)), integer, nil
}

func splitNumber(text string) (base int, digits, exponent string, err error) {
	before, rest, based := strings.Cut(text, "#")
	if !based {
		digits, exponent, _ = strings.Cut(text, "e")
		return 10, digits, exponent, nil
	}
	digits, exponent, closed := strings.Cut(rest, "#")
	base, err = strconv.Atoi(before)
	switch {
	case err != nil || base < 2 || base > 16:
		return 0, "", "", fmt.Errorf("the base %s is not from 2 to 16", before)
	case !closed:
		return 0, "", "", errors.New("a based number ends with a second #, as in 16#FF#")
	case strings.HasPrefix(exponent, "e-"):
		return 0, "", "", errors.New("a based number cannot have a negative exponent")
	}
	return base, digits, strings.TrimPrefix(exponent, "e"), nil
}
