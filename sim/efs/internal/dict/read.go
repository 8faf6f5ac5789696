package dict

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/efs/internal/syntax"
)

type reader struct {
	files    *sim.Reader
	system   *System
	findings sim.Diagnostics
	dialect  syntax.Dialect // of the dictionary being read

	variables  int
	labels     map[string]int        // how many conditions have each full name
	paragraphs map[string]*Paragraph // by Guid, and by number
}

// Read reads dictionaries as one system. A dialect other than 0 overrides what
// the files show. The system is nil if a file is missing or broken.
func Read(files *sim.Reader, sources []*sim.Source, dialect syntax.Dialect) (*System, sim.Diagnostics) {
	r := &reader{files: files, system: &System{}, labels: map[string]int{}, paragraphs: map[string]*Paragraph{}}
	roots := make([]*element, len(sources))
	for i, source := range sources {
		if first := slices.IndexFunc(sources, func(other *sim.Source) bool { return other.Text == source.Text }); first == i {
			roots[i] = r.assemble(source)
		} else if roots[first] != nil {
			r.findings.Errorf(roots[first].Pos, "this dictionary is given twice, the second time as %s; give it once", source.Name)
		}
	}
	if r.findings.HasErrors() {
		return nil, r.findings
	}
	dialects := dialectsOf(roots, dialect)
	r.patch(roots)
	for _, root := range roots {
		r.specifications(root)
	}
	for i, root := range roots {
		r.dialect = dialects[i]
		if r.dialect != dialects[0] {
			r.findings.Warningf(root.Pos, "this dictionary is in the %s dialect, but its rules run by the cycle of %s, as those of the first one do", r.dialect, dialects[0])
		}
		r.checkChildren(root)
		r.system.Dictionaries = append(r.system.Dictionaries, r.dictionary(root))
	}
	r.disable(roots)
	return r.system, r.findings
}

// dialectsOf gives a dictionary that shows no dialect that of the others.
func dialectsOf(roots []*element, forced syntax.Dialect) []syntax.Dialect {
	dialects := make([]syntax.Dialect, len(roots))
	for i, root := range roots {
		if dialects[i] = forced; forced == 0 {
			dialects[i] = dialectOf(root)
		}
	}
	common := cmp.Or(cmp.Or(dialects...), syntax.Dialect2013)
	for i := range dialects {
		dialects[i] = cmp.Or(dialects[i], common)
	}
	return dialects
}

func (r *reader) dictionary(root *element) *Dictionary {
	file := filepath.Base(root.Pos.File())
	d := &Dictionary{Name: strings.TrimSuffix(file, filepath.Ext(file)), Dialect: r.dialect, Root: &Namespace{}}
	r.register(d.Root)
	for e := range below(root, "NameSpaces", "NameSpace") {
		d.Root.Namespaces = append(d.Root.Namespaces, r.namespace(e, d.Root))
	}
	for e := range below(root, "Tests", "Frame") {
		d.Frames = append(d.Frames, r.frame(e, d))
	}
	for e := range root.Named("TranslationDictionary") {
		d.Translations = r.translations(d.Translations, e)
	}
	for e := range root.Named("ShortcutDictionary") {
		d.Shortcuts = r.shortcuts(d.Shortcuts, e, "")
	}
	return d
}

func (r *reader) register(d Decl) {
	d.Head().ID = len(r.system.Decls)
	r.system.Decls = append(r.system.Decls, d)
}

// place fills in a header.
func (r *reader) place(d Decl, name string, e *element, parent Decl) {
	h := d.Head()
	h.Name, h.FullName, h.Pos, h.Parent = name, name, e.Pos, parent
	if outer := parent.Head().FullName; outer != "" {
		h.FullName = strings.TrimSuffix(outer+"."+name, ".")
	}
	h.Comment, h.Cites = childText(e, "Comment"), r.citations(e)
	r.register(d)
}

// declare fills in a header, and makes the declaration a member of its parent.
func (r *reader) declare(d Decl, e *element, parent Decl) {
	r.place(d, strings.TrimSpace(e.Attr("Name")), e, parent)
	if d.Head().Name == "" {
		r.findings.Errorf(e.Pos, "this <%s> has no Name", e.Name)
	}
	for _, other := range parent.Head().Members[d.Head().Name] {
		if kind := Noun(d); kind == Noun(other) {
			r.duplicate(d, other)
			break
		}
	}
	addMember(parent, d.Head().Name, d)
}

func (r *reader) duplicate(d, earlier Decl) {
	finding := sim.Errorf(d.Head().Pos, "the %s %s is declared twice", Noun(d), d.Head().FullName).
		Citing(earlier.Head().Pos, "the first one is here")
	if _, ok := d.(*Literal); ok {
		finding.Severity = sim.Warning // real tables of message values repeat "Spare"
	}
	r.findings.Add(finding)
}

func addMember(parent Decl, name string, member Decl) {
	h := parent.Head()
	if h.Members == nil {
		h.Members = map[string][]Decl{}
	}
	h.Members[name] = append(h.Members[name], member)
}

// Noun tells what kind of thing a declaration is.
func Noun(d Decl) string {
	switch d.(type) {
	case *Namespace:
		return "namespace"
	case *Type:
		return "type"
	case *Literal:
		return "value"
	case *Variable:
		return "variable"
	case *Field:
		return "field"
	case *State:
		return "state"
	case *Function:
		return "function"
	case *Procedure:
		return "procedure"
	default:
		return "rule"
	}
}

func (r *reader) namespace(e *element, parent Decl) *Namespace {
	ns := &Namespace{}
	r.declare(ns, e, parent)
	for child := range below(e, "NameSpaces", "NameSpace") {
		ns.Namespaces = append(ns.Namespaces, r.namespace(child, ns))
	}
	ns.Types = r.types(e, ns)
	for child := range below(e, "Functions", "Function") {
		ns.Functions = append(ns.Functions, r.function(child, ns))
	}
	for child := range below(e, "Variables", "Variable") {
		v := &Variable{}
		r.declare(v, child, ns)
		v.Slot = r.slot(child, v.FullName, "Type", "DefaultValue", "VariableMode")
		r.addVariable(ns, v)
	}
	ns.Procedures = r.procedures(e, ns)
	ns.Rules = r.rules(e, "Rules", ns)
	return ns
}

func (r *reader) addVariable(ns *Namespace, v *Variable) {
	v.Index = r.variables
	r.variables++
	ns.Variables = append(ns.Variables, v)
}

// Modes lists the modes of variables and fields, the default first.
var Modes = []string{"Internal", "Incoming", "Outgoing", "InOut", "Constant"}

func (r *reader) slot(e *element, owner, typeAttr, defaultAttr, modeAttr string) Slot {
	return Slot{
		TypeName: r.attrCode(e, typeAttr, owner),
		Default:  r.attrCode(e, defaultAttr, owner),
		Mode:     Modes[r.choice(e, modeAttr, 0, Modes...)],
	}
}

const maxParams = 1000

func (r *reader) params(e *element, owner string) []*Param {
	params, seen := []*Param{}, map[string]bool{}
	for child := range below(e, "Parameters", "Parameter") {
		p := &Param{Name: strings.TrimSpace(child.Attr("Name")), TypeName: r.attrCode(child, "Type", owner)}
		if seen[p.Name] {
			r.findings.Errorf(child.Pos, "%s has two parameters named %s", owner, p.Name)
		}
		if seen[p.Name] = true; len(params) == maxParams {
			r.findings.Errorf(child.Pos, "%s has more parameters than the limit of %d", owner, maxParams)
			break
		}
		params = append(params, p)
	}
	return params
}

func (r *reader) function(e *element, parent Decl) *Function {
	f := &Function{}
	r.declare(f, e, parent)
	f.ResultName = r.attrCode(e, "Type", f.FullName)
	f.Type = &Type{Header: f.Header, Kind: FunctionType, Params: r.params(e, f.FullName)}
	for child := range below(e, "Cases", "Case") {
		f.Cases = append(f.Cases, Case{
			Name: child.Attr("Name"), Pos: child.Pos,
			Preconditions: r.codes(child, "PreConditions", "PreCondition", f.FullName),
			Value:         r.childCode(child, "Expression", f.FullName),
		})
	}
	return f
}

func (r *reader) procedures(e *element, parent Decl) (procedures []*Procedure) {
	for list := range e.Named("Procedures") {
		for _, child := range list.Children {
			if child.Name != "Procedure" && child.Name != "StructureProcedure" {
				continue
			}
			p := &Procedure{}
			r.declare(p, child, parent)
			p.Params, p.Rules = r.params(child, p.FullName), r.rules(child, "Rules", p)
			r.ownMachine(p, child.Child("StateMachine"))
			procedures = append(procedures, p)
		}
	}
	return procedures
}

func (r *reader) rules(e *element, list string, parent Decl) (rules []*Rule) {
	for child := range below(e, list, "Rule") {
		rules = append(rules, r.rule(child, parent))
	}
	return rules
}

func (r *reader) rule(e *element, parent Decl) *Rule {
	rule := &Rule{Phase: r.phase(e, "Priority")}
	r.place(rule, cmp.Or(syntax.OneLine(e.Attr("Name")), "(unnamed)"), e, parent)
	for _, list := range []string{"PreConditions", "Actions", "SubRules"} {
		if stray := e.Child(list); stray != nil && len(stray.Children) > 0 {
			r.findings.Errorf(stray.Pos, "%s: <%s> belongs inside a <RuleCondition>", rule.FullName, list)
		}
	}
	for child := range below(e, "Conditions", "RuleCondition") {
		c := &Condition{}
		r.place(c, syntax.OneLine(child.Attr("Name")), child, rule)
		c.Label = c.FullName
		if r.labels[c.FullName]++; r.labels[c.FullName] > 1 {
			c.Label += " #" + strconv.Itoa(r.labels[c.FullName])
		}
		c.Preconditions = r.codes(child, "PreConditions", "PreCondition", c.FullName)
		c.Actions = r.codes(child, "Actions", "Action", c.FullName)
		c.SubRules = r.rules(child, "SubRules", c)
		rule.Conditions = append(rule.Conditions, c)
	}
	return rule
}

// disable switches off the rules and conditions that RuleDisabling names.
func (r *reader) disable(roots []*element) {
	var orders []*element
	for _, root := range roots {
		for list := range root.Named("RuleDisabling") {
			walk(list, func(e *element) {
				if e.Name == "RuleDisabling" && has(e, "Rule") {
					orders = append(orders, e)
				}
			})
		}
	}
	found := map[string]bool{}
	for _, order := range orders {
		found[order.Attr("Rule")] = false
	}
	for _, d := range r.system.Decls {
		if _, named := found[d.Head().FullName]; !named {
			continue
		}
		switch d := d.(type) {
		case *Rule:
			d.Disabled, found[d.FullName] = true, true
		case *Condition:
			d.Disabled, found[d.FullName] = true, true
		}
	}
	for _, order := range orders {
		if !found[order.Attr("Rule")] {
			r.findings.Warningf(order.Pos, "there is no rule %s to disable", order.Attr("Rule"))
		}
	}
}
