package views_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"laris/sim/scenario"
	"laris/ui/internal/bundle"
	"laris/ui/internal/tui"
	"laris/ui/internal/tui/tuitest"
)

var (
	keyRow    = regexp.MustCompile("^\\| (`.*) \\| (.*) \\|$")
	keyOrText = regexp.MustCompile("`([^`]+)`|\"([^\"]+)\"")
	code      = regexp.MustCompile("`([^`]+)`")
)

// TestTutorial follows the page itself: it presses the keys of each table row,
// and looks on the screen for what the row and the pictures after it show.
func TestTutorial(t *testing.T) {
	page, err := os.ReadFile("../../../docs/tutorial.md")
	if err != nil {
		t.Fatal(err)
	}
	d := tuitest.Start(t, tui.Options{Loader: scenario.Loader{Reader: bundle.Reader, Languages: languages}})
	rows, inPicture := 0, false
	for line := range strings.SplitSeq(string(page), "\n") {
		switch row := keyRow.FindStringSubmatch(line); {
		case strings.HasPrefix(line, "```"):
			inPicture = line == "```text"
		case inPicture:
			d.Shows(line[1:]) // the first column is the cursor's
		case row != nil:
			rows++
			for _, input := range keyOrText.FindAllStringSubmatch(row[1], -1) {
				if input[1] != "" {
					d.Press(input[1])
				} else {
					d.Press(strings.Split(input[2], "")...)
				}
			}
			for _, shown := range code.FindAllStringSubmatch(row[2], -1) {
				d.Shows(shown[1])
			}
		}
	}
	if want := strings.Count(string(page), "\n| `"); rows != want || rows == 0 {
		t.Errorf("followed %d rows of %d", rows, want)
	}
}
