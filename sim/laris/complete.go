package laris

import (
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/internal/wording"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

func (y *system) Complete(from sim.State, line string) sim.Completion {
	var c sim.Completion
	if head, _, inData := strings.Cut(line, "("); inData {
		c = y.completeData(strings.Fields(head), line, len(head)+1)
	} else {
		start := strings.LastIndexAny(line, " \t") + 1
		c = y.completeWord(from.(*state), strings.Fields(line[:start]))
		c.Start = start
	}
	typed := strings.ToLower(line[c.Start:])
	c.Candidates = slices.DeleteFunc(c.Candidates, func(candidate sim.Candidate) bool {
		return !strings.HasPrefix(strings.ToLower(candidate.Text), typed)
	})
	return c
}

// completeWord proposes the word that follows those before it.
func (y *system) completeWord(s *state, before []string) (c sim.Completion) {
	if len(before) == 0 {
		c.Expected = "a step"
		for _, verb := range []string{"send ", "run ", "deliver ", "tick", "panic "} {
			c.Candidates = append(c.Candidates, sim.Candidate{Text: verb, Detail: forms[strings.TrimSpace(verb)]})
		}
		return c
	}
	switch verb, given := before[0], before[1:]; {
	case verb == "tick":
		return y.completeOrder(s, given)
	case verb == "deliver":
		return completeChannel(s, given)
	case verb == "send" && len(given) == 0:
		return y.completeComponent(" ", func(c *program.Component) bool { return len(externalFlows(c.LSC)) > 0 })
	case verb == "send":
		return y.completeFlow(given)
	case verb == "run" && len(given) == 0:
		return y.completeComponent("", func(c *program.Component) bool { return s.canRun(c) })
	case verb == "panic" && len(given) == 0:
		return y.completeComponent("", func(*program.Component) bool { return true })
	default:
		return c
	}
}

func (y *system) completeComponent(after string, fits func(*program.Component) bool) sim.Completion {
	c := sim.Completion{Expected: "a component"}
	for _, component := range y.Components {
		if fits(component) {
			c.Candidates = append(c.Candidates, sim.Candidate{Text: component.Name + after, Detail: component.LSC.Name})
		}
	}
	return c
}

func completeChannel(s *state, given []string) (c sim.Completion) {
	for _, channel := range s.channels.All() {
		head := channel.queue.At(0).Name
		switch {
		case len(given) == 0:
			c.Expected = "a sender and a receiver"
			c.Candidates = append(c.Candidates, sim.Candidate{Text: channel.from.Name + " " + channel.to.Name, Detail: head})
		case len(given) == 1 && given[0] == channel.from.Name:
			c.Expected = "a receiver"
			c.Candidates = append(c.Candidates, sim.Candidate{Text: channel.to.Name, Detail: head})
		}
	}
	return c
}

func (y *system) completeOrder(s *state, given []string) (c sim.Completion) {
	for _, group := range y.rivals(s) {
		if len(given) == 0 {
			c.Candidates = []sim.Candidate{{Text: "order ", Detail: "of the clocks that expire together"}}
			return c
		}
		c.Expected = "the clock whose telegram is next"
		for _, clock := range group {
			if !slices.Contains(given, clock.String()) {
				telegram := s.part(clock.component).stored.Clocks[clock.slot].Telegram
				c.Candidates = append(c.Candidates, sim.Candidate{Text: clock.String() + " ", Detail: y.Message(telegram).String()})
			}
		}
	}
	return c
}

// completeFlow proposes a port after a component, and a telegram after both.
func (y *system) completeFlow(given []string) (c sim.Completion) {
	component := y.component(given[0])
	if component == nil || len(given) > 2 {
		return c
	}
	var ports []string
	onPort := map[string][]*program.Body{}
	for _, flow := range externalFlows(component.LSC) {
		port := y.PortType.Members[flow.Port]
		if onPort[port] = append(onPort[port], flow); len(onPort[port]) == 1 {
			ports = append(ports, port)
		}
	}
	if len(given) == 1 {
		c.Expected = "a port"
		for _, port := range ports {
			c.Candidates = append(c.Candidates, sim.Candidate{Text: port + " ", Detail: wording.Count(len(onPort[port]), "telegram")})
		}
		return c
	}
	c.Expected = "a telegram"
	for _, flow := range onPort[given[1]] {
		candidate := sim.Candidate{Text: flow.Telegram.Name + "()"}
		if flow.Arity > 0 {
			candidate = sim.Candidate{Text: flow.Telegram.Name + "(", Detail: program.FormatParams(flow.Params())}
		}
		c.Candidates = append(c.Candidates, candidate)
	}
	return c
}

// completeData proposes the argument at the end of a line, whose data start at
// the given offset.
func (y *system) completeData(head []string, line string, start int) sim.Completion {
	c := sim.Completion{Start: len(line)}
	if len(head) != 4 || head[0] != "send" || y.component(head[1]) == nil {
		return c
	}
	flow, err := y.findFlow(y.component(head[1]), head[2], head[3])
	index, start, open := lastArgument(line, start)
	switch {
	case err != nil || !open:
	case flow.Arity == 0:
		c.Candidates = []sim.Candidate{{Text: ")"}}
	case index < flow.Arity:
		param, after := flow.Locals[index], ","
		if index == flow.Arity-1 {
			after = ")"
		}
		c.Start, c.Expected = start, param.Name+": "+param.Type.Name
		for _, value := range examples(param.Type, line[start:]) {
			c.Candidates = append(c.Candidates, sim.Candidate{Text: value + after, Detail: param.Type.Name})
		}
	}
	return c
}

// lastArgument finds the number and the start of the argument in which a line
// ends. It is not open if the list has been closed.
func lastArgument(line string, from int) (index, start int, open bool) {
	start, depth := from, 0
	for i := from; i < len(line) && depth >= 0; i++ {
		switch c := line[i]; {
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case c == ',' && depth == 0:
			index, start = index+1, i+1
		case c == ' ' && start == i:
			start++
		}
	}
	return index, start, depth >= 0
}

// examples returns values of a type. For a number, that is the one being typed.
func examples(t *data.Type, typed string) []string {
	switch t.Kind {
	case data.KindBool:
		return []string{"true", "false"}
	case data.KindSymbol:
		return t.Members
	case data.KindArray:
		return []string{"{}", "{(" + strings.Repeat("*,", len(t.Indices)) + t.Item.Format(data.Value{}) + ")}"}
	}
	if digits := strings.TrimPrefix(typed, "-"); digits != "" && strings.Trim(digits, "0123456789") == "" {
		return []string{typed}
	}
	return []string{"0", "1"}
}
