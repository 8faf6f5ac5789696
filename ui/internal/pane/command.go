package pane

import (
	"context"
	"fmt"

	"laris/sim"
	"laris/ui/internal/canvas"
)

// A Command is something that the user can ask for. It is listed in the help
// and in the palette, with its keys.
type Command struct {
	Keys  []string // as Bubble Tea names them, but "space" for the blank; may be empty
	Name  string   // a word or two in lower case, for the footer
	Help  string   // what it does, as a phrase in lower case
	Group string   // the heading in the help; for a pane's command, the pane's title

	// Footer puts a global command in the footer. A pane's own keys are always there.
	Footer bool

	// Anytime allows it while a job is moving the run. It must then neither
	// change the run nor start a job that does.
	Anytime bool

	// Applies, if not nil, tells whether the command makes sense now.
	Applies func(Host) bool

	Run func(Host)
}

// A Job is work that may take long. The status line shows it, and esc cancels it.
type Job struct {
	Name string // such as "settling"

	// Aside marks a job that leaves the run alone, so that the user can go on
	// stepping. It must take what it needs of the session before it starts.
	// Other jobs run one at a time; after each, the recording is brought up to
	// date and the session gets a new moment if the run has changed.
	Aside bool

	// Cumulative has the panes mark what all its steps changed, not only the last.
	Cumulative bool

	// Work runs on another goroutine. It may call progress at any rate. If it
	// is nil, the job only refreshes the session.
	Work func(ctx context.Context, progress func(string)) error

	// Done, if not nil, gets the result of Work. Otherwise an error is shown.
	// It is not called if another run has been opened or reloaded meanwhile.
	Done func(error)
}

// A Prompt asks for a line of text.
type Prompt struct {
	Title string
	Text  string // what the line starts as
	Hint  string // shown while the line is empty

	// Recent holds whole lines to choose from, the likeliest first.
	Recent []string

	// Complete, if not nil, proposes ways to go on with the text before the cursor.
	Complete func(line string) sim.Completion

	// Tidy, if not nil, may rewrite the line after something was typed at its end.
	Tidy func(line string) string

	// Required refuses an empty line.
	Required bool

	// Check, if not nil, is asked after every key. A line with an error cannot
	// be entered.
	Check func(line string) error

	// Preview, if not nil, draws what entering a line that has no error would do.
	Preview func(line string, c canvas.Canvas)

	// Changed, if not nil, is told the line after every key, and the first
	// text again if the prompt is cancelled. Such a prompt takes one row only.
	Changed func(line string)

	Done func(line string)
}

// A Menu asks for one of several items. If none has a key, typing narrows the
// list by fuzzy search.
type Menu struct {
	Title string
	Text  string // a paragraph above the items
	Items []Item

	// Cancel, if not nil, is called when the menu is closed with no answer.
	Cancel func()
}

// An Item is one answer to a menu.
type Item struct {
	Key    string
	Label  string
	Detail string
	Run    func() // nil only closes the menu

	// Preview, if not nil, draws beside the menu while the item is selected.
	Preview func(c canvas.Canvas)
}

// Sayf shows a plain line until the next key.
func Sayf(h Host, format string, args ...any) {
	h.Say(canvas.Styled(fmt.Sprintf(format, args...), canvas.Plain))
}

// Count returns a number with a noun, as in "1 step" and "12,000 steps".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}

// Number returns n with commas between its thousands.
func Number(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", Number(n/1000), n%1000)
}
