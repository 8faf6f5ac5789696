// Package boardtest checks that wiring can be read in only one way.
package boardtest

import (
	"fmt"
	"image"

	"laris/ui/internal/views/board"
)

// Check returns a fault if a wire is askew, runs through a box at which it does
// not end, or meets another net otherwise than by crossing it straight.
func Check(nets []board.Net, boxes []image.Rectangle) error {
	type use struct{ level, upright bool }
	cells := map[image.Point]map[int]use{}
	for n, net := range nets {
		for _, w := range net {
			line := image.Rectangle{Min: w.From, Max: w.To}.Canon()
			if line.Dx() > 0 && line.Dy() > 0 {
				return fmt.Errorf("the wire %v is askew", w)
			}
			area := image.Rectangle{Min: line.Min, Max: line.Max.Add(image.Pt(1, 1))}
			for _, box := range boxes {
				if area.Overlaps(box) && !w.From.In(box) && !w.To.In(box) {
					return fmt.Errorf("the wire %v runs through the box %v", w, box)
				}
			}
			for i := range area.Dx() * area.Dy() {
				at := area.Min.Add(image.Pt(i%area.Dx(), i/area.Dx()))
				if cells[at] == nil {
					cells[at] = map[int]use{}
				}
				cells[at][n] = use{cells[at][n].level || line.Dx() > 0, cells[at][n].upright || line.Dy() > 0}
			}
		}
	}
	for at, uses := range cells {
		level, upright := 0, 0
		for _, u := range uses {
			if u.level {
				level++
			}
			if u.upright {
				upright++
			}
		}
		if level > 1 || upright > 1 {
			return fmt.Errorf("two nets run together at %v", at)
		}
	}
	return nil
}
