package dict

import (
	"regexp"

	"laris/sim/efs/internal/syntax"
)

// The signs of a dialect, the weakest first.
type sign uint8

const (
	noSign     sign = iota
	frameSign       // a frame without CycleDuration
	codeSign        // a keyword
	layoutSign      // an element or attribute that only one format has
	testSign        // the attributes that each workbench always writes in tests
)

var (
	code2013 = regexp.MustCompile(`\b(THERE_IS|FORALL|FIRST|LAST)_IN\b`)
	code2016 = regexp.MustCompile(`\b(THERE_IS|FORALL|FIRST|LAST|COUNT|USING)\s+\w+\s+IN\b|\b(LET|FILTER)\s`)
)

// dialectOf tells the dialect of a dictionary, or 0 if nothing in it shows one.
func dialectOf(root *element) syntax.Dialect {
	var dialect syntax.Dialect
	strongest := noSign
	note := func(d syntax.Dialect, s sign) {
		if s > strongest {
			dialect, strongest = d, s
		}
	}
	walk(root, func(e *element) {
		if strongest < testSign {
			note(layoutSignOf(e))
		}
	})
	if strongest > codeSign {
		return dialect
	}
	walk(root, func(e *element) {
		switch {
		case !holdsCode(e):
		case code2013.MatchString(e.Text.Value):
			note(syntax.Dialect2013, codeSign)
		case code2016.MatchString(e.Text.Value):
			note(syntax.Dialect2016, codeSign)
		}
	})
	return dialect
}

func layoutSignOf(e *element) (syntax.Dialect, sign) {
	switch e.Name {
	case "Frame":
		if has(e, "CycleDuration") {
			return syntax.Dialect2016, testSign
		}
		return syntax.Dialect2013, frameSign
	case "Expectation":
		if has(e, "Variable") {
			return syntax.Dialect2013, testSign
		} else if has(e, "Kind") {
			return syntax.Dialect2016, layoutSign
		}
	case "StructureProcedure", "RuleDisabling":
		return syntax.Dialect2013, layoutSign
	case "StateMachine":
		if e.Parent.Name == "Procedure" {
			return syntax.Dialect2013, layoutSign
		}
	case "NameSpaceRef", "FrameRef", "ChapterRef", "StateMachines", "RequirementSets", "Interfaces", "EnterAction", "LeaveAction":
		return syntax.Dialect2016, layoutSign
	}
	if has(e, "Guid") {
		return syntax.Dialect2016, layoutSign
	}
	return 0, noSign
}
