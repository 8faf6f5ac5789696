// Package models holds the specifications that are built into the program.
package models

import "embed"

// Files holds the models. It also holds this file, which no reader takes.
//
//go:embed *
var Files embed.FS
