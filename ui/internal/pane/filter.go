package pane

import "strings"

// A Filter is words that must all occur in a text, in any order and letter case.
type Filter string

// Matcher returns the filter's test.
func (f Filter) Matcher() func(text string) bool {
	words := strings.Fields(strings.ToLower(string(f)))
	return func(text string) bool {
		if len(words) > 0 {
			text = strings.ToLower(text)
		}
		for _, word := range words {
			if !strings.Contains(text, word) {
				return false
			}
		}
		return true
	}
}

// Command returns the command by which the user types the filter, and sees its
// effect key by key.
func (f *Filter) Command(name, help string) Command {
	return Command{Keys: []string{"/"}, Name: name, Help: help, Anytime: true, Run: func(h Host) {
		set := func(line string) { *f = Filter(strings.TrimSpace(line)) }
		h.Ask(Prompt{Title: name, Text: string(*f), Hint: "words that must all occur", Changed: set, Done: set})
	}}
}

// Clear empties the filter, and tells whether it had any words.
func (f *Filter) Clear() bool {
	had := *f != ""
	*f = ""
	return had
}

// Caption returns the filter as a pane's caption shows it, or "".
func (f Filter) Caption() string {
	if f == "" {
		return ""
	}
	return "/" + string(f)
}

// Caption joins the parts of a caption that are not empty.
func Caption(parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, " · ")
}
