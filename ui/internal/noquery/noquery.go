// Package noquery, when imported, keeps Bubble Tea from asking the terminal for
// its background colour at start-up. A terminal that never answers would stall
// every command for seconds, and the theme does not need to know.
package noquery

import (
	_ "github.com/charmbracelet/bubbletea" // is initialised before the terminal is restored

	"laris/ui/internal/noquery/mute"
)

func init() { mute.Restore() }
