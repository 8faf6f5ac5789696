package blocks

import (
	"cmp"
	"strings"

	"laris/sim/internal/xmltree"
	"laris/sim/sysml/internal/bpred"
	"laris/sim/sysml/internal/xmi"
)

// body returns the text of an opaque expression, which is empty if it has none.
// The language that it names is no guide: real models say C where they mean B.
func (r *reader) body(about named, e *xmi.Element) (text xmltree.Text, ok bool) {
	text, _ = e.Lookup("body")
	for body := range e.Named("body") {
		switch {
		case isBlank(body.Text.Value):
		case !isBlank(text.Value):
			r.findings.Errorf(body.Pos, "%s has an expression with several bodies; keep only the one in B", about)
			return text, false
		default:
			text = body.Text
		}
	}
	return text, true
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

// readValue reads the default value or the slot value e, which may be nil.
// What says which of the two it is.
func (r *reader) readValue(about named, what string, e *xmi.Element, t *bpred.Type) bpred.Value {
	text, ok := xmltree.Text{}, true
	if e != nil {
		text, ok = r.valueText(about, e, t)
	}
	if !ok {
		return bpred.Value{}
	}
	if isBlank(text.Value) {
		r.errorf(about, "has no %s; give it %s", what, t.Describe())
		return bpred.Value{}
	}
	value, problem := bpred.ParseValue(text.Value, t, r.system.Strings)
	if problem != nil {
		pos := e.Pos
		if text.Pos.IsValid() {
			pos = text.At(problem.Offset)
		}
		r.findings.Errorf(pos, "in the %s of %s: %v", what, about, problem)
	}
	return value
}

// valueText returns any kind of value as B text. UML leaves out the attribute
// of a literal that is false or zero.
func (r *reader) valueText(about named, e *xmi.Element, t *bpred.Type) (xmltree.Text, bool) {
	written, present := e.Lookup("value")
	if child := e.Child("value"); child != nil && child.Attr("xsi:nil") != "true" {
		written, present = child.Text, true
	}
	switch kind := r.files.Kind(e); kind {
	case "OpaqueExpression":
		return r.body(about, e)
	case "LiteralBoolean":
		return xmltree.Text{Value: strings.ToUpper(cmp.Or(written.Value, "false"))}, true
	case "LiteralInteger", "LiteralUnlimitedNatural":
		return xmltree.Text{Value: cmp.Or(written.Value, "0")}, true
	case "LiteralReal":
		return xmltree.Text{Value: cmp.Or(written.Value, "0.0")}, true
	case "LiteralString":
		if t.Kind == bpred.String && present && !strings.HasPrefix(written.Value, `"`) {
			return xmltree.Text{Value: `"` + written.Value + `"`}, true
		}
		return written, true
	case "LiteralNull":
		return xmltree.Text{}, true
	case "InstanceValue":
		literal := r.target(about, e, "instance", "value")
		if literal == nil {
			return xmltree.Text{}, false
		}
		if literal.Name == "ownedLiteral" {
			return xmltree.Text{Value: literal.Attr("name")}, true
		}
		r.findings.Errorf(e.Pos, "%s has %s as its value, which is not a value of %s", about, r.describe(literal), t.Name)
	default:
		r.findings.Errorf(e.Pos, "%s has a value of the kind %s; write it as an opaque expression", about, kind)
	}
	return xmltree.Text{}, false
}
