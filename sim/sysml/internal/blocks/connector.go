package blocks

import (
	"slices"

	"laris/sim"
	"laris/sim/sysml/internal/xmi"
)

// An end is a port of a block, or of one of its parts.
type end struct {
	part *feature // nil for the block's own port
	port *feature
}

// isSource tells whether values come out of e, as seen inside the block.
func (e end) isSource() bool { return (e.port.role == inPort) == (e.part == nil) }

func (e end) String() string {
	direction := "out"
	if e.port.role == inPort {
		direction = "in"
	}
	if e.part == nil {
		return "the block's own " + direction + " port " + e.port.name
	}
	return "the " + direction + " port " + e.part.name + "." + e.port.name
}

// A link is a connector that meets the rules.
type link struct {
	from, to end
	pos      sim.Pos
}

// A wiring is the connectors of one block.
type wiring struct {
	*block
	links   []link
	sources map[end]link

	// doubtful holds the ports at connectors with an error, which may be what
	// was meant to feed them.
	doubtful map[*feature]bool
}

func (r *reader) readConnectors(b *block) {
	w := &wiring{block: b, sources: map[end]link{}, doubtful: map[*feature]bool{}}
	for e := range b.element.Named("ownedConnector") {
		r.readConnector(w, nameOf(e, "connector", b.Name))
	}
	for _, p := range b.parts {
		if !r.countVariables(b.named, p.inner.FirstOutput) {
			return
		}
		for _, port := range p.inner.inPorts {
			if _, fed := w.sources[end{p, port}]; !fed && !w.doubtful[port] && len(r.findings) <= sim.MaxDiagnostics {
				r.errorf(p.named, "has no source for its in port %s; an in port needs exactly one connector to it", port.name)
			}
		}
	}
	r.orderParts(w)
	if !r.findings.HasErrors() {
		w.feed()
	}
}

func (r *reader) readConnector(w *wiring, n named) {
	var ends []end
	sound := true
	for e := range n.element.Named("end") {
		found, ok := r.readEnd(w, n, e)
		ends, sound = append(ends, found), sound && ok
	}
	if len(ends) != 2 {
		r.errorf(n, "has %d ends; it needs two", len(ends))
	} else if sound && r.join(w, n, ends[0], ends[1]) {
		return
	}
	for _, e := range ends {
		w.doubtful[e.port] = true
	}
}

func (r *reader) readEnd(w *wiring, n named, e *xmi.Element) (end, bool) {
	port := r.target(n, e, "role", "port at one end")
	if port == nil {
		return end{}, false
	}
	owner := r.blocks[port.Parent]
	if owner == nil || r.files.Kind(port) != "Port" || owner.features[port] == nil {
		r.findings.Errorf(e.Pos, "%s ends at %s; a connector joins two flow ports", n, r.describe(port))
		return end{}, false
	}
	found := end{port: owner.features[port]}
	path := r.files.References(e, "partWithPort")
	if nested := r.files.Stereotype(e, "NestedConnectorEnd"); nested != nil {
		if deep := r.files.References(nested, "propertyPath"); len(deep) > 1 || len(path) == 0 {
			path = deep
		}
	}
	holder := w.block
	if len(path) > 0 {
		if found.part = w.features[path[0].Target]; len(path) > 1 || found.part == nil || found.part.role != part && found.part.role != faulty {
			r.findings.Errorf(e.Pos, "%s ends at %s, but not on a part of %s; a connector cannot cross the border of a part", n, found.port.named, w.named)
			return found, false
		}
		if holder = found.part.inner; holder == nil {
			return found, false
		}
	}
	if holder != owner {
		r.findings.Errorf(e.Pos, "%s ends at %s as if that were a port of %s", n, found.port.named, holder.named)
		return found, false
	}
	return found, found.port.role != faulty
}

// join notes the link between two ends, in whichever order they come.
func (r *reader) join(w *wiring, n named, from, to end) bool {
	if to.isSource() {
		from, to = to, from
	}
	earlier, fed := w.sources[to]
	switch {
	case to.isSource():
		r.errorf(n, "joins two sources: %s and %s", to, from)
	case !from.isSource():
		r.errorf(n, "joins two targets: %s and %s", from, to)
	case from.port.typ != to.port.typ && from.port.typ != nil && to.port.typ != nil:
		r.errorf(n, "joins ports of different types: %s is %s, and %s is %s", from, from.port.typ.name, to, to.port.typ.name)
	case fed:
		r.findings.Add(finding(n, "is a second source for %s", to).Citing(earlier.pos, "the first is here"))
	case len(w.parts) == 0 && !w.partial:
		r.warnf(n, "is in a block without parts, so it is not translated; write a constraint instead")
	default:
		w.sources[to] = link{from, to, n.pos()}
		w.links = append(w.links, w.sources[to])
		return true
	}
	return false
}

// feed tells each input of a part, and each output of the block, its source.
func (w *wiring) feed() {
	for _, l := range w.links {
		feeds := &w.Results
		if l.to.part != nil {
			feeds = &l.to.part.part.Feeds
		}
		var from *Part
		if l.from.part != nil {
			from = l.from.part.part
		}
		for i := range l.to.port.count {
			*feeds = append(*feeds, Feed{Target: l.to.port.first + i, From: from, Source: l.from.port.first + i, Pos: l.pos})
		}
	}
	byTarget := func(a, b Feed) int { return a.Target - b.Target }
	slices.SortFunc(w.Results, byTarget)
	for _, p := range w.Parts {
		slices.SortFunc(p.Feeds, byTarget)
	}
}
