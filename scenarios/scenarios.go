// Package scenarios holds the scenarios that are built into the program.
package scenarios

import "embed"

// Files holds the scenarios. It also holds this file, which no reader takes.
//
//go:embed *
var Files embed.FS
