package efs_test

import (
	"strings"
	"testing"

	"laris/sim/efs"
	"laris/sim/internal/simtest"
)

const types = `<Ranges>
<Range Name="Small" MinValue="0" MaxValue="9" Default="0"><SpecialValues><EnumValue Name="Top" Value="9"/></SpecialValues></Range>
<Range Name="Real" MinValue="-1000" MaxValue="99999" Precision="DoublePrecision" Default="1"><SpecialValues>
 <EnumValue Name="Top" Value="99999"/><EnumValue Name="Void" Value="-1" ForbidArithmeticOperation="TRUE"/></SpecialValues></Range>
</Ranges><Enumerations><Enum Name="Colour" Default="Red"><Values><EnumValue Name="Red"/><EnumValue Name="Blue"/></Values>
<SubEnums><Enum Name="Warm" Default="Red"><Values><EnumValue Name="Red"/></Values></Enum></SubEnums></Enum></Enumerations>
<Structures><Structure Name="Placed" IsAbstract="TRUE"><StructureElement Name="at" TypeName="Integer"/></Structure></Structures>`

var common = namespace("Default", types,
	structure("Item", "n:Integer at:Integer=7", `<Interfaces><StructureRef Name="Placed"/></Interfaces>`),
	structure("Box", "item:Item spare:Item=EMPTY items:Items r:Real=Top colour:Colour=Colour.Blue text:String=plain"),
	structure("Date", "Year:Integer=2015 Month:Integer=12 Day:Integer=31 Hour:Integer=23 Minute:Integer=59 Second:Integer=59 TTS:Integer"),
	collection("Items", "Item", 2), collection("Numbers", "Integer", 3),
	variables("L:Numbers=[1, 2, 3]", "Few:Numbers=[1]", "None:Box=EMPTY", "B:Box", "Early:Integer=Late + 1", "Late:Integer=4"),
	function("Steps:Real", "d:Real", "d < 100.0 ? 80.0", "d >= 100.0 && d < 300.0 ? 40.0", "120.0"),
	function("Partial:Real", "x:Real", "x > 2.0 AND x < 3.0 ? 3.0"),
	function("One:Real", "x:Real", "1.0"),
	function("Tenth:Real", "v:Real", "v / 10.0"),
	function("Margin:Integer", "v:Integer", "v <= 40 ? 5", "v / 2"),
	function("Stop:Real", "d:Real", "d < 1000.0 ? 72.0", "0.0"),
	function("Brake:Real", "d:Real v:Real", "d >= 0.0 ? 1.0"),
	function("Grip:Real", "d:Real v:Real", "d < 500.0 ? Soft(v)"),
	function("Soft:Real", "v:Real", "v < 36.0 ? 0.5", "0.25"),
	function("Where:Integer", "p:Placed", "p.at"),
	function("Minus:Integer", "a:Integer b:Integer", "a - b"),
	function("Near:Boolean", "a:Double b:Double", "a - b < 0.02 AND b - a < 0.02"),
)

var curves = namespace("Default", structure("TargetStruct", "Speed:Double Location:Double Length:Double"),
	namespace("BaseTypes", `<Ranges><Range Name="Distance" MaxValue="1e9" Precision="DoublePrecision"><SpecialValues>
<EnumValue Name="Unknown" Value="1e9"/></SpecialValues></Range></Ranges>`))

// evaluate returns the value of a Boolean expression, or its evaluation error.
func evaluate(t *testing.T, dialect, code string) string {
	t.Helper()
	r := request(dialect, common, namespace("N", function("F:Boolean", "", code)))
	if dialect == "2016" {
		r.Sources = append(r.Sources, source(curves))
	}
	m := simtest.Load(t, efs.Language, r)
	ref, _ := m.Lookup("N.F")
	return ref.Read(m.Initial()).String()
}

func wantTrue(t *testing.T, dialect, table string) {
	t.Helper()
	for code := range strings.Lines(strings.TrimSpace(table)) {
		t.Run(strings.TrimSpace(code), func(t *testing.T) {
			if got := evaluate(t, dialect, code); got != "True" {
				t.Errorf("got %s", got)
			}
		})
	}
}

const operatorTruths = `
	10 - 3 - 2 == 5 AND 2 ^ 3 ^ 2 == 64 AND -2 ^ 2 == 4 AND 1 + 2 * 3 == 7
	7 / 2 == 3 AND -7 / 2 == -3 AND 7.0 / 2 == 3.5 AND 5. == 5E0 AND 4.0 ^ 0.5 == 2.0
	2147483647 + 1 == -2147483647 - 1
	0.1 + 0.2 == 0.3 AND 0.1 + 0.2 <= 0.3 AND NOT (1.0 == 1.00000001)
	NOT False == True AND (False AND 1 / 0 == 1) == False AND (True OR 1 / 0 == 1)
	Small.Top == 9 AND Small.Top + 1 == 10 AND Real(Small.Top) == 99999.0
	Small(2.5) == 2 AND Small(3.5) == 4 AND Double(3) == 3.0 AND Integer(Small.Top) == 9
	Colour.Red == Colour.Warm.Red AND Colour.Blue != Colour.Warm.Red AND Colour.Blue not in [Colour.Red]
	'a b' == 'a b' AND 'a' != 'A' AND Boolean.True
	None.item.n == EMPTY AND None.r + 1.0 == 1.0 AND None.r < 1.0 AND NOT (None.r <= 0.0) AND NOT Available(None)
	None.text != None.text AND None.text != EMPTY AND None.item == None.item AND NOT Available(None.text)
	B. == (B.) AND B..item.at == 7
	B.item.at == 7 AND B.r == Real.Top AND B.colour == Colour.Blue AND B.text == 'plain' AND B.items == [] AND B.spare == EMPTY
	B == Box{} AND B != Box{item => Item{n => 1}} AND Box{r <- 2.0}.r == 2.0
	L == [3, 1, 2] AND [1, 1] == [1, 2] AND [1, 2] != [1, 1] AND [1] + [2, 3] == L AND [EMPTY] == []
	Early == 5
	Minus(b => 1, 5) == 4 AND Minus(5 1) == 4 AND Minus(a <- 2, b <- 1,) == 1
	Where(B.item) == 7 AND B.item is Placed AND (B.item as Placed).at == 7 AND NOT (B is Placed)
	(LET x <- 2 IN LET y => x * x IN y + x) == 6
	(THERE_IS X IN L | X > 2) AND (FORALL X IN L | X > 0) AND NOT (FORALL X IN L | X > 1)
	(FIRST X IN L | X > 1) == 2 AND (LAST X IN L | X < 3) == 2 AND (FIRST X IN L | X > 3) == EMPTY AND LAST X IN L == 3
	COUNT X IN L == 3 AND (COUNT X IN L | X > 1) == 2
	COUNT X IN None.items == 0 AND (FORALL X IN None.items | False) AND NOT THERE_IS X IN None.items
	(MAP L | n > 1 USING n IN n * n) == [4, 9] AND (FILTER L | n != 2 USING n) == [1, 3] AND (SUM L USING n IN n) == 6
	(REDUCE L USING X IN RESULT * 10 + X INITIAL_VALUE 4) == 4123
	(FIRST X IN L | prevX == 2) == 3 AND (LAST X IN L | prevX == 2) == 3
	(STABILIZE PREVIOUS / 2 INITIAL_VALUE 100 STOP_CONDITION PREVIOUS - CURRENT < 5) == 3
	(STABILIZE 1 - PREVIOUS INITIAL_VALUE 0 STOP_CONDITION False) == EMPTY`

func TestOperatorsAndValues(t *testing.T) { wantTrue(t, "2016", operatorTruths) }

const predefinedTruths = `
	Before(1, 3, L) AND NOT Before(ExpectedFirst => 3, ExpectedSecond => 1, Collection => L)
	LET twins <- [Item{}, Item{}] IN Before(FIRST X IN twins, LAST X IN twins, twins)
	CheckNumber('0123') AND CheckNumber('0x1A') AND CheckNumber('1A h') AND CheckNumber('12FF') AND CheckNumber('FF')
	NOT CheckNumber('') AND NOT CheckNumber('1A') AND NOT CheckNumber('0xG')
	AddToDate(Date{}, 1.2504) == Date{Year => 2016, Month => 1, Day => 1, Hour => 0, Minute => 0, Second => 0, TTS => 250}
	DoubleToInteger(2.5) == 2 AND DoubleToInteger(-3.5) == -4
	RoundToMultiple(21.4, 5.0) == 20.0 AND RoundToMultiple(0.28, 5.0) == 0.0 AND RoundToMultiple(7.9, 2.5) == 5.0
	Characters('ab') == ['a', 'b'] AND Concat('a', 'b') == 'ab'`

func TestPredefinedFunctions(t *testing.T) { wantTrue(t, "2016", predefinedTruths) }

const curveTruths = `
	MIN(Steps, 50.0)(0.0) == 50.0 AND MIN(Steps, 50.0)(100.0) == 40.0 AND MAX(Steps, 100.0)(300.0) == 120.0 AND MIN(2.0, 3.0)(9.0) == 2.0
	(FUNCTION d : Real => Steps(d) * 2.0 - One(d))(150.0) == 79.0 AND (FUNCTION d : Real => -Steps(d))(0.0) == -80.0
	(FUNCTION d : Real => Partial(d))(1.0) == 0.0 AND (FUNCTION d : Real => Partial(d) + 1.0)(1.0) == 4.0
	(FUNCTION d : Real => -Partial(d))(2.5) == -3.0 AND (FUNCTION d : Real => -Partial(d))(1.0) == 0.0 AND (FUNCTION d : Real => -Partial(d))(4.0) == 0.0
	(FUNCTION d : Real, v : Real => -Grip(d, v))(0.0, 0.0) == -0.5 AND (FUNCTION d : Real, v : Real => -Grip(d, v))(600.0, 0.0) == 0.0
	(FUNCTION d : Real, v : Real => (MIN(Soft(v), 0.3) + 1.0)(v))(7.0, 0.0) == 1.3 AND (FUNCTION d : Real, v : Real => (MIN(Steps(d), 50.0))(d))(150.0, 0.0) == 40.0
	AddIncrement(Steps, Tenth)(150.0) == 44.0
	TARGETS(Steps) == [TargetStruct{Speed => 40.0, Location => 100.0, Length => 300.0}]
	(MAP Discontinuities(Steps) | X.Location < 300.0 USING X IN X.Length) == [100.0, 200.0] AND COUNT X IN Discontinuities(MIN(Steps, 30.0)) == 1
	Override(Brake, Grip)(100.0, 50.0) == 0.25 AND Override(Brake, Grip)(600.0, 50.0) == 1.0
	MINSURFACE(Grip, 0.3)(0.0, 0.0) == 0.3 AND MINSURFACE(Grip, 0.3)(0.0, 40.0) == 0.25 AND MINSURFACE(Grip, 0.3)(600.0, 40.0) == 0.3
	(FUNCTION d : Real, v : Real => Steps(d) + Soft(v))(150.0, 0.0) == 40.5
	Near(FullDecelerationForTarget(TargetStruct{Location => 200.0}, Brake, 0.0)(0.0), 72.0)
	Near(FullDecelerationForTarget(TargetStruct{Location => 300.0}, Grip, 0.0)(0.0), 3.6 * 200.0 ^ 0.5)
	Near(DistanceForSpeed(FullDecelerationForTarget(TargetStruct{Location => 100.0, Speed => 72.0}, Brake, 0.0), 36.0), 250.0)
	FullDecelerationForTarget(TargetStruct{Location => 100.0, Speed => 72.0}, Brake, 36.0)(260.0) == 0.0
	DistanceForSpeed(Steps, 40.0) == 100.0 AND DistanceForSpeed(Steps, 41.0) == BaseTypes.Distance.Unknown
	DecelerationProfile(Stop, Brake)(799.0) == 72.0 AND Near(DecelerationProfile(Stop, Brake)(950.0), 36.0)
	DecelerationProfile(Stop, Grip)(0.0) == 0.0
	MIN(DecelerationProfile(Stop, Brake), 36.0)(900.0) == 36.0 AND Near(MIN(DecelerationProfile(Stop, Brake), 36.0)(987.5), 18.0)
	IntersectAt(Steps, FUNCTION v : Real => 200.0) == 200.0`

func TestGraphsSurfacesAndCurves(t *testing.T) { wantTrue(t, "2016", curveTruths) }

const documentTruths = `
	(THERE_IS_IN L | X > 2) AND (FORALL_IN L | X > 0) AND (FIRST_IN L | X > 1) == 2 AND LAST_IN L == 3 AND COUNT L == 3
	(REDUCE L | X > 1 USING X + RESULT INITIAL_VALUE 0) == 5 AND (SUM L USING X) == 6 AND (MAP L | X < 3 USING X * 2) == [2, 4]
	(MAP L USING COUNT RESULT) == [0, 1, 2]
	L == [1, 2, 3] AND L != [3, 2, 1] AND 2 in L AND 4 not in L AND NOT (2 ^ 3 != 8)
	Available(Few) AND NOT Available(L) AND Available(B) AND NOT Available(None)
	Min(3, 2) == 2 AND Max(3, 2) == 3 AND Min(1.5, 2.5) + 1.0 == 2.5 AND MIN(Steps, One)(5.0) == 1.0 AND MAX(1, 2) == 2
	Min(Real(200.0), 100) == 100.0 AND Max(Small(3), 2.5) == 3.0 AND (COUNT L | X = 2) == 1
	AddIncrement(Steps, Margin)(150.0) == 45.0 AND AddIncrement(Steps, Margin)(0.0) == 120.0 AND IntersectAt(Steps, Margin) == 40.0
	MinSurface(Grip, Brake)(0.0, 0.0) == 0.5
	COUNT Targets(Steps, One, Stop) == 2 AND (FIRST_IN Targets(Steps, One, Stop)).Length == 200.0 AND COUNT TARGETS(Steps, Steps, One) == 2
	Override(One, Partial)(2.5) == 3.0 AND Override(One, Partial)(1.0) == 1.0 AND Override(One, Partial)(3.0) == 1.0
	AddIncrement(Steps, Tenth)(0.0) == 88.0 AND RoundToMultiple(21.4, 5.0) == 20.0 AND Before(1, 2, L)
	Near(DistanceForSpeed(DecelerationProfile(Stop, Brake), 36.0), 950.0) AND IntersectAt(Steps, Tenth) == 8.0`

func TestDesignDocumentInThe2013Dialect(t *testing.T) { wantTrue(t, "2013", documentTruths) }

func TestEvaluationErrors(t *testing.T) {
	for code, want := range map[string]string{
		"1 / (Late - 4) == 0":    "division by zero",
		"1.0 / None.r == 0.0":    "division by zero",
		"Small(10) == 0":         "10 is outside Default.Small, which goes from 0 to 9",
		"Small(Real.Void) == 0":  "has no special value Void",
		"Integer(1.0) == 1":      "does not take the double",
		"Real.Void + 1.0 == 0.0": "arithmetic on Default.Real.Void is forbidden",
		"Partial(9.0) == 0.0":    "no case of Default.Partial holds for (9.0)",
		"Before(1, 9, L)":        "cannot find 9",
		"3000000000 + 1 == 0":    "too large for 32-bit arithmetic",
		"Allocate(L) == 0":       "never yields a value",
		"F()":                    "nested deeper than the limit",

		"AddToDate(Date{Day => 32}, 1.0) == EMPTY":                                            "is no date",
		"MIN(Tenth, 1.0)(0.0) == 0.0":                                                         "cannot be drawn as steps",
		"(DecelerationProfile(Stop, Brake) + 1.0)(0.0) == 0.0":                                "step functions only",
		"(STABILIZE PREVIOUS + 1 INITIAL_VALUE 0 STOP_CONDITION False) == 0":                  "limit of 100000 rounds",
		"FullDecelerationForTarget(TargetStruct{Location => 900.0}, Grip, 0.0)(0.0) == 0.0":   "no deceleration is defined at 899.9 m",
		"COUNT X IN (STABILIZE PREVIOUS + PREVIOUS INITIAL_VALUE L STOP_CONDITION False) > 0": "longer than the limit",
	} {
		if got := evaluate(t, "2016", code); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", code, got, want)
		}
	}
}
