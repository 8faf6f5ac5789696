package promela

import (
	"maps"
	"slices"

	"laris/sim"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
)

// A survey finds how large the finite things of the translation have to be.
type survey struct {
	classes   []*program.LSC // those that have components
	instances map[*program.LSC][]*program.Component
	bodies    map[*program.LSC][]*program.Body // those that can run, each after its callees

	links     []link // the channels that can ever hold a telegram
	receivers map[*program.Stmt][]link
	queued    map[*program.Signature]bool // the telegrams that can be in a queue
	width     int                         // the fields for their data
	wide      []bool                      // for each, whether it needs more than a byte
	queue     int

	low, high int64 // the Int indices that have a cell of their own
}

type link struct{ from, to *program.Component }

func (x *exporter) takeSurvey() {
	x.survey = &survey{
		instances: map[*program.LSC][]*program.Component{}, bodies: map[*program.LSC][]*program.Body{},
		receivers: map[*program.Stmt][]link{}, queued: map[*program.Signature]bool{},
		queue: minQueue, high: minHighIndex,
	}
	if len(x.Components) >= maxQueues {
		x.refuse(x.Components[maxQueues-1].Pos, "the system has %d components, and Spin has fewer than %d processes", len(x.Components), maxQueues)
		return
	}
	for _, c := range x.Components {
		if x.instances[c.LSC] = append(x.instances[c.LSC], c); len(x.instances[c.LSC]) == 1 {
			x.classes = append(x.classes, c.LSC)
			x.orderBodies(c.LSC)
			x.checkName(c.LSC.Name, c.LSC.Pos)
			for _, v := range slices.Concat(c.LSC.Params, c.LSC.Vars, c.LSC.Clocks) {
				x.checkName(v.Name, v.Pos)
			}
		}
	}
	x.findLinks()
	x.measureIndices()
	x.measureTelegrams()
	if queues := len(x.Components) + len(x.links); queues > maxQueues {
		x.refuse(x.Components[0].Pos, "the system needs %d buffers and channels, and Spin has %d", queues, maxQueues)
	}
}

// checkName refuses a name that Spin itself sees, and would crash on.
func (x *exporter) checkName(name string, pos sim.Pos) {
	if len(name) > maxNameLength {
		x.refuse(pos, "this name has more than %d characters", maxNameLength)
	}
}

// orderBodies refuses recursion, since a call is written out in place.
func (x *exporter) orderBodies(lsc *program.LSC) {
	const underWay = -1
	depths := map[*program.Body]int{}
	var visit func(*program.Body, int)
	visit = func(body *program.Body, callers int) {
		depths[body] = underWay
		depth := 1
		for s := range program.Walk(body.Stmts) {
			if s.Kind != program.Call {
				continue
			}
			if depths[s.Callee] == 0 && callers < maxCallDepth {
				visit(s.Callee, callers+1)
			}
			switch below := depths[s.Callee]; {
			case below == underWay:
				x.refuse(s.Pos, "%s is recursive, and Promela has no recursion", s.Callee.Name)
			case below == 0 || callers+below > maxCallDepth:
				x.refuse(s.Pos, "calls are nested more than %d deep here", maxCallDepth)
			default:
				depth = max(depth, below+1)
			}
		}
		depths[body] = depth
		x.bodies[lsc] = append(x.bodies[lsc], body)
	}
	for _, body := range lsc.Bodies {
		if !body.IsProc {
			visit(body, 0)
		}
	}
}

// eachStmt visits the statements of an LSC that can run.
func (s *survey) eachStmt(lsc *program.LSC, visit func(*program.Stmt)) {
	for _, body := range s.bodies[lsc] {
		for stmt := range program.Walk(body.Stmts) {
			visit(stmt)
		}
	}
}

// eachTelegram visits those that the start holds and the environment offers.
func (x *exporter) eachTelegram(visit func(*machine.Telegram)) {
	var all []*machine.Telegram
	for _, part := range x.Parts {
		all = append(all, part.Buffer...)
		for _, clock := range part.Local.Clocks {
			all = append(all, clock.Telegram)
		}
	}
	for _, channel := range x.Channels {
		all = append(all, channel.Telegrams...)
	}
	for _, offer := range x.Offers {
		all = append(all, offer.Telegram)
	}
	for _, telegram := range all {
		if telegram != nil {
			visit(telegram)
		}
	}
}

// eachValue visits what the variables and parameters hold at the start, and
// the data of eachTelegram, for which there is no component.
func (x *exporter) eachValue(visit func(*program.Component, *program.Variable, data.Value)) {
	for i, c := range x.Components {
		for slot, v := range c.LSC.Params {
			visit(c, v, c.Args[slot])
		}
		for _, v := range c.LSC.Vars {
			visit(c, v, x.Parts[i].Local.Var(v))
		}
	}
	x.eachTelegram(func(t *machine.Telegram) {
		for i, arg := range t.Args {
			visit(nil, t.Params[i], arg)
		}
	})
}

// measureIndices gives a cell to each Int index that is written at the start,
// or by a constant in the source.
func (x *exporter) measureIndices() {
	include := func(pos sim.Pos, index data.Index, n int64) {
		switch {
		case !isUnbounded(index):
		case n < -maxCells || n > maxCells:
			x.refuse(pos, "an array has a value of its own at index %d, and Int indices must lie within %d of 0", n, maxCells)
		default:
			x.low, x.high = min(x.low, n), max(x.high, n)
		}
	}
	x.eachValue(func(_ *program.Component, v *program.Variable, value data.Value) {
		for entry := range v.Type.Entries(value) {
			for i, key := range entry.Keys {
				include(v.Pos, v.Type.Indices[i], key.N)
			}
		}
	})
	// The arguments of a literal are entries of one more than its indices.
	includeKeys := func(t *data.Type, args []*program.Expr) {
		for i, key := range args {
			if i %= len(t.Indices) + 1; i < len(t.Indices) && key != nil && key.Op == program.Const {
				include(key.Pos, t.Indices[i], key.Value.N)
			}
		}
	}
	for _, lsc := range x.classes {
		x.eachStmt(lsc, func(s *program.Stmt) {
			if s.Kind == program.AssignEntry {
				includeKeys(s.Target.Type, s.Args)
			}
			operands := s.Operands()
			for _, arm := range s.Arms {
				operands = append(operands, arm.Cond)
			}
			for _, operand := range operands {
				operand.Visit(func(e *program.Expr) {
					if e.Op == program.Literal {
						includeKeys(e.Type, e.Args)
					}
				})
			}
		})
	}
}

func (x *exporter) measureTelegrams() {
	x.eachTelegram(func(t *machine.Telegram) { x.queued[t.Signature] = true })
	for _, lsc := range x.classes {
		for _, body := range x.bodies[lsc] {
			x.queued[body.Telegram] = true
		}
		x.eachStmt(lsc, func(s *program.Stmt) { x.queued[s.Telegram] = x.queued[s.Telegram] || len(x.receivers[s]) > 0 })
	}
	for _, signature := range x.Signatures {
		if !x.queued[signature] {
			continue
		}
		x.checkName(signature.Name, signature.Pos)
		fields := 0
		for _, param := range signature.Params {
			for range x.cells(param.Type, signature.Pos) {
				if fields == len(x.wide) {
					x.wide = append(x.wide, false)
				}
				x.wide[fields] = x.wide[fields] || isWide(param.Type)
				fields++
			}
		}
		if x.width = max(x.width, fields); fields > maxDataFields {
			x.refuse(signature.Pos, "telegram %s carries %d values, and at most %d fit", signature.Name, fields, maxDataFields)
		}
	}
	if names := x.telegramNames(); len(names) > maxTelegrams {
		x.refuse(x.Components[0].Pos, "the system has %d telegrams, and Spin has %d", len(names), maxTelegrams)
	}
	for _, part := range x.Parts {
		x.queue = max(x.queue, 2*len(part.Buffer))
	}
	for _, channel := range x.Channels {
		x.queue = max(x.queue, 2*len(channel.Telegrams))
	}
}

func telegramName(s *program.Signature) string {
	if s.Owner != nil {
		return "own_" + s.Name
	}
	return "mes_" + s.Name
}

func (x *exporter) telegramNames() []string {
	names := map[string]bool{}
	for _, signature := range x.Signatures {
		if x.queued[signature] {
			names[telegramName(signature)] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}
