// Package umltest writes Papyrus files from short descriptions, for tests.
//
// An element's id is its name, and that of a feature is "Owner.name".
package umltest

import (
	"fmt"
	"html"
	"strings"
)

// A writer collects the elements of one file.
type writer struct {
	elements, stereotypes strings.Builder
}

const heading = `<?xml version="1.0" encoding="UTF-8"?>
<xmi:XMI xmi:version="20131001" xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
 xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML"
 xmlns:Blocks="http://www.eclipse.org/papyrus/0.7.0/SysML/Blocks"
 xmlns:PortAndFlows="http://www.eclipse.org/papyrus/0.7.0/SysML/PortAndFlows">
<uml:Model xmi:id="model" name="Test">
<packagedElement xmi:type="uml:PrimitiveType" xmi:id="NAT" name="NAT"/>
`

// XML returns the file for a description with one declaration in each line:
//
//	enum Colour: red; green
//	primitive Speed
//	data Pair: a Integer = 0; b Colour = red
//	flow Bus: a Integer = 0
//	block B: in a NAT = 0; out b Pair; var k Boolean = TRUE; part p Other; link a p.x; rule c1 a > 0
//	instance B_1 B: p Other_1; k = FALSE
//
// A port of a part is written "part.port", after the part is declared.
func XML(description string) string {
	m := &writer{}
	for line := range strings.Lines(description) {
		head, body, _ := strings.Cut(strings.TrimSpace(line), ":")
		var items []string
		for item := range strings.SplitSeq(body, ";") {
			if item = strings.TrimSpace(item); item != "" {
				items = append(items, item)
			}
		}
		if words := strings.Fields(head); len(words) > 0 {
			m.declare(words, items)
		}
	}
	return heading + m.elements.String() + "</uml:Model>\n" + m.stereotypes.String() + "</xmi:XMI>\n"
}

var metaclasses = map[string]string{
	"enum": "Enumeration", "primitive": "PrimitiveType", "data": "DataType", "flow": "Interface",
	"block": "Class", "instance": "InstanceSpecification",
}

func (m *writer) add(format string, args ...any) { fmt.Fprintf(&m.elements, format+"\n", args...) }

func (m *writer) apply(stereotype, base, id, more string) {
	fmt.Fprintf(&m.stereotypes, "<%s base_%s=%q%s/>\n", stereotype, base, id, more)
}

func (m *writer) declare(head, items []string) {
	kind, name, more := head[0], head[1], ""
	switch kind {
	case "instance":
		more = fmt.Sprintf(" classifier=%q", head[2])
	case "block":
		m.apply("Blocks:Block", "Class", name, "")
	case "flow":
		m.apply("PortAndFlows:FlowSpecification", "Interface", name, "")
	}
	m.add(`<packagedElement xmi:type="uml:%s" xmi:id=%q name=%[2]q%s>`, metaclasses[kind], name, more)
	parts := map[string]string{}
	for i, item := range items {
		switch kind {
		case "enum":
			m.add(`  <ownedLiteral xmi:id="%s.%d" name=%q/>`, name, i, item)
		case "block":
			m.member(name, item, parts)
		case "instance":
			m.slot(head[2], item)
		default:
			if id := m.attribute(name, "Property", item); kind == "flow" {
				m.apply("PortAndFlows:FlowProperty", "Property", id, ` direction="in"`)
			}
		}
	}
	m.add("</packagedElement>")
}

func expression(tag, body string) string {
	return fmt.Sprintf(`<%s xmi:type="uml:OpaqueExpression"><language>B</language><body>%s</body></%[1]s>`, tag, html.EscapeString(body))
}

// attribute writes "name Type [= value]", and returns its id.
func (m *writer) attribute(owner, metaclass, item string) string {
	declaration, value, valued := strings.Cut(item, " = ")
	name, typ, _ := strings.Cut(declaration, " ")
	inner := fmt.Sprintf(`<type xmi:idref=%q/>`, typ)
	switch {
	case typ == "Boolean" || typ == "Integer" || typ == "String":
		inner = fmt.Sprintf(`<type href="pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#%s"/>`, typ)
	case strings.Contains(typ, "#"):
		inner = fmt.Sprintf(`<type href=%q/>`, typ)
	}
	if valued {
		inner += expression("defaultValue", value)
	}
	m.add(`  <ownedAttribute xmi:type="uml:%s" xmi:id="%s.%s" name=%[3]q aggregation="composite">%s</ownedAttribute>`, metaclass, owner, name, inner)
	return owner + "." + name
}

func (m *writer) member(block, item string, parts map[string]string) {
	kind, rest, _ := strings.Cut(item, " ")
	first, second, _ := strings.Cut(rest, " ")
	end := func(port string) string {
		if part, inner, ok := strings.Cut(port, "."); ok {
			return fmt.Sprintf(`<end partWithPort="%s.%s" role="%s.%s"/>`, block, part, parts[part], inner)
		}
		return fmt.Sprintf(`<end role="%s.%s"/>`, block, port)
	}
	switch kind {
	case "part", "var":
		parts[first] = second
		m.attribute(block, "Property", rest)
	case "link":
		m.add(`  <ownedConnector name="to_%s">%s%s</ownedConnector>`, strings.ReplaceAll(second, ".", "_"), end(first), end(second))
	case "rule":
		m.add(`  <ownedRule name=%q>%s</ownedRule>`, first, expression("specification", second))
	default:
		m.apply("PortAndFlows:FlowPort", "Port", m.attribute(block, "Port", rest), fmt.Sprintf(" direction=%q", kind))
	}
}

func (m *writer) slot(block, item string) {
	feature, rest, _ := strings.Cut(item, " ")
	value := fmt.Sprintf(`<value xmi:type="uml:InstanceValue" instance=%q/>`, rest)
	if text, ok := strings.CutPrefix(rest, "= "); ok {
		value = expression("value", text)
	}
	m.add(`  <slot definingFeature="%s.%s">%s</slot>`, block, feature, value)
}

// Line describes a model of about n instances: a chain of sections, each a chain
// of nine stages, with a block of its own for every instance.
func Line(n int) string {
	var b strings.Builder
	const ports = "in a NAT = 0; in m Message; out b NAT = 0; out n Message"
	b.WriteString("enum Aspect: stop; caution; clear\ndata Message: aspect Aspect = stop; valid Boolean = FALSE\n")
	b.WriteString("block Source: out b NAT = 0; out n Message\ninstance Source_1 Source\n")
	chain := func(name, prefix string, count int, a, m string) (members, slots string) {
		var own, filled strings.Builder
		for i := range count {
			fmt.Fprintf(&own, "; part p%d %s%[1]d; link %[3]s p%[1]d.a; link %[4]s p%[1]d.m", i, prefix, a, m)
			fmt.Fprintf(&filled, "; p%d %s%[1]d_1", i, prefix)
			a, m = fmt.Sprintf("p%d.b", i), fmt.Sprintf("p%d.n", i)
		}
		if name != "Line" {
			fmt.Fprintf(&own, "; link %s b; link %s n", a, m)
		}
		return own.String(), filled.String()
	}
	for section := range n / 10 {
		name := fmt.Sprint("Section", section)
		for stage := range 9 {
			fmt.Fprintf(&b, "block %sx%d: %s; var k Integer = 1; rule c1 b <= a; rule c2 n_aspect = clear => m_valid = TRUE\n", name, stage, ports)
			fmt.Fprintf(&b, "instance %sx%d_1 %[1]sx%[2]d: k = 2\n", name, stage)
		}
		members, slots := chain(name, name+"x", 9, "a", "m")
		fmt.Fprintf(&b, "block %s: %s; rule c1 b <= a%s\ninstance %[1]s_1 %[1]s: %[4]s\n", name, ports, members, slots)
	}
	members, slots := chain("Line", "Section", n/10, "source.b", "source.n")
	fmt.Fprintf(&b, "block Line: part source Source%s\ninstance Line_1 Line: source Source_1%s\n", members, slots)
	return b.String()
}
