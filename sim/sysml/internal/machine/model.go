package machine

import (
	"slices"
	"strconv"
	"sync"

	"laris/sim"
	"laris/sim/sysml/internal/blocks"
)

// LanguageName is the name of the front end.
const LanguageName = "SysML"

// The grains.
const (
	byPart      = "part"
	byOperation = "operation"
	byCycle     = "cycle"
)

// feasibility is the built-in property that every leaf always has some values
// that meet its constraints.
const feasibility = "feasible"

type model struct {
	*program
	grain  string
	hosted []hosted
	info   func() sim.Info
	tries  [][]int64 // by slot: the values at which a variable of a leaf is tried
	focus  *focus    // nil outside a search
}

// New returns the model of a system, or nil with errors. It gives the open
// types of the system their bounds.
func New(system *blocks.System, settings []sim.Setting) (sim.Model, sim.Diagnostics) {
	var findings sim.Diagnostics
	settings = closeTypes(system, settings, &findings)
	if findings.HasErrors() {
		return nil, findings
	}
	p := newProgram(system)
	if p.bound(settings, &findings); findings.HasErrors() {
		return nil, findings
	}
	m := &model{program: p, grain: byPart, tries: p.chooseTries(nil)}
	m.info = sync.OnceValue(m.newInfo)
	return m, findings
}

// Info implements [sim.Model].
func (m *model) Info() sim.Info { return m.info() }

func (m *model) newInfo() sim.Info {
	info := sim.Info{Language: LanguageName, Name: m.system.Name, Sources: m.system.Sources, TimeUnit: "cycle", Bounds: m.statedBounds()}
	mayStick := false
	for _, u := range m.units {
		if m.isFree(u) {
			mayStick = mayStick || u.Block.HasPhase()
			continue
		}
		for _, c := range u.Block.Constraints {
			info.Checks = append(info.Checks, checkName(u, c))
		}
	}
	if mayStick || len(m.hosted) > 0 {
		info.Checks = append(info.Checks, feasibility)
	}
	return info
}

func checkName(u *unit, c blocks.Constraint) string { return u.Name + "." + c.Name }

// isFree tells whether the values of u are a choice.
func (m *model) isFree(u *unit) bool { return u.Block.IsLeaf() && m.guestOf(u) < 0 }

// Grains implements [sim.Grained].
func (m *model) Grains() []string { return []string{byPart, byOperation, byCycle} }

// Grain implements [sim.Grained].
func (m *model) Grain() string { return m.grain }

// AtGrain implements [sim.Grained].
func (m *model) AtGrain(grain string) (sim.Model, bool) {
	if !slices.Contains(m.Grains(), grain) {
		return nil, false
	}
	other := *m
	other.grain = grain
	return &other, true
}

// Pending implements [sim.Settler]: the rest of a cycle that has begun.
func (m *model) Pending(at sim.State) (sim.Choice, bool) {
	s := at.(*state)
	if s.next == 0 || s.stuck != "" {
		return nil, false
	}
	return m.nextChoice(s), true
}

// Phases implements [sim.Phased] with the steps that each part goes through.
func (m *model) Phases(at sim.State) sim.Phases {
	s := at.(*state)
	o := &m.operations[s.next]
	phases := sim.Phases{
		Names: []string{"phase in", "write", "schedule", "read"},
		Next:  2,
		Clock: "cycle " + strconv.Itoa(s.cycle) + ", at " + o.unit.Name,
	}
	switch o.Kind {
	case blocks.CallPhaseIn:
		phases.Next = 0
	case blocks.CallWrite:
		phases.Next = 1
	case blocks.CallRead:
		phases.Next = 3
	}
	return phases
}

// Sites implements [sim.Coverable].
func (m *model) Sites() []sim.Site {
	var sites []sim.Site
	seen := map[sim.Pos]bool{}
	add := func(kind, name string, pos sim.Pos) {
		if !seen[pos] {
			seen[pos] = true
			sites = append(sites, sim.Site{Kind: kind, Name: name, Pos: pos})
		}
	}
	for _, u := range m.units {
		add("schedule", u.Operation(blocks.CallSchedule, 0), u.Pos)
		for _, c := range u.Block.Constraints {
			add("constraint", u.Block.Name+"."+c.Name, c.Pos)
		}
	}
	for _, o := range m.operations {
		for _, t := range o.copies {
			add("connector", m.variables[t.from].path+" -> "+m.variables[t.to].path, t.pos)
		}
	}
	return sites
}

// Layout implements [sim.Mapped], with a link for each variable of a connector.
func (m *model) Layout() sim.Layout {
	var layout sim.Layout
	for _, u := range m.units {
		element := sim.Element{Name: u.Name, Class: u.Block.Name, Indicators: map[string]string{"phase": m.variables[u.phase].path}}
		if u.Parent != nil {
			element.Parent = u.Parent.Name
		}
		layout.Elements = append(layout.Elements, element)
	}
	for _, o := range m.operations {
		for _, t := range o.copies {
			from, to := &m.variables[t.from], &m.variables[t.to]
			layout.Links = append(layout.Links, sim.Link{From: from.unit.Name, FromPort: from.Name, To: to.unit.Name, ToPort: to.Name, Value: from.path})
		}
	}
	return layout
}
