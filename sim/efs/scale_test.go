package efs_test

import (
	"fmt"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/efs"
	"laris/sim/internal/simtest"
)

// subset026Units is the number of units that have about as many namespaces,
// structures, functions, procedures and rules as Subset-026.
const subset026Units = 500

// generated returns a dictionary of units, each of which refers to the one before.
func generated(units int) sim.Request {
	const perGroup = 20
	name := func(i int) string { return fmt.Sprintf("Group%d.Unit%d", i/perGroup, i) }
	var groups, group []string
	for i := range units {
		group = append(group, namespace(fmt.Sprint("Unit", i), generatedUnit(name(max(i-1, 0)))...))
		if len(group) == perGroup || i == units-1 {
			groups, group = append(groups, namespace(fmt.Sprint("Group", i/perGroup), group...)), nil
		}
	}
	return request("2016", append(groups, common)...)
}

func generatedUnit(neighbour string) []string {
	return []string{
		texts("Comment", strings.Repeat("Most of a real file is text that no run needs. ", 200)),
		`<Ranges><Range Name="Limit" MinValue="0" MaxValue="600" Precision="DoublePrecision" Default="0"/></Ranges>`,
		structure("Data", "limit:Limit start:Real count:Integer active:Boolean colour:Colour items:Items box:Box=EMPTY"),
		variables("data:Data"),
		function("Permitted:Limit", "d:Real", "data.active && d >= data.start ? data.limit", "d < 100.0 ? 40.0", "600.0"),
		function("Lowest:Limit", "d:Real", "(MIN(Permitted, "+neighbour+".Permitted))(d)"),
		function("Total:Integer", "least:Integer", "SUM data.items | X.n >= least USING X IN X.n * 2 + X.at"),
		function("Fresh:Data", "limit:Limit", "Data{limit => limit, start => 10.0, active => True, items => [Item{n => 1}, Item{n => 2}]}"),
		procedure("Store", "limit:Limit", rule("Store", "Processing",
			when("NOT data.active && limit > 0.0", "data <- Fresh(limit => limit)"),
			when("THERE_IS X IN data.items | X.n > data.count", "REMOVE ALL X.n > data.count IN data.items", "data.colour <- Colour.Blue"))),
		rule("Follow", "UpdateINTERNAL",
			when(neighbour+".data.active && data.colour in [Colour.Red, Colour.Blue]", "Store("+neighbour+".data.limit)"), when("", "Store(80.0)")),
		rule("Count", "Processing", when("data.active AND Lowest(data.start) < 100.0 && NOT Available(data.box)", "data.count <- Total(1)")),
	}
}

func TestTheGeneratedDictionaryRuns(t *testing.T) {
	m := simtest.Load(t, efs.Language, generated(25))
	s, _ := play(t, m, m.Initial(), "cycle")
	wantValues(t, m, s, "Group1.Unit24.data.count = 20")
}

// BenchmarkLoadGenerated loads a dictionary of about the size of Subset-026, and one of ten times that.
func BenchmarkLoadGenerated(b *testing.B) {
	for _, times := range []int{1, 10} {
		b.Run(fmt.Sprintf("%dx", times), func(b *testing.B) {
			request := generated(times * subset026Units)
			b.SetBytes(int64(len(request.Sources[0].Text)))
			b.ReportAllocs()
			for b.Loop() {
				simtest.Load(b, efs.Language, request)
			}
		})
	}
}
