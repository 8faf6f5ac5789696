package pasted

import "testing"

func TestUnexpected(t *testing.T) {
	own := Spellings{'∧': "^"}
	for r, want := range map[rune]string{
		'$':      "unexpected character '$'",
		'∧':      "unexpected character ∧ (U+2227 logical and); type ^ instead",
		'–':      "unexpected character – (U+2013 en dash); type - instead",
		'\u200b': "unexpected character U+200B zero width space; delete it",
		'\x1b':   "unexpected character U+001B; delete it",
	} {
		if got := own.Unexpected(r); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
