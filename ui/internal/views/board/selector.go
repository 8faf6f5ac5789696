package board

import "laris/ui/internal/pane"

// A Selector is a viewport whose spots are parts: moving and clicking select
// one. A pane that embeds it is a [pane.Mover], [pane.Clicker] and [pane.Pointer].
type Selector struct {
	Viewport Viewport
}

// Move selects the neighbour of the selected part, or scrolls.
func (s *Selector) Move(h pane.Host, m pane.Motion) {
	h.Session().Select(s.Viewport.Move(m, h.Session().Selected))
}

// Click selects the part at a cell of the viewport.
func (s *Selector) Click(h pane.Host, x, y int) {
	if name, ok := s.Viewport.Hit(x, y); ok {
		h.Session().Select(name)
	}
}

// Subject returns the selected part.
func (s *Selector) Subject(h pane.Host) pane.Subject {
	part, _ := h.Session().Part(h.Session().Selected)
	return pane.Subject{Node: part, Part: part.Path, Pos: part.Pos}
}
