package spell

import (
	"slices"
	"testing"
)

func TestNearest(t *testing.T) {
	known := slices.Values([]string{"TSUa", "TSUb", "Occupied", "settle", "i"})
	for name, want := range map[string]string{
		"TSub":     "TSUb",
		"TSuA":     "TSUa",
		"Ocupied":  "Occupied",
		"stetle":   "settle",
		"x":        "",
		"Released": "",
	} {
		if got := Nearest(name, known); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", name, got, want)
		}
	}
}
