package tui

import (
	"laris/ui/internal/drive"
	"laris/ui/internal/find"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/choices"
	"laris/ui/internal/panes/monitors"
	"laris/ui/internal/panes/source"
	"laris/ui/internal/panes/state"
	"laris/ui/internal/panes/timeline"
	"laris/ui/internal/panes/watch"
	"laris/ui/internal/panes/why"
	"laris/ui/internal/views/blocks"
	"laris/ui/internal/views/plot"
	"laris/ui/internal/views/sequence"
	"laris/ui/internal/views/timing"
	"laris/ui/internal/views/track"
)

// views is the table of the panes that have a tab, in the order of their tabs.
// The model's own panels come after the first.
var views = []pane.View{
	source.View,
	track.View,
	blocks.View,
	sequence.View,
	timing.View,
	plot.View,
	why.View,
	monitors.View,
	watch.View,
	state.CompareView,
}

// commandSets is the table of the commands that belong to no pane. Each set is
// made anew for each run, so it may keep state.
var commandSets = []func() []pane.Command{
	drive.Commands,
	choices.InputCommands,
	timeline.Commands,
	find.Commands,
}
