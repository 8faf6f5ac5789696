// Package check applies the static rules of LARIS to a syntax tree, and builds
// the program that it stands for.
//
// It goes on after a fault, so that one run reports all. A faulty expression or
// type is nil, and whatever is built on one is not reported again.
package check

import (
	"fmt"
	"iter"
	"maps"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
	"laris/sim/laris/internal/syntax"
)

// Source reads and checks a specification. The program is nil if there are errors.
func Source(source *sim.Source, strict bool) (*program.Program, sim.Diagnostics) {
	report := &syntax.Report{Strict: strict}
	var checked *program.Program
	if file := syntax.Parse(source, report); file != nil {
		checked = newChecker(source, report).file(file)
	}
	if report.HasErrors() {
		checked = nil
	} else {
		warnOfLostTelegrams(checked, report)
	}
	report.Sort()
	return checked, report.Diagnostics
}

type checker struct {
	*program.Program
	report *syntax.Report

	// After a fault, what may have been declared is not reported as unknown.
	skipped     map[string]bool // see syntax.File
	lacksSystem bool

	types    map[string]*data.Type
	external map[string]*program.Signature
	bodies   int

	// Where the checker stands. Outside an LSC there are no variables.
	class   *class
	locals  map[string]*program.Variable
	outside bool // in a telegram from the environment
}

func newChecker(source *sim.Source, report *syntax.Report) *checker {
	c := &checker{report: report, external: map[string]*program.Signature{}}
	c.Program = &program.Program{
		Source:        source,
		ComponentType: data.Symbols("Component"),
		PortType:      data.Symbols("Port"),
		Constants: map[string]program.Constant{
			"false": {Type: data.Bool},
			"true":  {Type: data.Bool, Value: data.Truth(true)},
		},
	}
	for _, name := range []string{"Log", "Inf"} {
		c.declareConstant(&syntax.Name{Name: name}, c.ComponentType)
	}
	for _, name := range []string{"log", "inf", "left", "right"} {
		c.declareConstant(&syntax.Name{Name: name}, c.PortType)
	}
	c.types = namedTypes(c.Program)
	return c
}

// file checks in three rounds, since any name may be used before its
// declaration: constants and types, then headings, then bodies and bindings.
func (c *checker) file(file *syntax.File) *program.Program {
	c.skipped, c.lacksSystem = file.Skipped, file.System == nil
	system := file.System
	if system == nil {
		system = &syntax.System{Name: &syntax.Name{}}
	}
	c.Name = system.Name.Name
	lscs := distinct(c, file.LSCs, func(l *syntax.LSC) (string, sim.Pos) { return "LSC " + l.Name.Name, l.Name.Pos })
	c.enumerations(file.Types)
	c.ports(lscs, system)
	bindings := c.components(lscs, system)

	classes := map[string]*class{}
	var all []*class
	for _, lsc := range lscs {
		all = append(all, c.heading(lsc))
		classes[lsc.Name.Name] = c.class
	}
	for _, class := range all {
		c.class = class
		c.classBodies()
	}
	c.class, c.locals = nil, nil
	for _, b := range bindings {
		c.bind(b, classes)
	}
	c.numberSignatures(all)
	return c.Program
}

// distinct returns the definitions that do not repeat the name of an earlier
// one. The book collects definitions in sets, so it allows an exact repeat.
func distinct[D interface{ Where() syntax.Span }](c *checker, defs []D, name func(D) (string, sim.Pos)) []D {
	var kept []D
	first := map[string]D{}
	for _, def := range defs {
		what, pos := name(def)
		earlier, repeated := first[what]
		if !repeated {
			first[what], kept = def, append(kept, def)
			continue
		}
		finding := sim.Errorf(pos, "%s is defined twice", what)
		if syntax.SameWords(earlier.Where().Text(), def.Where().Text()) {
			finding = sim.Warningf(pos, "%s is defined twice in the same words; the two count as one", what)
		}
		_, earlierPos := name(earlier)
		c.report.Add(finding.Citing(earlierPos, "the first definition is here"))
	}
	return kept
}

// unknown reports a name that is not among the known ones.
func (c *checker) unknown(name *syntax.Name, known iter.Seq[string], format string, args ...any) {
	// A suggestion costs a pass over all names, so a flood of faults gets none.
	const worthSuggesting = 100
	if c.skipped[name.Name] {
		return
	}
	message := fmt.Sprintf(format, args...)
	if len(c.report.Diagnostics) < worthSuggesting {
		message += spell.Hint(name.Name, known)
	}
	c.report.Errorf(name.Pos, "%s", message)
}

// visibleNames yields the names that an expression can use.
func (c *checker) visibleNames(yield func(string) bool) {
	scopes := []iter.Seq[string]{maps.Keys(c.locals), maps.Keys(c.Constants)}
	if c.class != nil {
		scopes = append(scopes, maps.Keys(c.class.Names))
	}
	for _, scope := range scopes {
		for name := range scope {
			if !yield(name) {
				return
			}
		}
	}
}
