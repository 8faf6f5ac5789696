package syntax

import (
	"fmt"

	"laris/sim"
)

// A Departure is a form that the book's grammar forbids but its examples use.
type Departure uint8

// The departures.
const (
	SwappedBinding Departure = iota
	LocalNamedLikePort
	TrailingSemicolon
	CommaBetweenGroups
	MissingVars
	SystemNamedLikeKeyword
	departures
)

// A Report collects the findings about one text.
type Report struct {
	sim.Diagnostics

	// Strict makes every departure an error.
	Strict bool

	warned [departures]bool
}

// Departf notes a departure. Unless the report is strict, only the first of
// each kind gets a warning.
func (r *Report) Departf(kind Departure, pos sim.Pos, format string, args ...any) {
	switch {
	case r.Strict:
		r.Errorf(pos, format, args...)
	case !r.warned[kind]:
		r.warned[kind] = true
		r.Warningf(pos, "%s (accepted here and below, because the book's examples do this)", fmt.Sprintf(format, args...))
	}
}

// IsFull tells whether the report takes no more findings.
func (r *Report) IsFull() bool { return len(r.Diagnostics) > sim.MaxDiagnostics }
