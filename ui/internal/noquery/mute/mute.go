// Package mute makes the terminal look dumb from before Bubble Tea is
// initialised until Restore is called.
//
// It must import nothing but os. Go initialises the packages that are ready in
// the order of their paths, so this one then comes before os/signal, for which
// Bubble Tea has to wait.
package mute

import "os"

var term, hadTerm = os.LookupEnv("TERM")

func init() { _ = os.Setenv("TERM", "dumb") }

// Restore puts the terminal's own name back.
func Restore() {
	if hadTerm {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
