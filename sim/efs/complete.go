package efs

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"laris/sim"
	"laris/sim/efs/internal/compile"
	"laris/sim/efs/internal/dict"
	"laris/sim/efs/internal/syntax"
	"laris/sim/efs/internal/vm"
)

func (m *model) Complete(_ sim.State, line string) sim.Completion {
	statement, isStatement := strings.CutPrefix(strings.TrimLeft(line, " "), verbDo+" ")
	if !isStatement {
		word := strings.TrimLeft(line, " ")
		return sim.Completion{Start: len(line) - len(word), Candidates: starting(word, m.firstWords())}
	}
	if strings.Count(statement, "'")%2 == 1 {
		return sim.Completion{Start: len(line)}
	}
	before := strings.TrimRightFunc(statement, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	word := statement[len(before):]
	done := sim.Completion{Start: len(line) - len(word)}
	if outer, dotted := strings.CutSuffix(before, "."); dotted {
		if outer = lastOperand(outer); outer != "" {
			done.Candidates = starting(word, candidates(m.compiler.Words(outer)))
		}
		if _, err := m.compiler.Statement(statement + " <- EMPTY"); err == nil && word != "" { // a whole place, to be set
			done.Candidates = append(done.Candidates, sim.Candidate{Text: word + " <- "})
		}
		return done
	}
	if strings.TrimSpace(before) == "" {
		done.Expected, done.Candidates = "a variable to set, a procedure or a list statement", m.statementStarts(word)
	} else {
		done.Expected, done.Candidates = m.expected(before)
		done.Candidates = starting(word, done.Candidates)
	}
	if word != "" || done.Candidates == nil {
		done.Candidates = append(done.Candidates, starting(word, candidates(m.compiler.Words("")))...)
	}
	return done
}

func (m *model) firstWords() []sim.Candidate {
	words := []sim.Candidate{
		{Text: verbDo + " ", Detail: "set a variable, or run any statement"},
		{Text: verbCycle, Detail: "the rest of the cycle"},
		{Text: verbPhase, Detail: "the next phase"},
	}
	if m.test != nil {
		words = append(words, sim.Candidate{Text: verbSubStep, Detail: "the actions of the next sub-step"})
	}
	return words
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}

func starting(prefix string, all []sim.Candidate) (kept []sim.Candidate) {
	for _, c := range all {
		if hasPrefixFold(c.Text, prefix) {
			kept = append(kept, c)
		}
	}
	return kept
}

// statementStarts proposes the incoming variables and, once a word is begun,
// any variable whose own name starts so, and the keywords.
func (m *model) statementStarts(word string) (found []sim.Candidate) {
	var others []sim.Candidate
	for _, v := range m.program.Variables {
		c := sim.Candidate{Text: v.FullName + " <- ", Detail: v.Type.Name + ", " + v.Mode}
		switch incoming := v.Mode == "Incoming" || v.Mode == "InOut"; {
		case incoming && (hasPrefixFold(v.Name, word) || hasPrefixFold(v.FullName, word)):
			found = append(found, c)
		case word != "" && hasPrefixFold(v.Name, word):
			others = append(others, c)
		}
	}
	keywords, _ := syntax.Keywords(m.Dialect())
	for _, keyword := range keywords {
		if word != "" && hasPrefixFold(keyword, word) {
			others = append(others, sim.Candidate{Text: keyword + " "})
		}
	}
	return append(found, others...)
}

func candidates(words []compile.Word) []sim.Candidate {
	list := make([]sim.Candidate, len(words))
	for i, word := range words {
		c := &list[i]
		if c.Text = word.Name; word.Call {
			c.Text += "("
		}
		switch d := word.Decl.(type) {
		case nil:
		case *dict.Namespace:
			c.Text, c.Detail = c.Text+".", "namespace"
		case *dict.Variable:
			c.Detail = d.Type.Name + ", " + d.Mode
		case *dict.Field:
			c.Detail = d.Type.Name
		case *dict.Function:
			c.Detail = signature(d.Type.Params) + ": " + d.Type.Result.Name
		case *dict.Procedure:
			c.Detail = signature(d.Params)
		default:
			c.Detail = dict.Noun(d)
		}
	}
	return list
}

// openBracket returns the offset of the last bracket in text that is not closed, or -1.
func openBracket(text string) int {
	depth := 0
	for i := len(text) - 1; i >= 0; i-- {
		if strings.IndexByte(")]}", text[i]) >= 0 {
			depth++
		} else if strings.IndexByte("([{", text[i]) >= 0 {
			if depth--; depth < 0 {
				return i
			}
		}
	}
	return -1
}

// lastOperand returns the name or call at the end of text.
func lastOperand(text string) string {
	text = strings.TrimRight(text, " ")
	rest := text
	for {
		rest = strings.TrimRightFunc(rest, func(r rune) bool { return r == '_' || r == '.' || unicode.IsLetter(r) || unicode.IsDigit(r) })
		if !strings.HasSuffix(rest, ")") {
			return text[len(rest):]
		}
		rest = rest[:max(openBracket(rest[:len(rest)-1]), 0)]
	}
}

var (
	awaitsValue = regexp.MustCompile(`(<-|==|!=)\s*$`)
	awaitsNamed = regexp.MustCompile(`(\w+)\s*=>\s*$`)
	awaitsName  = regexp.MustCompile(`[({,]\s*$`)
)

// expected tells what belongs after some text, and proposes the values of its
// type, or the names of fields or parameters.
func (m *model) expected(before string) (string, []sim.Candidate) {
	if at := awaitsValue.FindStringIndex(before); at != nil {
		return valuesOf(m.compiler.TypeOf(lastOperand(before[:at[0]])))
	}
	params := m.openParams(before)
	if named := awaitsNamed.FindStringSubmatch(before); named != nil {
		if i := slices.IndexFunc(params, func(p *dict.Param) bool { return p.Name == named[1] }); i >= 0 {
			return valuesOf(params[i].Type)
		}
	}
	if params == nil || !awaitsName.MatchString(before) {
		return "", nil
	}
	var names []sim.Candidate
	for _, p := range params {
		if !strings.Contains(before[openBracket(before):], p.Name+" =>") {
			names = append(names, sim.Candidate{Text: p.Name + " => ", Detail: p.Type.Name})
		}
	}
	return signature(params), names
}

// openParams returns the parameters of the call, or the fields of the literal, that text ends in.
func (m *model) openParams(text string) (params []*dict.Param) {
	for _, d := range m.compiler.Named(lastOperand(text[:max(openBracket(text), 0)])) {
		if t, ok := d.(*dict.Type); ok {
			for _, f := range t.Fields {
				params = append(params, &dict.Param{Name: f.Name, Type: f.Type})
			}
		}
		if params = append(params, compile.ParamsAt(d)...); params != nil {
			break
		}
	}
	return params
}

func valuesOf(t *dict.Type) (expected string, values []sim.Candidate) {
	if t == nil {
		return "", nil
	}
	add := func(text string) { values = append(values, sim.Candidate{Text: text, Detail: t.Name}) }
	for _, literal := range t.Literals {
		add(literal.Name)
	}
	switch t.Kind {
	case dict.BooleanType:
		add("True")
		add("False")
	case dict.MachineType:
		for _, state := range appendStates(nil, t.Top) {
			add(state.String())
		}
	case dict.StructureType:
		add(t.FullName + "{")
		add("EMPTY")
	case dict.CollectionType:
		add("[")
	case dict.RangeType:
		var heap vm.Heap
		return t.Name + ", from " + heap.Brief(vm.NumberOf(t, t.Min)) + " to " + heap.Brief(vm.NumberOf(t, t.Max)), values
	}
	return t.Name, values
}
