package scenario

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"laris/sim"
	"laris/sim/history"
)

// stallMark names the point to which a reload returns after trying a stall.
const stallMark = "(stall)"

// Write writes the whole run as a scenario: every branch with the effect of
// each step, the marks and the clauses. The present branch comes last, and the
// file ends at the cursor. Stalls are kept as comments. Paths are made
// relative to name, the file that out stands for.
func (r *Run) Write(ctx context.Context, out io.Writer, name string) error {
	return newWriter(r, out, name).writeRun(ctx)
}

type writer struct {
	run         *Run
	tree        *history.Tree
	out         *bufio.Writer
	name        string
	at          history.Point // where a replay of the text so far stands
	grain       string
	trace       sim.Trace
	retryStalls bool
}

func newWriter(r *Run, out io.Writer, name string) *writer {
	return &writer{run: r, tree: r.History, out: bufio.NewWriter(out), name: name, trace: sim.Trace{Skip: notEffects}}
}

// line writes one line. An error shows when the output is flushed.
func (w *writer) line(words ...string) {
	text := strings.ReplaceAll(strings.Join(words, " "), "\n", " ")
	_, _ = w.out.WriteString(strings.TrimRight(text, " ") + "\n")
}

func (w *writer) writeRun(ctx context.Context) error {
	here, tip := w.tree.Here(), w.tree.Tip()
	if err := w.writeTree(ctx, tip); err != nil {
		return err
	}
	w.moveTo(here)
	w.setGrain(sim.GrainOf(w.tree.Model()))
	for _, stall := range w.run.Stalls {
		if w.resumes(stall) {
			w.writeStall(stall, "")
		}
	}
	return w.out.Flush()
}

func (w *writer) writeSetup() {
	w.line("format", fmt.Sprint(Format))
	for _, file := range w.run.Setup.Files {
		if file.Alias == "" {
			w.line("model", w.relative(file.Name))
		} else {
			w.line("model", w.relative(file.Name), "as", file.Alias)
		}
	}
	for _, s := range w.run.Setup.Settings {
		w.line("given", s.Name, "=", s.Value)
	}
	for _, wire := range w.run.Setup.Wiring {
		w.line(wire.Keyword, wire.Text)
	}
}

func (w *writer) relative(name string) string {
	if strings.HasPrefix(name, sim.BundledPrefix) {
		return name
	}
	target := filepath.Join(realFolder(name), filepath.Base(name))
	if relative, err := filepath.Rel(realFolder(w.name), target); err == nil {
		target = relative
	}
	return filepath.ToSlash(target)
}

// realFolder returns the folder of a file with no link on the way to it, so
// that ".." means the same however the folder is reached later.
func realFolder(name string) string {
	withoutLinks := func(folder string) string {
		resolved, _ := filepath.EvalSymlinks(folder)
		return cmp.Or(resolved, folder) // it may not have been made yet
	}
	folder := filepath.Dir(name)
	if here, err := os.Getwd(); err == nil && !filepath.IsAbs(folder) {
		folder = filepath.Join(withoutLinks(here), folder)
	}
	return withoutLinks(folder)
}

// writeTree writes every point once, depth first, and the way to tip last.
func (w *writer) writeTree(ctx context.Context, tip history.Point) error {
	clauses, marks, stalls := map[history.Point][]Clause{}, map[history.Point][]string{}, map[history.Point][]Stall{}
	for _, c := range w.run.Clauses {
		clauses[c.At] = append(clauses[c.At], c)
	}
	for _, m := range w.tree.Marks() {
		marks[m.Point] = append(marks[m.Point], m.Name)
	}
	for _, s := range w.run.Stalls {
		stalls[s.At] = append(stalls[s.At], s)
	}

	settling := map[history.Point]bool{}
	for end, start := range w.run.Settlings {
		for _, p := range w.tree.Path(start, end) {
			settling[p] = true
		}
	}

	// The comments that a file starts with describe it, so they stay on top.
	for len(clauses[history.Root]) > 0 && clauses[history.Root][0].Keyword == commentMark {
		w.writeClause(clauses[history.Root][0])
		clauses[history.Root] = clauses[history.Root][1:]
	}
	w.writeSetup()

	for todo := []history.Point{history.Root}; len(todo) > 0; {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if start, settles := w.run.Settlings[p]; settles {
			w.moveTo(start)
			w.setGrain(w.tree.Step(p).Grain)
			w.line("settle")
			w.at = p
		} else if p != history.Root && !settling[p] {
			if err := w.writeStep(ctx, p); err != nil {
				return err
			}
		}
		for _, name := range marks[p] {
			w.line("mark", name)
		}
		for _, c := range clauses[p] {
			w.writeClause(c)
		}
		for _, stall := range stalls[p] {
			w.writeSideStall(stall)
		}
		todo = append(todo, w.lastFirst(w.tree.Children(p), tip)...)
	}
	return nil
}

// lastFirst orders children for a stack: the one that leads to tip is popped last.
func (w *writer) lastFirst(children []history.Point, tip history.Point) []history.Point {
	slices.Reverse(children)
	if len(children) > 1 {
		if i := slices.IndexFunc(children, func(c history.Point) bool { return w.tree.Leads(c, tip) }); i > 0 {
			present := children[i]
			children = slices.Insert(slices.Delete(children, i, i+1), 0, present)
		}
	}
	return children
}

func (w *writer) writeClause(c Clause) {
	switch c.Keyword {
	case "library":
		c.Text = w.relative(c.Text)
	case commentMark:
		c.Text = sim.Printable(c.Text)
	}
	w.line(c.String())
}

// writeStep writes the step that led to p, with its effect.
func (w *writer) writeStep(ctx context.Context, p history.Point) error {
	step := w.tree.Step(p)
	w.moveTo(step.Parent)
	return w.tree.Walk(ctx, step.Parent, p, &w.trace, func(history.Point, sim.State) error {
		w.writeChoice(step)
		w.line(" ", effectMark, effectOf(w.trace.Events))
		return nil
	})
}

func (w *writer) writeChoice(step history.Step) {
	w.setGrain(step.Grain)
	w.line(step.Choice.String())
	w.at = step.Point
}

func (w *writer) setGrain(grain string) {
	if grain != w.grain {
		w.line("grain", grain)
		w.grain = grain
	}
}

// moveTo leads a replay to a point that has been written.
func (w *writer) moveTo(p history.Point) {
	if p == w.at {
		return
	}
	fork := w.tree.Fork(w.at, p)
	if fork != w.at {
		w.line("back", fmt.Sprint(w.tree.Step(w.at).Depth-w.tree.Step(fork).Depth))
		w.at = fork
	}
	for _, q := range w.tree.Path(fork, p) {
		w.writeChoice(w.tree.Step(q))
	}
}

// resumes tells whether a reload is to end in the stall, as the script did.
func (w *writer) resumes(stall Stall) bool {
	return w.retryStalls && stall.final && stall.At == w.tree.Here()
}

func (w *writer) writeSideStall(stall Stall) {
	switch {
	case w.resumes(stall):
	case w.retryStalls:
		w.line("mark", stallMark)
		w.writeStall(stall, "")
		w.line("back to", stallMark)
	default:
		w.line(commentMark, "These lines could not be replayed:", sim.Printable(stall.Err.Finding.Message))
		w.writeStall(stall, commentMark+" ")
	}
}

func (w *writer) writeStall(stall Stall, prefix string) {
	if prefix == "" {
		w.setGrain(stall.grain)
		w.grain = "" // the lines may set another
	}
	for _, l := range stall.lines {
		if c, err := w.run.clause(l, stall.At); err == nil && c.Keyword == "library" {
			l.text = "library " + w.relative(c.Text)
		}
		w.line(prefix + l.text)
		if l.effect != "" {
			w.line(prefix+" ", effectMark, l.effect)
		}
	}
}
