package rsl_test

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/rsl"
)

var (
	rttSigns = strings.NewReplacer("==", "=", "!=", "~=", "!", "~", "&&", `/\`, "||", `\/`, "%", `\`, "{", "{.", "}", ".}")

	rttSubtype  = regexp.MustCompile(`^(\w+) == (\w+) (\w+) where (.*)$`)
	rttVariant  = regexp.MustCompile(`^\w+ == \w+( \| \w+)*$`)
	rttValue    = regexp.MustCompile(`^(const )?(\w+)((?:\[\d+\])*) (\w+)(?: == (.*))?$`)
	rttLength   = regexp.MustCompile(`\[(\d+)\]`)
	rttBaseType = strings.NewReplacer("int", "Int", "bool", "Bool", "nat", "Nat")
)

func rttSection(text, name string) string {
	_, rest, _ := strings.Cut(text, name+"\n")
	body, _, _ := strings.Cut(rest, name+"_END")
	return strings.TrimSpace(body)
}

func rttType(name string) string {
	if len(name) <= len("bool") {
		return rttBaseType.Replace(name)
	}
	return name
}

// fromRTT respells RTT as RSL* with a transition relation, which gives it a
// meaning. Initial values that match free are left out.
func fromRTT(t *testing.T, text string, free *regexp.Regexp) sim.Model {
	t.Helper()
	var declarations, variables, init strings.Builder
	for line := range strings.Lines(rttSection(text, "SYM_TABLE_DECL")) {
		line = strings.TrimRight(line, ";\n")
		subtype, value := rttSubtype.FindStringSubmatch(line), rttValue.FindStringSubmatch(line)
		switch {
		case subtype != nil:
			declarations.WriteString("\ntype " + subtype[1] + " = {| " + subtype[3] + " : " + rttType(subtype[2]) + " :- " + rttSigns.Replace(subtype[4]) + " |}")
		case rttVariant.MatchString(line):
			declarations.WriteString("\ntype " + line)
		case value == nil:
			t.Fatalf("this is no symbol: %s", line)
		default:
			typing := value[4] + " : " + rttLength.ReplaceAllString(value[3], `array {| i : Nat :- i < $1 |} of `) + rttType(value[2])
			if value[1] == "" {
				variables.WriteString("\nvariable " + typing)
			} else {
				declarations.WriteString("\nvalue " + typing + " = " + rttSigns.Replace(value[5]))
			}
		}
	}
	for line := range strings.Lines(rttSection(text, "INIT_VAL")) {
		if free == nil || !free.MatchString(line) {
			init.WriteString("\ninit_constraint " + rttSigns.Replace(line))
		}
	}
	invariant := strings.TrimSuffix(strings.TrimPrefix(rttSection(text, "PROP_SPEC"), "Globally["), "]")
	if invariant == "" {
		invariant = "true"
	}
	return load(t, declarations.String()+"\ntransition_system [TS]"+variables.String()+init.String()+
		"\ntransition_relation "+rttSigns.Replace(rttSection(text, "TRANS_REL"))+
		"\nend invariant [p] TS |- "+rttSigns.Replace(invariant))
}

// truthTable tells for each initial state whether the invariant holds in it.
func truthTable(t *testing.T, m sim.Model) map[string]bool {
	t.Helper()
	var holds func(f *sim.Formula, s sim.State) bool
	holds = func(f *sim.Formula, s sim.State) bool {
		if f.Op != sim.OpAtom {
			return holds(f.Left, s) && (f.Right == nil || holds(f.Right, s))
		}
		result, _ := f.Atom.Holds(s)
		return result
	}
	table := map[string]bool{}
	for _, s := range initialStates(t, m) {
		table[valuation(m, s)] = holds(m.(sim.Specified).Properties()[0].Formula, s)
	}
	return table
}

func TestRTTMeansWhatThePublishedSamplesDo(t *testing.T) {
	for _, sample := range []struct {
		source, published string
		free              string // the variables that are also tried at every value
	}{
		{"rslts/SimpleRail2.rsl", "rslts/SimpleRail_unfolded.rtt", "."},
		{"rslstar/discorail2026/OneStation.rsl", "rslstar/discorail2026/OneStation_unfolded.rtt", "^(hdPos_t1|index_t1|req_t1|reserveNextEvent|sbLock_sb1)"},
	} {
		t.Run(sample.source, func(t *testing.T) {
			request := simtest.Request(t, simtest.Corpus(t, "rsl", sample.source))
			theirs := simtest.Request(t, simtest.Corpus(t, "rsl", sample.published)).Sources[0].Text
			ours := exported(t, rsl.WriteRTT, request, false)
			reachable := graphOf(t, fromRTT(t, theirs, nil), 0)
			for what, m := range map[string]sim.Model{
				"the source":                  simtest.Load(t, rsl.Language, request),
				"our RTT":                     fromRTT(t, ours, nil),
				"our RTT with its dead rules": fromRTT(t, exported(t, rsl.WriteRTT, request, true), nil),
			} {
				if diff := cmp.Diff(reachable, graphOf(t, m, 0)); diff != "" {
					t.Errorf("%s differs:\n%s", what, diff)
				}
			}

			// In reachable states the invariant is always true, so go beyond them.
			free := regexp.MustCompile(sample.free)
			want, got := fromRTT(t, theirs, free), fromRTT(t, ours, free)
			if diff := cmp.Diff(graphOf(t, want, 1), graphOf(t, got, 1)); diff != "" {
				t.Errorf("the steps from unreachable states differ:\n%s", diff)
			}
			table, verdicts := truthTable(t, want), map[bool]bool{}
			for _, holds := range table {
				verdicts[holds] = true
			}
			if diff := cmp.Diff(table, truthTable(t, got)); diff != "" || len(verdicts) != 2 {
				t.Errorf("the invariants, which are %v, differ:\n%s", verdicts, diff)
			}
		})
	}
}

func TestRTTText(t *testing.T) {
	got := exported(t, rsl.WriteRTT, requestOf(`
		type Side == left | right, Side' = {| s : Side :- s ~= left |}, Two = {| i : Int :- i >= 0 /\ i < size |}
		value size : Int = 2, next : array Two of Two = {. 1, 0 .}
		transition_system [TS]
		variable at : Two := 0, seen : array Two of Bool := {. true, false .}, n : {| k : Nat :- k < 3 |}
		transition_rules ~seen[next[at]] ==> at' = next[at], seen'[at] = false [>] true ==> n' = if n > 0 then n - 1 else 0 end
		end
		ltl_assertion [a] TS |- G(n < 3), [b] TS |- U(at = 0, F(at = 1)), [c] TS |- G(seen[0] => at = 0)`), false)
	const want = `SYM_TABLE_DECL
Side == left | right;
Side_prime == Side s where s != left;
Two == int i where i >= 0 && i < 2;
n_type == nat k where k < 3;
const int size == 2;
const Two[2] next == { 1,0 };
Two at;
bool[2] seen;
n_type n;
SYM_TABLE_DECL_END

INIT_VAL
at == 0
seen[0] == true
seen[1] == false
INIT_VAL_END

TRANS_REL
(!seen[next[at]] && at' == next[at] && seen'[at] == false && n' == n && (at == 1 || seen'[1] == seen[1]) && (at == 0 || seen'[0] == seen[0])) ||
(true && seen[next[at]] && ((n > 0 && n' == n - 1) || (!(n > 0) && n' == 0)) && seen'[1] == seen[1] && seen'[0] == seen[0] && at' == at)
TRANS_REL_END

PROP_SPEC
Globally[
n < 3 &&
(!seen[0] || at == 0)
]
[at == 0]Until[Finally[at == 1]]
PROP_SPEC_END
`
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestRTTRefusesWhatItCannotSay(t *testing.T) {
	for declarations, message := range map[string]string{
		`transition_system [TS] variable s : Bool-set := {} end`:                                    "RTT has only",
		`transition_system [TS] variable int : Bool := true end`:                                    "reserved word",
		`transition_system [TS] variable x : Int := 1 transition_rules true ==> x' = 2 ** x end`:    "cannot be written in RTT",
		`transition_system [TS] variable x : Int := 1 transition_rules true ==> x' = x + 1 / 0 end`: "divided by zero",
	} {
		wantError(t, rsl.WriteRTT(t.Context(), io.Discard, requestOf(declarations), rsl.ExportOptions{}), message)
	}
}
