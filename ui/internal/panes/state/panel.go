package state

import (
	"cmp"
	"strings"
	"unicode"

	"laris/sim"
	"laris/ui/internal/canvas"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// PanelView shows one of the panels that a model has of its own.
func PanelView(name string) pane.View {
	title := []rune(name + " ")
	title[0] = unicode.ToUpper(title[0])
	return pane.View{
		Title: strings.TrimSpace(string(title)),
		Help:  "the model's " + strings.ToLower(name),
		New:   func() pane.Pane { return &panel{name: name} },
	}
}

type panel struct {
	browser
	name string
}

func (p *panel) node(now *session.Moment) sim.Node {
	for n := range now.Tree.Panels.All() {
		if n.Name == p.name {
			return n
		}
	}
	return sim.Node{}
}

func (p *panel) Draw(h pane.Host, c canvas.Canvas, focused bool) {
	node := p.node(h.Session().Now)
	if p.list(h, p.name, node.Children, branchesOf(node, "")); node.Children.Len == 0 {
		pane.Empty(c, cmp.Or(node.Detail, "there is nothing here in this state"))
		return
	}
	const detailRows = 3
	if it, ok := p.Current(); ok && focused && c.Height() > 3*detailRows {
		y := c.Height() - detailRows
		c.Fill(0, y-1, c.Width(), 1, '╌', canvas.Faint)
		c.Sub(1, y, c.Width()-2, detailRows).Paragraph(0, summary(it.Node), canvas.Plain)
		c = c.Sub(0, 0, c.Width(), y-1)
	}
	p.draw(h, c, focused)
}

// summary returns the part of a row that is likeliest to be cut off.
func summary(n sim.Node) string {
	const shortName = 30
	switch {
	case n.Detail != "" && len(n.Name) > shortName && n.Path == "":
		return pane.Caption(n.Status, n.Detail, n.Name)
	case n.Detail != "":
		return pane.Caption(n.Status, n.Detail)
	case hasValue(n):
		return n.Name + " = " + n.Value.String()
	default:
		return n.Name
	}
}

func (p *panel) Caption(h pane.Host) string {
	node := p.node(h.Session().Now)
	return pane.Caption(p.narrowing.caption(), node.Status, node.Detail)
}

func (p *panel) Badge(h pane.Host) canvas.Span {
	if p.node(h.Session().Now).Alarm {
		return canvas.Span{Text: "!", Style: canvas.Alarm}
	}
	return canvas.Span{}
}

func (p *panel) Keys() []pane.Command {
	return p.keys(func(now *session.Moment) sim.Nodes { return p.node(now).Children })
}
