// Package simtest holds what the tests of all front ends share.
package simtest

import (
	"os"
	"path/filepath"
	"testing"

	"laris/sim"
)

// Corpus returns a path below the folder that LARIS_CORPUS names, and skips
// the test if that is not set.
func Corpus(tb testing.TB, parts ...string) string {
	tb.Helper()
	root := os.Getenv("LARIS_CORPUS")
	if root == "" {
		tb.Skip("LARIS_CORPUS is not set")
	}
	return filepath.Join(append([]string{root}, parts...)...)
}

// Request returns a request for files on the disk.
func Request(tb testing.TB, names ...string) sim.Request {
	tb.Helper()
	request := sim.Request{Reader: &sim.Reader{}}
	for _, name := range names {
		source, err := request.Reader.Read(name)
		if err != nil {
			tb.Fatal(err)
		}
		request.Sources = append(request.Sources, source)
	}
	return request
}

// Load returns the model of a request, and fails the test if there is none.
func Load(tb testing.TB, language sim.Language, request sim.Request) sim.Model {
	tb.Helper()
	model, findings := language.Load(request)
	if model == nil {
		tb.Fatalf("the model does not load:\n%s", findings.Render())
	}
	return model
}
