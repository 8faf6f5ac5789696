package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Severity tells whether a diagnostic stops a model from loading.
type Severity uint8

// The severities.
const (
	Error Severity = iota + 1
	Warning
)

// String returns "error" or "warning".
func (s Severity) String() string {
	if s == Warning {
		return "warning"
	}
	return "error"
}

// A Diagnostic is a finding about a place in a source. It is also an error.
type Diagnostic struct {
	Pos      Pos
	Severity Severity
	Message  string // a phrase in lower case, in one line
	Related  []Remark
}

// A Remark points to another place that a diagnostic is about.
type Remark struct {
	Pos     Pos
	Message string
}

// Errorf returns an error at a place.
func Errorf(pos Pos, format string, args ...any) Diagnostic {
	return Diagnostic{Pos: pos, Severity: Error, Message: fmt.Sprintf(format, args...)}
}

// Warningf returns a warning at a place.
func Warningf(pos Pos, format string, args ...any) Diagnostic {
	return Diagnostic{Pos: pos, Severity: Warning, Message: fmt.Sprintf(format, args...)}
}

// Citing returns d with a remark about another place.
func (d Diagnostic) Citing(pos Pos, message string) Diagnostic {
	d.Related = append(slices.Clip(d.Related), Remark{pos, message})
	return d
}

// Error returns "file:line:col: message".
func (d Diagnostic) Error() string { return placed(d.Pos, d.Message) }

func placed(pos Pos, text string) string {
	if !pos.IsValid() {
		return text
	}
	return pos.String() + ": " + text
}

// Render returns d for a person: its heading, the source line with a caret,
// and its remarks. It is safe for a terminal, and ends with a newline.
func (d Diagnostic) Render() string {
	text := rendered(d.Pos, d.Severity.String()+": "+d.Message)
	for _, r := range d.Related {
		text += rendered(r.Pos, "note: "+r.Message)
	}
	return text
}

func rendered(pos Pos, heading string) string {
	if !pos.IsValid() {
		return "  " + Printable(heading) + "\n"
	}
	text := Printable(placed(pos, heading)) + "\n"
	line := pos.Source.Line(pos.Line())
	if strings.TrimSpace(line) == "" {
		return text
	}
	// A long line is shown only around the place.
	const margin = 80
	at := min(max(pos.Offset-pos.Source.lineStarts()[pos.Line()-1], 0), len(line))
	before, after := line[:at], line[at:]
	if len(before) > margin {
		before = "..." + strings.ToValidUTF8(before[len(before)-margin:], "")
	}
	if len(after) > margin {
		after = strings.ToValidUTF8(after[:margin], "") + "..."
	}
	before = Printable(before)
	indent := strings.Repeat(" ", utf8.RuneCountInString(before))
	return text + "    " + before + Printable(after) + "\n    " + indent + "^\n"
}

// Diagnostics is a list of findings. It is also an error.
type Diagnostics []Diagnostic

// MaxDiagnostics is the length at which a list stops taking findings.
const MaxDiagnostics = 1000

// Add appends d. A full list keeps only the first error that follows, with a
// remark that there may be more, so that it never looks clean when it is not.
func (list *Diagnostics) Add(d Diagnostic) {
	switch {
	case len(*list) < MaxDiagnostics:
		*list = append(*list, d)
	case len(*list) == MaxDiagnostics && d.Severity == Error:
		// It has the remark already if it comes from another full list.
		if cut := fmt.Sprintf("only the first %d findings are listed", MaxDiagnostics+1); !slices.Contains(d.Related, Remark{Message: cut}) {
			d = d.Citing(Pos{}, cut)
		}
		*list = append(*list, d)
	}
}

// Errorf adds an error.
func (list *Diagnostics) Errorf(pos Pos, format string, args ...any) {
	list.Add(Errorf(pos, format, args...))
}

// Warningf adds a warning.
func (list *Diagnostics) Warningf(pos Pos, format string, args ...any) {
	list.Add(Warningf(pos, format, args...))
}

// HasErrors tells whether any finding is an error.
func (list Diagnostics) HasErrors() bool {
	return slices.ContainsFunc(list, func(d Diagnostic) bool { return d.Severity == Error })
}

// Sort puts the findings in the order of their places.
func (list Diagnostics) Sort() {
	slices.SortStableFunc(list, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Pos.File(), b.Pos.File()), cmp.Compare(a.Pos.Offset, b.Pos.Offset))
	})
}

// Error returns the errors of the list, one to a line.
func (list Diagnostics) Error() string {
	var lines []string
	for _, d := range list {
		if d.Severity == Error {
			lines = append(lines, d.Error())
		}
	}
	return strings.Join(lines, "\n")
}

// Render returns all findings as [Diagnostic.Render] does.
func (list Diagnostics) Render() string {
	var b strings.Builder
	for _, d := range list {
		b.WriteString(d.Render())
	}
	return b.String()
}

// A LimitError says that work was cut short at one of the simulator's limits.
// It is no verdict on the model.
type LimitError struct {
	Pos     Pos
	Message string // names the limit and the place

	// Panics holds the first two panics, if any, of a step that is cut short.
	// They happen however it would have gone on. Only the first can be injected.
	Panics []Event
}

// Limitf returns the error for a limit that was reached at a place.
func Limitf(pos Pos, format string, args ...any) *LimitError {
	return &LimitError{Pos: pos, Message: fmt.Sprintf(format, args...)}
}

// Error returns "file:line:col: message".
func (e *LimitError) Error() string { return placed(e.Pos, e.Message) }
