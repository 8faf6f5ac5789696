package track

import (
	"image"
	"maps"
	"slices"

	"laris/ui/internal/canvas"
	"laris/ui/internal/views/board"
)

// A graph is the picture that needs no hints. Chains of linked components are
// its rows. Every other link is a branch of a dashed bus, which belongs to the
// end that has more links, and runs between the rows and columns.
type graph struct {
	*network
	tall    bool // nodes are boxes, not single lines
	size    image.Point
	nodes   []node
	rows    [][]int
	spots   []board.Spot
	buses   []*bus
	turns   []board.Net            // where a chain goes on in the next row
	markers map[[2]int]image.Point // where telegrams on a bus or a turn are shown
}

type node struct {
	cell  image.Point // column and row
	box   image.Rectangle
	right int    // the next node in its row if they are linked, or -1
	taps  [2]int // the number of wires below it, and above it
}

type bus struct {
	owner  int
	taps   []tap // the owner's first
	trunk  int   // its lane in the gutter right of the owner's column, or -1
	tracks map[int]int
	net    board.Net
}

// A tap joins a node to a bus, in the channel below a row.
type tap struct{ node, channel, number int }

const (
	longLine       = 12 // a longer chain is folded to the width of the pane
	narrowestGap   = 5
	widestGap      = 14
	waitingMarkLen = 2
)

func newGraph(n *network, window image.Point) *graph {
	lines := n.lines()
	g := layOut(n, lines, window.X, true)
	if g.size.X > window.X || g.size.Y > window.Y || len(g.turns) > 0 {
		g = layOut(n, lines, window.X, false)
	}
	return g
}

func layOut(n *network, lines [][]int, width int, tall bool) *graph {
	g := &graph{network: n, tall: tall, nodes: make([]node, len(n.elements)), markers: map[[2]int]image.Point{}}
	widest := 0
	for i := range g.nodes {
		g.nodes[i] = node{cell: image.Pt(-1, -1), right: -1}
		widest = max(widest, g.width(i))
	}
	columns := max((width+narrowestGap-4)/(widest+narrowestGap), 2)
	var folds [][2]int
	for _, line := range lines {
		folds = append(folds, g.place(line, columns)...)
	}
	g.gatherBuses(folds)
	trunks, tracks := g.shareLanes()
	lefts, tops := g.measure(width, trunks, tracks, len(folds) > 0)
	for _, b := range g.buses {
		g.route(b, lefts, tops)
	}
	for _, fold := range folds {
		g.turn(fold[0], fold[1])
	}
	return g
}

func (g *graph) width(i int) int {
	width := canvas.Width(g.elements[i].Name) + 2
	if g.tall && !g.elements[i].External {
		width = max(width, canvas.Width(g.elements[i].Class)+2) + 2
	}
	return max(width, 2*max(g.nodes[i].taps[0], g.nodes[i].taps[1])+2)
}

// place gives a chain its cells, and returns the links at which it is folded.
func (g *graph) place(line []int, columns int) (folds [][2]int) {
	if len(line) <= max(longLine, columns) {
		g.addRow(line, g.indent(line, columns), len(line) == 1, columns)
		return nil
	}
	for i, part := range slices.Collect(slices.Chunk(line, columns)) {
		if i > 0 {
			folds = append(folds, [2]int{line[i*columns-1], part[0]})
		}
		if part = slices.Clone(part); i%2 == 1 {
			slices.Reverse(part)
		}
		g.addRow(part, i%2*(columns-len(part)), false, columns)
	}
	return folds
}

// indent returns the column that brings a chain below what it is linked to.
func (g *graph) indent(line []int, columns int) int {
	var wishes []int
	for i, member := range line {
		for _, other := range g.neighbours[member] {
			if at := g.nodes[other].cell; at.Y >= 0 {
				wishes = append(wishes, at.X-i)
			}
		}
	}
	if len(wishes) == 0 {
		return 0
	}
	slices.Sort(wishes)
	middle := (wishes[len(wishes)/2] + wishes[(len(wishes)-1)/2]) / 2
	return max(min(middle, max(columns, longLine)-len(line)), 0)
}

// addRow starts a row, unless a lone node fits beside the lone nodes of the last.
func (g *graph) addRow(line []int, column int, lone bool, columns int) {
	row := len(g.rows)
	if lone && row > 0 && g.nodes[g.rows[row-1][0]].right < 0 && len(g.neighbours[line[0]]) < hubDegree {
		last := g.rows[row-1]
		if free := g.nodes[last[len(last)-1]].cell.X + 1; free < columns && len(g.neighbours[last[0]]) < hubDegree {
			row, column = row-1, max(column, free)
		}
	}
	if row == len(g.rows) {
		g.rows = append(g.rows, nil)
	}
	g.rows[row] = append(g.rows[row], line...)
	for i, member := range line {
		g.nodes[member].cell = image.Pt(column+i, row)
		if i > 0 {
			g.nodes[line[i-1]].right = member
		}
	}
}

// gatherBuses gives a bus to every link that no row or fold shows.
func (g *graph) gatherBuses(folds [][2]int) {
	folded := map[[2]int]bool{}
	for _, fold := range folds {
		folded[fold], folded[[2]int{fold[1], fold[0]}] = true, true
	}
	owned := map[int]*bus{}
	for _, e := range g.edges {
		if g.nodes[e.a].right == e.b || g.nodes[e.b].right == e.a || folded[[2]int{e.a, e.b}] {
			continue
		}
		owner, member := e.a, e.b
		if len(g.neighbours[member]) > len(g.neighbours[owner]) {
			owner, member = member, owner
		}
		if owned[owner] == nil {
			owned[owner] = &bus{owner: owner, taps: []tap{{node: owner}}, trunk: -1, tracks: map[int]int{}}
			g.buses = append(g.buses, owned[owner])
		}
		owned[owner].taps = append(owned[owner].taps, tap{node: member})
	}
	for _, b := range g.buses {
		top, bottom := len(g.rows), 0
		for _, t := range b.taps {
			top, bottom = min(top, g.nodes[t.node].cell.Y), max(bottom, g.nodes[t.node].cell.Y)
		}
		for i := range b.taps {
			t, n := &b.taps[i], &g.nodes[b.taps[i].node]
			t.channel = min(n.cell.Y, max(bottom-1, top))
			side := n.cell.Y - t.channel
			t.number = n.taps[side]
			n.taps[side]++
		}
	}
}

// shareLanes returns the lanes right of each column, and below each row.
func (g *graph) shareLanes() (trunks, tracks map[int]board.Lanes) {
	trunks, tracks = map[int]board.Lanes{}, map[int]board.Lanes{}
	take := func(all map[int]board.Lanes, at, from, to int) int {
		lanes := all[at]
		lane := lanes.Take(from, to)
		all[at] = lanes
		return lane
	}
	for _, b := range g.buses {
		reach := map[int][]int{} // in half columns, so that a gutter has a number
		for _, t := range b.taps {
			reach[t.channel] = append(reach[t.channel], 2*g.nodes[t.node].cell.X)
		}
		channels, column := slices.Sorted(maps.Keys(reach)), g.nodes[b.owner].cell.X
		if len(channels) > 1 {
			b.trunk = take(trunks, column, channels[0], channels[len(channels)-1])
		}
		for _, channel := range channels {
			places := reach[channel]
			if b.trunk >= 0 {
				places = append(places, 2*column+1)
			}
			b.tracks[channel] = take(tracks, channel, slices.Min(places), slices.Max(places))
		}
	}
	return trunks, tracks
}

// measure places the boxes. It returns where each column starts, and each row ends.
func (g *graph) measure(width int, trunks, tracks map[int]board.Lanes, folded bool) (lefts, bottoms []int) {
	var widths []int
	for i, n := range g.nodes {
		for len(widths) <= n.cell.X {
			widths = append(widths, 0)
		}
		widths[n.cell.X] = max(widths[n.cell.X], g.width(i))
	}
	x := 0
	if folded {
		x = 2
	}
	spare := width - 2*x - waitingMarkLen
	for column, w := range widths {
		spare -= w + len(trunks[column])
	}
	gap := min(max(spare/max(len(widths)-1, 1), narrowestGap), widestGap)
	for column, w := range widths {
		lefts = append(lefts, x)
		if column == len(widths)-1 {
			gap = waitingMarkLen + min(len(trunks[column]), 1)
		}
		x += w + gap + len(trunks[column])
	}
	lefts = append(lefts, x)

	y, height := 0, 1
	if g.tall {
		height = 3
	}
	for row, members := range g.rows {
		for _, i := range members {
			column := g.nodes[i].cell.X
			left := lefts[column] + (widths[column]-g.width(i))/2
			g.nodes[i].box = image.Rect(left, y, left+g.width(i), y+height)
			if !g.elements[i].External {
				g.spots = append(g.spots, board.Spot{Name: g.elements[i].Name, Area: g.nodes[i].box})
			}
		}
		bottoms = append(bottoms, y+height)
		g.size = image.Pt(x, y+height+len(tracks[row]))
		y += height + max(len(tracks[row]), 1)
	}
	return lefts, bottoms
}

// route makes the wires of a bus. Taps from above are in even columns and taps
// from below in odd ones, so that two never lie on each other.
func (g *graph) route(b *bus, lefts, bottoms []int) {
	trunkX := lefts[g.nodes[b.owner].cell.X+1] - 2 - b.trunk
	ends := map[int]image.Point{}
	var joints []image.Point
	for _, t := range b.taps {
		n := g.nodes[t.node]
		side := n.cell.Y - t.channel
		x := n.box.Min.X + max((n.box.Dx()-2*n.taps[side])/2, 1)
		x += (x+side)%2 + 2*t.number
		onBox := image.Pt(x, n.box.Max.Y-1)
		if side == 1 {
			onBox.Y = n.box.Min.Y
		}
		corner := image.Pt(x, bottoms[t.channel]+b.tracks[t.channel])
		if _, ok := ends[t.channel]; !ok {
			ends[t.channel] = corner
			if b.trunk >= 0 {
				ends[t.channel] = image.Pt(trunkX, corner.Y)
			}
			joints = append(joints, ends[t.channel])
		}
		b.net = b.net.Through(onBox, corner, ends[t.channel])
		g.markers[[2]int{b.owner, t.node}] = image.Pt(x, onBox.Y+1-2*side)
	}
	b.net = b.net.Through(joints...)
}

// turn joins the end of a row to the node below it, round the outside.
func (g *graph) turn(from, to int) {
	a, b := g.middle(from), g.middle(to)
	x := 0
	if g.nodes[from].cell.X > 0 {
		x = g.size.X - 1
	}
	g.turns = append(g.turns, board.Net{}.Through(a, image.Pt(x, a.Y), image.Pt(x, b.Y), b))
	g.markers[[2]int{from, to}] = image.Pt(x, (a.Y+b.Y)/2)
}

func (g *graph) middle(i int) image.Point {
	box := g.nodes[i].box
	return image.Pt(box.Min.X+box.Dx()/2, box.Min.Y+box.Dy()/2)
}
