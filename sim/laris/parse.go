package laris

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"laris/sim"
	"laris/sim/internal/spell"
	"laris/sim/laris/internal/check"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/machine"
	"laris/sim/laris/internal/program"
	"laris/sim/laris/internal/syntax"
)

// forms shows how each kind of choice is written.
var forms = map[string]string{
	"send":    "send COMPONENT PORT TELEGRAM(DATA)",
	"run":     "run COMPONENT",
	"deliver": "deliver SENDER RECEIVER",
	"tick":    "tick [order COMPONENT.CLOCK ...]",
	"panic":   "panic COMPONENT",
}

// cutWord returns the first word of a text, and the rest.
func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if end := strings.IndexFunc(text, unicode.IsSpace); end >= 0 {
		return text[:end], strings.TrimSpace(text[end:])
	}
	return text, ""
}

func (y *system) Parse(line string) (sim.Choice, error) {
	verb, rest := cutWord(line)
	first, rest := cutWord(rest)
	second, rest := cutWord(rest)
	switch {
	case verb == "tick" && first == "":
		return plainTick, nil
	case verb == "tick" && first == "order" && second != "":
		return y.parseOrder(append([]string{second}, strings.Fields(rest)...))
	case verb == "send" && rest != "":
		return y.parseSend(first, second, rest)
	case verb == "deliver" && second != "" && rest == "":
		return y.parseDeliver(first, second)
	case (verb == "run" || verb == "panic") && first != "" && second == "":
		c, err := y.parseComponent(first)
		if err != nil {
			return nil, err
		}
		if verb == "run" {
			return runChoice{c}, nil
		}
		return panicChoice{c}, nil
	case forms[verb] != "":
		return nil, fmt.Errorf("expected %s", forms[verb])
	default:
		return nil, fmt.Errorf("a LARIS step starts with send, run, deliver, tick or panic, not with %q%s", verb, spell.Hint(verb, maps.Keys(forms)))
	}
}

func (y *system) parseComponent(name string) (*program.Component, error) {
	if c := y.component(name); c != nil {
		return c, nil
	}
	if _, ok := y.ComponentType.Member(name); ok {
		return nil, fmt.Errorf("%s is outside the system, so it has no buffer, channels or steps", name)
	}
	bound := y.ComponentType.Members[program.FirstBound:][:len(y.Components)]
	return nil, fmt.Errorf("unknown component %s%s", sim.Printable(name), spell.Hint(name, slices.Values(bound)))
}

func (y *system) parseDeliver(sender, receiver string) (sim.Choice, error) {
	from, err := y.parseComponent(sender)
	if err != nil {
		return nil, err
	}
	to, err := y.parseComponent(receiver)
	if err != nil {
		return nil, err
	}
	if from == to {
		return nil, fmt.Errorf("there is no channel from %s to itself", from.Name)
	}
	return &deliverChoice{from, to}, nil
}

func (y *system) parseOrder(paths []string) (sim.Choice, error) {
	tick := &tickChoice{}
	named := map[clockRef]bool{}
	for _, path := range paths {
		owner, name, _ := strings.Cut(path, ".")
		c, err := y.parseComponent(owner)
		if err != nil {
			return nil, err
		}
		v := c.LSC.Names[name]
		if v == nil || v.Type != data.Timeout && v.Type != data.Cycler {
			return nil, fmt.Errorf("%s is no Timeout or Cycler%s", sim.Printable(path), spell.Hint(name, maps.Keys(c.LSC.Names)))
		}
		clock := clockRef{c, v.Slot}
		if named[clock] {
			return nil, fmt.Errorf("%s is named twice", clock)
		}
		named[clock], tick.order = true, append(tick.order, clock)
	}
	return tick, nil
}

func (y *system) parseSend(receiver, port, text string) (sim.Choice, error) {
	c, err := y.parseComponent(receiver)
	if err != nil {
		return nil, err
	}
	name, _, _ := strings.Cut(text, "(")
	name, _ = cutWord(name)
	flow, err := y.findFlow(c, port, name)
	if err != nil {
		return nil, err
	}
	report := &syntax.Report{}
	call := syntax.ParseCall(sim.NewSource("", text), report)
	if call == nil {
		return nil, firstError(report.Diagnostics)
	}
	args, findings := check.Data(y.Program, call, flow)
	if findings.HasErrors() {
		return nil, firstError(findings)
	}
	telegram := &machine.Telegram{Signature: flow.Telegram, Port: flow.Port, Args: args}
	return &sendChoice{c, telegram, "send " + c.Name + " " + y.Message(telegram).String()}, nil
}

// firstError leaves out the position, which is one within the line.
func firstError(findings sim.Diagnostics) error {
	first := slices.IndexFunc(findings, func(d sim.Diagnostic) bool { return d.Severity == sim.Error })
	return errors.New(findings[first].Message)
}

// externalFlows returns the flows of an LSC for external telegrams.
func externalFlows(lsc *program.LSC) (flows []*program.Body) {
	for _, body := range lsc.Bodies {
		if body.Telegram != nil && body.Telegram.Owner == nil {
			flows = append(flows, body)
		}
	}
	return flows
}

// findFlow returns the flow of c for a telegram, or says what it has instead.
func (y *system) findFlow(c *program.Component, port, name string) (*program.Body, error) {
	var onPort, otherPorts []string
	for _, flow := range externalFlows(c.LSC) {
		switch its := y.PortType.Members[flow.Port]; {
		case its == port && flow.Telegram.Name == name:
			return flow, nil
		case its == port:
			onPort = append(onPort, flow.Telegram.Name)
		case flow.Telegram.Name == name:
			otherPorts = append(otherPorts, its)
		}
	}
	port, name = sim.Printable(port), sim.Printable(name)
	switch _, isPort := y.PortType.Member(port); {
	case len(otherPorts) > 0:
		return nil, fmt.Errorf("%s has no flow for %s on port %s, only on %s", c.Name, name, port, strings.Join(otherPorts, ", "))
	case !isPort:
		return nil, fmt.Errorf("unknown port %s%s", port, spell.Hint(port, slices.Values(y.PortType.Members)))
	default:
		return nil, fmt.Errorf("%s has no flow for %s on port %s%s", c.Name, name, port, spell.Hint(name, slices.Values(onPort)))
	}
}
