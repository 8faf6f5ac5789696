package pane

import (
	"fmt"
	"iter"
	"slices"
	"testing"

	"laris/ui/internal/canvas"
)

func numbered(prefix string, n, levels int) iter.Seq[Branch[string]] {
	return func(yield func(Branch[string]) bool) {
		for i := range n {
			b := Branch[string]{Item: fmt.Sprint(prefix, i), Key: fmt.Sprint(i)}
			if levels > 1 {
				b.Children = numbered(b.Item+".", n, levels-1)
			}
			if !yield(b) {
				return
			}
		}
	}
}

func TestOutlineFoldsAndKeepsItsCursor(t *testing.T) {
	var o Outline[string]
	move := func(motions ...Motion) string {
		for _, m := range motions {
			o.Set(numbered("", 2, 2))
			o.Move(nil, m)
		}
		o.Set(numbered("", 2, 2))
		c := canvas.New(8, 4)
		o.Draw(c, false, func(item string) canvas.Line { return canvas.Styled(item, canvas.Plain) })
		return c.String()
	}
	if got, want := move(Down, Right, Right), " ▸ 0\n ▾ 1\n›   1.0\n    1.1"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	o.Set(slices.Values(slices.Collect(numbered("", 2, 2))[1:]))
	if item, _ := o.Current(); item != "1.0" {
		t.Errorf("the cursor has moved to %s", item)
	}
	if got, want := move(Left, Left), " ▸ 0\n›▸ 1\n\n"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestOutlineListsAnEndlessBranchByPages(t *testing.T) {
	var o Outline[string]
	for pages := 1; pages <= 2; pages++ {
		if o.Set(numbered("", 1<<30, 1)); len(o.Rows) != pages*pageOfRows+1 {
			t.Fatalf("%d rows after asking for %d pages", len(o.Rows), pages)
		}
		o.Move(nil, End)
		o.Move(nil, Right)
	}
}

func TestListDrawsOnlyWhatIsVisible(t *testing.T) {
	list := List{Cursor: 500_000}
	var drawn []int
	list.Draw(canvas.New(10, 3), 1_000_000, true, func(i int) canvas.Line {
		drawn = append(drawn, i)
		return nil
	})
	if len(drawn) != 3 || !slices.Contains(drawn, 500_000) {
		t.Errorf("drew the rows %v", drawn)
	}
}
