// Laris is a terminal simulator for railway signalling specifications.
package main

import (
	"os"

	"laris/ui"
)

func main() { os.Exit(ui.Main()) }
