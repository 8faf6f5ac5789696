package ui

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"laris/sim"
	"laris/sim/rsl"
	"laris/sim/scenario"
	"laris/ui/internal/runexport"
)

// An exportFormat is one FORMAT of the export command.
type exportFormat struct {
	name, summary string
	export        func(context.Context, exportJob) error
}

// exportFormats is the table of formats.
var exportFormats = []exportFormat{
	{"promela", "a LARIS scenario with its offers and properties, for Spin", exportPromela},
	{"dot", "a small state graph, for Graphviz", exportDot},
	{"unfolded", "an RSL* specification without its generics", exportRSL(rsl.WriteUnfolded)},
	{"rtt", "an RSL* transition system as the input of RT-Tester", exportRSL(rsl.WriteRTT)},
	{"b", "a SysML model as B machines, into the folder that -o names", exportB},
	{"mermaid", "a run as a sequence diagram", exportRun(runexport.Mermaid)},
	{"vcd", "a run as waveforms, for GTKWave", exportRun(runexport.VCD)},
	{"itf", "a run's states in the Informal Trace Format", exportRun(runexport.ITF)},
}

// An exportJob is one invocation of the export command.
type exportJob struct {
	*app
	files    []string
	output   string // -o; "" for standard output
	leaves   bool   // --leaves
	keepDead bool   // --keep-dead
	partial  bool   // --partial
}

func (a *app) exportCommand() *cobra.Command {
	job := exportJob{app: a}
	var names []string
	help := "Export writes a model or a run in the form that another tool reads.\n\nFormats:\n"
	for _, format := range exportFormats {
		names = append(names, format.name)
		help += fmt.Sprintf("  %-9s %s\n", format.name, format.summary)
	}
	command := &cobra.Command{
		Use:   "export FORMAT FILE",
		Short: "Write a model or a run for another tool",
		Long:  strings.TrimSpace(help),
		Example: `  laris export mermaid approach.scn
  laris export promela safety.scn -o safety.pml
  laris export b points.uml -o machines`,
		Args: needs("a format and a file", 2, -1),
		ValidArgsFunction: func(command *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return names, cobra.ShellCompDirectiveNoFileComp
			}
			return completeFiles(command, args, typed)
		},
		RunE: func(command *cobra.Command, args []string) error {
			i := slices.Index(names, args[0])
			if i < 0 {
				return usagef("no format %q: the formats are %s", args[0], strings.Join(names, ", "))
			}
			if job.leaves && args[0] != "b" {
				return usagef("--leaves goes only with the format b")
			}
			if job.keepDead && args[0] != "unfolded" && args[0] != "rtt" {
				return usagef("--keep-dead goes only with the formats unfolded and rtt")
			}
			if job.partial && args[0] != "promela" {
				return usagef("--partial goes only with the format promela")
			}
			job.files = args[1:]
			return exportFormats[i].export(command.Context(), job)
		},
	}
	command.Flags().StringVarP(&job.output, "output", "o", "", "write to `PATH` and not to standard output")
	command.Flags().BoolVar(&job.keepDead, "keep-dead", false, "unfolded, rtt: also write the rule instances that can never fire")
	command.Flags().BoolVar(&job.leaves, "leaves", false, "b: also write a starting implementation for each leaf that has none")
	command.Flags().BoolVar(&job.partial, "partial", false, "promela: leave out the properties that cannot be translated, with a warning")
	return command
}

// replayed returns the run of the job's scenario, or an empty run of its model.
func (job exportJob) replayed(ctx context.Context) (*scenario.Run, error) {
	return job.open(ctx, job.files, "")
}

// exportRun returns the export for a format that is made from a replayed run.
func exportRun(write func(context.Context, io.Writer, *scenario.Run) error) func(context.Context, exportJob) error {
	return func(ctx context.Context, job exportJob) error {
		run, err := job.replayed(ctx)
		if err != nil {
			return err
		}
		return job.write(func(w io.Writer) error { return write(ctx, w, run) })
	}
}

// request returns the files and settings of the job's model, which must be in
// the given language, for a format that is made from the source.
func (job exportJob) request(want sim.Language) (sim.Request, error) {
	loader := job.loader()
	script, err := loader.Read(job.files...)
	if err != nil {
		return sim.Request{}, err
	}
	setup := loader.Overridden(script.Setup)
	language, request, err := loader.Request(setup.Files, setup.Settings)
	if err == nil && language.Name != want.Name {
		err = usagef("this format is made from a %s model, and %s is %s", want.Name, setup.Files[0].Name, language.Name)
	}
	return request, err
}

// write sends what fill writes to standard output, or all at once to the output file.
func (job exportJob) write(fill func(io.Writer) error) error {
	if job.output == "" || job.output == "-" {
		out := bufio.NewWriter(job.stdout)
		if err := fill(out); err != nil {
			return err
		}
		return out.Flush()
	}
	return job.writeFile(job.output, fill)
}
