package blocks

import (
	"image"
	"slices"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/views/board"
)

// A port is a row of a box.
type port struct {
	name, path string // the path is that of its value
	input      bool   // wires end here
	box        *box
	at         image.Point // on the box's side
}

// A box is a part. The ports of the whole stand in two boxes with no frame.
type box struct {
	sim.Element
	bare    bool
	ports   []*port
	feeders []*box
	column  int
	area    image.Rectangle
}

// A connector is the wires that leave one port.
type connector struct {
	from *port
	to   []*port
	net  board.Net
}

// An inside is the picture of one block: its parts in columns along the flow of
// data, between its own inputs and outputs.
type inside struct {
	whole      sim.Element
	columns    [][]*box
	connectors []*connector
	size       image.Point
	spots      []board.Spot
}

// newInside returns the picture of a block, given its parts, the links between
// them and it, and where to find the ports that the links leave out.
func newInside(whole sim.Element, parts []sim.Element, links []sim.Link, portsOf func(part string) []*port) *inside {
	in := &inside{whole: whole}
	inputs, outputs := &box{Element: whole, bare: true}, &box{Element: whole, bare: true}
	boxes, ordered := map[string]*box{}, make([]*box, len(parts))
	for i, e := range parts {
		ordered[i] = &box{Element: e, ports: portsOf(e.Name)}
		boxes[e.Name] = ordered[i]
	}
	// Seen from inside, an input of the whole is where wires start.
	for _, p := range portsOf(whole.Name) {
		if p.input = !p.input; p.input {
			outputs.ports = append(outputs.ports, p)
		} else {
			inputs.ports = append(inputs.ports, p)
		}
	}
	leaving := map[*port]*connector{}
	for _, link := range links {
		source, target := boxes[link.From], boxes[link.To]
		if source == nil {
			source = inputs
		}
		if target == nil {
			target = outputs
		} else if source != inputs {
			target.feeders = append(target.feeders, source)
		}
		from, to := source.port(link.FromPort, link.Value, false), target.port(link.ToPort, "", true)
		if leaving[from] == nil {
			leaving[from] = &connector{from: from}
			in.connectors = append(in.connectors, leaving[from])
		}
		if !slices.Contains(leaving[from].to, to) {
			leaving[from].to = append(leaving[from].to, to)
		}
	}
	in.fillColumns(inputs, ordered, outputs)
	return in
}

// port finds a port, or adds one that the state does not list.
func (b *box) port(name, path string, input bool) *port {
	i := slices.IndexFunc(b.ports, func(p *port) bool { return p.name == name && p.input == input })
	if i < 0 {
		i, b.ports = len(b.ports), append(b.ports, &port{name: name, path: path, input: input})
	}
	return b.ports[i]
}

// fillColumns puts each part one column after the last that feeds it.
func (in *inside) fillColumns(inputs *box, parts []*box, outputs *box) {
	var settle func(b *box) int
	settle = func(b *box) int {
		if b.column == 0 {
			b.column = 1 // also ends a cycle
			for _, feeder := range b.feeders {
				b.column = max(b.column, settle(feeder)+1)
			}
		}
		return b.column
	}
	for _, b := range parts {
		outputs.column = max(outputs.column, settle(b))
	}
	outputs.column++
	in.columns = make([][]*box, outputs.column+1)
	for _, b := range append(parts, inputs, outputs) {
		in.columns[b.column] = append(in.columns[b.column], b)
		for _, p := range b.ports {
			p.box = b
		}
	}
}

// stack gives the boxes their rows and widths, and returns the height of the tallest column.
func (in *inside) stack(widthOf func(*box) int) (height int) {
	for _, column := range in.columns {
		y, width := 1, 0
		for _, b := range column {
			width = max(width, widthOf(b))
		}
		for _, b := range column {
			b.area = image.Rect(0, y, width, y+len(b.ports)+2)
			for i, p := range b.ports {
				p.at.Y = y + 1 + i
			}
			y = b.area.Max.Y
		}
		height = max(height, y)
	}
	return height
}

// A gutter holds the upright wires between two columns, from left to right:
// those that leave for the bus below the boxes, those that go straight to the
// next column, and those that come up from the bus. In that order no two level
// wires lie on each other.
type gutter struct {
	leaving, direct, arriving []*connector
	left                      int
}

func (g *gutter) width() int { return len(g.leaving) + len(g.direct) + len(g.arriving) + 3 }

func (g *gutter) lane(c *connector, group int) int {
	groups := [][]*connector{g.leaving, g.direct, g.arriving}
	return g.left + 1 + len(slices.Concat(groups[:group]...)) + slices.Index(groups[group], c)
}

// admit gives c a direct lane: after those that start in a row where it ends,
// and before those that end in the row where it starts. That may be impossible.
func (g *gutter) admit(c *connector) bool {
	endsIn := func(c *connector, y int) bool {
		return slices.ContainsFunc(c.to, func(p *port) bool { return p.at.Y == y })
	}
	earliest, latest := 0, len(g.direct)
	for i, other := range g.direct {
		if endsIn(c, other.from.at.Y) {
			earliest = i + 1
		}
		if endsIn(other, c.from.at.Y) {
			latest = min(latest, i)
		}
	}
	if earliest > latest {
		return false
	}
	// Wires that fall nest to the left, and those that rise to the right, without crossing.
	if c.to[0].at.Y > c.from.at.Y {
		latest = earliest
	}
	g.direct = slices.Insert(g.direct, latest, c)
	return true
}

// arrange places the boxes and routes the wires.
func (in *inside) arrange(widthOf func(*box) int) {
	bottom := in.stack(widthOf)
	gutters := make([]gutter, len(in.columns))
	var bus board.Lanes
	busLane := map[*connector]int{}
	for _, c := range in.connectors {
		from := c.from.box.column
		near := !slices.ContainsFunc(c.to, func(p *port) bool { return p.box.column != from+1 })
		if near && gutters[from].admit(c) {
			continue
		}
		gutters[from].leaving = append(gutters[from].leaving, c)
		first, last := from, from
		for _, p := range c.to {
			at := p.box.column - 1
			if !slices.Contains(gutters[at].arriving, c) {
				gutters[at].arriving = append(gutters[at].arriving, c)
			}
			first, last = min(first, at), max(last, at)
		}
		busLane[c] = bottom + bus.Take(first, last)
	}
	in.size = image.Pt(in.spread(gutters), bottom+len(bus)+1)
	in.size.X = max(in.size.X, canvas.Width(in.whole.Name+in.whole.Class)+phaseWidth+10)
	for _, c := range in.connectors {
		y, far := busLane[c]
		c.route(gutters, y, far)
	}
}

// spread gives the columns their places, and returns the width of all.
func (in *inside) spread(gutters []gutter) int {
	x := 2
	in.spots = nil
	for i, column := range in.columns {
		width := 0
		for _, b := range column {
			b.area, width = b.area.Add(image.Pt(x, 0)), b.area.Dx()
			for _, p := range b.ports {
				if p.at.X = b.area.Max.X - 1; p.input {
					p.at.X = b.area.Min.X
				}
			}
			if !b.bare {
				in.spots = append(in.spots, board.Spot{Name: b.Name, Area: b.area})
			}
		}
		gutters[i].left = x + width
		x += width + gutters[i].width()
	}
	return x - 1
}

func (c *connector) route(gutters []gutter, busY int, far bool) {
	c.net = nil
	start, own := c.from.at, &gutters[c.from.box.column]
	for _, p := range c.to {
		if !far {
			x := own.lane(c, 1)
			c.net = c.net.Through(start, image.Pt(x, start.Y), image.Pt(x, p.at.Y), p.at)
			continue
		}
		down, up := own.lane(c, 0), gutters[p.box.column-1].lane(c, 2)
		c.net = c.net.Through(start, image.Pt(down, start.Y), image.Pt(down, busY), image.Pt(up, busY), image.Pt(up, p.at.Y), p.at)
	}
}
