package endtoend

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

type larisRun struct {
	Time      int
	Outputs   []string
	Actions   map[string]int
	Variables map[string]string
}

// TestLARISCorpus holds "laris run --json" against each expected result. A
// scenario with no run line must give the same at statement grain.
func TestLARISCorpus(t *testing.T) {
	corpus := os.Getenv("LARIS_CORPUS")
	if corpus == "" {
		t.Skip("LARIS_CORPUS is not set")
	}
	results, _ := filepath.Glob(filepath.Join(corpus, "laris", "*.json"))
	if len(results) == 0 {
		t.Fatal("the corpus has no expected results")
	}
	for _, result := range results {
		if strings.HasSuffix(result, "-explore.json") {
			continue
		}
		scenario := strings.TrimSuffix(result, ".json") + ".scn"
		want := decodeLARISRun(t)(os.ReadFile(result))
		grains := []string{"flow", "statement"}
		if text, _ := os.ReadFile(scenario); regexp.MustCompile(`(?m)^run `).Match(text) {
			grains = grains[:1]
		}
		for _, grain := range grains {
			got := decodeLARISRun(t)(exec.CommandContext(t.Context(), "laris", "run", scenario, "--json", "--grain", grain).Output())
			// The corpus lists only the variables that are not arrays.
			maps.DeleteFunc(got.Variables, func(_, value string) bool { return strings.HasPrefix(value, "{") })
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("%s at %s grain (-want +got):\n%s", scenario, grain, diff)
			}
		}
	}
}

func decodeLARISRun(t *testing.T) func([]byte, error) larisRun {
	return func(text []byte, err error) (run larisRun) {
		t.Helper()
		if err == nil {
			err = json.Unmarshal(text, &run)
		}
		if err != nil {
			t.Fatal(err)
		}
		return run
	}
}
