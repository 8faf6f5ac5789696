package watch

import (
	"cmp"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/panes/state"
	"laris/ui/internal/session"
	"laris/ui/internal/stops"
)

func (l *list) Commands() []pane.Command {
	return []pane.Command{
		{Keys: []string{"w"}, Name: "watch", Help: "watch the variable under the cursor, or stop; else type an expression", Group: drive.CauseGroup, Run: watchSubject},
		{Keys: []string{"b"}, Name: "break", Help: "set or clear a breakpoint on what the cursor is on; else type one", Group: drive.CauseGroup, Run: breakAtSubject},
	}
}

func find(s *session.Session, keyword, text string) (scenario.Clause, bool) {
	for _, clause := range s.Run.ClausesOf(keyword) {
		if clause.Text == text {
			return clause, true
		}
	}
	return scenario.Clause{}, false
}

// toggle adds a clause, or removes it if it is there.
func toggle(h pane.Host, keyword, text string) {
	s := h.Session()
	if clause, ok := find(s, keyword, text); ok {
		s.RemoveClause(clause)
		pane.Sayf(h, "removed: %s", clause)
		return
	}
	add(h, keyword, text)
}

func add(h pane.Host, keyword, text string) {
	s := h.Session()
	if err := check(s, keyword, text); err != nil {
		h.Fail(err)
		return
	}
	if _, there := find(s, keyword, text); !there {
		s.AddClause(keyword, text, history.Root)
		h.Start(pane.Job{Name: "adding it"})
	}
	if keyword == "break" {
		pane.Sayf(h, "break %s · n runs forward to it, N backward", text)
	}
}

func check(s *session.Session, keyword, text string) error {
	if keyword == "watch" {
		return stops.ParseWatch(s.Run, scenario.Clause{Text: text}).Err
	}
	return stops.ParseBreakpoint(s.Run, scenario.Clause{Text: text}).Err
}

func isValue(n sim.Node) bool {
	return n.Path != "" && (n.Kind == sim.VariableNode || n.Kind == sim.FieldNode || n.Kind == sim.ClockNode)
}

func watchSubject(h pane.Host) {
	switch subject := h.Subject(); {
	case isValue(subject.Node):
		toggle(h, "watch", subject.Node.Path)
	case subject.Queue != "":
		toggle(h, "watch", subject.Queue)
	default:
		askToWatch(h)
	}
}

func breakAtSubject(h pane.Host) {
	switch subject := h.Subject(); {
	case isValue(subject.Node):
		toggle(h, "break", "change "+subject.Node.Path)
	case subject.Node.Kind == sim.MessageNode:
		head, _, _ := strings.Cut(subject.Node.Name, "(")
		toggle(h, "break", "telegram "+head[strings.LastIndex(head, " ")+1:])
	case subject.Node.Kind == sim.RuleNode:
		toggle(h, "break", "rule "+cmp.Or(subject.Node.Path, subject.Node.Name))
	case subject.Node.Kind == sim.PartNode:
		pickForPart(h, subject.Part)
	case subject.Pos.IsValid() && subject.Node.Kind == 0:
		toggle(h, "break", stops.LineText(subject.Pos))
	default:
		askToBreak(h)
	}
}

func pickForPart(h pane.Host, part string) {
	h.Pick(pane.Menu{Title: "Break when " + part, Items: []pane.Item{
		{Key: "c", Label: "changes any of its variables", Run: func() { toggle(h, "break", "change "+part) }},
		{Key: "p", Label: "panics", Run: func() { toggle(h, "break", "panic "+part) }},
		{Key: "b", Label: "or type another breakpoint…", Run: func() { askToBreak(h) }},
	}})
}

func ask(h pane.Host, keyword string, prompt pane.Prompt) {
	prompt.Check = func(text string) error { return check(h.Session(), keyword, text) }
	prompt.Done = func(text string) { add(h, keyword, text) }
	h.Ask(prompt)
}

func askToWatch(h pane.Host) {
	state.WithNames(h, func(names state.Names) {
		ask(h, "watch", pane.Prompt{Title: "Watch", Hint: "a name, or an expression of the assertion language", Complete: names.Complete})
	})
}

func askToBreak(h pane.Host) {
	state.WithNames(h, func(names state.Names) {
		ask(h, "break", pane.Prompt{Title: "Break at", Complete: func(line string) sim.Completion {
			return completeBreakpoint(h.Session().Now.Model, names, line)
		}})
	})
}

func completeBreakpoint(m sim.Model, names state.Names, line string) sim.Completion {
	word, rest, begun := strings.Cut(line, " ")
	var c sim.Completion
	for _, form := range stops.Forms {
		if !begun && strings.HasPrefix(form.Word, word) {
			c.Candidates = append(c.Candidates, sim.Candidate{Text: form.Word + " ", Detail: form.Usage})
		} else if form.Word == word {
			c.Expected = form.Usage
		}
	}
	switch {
	case !begun, word == "line":
		return c
	case word == "telegram" && !strings.Contains(rest, " "):
		names = telegrams(m)
	case word == "rule":
		names = rules(m)
	case word == "panic", word == "telegram":
		names = slices.DeleteFunc(slices.Clone(names), func(n sim.Node) bool { return n.Kind != sim.PartNode })
	}
	completion := names.Complete(line)
	completion.Expected = c.Expected
	return completion
}

func telegrams(m sim.Model) (names state.Names) {
	if model, ok := m.(sim.Communicating); ok {
		for _, s := range model.Signatures() {
			if !slices.ContainsFunc(names, func(n sim.Node) bool { return n.Path == s.Name }) {
				names = append(names, sim.Node{Path: s.Name, Class: s.Class})
			}
		}
	}
	return names
}

func rules(m sim.Model) (names state.Names) {
	if model, ok := m.(sim.Coverable); ok {
		for _, site := range model.Sites() {
			if site.Kind != "statement" {
				names = append(names, sim.Node{Path: site.Name, Class: site.Kind})
			}
		}
	}
	return names
}
