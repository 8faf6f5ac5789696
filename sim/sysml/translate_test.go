package sysml_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/sysml"
	"laris/sim/sysml/internal/umltest"
)

var (
	importedPart = regexp.MustCompile(`(part\d+) \. (\w+)`)
	importsList  = regexp.MustCompile(`IMPORTS (part.*?) (CONCRETE_VARIABLES|OPERATIONS)`)
	invariant    = regexp.MustCompile(`(\( Phase = out => .*) INITIALISATION`)
	suchThat     = regexp.MustCompile(`(?:INITIALISATION|BEGIN) ((?:\w+ , )*\w+) : \( (.*?) \) (?:OPERATIONS|END|\|\|)`)
)

// sorted sorts a list whose separators may also stand inside brackets.
func sorted(list, separator string) string {
	var items []string
	depth := 0
	for item := range strings.SplitSeq(list, separator) {
		if depth > 0 {
			items[len(items)-1] += separator + item
		} else {
			items = append(items, item)
		}
		depth += strings.Count(item, "(") - strings.Count(item, ")")
	}
	slices.Sort(items)
	return strings.Join(items, separator)
}

// canonical removes the three arbitrary orders: that of the part numbers, of
// the constraints, and of the variables of a "becomes such that".
func canonical(text string) string {
	text = tokens(text)
	if imports := importsList.FindStringSubmatch(text); imports != nil {
		for _, part := range importedPart.FindAllStringSubmatch(imports[1], -1) {
			text = strings.ReplaceAll(text, part[1]+" .", "part_"+part[2]+" .")
		}
		list := importsList.FindStringSubmatch(text)[1]
		text = strings.Replace(text, list, sorted(list, " , "), 1)
	}
	if rules := invariant.FindStringSubmatch(text); rules != nil {
		text = strings.Replace(text, rules[1], sorted(rules[1], " & "), 1)
	}
	return suchThat.ReplaceAllStringFunc(text, func(whole string) string {
		parts := suchThat.FindStringSubmatch(whole)
		return strings.Replace(whole, parts[1]+" : ( "+parts[2], sorted(parts[1], " , ")+" : ( "+sorted(parts[2], " & "), 1)
	})
}

func corpusFiles(t *testing.T, folder string) map[string]string {
	t.Helper()
	names, _ := filepath.Glob(simtest.Corpus(t, "sysml", "coffee-machine", folder, "*"))
	texts := map[string]string{}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		texts[filepath.Base(name)] = string(text)
	}
	return texts
}

func TestCoffeeMachineIsReproducedTokenForToken(t *testing.T) {
	got, want := translate(t, coffeeMachine(t), sysml.BOptions{}), corpusFiles(t, "generated")
	if len(got) != 13 || len(want) != 13 {
		t.Fatalf("got %d files for %d, want 13", len(got), len(want))
	}
	for name, text := range want {
		same(t, canonical(got[name]), canonical(text))
		if strings.HasSuffix(name, "_1_i.imp") && sysml.IsHandWrittenB([]byte(text)) {
			t.Errorf("%s is taken for hand-written", name)
		}
	}
}

func TestStartersDifferFromTheHandCompletedOnesOnlyInTheirSchedule(t *testing.T) {
	got, want := translate(t, coffeeMachine(t), sysml.BOptions{Starters: true}), corpusFiles(t, "hand-completed")
	same(t, tokens(got["Timer_i.imp"]), tokens(want["Timer_i.imp"]))
	schedule := regexp.MustCompile(`_schedule = .*? END ; Write`)
	for _, name := range []string{"Selector_1_i.imp", "TempController_1_i.imp"} {
		same(t, schedule.ReplaceAllString(tokens(got[name]), ""), schedule.ReplaceAllString(tokens(want[name]), ""))
	}
	for name, text := range want {
		if !sysml.IsHandWrittenB([]byte(text)) || !sysml.IsHandWrittenB([]byte(got[name])) {
			t.Errorf("%s is not taken for hand-written", name)
		}
	}
}

func TestOtherCorpusModelsAreRefusedWithReasons(t *testing.T) {
	for name, reason := range map[string]string{
		"modes.uml":               "the file ../LevelAndMode/ManageLevelsAndModes.uml, which cannot be read",
		"MoRC_System.uml":         "port Subset026_OnboardFunctions.OrderToRBC1 has the direction inout",
		"cea_model_structure.uml": `block GSM-R has the name "GSM-R", which is not a B identifier`,
		"fhg_model.uml":           "fhg_model.uml:6:9: an unnamed constraint of OBU has no specification",
	} {
		files, findings := sysml.TranslateToB(simtest.Request(t, simtest.Corpus(t, "sysml", "other", name)), sysml.BOptions{})
		if files != nil {
			t.Errorf("%s was translated", name)
		}
		mentions(t, findings, reason)
		mentions(t, findings[0], "has no instance of a block")
	}
}

func TestScheduleFollowsTheDataFlow(t *testing.T) {
	files := translate(t, request(umltest.XML(plant)), sysml.BOptions{})
	want := `Box_1_schedule = VAR l_high, l_y IN
		part1.Phase_In; part1.Write_i_mode(i_mode); part1.Write_i_speed(i_speed); part1.Phase_ScheduleReq;
		part1.Gain_1_schedule; l_y <-- part1.Read_y;
		part2.Phase_In; part2.Write_y(l_y); part2.Phase_ScheduleReq; part2.Flag_1_schedule; l_high <-- part2.Read_high;
		high := l_high; y := l_y; Phase := out END;`
	for _, piece := range []string{want, "IMPORTS part1.Gain_1, part2.Flag_1", "i_speed := 1; high := FALSE; y := 0; limit := 3 OPERATIONS"} {
		if !strings.Contains(tokens(files["Box_1_i.imp"]), tokens(piece)) {
			t.Errorf("%s\nis not in\n%s", piece, files["Box_1_i.imp"])
		}
	}
	if !maps.Equal(files, translate(t, request(umltest.XML(plant)), sysml.BOptions{})) {
		t.Error("a second translation differs")
	}
}

func TestBuffersNeverStandForTwoThings(t *testing.T) {
	files := translate(t, request(umltest.XML(`
		block Source: out x NAT = 0
		block Odd: out a_x NAT = 0; out z NAT = 0
		block Sink: in u NAT = 0; in v NAT = 0
		block Top: var l_z NAT = 0; part a Source; part b Source; part odd Odd; part s Sink; link a.x s.u; link b.x s.v
		instance T Top: a A; b B; odd O; s S
		instance A Source
		instance B Source
		instance O Odd
		instance S Sink`)), sysml.BOptions{})
	for _, piece := range []string{"VAR l_a_x_2, l_b_x, l_a_x, l_odd_z IN", "Write_u(l_a_x_2); part4.Write_v(l_b_x)"} {
		if !strings.Contains(tokens(files["T_i.imp"]), tokens(piece)) {
			t.Errorf("%s is not in\n%s", piece, files["T_i.imp"])
		}
	}
}

func TestNestedTypesAreFlattened(t *testing.T) {
	files := translate(t, request(umltest.XML(`
		data Inner: z String = "a b"; b Integer = -3
		data Outer: inner Inner; a Boolean = TRUE
		flow Bus: outer Outer
		`+lone("out p Bus; rule c p_outer_inner_b < 0 /* END */"))), sysml.BOptions{Starters: true})
	if want := "p_outer_a := TRUE;\n    p_outer_inner_b := -3;\n    p_outer_inner_z := \"a b\"\n"; !strings.Contains(files["X_i.imp"], want) {
		t.Errorf("%s is not in\n%s", want, files["X_i.imp"])
	}
	if want := "p_outer_inner_z : STRING &\n    (Phase = out => (p_outer_inner_b < 0))\n"; !strings.Contains(files["X.mch"], want) {
		t.Errorf("%s is not in\n%s", want, files["X.mch"])
	}
}

// generatedCalls returns "INSTANCE OPERATION" for each call that a schedule
// leads to, as the generated implementations have them.
func generatedCalls(files map[string]string, instance string) []string {
	head, body, _ := strings.Cut(tokens(files[instance+"_i.imp"]), "OPERATIONS")
	parts := map[string]string{}
	for _, part := range importedPart.FindAllStringSubmatch(head, -1) {
		parts[part[1]] = part[2]
	}
	var calls []string
	for _, call := range importedPart.FindAllStringSubmatch(body, -1) {
		if calls = append(calls, parts[call[1]]+" "+call[2]); strings.HasSuffix(call[2], "_schedule") {
			calls = append(calls, generatedCalls(files, parts[call[1]])...)
		}
	}
	return calls
}

func checkOrder(t *testing.T, r sim.Request, files map[string]string, root string) {
	t.Helper()
	want := append([]string{root + " " + root + "_schedule"}, generatedCalls(files, root)...)
	for _, grain := range []string{"operation", "part", "cycle"} {
		m, trace := atGrain(t, simtest.Load(t, sysml.Language, r), grain), &sim.Trace{Skip: ^sim.KindsOf(sim.Begin)}
		for s := m.Initial(); s.Time() == 0; {
			s = step(t, m, s, proposal(t, m, s), trace)
		}
		var got []string
		for _, e := range trace.Events {
			got = append(got, e.Actor+" "+e.Name)
		}
		same(t, strings.Join(got, "; "), strings.Join(want, "; "))
	}
}

func TestSimulatedOrderIsTheGeneratedOne(t *testing.T) {
	for root, description := range map[string]string{"Top_1": plant, "Line_1": umltest.Line(120)} {
		r := request(umltest.XML(description))
		checkOrder(t, r, translate(t, r, sysml.BOptions{}), root)
	}
}

func TestCoffeeMachineRunsInTheOriginalTranslatorsOrder(t *testing.T) {
	checkOrder(t, coffeeMachine(t), corpusFiles(t, "generated"), "CoffeeMachine_1")
}

func BenchmarkTranslate(b *testing.B) {
	for _, instances := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(instances), func(b *testing.B) {
			xml := umltest.XML(umltest.Line(instances))
			b.SetBytes(int64(len(xml)))
			for b.Loop() {
				files, findings := sysml.TranslateToB(request(xml), sysml.BOptions{})
				if files == nil || len(slices.Collect(files)) < instances {
					b.Fatal(findings.Render())
				}
			}
		})
	}
}
