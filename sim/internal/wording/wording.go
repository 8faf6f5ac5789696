// Package wording holds the turns of phrase that all messages share.
package wording

import (
	"strconv"
	"strings"
)

// Count returns a number with its noun, as in "1 argument" or "2 indices".
func Count(n int, noun string) string {
	switch {
	case n == 1:
	case noun == "index":
		noun = "indices"
	default:
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Abridged returns text, or if it is longer than most bytes, its start and "...".
func Abridged(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "..."
}
