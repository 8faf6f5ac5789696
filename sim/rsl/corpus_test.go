package rsl_test

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"laris/sim"
	"laris/sim/internal/simtest"
	"laris/sim/rsl"
	"laris/sim/search"
)

// rowsOf returns the rows of every table of one name, by the path of their file.
func rowsOf(t *testing.T, table string) map[string][]string {
	t.Helper()
	tables, _ := filepath.Glob(simtest.Corpus(t, "rsl", "*", table))
	rows := map[string][]string{}
	for _, name := range tables {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
			cells := strings.Split(line, "\t")
			rows[filepath.Join(filepath.Dir(name), cells[0])] = cells[1:]
		}
	}
	if len(rows) == 0 {
		t.Fatalf("no rows in any %s", table)
	}
	return rows
}

func shortName(t *testing.T, file string) string {
	return strings.TrimPrefix(file, simtest.Corpus(t, "rsl")+string(filepath.Separator))
}

func TestExpectedCountsAndVerdictsAlsoAfterUnfolding(t *testing.T) {
	details := rowsOf(t, "details.tsv")
	for file, row := range rowsOf(t, "expected.tsv") {
		t.Run(shortName(t, file), func(t *testing.T) {
			request := simtest.Request(t, file)
			m := simtest.Load(t, rsl.Language, request)
			got := explore(t, m, 2)
			if strconv.Itoa(got.States) != row[0] {
				t.Errorf("%d states, want %s", got.States, row[0])
			}
			for _, cell := range row[1:] {
				if name, want, _ := strings.Cut(cell, "="); got.Verdicts[name] != want {
					t.Errorf("%s: %q, want %s", name, got.Verdicts[name], want)
				}
			}
			compareDetails(t, m, got, details[file])

			unfolded := simtest.Load(t, rsl.Language, requestOfText(exported(t, rsl.WriteUnfolded, request, false)))
			if diff := cmp.Diff(got, explore(t, unfolded, 1)); diff != "" {
				t.Errorf("unfolding changed the outcome:\n%s", diff)
			}
		})
	}
}

func compareDetails(t *testing.T, m sim.Model, got outcome, row []string) {
	t.Helper()
	initial, edges, deadlocks, shortest := row[0], row[1], row[2], row[5]
	starts := len(initialStates(t, m))
	if strconv.Itoa(starts) != initial {
		t.Errorf("%d initial states, want %s", starts, initial)
	}
	if (got.Verdicts[search.NoDeadlock] == "holds") != (deadlocks == "0") {
		t.Errorf("%s %s, but there are %s deadlocks", search.NoDeadlock, got.Verdicts[search.NoDeadlock], deadlocks)
	}
	for _, name := range m.Info().Checks {
		if got.Verdicts[name] != "holds" {
			t.Errorf("%s %s", name, got.Verdicts[name])
		}
	}
	// The choice of an initial state is a step of ours.
	if name, want, has := strings.Cut(shortest, "="); has && strconv.Itoa(got.Steps[name]-min(starts-1, 1)) != want {
		t.Errorf("the counterexample of %s has %d steps, want %s", name, got.Steps[name], want)
	}
	if got.States > 1000 {
		return
	}
	count := 0
	for _, successors := range graphOf(t, m, 0) {
		count += len(successors)
	}
	if strconv.Itoa(count) != edges {
		t.Errorf("Step gives %d edges, want %s", count, edges)
	}
}

func TestRejectedFiles(t *testing.T) {
	for file, row := range rowsOf(t, "rejected.tsv") {
		t.Run(shortName(t, file), func(t *testing.T) {
			request := simtest.Request(t, file)
			// Real files have names that differ from their schemes', so only a strict check minds.
			request.Strict = row[2] == "module name mismatch"
			findings := rsl.Language.Check(request)
			switch row[0] {
			case "syntax", "type":
				at := slices.IndexFunc(findings, func(d sim.Diagnostic) bool { return d.Severity == sim.Error })
				if at < 0 || findings[at].Pos.File() != file {
					t.Errorf("not refused with a place (%s):\n%s", row[2], findings.Render())
				}
			case "unfold":
				if findings.HasErrors() {
					t.Errorf("a well-formed file is refused:\n%s", findings.Render())
				}
				if m, _ := rsl.Language.Load(request); m != nil {
					t.Errorf("it loads (%s)", row[2])
				}
				if rsl.WriteUnfolded(t.Context(), io.Discard, request, rsl.ExportOptions{}) == nil {
					t.Errorf("it unfolds (%s)", row[2])
				}
			}
		})
	}
}

// Every other file checks, and so does its unfolding.
func TestAcceptedFiles(t *testing.T) {
	rejected := rowsOf(t, "rejected.tsv")
	err := filepath.WalkDir(simtest.Corpus(t, "rsl"), func(file string, _ fs.DirEntry, err error) error {
		if filepath.Ext(file) != ".rsl" || rejected[file] != nil || strings.HasSuffix(file, "_base.rsl") {
			return err
		}
		request := simtest.Request(t, file)
		if findings := rsl.Language.Check(request); findings.HasErrors() {
			t.Errorf("%s", findings.Render())
		}
		var text strings.Builder
		if err := rsl.WriteUnfolded(t.Context(), &text, request, rsl.ExportOptions{}); err != nil {
			if message := err.Error(); !strings.Contains(message, "is unspecified") && !strings.Contains(message, "second value") {
				t.Error(err)
			}
			return nil
		}
		if findings := rsl.Language.Check(requestOfText(text.String())); findings.HasErrors() {
			t.Errorf("the unfolding of %s does not check:\n%s", file, findings.Render())
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestPublishedTestCasesAreTrue(t *testing.T) {
	request := simtest.Request(t, simtest.Corpus(t, "rsl/rslstar/faoc/station-opposite-dir/M1/Testing.rsl"))
	if findings := rsl.Language.Check(request); len(findings) > 0 {
		t.Error(findings.Render())
	}
}

// Brackets and layout differ between tools; names, order and everything else must not.
func TestUnfoldingsAreThePublishedOnes(t *testing.T) {
	bare := strings.NewReplacer("(", "", ")", "", " ", "", "\t", "", "\n", "")
	for source, published := range map[string]string{
		"thesis/SimpleRail":                "rslts/SimpleRail",
		"rslts/AxiomGeneric":               "rslts/AxiomGeneric",
		"rslts/ValueGeneric":               "rslts/ValueGeneric",
		"rslts/ValueGeneric3":              "rslts/ValueGeneric3",
		"rslts/NamedTransitionRulesSimple": "rslts/NamedTransitionRulesSimple",
	} {
		got := exported(t, rsl.WriteUnfolded, simtest.Request(t, simtest.Corpus(t, "rsl", source+".rsl")), true)
		if before, _, cut := strings.Cut(got, "ltl_assertion"); cut {
			got = before + "end"
		}
		want := simtest.Request(t, simtest.Corpus(t, "rsl", published+"_unfolded.rsl")).Sources[0].Text
		if diff := cmp.Diff(bare.Replace(want), bare.Replace(got)); diff != "" {
			t.Errorf("%s:\n%s", source, diff)
		}
	}
}

func TestPublishedTransitionExprIsTheModel(t *testing.T) {
	folder := simtest.Corpus(t, "rsl/rslstar/discorail2026")
	source := simtest.Load(t, rsl.Language, simtest.Request(t, filepath.Join(folder, "OneStation.rsl")))
	unfolded := simtest.Load(t, rsl.Language, simtest.Request(t, filepath.Join(folder, "OneStation_unfolded.rsl")))
	if diff := cmp.Diff(graphOf(t, source, 0), graphOf(t, unfolded, 0)); diff != "" {
		t.Error(diff)
	}
}
