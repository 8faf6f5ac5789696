package efs_test

import (
	"fmt"
	"html"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/efs"
)

// These functions write dictionaries in short. A declaration is "name" or
// "name:type", and may go on with "=default".

func tag(name, attrs string, content ...string) string {
	return fmt.Sprintf("<%s %s>%s</%[1]s>\n", name, attrs, strings.Join(content, ""))
}

func attr(name, value string) string { return name + `="` + html.EscapeString(value) + `" ` }

func texts(name string, all ...string) (xml string) {
	for _, text := range all {
		if text != "" {
			xml += tag(name, "", html.EscapeString(text))
		}
	}
	return xml
}

func declared(element, typeAttr, defaultAttr string, decls ...string) (xml string) {
	for _, decl := range decls {
		decl, value, _ := strings.Cut(decl, "=")
		name, typ, _ := strings.Cut(decl, ":")
		xml += tag(element, attr("Name", name)+attr(typeAttr, typ)+attr(defaultAttr, value))
	}
	return xml
}

func namespace(name string, content ...string) string {
	return tag("NameSpaces", "", tag("NameSpace", attr("Name", name), content...))
}

func variables(decls ...string) string {
	return tag("Variables", "", declared("Variable", "Type", "DefaultValue", decls...))
}

func structure(name, fields string, content ...string) string {
	return tag("Structures", "", tag("Structure", attr("Name", name), append(content, declared("StructureElement", "TypeName", "Default", strings.Fields(fields)...))...))
}

func collection(name, item string, size int) string {
	return tag("Collections", "", tag("Collection", attr("Name", name)+attr("TypeName", item)+attr("MaxSize", fmt.Sprint(size))))
}

func params(list string) string {
	return tag("Parameters", "", declared("Parameter", "Type", "Unused", strings.Fields(list)...))
}

// function takes cases as "precondition && precondition ? expression".
func function(decl, parameters string, cases ...string) string {
	name, typ, _ := strings.Cut(decl, ":")
	var xml string
	for _, c := range cases {
		guard, value, guarded := strings.Cut(c, " ? ")
		if !guarded {
			guard, value = "", c
		}
		xml += tag("Case", "", tag("PreConditions", "", texts("PreCondition", strings.Split(guard, " && ")...)), texts("Expression", value))
	}
	return tag("Functions", "", tag("Function", attr("Name", name)+attr("Type", typ), params(parameters), tag("Cases", "", xml)))
}

func procedure(name, parameters string, content ...string) string {
	return tag("Procedures", "", tag("Procedure", attr("Name", name), append(content, params(parameters))...))
}

// when returns a condition named "If", with actions and, as XML, sub-rules.
func when(guard string, actions ...string) string {
	var own, subRules string
	for _, action := range actions {
		if strings.HasPrefix(action, "<Rules") {
			subRules += strings.NewReplacer("<Rules", "<SubRules", "</Rules", "</SubRules").Replace(action)
		} else {
			own += texts("Action", action)
		}
	}
	return tag("RuleCondition", `Name="If"`, tag("PreConditions", "", texts("PreCondition", strings.Split(guard, " && ")...)), tag("Actions", "", own), subRules)
}

func rule(name, phase string, conditions ...string) string {
	return tag("Rules", "", tag("Rule", attr("Name", name)+attr("Priority", phase), tag("Conditions", "", conditions...)))
}

// always returns a rule of the phase Processing that always fires.
func always(name string, actions ...string) string {
	return rule(name, "Processing", when("", actions...))
}

func subStep(attrs string, content ...string) string {
	return tag("Step", `Name="Step" TranslationRequired="FALSE"`, tag("SubSteps", "", tag("SubStep", attrs, content...)))
}

func actions(all ...string) string { return tag("Actions", "", texts("Action", all...)) }

func expect(attrs, code string, content ...string) string {
	return tag("Expectations", "", tag("Expectation", attrs, append(content, html.EscapeString(code))...))
}

func test(attrs string, steps ...string) string {
	return tag("Tests", "", tag("Frame", `Name="Frame"`, tag("SubSequences", "", tag("SubSequence", `Name="Test" `+attrs,
		tag("TestCases", "", tag("TestCase", `Name="Case"`, tag("Steps", "", steps...)))))))
}

func source(content ...string) *sim.Source {
	return sim.NewSource("d.efs", tag("Dictionary", "", content...))
}

func request(dialect string, content ...string) sim.Request {
	return sim.Request{Sources: []*sim.Source{source(content...)}, Settings: []sim.Setting{{Name: "dialect", Value: dialect}}}
}

func loadSuite(tb testing.TB, request sim.Request) (*efs.Suite, []efs.Test) {
	tb.Helper()
	suite, findings := efs.LoadSuite(request)
	if suite == nil {
		tb.Fatalf("the suite does not load:\n%s", findings.Render())
	}
	tests, err := suite.Tests()
	if err != nil {
		tb.Fatal(err)
	}
	return suite, tests
}

func verdict(r efs.Result) string {
	switch {
	case r.Failed:
		return "fail"
	case r.Err != nil:
		return "error"
	default:
		return "pass"
	}
}

// play takes steps, and returns the last state with the events of all.
func play(tb testing.TB, m sim.Model, s sim.State, lines ...string) (sim.State, []sim.Event) {
	tb.Helper()
	var events []sim.Event
	for _, line := range lines {
		c, err := m.Parse(line)
		var trace sim.Trace
		if err == nil {
			s, err = m.Step(tb.Context(), s, c, &trace)
		}
		if err != nil {
			tb.Fatalf("%s: %v", line, err)
		}
		events = append(events, trace.Events...)
	}
	return s, events
}

// wantValues takes pairs "path = value".
func wantValues(tb testing.TB, m sim.Model, s sim.State, pairs ...string) {
	tb.Helper()
	for _, pair := range pairs {
		path, want, _ := strings.Cut(pair, " = ")
		ref, ok := m.Lookup(path)
		if !ok {
			tb.Errorf("there is no %s", path)
		} else if got := ref.Read(s).String(); got != want {
			tb.Errorf("%s = %s, want %s", path, got, want)
		}
	}
}

func ofKind(events []sim.Event, kind sim.EventKind) (lines []string) {
	for _, e := range events {
		if e.Kind == kind {
			lines = append(lines, e.String())
		}
	}
	return lines
}
