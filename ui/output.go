package ui

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"laris/sim"
)

// say writes one line to standard output. It may hold text from a model.
func (a *app) say(format string, args ...any) {
	if _, err := fmt.Fprintln(a.stdout, sim.Printable(fmt.Sprintf(format, args...))); err != nil {
		a.unsaid = err
	}
}

// remark writes one line to standard error. It may hold text from a model.
func (a *app) remark(format string, args ...any) {
	fmt.Fprintln(a.stderr, sim.Printable(fmt.Sprintf(format, args...)))
}

// report writes findings to standard error.
func (a *app) report(findings sim.Diagnostics) {
	for _, d := range findings {
		if d.Pos.IsValid() {
			fmt.Fprint(a.stderr, d.Render())
		} else {
			fmt.Fprint(a.stderr, "laris: "+strings.TrimLeft(d.Render(), " "))
		}
	}
}

func (a *app) addJSONFlag(command *cobra.Command) {
	command.Flags().BoolVar(&a.json, "json", false, "print the result as one JSON object")
}

// rawControls are what JSON may leave unescaped and a terminal may obey.
var rawControls = regexp.MustCompile(`[\x{7f}-\x{9f}\x{61c}\x{200e}\x{200f}\x{202a}-\x{202e}\x{2066}-\x{2069}]`)

// printJSON writes the command's one object to standard output.
func (a *app) printJSON(object any) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	if err := encoder.Encode(object); err != nil {
		return err
	}
	a.printed = true
	_, err := fmt.Fprint(a.stdout, rawControls.ReplaceAllStringFunc(text.String(), func(c string) string {
		return fmt.Sprintf(`\u%04x`, []rune(c)[0])
	}))
	return err
}

type placeJSON struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

func placeOf(pos sim.Pos) placeJSON { return placeJSON{pos.File(), pos.Line(), pos.Column()} }

type diagnosticJSON struct {
	placeJSON
	Severity string       `json:"severity"`
	Message  string       `json:"message"`
	Notes    []remarkJSON `json:"notes,omitempty"`
}

type remarkJSON struct {
	placeJSON
	Message string `json:"message"`
}

func diagnosticsJSON(findings sim.Diagnostics) []diagnosticJSON {
	list := []diagnosticJSON{}
	for _, d := range findings {
		item := diagnosticJSON{placeJSON: placeOf(d.Pos), Severity: d.Severity.String(), Message: d.Message}
		for _, r := range d.Related {
			item.Notes = append(item.Notes, remarkJSON{placeOf(r.Pos), r.Message})
		}
		list = append(list, item)
	}
	return list
}

// counted returns "1 step" or "2 steps".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
