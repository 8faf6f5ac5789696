// Package efs is the front end for ERTMSFormalSpecs dictionaries, in the
// dialects of 2013 and 2016. [Language] opens them as a model whose steps are
// the phases of the rule cycle, and a [Suite] runs their test frames by the
// same steps.
package efs

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/compile"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
	"laris/sim/internal/spell"
)

// Language is the front end. Its settings are frame and subsequence, which open
// a test, and dialect, which overrides what the files show.
var Language = sim.Language{Name: "EFS", Extension: ".efs", Together: true, Check: check, Load: load}

// settings are those of a request. One that is not given has no name.
type settings struct{ frame, subSequence, dialect sim.Setting }

func settingsOf(request sim.Request, findings *sim.Diagnostics) (given settings) {
	for _, s := range request.Settings {
		if unquoted, err := strconv.Unquote(s.Value); err == nil && s.Value[0] == '"' {
			s.Value = unquoted
		}
		switch s.Name {
		case "frame":
			given.frame = s
		case "subsequence":
			given.subSequence = s
		case "dialect":
			if given.dialect = s; s.Value != "2013" && s.Value != "2016" {
				findings.Errorf(s.Pos, "the dialect is 2013 or 2016, not %q", s.Value)
			}
		default:
			findings.Errorf(s.Pos, "an EFS dictionary has no setting %s; it has frame, subsequence and dialect", s.Name)
		}
	}
	return given
}

// open reads and compiles a system, but not its tests. It goes as far as it can:
// the system is nil only if the files could not be read.
func open(request sim.Request) (*system, settings, sim.Diagnostics) {
	var findings sim.Diagnostics
	given := settingsOf(request, &findings)
	dialect := map[string]syntax.Dialect{"2013": syntax.Dialect2013, "2016": syntax.Dialect2016}[given.dialect.Value]
	decls, more := dict.Read(request.Reader, request.Sources, dialect)
	if findings = join(findings, more); decls == nil {
		return nil, given, findings
	}
	compiler, more := compile.New(decls, request.Strict)
	findings = join(findings, more)
	s := &system{System: decls, compiler: compiler, program: compiler.Program, shortcuts: compiler.Shortcuts(&findings)}
	if !findings.HasErrors() {
		s.initialise(&findings)
	}
	return s, given, findings
}

func join(findings, more sim.Diagnostics) sim.Diagnostics {
	for _, d := range more {
		findings.Add(d)
	}
	return findings
}

// initialise computes the defaults, from which every run and every test starts.
func (s *system) initialise(findings *sim.Diagnostics) {
	m := vm.NewMachine(s.program)
	heap, err := m.Run(context.Background(), vm.Heap{}, nil, m.Initialise)
	if limit, ok := errors.AsType[*sim.LimitError](err); ok {
		findings.Errorf(limit.Pos, "%s", limit.Message)
	} else if finding, ok := errors.AsType[sim.Diagnostic](err); ok {
		findings.Add(finding)
	}
	for _, fault := range m.TakeFaults() {
		findings.Add(fault.Diagnostic())
	}
	s.defaults = heap
	if v := s.program.ByName[timeVariable]; v != nil && v.Type.Kind == dict.RangeType && v.Type.Precise {
		s.time = v
	}
}

func check(request sim.Request) sim.Diagnostics {
	s, given, findings := open(request)
	if s == nil {
		return findings
	}
	s.chosenTest(given, &findings)
	var tests []*dict.SubSequence
	for _, d := range s.Dictionaries {
		for _, frame := range d.Frames {
			tests = append(tests, frame.SubSequences...)
		}
	}
	return join(findings, compile.Each(len(tests), func(i int, findings *sim.Diagnostics) { s.compiler.CheckTest(tests[i], findings) }))
}

func load(request sim.Request) (sim.Model, sim.Diagnostics) {
	s, given, findings := open(request)
	if findings.HasErrors() {
		return nil, findings
	}
	m := &model{system: s, grain: grains[0]}
	if chosen := s.chosenTest(given, &findings); chosen != nil {
		m.test = s.compiler.Test(chosen, &findings)
	}
	if findings.HasErrors() {
		return nil, findings
	}
	return m, findings
}

// chosenTest returns the sub-sequence that the settings name, or nil.
func (s *system) chosenTest(given settings, findings *sim.Diagnostics) *dict.SubSequence {
	if given.frame.Name == "" && given.subSequence.Name == "" {
		return nil
	}
	var frames, names []string
	var found []*dict.SubSequence
	for _, frame := range s.Last().Frames {
		if frames = append(frames, frame.Name); given.frame.Name != "" && !sameName(frame.Name, given.frame.Value) {
			continue
		}
		for _, test := range frame.SubSequences {
			if names = append(names, test.Name); given.subSequence.Name == "" || sameName(test.Name, given.subSequence.Value) {
				found = append(found, test)
			}
		}
	}
	switch {
	case len(found) == 1:
		return found[0]
	case names == nil && given.frame.Name != "":
		findings.Errorf(given.frame.Pos, "%s has no frame %q with a sub-sequence%s", s.Last().Name, given.frame.Value, alternatives(given.frame.Value, frames))
	case len(found) == 0:
		findings.Errorf(given.subSequence.Pos, "there is no sub-sequence %q%s", given.subSequence.Value, alternatives(given.subSequence.Value, names))
	case given.subSequence.Name == "":
		findings.Errorf(given.frame.Pos, "the frame %q has several sub-sequences, so name one%s", given.frame.Value, alternatives("", names))
	case found[0].Frame != found[len(found)-1].Frame:
		findings.Errorf(given.subSequence.Pos, "several frames have a sub-sequence %q, so name the frame too", given.subSequence.Value)
	default:
		findings.Warningf(given.subSequence.Pos, "several sub-sequences are named %q; this is the first", given.subSequence.Value)
		return found[0]
	}
	return nil
}

// Tests lists the sub-sequences that the settings can name.
func (m *model) Tests() (kind string, tests []sim.Test) {
	for _, frame := range m.Last().Frames {
		for _, test := range frame.SubSequences {
			tests = append(tests, sim.Test{Name: test.Name, Group: frame.Name, Settings: []sim.Setting{
				{Name: "frame", Value: strconv.Quote(frame.Name)}, {Name: "subsequence", Value: strconv.Quote(test.Name)},
			}})
		}
	}
	return "sub-sequence", tests
}

func sameName(a, b string) bool { return strings.TrimSpace(a) == strings.TrimSpace(b) }

// alternatives suggests the nearest name, or lists the first few.
func alternatives(wrong string, names []string) string {
	const most = 12
	if hint := spell.Hint(wrong, slices.Values(names)); hint != "" || len(names) == 0 {
		return hint
	}
	quoted := make([]string, min(len(names), most))
	for i := range quoted {
		quoted[i] = strconv.Quote(names[i])
	}
	if len(names) > most {
		quoted = append(quoted, "and "+strconv.Itoa(len(names)-most)+" more")
	}
	return "; there are " + strings.Join(quoted, ", ")
}
