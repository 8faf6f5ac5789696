package tui_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"laris/sim/laris"
	"laris/ui/internal/canvas"
	"laris/ui/internal/tui"
	"laris/ui/internal/tui/tuitest"
)

func TestGoldenScreens(t *testing.T) {
	d := tuitest.Open(t, "testdata/yard-open.scn", laris.Language)
	d.Press("g").Enter("9").Golden("overview")
	d.Press("i", "tab").Golden("composer").Press("esc")
	d.Press("g").Enter("4").Press("S").Golden("source")
	d.Press("B").Enter("lit").Press("y", "enter").Golden("why")
	d.Press("c", "<").Golden("compare")
	d.Press("esc", "w").Enter("Lamp.Lit").Press("b").Enter("line 17").Press("n", "W").Golden("watches")
}

// Whatever is pressed, at whatever size, the frame fits and nothing panics.
func TestRandomKeysAtRandomSizes(t *testing.T) {
	t.Chdir(yardFolder(t))
	replace(t, "yard.laris", "while true do", "")
	replace(t, "yard.laris", "mes link? BALL() = Partner |> link ! BALL()", "mes link? BALL() = skip")
	for seed := range uint64(4) {
		d := tuitest.Open(t, "yard-open.scn", laris.Language)
		mash(t, d, seed, 400)
	}
}

func mash(t *testing.T, d *tuitest.Driver, seed uint64, presses int) {
	t.Helper()
	keys := []string{"enter", "enter", "enter", "esc", "esc", "tab", "up", "down", "down", "left", "right", "end", "home", "pgdown"}
	for _, command := range d.Commands() {
		// These leave the simulator, or take their time.
		if len(command.Keys) > 0 && !slices.Contains([]string{"q", "e", "o", "p", "f", "F", "%", ":", "ctrl+s"}, command.Keys[0]) {
			keys = append(keys, command.Keys[0])
		}
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	width, height := 80, 24
	for range presses {
		switch rng.IntN(20) {
		case 0:
			width, height = 30+rng.IntN(140), 8+rng.IntN(44)
			d.Resize(width, height)
		case 1:
			d.ClickAt(rng.IntN(width), rng.IntN(height-1))
		default:
			d.Press(keys[rng.IntN(len(keys))])
		}
		rows := strings.Split(d.View(), "\n")
		if len(rows) != height || slices.ContainsFunc(rows, func(row string) bool { return ansi.StringWidth(row) != width }) {
			t.Fatalf("seed %d: the frame is not %d by %d:\n%s", seed, width, height, d.View())
		}
	}
}

var styleSequence = regexp.MustCompile(`\x1b\[[0-9;]*m`)

func TestModelTextNeverReachesTheTerminalRaw(t *testing.T) {
	t.Chdir(yardFolder(t))
	const hostile = "\x1b]0;title\x07\x1b[2J\u009b31m\u202e"
	replace(t, "yard.laris", "A small yard", hostile)
	name := "a" + hostile + ".scn"
	write(t, name, "# "+hostile+"\nmodel yard.laris\nmark "+hostile+"\nwatch "+hostile+"\nbreak "+hostile+"\n"+hostile+"\n")
	d := tuitest.Start(t, tui.Options{Loader: loader, Files: []string{name}, Theme: canvas.NewTheme(termenv.ANSI256, false)})
	for _, key := range []string{"down", "esc", "S", "home", "W", "B", "esc", "g", "tab", "esc", "ctrl+s", "esc", "o"} {
		text := styleSequence.ReplaceAllString(d.Press(key).View(), "")
		if strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && (unicode.IsControl(r) || r == '\u202e') }) || !strings.Contains(text, `\x1b`) {
			t.Fatalf("after %s the frame is %q", key, text)
		}
	}
}

func TestPlainTerminalGetsASCIIAndNoColour(t *testing.T) {
	d := tuitest.Start(t, tui.Options{Loader: loader, Files: []string{"testdata/yard-open.scn"}, Theme: canvas.NewTheme(termenv.Ascii, true)})
	plainStyle := regexp.MustCompile(`^\x1b\[([0147];?)*m$`)
	for _, key := range []string{">", "u", "y", "enter", "]", "]", "]", "?"} {
		frame := d.Press(key).View()
		if strings.ContainsFunc(frame, func(r rune) bool { return r > unicode.MaxASCII }) {
			t.Fatalf("after %s the frame is not ASCII:\n%s", key, frame)
		}
		for _, style := range styleSequence.FindAllString(frame, -1) {
			if !plainStyle.MatchString(style) {
				t.Fatalf("after %s the frame has the style %q", key, style)
			}
		}
	}
}

func TestNoTwoGlobalCommandsShareAKey(t *testing.T) {
	owners := map[string]string{}
	for _, c := range tuitest.Open(t, "testdata/yard.laris", laris.Language).Commands() {
		for _, key := range c.Keys {
			if strings.HasPrefix(c.Group, "In the pane") || c.Help == "" {
				continue
			}
			if other, taken := owners[key]; taken {
				t.Errorf("%s is the key of both %q and %q", key, other, c.Name)
			}
			owners[key] = c.Name
		}
	}
}

func TestEveryKeyIsInTheHelpAndTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/keys.md")
	if err != nil {
		t.Fatal(err)
	}
	d := tuitest.Open(t, "testdata/yard.laris", laris.Language).Resize(200, 200)
	for _, c := range d.Press("?").Commands() {
		d.Shows(c.Help)
		for _, key := range c.Keys {
			if c.Help != "" && !strings.Contains(string(manual), fmt.Sprintf("`%s`", key)) {
				t.Errorf("docs/keys.md does not have the key `%s` (%s)", key, c.Help)
			}
		}
	}
}
