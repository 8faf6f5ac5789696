package aadl

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/assertion/internal/syntax"
)

var (
	categories = []string{
		"abstract", "bus", "data", "device", "feature", "memory", "process", "processor",
		"subprogram", "system", "thread", "virtual",
	}
	assertionProperties = []string{"assertion", "value", "invariant", "precondition", "postcondition"}
)

// A file is read token by token, keeping track of no more than where it is.
type file struct {
	library *Library
	scanner
	token token

	definitions []*Definition
	imports     []string
	recognised  bool // it has a package, a property set or an Assertion annex

	packageName, classifier string
	element                 string // the feature or subcomponent that is being declared
	braces                  int
	unended                 token // the name of a package or property set whose end is still to come
}

func (l *Library) readFile(source *sim.Source, findings *sim.Diagnostics) *file {
	l.read[source.Name] = true
	f := &file{library: l, scanner: scanner{source: source, findings: findings}}
	before := len(*findings)
	for f.advance(); f.token.kind != endOfFile; {
		f.item()
	}
	switch {
	case strings.TrimSpace(source.Text) == "":
		findings.Errorf(source.At(0), "the file is empty; an AADL file holds a package or a property set")
	case !f.recognised && len(*findings) == before:
		findings.Errorf(source.At(0), "this is not AADL: it has no package, property set or Assertion annex")
	case f.unended.kind == word && !(*findings)[before:].HasErrors():
		findings.Warningf(f.unended.Pos, "the file has no \"end %s;\", so it may have been cut short", f.unended.Text)
	}
	return f
}

func (f *file) advance() token {
	taken := f.token
	if f.token = f.next(); taken.is("end") && f.token.is(f.unended.Text) {
		f.unended = token{}
	}
	return taken
}

func (f *file) accept(text string) bool {
	if !f.token.is(text) {
		return false
	}
	f.advance()
	return true
}

func isOneOf(text string, words []string) bool { return slices.Contains(words, strings.ToLower(text)) }

func (f *file) item() {
	switch t := f.advance(); {
	case t.kind == mark:
		f.punctuation(t.Text)
	case t.kind == annexText:
		f.findings.Errorf(t.Pos.Add(-len("{**")), "expected annex and the name of an annex before {**")
	case t.kind == quoted && strings.HasPrefix(strings.TrimSpace(t.Text), "<<"):
		f.findings.Errorf(t.Pos, "this assertion belongs to no property; expected BLESS::Assertion => before it")
	case t.kind != word:
	case t.is("annex") && f.token.kind == word:
		f.annex(f.advance())
	case f.token.is("=>") || f.token.is("+=>"):
		f.association(t)
	case f.classifier != "":
		f.inClassifier(t)
	default:
		f.outsideClassifier(t)
	}
}

func (f *file) punctuation(text string) {
	switch text {
	case "{":
		f.braces++
	case "}":
		f.braces = max(f.braces-1, 0)
	case ";":
		if f.braces == 0 {
			f.element = ""
		}
	}
}

func (f *file) outsideClassifier(t token) {
	switch {
	case t.is("package") && f.token.kind == word:
		f.unended = f.token
		f.packageName, f.recognised = f.advance().Text, true
	case t.is("property") && f.accept("set"):
		f.unended = f.token
		f.propertySet(f.advance().Text)
	case t.is("with"):
		f.importList()
	case isOneOf(t.Text, categories):
		f.startClassifier()
	}
}

func (f *file) importList() {
	for more := true; more && f.token.kind == word; more = f.accept(",") {
		f.imports = append(f.imports, f.advance().Text)
	}
}

func (f *file) startClassifier() {
	for isOneOf(f.token.Text, categories) || f.token.is("group") || f.token.is("implementation") {
		f.advance()
	}
	if f.token.kind != word {
		return
	}
	f.classifier, f.braces = f.advance().Text, 0
	f.library.declare(f.classifier)
	if f.accept("extends") {
		f.inherit(f.classifier, f.advance().Text)
	}
	f.inherit(f.classifier, typeOf(f.classifier))
}

func (f *file) inherit(owner, from string) {
	key := ownerKey(owner)
	f.library.inherits[key] = append(f.library.inherits[key], ownerKey(from))
}

func (f *file) inClassifier(t token) {
	switch {
	case t.is("end") && f.token.is(f.classifier):
		f.classifier, f.element = "", ""
	case f.accept(":"):
		f.element = t.Text
		f.library.declare(t.Text)
	case f.element != "" && f.braces == 0 && (f.token.is(";") || f.token.is("{")):
		f.inherit(f.element, t.Text)
	}
}

func (f *file) annex(name token) {
	if f.token.kind != annexText {
		if !f.token.is("none") && name.is("Assertion") {
			f.findings.Errorf(f.token.Pos, "expected {** after annex %s", name.Text)
		}
		return
	}
	switch text := f.advance().Span; {
	case name.is("Assertion"):
		f.recognised = true
		f.assertions(text, true)
	case name.is("BLESS") || name.is("Action") || name.is("Subprogram"):
		f.define(syntax.ParseBehaviour(text), false)
	case name.is("Typedef"):
		f.declareWords(text.Text)
	case looksLikeAssertions(text):
		f.findings.Warningf(name.Pos, "these assertions are not read: the annex that holds assertions is called Assertion, not %s", name.Text)
	}
}

func looksLikeAssertions(text syntax.Span) bool {
	inside := strings.TrimSpace(text.String())
	return strings.HasPrefix(inside, "<<") && strings.HasSuffix(inside, ">>")
}

func (f *file) assertions(text syntax.Span, inLibrary bool) {
	library, findings := syntax.ParseLibrary(text, syntax.Options{Units: true, Strict: f.library.Strict})
	for _, d := range findings {
		f.findings.Add(d)
	}
	f.definitions = append(f.definitions, f.define(library, inLibrary)...)
}

func (f *file) define(found syntax.Library, inLibrary bool) []*Definition {
	for _, ghost := range found.Ghosts {
		f.library.declare(ghost.Name.Text)
	}
	var definitions []*Definition
	for _, a := range found.Assertions {
		d := &Definition{a, f.packageName, f.classifier, inLibrary}
		definitions = append(definitions, d)
		if a.Label.Text != "" {
			f.library.addLabel(d)
		}
		for _, pair := range a.Pairs {
			f.library.declare(pair.Name.Text)
		}
		for _, body := range a.Bodies() {
			syntax.Walk(body, func(x syntax.Expr) {
				if def, ok := x.(*syntax.Def); ok {
					f.library.declare(def.Name.Text)
				}
			})
		}
	}
	return definitions
}

// declareWords takes the words of a type for literals and fields.
func (f *file) declareWords(text string) {
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "--")
		for name := range strings.FieldsFuncSeq(line, func(r rune) bool { return !syntax.InWord(r) }) {
			f.library.declare(name)
		}
	}
}
