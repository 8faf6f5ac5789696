package dict

import (
	"cmp"
	"slices"
	"strconv"

	"laris/sim"
	"laris/sim/efs/internal/syntax"
)

// A Frame is a group of tests.
type Frame struct {
	Name         string
	Dictionary   *Dictionary
	SubSequences []*SubSequence
}

// A SubSequence is one test. Its test cases only group its steps.
type SubSequence struct {
	Name      string
	Frame     *Frame
	Pos       sim.Pos
	Completed bool
	Steps     []*Step
	Cites     []*Paragraph      // those of its test cases and steps too
	Given     map[string]string // its attributes, for translations
}

// A Step groups sub-steps, or stands for those of a translation.
type Step struct {
	Name     string // with that of its test case
	Pos      sim.Pos
	SubSteps []*SubStep

	Translate            bool
	Description, Comment string
	Distance             float64
	Given                map[string]string // its attributes
	Messages             []Message
}

// A SubStep is what a test does between two cycles.
type SubStep struct {
	Name         string
	Pos          sim.Pos
	SkipEngine   bool
	Actions      []*Code
	Expectations []Expectation
}

// An Expectation is something that must come true, or stay so.
type Expectation struct {
	Code, Condition      *Code // the condition may be blank
	Continuous, Blocking bool
	Deadline             float64 // seconds, or milliseconds in 2013; none if negative
	Phase                Phase   // NoPhase for any
}

// A Message is a message of a Subset-076 step, as rows of a table.
type Message struct {
	Type    string
	Pos     sim.Pos
	Fields  []MessageField
	Packets [][]MessageField
}

// A MessageField is one variable of a message.
type MessageField struct{ Name, Value string }

// A Translation gives the sub-steps for steps with certain descriptions.
type Translation struct {
	Sources  []SourceText
	SubSteps []*SubStep
}

// A SourceText is a description that a translation applies to.
type SourceText struct {
	Text     string
	Pos      sim.Pos
	Regular  bool
	Comments []string
}

func attributes(e *element) map[string]string {
	all := make(map[string]string, len(e.Attrs))
	for _, attr := range e.Attrs {
		all[attr.Name] = attr.Value
	}
	return all
}

func (r *reader) frame(e *element, d *Dictionary) *Frame {
	f := &Frame{Name: e.Attr("Name"), Dictionary: d}
	for child := range below(e, "SubSequences", "SubSequence") {
		f.SubSequences = append(f.SubSequences, r.subSequence(child, f))
	}
	return f
}

func (r *reader) subSequence(e *element, f *Frame) *SubSequence {
	s := &SubSequence{Name: e.Attr("Name"), Frame: f, Pos: e.Pos, Completed: r.flag(e, "Completed", true), Given: attributes(e)}
	for testCase := range below(e, "TestCases", "TestCase") {
		s.Cites = append(s.Cites, r.citations(testCase)...)
		for i, child := range slices.Collect(below(testCase, "Steps", "Step")) {
			name := testCase.Attr("Name") + " / " + cmp.Or(child.Attr("Name"), "step "+strconv.Itoa(i+1))
			s.Cites = append(s.Cites, r.citations(child)...)
			s.Steps = append(s.Steps, r.step(child, name, f.Name+" / "+s.Name+" / "+name))
		}
	}
	return s
}

func (r *reader) step(e *element, name, owner string) *Step {
	s := &Step{Name: name, Pos: e.Pos, SubSteps: r.subSteps(e, owner), Distance: r.number(e, "Distance", 0)}
	s.Translate = r.flag(e, "TranslationRequired", true)
	if r.dialect == syntax.Dialect2013 && (len(s.SubSteps) > 0 || r.flag(e, "Translated", false)) {
		s.Translate = false
	}
	if !s.Translate {
		return s
	}
	s.Description, s.Comment, s.Given = childText(e, "Description"), childText(e, "Comment"), attributes(e)
	for child := range below(e, "Messsages", "DBMessage") {
		m := Message{Type: child.Attr("MessageType"), Pos: child.Pos, Fields: messageFields(child)}
		for packet := range below(child, "Packets", "DBPacket") {
			m.Packets = append(m.Packets, messageFields(packet))
		}
		s.Messages = append(s.Messages, m)
	}
	return s
}

func messageFields(e *element) (fields []MessageField) {
	for field := range below(e, "Fields", "DBField") {
		name := cmp.Or(childText(field, "Variable"), field.Attr("Variable"))
		fields = append(fields, MessageField{name, cmp.Or(field.Attr("Value"), childText(field, "Value"), "0")})
	}
	return fields
}

// subSteps reads those of a step or a translation. In the layout before 2013,
// these hold their actions and expectations themselves, as one sub-step.
func (r *reader) subSteps(e *element, owner string) (list []*SubStep) {
	if own := r.subStep(e, owner); len(own.Actions)+len(own.Expectations) > 0 {
		list = append(list, own)
	}
	for child := range below(e, "SubSteps", "SubStep") {
		list = append(list, r.subStep(child, owner))
	}
	if after := r.codes(e, "PostActions", "Action", owner); len(after) > 0 {
		list = append(list, &SubStep{Name: "PostActions", Pos: e.Pos, Actions: after})
	}
	return list
}

func (r *reader) subStep(e *element, owner string) *SubStep {
	s := &SubStep{Name: e.Attr("Name"), Pos: e.Pos, SkipEngine: r.flag(e, "SkipEngine", false)}
	s.Actions = r.codes(e, "Actions", "Action", owner)
	for child := range below(e, "Expectations", "Expectation") {
		s.Expectations = append(s.Expectations, Expectation{
			Code: r.code(child.Text, owner), Condition: r.childCode(child, "Condition", owner),
			Continuous: r.choice(child, "Kind", 0, "Instantaneous", "Continuous") == 1,
			Blocking:   r.flag(child, "Blocking", r.dialect == syntax.Dialect2016),
			Deadline:   r.number(child, "DeadLine", 0),
			Phase:      r.phase(child, "CyclePhase"),
		})
	}
	return s
}

func (r *reader) translations(list []*Translation, folder *element) []*Translation {
	for e := range below(folder, "Folders", "Folder") {
		list = r.translations(list, e)
	}
	for e := range below(folder, "Translations", "Translation") {
		t := &Translation{SubSteps: r.subSteps(e, "")}
		for text := range below(e, "SourceTexts", "SourceText") {
			source := SourceText{Text: text.Attr("Name"), Pos: text.Pos, Regular: r.flag(text, "RegularExpression", false)}
			for list := range text.Named("Comments") {
				for _, comment := range list.Children {
					source.Comments = append(source.Comments, cmp.Or(comment.Attr("Name"), comment.Text.Value))
				}
			}
			t.Sources = append(t.Sources, source)
		}
		list = append(list, t)
	}
	return list
}
