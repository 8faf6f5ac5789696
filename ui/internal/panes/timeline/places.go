package timeline

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/phrase"
	"laris/ui/internal/session"
)

// Commands returns the commands that name points of the history and go to them.
func Commands() []pane.Command {
	marked := func(h pane.Host) bool { return len(h.Session().History().Marks()) > 0 }
	return []pane.Command{
		{Keys: []string{"g"}, Name: "go to", Help: "go to a step, a time or a bookmark", Group: drive.TimeGroup, Run: askToGo},
		{Keys: []string{"m"}, Name: "bookmark", Help: "give this point a name", Group: drive.TimeGroup, Run: askToMark},
		{Keys: []string{"B"}, Name: "branches", Help: "switch to a bookmark or to another branch", Group: drive.TimeGroup, Run: func(h pane.Host) {
			h.Pick(pane.Menu{Title: "Bookmarks and branches", Items: Places(h.Session(), h.Goto)})
		}},
		{Name: "unmark", Help: "remove a bookmark", Group: drive.TimeGroup, Applies: marked, Run: pickToUnmark},
	}
}

// Describe returns a point as "step 3: run A".
func Describe(s *session.Session, p history.Point) string {
	step := s.History().Step(p)
	if step.Choice == nil {
		return "the start"
	}
	return fmt.Sprintf("step %s: %s", pane.Number(step.Depth), step.Choice)
}

// Places lists the bookmarks, and then the end of every branch.
func Places(s *session.Session, use func(history.Point)) []pane.Item {
	tree := s.History()
	var items []pane.Item
	for _, m := range tree.Marks() {
		items = append(items, pane.Item{Label: "◆ " + m.Name, Detail: Describe(s, m.Point), Run: func() { use(m.Point) }})
	}
	for i, leaf := range tree.Leaves() {
		end := tree.Step(leaf)
		label := pane.Caption(fmt.Sprint("branch ", i+1), pane.Count(end.Depth, "step"), phrase.Time(s.Now.Model, end.Time))
		detail := "the present one"
		if leaf != s.Now.Tip {
			fork := tree.Step(tree.Fork(leaf, s.Now.Tip))
			detail = "parts at " + Describe(s, tree.Ancestor(leaf, fork.Depth+1))
		}
		items = append(items, pane.Item{Label: label, Detail: detail, Run: func() { use(leaf) }})
	}
	return items
}

// PointPrompt asks for a step, a time or a bookmark.
func PointPrompt(s *session.Session, title string, use func(history.Point)) pane.Prompt {
	hint := "the number of a step, or a bookmark"
	if unit := s.Now.Model.Info().TimeUnit; unit != "" {
		hint = fmt.Sprintf("the number of a step, %q or a bookmark", unit+" N")
	}
	return pane.Prompt{
		Title: title, Hint: hint,
		Complete: func(line string) sim.Completion {
			var completion sim.Completion
			for _, m := range s.History().Marks() {
				if strings.HasPrefix(m.Name, line) {
					completion.Candidates = append(completion.Candidates, sim.Candidate{Text: m.Name, Detail: Describe(s, m.Point)})
				}
			}
			return completion
		},
		Check: func(line string) error {
			_, err := pointNamed(s, line)
			return err
		},
		Done: func(line string) {
			p, _ := pointNamed(s, line) // it has been checked
			use(p)
		},
	}
}

func askToGo(h pane.Host) { h.Ask(PointPrompt(h.Session(), "Go to", h.Goto)) }

func pointNamed(s *session.Session, text string) (history.Point, error) {
	tree, now := s.History(), s.Now
	if p, ok := tree.Marked(text); ok {
		return p, nil
	}
	unit := now.Model.Info().TimeUnit
	digits, timed := strings.CutPrefix(text, unit+" ")
	n, err := strconv.Atoi(strings.ReplaceAll(strings.TrimSpace(digits), ",", ""))
	switch last := tree.Step(now.Tip); {
	case err != nil || n < 0:
		return history.Root, errors.New("expected the number of a step, a time or a bookmark")
	case timed && n > last.Time:
		return history.Root, fmt.Errorf("this branch ends in %s %d", unit, last.Time)
	case timed:
		n = sort.Search(last.Depth, func(depth int) bool { return tree.Step(tree.Ancestor(now.Tip, depth)).Time >= n })
	case n > last.Depth:
		return history.Root, fmt.Errorf("this branch ends at step %d", last.Depth)
	}
	return tree.Ancestor(now.Tip, n), nil
}

func askToMark(h pane.Host) {
	s := h.Session()
	h.Ask(pane.Prompt{
		Title: "Bookmark " + Describe(s, s.Now.Point), Hint: "a name", Required: true,
		Check: func(name string) error {
			if p, taken := s.History().Marked(name); taken {
				return fmt.Errorf("that is the name of %s", Describe(s, p))
			}
			return nil
		},
		Done: func(name string) {
			s.History().SetMark(name, s.Now.Point)
			h.Start(pane.Job{Name: "marking"})
		},
	})
}

func pickToUnmark(h pane.Host) {
	s := h.Session()
	var items []pane.Item
	for _, m := range slices.Backward(s.History().Marks()) {
		items = append(items, pane.Item{Label: m.Name, Detail: Describe(s, m.Point), Run: func() { s.RemoveMark(m.Name) }})
	}
	h.Pick(pane.Menu{Title: "Remove the bookmark", Items: items})
}
