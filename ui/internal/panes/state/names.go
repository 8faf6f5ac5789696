package state

import (
	"context"
	"strings"
	"unicode"

	"laris/sim"
	"laris/ui/internal/pane"
)

// Names is the parts of a model, and all that has a path directly in them.
type Names []sim.Node

// WithNames lists the names in a job, and then calls use.
func WithNames(h pane.Host, use func(Names)) {
	parts := h.Session().Now.Tree.Parts
	var names Names
	list := func(ctx context.Context, _ func(string)) error {
		walk(ctx, parts, "", func(n sim.Node, _ string) bool {
			if n.Path != "" && n.Kind != sim.QueueNode {
				names = append(names, n)
			}
			return true
		})
		return ctx.Err()
	}
	h.Start(pane.Job{Name: "listing the names", Work: list, Done: func(err error) {
		if err != nil {
			h.Fail(err)
		} else {
			use(names)
		}
	}})
}

// Complete proposes the names that start with the last word of a line, and then
// those that have it anywhere.
func (names Names) Complete(line string) sim.Completion {
	word := line[len(strings.TrimRightFunc(line, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '.' })):]
	c := sim.Completion{Start: len(line) - len(word)}
	if word = strings.ToLower(word); word == "" && line != "" && !strings.ContainsAny(line[len(line)-1:], " ([") {
		return c
	}
	var others []sim.Candidate
	for _, n := range names {
		candidate := sim.Candidate{Text: n.Path, Detail: n.Class}
		if at := strings.Index(strings.ToLower(n.Path), word); at == 0 {
			c.Candidates = append(c.Candidates, candidate)
		} else if at > 0 && unicode.IsLetter([]rune(word)[0]) {
			others = append(others, candidate)
		}
	}
	c.Candidates = append(c.Candidates, others...)
	return c
}
