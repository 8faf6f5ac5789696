package sysml_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/sysml"
	"laris/sim/sysml/internal/umltest"
)

// A breach is an edit of the plant, with the one finding that it must give. The
// edit is of the description, or else of the XML.
type breach struct {
	old, new string
	finding  string
	onLine   string // a piece of the line that the finding points at
}

const end = "instance Sink_1 Sink"

var breaches = []breach{
	{"uml:Model", "uml:Package", "the top element Test is a Package; it must be a Model", `name="Test"`},
	{"var limit NAT = 9", "var limit NAT = 9; var card NAT = 0", "property Box.card has a B keyword as its name", "Box.card"},
	{"var limit NAT = 9", "var limit NAT = 9; var ret_var NAT = 0", "property Box.ret_var has a name that the generated B uses itself", "Box.ret_var"},
	{"var limit NAT = 9", "var limit NAT = 9; var Phase NAT = 0", "has the name of the variable that B adds to a block with constraints", "Box.Phase"},
	{"var limit NAT = 9", "var limit NAT = 9; var i_speed NAT = 0", "property Box.i_speed gives the variable i_speed, and so does port Box.i", "Box.i_speed"},
	{"var limit NAT = 9", "var limit NAT = 9; var fast NAT = 0", "property Box.fast has the same name as literal Mode.fast", "Box.fast"},
	{"var limit NAT = 9", "var limit NAT = 9; var Mode NAT = 0", "warning: variable Box.Mode has the same name as enumeration Mode", "Box.Mode"},
	{"var limit NAT = 9", "var limit NAT = 9; var Read_y NAT = 0", "warning: variable Box.Read_y has the same name as an operation", "Box.Read_y"},
	{end, end + "\nenum Other: Read_k; Write_i_mode", "warning: literal Other.Write_i_mode has the same name as an operation of block Gain|an operation of block Box", "Other.1"},
	{`"Box.limit" name="limit"`, `"Box.limit" name="gain"`, "part Box.gain has the same name as property Box.gain|limit is not a port or property", "Box.gain"},
	{`name="Sink_1"`, `name="../Sink"`, `has the name "../Sink", which is not a B identifier`, "../Sink"},
	{`name="Sink_1"`, `name="Gain_1"`, "instance Gain_1 has the same name as instance Gain_1", "Sink_1"},
	{`name="Sink_1"`, `name="GAIN_1"`, "differs from instance Gain_1 only in letter case", "Sink_1"},
	{`name="Sink_1"`, `name="Main"`, "has the name of a machine that is always generated", "Sink_1"},
	{`name="Sink_1"`, `name="Box_1_i"`, "has the name of the implementation of instance Box_1", "Sink_1"},
	{end, end + "\ndata D: id NAT = 0", "warning: field D.id has a B keyword as its name", "D.id"},
	{end, end + "\nblock END:", "error: block END has a B keyword as its name", `name="END"`},
	{`name="Sink_1"`, `name="first"`, "error: instance first has a B keyword as its name", "Sink_1"},
	{end, end + "\nenum Other: fast", "literal Other.fast has the same name as literal Mode.fast", "Other.0"},
	{end, end + "\nenum Other: out", "literal Other.out has a name that the generated B uses itself", "Other.0"},
	{end, end + "\nenum Other: left", "warning: literal Other.left has a name that Atelier B reserves", "Other.0"},
	{end, end + "\nenum Other:", "enumeration Other has no literals", `name="Other"`},
	{`xmi:id="NAT" name="NAT"/>`, `xmi:id="NAT" name="NAT"/><packagedElement xmi:type="uml:DataType" name="Order"/>`, "data type Order has the same name as another data type", `xmi:id="Order"`},
	{end, end + "\ndata Loop: again Loop", "field Loop.again makes the data type Loop contain itself", "Loop.again"},
	{end, end + "\ndata Bad: b Sink", "field Bad.b is typed by block Sink; it needs a primitive type", "Bad.b"},
	{end, end + "\nflow Bus: a NAT = 0\nblock B: var v Bus", "property B.v is typed by flow specification Bus", "B.v"},
	{end, end + "\ndata Void:\nblock B: var v Void", "property B.v is typed by Void, which has no fields", "B.v"},
	{end, end + "\nblock B: var v Nowhere", "refers for its type to the id Nowhere, which no element has", "B.v"},
	{end, end + "\nblock B: var v gone.uml#T", "the file gone.uml, which cannot be read", "B.v"},
	{end, end + "\nprimitive Speed\nblock B: var v Speed = 0", "warning: property B.v has the type Speed, which neither B nor the model defines", "B.v"},
	{"speed NAT = 1", "speed NAT", "field Order.speed has no default value", "Order.speed"},
	{"k NAT = 1", "k NAT = -1", "-1 is not a value of NAT", "Gain.k"},
	{"k NAT = 1", "k NAT = k := 1", "k is not a value of NAT", "Gain.k"},
	{"k NAT = 1", "k NAT = 1 + 1", "found + after 1; write just the value", "Gain.k"},
	{"mode Mode = slow", "mode Mode = Slow", "did you mean slow?", "Order.mode"},
	{`name="k"`, `name="k" isStatic="true"`, "property Gain.k is static", "Gain.k"},
	{`name="k" aggregation="composite">`, `name="k"><upperValue value="*"/>`, "property Gain.k has the multiplicity *", "Gain.k"},
	{`name="Sink">`, `name="Sink"><generalization general="Flag"/>`, "block Sink has a generalization", "generalization"},
	{end, end + "\nblock A: part b B\nblock B: part a A", "block A is a part of itself: A -> B -> A", "B.a"},
	{`name="Sink">`, `name="Sink"><ownedAttribute name="owner" type="Top"/>`, "property Sink.owner refers to block Top without being composite", "owner"},
	{"</uml:Model>", `<packagedElement xmi:type="uml:Association" name="A" memberEnd="Top.sink e" navigableOwnedEnd="e"><ownedEnd xmi:id="e" type="Top"/></packagedElement></uml:Model>`, "association A can be navigated from the part to the whole", "Association"},
	{"</uml:Model>", `<ownedRule name="c" constrainedElement="Box"/></uml:Model>`, "constraint c constrains block Box, but no block owns it", "ownedRule"},
	{`name="Sink">`, `name="Sink"><ownedRule name="c"><specification xmi:type="uml:LiteralString" value="y > 0"/></ownedRule>`, "constraint Sink.c is given as a LiteralString", "ownedRule"},
	{"y <= limit", "y <= k", "in constraint Box.capped: k is not a port or property of block Box", "capped"},
	{"y <= limit", "i = 1", "a field of a structured port is written as in i_mode", "capped"},
	{"y <= limit", "y = high", "a value of NAT cannot be put together with one of BOOL", "capped"},
	{"y <= limit", "y = 0 or y = 1 & limit = 3", "warning: in constraint Box.capped: B reads A or B & C as", "capped"},
	{`classifier="Sink"`, `classifier="Sink Flag"`, "instance Sink_1 has more than one block", "Sink_1"},
	{`classifier="Sink"`, `classifier="Order"`, "instance Sink_1 is an instance of DataType Order, which is not a block", "Sink_1"},
	{"; sink Sink_1", "", "instance Top_1 has no slot for its part sink", "Top_1"},
	{"limit = 3", "limit = 3; limit = 4", "slot Box_1.limit is the second slot for property Box.limit", "<body>4"},
	{"limit = 3", "limit = TRUE", "in the value of slot Box_1.limit: TRUE is not a value of NAT", "Box.limit"},
	{"limit = 3", "i = 3", "slot Box_1.i sets port Box.i, which is structured", "Box.i"},
	{`definingFeature="Box.limit"`, `definingFeature="Gain.k"`, "has a slot for property Gain.k, which is not a feature of block Box", "Gain.k"},
	{"sink Sink_1", "sink = 1", "it needs an instance of block Sink", "Top.sink"},
	{end, "instance Sink_1 Source", "holds instance Sink_1 of block Source; it needs an instance of block Sink", "Top.sink"},
	{end, end + "\ninstance Box_2 Box: gain Gain_1; flag Flag_2\ninstance Flag_2 Flag", "holds instance Gain_1, which fills another slot already", "Box.gain"},
	{end, end + "\ninstance Spare Sink", "instance Spare fills no slot, and nor does instance Top_1", "Spare"},
	{`base_Port="Sink.y" direction="in"`, `base_Port="Sink.y"`, "port Sink.y has the direction inout", "Sink.y"},
	{`base_Port="Sink.y" direction="in"`, `base_Port="Sink.y" direction="in" isConjugated="true"`, "warning: port Sink.y is conjugated", "Sink.y"},
	{`<PortAndFlows:FlowPort base_Port="Sink.y"`, `<other:FlowPort xmlns:other="urn:x" base_Port="Sink.y"`, "port Sink.y is not a flow port", "Sink.y"},
	{"link gain.y y;", "link gain.y y; link i gain.y;", "joins two sources: the block's own in port i and the out port gain.y", "to_gain_y"},
	{"link gain.y y;", "link flag.y y;", "joins two targets", `"to_y"`},
	{"link gain.y y;", "link flag.high y;", "joins ports of different types: the out port flag.high is BOOL, and the block's own out port y is NAT", `"to_y"`},
	{"link gain.y y;", "link gain.y y; link y gain.y;", "is a second source for the block's own out port y", "to_gain_y"},
	{"link gain.y y;", "link gain.k y;", "ends at property Gain.k; a connector joins two flow ports", "Gain.k"},
	{`partWithPort="Top.sink"`, `partWithPort="Top.box"`, "ends at port Sink.y as if that were a port of block Box", "Sink.y"},
	{`partWithPort="Top.box" role="Box.y"`, `partWithPort="Box.gain" role="Gain.y"`, "a connector cannot cross the border of a part", "Gain.y"},
	{`partWithPort="Box.gain" role="Gain.i"`, `partWithPort="Box.i" role="Gain.i"`, "but not on a part of block Box", "Gain.i"},
	{"; link box.y sink.y", "", "part Top.sink has no source for its in port y", "Top.sink"},
	{end, end + "\nblock R: in a NAT = 0; out b NAT = 0\nblock Ring: part p R; part q R; part r R; link p.b q.a; link q.b r.a; link r.b p.a", "the parts of block Ring feed each other in a cycle: p -> q -> r -> p", "to_q_a"},
	{`xmi:id="Gain.k"`, `xmi:id="Gain.y"`, "two elements have the id Gain.y", `name="k"`},
}

func TestEachBreachIsNamedOnceAtItsLine(t *testing.T) {
	same(t, summary(sysml.Language.Check(request(umltest.XML(plant)))), "")
	for _, b := range breaches {
		xml := umltest.XML(strings.Replace(plant, b.old, b.new, 1))
		if !strings.Contains(plant, b.old) {
			xml = strings.ReplaceAll(xml, b.old, b.new)
		}
		findings, wanted := sysml.Language.Check(request(xml)), strings.Split(b.finding, "|")
		if len(findings) != len(wanted) || !strings.Contains(summary(findings), wanted[0]) || findings.HasErrors() == strings.HasPrefix(b.finding, "warning") {
			t.Errorf("for %s\ngot  %s\nwant %s", b.new, summary(findings), b.finding)
		} else if pos := findings[0].Pos; !strings.Contains(pos.Source.Line(pos.Line()), b.onLine) {
			t.Errorf("%s\nis not at a line with %s", findings.Render(), b.onLine)
		}
	}
}

func TestFilesOfTheWrongKindAreToldSo(t *testing.T) {
	for text, want := range map[string]string{
		"":                     "the file is empty",
		"MACHINE M END":        "this is not an XML file",
		"<Dictionary/>":        "this is not a UML model",
		umltest.XML("block B"): "model Test has no instance of a block",
	} {
		mentions(t, sysml.Language.Check(request(text)), want)
	}
}

func TestAPlaceInAConstraintIsExact(t *testing.T) {
	findings := sysml.Language.Check(request(umltest.XML(lone("out a NAT = 0; rule c a < 1 & b > 2"))))
	if pos := findings[0].Pos; !strings.HasPrefix(pos.Source.Text[pos.Offset:], "b &gt; 2") {
		t.Error(findings.Render())
	}
}

func TestOtherWaysToSaveTheSameModel(t *testing.T) {
	const (
		one    = `<defaultValue xmi:type="uml:OpaqueExpression"><language>B</language><body>1</body></defaultValue>`
		old    = "http://www.eclipse.org/papyrus/0.7.0/SysML/"
		recent = "http://www.eclipse.org/papyrus/sysml/1.4/SysML/"
	)
	opaque := func(value string) string { return strings.Replace(one, ">1<", ">"+value+"<", 1) }
	xml := umltest.XML(plant)
	want := translate(t, request(xml), sysml.BOptions{Starters: true})
	for _, edit := range [][]string{
		{old + "PortAndFlows", recent + "DeprecatedElements", old + "Blocks", recent + "Blocks", "PortAndFlows:", "D:", "xmlns:PortAndFlows", "xmlns:D"},
		{"www.omg.org/spec/XMI/20131001", "schema.omg.org/spec/XMI/2.1", "5.0.0", "4.0.0", ` xmi:type="uml:Property"`, ""},
		{"xmi:", "x:", "xmlns:xmi", "xmlns:x"},
		{one, `<defaultValue xmi:type="uml:LiteralInteger" value="1"/>`, opaque("0"), `<defaultValue xmi:type="uml:LiteralInteger"/>`},
		{one, `<defaultValue xmi:type="uml:LiteralString" value="1"/>`, opaque("FALSE"), `<defaultValue xmi:type="uml:LiteralBoolean"/>`},
		{opaque("slow"), `<defaultValue xmi:type="uml:InstanceValue" instance="Mode.0"/>`, one, opaque("&#xD;\n 1 ")},
		{"UML_LIBRARIES/UMLPrimitiveTypes.library.uml#", "SysML14_LIBRARIES/SysML-Standard-Library.uml#SysML.package_packagedElement_"},
		{`<end partWithPort="Top.sink"`, `<end xmi:id="e"`, "</xmi:XMI>", `<Blocks:NestedConnectorEnd base_ConnectorEnd="e" propertyPath="Top.sink"/><Blocks:Block/></xmi:XMI>`},
	} {
		edited := strings.NewReplacer(edit...).Replace(xml)
		if edited == xml {
			t.Errorf("%s is not in the file", edit[0])
		}
		for name, text := range translate(t, request(edited), sysml.BOptions{Starters: true}) {
			same(t, text, want[name])
		}
	}
}

// beside writes a main file and a library, and returns the request for the first.
func beside(t *testing.T, main, library string) sim.Request {
	t.Helper()
	folder := t.TempDir()
	for name, text := range map[string]string{"main.uml": main, "lib one.uml": library} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return simtest.Request(t, filepath.Join(folder, "main.uml"))
}

func TestAStereotypeMayBeAppliedFromAnotherFile(t *testing.T) {
	const stereotype = `<PortAndFlows:FlowPort base_Port="Source.o" direction="out"/>`
	library := strings.Replace(umltest.XML("block Source: out o NAT = 4"), stereotype, "", 1)
	main := strings.Replace(umltest.XML("instance S lib%20one.uml#Source"), "</xmi:XMI>",
		`<PortAndFlows:FlowPort direction="out"><base_Port href="lib%20one.uml#Source.o"/></PortAndFlows:FlowPort></xmi:XMI>`, 1)
	m := simtest.Load(t, sysml.Language, beside(t, main, library))
	same(t, values(m, m.Initial(), "S.o"), "4")
}

func TestNoConstraintOnWhatIsUsedOfAnotherFileIsLeftOutInSilence(t *testing.T) {
	library := strings.NewReplacer(
		`name="Pair">`, `name="Pair"><ownedRule name="onType"/>`,
		`name="Unused">`, `name="Unused"><ownedRule name="onUnusedType"/>`,
		"</uml:Model>", `<ownedRule name="onPort" constrainedElement="Source.o"/><ownedRule name="onUnusedBlock" constrainedElement="Spare"/></uml:Model>`,
	).Replace(umltest.XML("data Pair: a NAT = 0\ndata Unused: a NAT = 0\nblock Source: out o Pair\nblock Spare:"))
	same(t, summary(sysml.Language.Check(beside(t, umltest.XML("instance S lib%20one.uml#Source"), library))),
		"warning: constraint onType is not owned by a block, so it is neither translated nor checked\n"+
			"error: constraint onPort constrains port Source.o, but no block owns it; make the block its context")
}

func TestTypesAndBlocksMayBeInFilesBeside(t *testing.T) {
	main := umltest.XML("block Top: part s lib%20one.uml#Source; var m LIB%20ONE.uml#Mode = fast\ninstance T Top: s S\ninstance S lib%20one.uml#Source")
	library := umltest.XML("enum Mode: slow; fast\nenum Unused: spare\nblock Source: out o Mode = slow; out n main.uml#NAT = 0")
	m := simtest.Load(t, sysml.Language, beside(t, main, library))
	same(t, values(m, m.Initial(), "T.m", "S.o", "S.n"), "fast slow 0")
	same(t, fmt.Sprint(len(m.Info().Sources)), "2")
}

func TestLimitsAreRefusedQuickly(t *testing.T) {
	nested := func(levels int, fields string) string {
		var description strings.Builder
		for i := range levels {
			fmt.Fprintf(&description, "data D%d: %s\n", i, strings.ReplaceAll(fields, "@", fmt.Sprint("D", i+1)))
		}
		return description.String() + fmt.Sprintf("data D%d: v NAT = 0\n", levels) + lone("out p D0")
	}
	for description, want := range map[string]string{
		nested(60, "a @; b @"): "gives more variables than the limit",
		nested(500, "a @"):     "deeper than the limit",
		lone("out " + strings.Repeat("n", 1000) + " NAT = 0"):                 "has a name longer than the limit",
		lone("out a NAT = 0; rule c " + strings.Repeat("(", 1_000_000)):       "longer than the limit",
		lone("out a NAT = 0; rule c a = 1" + strings.Repeat("+1", 3_000_000)): "longer than the limit",
	} {
		mentions(t, sysml.Language.Check(request(umltest.XML(description))), want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(umltest.XML(plant))
	f.Add(umltest.XML("flow Bus: s String = \"a\"\n" + lone("in a NAT = 0; out b Bus; rule c #i.(i : 0..a & b_s = \"b\")")))
	f.Fuzz(runsOrIsRefused)
}

func runsOrIsRefused(t *testing.T, xml string) {
	m, findings := sysml.Language.Load(request(xml))
	if m == nil {
		if !findings.HasErrors() {
			t.Error("no model and no error")
		}
		return
	}
	translate(t, request(xml), sysml.BOptions{Starters: true})
	m.Info()
	s, _ := play(t, m, nil, "tick", "tick")
	for n := range m.Describe(s).Values() {
		same(t, values(m, s, n.Path), n.Value.String())
	}
}

// Random bytes seldom get past the XML, so this edits whole attributes.
func TestAModelWithCrossedReferencesRunsOrIsRefused(t *testing.T) {
	xml := umltest.XML(plant + "flow Bus: o Order")
	attributes := regexp.MustCompile(`[\w:]+="([^"]*)"`).FindAllStringSubmatchIndex(xml, -1)
	rng := rand.New(rand.NewPCG(7, 8))
	for range 2000 {
		edited := xml
		for at := len(attributes) - 1 - rng.IntN(len(attributes)); at >= 0; at -= 1 + rng.IntN(len(attributes)) {
			place, other := attributes[at], attributes[rng.IntN(len(attributes))]
			if rng.IntN(5) == 0 {
				edited = edited[:place[0]] + edited[place[1]:]
			} else {
				edited = edited[:place[2]] + xml[other[2]:other[3]] + edited[place[3]:]
			}
		}
		runsOrIsRefused(t, edited)
	}
}
