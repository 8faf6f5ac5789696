// Package spell suggests the name that a misspelt one was meant to be.
package spell

import (
	"iter"
	"strings"
)

// longest bounds the quadratic comparison.
const longest = 200

// Hint returns "; did you mean NAME?" for the nearest of the known names, or
// "" if none is near. The order of known does not matter.
func Hint(name string, known iter.Seq[string]) string {
	if near := Nearest(name, known); near != "" {
		return "; did you mean " + near + "?"
	}
	return ""
}

// Nearest returns the known name that is nearest to name, or "".
func Nearest(name string, known iter.Seq[string]) string {
	if len(name) > longest {
		return ""
	}
	// A slip of letter case costs 1, and any other edit 4.
	best, bestCost := "", 4*min((len(name)+1)/3, 3)+3
	for candidate := range known {
		if candidate == name || 4*max(len(candidate)-len(name), len(name)-len(candidate)) > bestCost {
			continue
		}
		cost := 1
		if !strings.EqualFold(name, candidate) {
			cost = 4 * edits(strings.ToLower(name), strings.ToLower(candidate))
		}
		if cost < bestCost || cost == bestCost && candidate < best {
			best, bestCost = candidate, cost
		}
	}
	return best
}

// edits counts insertions, deletions, replacements and swaps of neighbours.
func edits(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := old[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
