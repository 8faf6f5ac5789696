package spec

import (
	"path"
	"strings"

	"laris/sim"
	"laris/sim/rsl/internal/syntax"
)

// maxSchemes bounds the files of one specification.
const maxSchemes = 100

// Read parses and checks the specification of a request, with the schemes that
// it extends and with its settings. The result is nil if there is an error.
func Read(request sim.Request) (*Spec, sim.Diagnostics) {
	if len(request.Sources) > 1 {
		return nil, sim.Diagnostics{sim.Errorf(request.Sources[1].At(0), "an RSL* model is one file; it finds the schemes that it extends beside it")}
	}
	r := &reader{files: request.Reader, finished: map[string]bool{}}
	main := r.scheme(request.Sources[0])
	if r.findings.HasErrors() {
		return nil, r.findings
	}
	chosen := applySettings(&r.class, request.Settings, &r.findings)
	if r.findings.HasErrors() {
		return nil, r.findings
	}
	s, findings := check(main.Name, &r.class)
	for _, finding := range findings {
		r.findings.Add(finding)
	}
	if r.findings.Sort(); findings.HasErrors() {
		return nil, r.findings
	}
	s.Sources = r.sources
	if chosen >= 0 {
		s.Chosen = s.Systems[chosen]
	}
	return s, r.findings
}

// A reader gathers the declarations of several schemes into one class.
type reader struct {
	files    *sim.Reader
	class    syntax.Class
	sources  []*sim.Source
	finished map[string]bool // false while a file is being read
	findings sim.Diagnostics
}

func (r *reader) scheme(source *sim.Source) *syntax.File {
	r.sources = append(r.sources, source)
	file, findings := syntax.ParseFile(source)
	for _, finding := range findings {
		r.findings.Add(finding)
	}
	if file == nil {
		return nil
	}
	base := path.Base(strings.ReplaceAll(source.Name, `\`, "/"))
	if !strings.EqualFold(strings.TrimSuffix(base, path.Ext(base)), file.Name.Text) {
		r.findings.Warningf(file.Name.Pos, "the scheme %s is not named after its file, which some tools demand", file.Name.Text)
	}
	r.finished[source.Name] = false
	for _, name := range file.Extends {
		r.extend(source, name)
	}
	r.finished[source.Name] = true

	c := &r.class
	c.Types = withTypes(c.Types, file.Types)
	c.Values = append(c.Values, file.Values...)
	c.Axioms = append(c.Axioms, file.Axioms...)
	c.TestCases = append(c.TestCases, file.TestCases...)
	c.Systems = append(c.Systems, file.Systems...)
	c.Assertions = append(c.Assertions, file.Assertions...)
	c.NewDialect = c.NewDialect || file.NewDialect
	return file
}

// withTypes adds the types of a scheme to those that it extends. It may define
// their sorts, which is how an instance of a generic scheme is written.
func withTypes(inherited, own []*syntax.TypeDef) []*syntax.TypeDef {
	sorts := map[string]int{}
	for i, def := range inherited {
		if def.IsSort() {
			sorts[def.Name.Text] = i
		}
	}
	for _, def := range own {
		if i, open := sorts[def.Name.Text]; open && !def.IsSort() {
			inherited[i] = def
			delete(sorts, def.Name.Text)
		} else {
			inherited = append(inherited, def)
		}
	}
	return inherited
}

func (r *reader) extend(from *sim.Source, name syntax.Name) {
	fileName := r.files.Resolve(from.Name, name.Text+".rsl")
	switch finished, seen := r.finished[fileName]; {
	case finished:
		return
	case seen:
		r.findings.Errorf(name.Pos, "the scheme %s extends itself", name.Text)
		return
	case len(r.sources) >= maxSchemes:
		r.findings.Errorf(name.Pos, "more schemes are extended than the limit of %d", maxSchemes)
		return
	}
	source, err := r.files.Read(fileName)
	if err != nil {
		r.findings.Errorf(name.Pos, "the scheme %s cannot be read: %v", name.Text, err)
		return
	}
	r.scheme(source)
}
