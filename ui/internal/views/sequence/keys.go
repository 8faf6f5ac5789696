package sequence

import (
	"fmt"
	"slices"
	"strings"

	"laris/sim"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

func (ch *chart) Keys() []pane.Command {
	return []pane.Command{{
		Keys: []string{"enter"}, Name: "go to", Help: "go to the step of this row",
		Run: func(h pane.Host) {
			if r, ok := ch.current(); ok {
				ch.cursorY = ch.page.find(ch.cursor) - ch.top
				h.Goto(r.point)
			}
		},
	}, {
		Keys: []string{"c"}, Name: "choose", Help: "narrow the chart to chosen components", Anytime: true,
		Run: ch.choose,
	}, {
		Keys: []string{"d"}, Name: "details", Help: "show or hide flows and changes of variables", Anytime: true,
		Run: func(pane.Host) { ch.details = !ch.details },
	}, {
		Keys: []string{"a"}, Name: "all", Help: "show or hide idle lifelines for which there is no room", Anytime: true,
		Run: func(pane.Host) { ch.all, ch.followed = !ch.all, place{} },
	}}
}

func (ch *chart) choose(h pane.Host) {
	s := h.Session()
	ch.start(s)
	h.Ask(pane.Prompt{
		Title:    "Components to show",
		Text:     strings.Join(ch.chosen, " "),
		Hint:     "names with blanks between them; none for all",
		Complete: ch.complete,
		Check:    func(line string) error { return checkParts(s, line) },
		Done:     func(line string) { ch.chosen, ch.lifelines = strings.Fields(line), nil },
	})
}

func (ch *chart) complete(line string) sim.Completion {
	completion := sim.Completion{Start: strings.LastIndexByte(line, ' ') + 1, Expected: "a component"}
	given, typed := strings.Fields(line[:completion.Start]), strings.ToLower(line[completion.Start:])
	for _, name := range ch.parts {
		if strings.HasPrefix(strings.ToLower(name), typed) && !slices.Contains(given, name) {
			completion.Candidates = append(completion.Candidates, sim.Candidate{Text: name})
		}
	}
	return completion
}

func checkParts(s *session.Session, line string) error {
	for name := range strings.FieldsSeq(line) {
		if _, ok := s.Part(name); !ok {
			return fmt.Errorf("there is no component %s", name)
		}
	}
	return nil
}
