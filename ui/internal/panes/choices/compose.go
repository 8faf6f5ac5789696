package choices

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
	"laris/sim/scenario"
	"laris/ui/internal/canvas"
	"laris/ui/internal/drive"
	"laris/ui/internal/pane"
	"laris/ui/internal/session"
)

// InputCommands returns the commands by which the environment acts.
func InputCommands() []pane.Command {
	return []pane.Command{
		{
			Keys: []string{"i"}, Name: "input", Group: drive.Group, Footer: true,
			Help: "type a telegram, a statement or any other step, with completion",
			Run:  func(h pane.Host) { compose(h, "") },
		},
		{Keys: []string{"I"}, Name: "add offer", Group: drive.Group, Help: "offer an input: it gets a number key, and random steps use it", Run: addOffer},
		{Keys: []string{"!"}, Name: "panic", Group: drive.Group, Help: "inject a panic into a component", Applies: canPanic, Run: injectPanic},
	}
}

func sendsTelegrams(s *session.Session) bool {
	_, phased := s.Now.Model.(sim.Phased)
	return s.Communicates() && !phased
}

func composerName(s *session.Session) string {
	if sendsTelegrams(s) {
		return "send a telegram"
	}
	return "type an input or a step"
}

// stepPrompt asks for a line that names a choice.
func stepPrompt(h pane.Host, title, text string) pane.Prompt {
	s := h.Session()
	now := s.Now
	prompt := pane.Prompt{Title: title, Text: text, Required: true, Hint: "a step, as a scenario has it", Recent: recentInputs(s.History())}
	if completer, ok := now.Model.(sim.Completer); ok {
		prompt.Complete = func(line string) sim.Completion { return completer.Complete(now.State, line) }
		if text == "" {
			prompt.Text = opening(h, prompt.Complete)
			prompt.Tidy = withoutOpening(prompt.Text, prompt.Complete)
		}
	}
	return prompt
}

// opening returns the words that an input is likely to start with: "send", or
// else the only word that takes more after it, with the variable or field under the cursor.
func opening(h pane.Host, complete func(string) sim.Completion) string {
	if sendsTelegrams(h.Session()) {
		return "send "
	}
	verbs := slices.DeleteFunc(complete("").Candidates, func(c sim.Candidate) bool { return !strings.HasSuffix(c.Text, " ") })
	if len(verbs) != 1 {
		return ""
	}
	verb, n := verbs[0].Text, h.Subject().Node
	if n.Kind != sim.VariableNode && n.Kind != sim.FieldNode {
		return verb
	}
	for _, line := range []string{verb + n.Name, verb + n.Path} {
		done := complete(line)
		for _, c := range done.Candidates {
			if text := line[:done.Start] + c.Text; strings.HasPrefix(text, verb+n.Path+" ") {
				return text
			}
		}
	}
	return verb
}

// withoutOpening returns what takes the opening words away again once a whole
// line is typed or pasted after them. A name of the model goes before a verb
// that is spelt the same.
func withoutOpening(opening string, complete func(string) sim.Completion) func(string) string {
	verbs := append(firstWords(complete("")), drive.Verbs...)
	return func(line string) string {
		rest, opened := strings.CutPrefix(line, opening)
		rest = strings.TrimLeft(rest, " ")
		word, _, ended := strings.Cut(rest, " ")
		isName := func(name string) bool { return name == word || !ended && strings.HasPrefix(name, word) }
		if !opened || !slices.Contains(verbs, word) || slices.ContainsFunc(firstWords(complete(opening+word)), isName) {
			return line
		}
		return rest
	}
}

func firstWords(completion sim.Completion) (words []string) {
	for _, candidate := range completion.Candidates {
		word, _, _ := strings.Cut(candidate.Text, " ")
		words = append(words, word)
	}
	return words
}

func compose(h pane.Host, text string) {
	model := h.Session().Now.Model
	var shown effect
	prompt := stepPrompt(h, "Type an input, or any other step", text)
	prompt.Check = func(line string) error {
		if _, ok := drive.Leap(h, line); ok {
			return nil
		}
		_, err := model.Parse(line)
		return err
	}
	prompt.Preview = func(line string, c canvas.Canvas) {
		if choice, err := model.Parse(line); err == nil {
			shown.draw(h, c, choice)
		}
	}
	prompt.Done = func(line string) {
		shown.lines.Stop()
		if leap, ok := drive.Leap(h, line); ok {
			leap()
			return
		}
		choice, _ := model.Parse(line) // it has been checked
		drive.Try(h, choice, func() { compose(h, line) })
	}
	h.Ask(prompt)
}

// recentInputs returns what the environment did last, on any branch, the latest first.
func recentInputs(tree *history.Tree) []string {
	const lookBack = 5000
	var lines []string
	seen := map[string]bool{}
	for p := tree.Len() - 1; p > max(tree.Len()-lookBack, 0); p-- {
		if choice := tree.Step(history.Point(p)).Choice; choice.Kind() == sim.Input && !seen[choice.String()] {
			lines, seen[choice.String()] = append(lines, choice.String()), true
		}
	}
	return lines
}

func addOffer(h pane.Host) {
	s := h.Session()
	prompt := stepPrompt(h, "Offer (may end in: times N, when idle)", "")
	prompt.Check = func(line string) error {
		_, err := scenario.ParseOffer(s.Now.Model, scenario.Clause{Text: line})
		return err
	}
	prompt.Done = func(line string) {
		s.AddClause("offer", line, history.Root)
		h.Start(pane.Job{Name: "adding the offer"})
	}
	h.Ask(prompt)
}

func panicOf(m sim.Model, part string) (sim.Choice, bool) {
	choice, err := m.Parse("panic " + part)
	return choice, err == nil && choice.Kind() == sim.Fault
}

func canPanic(h pane.Host) bool { return h.Session().Communicates() }

func injectPanic(h pane.Host) {
	s := h.Session()
	var shown effect
	var items []pane.Item
	var offer func(nodes sim.Nodes)
	offer = func(nodes sim.Nodes) {
		for part := range nodes.All() {
			choice, ok := panicOf(s.Now.Model, part.Path)
			switch {
			case part.Kind != sim.PartNode:
			case !ok:
				offer(part.Children)
			default:
				item := pane.Item{
					Label: part.Path, Detail: pane.Caption(part.Class, part.Status),
					Run:     func() { drive.Take(h, choice) },
					Preview: func(c canvas.Canvas) { shown.draw(h, c, choice) },
				}
				if items = append(items, item); part.Path == s.Selected {
					items = slices.Insert(items[:len(items)-1], 0, item)
				}
			}
		}
	}
	offer(s.Now.Tree.Parts)
	h.Pick(pane.Menu{Title: "Inject a panic into", Items: items})
}
