package promela

import (
	"fmt"
	"slices"
	"strings"
)

// A code is some Promela statements. A LARIS statement that is stuck sets the
// flag stuck, and all that follows it up to the end of the flow is passed over.
type code struct {
	lines  []string
	sticks bool // it may set stuck
	check  bool // it does no harm when stuck is set
}

func statement(format string, args ...any) code {
	return code{lines: []string{fmt.Sprintf(format, args...) + ";"}}
}

// require is stuck unless a condition holds.
func require(format string, args ...any) code {
	c := statement("require(%s)", fmt.Sprintf(format, args...))
	c.sticks, c.check = true, true
	return c
}

// bound is an error of Spin unless a condition holds.
func bound(name, format string, args ...any) code {
	c := statement("bound(%s, within_%s_bound)", fmt.Sprintf(format, args...), name)
	c.check = true
	return c
}

func concatenated(parts ...code) (whole code) {
	for _, part := range parts {
		whole.lines = append(whole.lines, part.lines...)
		whole.sticks = whole.sticks || part.sticks
	}
	return whole
}

// sequence joins parts, passing over those that follow one that is stuck.
func sequence(parts ...code) code {
	var runs []code
	for guarded := false; len(parts) > 0; guarded = true {
		end := slices.IndexFunc(parts, func(c code) bool { return c.sticks }) + 1
		if end == 0 {
			end = len(parts)
		}
		for end < len(parts) && parts[end].check {
			end++
		}
		run := concatenated(parts[:end]...)
		if guarded {
			run = selection("if", option{"!stuck", run}, option{guard: "else"})
		}
		runs, parts = append(runs, run), parts[end:]
	}
	return concatenated(runs...)
}

// An option is one way through an if or a do.
type option struct {
	guard string
	body  code
}

// selection returns an if or a do.
func selection(keyword string, options ...option) code {
	parts := []code{{lines: []string{keyword}}}
	for _, o := range options {
		head := ":: " + bare(o.guard)
		switch body := o.body; len(body.lines) {
		case 0:
			o.body.lines = []string{head}
		case 1:
			o.body.lines = []string{head + " -> " + body.lines[0]}
		default:
			o.body.lines = append([]string{head + " ->"}, indented("   ", body.lines)...)
		}
		parts = append(parts, o.body)
	}
	// Spin lets no break jump to the end of an indivisible step.
	closing := map[string]string{"if": "fi;", "do": "od; skip;"}[keyword]
	return concatenated(append(parts, code{lines: []string{closing}})...)
}

// indivisible returns the lines of a d_step.
func indivisible(c code) []string {
	if len(c.lines) == 1 {
		return []string{"d_step { " + c.lines[0] + " };"}
	}
	return append(append([]string{"d_step {"}, indented("  ", c.lines)...), "};")
}

// oneLine puts short code on one line.
func oneLine(c code) code {
	c.lines = []string{strings.Join(c.lines, " ")}
	return c
}
