package ui

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"laris/sim"
	"laris/sim/assertion"
	"laris/sim/laris"
	"laris/sim/scenario"
	"laris/sim/search"
	"laris/sim/trackplan"
	"laris/ui/internal/stops"
)

func (a *app) checkCommand() *cobra.Command {
	var strict bool
	command := &cobra.Command{
		Use:   "check FILE...",
		Short: "Report the errors and warnings of models, scenarios and libraries",
		Long: `Check reads each file and reports all its errors and warnings. EFS dictionaries
are checked together, as one system. A scenario or a file of drawing hints is
checked with its model. Nothing is replayed.`,
		Example: `  laris check crossing.laris
  laris check --strict station.laris requirements.aadl
  laris check --json onboard.efs`,
		Args:              needs("one or more files", 1, -1),
		ValidArgsFunction: completeFiles,
		RunE:              func(_ *cobra.Command, names []string) error { return a.check(names, strict) },
	}
	command.Flags().BoolVar(&strict, "strict", false, "refuse the forms that are accepted only because real files use them")
	a.addJSONFlag(command)
	return command
}

type checkJSON struct {
	OK          bool             `json:"ok"`
	Diagnostics []diagnosticJSON `json:"diagnostics"`
	Assertions  *int             `json:"assertions,omitempty"`
}

// A checker gathers the findings of one check command.
type checker struct {
	loader     scenario.Loader
	findings   sim.Diagnostics
	status     status
	assertions *int // nil unless an AADL file was read
}

func (a *app) check(names []string, strict bool) error {
	c := checker{loader: a.loader()}
	c.loader.Strict = strict
	for _, group := range systems(withModelsForHints(c.loader.Reader, names)) {
		switch {
		case isLibrary(group[0]):
			c.checkLibraries(group)
		case scenario.IsScenario(group[0]):
			c.checkScenario(group[0])
		default:
			c.checkModel(group)
		}
	}
	if c.findings.HasErrors() {
		c.status = worse(c.status, statusFault)
	}
	a.report(c.findings)
	if a.json {
		if err := a.printJSON(checkJSON{c.status == statusOK, diagnosticsJSON(c.findings), c.assertions}); err != nil {
			return err
		}
	} else {
		a.say("%s", c.summary(len(names)))
	}
	return c.status.asError()
}

func isLibrary(name string) bool { return strings.EqualFold(filepath.Ext(name), libraryExtension) }

// withModelsForHints puts its model in the place of each file of drawing hints,
// since the two are checked together.
func withModelsForHints(reader *sim.Reader, names []string) []string {
	var files []string
	for _, name := range names {
		if extension := filepath.Ext(name); strings.EqualFold(extension, trackplan.Extension) {
			name = reader.Resolve(name, strings.TrimSuffix(filepath.Base(name), extension)+laris.Language.Extension)
			if slices.ContainsFunc(names, func(other string) bool { return filepath.Clean(other) == filepath.Clean(name) }) {
				continue
			}
		}
		files = append(files, name)
	}
	return files
}

// systems groups the files that are read together, and leaves the others alone.
func systems(names []string) [][]string {
	var groups [][]string
	shared := map[string]int{}
	for _, name := range names {
		extension := strings.ToLower(filepath.Ext(name))
		if i, ok := shared[extension]; ok {
			groups[i] = append(groups[i], name)
			continue
		}
		together := slices.ContainsFunc(languages, func(l sim.Language) bool { return l.Extension == extension && l.Together })
		if together || isLibrary(name) {
			shared[extension] = len(groups)
		}
		groups = append(groups, []string{name})
	}
	return groups
}

func (c *checker) fail(err error) {
	c.findings = append(c.findings, findingsOf(err)...)
	c.status = worse(c.status, statusOf(err))
}

func (c *checker) checkModel(names []string) {
	var files []scenario.ModelFile
	for _, name := range names {
		files = append(files, scenario.ModelFile{Name: name})
	}
	language, request, err := c.loader.Request(files, c.loader.Settings)
	if err != nil {
		c.fail(err)
		return
	}
	c.findings = slices.Concat(c.findings, language.Check(request), trackplan.Check(language, request))
}

func (c *checker) checkScenario(name string) {
	run, err := c.loader.Open(name)
	if err != nil {
		c.fail(err)
		return
	}
	c.findings = slices.Concat(c.findings, run.Warnings, run.Check(), search.Check(run), stops.Check(run))
	if _, err := run.Scope(); err != nil {
		c.status = worse(c.status, statusOf(err)) // a library may be unreadable
	}
}

func (c *checker) checkLibraries(names []string) {
	var sources []*sim.Source
	for _, name := range names {
		if source, err := c.loader.Reader.Read(name); err != nil {
			c.fail(err)
		} else {
			sources = append(sources, source)
		}
	}
	count, findings := assertion.Check(sim.Request{Sources: sources, Reader: c.loader.Reader, Strict: c.loader.Strict})
	c.findings, c.assertions = append(c.findings, findings...), &count
}

func (c *checker) summary(files int) string {
	errs := 0
	for _, d := range c.findings {
		if d.Severity == sim.Error {
			errs++
		}
	}
	text := counted(files, "file") + " checked: "
	if c.assertions != nil {
		text += counted(*c.assertions, "assertion") + ", "
	}
	return text + counted(errs, "error") + ", " + counted(len(c.findings)-errs, "warning")
}
