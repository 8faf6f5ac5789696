package promela

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"laris/sim/laris/internal/check"
	"laris/sim/laris/internal/data"
	"laris/sim/laris/internal/program"
)

// header tells what the file is, what bounds it has and how to check it.
func (x *exporter) header(out *text, claims []claim) {
	out.addf(`/* System %s of %s at flow grain, written by "laris export promela".
 *
 * It has the states of "laris explore --full", and one more before the set-up.
 * A name of the model has an underscore added. Verify it with:
 *
 *   spin -a FILE.pml
 *   gcc -O2 -DVECTORSZ=%d -DCOLLAPSE -DNOCLAIM -o pan pan.c && ./pan -m1000000 -b
 *
 * That checks the bounds. A run that passes one fails the assertion with its name,
 * in any search. Such an error is NO VERDICT on the model, and neither is one of
 * Spin's own about the depth or VECTORSZ.
 *
 *   within_queue_bound  a buffer or channel holds at most %d telegrams (spin -DQUEUE=N)
 *   within_int_bound    numbers and timers lie between %d and %d
 *   within_index_bound  an array over Int is written at the indices %d to %d, or with *
 *   within_loop_bound   the loops of one step go round at most %d times
 *
 * A panic is no error, unless you start with spin -DNO_PANIC -a FILE.pml. Then one
 * that no offer injects fails the assertion no_panic.`,
		x.Name, inert(filepath.Base(x.Source.Name)), x.vectorSize(), x.queue, -maxInt, maxInt, x.low, x.high, maxRounds)
	if len(claims) > 0 {
		out.add(" *", " * One search decides one property. Compile without -DNOCLAIM, and run:", " *")
	}
	for _, claim := range claims {
		out.addf(" *   ./pan -m1000000 -b %s %s    (any other error: %s)", claim.flags, claim.name, claim.meaning)
	}
	if len(x.leftOut) > 0 {
		out.add(" *", " * These properties could not be translated, and are NOT CHECKED:", " *")
	}
	for _, name := range x.leftOut {
		out.add(" *   " + inert(name))
	}
	out.add(" */")
}

// vectorSize returns more bytes than a state needs.
func (x *exporter) vectorSize() int {
	const word, overhead, round = 4, 16, 1024
	size := word*len(x.Offers) + (len(x.Components)+len(x.links))*(overhead+x.queue*word*(1+x.width))
	for _, c := range x.Components {
		size += overhead + len(c.LSC.Clocks)*(overhead+word*x.width)
		for _, v := range slices.Concat(c.LSC.Params, c.LSC.Vars) {
			size += word * x.cells(v.Type, v.Pos)
		}
	}
	return (size/round + 2) * round
}

func (x *exporter) declarations(out *text) {
	out.addf("\n#ifndef QUEUE\n#define QUEUE %d\n#endif\n#define MAX %d\n#define LOW (%d)\n#define HIGH %d", x.queue, maxInt, x.low, x.high)
	for _, t := range append([]*data.Type{x.ComponentType, x.PortType}, x.Enumerations...) {
		out.addf("\n/* %s */", t.Name)
		for i, member := range t.Members {
			out.addf("#define %s %d", own(member), i)
		}
	}
	out.add("\n/* External and internal telegrams */", "mtype = {")
	names := x.telegramNames()
	if len(names) == 0 {
		names = []string{"no_telegram"}
	}
	var rows []string
	for row := range slices.Chunk(names, 6) {
		rows = append(rows, "  "+strings.Join(row, ", "))
	}
	out.add(strings.Join(rows, ",\n"), "};")

	datum := storageOf(slices.Contains(x.wide, true))
	out.add("\ntypedef Timer { bool on; int slices };")
	out.addf("typedef Countdown { bool on; int slices; int period; mtype sends; %s carries[%d] };", datum, max(x.width, 1))
	for _, lsc := range x.classes {
		x.variables(out, lsc)
	}
	x.queues(out)
}

func (x *exporter) variables(out *text, lsc *program.LSC) {
	out.addf("\ntypedef Vars_%s {\n  bool started;", lsc.Name)
	for _, v := range slices.Concat(lsc.Params, lsc.Vars) {
		out.addf("  %s; /* %s */", x.declaration(own(v.Name), v.Type, v.Pos), v.Type)
	}
	for _, v := range lsc.Clocks {
		out.addf("  %s %s; /* %s */", map[bool]string{true: "Timer", false: "Countdown"}[isTimer(v)], own(v.Name), v.Type)
	}
	out.addf("};\nVars_%[1]s vars_%[1]s[%d];", lsc.Name, len(x.instances[lsc]))
	for i, c := range x.instances[lsc] {
		out.addf("#define at_%s vars_%s[%d]", c.Name, lsc.Name, i)
	}
}

func (x *exporter) queues(out *text) {
	fields := []string{"mtype", storage(x.PortType)}
	for _, wide := range x.wide {
		fields = append(fields, storageOf(wide))
	}
	message := fmt.Sprintf("[QUEUE] of { %s };", strings.Join(fields, ", "))
	out.add("\n/* A message is a telegram, its port and its data. */")
	out.addf("chan buffers[%d] = %s", len(x.Components), message)
	if len(x.links) > 0 {
		out.addf("chan channel[%d] = %s /* the pairs that can be used */", len(x.links), message)
	}
	out.addf("#define buffer_of(c) buffers[(c) - %d]\n#define inbox buffer_of(self)", program.FirstBound)
	out.add("\nbool ready; /* the start is set up */", "bool beyond; /* a bound has been passed */", "int pending; /* telegrams and initial clauses */")
	if len(x.Offers) > 0 {
		out.addf("int uses_left[%d]; /* of each offer */", len(x.Offers))
	}

	members := len(x.ComponentType.Members)
	out.add("\n/* What follows is constant, or lives only within a step. */")
	out.addf("hidden byte routes[%d]; /* 1 + the number of a channel, or 0 for an output */", members*len(x.Components))
	out.addf("#define route(from, to) routes[((from) - %d) * %d + (to)]", program.FirstBound, members)
	out.add("hidden byte within_queue_bound, within_int_bound, within_index_bound, within_loop_bound, no_panic;",
		"hidden byte stuck, via;")
	out.addf("hidden int telegram, port, datum[%[1]d], held[%[1]d], key[%d], item, k, rounds;", max(x.width, 1), check.MaxDimensions)
}
