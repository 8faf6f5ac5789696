package wording

import "testing"

func TestWording(t *testing.T) {
	for got, want := range map[string]string{
		Count(1, "index"):     "1 index",
		Count(2, "index"):     "2 indices",
		Count(0, "field"):     "0 fields",
		Abridged("short", 5):  "short",
		Abridged("Zürich", 2): "Z...",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
