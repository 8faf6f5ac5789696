package simtest

import (
	"flag"
	"testing"
)

// Seeded fixes the seed of rapid's checks, unless the command line sets one.
func Seeded(tb testing.TB) {
	tb.Helper()
	if seed := flag.Lookup("rapid.seed"); seed != nil && seed.Value.String() == "0" {
		if err := seed.Value.Set("1"); err != nil {
			tb.Fatal(err)
		}
	}
}
