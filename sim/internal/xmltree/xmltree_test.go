package xmltree

import (
	"strings"
	"testing"

	"laris/sim"
)

const sample = `<?xml version="1.0" encoding="latin1"?>
<!DOCTYPE a [ <!ENTITY x "y>"> ]>
<a xmlns="urn:plain" xmlns:p='urn:p' k="1 &lt; 2">
  <!-- <b> -->
  <p:b xmlns:p="urn:inner"/>
  <c>x &amp;&#x3C; y<![CDATA[ & z]]></c>
</a>`

func TestTreeHasNamesTextsAndPositions(t *testing.T) {
	root, err := Parse(sim.NewSource("f", sample))
	if err != nil {
		t.Fatal(err)
	}
	check := func(what, got, want string) {
		t.Helper()
		if got != want {
			t.Errorf("%s = %q, want %q", what, got, want)
		}
	}
	check("attribute", root.Attr("k"), "1 < 2")
	check("text between children", root.Text.Value, "")
	text := root.Child("c").Text
	check("text", text.Value, "x &< y & z")
	check("place of x", text.At(0).String(), "f:6:6")
	check("place of <", text.At(3).String(), "f:6:13")
	check("place of y", text.At(5).String(), "f:6:20")
	check("place of z", text.At(9).String(), "f:6:33")
	space, local := root.Child("p:b").Resolve("p:b")
	check("inner namespace", space+" "+local, "urn:inner b")
	space, local = root.Child("c").Resolve("c")
	check("default namespace", space+" "+local, "urn:plain c")
}

var broken = []struct{ text, want string }{
	{" \n", "f:1:1: the file is empty"},
	{"<!-- a -->", "f:1:1: the file has no XML element"},
	{"scheme S", "f:1:1: this is not an XML file"},
	{"<a>\n<b></a>", "f:2:4: found </a> where </b> is needed"},
	{"<a>\n<b>", "f:2:1: the file ends before this <b> is closed"},
	{"<a k=“1”/>", `type " instead`},
	{`<a k="1" k="2"/>`, "f:1:10: <a> has the attribute k twice"},
	{`<a k="1><b k="2"/></a>`, "f:1:6: the value of k lacks its closing quote"},
	{"<a>x & y</a>", "f:1:6: in XML a plain & must be written &amp;"},
	{"<a>&nbsp;</a>", "unknown XML entity &nbsp;"},
	{"<a>&#0;</a>", "&#0; is not a character"},
	{"<a/><b/>", "f:1:5: text goes on after the root element"},
	{"<a><!-- </a>", "f:1:4: this comment is never closed"},
	{"<a k", "the file ends where the XML needs ="},
	{strings.Repeat("<a>", MaxDepth+1), "nested deeper than the limit"},
}

func TestBrokenXMLIsExplained(t *testing.T) {
	for _, c := range broken {
		if _, err := Parse(sim.NewSource("f", c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	for _, c := range broken {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		root, err := Parse(sim.NewSource("f", text))
		if err != nil {
			return
		}
		if end := root.Text.At(len(root.Text.Value)); end.Offset > len(text) {
			t.Errorf("the text ends at %d, outside the file", end.Offset)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	row := "<Rule Name=\"Request driver selection\" Priority=\"Processing\">\n  <Action>a &lt;- b + 1</Action>\n</Rule>\n"
	source := sim.NewSource("f", "<Rules>"+strings.Repeat(row, 20<<20/len(row))+"</Rules>")
	b.SetBytes(int64(len(source.Text)))
	for b.Loop() {
		if _, err := Parse(source); err != nil {
			b.Fatal(err)
		}
	}
}
