package history

import "slices"

// Here returns the cursor.
func (t *Tree) Here() Point {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.here
}

// Tip returns the end of the present branch: where redoing every step leads.
func (t *Tree) Tip() Point {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.tip
}

// Goto moves the cursor to p. If p is on another branch, that becomes the
// present one.
func (t *Tree) Goto(p Point) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.here = p
	if t.leads(p, t.tip) {
		return
	}
	for q, fork := p, t.fork(p, t.tip); q != fork; q = t.nodes[q].parent {
		t.nodes[t.nodes[q].parent].redo = q
	}
	for t.tip = p; t.nodes[t.tip].redo != Root; {
		t.tip = t.nodes[t.tip].redo
	}
}

// Undo moves the cursor one step back, and tells whether there was one.
func (t *Tree) Undo() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	moved := t.here != Root
	t.here = t.nodes[t.here].parent
	return moved
}

// Redo moves the cursor one step along the present branch, and tells whether
// there was one.
func (t *Tree) Redo() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	next := t.nodes[t.here].redo
	if next != Root {
		t.here = next
	}
	return next != Root
}

// A Mark is a named point.
type Mark struct {
	Name  string
	Point Point
}

// Marks returns the marks, the oldest first.
func (t *Tree) Marks() []Mark {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.marks)
}

// Marked returns the point of the given name.
func (t *Tree) Marked(name string) (Point, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	p, ok := t.marked[name]
	return p, ok
}

// SetMark names p. A name that is in use moves to p.
func (t *Tree) SetMark(name string, p Point) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.removeMark(name)
	t.marks, t.marked[name] = append(t.marks, Mark{name, p}), p
}

// RemoveMark forgets a name.
func (t *Tree) RemoveMark(name string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.removeMark(name)
}

func (t *Tree) removeMark(name string) {
	if _, ok := t.marked[name]; ok {
		delete(t.marked, name)
		t.marks = slices.DeleteFunc(t.marks, func(m Mark) bool { return m.Name == name })
	}
}
