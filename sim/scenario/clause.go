package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
)

// A Clause is a line that takes no step but says something at a point of the
// run: a property, an offer, a watch or a comment. Whoever uses clauses of one
// keyword gives them their meaning.
type Clause struct {
	Keyword string
	Text    string  // what follows the keyword; for "library", the resolved path
	Pos     sim.Pos // of Text; zero if it was typed
	At      history.Point
}

var clauseKeywords = []string{
	commentMark, "expect", "always", "reach", "ltl", "fair", "loop", "verify", "offer",
	"library", "bind", "invariant", "assume", "guarantee", "watch", "break",
}

func isClause(keyword string) bool { return slices.Contains(clauseKeywords, keyword) }

// String returns the clause as a line.
func (c Clause) String() string { return strings.TrimSpace(c.Keyword + " " + c.Text) }

// bracketedValue is the start of a rational, a complex number, a record or cases.
var bracketedValue = regexp.MustCompile(`^\[\s*(-?\s*\d[\w.#+-]*\s*[|:]\s*-?\s*\d[\w.#+-]*\s*\]|(\w+\s*:\s*)?\w+\s*=>|\([^\]]*\)\s*->)`)

// Named splits "[NAME] REST" into the name, which may be missing, and a clause
// whose text is the rest.
func (c Clause) Named() (name string, rest Clause, err error) {
	inside, ok := strings.CutPrefix(c.Text, "[")
	if !ok || bracketedValue.MatchString(c.Text) {
		return "", c, nil
	}
	name, after, ok := strings.Cut(inside, "]")
	if !ok {
		return "", c, sim.Errorf(c.Pos, "the [ before the name of this property is never closed")
	}
	rest = c
	rest.Text = strings.TrimSpace(after)
	rest.Pos = c.Pos.Add(len(c.Text) - len(rest.Text))
	return strings.TrimSpace(name), rest, nil
}

// ClausesOf returns the run's clauses that have one of the keywords, in order.
func (r *Run) ClausesOf(keywords ...string) []Clause {
	var found []Clause
	for _, c := range r.Clauses {
		if slices.Contains(keywords, c.Keyword) {
			found = append(found, c)
		}
	}
	return found
}

// Declared returns the clauses of the script, without replaying it. Their
// points are not known yet, and are all the root.
func (r *Run) Declared() []Clause {
	var declared []Clause
	for _, l := range r.script.lines {
		if isClause(l.keyword) {
			if c, err := r.clause(l, history.Root); err == nil {
				declared = append(declared, c)
			}
		}
	}
	return declared
}

func (r *Run) clause(l line, at history.Point) (Clause, error) {
	c := Clause{Keyword: l.keyword, Text: l.rest, Pos: l.restPos(), At: at}
	if c.Keyword != "library" {
		return c, nil
	}
	var err error
	c.Text, err = resolvePath(r.loader.Reader, c.Text, c.Pos)
	return c, err
}

// diagnose returns err as a finding, at pos if it has no place of its own.
func diagnose(pos sim.Pos, err error) sim.Diagnostic {
	found := Diagnose(err)
	if len(found) == 0 {
		return sim.Errorf(pos, "%v", err)
	}
	d := found[0]
	switch {
	case !d.Pos.IsValid():
		d.Pos = pos
	case d.Pos.Source != pos.Source && d.Pos.File() != "":
		d = d.Citing(pos, "for this line")
	case d.Pos.Source != pos.Source:
		// A place in a line that was parsed on its own.
		d.Pos = pos.Add(d.Pos.Offset)
	}
	return d
}

// listed returns the first few names, and says how many more there are.
func listed[T any](items []T, name func(T) string) string {
	const most = 12
	var names []string
	for _, item := range items[:min(len(items), most)] {
		names = append(names, name(item))
	}
	if len(items) > most {
		names = append(names, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(names, "; ")
}
