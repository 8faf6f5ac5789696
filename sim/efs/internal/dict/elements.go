package dict

import (
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/internal/xmltree"
)

func blank(text string) bool { return strings.TrimSpace(text) == "" }

// below yields the elements that are reached from e through a path of names.
func below(e *element, path ...string) iter.Seq[*element] {
	return func(yield func(*element) bool) { follow(e, path, yield) }
}

func follow(e *element, path []string, yield func(*element) bool) bool {
	if e == nil {
		return true
	}
	if len(path) == 0 {
		return yield(e)
	}
	for _, child := range e.Children {
		if child.Name == path[0] && !follow(child, path[1:], yield) {
			return false
		}
	}
	return true
}

func walk(e *element, visit func(*element)) {
	visit(e)
	for _, child := range e.Children {
		walk(child, visit)
	}
}

func has(e *element, attr string) bool {
	_, ok := e.Lookup(attr)
	return ok
}

func childText(e *element, name string) string {
	if child := e.Child(name); child != nil {
		return strings.TrimSpace(child.Text.Value)
	}
	return ""
}

func (r *reader) code(text xmltree.Text, owner string) *Code {
	return &Code{Text: text, Dialect: r.dialect, Owner: owner}
}

// attrCode returns an attribute as code. An absent one is blank.
func (r *reader) attrCode(e *element, attr, owner string) *Code {
	text, ok := e.Lookup(attr)
	if !ok {
		text.Pos = e.Pos
	}
	return r.code(text, owner)
}

// childCode returns the text of a child as code. An absent one is blank.
func (r *reader) childCode(e *element, name, owner string) *Code {
	if child := e.Child(name); child != nil {
		return r.code(child.Text, owner)
	}
	return r.code(xmltree.Text{Pos: e.Pos}, owner)
}

func (r *reader) codes(e *element, list, item, owner string) (codes []*Code) {
	for child := range below(e, list, item) {
		codes = append(codes, r.code(child.Text, owner))
	}
	return codes
}

// choice returns the index of an attribute's value among options.
func (r *reader) choice(e *element, attr string, absent int, options ...string) int {
	text, _ := e.Lookup(attr)
	value := strings.ReplaceAll(text.Value, " ", "")
	if value == "" || strings.HasPrefix(value, "default") { // as the workbench writes an unset one
		return absent
	}
	i := slices.IndexFunc(options, func(option string) bool { return strings.EqualFold(option, value) })
	if i < 0 {
		r.findings.Errorf(text.Pos, "%s cannot be %q; it is one of %s", attr, text.Value, strings.Join(options, ", "))
		return absent
	}
	return i
}

func (r *reader) flag(e *element, attr string, absent bool) bool {
	i := r.choice(e, attr, -1, "FALSE", "TRUE")
	return i == 1 || i < 0 && absent
}

func (r *reader) phase(e *element, attr string) Phase {
	if strings.EqualFold(e.Attr(attr), "any") {
		return NoPhase
	}
	return Phase(r.choice(e, attr, int(NoPhase), PhaseNames...))
}

func (r *reader) number(e *element, attr string, absent float64) float64 {
	text, _ := e.Lookup(attr)
	if blank(text.Value) {
		return absent
	}
	n, ok := ParseNumber(text.Value)
	if !ok {
		r.findings.Errorf(text.Pos, "%s must be a number, not %q", attr, text.Value)
	}
	return n
}

// ParseNumber reads the finite decimal number in an attribute.
func ParseNumber(text string) (float64, bool) {
	n, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsInf(n, 0) || math.IsNaN(n) || strings.ContainsAny(text, "xX_") {
		return 0, false
	}
	return n, true
}

// knownChildren lists what the elements that carry behaviour may hold, beside
// the remarks. Anything else would be dropped unseen, so it gets a finding.
var knownChildren = map[string][]string{
	"Dictionary": {"Specification", "NameSpaces", "Tests", "TranslationDictionary", "ShortcutDictionary", "RequirementSets", "RuleDisabling"},
	"NameSpace": {"NameSpaces", "Ranges", "Enumerations", "Structures", "Collections", "StateMachines",
		"Functions", "Procedures", "Variables", "Rules"},
	"NameSpaces": {"NameSpace", "NameSpaceRef"}, "Ranges": {"Range"}, "Range": {"SpecialValues"}, "SpecialValues": {"EnumValue"},
	"Enumerations": {"Enum"}, "Enum": {"Values", "SubEnums"}, "Values": {"EnumValue"}, "SubEnums": {"Enum"},
	"Structures": {"Structure"}, "Structure": {"StructureElement", "Interfaces", "Procedures", "StateMachines", "Rules"},
	"Interfaces": {"StructureRef"}, "Collections": {"Collection"}, "Variables": {"Variable"},
	"StateMachines": {"StateMachine"}, "StateMachine": {"States", "Rules"}, "States": {"State"},
	"State": {"StateMachine", "EnterAction", "LeaveAction"}, "EnterAction": {"Rule"}, "LeaveAction": {"Rule"},
	"Functions": {"Function"}, "Function": {"Parameters", "Cases"}, "Parameters": {"Parameter"},
	"Cases": {"Case"}, "Case": {"PreConditions", "Expression"},
	"Procedures": {"Procedure", "StructureProcedure"},
	"Procedure":  {"Parameters", "Rules", "StateMachine"}, "StructureProcedure": {"Parameters", "Rules", "StateMachine"},
	"Rules": {"Rule"}, "SubRules": {"Rule"}, "Rule": {"Conditions", "SubRules", "PreConditions", "Actions"},
	"Conditions": {"RuleCondition"}, "RuleCondition": {"PreConditions", "Actions", "SubRules"},
	"PreConditions": {"PreCondition"}, "Actions": {"Action"}, "Expectations": {"Expectation"}, "Expectation": {"Condition"},
	"Tests": {"Frame", "FrameRef"}, "Frame": {"SubSequences"}, "SubSequences": {"SubSequence"}, "SubSequence": {"TestCases"},
	"TestCases": {"TestCase"}, "TestCase": {"Steps"}, "Steps": {"Step"},
	"Step":     {"SubSteps", "Description", "UserComment", "Messsages", "Actions", "Expectations"},
	"SubSteps": {"SubStep"}, "SubStep": {"Actions", "Expectations"},
}

// singleChildren lists the parents and children of which only the first would be read.
var singleChildren = [][2]string{
	{"State", "StateMachine"}, {"Procedure", "StateMachine"}, {"StructureProcedure", "StateMachine"},
	{"Case", "Expression"}, {"Expectation", "Condition"},
}

func bare(e *element) bool { return len(e.Children) == 0 && blank(e.Text.Value) }

func (r *reader) checkChildren(e *element) {
	known, checked := knownChildren[e.Name]
	if !checked {
		return
	}
	for _, child := range e.Children {
		switch {
		case slices.Contains(singleChildren, [2]string{e.Name, child.Name}) && e.Child(child.Name) != child && !bare(child):
			r.findings.Errorf(child.Pos, "a <%s> can have only one <%s>", e.Name, child.Name)
		case slices.Contains(known, child.Name):
			r.checkChildren(child)
		case child.Name == "Comment" || child.Name == "ReqRef" || child.Name == "RuleCheckDisabling":
		case bare(child) && len(child.Attrs) == 0:
		default:
			r.stray(child, spell.Hint(child.Name, slices.Values(known)))
		}
	}
}

// stray reports an element that is out of place: as an error if it looks like behaviour.
func (r *reader) stray(e *element, hint string) {
	finding := sim.Warningf(e.Pos, "<%s> has no meaning inside <%s>%s", e.Name, e.Parent.Name, hint)
	walk(e, func(inner *element) {
		if hint != "" || knownChildren[inner.Name] != nil || holdsCode(inner) || inner.Name == "Variable" {
			finding.Severity = sim.Error
		}
	})
	r.findings.Add(finding)
}

func holdsCode(e *element) bool {
	return e.Name == "Action" || e.Name == "PreCondition" || e.Name == "Expression" || e.Name == "Expectation"
}
