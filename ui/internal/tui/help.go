package tui

import (
	"slices"
	"strings"

	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
)

// Commands returns every command of the open run, also those that do not apply
// now and those of panes without the focus.
func (a *App) Commands() []pane.Command {
	if a.session == nil {
		return a.pickerCommands()
	}
	commands := a.globalCommands()
	for _, s := range a.board.slots() {
		commands = append(commands, paneKeys(s)...)
	}
	return commands
}

const signGroup = "Signs"

// legend is what the help lists beside the commands.
var legend = []pane.Command{
	{Group: screenGroup, Keys: []string{"↑", "↓", "k", "j"}, Help: "move in the focused pane"},
	{Group: screenGroup, Keys: []string{"←", "→", "h", "l"}, Help: "fold and unfold, or scroll sideways"},
	{Group: screenGroup, Keys: []string{"pgup", "pgdown"}, Help: "move by a page; home and end go all the way"},
	{Group: screenGroup, Keys: []string{"mouse"}, Help: "a click selects, a double click is enter, the wheel scrolls"},
	{Group: screenGroup, Keys: []string{"ctrl+z"}, Help: "suspend"},
	{Group: signGroup, Keys: []string{"*"}, Help: "changed by the last action; in the source, run by the last step"},
	{Group: signGroup, Keys: []string{"="}, Help: "a parameter"},
	{Group: signGroup, Keys: []string{"[2]"}, Help: "telegrams in a component's buffer"},
	{Group: signGroup, Keys: []string{"►"}, Help: "the present step; in the source, the next statement"},
	{Group: signGroup, Keys: []string{"→", "»"}, Help: "sent to a component; sent out of the model"},
	{Group: signGroup, Keys: []string{"‹1/2›"}, Help: "a fork of the history"},
	{Group: signGroup, Keys: []string{"◆", "●"}, Help: "a bookmark; a breakpoint"},
	{Group: signGroup, Keys: []string{"✓", "✗", "?"}, Help: "an expectation that is met, has failed, or is not decided"},
}

func (a *App) help() {
	commands := append(a.Commands(), legend...)
	var groups []string
	if a.board != nil && a.board.focus != a.board.choices && len(a.board.focus.keys()) > 0 {
		groups = append(groups, paneKeys(a.board.focus)[0].Group)
	}
	for _, c := range commands {
		if !slices.Contains(groups, c.Group) {
			groups = append(groups, c.Group)
		}
	}
	lines := []canvas.Line{canvas.Styled("enter takes the selected choice, u undoes, t ticks, q quits.", canvas.Plain)}
	for _, group := range groups {
		lines = append(lines, nil, canvas.Styled(group, canvas.Strong))
		for _, c := range commands {
			if c.Group == group && c.Help != "" {
				lines = append(lines, helpLines(c, a.screen.Width())...)
			}
		}
	}
	a.Read("Help", lines)
}

func helpLines(c pane.Command, width int) []canvas.Line {
	const column, margins = 13, 5
	keys := strings.Join(c.Keys, " ")
	if keys == "" {
		keys = ": " + c.Name
	}
	var lines []canvas.Line
	for _, text := range canvas.Wrap(c.Help, width-max(column, canvas.Width(keys))-margins) {
		lines, keys = append(lines, canvas.Styled(canvas.Pad(keys, column)+" ", canvas.Accent).Add(text, canvas.Plain)), ""
	}
	return lines
}
