package efs

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"laris/sim"
)

const pendingStatus = "pending"

// expectationsPanel lists the failed expectations, the pending ones, the next
// sub-step, and the met ones, the latest first.
func (v *view) expectationsPanel() sim.Node {
	var broken, ended []*outcome
	for o := v.settled; o != nil; o = o.earlier {
		if o.status == failed {
			broken = append(broken, o)
		} else {
			ended = append(ended, o)
		}
	}
	slices.Reverse(broken)
	n := sim.Node{Kind: sim.GroupNode, Name: "expectations", Alarm: broken != nil || v.faulty}
	n.Detail = fmt.Sprintf("sub-step %d of %d: %d failed, %d pending, %d met", v.next, len(v.test.SubSteps), len(broken), len(v.pending), len(ended))
	if v.faulty {
		n.Detail += ", and an evaluation error"
	}
	if v.finished(v.state) {
		if n.Status = "passed"; n.Alarm {
			n.Status = failed
		}
	}
	n.Children = concat(nodes(broken, v.outcomeNode), nodes(v.pending, v.pendingNode), v.nextSubStep(), nodes(ended, v.outcomeNode))
	return n
}

func (v *view) expectationNode(index int, status string) sim.Node {
	e := &v.test.Expectations[index]
	n := sim.Node{Kind: sim.RuleNode, Name: e.Code.Line(), Pos: e.Code.Pos, Status: status, Class: v.test.SubSteps[e.SubStep].Name}
	if e.Blocking {
		n.Tags = append(n.Tags, "blocking")
	}
	if e.Continuous {
		n.Tags = append(n.Tags, "continuous")
	}
	return n
}

func (v *view) outcomeNode(o *outcome) sim.Node {
	n := v.expectationNode(o.index, o.status)
	if n.Detail = fmt.Sprintf("in cycle %d", o.cycle); o.status == failed {
		e := v.inTest(o.heap)
		p := e.probe(v.test.Expectations[o.index].Code)
		n.Alarm, n.Detail, n.Children = true, v.cause(o)+e.seenText(p), e.parts(p)
	}
	return n
}

func (v *view) pendingNode(p pending) sim.Node {
	n, e := v.expectationNode(p.index, pendingStatus), v.inTest(v.heap)
	left := "no deadline"
	if !math.IsInf(p.limit, 1) {
		left = v.duration(max(p.limit-v.clock, 0)) + " left"
	}
	probe := e.probe(v.test.Expectations[p.index].Code)
	n.Detail, n.Children = strings.Join(append(slices.Clip(n.Tags), left), ", ")+e.seenText(probe), e.parts(probe)
	return n
}

func (v *view) nextSubStep() sim.Nodes {
	if v.next == len(v.test.SubSteps) {
		return sim.Nodes{}
	}
	sub := &v.test.SubSteps[v.next]
	var lines []sim.Node
	for _, code := range sub.Decl.Actions {
		lines = append(lines, sim.Node{Kind: sim.TextNode, Name: "do " + code.Line(), Pos: code.Pos})
	}
	for _, e := range sub.Decl.Expectations {
		lines = append(lines, sim.Node{Kind: sim.TextNode, Name: "expect " + e.Code.Line(), Pos: e.Code.Pos})
	}
	return sim.NodesOf(sim.Node{Kind: sim.RuleNode, Name: sub.Name, Class: "sub-step", Status: "next", Pos: sub.Decl.Pos, Children: sim.NodesOf(lines...)})
}
