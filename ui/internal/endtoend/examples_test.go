package endtoend

import (
	"os/exec"
	"strings"
	"testing"
)

func TestEveryExampleWorksWhereItIsCopied(t *testing.T) {
	list, err := exec.Command("laris", "example").Output()
	if err != nil || len(list) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	for line := range strings.Lines(string(list)) {
		name, folder := strings.Fields(line)[0], t.TempDir()
		for _, args := range [][]string{{"example", name, folder}, {"test", folder}} {
			if out, err := exec.Command("laris", args...).CombinedOutput(); err != nil {
				t.Errorf("%s: laris %s: %v\n%s", name, args[0], err, out)
			}
		}
	}
}
