// Package scenario reads, replays and writes the one text format for
// scenarios, recordings and counterexamples. docs/scenarios.md describes it.
//
// A [Loader] reads a [Script] and loads its model into a [Run]. Replaying the
// run fills its history, which can then be judged, extended and written.
package scenario

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"laris/sim"
	"laris/sim/cosim"
	"laris/sim/internal/pasted"
)

// Format is the newest version of the format, and the one that is written.
const Format = 1

// Extension is that of a scenario file.
const Extension = ".scn"

// A Script is a scenario that has been read but not yet tried on its model.
type Script struct {
	Source *sim.Source // nil if model files were opened directly
	Setup  Setup

	lines    []line
	warnings sim.Diagnostics
}

// A Setup says which model a run is of.
type Setup struct {
	Files    []ModelFile
	Settings []sim.Setting
	Wiring   []cosim.Line
}

// A ModelFile is one file of a model.
type ModelFile struct {
	Name  string // as a Reader takes it
	Alias string // the name of its model among several, or ""
	Pos   sim.Pos
}

// A line is one line of a script's body.
type line struct {
	keyword string
	rest    string  // what follows the keyword
	text    string  // the whole line
	pos     sim.Pos // of text
	effect  string  // the record of what the step did, or ""

	// cutOff marks the last line of a recording, if no line end follows it or its effect.
	cutOff bool
}

func (l line) restPos() sim.Pos { return l.pos.Add(len(l.text) - len(l.rest)) }

const (
	commentMark = "#"
	effectMark  = ">"
)

// Parse reads a scenario. The reader resolves the paths in it.
func Parse(source *sim.Source, reader *sim.Reader) (*Script, sim.Diagnostics) {
	p := parser{script: &Script{Source: source}, reader: reader}
	offset := 0
	for raw := range strings.Lines(source.Text) {
		indent := len(raw) - len(strings.TrimLeftFunc(raw, unicode.IsSpace))
		if text := strings.TrimSpace(raw); text != "" {
			l := split(text, source.At(offset+indent))
			l.cutOff = p.unended(l) && p.isRecording()
			if !p.take(l) {
				return nil, p.findings
			}
		}
		offset += len(raw)
	}
	if len(p.script.Setup.Files) == 0 && !p.findings.HasErrors() {
		if strings.TrimSpace(source.Text) == "" {
			p.findings.Errorf(source.At(0), "the file is empty; a scenario starts with a line such as: model crossing.laris")
		} else {
			p.findings.Errorf(source.At(0), "this is not a scenario: it has no line such as: model crossing.laris")
		}
	}
	if p.findings.HasErrors() {
		return nil, p.findings
	}
	p.script.warnings = p.findings
	return p.script, p.findings
}

func split(text string, pos sim.Pos) line {
	end := strings.IndexFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '[' })
	switch {
	case strings.HasPrefix(text, commentMark), strings.HasPrefix(text, effectMark):
		end = 1
	case end < 0:
		end = len(text)
	}
	if bracket := strings.IndexAny(text[:end], "(<"); bracket > 0 && (text[:bracket] == "expect" || text[:bracket] == "always") {
		end = bracket
	}
	return line{keyword: text[:end], rest: strings.TrimSpace(text[end:]), text: text, pos: pos}
}

type parser struct {
	script   *Script
	reader   *sim.Reader
	findings sim.Diagnostics

	versioned      bool
	steps, effects int
}

// isRecording tells whether the lines so far are as a recorder writes them. In
// a file that a person wrote, a bad last line is an error like any other.
func (p *parser) isRecording() bool { return p.versioned && (p.effects > 0 || p.steps == 0) }

// take adds a line to the script. It is false if the rest cannot be understood.
func (p *parser) take(l line) bool {
	switch l.keyword {
	case "format":
		return p.format(l)
	case "model", "given", "wire", "cycles":
		p.setup(l)
	case effectMark:
		p.effect(l)
	default:
		if l.isStep() {
			p.steps++
		}
		p.script.lines = append(p.script.lines, l)
	}
	return true
}

func (p *parser) format(l line) bool {
	version, err := strconv.Atoi(l.rest)
	switch {
	case err != nil || version < 1:
		p.findings.Errorf(l.restPos(), "expected the number of a format version, as in: format %d", Format)
		return false
	case version > Format:
		p.findings.Errorf(l.restPos(), "this scenario is in format %d, and this laris reads formats up to %d: use a newer laris", version, Format)
		return false
	}
	p.versioned = true
	return true
}

var aliased = regexp.MustCompile(`^(.*\S)\s+as\s+([A-Za-z]\w*)$`)

func (p *parser) setup(l line) {
	setup := &p.script.Setup
	if p.steps > 0 {
		p.findings.Errorf(l.pos, "a %s line must come before the first step", l.keyword)
		return
	}
	switch l.keyword {
	case "model":
		file := ModelFile{Name: l.rest, Pos: l.restPos()}
		if match := aliased.FindStringSubmatch(l.rest); match != nil {
			file.Name, file.Alias = match[1], match[2]
		}
		name, err := resolvePath(p.reader, file.Name, file.Pos)
		if err != nil {
			p.findings.Add(diagnose(file.Pos, err))
		}
		file.Name = name
		setup.Files = append(setup.Files, file)
	case "given":
		name, value, ok := strings.Cut(l.rest, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if !ok || name == "" {
			p.findings.Errorf(l.restPos(), "expected: given NAME = VALUE")
		}
		setup.Settings = append(setup.Settings, sim.Setting{Name: name, Value: value, Pos: l.pos.Add(len(l.text) - len(value))})
	default:
		setup.Wiring = append(setup.Wiring, cosim.Line{Keyword: l.keyword, Text: l.rest, Pos: l.restPos()})
	}
}

// resolvePath returns the file that a path at pos means. The path may be in quotes.
func resolvePath(reader *sim.Reader, path string, pos sim.Pos) (string, error) {
	if len(path) >= 2 && path[0] == '"' && path[len(path)-1] == '"' {
		path = path[1 : len(path)-1]
	}
	if path == "" {
		return "", sim.Errorf(pos, "expected the path of a file")
	}
	if first := []rune(path)[0]; strings.ContainsRune("“”„", first) {
		return "", sim.Errorf(pos, "%s", pasted.Spellings{}.Unexpected(first))
	}
	return reader.Resolve(pos.File(), path), nil
}

func (p *parser) effect(l line) {
	if l.rest == "" && p.unended(l) {
		p.findings.Warningf(l.pos, "the last line is cut short and was left out")
		return
	}
	lines := p.script.lines
	last := len(lines) - 1
	for last >= 0 && lines[last].keyword == commentMark {
		last--
	}
	if last < 0 || !lines[last].isStep() || lines[last].effect != "" {
		p.findings.Errorf(l.pos, "a line that starts with %s records the effect of a step, and must follow that step", effectMark)
		return
	}
	lines[last].effect, lines[last].cutOff = l.rest, p.versioned && p.unended(l)
	p.effects++
}

// unended tells whether l ends the file, with no line end after it.
func (p *parser) unended(l line) bool {
	return !strings.Contains(p.script.Source.Text[l.pos.Offset:], "\n")
}

// isStep tells whether the line takes steps in the model.
func (l line) isStep() bool {
	switch l.keyword {
	case "grain", "mark", "back":
		return false
	default:
		return !isClause(l.keyword)
	}
}
