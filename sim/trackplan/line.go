package trackplan

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"laris/sim"
	"laris/sim/internal/pasted"
)

// A word is a name, a number or a sign. Its text is "" at the end of a line.
type word struct {
	text string
	pos  sim.Pos
}

func (w word) isName() bool {
	return w.text != "" && w.text[0] < utf8.RuneSelf && unicode.IsLetter(rune(w.text[0]))
}

// unexpected returns the fault of w standing where something else must.
func (w word) unexpected(wanted string) error {
	found := fmt.Sprintf("%q", w.text)
	if w.text == "" {
		found = "the end of the line"
	} else if r, _ := utf8.DecodeRuneInString(w.text); r >= utf8.RuneSelf {
		return sim.Errorf(w.pos, "%s", pasted.Spellings{}.Unexpected(r))
	}
	return sim.Errorf(w.pos, "expected %s, found %s", wanted, found)
}

// A line is one hint, read word by word.
type line struct {
	rest string
	pos  sim.Pos // of rest
}

// linesOf returns the lines of a source that start with a mark and say something.
func linesOf(source *sim.Source, mark string) []*line {
	var lines []*line
	end := 0
	for whole := range strings.Lines(source.Text) {
		end += len(whole)
		text, marked := strings.CutPrefix(strings.TrimLeftFunc(whole, unicode.IsSpace), mark)
		if !marked {
			continue
		}
		hint, _, _ := strings.Cut(text, "%")
		if hint = strings.TrimRightFunc(hint, unicode.IsSpace); hint != "" {
			lines = append(lines, &line{hint, source.At(end - len(text))})
		}
	}
	return lines
}

var wordForm = regexp.MustCompile(`^(?:-?[\w.]+|/=|==|.)`)

func (l *line) peek() word {
	text := strings.TrimLeftFunc(l.rest, unicode.IsSpace)
	return word{wordForm.FindString(text), l.pos.Add(len(l.rest) - len(text))}
}

func (l *line) next() word {
	w := l.peek()
	size := w.pos.Offset - l.pos.Offset + len(w.text)
	l.rest, l.pos = l.rest[size:], l.pos.Add(size)
	return w
}

// skip takes the next word if it is the given one.
func (l *line) skip(text string) bool {
	if l.peek().text != text {
		return false
	}
	l.next()
	return true
}

func (l *line) expect(text string) error {
	if !l.skip(text) {
		return l.peek().unexpected(fmt.Sprintf("%q", text))
	}
	return nil
}

func (l *line) name(what string) (word, error) {
	w := l.next()
	if !w.isName() {
		return w, w.unexpected(what)
	}
	return w, nil
}
