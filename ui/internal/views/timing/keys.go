package timing

import (
	"slices"

	"laris/sim"
	"laris/ui/internal/pane"
)

func (d *diagram) Keys() []pane.Command {
	return []pane.Command{{
		Keys: []string{"enter"}, Name: "go to", Help: "go to the end of this slice, or to this step",
		Run: func(h pane.Host) {
			s := h.Session()
			_, last := request{tip: s.Now.Point, bySteps: d.bySteps}.bounds(s.History(), max(d.cursor, 0))
			h.Goto(last)
		},
	}, {
		Keys: []string{"c"}, Name: "choose", Help: "add a variable or a clock, or take one out", Anytime: true,
		Run: d.choose,
	}, {
		Keys: []string{"space"}, Name: "drop", Help: "take this row out", Anytime: true,
		Run: func(h pane.Host) {
			if path, ok := d.current(); ok {
				d.chosen = slices.Clone(d.paths(h.Session()))
				d.toggle(path)
			}
		},
	}, {
		Keys: []string{"d"}, Name: "steps", Help: "switch between a column for each slice and one for each step", Anytime: true,
		Applies: func(h pane.Host) bool { return hasTime(h.Session()) },
		Run:     func(pane.Host) { d.bySteps, d.moment = !d.bySteps, nil },
	}, {
		Keys: []string{"+"}, Name: "wider", Help: "widen the columns", Anytime: true,
		Run: func(pane.Host) { d.zoom = min(max(2*d.cells, narrowest), widest) },
	}, {
		Keys: []string{"-"}, Name: "narrower", Help: "narrow the columns", Anytime: true,
		Run: func(pane.Host) { d.zoom = max(d.cells/2, narrowest) },
	}}
}

func (d *diagram) Commands() []pane.Command {
	return []pane.Command{{
		Keys: []string{"="}, Name: "chart", Group: title, Anytime: true,
		Help:    "add the variable or clock at the cursor to the timing diagram, or take it out",
		Applies: func(h pane.Host) bool { return chartable(h.Subject().Node) },
		Run: func(h pane.Host) {
			path := h.Subject().Node.Path
			if d.toggle(path); slices.Contains(d.chosen, path) {
				pane.Sayf(h, "%s is in the timing diagram.", path)
			} else {
				pane.Sayf(h, "%s is out of the timing diagram.", path)
			}
		},
	}}
}

func chartable(n sim.Node) bool {
	return n.Path != "" && (n.Kind == sim.VariableNode || n.Kind == sim.ClockNode || n.Kind == sim.QueueNode)
}

func (d *diagram) choose(h pane.Host) {
	menu := pane.Menu{Title: "Add to the timing diagram"}
	for n := range h.Session().Now.Tree.Values() {
		if !chartable(n) {
			continue
		}
		item := pane.Item{Label: n.Path, Detail: n.Class, Run: func() { d.toggle(n.Path) }}
		if slices.Contains(d.chosen, n.Path) {
			item.Detail = "shown: take it out"
		}
		menu.Items = append(menu.Items, item)
	}
	h.Pick(menu)
}
