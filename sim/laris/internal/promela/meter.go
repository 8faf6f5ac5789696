package promela

import (
	"regexp"
	"strings"
)

// A meter tells how large some Promela is once its macros are written out,
// without writing them out. Spin has limits on that, and crashes past some.
type meter struct {
	macros      map[string]macro
	inlineSizes map[string]size
}

type macro struct {
	params []string
	body   []string // in tokens
}

// A size stops growing far beyond all limits.
type size struct{ characters, statements int }

func (e *size) add(more size) {
	const vast = 1 << 30
	e.characters, e.statements = min(e.characters+more.characters, vast), min(e.statements+more.statements, vast)
}

var (
	definition = regexp.MustCompile(`(?m)^#define (\w+)(?:\(([^)]*)\))? ((?:.*\\\n)*.*)`)
	token      = regexp.MustCompile(`(?s)/\*.*?\*/|\w+|->|::|.`)

	// weights is how many statements Spin makes of a token, at most.
	weights = map[string]int{";": 1, "->": 1, "::": 1, "if": 2, "do": 2}
)

// learn takes note of the macros that a text defines.
func (m *meter) learn(text string) {
	for _, match := range definition.FindAllStringSubmatch(text, -1) {
		params := strings.FieldsFunc(match[2], func(r rune) bool { return r == ',' || r == ' ' })
		m.macros[match[1]] = macro{params, token.FindAllString(match[3], -1)}
	}
}

func (m *meter) measure(lines ...string) size {
	return m.measureTokens(token.FindAllString(strings.Join(lines, "\n"), -1), nil)
}

func (m *meter) measureTokens(tokens []string, params map[string]size) (total size) {
	for len(tokens) > 0 {
		first := tokens[0]
		tokens = tokens[1:]
		if given, ok := params[first]; ok {
			total.add(given)
			continue
		}
		called, ok := m.macros[first]
		if !ok {
			total.add(size{len(first), weights[first] + m.inlineSizes[first].statements})
			continue
		}
		args := map[string]size{}
		for _, param := range called.params {
			end := argumentEnd(tokens)
			args[param], tokens = m.measureTokens(tokens[1:end], params), tokens[end:]
		}
		total.add(m.measureTokens(called.body, args))
	}
	return total
}

// argumentEnd returns the index of the comma or bracket after the argument that
// follows the first token.
func argumentEnd(tokens []string) int {
	for i, depth := 1, 0; ; i++ {
		switch t := tokens[i]; {
		case depth == 0 && (t == "," || t == ")"):
			return i
		case t == "(":
			depth++
		case t == ")":
			depth--
		}
	}
}
